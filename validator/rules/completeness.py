"""What every report must state."""

from collections.abc import Iterator

from validator.engine.case import Case, quoting
from validator.engine.registry import rule
from validator.result import Finding, Instance


@rule("completeness", "47 CFR 2.926")
def fcc_id(case: Case) -> Iterator[Finding]:
    """The FCC ID is missing or malformed, or the report gives two.

    A grantee code has three characters and starts with a letter, or five and starts with a digit from 2; the
    product code has up to 14. A missing ID is a note, since a section of a longer report need not repeat it.

    Wrong: `FCC ID: 1AB`. Right: `FCC ID: 2AB3C-XY100`.
    """
    ids = {statement.value.upper(): statement for statement in reversed(case.report.about("fcc_id"))}
    malformed = {one.statement.value.upper() for one in case.device.about("fcc_id") if "malformed" in one.tags}
    for value, statement in ids.items():
        if value in malformed:
            yield case.finding(
                f"{statement.value} is not a well-formed FCC ID.",
                "Please correct the FCC ID.",
                [quoting(statement)],
                "warning",
            )
    if len({value.replace("-", "") for value in ids}) > 1:
        yield case.finding(
            f"The report gives more than one FCC ID: {', '.join(reversed(ids))}.",
            "Please confirm which FCC ID the report is for.",
            [quoting(s) for s in ids.values()],
            "warning",
        )
    if not ids and "fcc" in case.contexts.regimes and any(one.law.regime == "fcc" for one in case.outcomes):
        yield case.finding("No FCC ID was found.", "Please add the FCC ID to the report.", [], "note")


@rule("completeness", "KDB 447498 D01 v06, 4.1 f)")
def missing_distance(case: Case) -> Iterator[Finding]:
    """A result depends on a distance that the report does not state.

    Wrong: power densities with no distance. Right: "at a distance of 20 cm".
    """
    for outcome in case.outcomes:
        distance = outcome.feed.distance
        if distance and distance.assumed and outcome.check.status == "confirmed":
            usual = "20 cm" if distance.nominal > 1 else "5 mm"
            yield case.finding(
                f"No separation distance is stated. The results fit {usual}.",
                "Please state the separation distance.",
                [Instance(location=outcome.check.entry.location)],
                "warning",
            )
            return


@rule("completeness", "47 CFR 2.1091(c) and 2.1093(c)")
def missing_conclusion(case: Case) -> Iterator[Finding]:
    """The report works out a result and draws no conclusion.

    Wrong: a table alone. Right: "The device meets the limit", or a column of verdicts.
    """
    if (
        case.outcomes
        and not case.report.about("conclusion")
        and not any(one.verdicts for one in case.report.evaluations)
    ):
        yield case.finding("No conclusion was found.", "Please state whether the device complies.", [], "note")
