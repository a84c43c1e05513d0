"""Judges a Report with a reviewer's corrections."""

from collections.abc import Sequence

from validator import pipeline
from validator.corrections import rulings
from validator.corrections.amending import amend
from validator.corrections.model import Correction, ReviewSettings
from validator.engine.case import Case
from validator.report import Report
from validator.result import Audit
from validator.settings import Settings


def with_corrections(settings: Settings, sha256: str | None, corrections: Sequence[Correction]) -> ReviewSettings:
    return ReviewSettings(settings.select, settings.ignore, settings.templates, {sha256: corrections})


def judge(report: Report, path: str, sha256: str | None, settings: Settings) -> Audit:
    """Leaves the report as it is, so that it can be judged again."""
    report = report.model_copy(deep=True)
    amendments = amend(report, settings, sha256)
    return rule(amendments.disclose(pipeline.judge(Case(report), path, sha256, settings)), settings)


def rule(audit: Audit, settings: Settings) -> Audit:
    """Adds the reviewer's word on single figures."""
    if isinstance(settings, ReviewSettings):
        rulings.apply(audit, settings.corrections.get(audit.sha256, ()))
    if ruled := sum(map(rulings.is_ruled, audit.figures)):
        pipeline.conclude(audit)
        audit.summary += f" The reviewer settled {ruled} of the figures by hand."
    return audit
