"""A filing as the rules see it: what the other exhibits claim, beside what the exposure report evaluates."""

from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property
from typing import Literal

from validator.engine.case import Case
from validator.engine.evaluated import Emitter, Evaluated, Stage, evaluated_in, nearest
from validator.interval import Interval
from validator.location import Location
from validator.notation.units import with_unit
from validator.radios import Radio
from validator.result import Instance

Kind = Literal["exposure", "test_report", "antenna", "manual", "grant", "other", "unreadable"]
What = Literal["fcc_id", "band", "max_power", "antenna_gain", "separation", "co_location"]
# fmt: off
Mark = Literal[
    "peak", "average", "total", "field",     # of a power; `field` is a field strength, held as the EIRP it implies
    "swept", "directional", "permitted",     # of a gain
    "contained", "cited", "host label",      # of an FCC ID that is not the exhibit's own
    "forbidden", "conditional", "together",  # of co-location
    "portable",                              # of a separation that is given in words
]
# fmt: on


@dataclass(frozen=True, slots=True)
class Claim:
    """One thing that an exhibit states."""

    what: What
    printed: str
    location: Location
    unit: str = ""
    value: float = 0
    """In mW, cm, MHz or as a numeric gain."""
    span: Interval = field(default_factory=lambda: Interval(0, 0))
    """All that rounds to the printed figure."""
    emitter: Emitter = field(default_factory=Emitter)
    stage: Stage | None = None
    marks: frozenset[Mark] = frozenset()
    quote: str = ""
    radios: tuple[Radio, ...] = ()
    """Those that its quote names."""
    listed: bool = False
    """An FCC ID in a list of several. A letter with such a list is for them all."""
    doubtful: bool = False
    """No label of its own says what the figure is, so a mismatch is no proof."""

    @property
    def text(self) -> str:
        return with_unit(self.printed, self.unit)

    @property
    def remark(self) -> str:
        stage = {"conducted": "conducted", "eirp": "EIRP", "erp": "ERP", None: ""}[self.stage]
        words = ["field strength" if mark == "field" else mark for mark in sorted(self.marks - {"swept"})]
        if "swept" in self.marks and self.emitter.band:
            words.append(f"at {self.emitter.band[0]:g} MHz")
        words.sort(key=lambda word: word == "field strength")
        return ", ".join(filter(None, [*words, "" if "field" in self.marks else stage]))

    @property
    def cited(self) -> str:
        """Such as `22.9 dBm (peak, conducted) in test.pdf, page 48`."""
        return f"{self.text}{f' ({self.remark})' if self.remark else ''} in {self.location.describe()}"

    def instance(self) -> Instance:
        if self.quote:
            return Instance(location=self.location, subject=str(self.emitter), printed=self.quote)
        return Instance(location=self.location, subject=str(self.emitter), printed=self.text, cause=self.remark)


@dataclass(slots=True)
class Source:
    """One exhibit."""

    file: str
    kind: Kind
    claims: list[Claim] = field(default_factory=list)
    unread: str = ""
    """What could not be read in it."""
    measures_sar: bool = False
    is_letter: bool = False
    """A cover letter, a request or an attestation, which is written for one application."""

    def about(self, what: What) -> list[Claim]:
        return [claim for claim in self.claims if claim.what == what]

    @property
    def own_ids(self) -> list[Claim]:
        return [claim for claim in self.about("fcc_id") if not claim.marks]


def plain_id(printed: str) -> str:
    """Labels and forms put the hyphen of an FCC ID in or leave it out."""
    return "".join(filter(str.isalnum, printed.upper()))


def are_alike(one: str, other: str) -> bool:
    """Whether two FCC IDs are the same one, mistyped or of a sister model."""
    return SequenceMatcher(None, plain_id(one), plain_id(other)).ratio() >= 0.75


@dataclass
class Dossier:
    """One exposure report with the rest of its filing."""

    case: Case
    report: Source
    sources: list[Source]
    """The exhibits that are not exposure reports."""
    siblings: list[Case] = field(default_factory=list)
    """The filing's other exposure reports, which may evaluate other radios."""

    @cached_property
    def evaluated(self) -> list[Evaluated]:
        return evaluated_in(self.case)

    @cached_property
    def modules(self) -> set[str]:
        """The FCC IDs that some exhibit gives as those of a module, or of a filing that it relies on."""
        claims = [claim for source in (self.report, *self.sources) for claim in source.about("fcc_id")]
        return {plain_id(claim.printed) for claim in claims if claim.marks and not self.is_own_label(claim)}

    def is_own_label(self, claim: Claim) -> bool:
        """Whether the product is itself the module that a host's label is to name. Hosts copy that text too."""
        return "host label" in claim.marks and any(are_alike(claim.printed, one.printed) for one in self.report.own_ids)

    def of_kind(self, *kinds: Kind) -> list[Source]:
        return [source for source in self.sources if source.kind in kinds]

    def is_foreign(self, source: Source) -> bool:
        """Whether an exhibit was made for a module, whose antenna and settings the product need not share."""
        theirs = {plain_id(claim.printed) for claim in source.own_ids}
        return bool(theirs & self.modules) and not theirs & {plain_id(claim.printed) for claim in self.report.own_ids}

    def matching(self, emitter: Emitter) -> list[Evaluated]:
        """The evaluations that may be of this transmitter."""
        return nearest(emitter, self.evaluated)

    def place(self, location: Location) -> str:
        """A place in the exposure report, with its file."""
        return location.model_copy(update={"file": self.report.file}).describe()
