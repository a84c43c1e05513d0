"""Chooses the pages of a PDF exhibit to lay out. Page text is cheap and layout is not."""

import re
from collections.abc import Iterator, Sequence

from validator.engine.exhibits import Kind
from validator.extraction.exhibits.exhibit_words import Test, cue, opened_by, says
from validator.extraction.exhibits.transmit_bands import BAND_EDGES, FRONT

_FIELD_PAGES = 2
_DESCRIPTION_PAGES = 2


class Skim:
    def __init__(self, texts: Sequence[str], kind: Kind) -> None:
        self.pages, self.kind = dict(enumerate(texts, 1)), kind
        self.tests: dict[int, Test] = {}
        """The test under way at the top of each page."""

    def wanted(self) -> list[int]:
        if self.kind == "test_report":
            described = self._description()
            return sorted({*described, *self._results(described), *self._summaries()})
        return [number for number, text in self.pages.items() if self._is_telling(number, text)]

    def _is_telling(self, number: int, text: str) -> bool:
        if self.kind not in ("manual", "antenna"):
            return self.kind == "grant" or (self.kind == "other" and number <= 2 and says(text, "id_label", "together"))
        specifies = says(text, "frequency_range") or (
            says(text, "frequency_figure") and says(text, "band_label", "power_line")
        )
        if says(text, "gain_figure") or specifies:
            return True
        keeps_away = says(text, "length") and says(text, "keep") and says(text, "exposed", "exposure")
        return self.kind == "manual" and (keeps_away or says(text, "co_located", "together", "portable"))

    def _description(self) -> list[int]:
        """The first pages that may declare a band."""
        front = [(number, text) for number, text in self.pages.items() if number <= FRONT]
        front = [(number, text) for number, text in front if says(text, "frequency_figure")]
        labelled = [number for number, text in front if any(says(line, "band_label") for line in text.split("\n"))]
        likely = [number for number in labelled if "modulation" in self.pages[number].lower()]
        return (likely or labelled or [number for number, _ in front])[:_DESCRIPTION_PAGES] + labelled[:1]

    def _summaries(self) -> Iterator[int]:
        """The pages that give a gain, a power on a line of its own, or what transmits together."""
        for number, text in self.pages.items():
            lines = [line for line in text.split("\n") if not says(line, "rule_text")] if "dB" in text else []
            gain = says(cue("gain_of_rule").sub("", text), "gain_figure") and not says(text, "substitution")
            gain = gain or (number <= FRONT and says(text, "gain_figure"))
            if gain or says("\n".join(lines), "power_line") or says(text, "together"):
                yield number

    def _results(self, described: Sequence[int]) -> list[int]:
        """The pages with a table of powers or, failing those, of the fundamental's field."""
        tables: list[int] = []
        fields: list[tuple[float, int]] = []
        test: Test = ""
        for number, text in self.pages.items():
            self.tests[number] = test
            under = set()  # The tests that rows of figures on this page stand under.
            for line in text.split("\n"):
                test = opened_by(line) or test
                if test not in under and says(line, "data_row"):
                    under.add(test)
            if under and _has_powers(text, under, continued=number - 1 in tables):
                tables.append(number)
            elif under and says(text, "field_unit") and (level := self._fundamental(text, described)):
                fields.append((level, number))
        return tables or [number for _, number in sorted(fields, reverse=True)[:_FIELD_PAGES]]

    def _fundamental(self, text: str, described: Sequence[int]) -> float:
        """About the highest field strength that a page gives near a frequency of the description, or 0."""
        description = " ".join(self.pages[number] for number in described)
        declared = [float(number) for number in re.findall(r"(\d+(?:\.\d+)?) ?(?:[MG]Hz|[-~])", description)]
        declared += [1000 * number for number in declared if 20 < number < 100 and "GHz" in description]
        levels = [0.0]
        # A frequency whose cell spans several rows stands on a line of its own.
        for line in re.sub(r"(?m)^([\d.]+)\n", r"\1 ", text).split("\n"):
            if found := [float(level.group()) for level in cue("strong_field").finditer(line)]:
                numbers = set(map(float, re.findall(r"\d+(?:\.\d+)?", line)[:3])) - BAND_EDGES - set(found)
                if any(at > 13 and abs(at - channel) < 0.02 * at for at in numbers for channel in declared):
                    levels += found
        return max(levels)


def _has_powers(text: str, under: set[Test], continued: bool) -> bool:
    if "power" in under and (continued or says(text, "power_unit")):
        return True
    return says(text, "power_header") or ("field" in under and says(text, "fundamental_power"))
