"""Opens the parts of a Word or Excel file, within the limits."""

import io
import posixpath
import zipfile
import zlib
from functools import lru_cache
from typing import Literal, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from validator import limits
from validator.errors import UnreadableError
from validator.readers.budget import Budget

DAMAGED = "this Office file is damaged or cut short; open it and save it again"
_MAX_PARTS = 50_000
_MAX_DEPTH = 150
_OTHER_PACKAGES = (
    ("content.xml", "this is an OpenDocument file; save it as .docx, .xlsx or PDF"),
    ("xl/workbook.bin", "this is a binary Excel workbook (.xlsb); save it as .xlsx"),
    ("ppt/presentation.xml", "this is a PowerPoint file; save it as PDF"),
    ("index/document.iwa", "this is a Pages or Numbers file; export it as .docx, .xlsx or PDF"),
    ("fixeddocseq.fdseq", "this is an XPS file; print it as PDF"),
    ("fixeddocumentsequence.fdseq", "this is an XPS file; print it as PDF"),
)
# What the zip library raises for the ways in which an archive can be broken.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


class Relation(NamedTuple):
    kind: str
    """The last word of its type, such as `header` or `worksheet`."""
    part: str


class Package:
    def __init__(self, data: bytes, budget: Budget | None = None) -> None:
        self.budget = budget or Budget()
        self._unpacked = self._binary_bytes = 0
        self._binaries: dict[str, bytes] = {}
        if data.count(b"PK\x01\x02") > _MAX_PARTS:
            raise UnreadableError(f"this archive has more than the limit of {_MAX_PARTS:,} parts")
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise UnreadableError(DAMAGED) from None
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in self._archive.infolist()}
        for name, message in _OTHER_PACKAGES:
            if name in self._entries:
                raise UnreadableError(message)
        main = [relation.part for relation in self.relations("").values() if relation.kind == "officeDocument"]
        if not main:
            raise UnreadableError("this is a zip archive; unpack it first, or check it with `rfcheck filing`")
        self.main = main[0]
        self.root = self.xml(self.main)
        if self.root.tag not in ("document", "workbook"):
            raise UnreadableError("this Office file is neither a Word document nor a workbook; save it as PDF")
        self.kind: Literal["docx", "xlsx"] = "docx" if self.root.tag == "document" else "xlsx"

    def relations(self, part: str) -> dict[str, Relation]:
        """The parts that `part` refers to, by id. Nothing outside the file is ever opened."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing.lower() not in self._entries:
            return {}
        return {
            item.get("Id", ""): Relation(
                item.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(item.get("Target", "")))).lstrip("/"),
            )
            for item in self.xml(listing)
            if item.get("TargetMode") != "External"
        }

    def xml(self, part: str) -> Element:
        """A part's tree. Tags and attributes have no namespace, so the strict and transitional formats read alike."""
        self._unpacked += self._entry(part).file_size
        if self._unpacked > limits.MAX_UNPACKED_BYTES:
            raise UnreadableError(f"the file unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB")
        source = self._read(part)
        self.budget.add_markup(source.count(b"<") - source.count(b"</") + source.count(b"="))
        return _parse(source)

    def binary(self, part: str) -> bytes:
        """A picture or an embedded file."""
        if part not in self._binaries:
            self._binary_bytes += self._entry(part).file_size
            if self._binary_bytes > 2 * limits.MAX_FILE_BYTES:
                raise UnreadableError(f"the pictures unpack to more than {2 * limits.MAX_FILE_BYTES >> 20} MB")
            self._binaries[part] = self._read(part)
        return self._binaries[part]

    def has(self, part: str) -> bool:
        return part.lower() in self._entries

    def parts_in(self, folder: str) -> list[str]:
        """The parts in any folder of this name."""
        return [
            name for name in self._entries if posixpath.basename(posixpath.dirname(name)) == folder and name[-1] != "/"
        ]

    def _entry(self, part: str) -> zipfile.ZipInfo:
        entry = self._entries.get(part.lower())
        if entry is None or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableError(DAMAGED)
        if entry.flag_bits & 1:
            raise UnreadableError("this file is password-protected; save a copy without the password")
        return entry

    def _read(self, part: str) -> bytes:
        entry = self._entry(part)
        try:
            with self._archive.open(entry) as file:
                # With a size, no more is inflated than the archive declares.
                return file.read(entry.file_size)
        except _ZIP_ERRORS:
            raise UnreadableError(DAMAGED) from None


@lru_cache(maxsize=2048)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _parse(source: bytes) -> Element:
    builder = TreeBuilder()
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise UnreadableError(f"the file's XML is nested more than {_MAX_DEPTH} deep; it is damaged")
        builder.start(_local(name), {_local(key): value for key, value in attributes.items()})

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(name))

    def refuse_doctype(*_: object) -> None:
        # Only a document type can declare entities, and Office never writes one.
        raise UnreadableError("the file's XML declares a document type, which Office never does; save it again")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(source, True)
    except (expat.ExpatError, LookupError, ValueError):
        raise UnreadableError(DAMAGED) from None
    return builder.close()


def value(element: Element | None, path: str, default: str = "") -> str:
    """The `val` attribute of a child."""
    child = None if element is None else element.find(path)
    return default if child is None else child.get("val", default)


def is_on(element: Element | None) -> bool:
    """Whether a switch such as `<w:vanish/>` is there and not turned off."""
    return element is not None and element.get("val", "1").lower() not in ("0", "false", "off")


def integer(text: str | None, default: int = 0) -> int:
    try:
        return int(float(text or ""))
    except (ValueError, OverflowError):
        return default
