"""Picks, of all the frequencies in an exhibit, those that declare where the product transmits."""

from collections.abc import Sequence

from validator.extraction.exhibits.ownership import Placed
from validator.radios import CELLULAR, radios_in, usual_band

FRONT = 14
"""The product is described within so many pages."""
BAND_EDGES = frozenset({902, 928, 2390, 2400, 2483, 2483.5, 5150, 5350, 5470, 5725, 5850, 5895})
"""Rule text and band edge tests are at these. A product's channels are not."""
_WIDEST_BAND = 1.3


def transmit_bands(frequencies: Sequence[Placed], any_range: bool) -> list[Placed]:
    """The best that the description has: labelled bands, ranges of channels, loose labels or, if allowed, any range."""
    found = [one for one in frequencies if _page(one) <= FRONT and _is_band(one)]
    ranges = [one for one in found if one.entry.upper]
    bands = _declared(found, ranges) or [one for one in found if "loose" in one.entry.tags] or ranges * any_range
    # Later pages give the ranges that were scanned.
    return [one for one in bands if _page(one) <= _page(bands[0]) + 1]


def _page(figure: Placed) -> int:
    return figure.entry.location.page or 0


def _declared(found: Sequence[Placed], ranges: Sequence[Placed]) -> list[Placed]:
    labelled = [one for one in found if "declared" in one.entry.tags]
    channels = [one for one in ranges if _is_channel_range(one)]
    if not labelled:
        return channels
    # A row may give the channels beside their allocation. Beside a range, kilohertz are a channel's width.
    widths = [one for one in _beside(labelled, ranges) if one.entry.unit == "kHz" and not one.entry.upper]
    return _beside(channels, labelled) + [one for one in labelled if one not in widths]


def _beside(figures: Sequence[Placed], others: Sequence[Placed]) -> list[Placed]:
    rows = {other.excerpt for other in others}
    return [one for one in figures if one.excerpt in rows]


def _is_band(figure: Placed) -> bool:
    """`2.4 GHz` is a name, and a downlink is not transmitted."""
    low, high = figure.band
    is_name = low == high and figure.entry.unit == "GHz" and 2000 < low < 7000 and not round(low) % 100
    is_downlink = any(radio.family in CELLULAR and radio.excludes(low) for radio in radios_in(figure.entry.subject))
    return 0 < low <= high <= max(_WIDEST_BAND * low, 1) and not (is_name or is_downlink)


def _is_channel_range(figure: Placed) -> bool:
    """Rule text gives the edges of an allocation. Only a product has first and last channels, or an uplink's name."""
    low, high = figure.band
    uplinks = [radio for radio in radios_in(figure.entry.subject) if radio.family in CELLULAR and radio.frequencies]
    if uplinks:
        return not all(radio.excludes(high) for radio in uplinks)
    within = usual_band(low) is not None and usual_band(low) == usual_band(high)
    return within and not all(end % 25 == 0 or end in BAND_EDGES for end in (low, high))
