"""The Report: what an exposure report states, before anything is judged. `rfcheck extract` writes it as JSON."""

import datetime
from functools import cache
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from validator.location import Location
from validator.regulations import Population, Regime

# fmt: off
Role = Literal[
    "frequency", "centre_frequency", "wavelength", "near_field", "distance", "test_distance", "safe_distance",
    "sphere_area", "size", "far_field", "time",
    "measured_power", "target_power", "tolerance", "max_power", "power", "chain_power", "total_power",
    "average_power", "eirp", "average_eirp", "erp", "compared_power", "allowed_power", "service_limit",
    "gain", "array_gain", "directional_gain", "allowed_gain", "loss", "duty", "cable_length",
    "field_level", "e_field", "h_field", "flux", "density", "exclusion_value", "sar",
    "density_limit", "e_limit", "h_limit", "power_limit", "exclusion_limit", "sar_limit", "ratio_limit",
    "ratio", "ratio_sum", "combined_distance", "density_sum", "sar_sum", "splsr", "splsr_limit", "margin",
    "operand", "other", "unknown",
    # In SAR measurement reports.
    "measured_sar", "interim_sar", "reported_sar", "repeated_sar", "repeat_ratio", "highest_sar", "highest_sum",
    "addend", "tune_up_factor", "duty_factor", "drift_factor", "drift", "bandwidth", "coordinate", "peak_separation",
    "reading", "target", "normalised_sar", "deviation", "allowed_deviation", "window_low", "window_high",
    "input_power", "uncertainty", "divisor", "sensitivity", "standard_uncertainty", "combined_uncertainty",
    "expanded_uncertainty",
]
Method = Literal[
    "mpe", "d01", "old_sar", "old_erp", "blanket", "sar_based", "erp_based", "charger",
    "ised_table", "ised_eirp", "eu_low_power",
]
Topic = Literal[
    "product", "fcc_id", "category", "population", "method", "regime", "edition", "section", "conclusion",
    "simultaneous", "tolerance_included", "radio", "formula", "use", "worst_case", "averaging", "reflection",
    "signals", "half_limit", "duty", "in_lieu", "spacing", "test_date",
]
# fmt: on
LIMIT_OF: dict[Role, Role] = {
    "density": "density_limit",
    "density_sum": "density_limit",
    "exclusion_value": "exclusion_limit",
    "e_field": "e_limit",
    "h_field": "h_limit",
    "sar": "sar_limit",
    "sar_sum": "sar_limit",
    "ratio": "ratio_limit",
    "ratio_sum": "ratio_limit",
    "splsr": "splsr_limit",
}


class _Model(BaseModel):
    model_config = ConfigDict(defer_build=True, extra="forbid")


class Reading(_Model):
    """What a number may be."""

    model_config = ConfigDict(frozen=True)

    role: Role
    unit: str = ""


@cache
def reading_of(role: Role, unit: str) -> Reading:
    """One object for all the entries that may be this."""
    return Reading(role=role, unit=unit)


class Entry(_Model):
    """One occurrence of a number."""

    id: str = Field(pattern=r"^n_\d+$")
    printed: str
    role: Role = Field(description="What the number is. `other` is left alone, `unknown` is reported as unchecked.")
    unit: str = ""
    alternatives: list[Reading] = Field(default=[], description="Tried where the label leaves the meaning open.")
    upper: str | None = Field(default=None, description="The top of a range, in the same unit.")
    bound: str = ""
    label: str = ""
    subject: str = Field(default="", description="The radio, mode or row that it belongs to.")
    column: str | None = Field(default=None, description="The same for all entries of one table column.")
    group: str = Field(default="", description="Tells apart repeats of a role in one row, such as two populations.")
    formulas: list[str] = Field(
        default=[], description="The steps of its worked equation, with entry ids for operands."
    )
    part_of: list[str] = Field(
        default=[], description="For an operand that is an interim result: the step before, its own."
    )
    restates: str | None = Field(default=None, description="The entry that it is printed as equal to.")
    tolerance_of: str | None = None
    under: str | None = Field(default=None, description="The entry that it is said not to exceed.")
    quoted: bool = Field(default=False, description="Part of quoted rule text, not a statement about the device.")
    aside: str = Field(default="", description="Why it has no bearing on the exposure, where it has none.")
    tags: list[str] = Field(default=[], description="What its sentence or table says of it beyond its label.")
    given: bool = Field(default=False, description="Called measured or nominal, so it need not follow from anything.")
    doubtful: bool = Field(default=False, description="OCR was unsure of it.")
    misprinted_unit: str = Field(default="", description="The unit that is printed, where it cannot be the one meant.")
    regime: Regime | None = None
    population: Population | None = None
    extremity: bool | None = None
    method: Method | None = None
    location: Location = Location()

    @field_validator("part_of")
    @classmethod
    def _two_steps(cls, steps: list[str]) -> list[str]:
        if len(steps) not in (0, 2):
            raise ValueError("give two formulas or none")
        return steps


class Verdict(_Model):
    passes: bool
    text: str
    group: str = ""
    location: Location = Location()


class Evaluation(_Model):
    """A table row or a sentence."""

    name: str = ""
    section: int = 0
    table: int | None = Field(default=None, description="Set for a table row.")
    regime: Regime | None = Field(default=None, description="What the heading above it names.")
    population: Population | None = None
    entries: list[Entry] = []
    shares: list[str] = Field(default=[], description="Entries of a merged cell or header that hold for this row too.")
    verdicts: list[Verdict] = []


class SarRow(Evaluation):
    """A table row or a plot of a SAR measurement report. An entry's `group` is 1g, 10g or a property of the liquid."""

    kind: Literal[
        "result", "repeat", "power", "estimate", "summary", "sum", "verification", "budget", "equipment", "plot"
    ]
    conditions: list[str] = Field(default=[], description="Of head, body, body-worn, hotspot and limb.")
    position: str = Field(default="", description="The side of the device or of the head.")
    state: str = Field(default="", description="What else sets it apart, such as a power state or an accessory.")
    marks: list[str] = Field(default=[], description="What its words say of it, such as `repeat` or `dipole`.")
    plot: str = ""
    serials: list[str] = []
    date: datetime.date | None = Field(default=None, description="Of the measurement, or of the calibration.")
    due: datetime.date | None = None
    due_printed: str = ""
    location: Location = Location()


class Statement(_Model):
    """Something declared, cited or concluded in words."""

    topic: Topic
    value: str
    text: str = ""
    section: int = 0
    order: int = Field(default=0, description="How many entries stand before it.")
    location: Location = Location()


class QuotedLimit(_Model):
    """A cell of a table of limits that the report copies from a regulation."""

    table: int
    quantity: Literal["density", "e_field", "h_field", "minutes", "power"]
    printed: str
    unit: str = ""
    low_mhz: float = Field(gt=0)
    high_mhz: float = Field(gt=0)
    distance_cm: float | None = Field(default=None, gt=0)
    regime: Regime | None = None
    population: Population | None = None
    doubtful: bool = False
    location: Location = Location()


class Report(_Model):
    """Everything that rfcheck read in one file."""

    rfcheck_report: Literal[1] = Field(description="The version of this format.")
    kind: Literal["exposure", "sar_measurement", "other"] = "exposure"
    format: str | None = None
    pages: int | None = None
    decimal_comma: bool = False
    evaluations: list[Evaluation] = []
    statements: list[Statement] = []
    quoted_limits: list[QuotedLimit] = []
    sar_rows: list[SarRow] = []
    unread: list[str] = []

    @model_validator(mode="after")
    def _references_hold(self) -> Self:
        rows, entries = [*self.evaluations, *self.sar_rows], [*self.entries(), *self.sar_entries()]
        ids = {entry.id for entry in entries}
        if len(ids) < len(entries):
            raise ValueError("two entries have the same id")
        named = [name for entry in entries for name in (entry.restates, entry.tolerance_of, entry.under)]
        for name in named + [name for row in rows for name in row.shares]:
            if name is not None and name not in ids:
                raise ValueError(f"there is no entry {name}")
        return self

    def entries(self) -> list[Entry]:
        return [entry for evaluation in self.evaluations for entry in evaluation.entries]

    def sar_entries(self) -> list[Entry]:
        return [entry for row in self.sar_rows for entry in row.entries]

    def about(self, topic: Topic) -> list[Statement]:
        return [statement for statement in self.statements if statement.topic == topic]

    def values(self, topic: Topic) -> list[str]:
        return list(dict.fromkeys(statement.value for statement in self.about(topic)))
