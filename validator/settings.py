"""What a user may choose about an audit."""

import os
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Settings:
    """`select` and `ignore` hold rule names or categories. An empty `select` means every rule."""

    select: frozenset[str] = frozenset()
    ignore: frozenset[str] = frozenset()
    templates: str | os.PathLike[str] | None = None
    """The file of columns that reviewers have corrected and kept."""

    def wants(self, rule: str, category: str) -> bool:
        names = {rule, category}
        return not names & self.ignore and (not self.select or bool(names & self.select))
