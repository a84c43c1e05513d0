"""The radios that transmit at the same time, and their sum, whether or not the report prints one."""

from dataclasses import dataclass
from functools import cached_property
from math import isclose

from validator.device.model import Device
from validator.device.transmitters import Kin, kin, overlap
from validator.engine.outcomes import Outcome
from validator.engine.values import Check
from validator.extraction.mentions import Remark
from validator.radios import usual_band
from validator.roles import TERM_OF, VAGUE


def source_of(outcome: Outcome) -> str:
    """The radio of a result: by its name, or else by its band."""
    transmitter = outcome.transmitter
    if transmitter.source or not transmitter.band:
        return transmitter.source
    return f"{(usual_band(transmitter.band[0]) or transmitter.band)[0]:g} MHz"


def sources_of(remark: Remark) -> set[str]:
    return {radio.transmitter for radio in remark.radios}


@dataclass
class Together:
    device: Device
    checks: list[Check]
    outcomes: list[Outcome]

    @cached_property
    def singles(self) -> list[Outcome]:
        """The results of single radios under the report's first regime and population."""
        singles = [one for one in self.outcomes if not one.is_sum and one.is_sure]
        first = next((one.law for one in singles if one.law.regime), None)
        return [one for one in singles if first is None or one.law.regime in (first.regime, None)]

    @cached_property
    def worst(self) -> dict[str, Outcome]:
        """The worst result of each radio that has a name."""
        ranked = sorted(self.singles, key=lambda one: one.power_ratio)
        return {name: one for one in ranked if (name := self.radio_of(one))}

    def radio_of(self, outcome: Outcome) -> str:
        """The radio of a result: by its name, or else the one declared radio that has its frequency."""
        own, band = outcome.transmitter.source, outcome.transmitter.band
        declared = {
            radio for topic in ("radio", "simultaneous") for one in self.device.about(topic) for radio in one.radios
        }
        fitting = {one.transmitter for one in declared if band and one.frequencies and overlap(one.frequencies, band)}
        return own or (fitting.pop() if len(fitting) == 1 else "")

    def name_of(self, outcome: Outcome) -> str:
        """A radio of no known kind goes by its band."""
        return self.radio_of(outcome) or source_of(outcome)

    def said(self, *values: str) -> list[Remark]:
        return [one for one in self.device.about("simultaneous") if one.statement.value.partition(":")[0] in values]

    @cached_property
    def affirmed(self) -> list[Remark]:
        return self.said("together", "all", "set")

    @cached_property
    def denied(self) -> list[Remark]:
        """The statements that the radios take turns. One on the modes of a radio, or on some radios, is not such."""
        evaluated = {*self.worst, *self._unnamed()}

        def covers_all(remark: Remark) -> bool:
            if named := sources_of(remark):
                return len(evaluated) > 1 and evaluated <= named
            return "sole" in remark.tags or "modes" not in remark.tags or not self.affirmed

        return [one for one in self.said("apart") if covers_all(one)]

    def _unnamed(self) -> dict[str, Outcome]:
        """The worst result of each band that no named radio has."""
        named = [one.transmitter for one in self.worst.values()]
        return {
            source_of(one): one
            for one in sorted(self.singles, key=lambda one: one.power_ratio)
            if source_of(one) and not self.radio_of(one)
            if all(kin(one.transmitter, other) is Kin.OTHER for other in named)
        }

    @cached_property
    def terms(self) -> dict[str, Outcome]:
        """The results that add up, as far as the report says or leaves open."""
        if self.denied and not self.affirmed:
            return {}
        worst = self.worst | (self._unnamed() if self.said("together", "all") else {})
        for remark in self.said("apart"):
            turns = sorted(sources_of(remark) & set(worst), key=lambda name: worst[name].power_ratio)
            if len(turns) == 2 and remark not in self.denied:
                del worst[turns[0]]
        return worst if len(worst) > 1 else {}

    @cached_property
    def is_summed(self) -> bool:
        """Whether the report prints a sum of its own, right or wrong."""
        totals = (one for one in self.checks if one.role in TERM_OF and one.status != "input")
        unread = (one for one in self.checks if one.role in VAGUE and one.status == "unchecked")
        may_be_total = any(isclose(one.base, self.total, rel_tol=0.05) for one in unread)
        return any(one.is_sum for one in self.outcomes) or any(totals) or may_be_total

    @property
    def total(self) -> float:
        return sum(one.power_ratio for one in self.terms.values())

    @cached_property
    def needs_no_sum(self) -> bool:
        """1.1307(b)(3)(ii)(A): sources of 1 mW or less are exempt together where they are 2 cm apart, or under 1 mW."""
        if not self.terms or any(one.method != "blanket" for one in self.terms.values()):
            return False
        return self.total < 1 or bool(self.device.about("spacing"))
