"""Where something stands in a file."""

from pydantic import BaseModel, ConfigDict

Box = tuple[float, float, float, float]
"""Left, top, right, bottom in points, from the top left corner of the page as a viewer shows it."""


class Location(BaseModel):
    """A place in a file. Each format fills in the fields that it has."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    file: str | None = None
    """Set only where the place is in another exhibit than the audited report."""
    page: int | None = None
    box: Box | None = None
    line: int | None = None
    sheet: str | None = None
    cell: str | None = None
    block: int | None = None
    """Which paragraph or table of the document, from 0. `row` and `column` then name a table's cell."""
    row: int | None = None
    column: int | None = None
    start: int | None = None
    """With `end`, the characters within that paragraph or cell."""
    end: int | None = None

    def describe(self) -> str:
        """The place in a reader's words, such as `page 2` or `sheet "MPE", cell C7`."""
        parts = [self.file] if self.file else []
        if self.page is not None:
            parts.append(f"page {self.page}")
        elif self.cell is not None:
            parts.append(f'sheet "{self.sheet}", cell {self.cell}' if self.sheet else f"cell {self.cell}")
        elif self.line is not None:
            parts.append(f"line {self.line}")
        elif self.row is not None:
            parts.append(f"table row {self.row + 1}")
        elif self.block is not None:
            parts.append(f"paragraph {self.block + 1}")
        return ", ".join(parts)
