"""Writes notes into a workbook as cell comments.

Only the parts for comments are touched. A round trip through openpyxl would drop the saved value of every formula, and
with them text boxes and much of any chart.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping, Sequence
from itertools import count
from urllib.parse import unquote

from lxml import etree
from lxml.etree import _Element
from openpyxl.utils.cell import coordinate_to_tuple

from validator import limits
from validator.errors import UnreadableError
from validator.fix.notes import Note
from validator.readers.characters import tidy

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_RELATIONS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = {
    "comments": "application/vnd.openxmlformats-officedocument.spreadsheetml.comments+xml",
    "vmlDrawing": "application/vnd.openxmlformats-officedocument.vmlDrawing",
}
# Excel calls a sheet damaged unless its `legacyDrawing` stands before these.
_AFTER_DRAWING = {
    f"{{{_MAIN}}}{name}"
    for name in ("legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls", "webPublishItems", "tableParts")
} | {f"{{{_MAIN}}}extLst", "{http://schemas.openxmlformats.org/markup-compatibility/2006}AlternateContent"}
_VML = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_BOX_TYPE = (
    f'<v:shapetype {_VML} id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
    '<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>'
)
_BOX = (
    f'<v:shape {_VML} id="_x0000_s{{id}}" type="#_x0000_t202" fillcolor="#ffffe1" o:insetmode="auto" '
    'style="position:absolute;width:300pt;height:{height}pt;z-index:1;visibility:hidden">'
    '<v:fill color2="#ffffe1"/><v:shadow on="t" color="black" obscured="t"/><v:path o:connecttype="none"/>'
    '<v:textbox style="mso-direction-alt:auto"><div style="text-align:left"/></v:textbox>'
    '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:AutoFill>False</x:AutoFill>'
    "<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
)
_LONGEST_COMMENT = 32_000


class _Package:
    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 4 * limits.MAX_UNPACKED_BYTES:
                raise UnreadableError("the workbook is too large to copy")
            self.parts = {name: archive.read(name) for name in archive.namelist()}

    def xml(self, part: str) -> _Element:
        return etree.fromstring(self.parts[part], etree.XMLParser(resolve_entities=False))

    def put(self, part: str, root: _Element) -> None:
        self.parts[part] = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)

    def links(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part refers to, by the id of the reference."""
        if _listing(part) not in self.parts:
            return {}
        return {
            link.get("Id", ""): _resolved(part, link.get("Target", ""))
            for link in self.xml(_listing(part))
            if link.get("Type", "").endswith(f"/{kind}")
        }

    def add(self, owner: str, kind: str, pattern: str, content: str) -> tuple[str, str]:
        """A new part that `owner` refers to. Returns the id of the reference, and the part's name."""
        taken = {name.lower() for name in self.parts}
        part = next(name for name in map(pattern.format, count(1)) if name.lower() not in taken)
        self.parts[part] = content.encode()
        self.parts.setdefault(_listing(owner), f'<Relationships xmlns="{_RELATIONS}"/>'.encode())
        listing = self.xml(_listing(owner))
        used = {link.get("Id") for link in listing}
        name = next(name for name in map("rId{}".format, count(1)) if name not in used)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(owner)}")
        etree.SubElement(listing, f"{{{_RELATIONS}}}Relationship", Id=name, Type=f"{_LINKS}/{kind}", Target=target)
        self.put(_listing(owner), listing)
        types = self.xml("[Content_Types].xml")
        override = f"{{{etree.QName(types).namespace}}}Override"
        etree.SubElement(types, override, PartName=f"/{part}", ContentType=_TYPES[kind])
        self.put("[Content_Types].xml", types)
        return name, part

    def to_bytes(self) -> bytes:
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self.parts.items():
                archive.writestr(name, content)
        return out.getvalue()


def _listing(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _resolved(part: str, target: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(part), unquote(target))).lstrip("/")


def write(data: bytes, notes: Sequence[Note]) -> bytes:
    if not notes:
        return data
    try:
        package = _Package(data)
        sheets = _visible_sheets(package)
        texts: dict[str, dict[str, list[str]]] = {}
        for note in notes:
            part, cell = sheets.get(note.location.sheet or ""), note.location.cell
            if part is None or cell is None:
                part, cell = next(iter(sheets.values())), "A1"
            texts.setdefault(part, {}).setdefault(cell, []).append(note.text())
        for part, cells in texts.items():
            _comment(package, part, {cell: "\n\n".join(each) for cell, each in cells.items()})
    except (LookupError, StopIteration, zipfile.BadZipFile, etree.XMLSyntaxError) as error:
        raise UnreadableError("this kind of workbook cannot take comments; save it as a plain .xlsx first") from error
    return package.to_bytes()


def _visible_sheets(package: _Package) -> dict[str, str]:
    workbook = next(iter(package.links("", "officeDocument").values()))
    parts = package.links(workbook, "worksheet")
    return {
        tidy(sheet.get("name", "")): parts[link]
        for sheet in package.xml(workbook).iter(f"{{{_MAIN}}}sheet")
        if (link := sheet.get(f"{{{_LINKS}}}id", "")) in parts and sheet.get("state", "visible") == "visible"
    }


def _comment(package: _Package, sheet: str, texts: Mapping[str, str]) -> None:
    part = next(iter(package.links(sheet, "comments").values()), None)
    if part is None:
        empty = f'<comments xmlns="{_MAIN}"><authors/><commentList/></comments>'
        _, part = package.add(sheet, "comments", "xl/comments{}.xml", empty)
    root = package.xml(part)
    authors, listing = root.findall(f"{{{_MAIN}}}authors")[0], root.findall(f"{{{_MAIN}}}commentList")[0]
    etree.SubElement(authors, f"{{{_MAIN}}}author").text = "rfcheck"
    present = {comment.get("ref"): comment for comment in listing}
    for cell, text in texts.items():
        comment = present.get(cell)
        if comment is None:
            comment = etree.SubElement(listing, f"{{{_MAIN}}}comment", ref=cell, authorId=str(len(authors) - 1))
            etree.SubElement(comment, f"{{{_MAIN}}}text")
        _append(comment[0], ("\n\n" if cell in present else "") + f"rfcheck: {text}")
    package.put(part, root)
    _draw(package, sheet, {cell: text for cell, text in texts.items() if cell not in present})


def _append(body: _Element, text: str) -> None:
    """A cell has one comment, so the lab's own keeps its place at the top."""
    for plain in body.findall(f"{{{_MAIN}}}t"):
        run = body.makeelement(f"{{{_MAIN}}}r")
        plain.addprevious(run)
        run.append(plain)
    added = etree.SubElement(etree.SubElement(body, f"{{{_MAIN}}}r"), f"{{{_MAIN}}}t")
    # Excel would turn `_x001b_` into a control character.
    added.text = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", text)[:_LONGEST_COMMENT]
    added.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


def _draw(package: _Package, sheet: str, texts: Mapping[str, str]) -> None:
    """Excel shows a comment only if it has a box to stand in."""
    root = package.xml(sheet)
    drawing = root.find(f"{{{_MAIN}}}legacyDrawing")
    if drawing is None:
        link, _ = package.add(sheet, "vmlDrawing", "xl/drawings/vmlDrawing{}.vml", f"<xml {_VML}></xml>")
        drawing = root.makeelement(f"{{{_MAIN}}}legacyDrawing", {f"{{{_LINKS}}}id": link}, {"r": _LINKS})
        data = root.index(root.findall(f"{{{_MAIN}}}sheetData")[0])
        later = (index for index, child in enumerate(root) if index > data and child.tag in _AFTER_DRAWING)
        root.insert(next(later, len(root)), drawing)
        package.put(sheet, root)
    part = package.links(sheet, "vmlDrawing")[drawing.get(f"{{{_LINKS}}}id", "")]
    # Excel's own VML is not always well-formed, so it is added to as text.
    head, end, tail = package.parts[part].rpartition(b"</xml>")
    if not end:
        raise LookupError(part)
    drawings = b"".join(content for name, content in package.parts.items() if name.endswith(".vml"))
    last = max(map(int, re.findall(rb"_x0000_s(\d{1,9})", drawings)), default=1024)
    boxes = [] if b'id="_x0000_t202"' in head else [_BOX_TYPE]
    for number, (cell, text) in enumerate(texts.items(), last + 1):
        row, column = coordinate_to_tuple(cell)
        lines = sum(len(line) // 50 + 1 for line in text.split("\n"))
        boxes.append(_BOX.format(id=number, height=min(14 * lines + 20, 500), row=row - 1, column=column - 1))
    package.parts[part] = head + "".join(boxes).encode() + end + tail
