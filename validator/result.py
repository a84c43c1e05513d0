"""The Audit: what rfcheck says about one report. Every output format renders these types and nothing else."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from validator._version import __version__
from validator.location import Location

SCHEMA_VERSION = 1

Status = Literal["consistent", "flagged", "incomplete", "unrecognised", "unreadable"]
FigureStatus = Literal["input", "confirmed", "contradicted", "unchecked"]
Severity = Literal["error", "warning", "note"]
Effect = Literal["flips_verdict", "understates", "overstates", "none"]
Category = Literal[
    "arithmetic",
    "rounding",
    "limit",
    "power",
    "category",
    "method",
    "verdict",
    "simultaneous",
    "unit",
    "consistency",
    "completeness",
    "reading",
]


class _Model(BaseModel):
    model_config = ConfigDict(defer_build=True)


class Figure(_Model):
    """One occurrence of a number in the report."""

    id: str
    printed: str
    unit: str
    quantity: str
    status: FigureStatus
    recomputed: float | None = None
    """In the printed unit."""
    location: Location
    label: str = ""
    """The column header or the words that introduce the number."""
    subject: str = ""
    """The row or radio that it belongs to."""
    working: str = ""
    """Such as `25.12 mW × 0.485 / (4π × (20 cm)²)`."""
    inputs: list[str] = []
    """The ids of the figures that the working uses."""
    reason: str = ""
    """Why it is unchecked."""
    corrected: float | None = None
    """In the printed unit, worked from the primary inputs with every earlier mistake put right. None where unknown."""
    review: Literal["checked", "wrong", "reread", "supplied"] | None = None
    """What a reviewer did: gave its status by hand, corrected how it is read, or supplied the number itself."""


class Instance(_Model):
    """One place where a finding shows."""

    location: Location
    subject: str = ""
    figure: str | None = None
    """The id of the offending figure, where there is one."""
    printed: str = ""
    """What stands there: a number with its unit, or a short quotation."""
    expected: str = ""
    """What should stand there, with its unit, where that is known."""
    working: str = ""
    cause: str = ""


class Finding(_Model):
    """One thing that is wrong. One cause over five rows is one finding with five instances."""

    id: str = ""
    """Unique in its audit, and the same whenever the same file is audited."""
    rule: str
    category: Category
    severity: Severity
    printed: list[str] = []
    """The offending numbers alone, as printed."""
    message: str
    citation: str = ""
    instances: list[Instance] = []
    related: list[Instance] = []
    """Places that are not at fault themselves: the other side of a disagreement, or a repeat of a wrong figure."""
    effect: Effect = "none"
    consequence: str = ""
    """The effect in words, such as `overstates exposure; still passes, at 0.24 % of the limit`."""
    remedy: str = ""
    """What would pass, where the device fails as recomputed."""
    request: str = ""
    """The one thing to ask of the lab, as a sentence."""


class Result(_Model):
    """One transmitter, or one sum of transmitters, against its limit, worked from the primary inputs."""

    name: str
    method: str
    """Such as `47 CFR 1.1310 power density`."""
    quantity: str
    unit: str
    value: float
    limit: float
    ratio: float
    """`value` over `limit`."""
    margin_db: float | None = None
    passes: bool
    printed_value: float | None = None
    """What the report itself gives, in `unit`."""
    printed_limit: float | None = None
    frequency_mhz: float | None = None
    power_mw: float | None = None
    gain_dbi: float | None = None
    distance_cm: float | None = None
    figure: str | None = None
    location: Location | None = None
    remedy: str = ""


class Exhibit(_Model):
    """One file of a filing."""

    file: str
    """Relative to the filing's folder or archive."""
    kind: Literal["exposure", "test_report", "antenna", "manual", "grant", "other", "unreadable"]
    sha256: str | None = None
    pages: int | None = None
    remark: str = ""
    """What could not be read in it."""


class Fact(_Model):
    """Something that an exhibit states. Its location names the file."""

    what: Literal["fcc_id", "band", "max_power", "antenna_gain", "separation", "co_location"]
    radio: str = ""
    printed: str
    unit: str = ""
    remark: str = ""
    """Such as `peak, conducted`."""
    location: Location


class Filing(_Model):
    """The exhibits that an exposure report was checked against."""

    path: str
    exhibits: list[Exhibit] = []
    facts: list[Fact] = []
    missing: list[str] = []
    """What was looked for and not found, a sentence each."""


class Audit(_Model):
    """The result for one file."""

    path: str
    status: Status
    summary: str = ""
    """One line on what was checked and what was not, or on why the file could not be audited."""
    sha256: str | None = None
    version: str = __version__
    editions: list[str] = []
    """The rule editions that were applied."""
    format: str | None = None
    pages: int | None = None
    product: str | None = None
    fcc_id: str | None = None
    complies: bool | None = None
    """Whether every recomputed result is within its limit. None where nothing could be recomputed."""
    figures: list[Figure] = []
    findings: list[Finding] = []
    results: list[Result] = []
    assumptions: list[str] = []
    supplied: list[str] = []
    """Those of the assumptions that come from a reviewer, and neither from the report nor from rfcheck."""
    unread: list[str] = []
    """What could not be read or checked, a sentence each."""
    filing: Filing | None = None
    """Set by `rfcheck filing`."""
