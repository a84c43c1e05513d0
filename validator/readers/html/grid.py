"""Places the cells of an HTML table, as a browser does."""

import re
import sys
from bisect import bisect_left

from validator.document import texts_of
from validator.readers.budget import Budget
from validator.readers.layout import Block, Slot, arrange, is_figure


class Grid:
    """A table whose end tag has not come yet."""

    def __init__(self, budget: Budget, *, layout_only: bool) -> None:
        self._budget = budget
        self._layout_only = layout_only
        self._slots: list[Slot] = []
        self._row = 0
        self._column = 0
        self._taken_until: dict[int, int] = {}
        self._group_start = 0
        self._row_open = False
        self._visited = 0

    def start_row(self) -> None:
        self.end_row()
        self._row_open = True

    def end_row(self) -> None:
        # A row with no cell of its own counts only where a merged cell reaches into it.
        if self._column or (self._row_open and self._taken_until.get(0, 0) > self._row):
            self._row += 1
        self._column, self._row_open = 0, False

    def end_group(self) -> None:
        """No merged cell reaches out of its `thead` or `tbody`."""
        self.end_row()
        for slot in self._slots[self._group_start :]:
            slot.rows = min(slot.rows, self._row - slot.row)
        self._group_start = len(self._slots)
        self._taken_until.clear()

    def add_cell(self, attributes: dict[str, str], line: int) -> Slot:
        start = self._column
        while self._taken_until.get(self._column, 0) > self._row:
            self._column += 1
        rows = _span(attributes.get("rowspan", "")) or sys.maxsize
        columns = _span(attributes.get("colspan", "")) or 1
        self._visited += self._column - start + columns
        self._budget.check_cells(self._visited)
        # A cell stops short of one that comes down from above, so that no two overlap.
        columns = next(
            (n for n in range(1, columns) if self._taken_until.get(self._column + n, 0) > self._row), columns
        )
        slot = Slot(self._row, self._column, rows, columns, line)
        self._slots.append(slot)
        if rows > 1:
            self._taken_until.update(dict.fromkeys(range(slot.column, slot.column + columns), self._row + rows))
        self._column += columns
        return slot

    def finish(self) -> list[Block]:
        self.end_group()
        self._drop_spare_rows()
        if self._layout_only:
            return [block for slot in self._slots for block in slot.blocks]
        return arrange(self._slots, self._budget)

    def _drop_spare_rows(self) -> None:
        """A hidden row counts only if it has a figure, or if its whole table is hidden and has one."""
        texts = [(slot.row, text) for slot in self._slots for block in slot.blocks for text in texts_of(block)]
        shown = {row for row, text in texts if not text.hidden}
        spare = {row for row, _ in texts} - shown
        figures = {row for row, text in texts if row in spare and is_figure(text.value)}
        if figures and not shown:
            return
        spare -= figures
        gone = sorted(spare)
        self._slots = [slot for slot in self._slots if slot.row not in spare]
        for slot in self._slots if gone else ():
            top, bottom = (edge - bisect_left(gone, edge) for edge in (slot.row, slot.row + slot.rows))
            slot.row, slot.rows = top, bottom - top


def _span(value: str) -> int:
    match = re.match(r"\s*([0-9]{1,12})", value)
    return int(match[1]) if match else 1
