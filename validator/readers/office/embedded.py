"""The pictures and files that a part of a Word or Excel file refers to."""

import posixpath
import re
from contextlib import suppress
from xml.etree.ElementTree import Element

from validator.document import Gap, Text
from validator.errors import UnreadableError
from validator.readers.inserts import Inserts
from validator.readers.layout import Block
from validator.readers.office.package import Package, integer

_UNITS_PER_POINT = 12_700
_POINTS = {"pt": 1.0, "in": 72.0, "cm": 28.35, "mm": 2.835, "px": 0.75}


def is_equation(program: str) -> bool:
    return re.search(r"(?i)equation|mathtype|dsmt|\.math|ksee", program) is not None


def holds_document(program: str) -> bool:
    """Whether an object of this program may hold more than its picture shows."""
    return re.search(r"(?i)excel\.sheet|calc|^et\.|\.document|acro|pdf|package", program) is not None


class Embedded:
    def __init__(self, package: Package, part: str, inserts: Inserts) -> None:
        self.inserts = inserts
        self._package = package
        self._parts = {id: one.part for id, one in package.relations(part).items() if package.has(one.part)}

    def picture(self, element: Element, place: Text) -> list[Block]:
        """The blocks of a picture, in the newer markup or the older."""
        references = [
            item.get("embed") or item.get("id") for item in element.iter() if item.tag in ("blip", "imagedata")
        ]
        if not references:
            return []
        part = self._parts.get(references[0] or "")
        if part is None:
            return self.inserts.picture_at("", place, *_size(element))
        name = f'the picture "{posixpath.basename(part)}"'
        return self.inserts.picture(self._package.binary(part), name, place, *_size(element))

    def workbook(self, id: str) -> Package | None:
        if id in self._parts:
            with suppress(UnreadableError):  # It is then attached, and the cause is given with its name.
                package = Package(self._package.binary(self._parts[id]), self._package.budget)
                return package if package.kind == "xlsx" else None
        return None

    def attach(self, id: str, what: str) -> None:
        if id in self._parts:
            self.inserts.attach(posixpath.basename(self._parts[id]), self._package.binary(self._parts[id]))
        else:
            self.inserts.gaps.append(Gap(f"{what} is only linked, and is not read; save the document as PDF"))


def _size(element: Element) -> tuple[float, float]:
    """The width and height as shown, in points, or 0 for one that is not stated."""
    if (extent := element.find("spPr/xfrm/ext")) is not None:
        return integer(extent.get("cx")) / _UNITS_PER_POINT, integer(extent.get("cy")) / _UNITS_PER_POINT
    lengths = re.findall(r"(?<![\w-])(width|height):(\d{1,6}(?:\.\d+)?)(pt|in|cm|mm|px)", element.get("style", ""))
    stated = {side: float(number) * _POINTS[unit] for side, number, unit in lengths}
    return stated.get("width", 0), stated.get("height", 0)
