"""Tables whose cells are set apart by tabs or by bars."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from validator.document import Cell, Paragraph, Text
from validator.readers.budget import Budget
from validator.readers.layout import Block, make_table, table_of_rows
from validator.readers.text.prose import Line, is_rule

_BAR = re.compile(r"(?<!\\)[|│┃║]")
_BAR_OUTSIDE_MATH = re.compile(r"\$(?=[^\s$|]|\|\w)(?:(?! \| )[^$]){1,200}(?<=[^\s|])\$(?!\d)|(?<!\\)([|│┃║])")
_MARKER = re.compile(r"[-*•·o]|\(?(?:\d{1,2}|[A-Za-z])[.)]|Note ?\d?:", re.I)
_SECTION_NUMBER = re.compile(r"\d{1,2}(?:\.\d{1,2})*")


def has_tabs(text: str) -> bool:
    """Whether a line is a row of cells. A tab after a bullet or a list number only indents."""
    if "\t" not in text:
        return False
    first, _, rest = text.strip().partition("\t")
    return not (_MARKER.fullmatch(first.strip()) and "\t" not in rest and len(rest.split()) > 1)


def tab_table(lines: Sequence[Line], plain: Callable[[str], str], budget: Budget) -> list[Block]:
    budget.check_cells(sum(text.rstrip().count("\t") for _, text in lines))
    rows = [
        (number, [plain(cell) for cell in text.rstrip().split("\t")]) for number, text in lines if not is_rule(text)
    ]
    filled = [(number, [value for value in values if value]) for number, values in rows]
    if len(rows) == 1 and len(values := filled[0][1]) == 2 and _SECTION_NUMBER.fullmatch(values[0]):
        return [Paragraph(Text(" ".join(values), line=rows[0][0]))]
    # A typist presses Tab as often as it takes to reach the column. An exported table has as many tabs in each row.
    typed = len({text.count("\t") for _, text in lines}) > 1 and len({len(values) for _, values in filled}) == 1
    return table_of_rows(filled if typed and all(values[0] for _, values in rows) else rows, budget)


def has_bars(text: str) -> bool:
    return _BAR.search(text) is not None


def is_bar_table(lines: Sequence[Line]) -> bool:
    """Bars also mark absolute values and separate the parts of an address, so a table needs more than one bar."""
    rows = [text.strip() for _, text in lines if not is_rule(text)]
    if not rows:
        return False
    if len(rows) < len(lines) or all(_BAR.match(row) and _BAR.match(row[-1]) for row in rows):
        return True
    return len(rows) > 1 and len({len(_split(row)) for row in rows}) == 1 and all(" | " in row for row in rows)


def bar_table(lines: Sequence[Line], plain: Callable[[str], str], budget: Budget) -> list[Block]:
    budget.check_cells(sum(len(_BAR.findall(text)) - 1 for _, text in lines))
    rows = [line for line in lines if not is_rule(line[1])]
    bars = [[match.start() for match in _BAR.finditer(text)] for _, text in rows]
    drawn = any(is_rule(text) and not _BAR.match(text.strip()) for _, text in lines[:1])
    if drawn and all(len(row) > 1 for row in bars) and len({(row[0], row[-1]) for row in bars}) == 1:
        return _drawn_table(lines, sorted({bar for row in bars for bar in row}), plain, budget)
    return table_of_rows([(number, [plain(cell) for cell in _split(text)]) for number, text in rows], budget)


def _split(text: str) -> list[str]:
    text = text.strip()
    bars = [match.start() for match in _BAR_OUTSIDE_MATH.finditer(text) if match[1]]
    edges = sorted({-1, *bars, len(text)})
    return [text[left + 1 : right] for left, right in pairwise(edges) if right > 0 and left < len(text) - 1]


def _drawn_table(lines: Sequence[Line], edges: list[int], plain: Callable[[str], str], budget: Budget) -> list[Block]:
    """A table in a drawn frame, where a missing bar or a missing piece of rule merges cells."""
    budget.check_cells(len(lines) * len(edges) // 2)
    column_at = {edge: index for index, edge in enumerate(edges)}
    # The lines between two rules are one row only in the header, or where every row has its rule.
    rules = [index for index, (_, text) in enumerate(lines) if _is_cross_rule(text)]
    cells: list[tuple[int, int, int, int, list[str]]] = []
    heights: list[int] = []
    above: dict[tuple[int, int], int] = {}
    row, rule = -1, None
    for index, (number, text) in enumerate(lines):
        if _is_cross_rule(text):
            rule = text
            continue
        spans = list(pairwise(match.start() for match in _BAR.finditer(text)))
        is_header = len(rules) > 2 and index < rules[1]
        numbers = sum(bool(re.fullmatch(r"\s*[-+]?[\d.,]+\s*", text[left + 1 : right])) for left, right in spans)
        same_row = rule is None and (is_header or len(rules) > 3) and not numbers and set(spans) == set(above)
        row += not same_row
        current = {}
        for left, right in spans:
            open_above = rule is not None and not re.search("[-=─━═]{2}", rule[left + 1 : right])
            if (left, right) in above and (same_row or open_above):
                cell = above[left, right]
                cells[cell][4].extend([rule[left + 1 : right]] if rule else [])
                heights[cell] = row - cells[cell][1] + 1
            else:
                cell = len(cells)
                cells.append((number, row, column_at[left], column_at[right] - column_at[left], []))
                heights.append(1)
            cells[cell][4].append(text[left + 1 : right])
            current[left, right] = cell
        above, rule = current, None
    if not cells:
        return []
    found = [
        Cell(Text(plain("\n".join(parts)), line=number), top, column, height, width)
        for (number, top, column, width, parts), height in zip(cells, heights, strict=True)
    ]
    if len(edges) == 2:
        return [Paragraph(cell.text) for cell in found if cell.text.value]
    return [make_table(found, budget)]


def _is_cross_rule(text: str) -> bool:
    """A rule across the table, which may stop at merged cells."""
    return is_rule(text) and (not _BAR.match(text.strip()) or re.search(r"[+├┼|][-=─━═]{3}", text) is not None)
