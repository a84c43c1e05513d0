"""Tells the figures that an exhibit states of the product from its limits, its other tests and its lab's equipment."""

from dataclasses import dataclass

from validator.extraction.exhibits.excerpts import Excerpt
from validator.extraction.exhibits.exhibit_words import cue, opened_by, says
from validator.notation.grammar import decimal
from validator.notation.units import UNITS
from validator.radios import Band
from validator.regulations.physics import to_db
from validator.report import Entry

_LIMITS_DBM = (13.98, 20, 20.97, 23, 23.98, 27, 30, 33, 34.77, 36, 38.45)
"""The power limits of the rule parts, which test reports quote."""
_LIMITS_DBUV = (54, 74, 94, 114)
_GAINS_OF_RULES = (6, 23)
"""Rule text sets its powers for 6 dBi, or for 23 dBi from point to point."""
_DIPOLE_DBI = (2.15, 2.14)
_WIDTHS = (1, 1.4, 2, 3, 5, 10, 15, 20, 40, 80, 100, 160, 320)
_LONGEST_LABEL = 12

Tags = set[str] | None
"""What the words say of a figure of the product's. None for any other figure."""


@dataclass(frozen=True, slots=True, eq=False)
class Placed:
    """An entry within its sentence or row."""

    entry: Entry
    number: float
    excerpt: Excerpt
    offset: int

    @property
    def lead(self) -> str:
        return self.excerpt.text[: self.offset]

    @property
    def rest(self) -> str:
        """From the figure on."""
        return self.excerpt.text[self.offset :]

    def before(self, length: int) -> str:
        return (self.excerpt.before + self.lead)[-length:]

    @property
    def caption(self) -> str:
        """The nearest line above that announces a power."""
        lines = (line for line in self.excerpt.captions if opened_by(line) == "power" or says(line, "power_unit"))
        return next(lines, "")

    @property
    def in_running_text(self) -> bool:
        """Whether neither a cell nor a label of its own says what it is."""
        return self.entry.location.row is None and not {":", "="} & set(self.lead) and len(self.lead.split()) > 4

    @property
    def band(self) -> Band:
        """Of a frequency, in MHz."""
        unit = UNITS[self.entry.unit]
        return unit.to_base(self.number), unit.to_base(float(decimal(self.entry.upper or "") or self.number))

    @property
    def named_after(self) -> str:
        """The words that follow a figure to say whose it is, as in `2 dBi for Band 5`."""
        found = cue("named_after").match(self.rest)
        return found[1] if found else ""

    @property
    def metres(self) -> float:
        """Fundamentals are measured at 3 m unless the words around one name a single other distance."""
        words = " ".join([*self.excerpt.captions, self.excerpt.header, self.excerpt.text])
        named = set(cue("test_distance").findall(words))
        return float(named.pop()) if len(named) == 1 else 3.0


def stage_in(text: str) -> set[str]:
    """Where a power was measured, if the words name just one place."""
    named = {stage for stage in ("conducted", "eirp", "erp") if says(text, stage)}
    return set() if "conducted" in named and len(named) > 1 else named - {"erp"} or named


def detector_in(*texts: str) -> set[str]:
    """Peak or average, from the first of the texts that names just one."""
    named = ({detector for detector in ("peak", "average") if says(text, detector)} for text in texts)
    return next((detectors for detectors in named if len(detectors) == 1), set())


def _is_limit(figure: Placed) -> bool:
    """Whether a power or a field strength is one of the figures that the rule parts set."""
    unit = UNITS[figure.entry.unit]
    if unit.kind == "e_field":
        return figure.number in _LIMITS_DBUV
    power = unit.to_base(figure.number)
    return power > 0 and any(abs(to_db(power) - limit) < 0.035 for limit in _LIMITS_DBM)


def _is_of_other_equipment(figure: Placed) -> bool:
    """Whether its sentence, or the caption of its table, is about something else than the product as it is filed."""
    excerpt = figure.excerpt
    in_table = figure.entry.location.row is not None
    return says("".join(excerpt.captions[:1]) if in_table else excerpt.text, "other_equipment")


def of_power(figure: Placed) -> Tags:
    """For a power or a field strength."""
    entry = figure.entry
    if entry.bound or says(figure.rest, "per_bandwidth") or says(figure.excerpt.text, "example", "formula"):
        return None
    if _is_of_other_equipment(figure):
        return None
    return _tabled_power(figure) if entry.column else _stated_power(figure)


def of_rated_power(figure: Placed) -> Tags:
    """A manual gives its power in any words. It is shown, and not compared."""
    words = f"{figure.excerpt.label} {figure.entry.label}"
    is_rated = says(words, "power_word", "output") and not says(figure.excerpt.text, "supply", "european")
    return stage_in(words) if is_rated else None


def _tabled_power(figure: Placed) -> Tags:
    title, excerpt = figure.entry.label, figure.excerpt
    row = figure.entry.subject
    # A measurement has decimals. A whole number that is also a limit is the limit.
    if says(title, "not_measured") or says(row, "other_row") or (figure.entry.printed.isdigit() and _is_limit(figure)):
        return None
    if says(excerpt.header, "instruments"):
        return None
    if figure.entry.role == "field_level":
        detector = detector_in(title, excerpt.text, *excerpt.captions[:1])
        return None if says(title, "raw_reading") else {"field", *detector}
    if not _is_output(title, excerpt):
        return None
    stage = stage_in(title) or (set() if says(excerpt.header, "conducted", "eirp", "erp") else stage_in(figure.caption))
    detector = detector_in(title, figure.caption, row)
    return (stage or {"conducted"}) | detector | ({"total"} if says(f"{title} ; {row}", "total") else set())


def _is_output(title: str, excerpt: Excerpt) -> bool:
    """Whether a column in a unit of power is the transmitter's output, and not that of a spurious emission."""
    if says(excerpt.header, "substitution") and not stage_in(title):
        return False
    if excerpt.test == "other":  # One heading may name two tests.
        announced = says(title, "power_word") and says("".join(excerpt.captions[:1]), "power_test")
        return (announced or says(title, "power_test")) and "power" in f"{excerpt.header} {title}".lower()
    if says(title, "raw_reading") and says(excerpt.header, "corrected"):
        return False
    return says(title, "power_word", "conducted") or excerpt.test in ("power", "field")


def _stated_power(figure: Placed) -> Tags:
    """A summary line such as `Max. output power: 22.9 dBm`."""
    entry, excerpt = figure.entry, figure.excerpt
    words = f"{excerpt.label} {entry.label}"
    if not says(excerpt.label, "power_label") and not says(entry.label, "power_label"):
        return None
    if says(f"{excerpt.label} {excerpt.text}", "rule_text", "not_output") or len(words.split()) > 2 * _LONGEST_LABEL:
        return None
    quoting = says(figure.before(400), "quoting")
    if entry.role == "field_level":
        return None if quoting or _is_limit(figure) else {"field", *detector_in(excerpt.text)}
    if _is_limit(figure) and (quoting or UNITS[entry.unit].to_base(figure.number) == 1000):
        return None
    own = f"{entry.label} {_bracketed(figure)}"
    total = {"total"} if says(words, "total") else set()
    return (stage_in(own) or stage_in(words)) | detector_in(own, words) | total


def _bracketed(figure: Placed) -> str:
    """The word in brackets after a figure, as in `824-849 MHz (TX)`."""
    found = cue("bracketed").match(figure.rest)
    return found[1] if found else ""


def of_gain(figure: Placed, permitting: bool) -> Tags:
    """In a manual or a grant, which is `permitting`, a ceiling on the gain counts too."""
    entry, excerpt = figure.entry, figure.excerpt
    is_the_labs = (
        says(entry.label, "not_peak_gain") or says(excerpt.text, "date") or says(excerpt.header, "instruments")
    )
    if (
        is_the_labs
        or _is_of_other_equipment(figure)
        or says(f"{entry.label} {entry.subject} {figure.named_after}", "receive_only")
    ):
        return None
    if not entry.column:
        return _stated_gain(figure, permitting)
    # The array gain that counts for a spectral density does not count for the power.
    of_a_test = says(excerpt.header, "spectral") or (
        says(excerpt.header, "substitution") and says(excerpt.header, "power_unit")
    )
    if of_a_test or says(entry.label, "not_gain_column") or says(entry.subject, "other_row", "not_peak_gain"):
        return None
    return {"directional"} if says(entry.label, "directional") else set()


def _is_antenna_gain(figure: Placed) -> bool:
    excerpt = figure.excerpt
    # The scale of a plot is in dBi too, so a bare figure needs its label right above it.
    is_bare = sum(word.isalpha() and word != "dBi" for word in excerpt.text.split()) < 2
    if is_bare and not says(f"{excerpt.label} {excerpt.header} {figure.before(120)}", "antenna"):
        return False
    if "bare" in figure.entry.tags and not says(figure.entry.label, "only_gain"):
        return False
    is_another = says(excerpt.label, "not_peak_gain") or says(figure.lead[-40:], "active_antenna")
    return not (is_another or says(excerpt.text, "spectral") or _is_of_method(figure))


def _stated_gain(figure: Placed, permitting: bool) -> Tags:
    sentence, lead = figure.excerpt.text, figure.lead
    if not _is_antenna_gain(figure):
        return None
    ceiling = says(lead[-70:], "rule_text") or says(lead[-40:], "bounded") or bool(figure.entry.bound)
    ceiling = ceiling or cue("bounded").match(figure.rest) is not None
    # The gain that the rules name counts as the product's only where a sentence has nothing of a rule about it.
    is_rules = figure.number in _GAINS_OF_RULES and says(sentence, "rule_text", "of_a_rule")
    if not permitting and (ceiling or is_rules):
        return None
    combined = says(lead[-60:], "directional") or says(figure.rest, "directional_after")
    return {tag for tag, holds in (("permitted", ceiling), ("directional", combined)) if holds}


def _is_of_method(figure: Placed) -> bool:
    """Whether a gain is a constant or an example in the account of how a test is done."""
    excerpt = figure.excerpt
    if figure.number in _DIPOLE_DBI:
        is_value = figure.lead.rstrip().endswith(":") or figure.entry.location.row is not None
        is_declared = is_value and says(excerpt.label, "antenna") and len(excerpt.label.split()) <= 4
        in_method = says(excerpt.text, "dipole_reference") or says(" ".join(excerpt.captions), "method")
        return in_method and not is_declared
    return says(figure.lead, "example")


def is_channel(figure: Placed) -> bool:
    """Whether the product may transmit on a frequency, which is not so of a width, a spacing or a receive band."""
    entry = figure.entry
    own = f"{entry.label} {_bracketed(figure)}"
    if says(entry.label, "channel_plan") or (entry.unit == "MHz" and not entry.upper and figure.number in _WIDTHS):
        return False
    if entry.unit == "kHz" and not (entry.upper or says(f"{entry.label} {figure.excerpt.label}", "frequency_word")):
        return False
    if says(own, "received"):
        return says(own, "sent")
    return bool(entry.column) or not says(figure.excerpt.label, "received") or says(figure.lead, "sent")


def of_frequency(figure: Placed) -> Tags:
    """`declared` under a label that names the transmit band, and `loose` under one that may."""
    entry, excerpt = figure.entry, figure.excerpt
    label = entry.label if entry.column else excerpt.label
    above = [line for line in excerpt.captions[:2] if len(line.split()) <= 8]
    if says(" ".join([*above, label, excerpt.header if entry.column and not says(label, "sent") else ""]), "measuring"):
        return None
    if says(entry.label, "rule_text") or says(entry.subject, "receive_only"):
        return None
    own = f"{entry.label} {figure.named_after}"
    if says(own, "not_offered") and not says(own, "american"):
        return None
    return _band_tags(figure, label)


def _band_tags(figure: Placed, label: str) -> Tags:
    entry, excerpt = figure.entry, figure.excerpt
    if _names_the_band(label) or (_names_the_band(entry.label) and not says(excerpt.text, "rule_text")):
        return {"declared"}
    if says(excerpt.text, "withdrawn", "rule_text") or (entry.column and not entry.upper):
        return None
    return {"loose" for words in (figure.lead, label) if says(words, "loose_band_label")}


def _names_the_band(label: str) -> bool:
    found = cue("band_label").search(label.strip())
    return found is not None and len(label[: found.start()].split()) <= 4


def _is_between_things(figure: Placed) -> bool:
    names_people = says(figure.rest[:70], "body") or says(figure.excerpt.text, "exposure")
    return says(figure.lead[-60:] + figure.rest[:50], "between_things") and not names_people


def of_distance(figure: Placed, in_grant: bool) -> Tags:
    """For the distance that people are told to keep."""
    sentence = figure.excerpt.text
    header = figure.excerpt.header if len(sentence.split()) <= _LONGEST_LABEL else ""
    around = f"{header} {figure.lead[-130:]}{figure.rest[:135]}"
    context, under_heading = figure.before(300) + around, says(figure.before(700) + figure.rest, "exposure")
    if not says(around + sentence, "keep") or says(around, "other_distance"):
        return None
    if _is_between_things(figure):
        return None
    # A table of distances, or a terse line, leaves it to its heading to say what they are for.
    of_people = says(around, "body") and (in_grant or says(context, "exposed"))
    if not (
        of_people or says(figure.before(130) + around, "exposure") or (under_heading and says(around, "separation"))
    ):
        return None
    if says(figure.before(120) + figure.rest[:65], "european") and not says(context, "american"):
        return None
    # An integrator is told what to do if the host comes closer. That permits nothing.
    return None if says(figure.lead, "if_closer") or says(figure.lead + figure.rest[:165], "needs_approval") else set()
