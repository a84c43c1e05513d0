"""What the caller, who knows the subject, tells the readers, which do not."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

Chooser = Callable[[Sequence[str]], Collection[int]]
"""Gets the plain text of every page, and returns the pages to parse, from 1."""


class OcrOptions(NamedTuple):
    enabled: bool = True
    skip_picture: Callable[[str], bool] | None = None
    """Gets the first words of a picture of a table, and says whether to leave it out."""
    wanted: Callable[[str], bool] | None = None
    """Gets the text or the headings of a page, and says whether they make a long scan worth reading."""
