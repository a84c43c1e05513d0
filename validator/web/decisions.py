"""Merges the edits that several tabs make to one decision."""

from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from validator.outputs import Decision


class Edit(BaseModel):
    """A change to a decision's state, to its remark, or to both. What is None stays."""

    state: Literal["open", "accepted", "dismissed"] | None = None
    remark: str | None = Field(default=None, max_length=4000)
    finding: str | None = None
    """Its id, since a correction in another tab changes the numbers."""
    seen: str | None = None
    """What the tab showed in the edited field before."""
    tab: str = Field(default="", max_length=100)
    at: float = 0


class StaleError(Exception):
    """The tab that asks shows something that has changed since."""


class _Stamp(NamedTuple):
    tab: str
    at: float


class Editors:
    """Who last wrote each field of each decision of a report."""

    def __init__(self) -> None:
        self._last: dict[tuple[str, str], _Stamp] = {}

    def merge(self, finding: str, current: Decision, edit: Edit) -> Decision:
        if edit.state is not None and self._stands(finding, "state", current.state, edit.state, edit):
            current = current._replace(state=edit.state)
        if edit.remark is not None and self._stands(finding, "remark", current.remark, edit.remark, edit):
            current = current._replace(remark=edit.remark)
        return current

    def _stands(self, finding: str, field: str, current: str, new: str, edit: Edit) -> bool:
        last = self._last.get((finding, field))
        if last and last.tab == edit.tab:
            # Requests can overtake one another as a remark is typed, so the tab's clock says which is the last.
            if edit.at < last.at:
                return False
        elif edit.seen is not None and current not in (edit.seen, new):
            raise StaleError("This was changed in another tab, so your change was not made.")
        self._last[finding, field] = _Stamp(edit.tab, edit.at)
        return True
