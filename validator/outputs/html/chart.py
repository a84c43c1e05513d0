"""Places each result on a logarithmic axis of its share of the limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from validator.outputs import wording
from validator.result import Result

_LOWEST, _HIGHEST = -6, 3
_MOST_LABELS = 6


class Row(NamedTuple):
    result: Result
    recomputed: float
    printed: float | None
    """Both in percent of the axis's length."""
    text: str
    printed_text: str
    """Empty where the report gives the same."""


class Chart(NamedTuple):
    rows: list[Row]
    ticks: list[tuple[float, str]]
    limit: float


def chart(results: Sequence[Result]) -> Chart:
    shares = [
        share
        for result in results
        for share in (result.ratio, _printed_share(result))
        if share and 0 < share < math.inf
    ]
    low = max(math.floor(math.log10(min([*shares, 0.05]))), _LOWEST)
    high = min(math.log10(max([*shares, 1])) + 0.25, _HIGHEST)

    def position(share: float) -> float:
        power = math.log10(share) if share > 0 else low
        return 100 * (min(max(power, low), high) - low) / (high - low)

    rows = [
        Row(
            result,
            position(result.ratio),
            None if (printed := _printed_share(result)) is None else position(printed),
            *_texts(result),
        )
        for result in results
    ]
    step = math.ceil((high - low) / _MOST_LABELS)
    powers = [power for power in range(low, math.floor(high) + 1) if power % step == 0]
    ticks = [(position(10**power), f"{wording.number(100 * 10**power)} %" if power else "limit") for power in powers]
    return Chart(rows, ticks, position(1))


def _printed_share(result: Result) -> float | None:
    """Where the report's own figures put the result."""
    limit = result.printed_limit or result.limit
    return result.printed_value / limit if result.printed_value is not None and limit else None


def _texts(result: Result) -> tuple[str, str]:
    def against(value: float, limit: float) -> str:
        digits = wording.digits_apart(value, limit)
        return wording.amount(f"{wording.number(value, digits)} of {wording.number(limit, digits)}", result.unit)

    text = against(result.value, result.limit)
    if result.printed_value is None:
        return text, ""
    printed = against(result.printed_value, result.printed_limit or result.limit)
    return text, "" if printed == text else printed
