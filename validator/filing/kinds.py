"""Tells what kind of exhibit a document is, from its words. File names are not trusted."""

from collections.abc import Sequence

from validator.engine.exhibits import Kind
from validator.extraction.exhibits.exhibit_words import cue, says, signs_of

_TITLE = 700
"""The characters at the start of a document in which its title stands."""
_SAMPLE = 60_000
_LONGEST_LETTER = 8000


class Signs:
    """What speaks for each kind in the text of an exhibit's pages."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts
        self.text = text = "\n".join(texts)[:_SAMPLE].lower().lstrip()
        self.tests, self.lab, self.results = (signs_of(kind, text) for kind in ("tests", "lab", "results"))
        self.manual, self.exposure, self.antenna = (signs_of(kind, text) for kind in ("manual", "exposure", "antenna"))
        self.titled_exposure = says(text[:_TITLE], "exposure_title")
        self.measures_sar = "sar" in text and signs_of("sar_lab", text) >= 4

    @property
    def has_exposure_section(self) -> bool:
        return any(signs_of("exposure", text.lower()) >= 2 for text in self.texts)

    @property
    def is_letter(self) -> bool:
        return len(self.text) < _LONGEST_LETTER and says(self.text, "letter", "declaration")

    def kind(self) -> Kind:
        """The surest signs are asked first."""
        if signs_of("grant", self.text[:4000]) >= 3:
            return "grant"
        if says(self.text[:_TITLE], "manual_title") and self.manual >= 2 and self.tests < 5:
            return "manual"
        if self.measures_sar:
            return "other"
        # An exposure report may list the uncertainties of all the lab's tests.
        if self.tests >= (7 if self.titled_exposure and self.exposure >= 4 else 3) and (self.lab or self.manual < 3):
            return "test_report"
        return "manual" if self._is_manual() else "exposure" if self._is_exposure() else self._by_weak_signs()

    def _is_manual(self) -> bool:
        title = self.text[:120]
        titled = says(title, "manual_title") and not (self.lab or says(title, "exposure_title"))
        return self.exposure < 5 and (titled or (self.manual >= 3 and not (self.lab >= 2 and self.exposure)))

    def _is_exposure(self) -> bool:
        cites = self.exposure + self.titled_exposure >= 3 or (says(self.text, "exposure_standard") and not self.tests)
        return cites and (self.titled_exposure or says(self.text, "any_power"))

    def _is_regulated_test(self) -> bool:
        """Antennas are tested too, but against no limit and under no rule part."""
        measured = signs_of("measured", self.text)
        regulated = says(self.text, "radio_part") or (self.lab and measured >= 2 and "dbm" in self.text)
        return bool(measured and regulated and self.tests + self.lab + self.results) and self.antenna < 4

    def _gives_orders(self) -> bool:
        orders = len(set(cue("imperative").findall(self.text)))
        enough = orders > 0 and orders + self.manual + ("exposure" in self.text) >= 2
        return enough and not self.lab and not says(self.text, "letter")

    def _by_weak_signs(self) -> Kind:
        text = self.text
        if self.manual < 2 and self._is_regulated_test():
            return "test_report"
        if self.manual < 2 and self.antenna >= 2 and says(text, "gain_or_match") and not self.tests:
            return "antenna"
        if self.manual >= 2 or says(text[:200], "manual_title") or self._gives_orders():
            return "manual"
        if self.lab and self.tests + self.results and says(text, "any_result"):
            return "test_report"
        return "antenna" if "anten" in text[:_TITLE] and "dbi" in text else "other"
