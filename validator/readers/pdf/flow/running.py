"""Finds page headers and footers, by their coming back in the same place."""

import re
from collections import defaultdict
from collections.abc import Sequence

from validator.document import Paragraph, Text
from validator.readers.pdf.lettering.lines import concatenated, plain, to_text
from validator.readers.pdf.model import Line, PlacedTable, Sheet

_ZONE = 0.17
"""The share of the page's height, at either end, in which they can be."""
_MARGIN = 0.075
"""This close to the edge there is nothing else."""
_PAGE_NUMBER = re.compile(
    r"(?i)\b(page|seite|p\.)\s*(no\.?)?\s*:?\s*\d+(\s*(of|/|von)\s*\d+)?|\b\d+\s*(of|/)\s*\d+$|第.*页"
)
_BARE_NUMBER = re.compile(r"[-– ]*\d{1,4}[-– ]*")

Item = Line | PlacedTable


def lift_running(sheets: Sequence[Sheet]) -> None:
    """Take headers and footers out of the items of every page, and keep each on the first page that has it."""
    keys = {id(item): _key(item) for sheet in sheets for item in sheet.items}
    places: dict[str, dict[int, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
    for sheet in sheets:
        for item in sheet.items:
            places[keys[id(item)]][sheet.number].append((item.top, sheet.height - item.top))
    seen: set[str] = set()
    for sheet in sheets:
        for foot in (False, True):
            items = sheet.items[::-1] if foot else sheet.items
            count = 0
            for item in items:
                depth = sheet.height - item.top if foot else item.bottom
                key = keys[id(item)]
                here = sheet.height - item.top if foot else item.top
                pages = sum(any(abs(p[foot] - here) < 4 for p in found) for found in places[key].values())
                # A repeated table header is in the same place too, except on the page where its table starts.
                repeats = (
                    pages >= 2 and (pages >= 0.7 * len(places[key]) or _names_report(item)) and 3 * pages >= len(sheets)
                )
                if depth > _ZONE * sheet.height or not (repeats or _is_page_number(item, depth / sheet.height)):
                    break
                count += 1
            count = _set_apart(items, count, sheet.height, foot)
            lifted = items[:count][::-1] if foot else items[:count]
            sheet.items = sheet.items[: len(items) - count] if foot else items[count:]
            for item in lifted:
                if keys[id(item)] not in seen:
                    seen.add(keys[id(item)])
                    (sheet.footers if foot else sheet.headers).extend(_paragraphs(item, sheet.number))


def _text(item: Item) -> str:
    return plain(item) if isinstance(item, Line) else " ".join(cell.text.value for cell in item.cells)


def _key(item: Item) -> str:
    text = _text(item)
    return "#" if _BARE_NUMBER.fullmatch(text) else "".join(_PAGE_NUMBER.sub("#", text).split())


def _is_page_number(item: Item, depth: float) -> bool:
    text = _text(item)
    if _BARE_NUMBER.fullmatch(text):
        return depth < _MARGIN
    return isinstance(item, Line) and re.search(r"(?i)\bpage\s*:?\s*\d+\s*(of|/)\s*\d+|^page \d+$", text) is not None


def _set_apart(items: list[Item], count: int, height: float, foot: bool) -> int:
    """How many of the repeated items are no part of the body, as the top of a form that every page fills in is."""
    while 0 < count < len(items):
        last, body = items[count - 1], items[count]
        gap = last.top - body.bottom if foot else body.top - last.bottom
        depth = height - last.top if foot else last.bottom
        apart = gap > 8 and isinstance(last, Line) and not _has_figure(last)
        if apart or _names_report(last) or _key(last) == "#" or depth < _MARGIN * height:
            break
        if foot and isinstance(last, Line) and last.size < 8.5:
            break
        count -= 1
    return count


def _names_report(item: Item) -> bool:
    text = _text(item)
    return bool(
        _PAGE_NUMBER.search(text) or re.search(r"(?i)\b(report|project|registration|fcc) *(no|number|id)", text)
    )


def _has_figure(line: Line) -> bool:
    return re.search(r"[:=]\s*-?\d+(\.\d+)? ?[A-Za-z]{1,3}$", plain(line)) is not None


def _paragraphs(item: Item, page: int) -> list[Paragraph]:
    if isinstance(item, Line):
        return [Paragraph(to_text([item], page), running=True)]
    rows: dict[int, list[Text]] = defaultdict(list)
    for cell in item.cells:
        if cell.text.value:
            rows[cell.row].append(cell.text)
    return [Paragraph(concatenated(texts, " "), running=True) for texts in rows.values()]
