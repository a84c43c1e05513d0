"""Accepts and rejects the tracked changes of a Word file, without any of rfcheck's code."""

import io
import zipfile

from lxml import etree

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
BODY = "word/document.xml"


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def resolved(content, accept):
    """The file with rfcheck's changes accepted or rejected. Those of other authors stay."""
    files = parts(content)
    root = etree.fromstring(files[BODY])
    for change in list(root.iter(f"{W}ins", f"{W}del")):
        if change.get(f"{W}author") != "rfcheck":
            continue
        if (change.tag == f"{W}ins") == accept:
            for text in change.iter(f"{W}delText"):
                text.tag = f"{W}t"
            for run in list(change):
                change.addprevious(run)
        change.getparent().remove(change)
    return packed(files | {BODY: etree.tostring(root)})


def characters(content):
    """Each paragraph's characters, each with the formatting of its run."""

    def looks(text):
        properties = text.getparent().find(f"{W}rPr")
        return [] if properties is None else [(one.tag, dict(one.attrib)) for one in properties.iter()]

    paragraphs = etree.fromstring(parts(content)[BODY]).iter(f"{W}p")
    return [[(c, looks(t)) for t in p.iter(f"{W}t", f"{M}t") for c in t.text or ""] for p in paragraphs]


def lines(content):
    return ["".join(character for character, _ in paragraph) for paragraph in characters(content)]


def deleted(content):
    """All the deleted text, run together."""
    return "".join(text for one in etree.fromstring(parts(content)[BODY]).iter(f"{W}del") for text in one.itertext())
