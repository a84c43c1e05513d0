"""A filing from its path to its Audits."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace

from validator import pipeline, rules
from validator.batch.worker import failure_from
from validator.corrections.amending import amend
from validator.corrections.disclosure import Amendments
from validator.engine import registry
from validator.engine.case import Case
from validator.engine.exhibits import Claim, Dossier, Source, plain_id
from validator.errors import UnreadableError
from validator.filing import overview
from validator.filing.exhibit_file import ExhibitFile, read_exhibit
from validator.filing.files import exhibit_paths, load_exhibit
from validator.result import Audit, Exhibit, Filing
from validator.rules.citations import cited
from validator.settings import Settings

_LONGEST_SCAN = 15
"""A longer scan is not put through OCR in the hope that it is the exposure report."""


@dataclass(slots=True)
class _File:
    path: str
    reading: ExhibitFile
    sha256: str | None = None
    case: Case | None = None
    """Set for an exposure report."""
    remark: str = ""
    amendments: Amendments = field(default_factory=Amendments)

    @property
    def source(self) -> Source:
        return self.reading.source

    @property
    def evaluates(self) -> bool:
        return bool(self.case and self.case.outcomes)

    def exhibit(self) -> Exhibit:
        source = self.source
        remark = source.unread or self.remark
        if source.measures_sar:
            remark = "a SAR measurement report, which is not audited"
        return Exhibit(file=source.file, kind=source.kind, sha256=self.sha256, pages=self.reading.pages, remark=remark)


def audit_filing(path: str | os.PathLike[str], settings: Settings | None = None) -> list[Audit]:
    """Audit each exposure report in a folder or a .zip, and check it against the other exhibits there.

    Without an exposure report the one Audit says so. Nothing that cannot be read raises an exception.
    """
    filing = os.fspath(path)
    try:
        paths = exhibit_paths(filing)
    except UnreadableError as error:
        return [Audit(path=filing, status="unreadable", summary=str(error))]
    seen: dict[str, str] = {}
    files = [_read(name, inner, seen, settings) for name, inner in paths.items()]
    if not any(file.evaluates for file in files):
        _look_further([file for file in files if not file.case], settings)
    if any(file.evaluates for file in files):
        _pass_over_letters(files)
    return _audits(filing, files, settings or Settings())


def _audits(filing: str, files: list[_File], settings: Settings) -> list[Audit]:
    reports = [(file, file.case) for file in files if file.case]
    others = [file.source for file in files if file.source.kind != "exposure"]
    exhibits = [file.exhibit() for file in files]
    audits = []
    for file, case in reports:
        dossier = _dossier(file.source, case, others, [other for _, other in reports if other is not case])
        audit = _judged(file, dossier, settings)
        facts, missing = overview.facts(dossier.sources, dossier), overview.missing(others, dossier)
        audit.filing = Filing(path=filing, exhibits=exhibits, facts=facts, missing=missing)
        audits.append(audit)
    return audits or [_without_report(filing, exhibits, others)]


def _read(name: str, path: str, seen: dict[str, str], settings: Settings | None) -> _File:
    digest = None
    try:
        if name.lower().endswith(".zip"):
            raise UnreadableError("no exhibit could be taken from this archive; unpack it first")
        data = load_exhibit(path)
        digest = hashlib.sha256(data).hexdigest()
        if seen.setdefault(digest, name) != name:
            return _File(path, ExhibitFile(Source(name, "other")), digest, remark=f"a copy of {seen[digest]}")
        file = _File(path, read_exhibit(data, name), digest)
        if file.source.kind == "exposure":
            file.case = _case(file, data, settings)
            file.source.kind = "exposure" if file.case else "other"
            file.source.unread = ""  # Its audit says that, and more exactly.
    except Exception as error:  # One exhibit that breaks a reader must not cost the whole filing.
        return _File(path, ExhibitFile(Source(name, "unreadable", unread=failure_from(error).reason)), digest)
    return file


def _case(file: _File, data: bytes, settings: Settings | None) -> Case | None:
    report = pipeline.report_of(data, file.source.file)
    file.amendments = amend(report, settings, file.sha256)
    return Case(report) if report.kind == "exposure" else None


def _look_further(files: list[_File], settings: Settings | None) -> None:
    """The evaluation may be a section of another exhibit, or a scan."""
    sections = [file for file in files if file.reading.signs.has_exposure_section]
    scans = [file for file in files if file.reading.scanned and (file.reading.pages or 0) <= _LONGEST_SCAN]
    for candidates in (sections, scans):
        for file in candidates:
            with suppress(Exception):  # It then stays what it was taken for.
                _try_as_report(file, settings)
        if any(file.case for file in candidates):
            return


def _try_as_report(file: _File, settings: Settings | None) -> None:
    case = _case(file, load_exhibit(file.path), settings)
    if case and (case.outcomes or file.reading.scanned):
        file.case = case
        if file.source.kind not in ("test_report", "manual"):
            file.source.kind, file.source.unread = "exposure", ""


def _pass_over_letters(files: list[_File]) -> None:
    """Cover letters and product descriptions cite the exposure rules too, and evaluate nothing."""
    for file in files:
        if file.case and not file.evaluates and not file.reading.signs.titled_exposure:
            file.case, file.source.kind, file.source.is_letter = None, "other", file.reading.signs.is_letter
            file.remark = "it cites the exposure rules, and no evaluation was found in it"


def _identified(source: Source, case: Case) -> Source:
    """An exposure report's FCC IDs, at the exact places that its full reading gives."""
    exact = {plain_id(statement.value): statement for statement in reversed(case.report.about("fcc_id"))}
    claims = source.about("fcc_id") or [Claim("fcc_id", one.value, one.location) for one in exact.values()][-1:]
    placed = []
    for claim in claims:
        place = exact[key].location if (key := plain_id(claim.printed)) in exact else claim.location
        placed.append(replace(claim, location=place.model_copy(update={"file": source.file})))
    return Source(source.file, "exposure", placed)


def _is_european(case: Case) -> bool:
    return set(case.report.values("regime")) == {"eu"}


def _dossier(source: Source, case: Case, others: list[Source], siblings: list[Case]) -> Dossier:
    """A European report among American ones is for other bands and powers, and is not held against their exhibits."""
    alike = [other for other in siblings if _is_european(other) == _is_european(case)]
    stray = _is_european(case) and len(alike) < len(siblings)
    return Dossier(case, _identified(source, case), [] if stray else others, alike)


def _judged(file: _File, dossier: Dossier, settings: Settings) -> Audit:
    audit = pipeline.judge(dossier.case, file.path, file.sha256, settings)
    rules.catalogue()
    across = [cited(dossier.case, finding) for finding in registry.run(dossier, settings, "filing")]
    audit.findings = registry.ordered(audit.findings + across)
    pipeline.conclude(audit)
    return file.amendments.disclose(audit)


def _without_report(filing: str, exhibits: list[Exhibit], sources: list[Source]) -> Audit:
    unread = [f"{source.file}: {source.unread}" for source in sources if source.unread]
    summary = "No RF exposure report was found" if exhibits else "There are no documents here"
    return Audit(
        path=filing,
        status="incomplete" if unread else "unrecognised",
        summary=f"{summary}{' in what could be read' if unread else ''}.",
        unread=unread,
        filing=Filing(path=filing, exhibits=exhibits, facts=overview.facts(sources), missing=overview.missing(sources)),
    )
