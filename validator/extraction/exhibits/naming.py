"""Names the radio of a figure in an exhibit, which is too long for a radio's heading to hold for all below it."""

from validator.extraction.exhibits.excerpts import Excerpt
from validator.extraction.exhibits.exhibit_words import cue, says
from validator.extraction.exhibits.ownership import Placed
from validator.radios import CELLULAR, band_named, radios_in

_MODES = (("low_energy", "BLE"), ("classic", "Bluetooth EDR"), ("zigbee", "Zigbee"))
_NUMBERED = "band number "


def name_radio(figure: Placed) -> None:
    """Set the entry's subject from its own row or line, or else from the captions just above it."""
    entry = figure.entry
    own, above = _in_table(figure) if entry.column else _in_text(figure)
    names = [name for words in (*own, *above) if (name := _radio_named(words))]
    nickname = "" if names and band_named(names[0]) else next(filter(band_named, own), "")
    entry.subject = _joined(names, nickname)
    if says(" ".join([*own, *names[:1]]), "classic"):
        entry.tags.append("classic")


def _in_table(figure: Placed) -> tuple[list[str], list[str]]:
    """The figure's own words and those above it, the nearest first."""
    row, header = figure.entry.subject, figure.excerpt.header
    is_number = row[:1].isdigit() and says(header.strip(), "band_column")
    corner = header if len(radios_in(header)) == 1 else ""
    above = [corner, *figure.excerpt.captions[:1], figure.excerpt.radio_row, *figure.excerpt.captions[1:]]
    if not {radio.family for radio in radios_in(row)} <= figure.excerpt.table_radios:  # It is that of a section.
        return [figure.excerpt.text, figure.entry.label], [*above, row]
    return [f"band {row}" if is_number else row, figure.entry.label], above


def _in_text(figure: Placed) -> tuple[list[str], list[str]]:
    entry, excerpt = figure.entry, figure.excerpt
    above = [excerpt.radio_row * says(excerpt.radio_row, "radio_row"), *_mode_above(excerpt)]
    in_sight = {
        radio.family for words in (*above, excerpt.text, excerpt.label, excerpt.header) for radio in radios_in(words)
    }
    is_stale = not {radio.family for radio in radios_in(entry.subject)} <= in_sight
    return [entry.label, figure.named_after, "" if is_stale else entry.subject], above


def _joined(names: list[str], nickname: str) -> str:
    """The nearest name. A bare band's number takes its radio from the next, as `Band 5` under `WCDMA` does."""
    name = names[0] if names else ""
    if name.startswith(_NUMBERED):
        families = [radio.family for other in names for radio in radios_in(other) if radio.family in CELLULAR]
        # Until the other radios of the exhibit say whose band it is, it is LTE's.
        name = f"{families[0] if families else 'LTE'} band {name.removeprefix(_NUMBERED)}"
    return f"{name} {nickname}".strip()


def _radio_named(words: str) -> str:
    """The radios that words give outright, or by a modulation, a packet type or a band's number."""
    if radios_in(words):
        return words
    if found := cue("nr_band").search(words):
        return f"NR n{found[1]}"
    if found := cue("numbered_band").search(words):
        return _NUMBERED + found[1]
    return next((name for mode, name in _MODES if says(words, mode)), "")


def _mode_above(excerpt: Excerpt) -> list[str]:
    """The line that heads a run of power lines, as `Mode B (802.11g)` does."""
    above = next((line for line in reversed(excerpt.before.split("\n")) if line and "dBm" not in line), "")
    heads = says(above, "mode_heading") or len(above.split()) <= 2
    return [above] if heads and says(excerpt.text, "power_word") else []
