"""Finds the inputs that differ between two audits."""

from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from pydantic import BaseModel

from validator.diff.pairing import Key, pair_up, plain
from validator.result import Audit, Figure


class InputChange(BaseModel):
    """None on one side means that the input was added or dropped."""

    old: Figure | None
    new: Figure | None


class _Placed(NamedTuple):
    figure: Figure
    is_input: bool
    row: tuple[Decimal | str, ...]
    """The frequencies beside it, which tell the channels of one mode apart."""


def changes(old: Audit, new: Audit) -> list[InputChange]:
    def kind(one: _Placed) -> tuple[str, str]:
        return plain(one.figure.subject), one.figure.quantity

    def column(one: _Placed) -> tuple[str, str]:
        return plain(one.figure.label), one.figure.unit

    keys: list[Key[_Placed]] = [
        lambda one: (kind(one), column(one), one.row, _value(one.figure)),
        lambda one: (kind(one), column(one), one.row),
        lambda one: (kind(one), one.figure.unit, _value(one.figure)),
        lambda one: (kind(one), column(one)),
        lambda one: (kind(one), one.figure.unit, one.is_input),
        lambda one: (kind(one), one.is_input),
        lambda one: (column(one), one.row, _value(one.figure)),  # Only the row's name has changed.
    ]
    pairs, dropped, added = pair_up(_placed(old), _placed(new), keys)
    return [
        *(
            InputChange(old=a.figure, new=b.figure)
            for a, b in pairs
            if (a.is_input or b.is_input) and (_value(a.figure), a.figure.unit) != (_value(b.figure), b.figure.unit)
        ),
        *(InputChange(old=one.figure, new=None) for one in dropped if one.is_input),
        *(InputChange(old=None, new=one.figure) for one in added if one.is_input),
    ]


def _placed(audit: Audit) -> list[_Placed]:
    sources = {figure.id: figure.inputs for figure in audit.figures}
    rows: dict[tuple[int | None, int | None], list[Decimal | str]] = {}
    for figure in audit.figures:
        if figure.quantity == "frequency" and figure.location.row is not None:
            rows.setdefault((figure.location.block, figure.location.row), []).append(_value(figure))
    return [
        _Placed(
            figure,
            # A gain given both in dBi and as a factor is an input, though each confirms the other.
            figure.status == "input" or any(figure.id in sources.get(source, ()) for source in figure.inputs),
            tuple(rows.get((figure.location.block, figure.location.row), ())),
        )
        for figure in audit.figures
    ]


def _value(figure: Figure) -> Decimal | str:
    """So that 20 and 20.0 are the same."""
    try:
        return Decimal(figure.printed.replace("−", "-"))
    except InvalidOperation:
        return figure.printed
