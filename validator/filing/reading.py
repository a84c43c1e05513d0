"""One file of a filing from its bytes to its claims.

Page text is cheap and layout is not, so a PDF is skimmed whole and parsed only where a table of results stands.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from validator.document import Document
from validator.engine.exhibits import Claim, Kind, Source
from validator.filing import bands, gains, powers, wording
from validator.filing.attribution import attributed
from validator.filing.grants import granted
from validator.filing.kinds import kind_of, measures_sar
from validator.filing.pages import Page, laid_out
from validator.filing.tables import BAND_EDGES, tabled
from validator.filing.topics import topic_of
from validator.readers import read

MAX_PARSED_PAGES = 40
"""Of one exhibit."""
_FIELD_PAGES = 2
_FRONT = 12
_LEAST_TEXT = 20
_DATA_ROW = re.compile(
    r"(?m)(?:^| )-?\d+(?:[.,]\d+)? (?:\S+ ){0,3}-?\d{1,3}[.,]\d+(?: |$)|^\S+ \S+ -?\d{1,2}[.,]\d\d\b"
)
_POWER_UNIT = re.compile(
    r"(?i)[(\[/] ?(?:dBm|m?W) ?[)\]]|(?<![\d ]) ?dBm\b(?! ?/)|, m?W\b|\d[.,]\d+ ?(?:dBm|m?W) \S*\d"
)
_FUNDAMENTAL_POWER = re.compile(r"(?i)(?:peak|average|power|conducted),? ?[(\[]?dBm\b(?! ?/)")
_POWER_HEADER = re.compile(
    r"(?i)(?:output|conducted|peak|average|total)\spower(?:\s?[(\[]|\b.{0,40}\n\D{0,20}\bdBm\b(?! ?/))"
    r"|\be\.?i?\.?r\.?p\.?\s?[(\[]"
)
_FIELD_LEVEL = re.compile(r"(?<![\d.-])(?:[6-9]\d|1[0-2]\d)\.\d*[1-9]\d*")
_GAIN_HEADER = re.compile(r"(?i)gain\s?[(\[]\s?dB\s?[)\]]|[(\[]\s?dB[id]\s?[)\]]|gain,\sdBi|增益")


@dataclass(slots=True)
class Reading:
    source: Source
    pages: int | None = None
    scanned: bool = False
    """It has next to no text, so nothing is known of it yet."""
    texts: Sequence[str] = ()
    """The plain text of its pages."""


@dataclass(slots=True)
class _Skim:
    """Looks at the plain text of a PDF on the reader's behalf, and keeps what it saw."""

    file: str
    pages: list[Page] = field(default_factory=list)
    kind: Kind = "other"
    claims: list[Claim] = field(default_factory=list)
    topics: dict[int, str] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)

    def take(self, pages: list[Page]) -> None:
        self.pages, self.kind = pages, kind_of([page.text for page in pages])
        self.claims = list(_stated(self.kind, pages))

    def choose(self, texts: Sequence[str]) -> list[int]:
        self.take([Page.plain(text, self.file, number) for number, text in enumerate(texts, 1)])
        wanted = sorted({*self._results(), *self._descriptions()})
        self.skipped = wanted[MAX_PARSED_PAGES:]
        return wanted[:MAX_PARSED_PAGES]

    def _results(self) -> list[int]:
        """The pages of a test report with a table of powers or, failing those, of the fundamental's field."""
        tables: list[int] = []
        fields: list[tuple[float, int]] = []
        topic = ""
        for number, page in enumerate(self.pages if self.kind == "test_report" else (), 1):
            self.topics[number] = topic
            # The tests that rows of figures on this page stand under.
            under = set()
            for line in page.text.split("\n"):
                topic = topic_of(line, topic)
                if topic not in under and _DATA_ROW.search(line):
                    under.add(topic)
            continued = number - 1 in tables
            if (
                (under and _POWER_HEADER.search(page.text))
                or ("power" in under and (continued or _POWER_UNIT.search(page.text)))
                or ("field" in under and _FUNDAMENTAL_POWER.search(page.text))
            ):
                tables.append(number)
            elif under and (level := self._fundamental(page, "field" in under)):
                fields.append((level, number))
        strongest = [number for _, number in sorted(fields, reverse=True)[:_FIELD_PAGES]]
        return tables or strongest

    def _fundamental(self, page: Page, announced: bool) -> float:
        """About the highest field strength that a page gives at a transmit frequency, or 0."""
        if not re.search(r"(?i)dB ?\(?uV", page.text):
            return 0
        declared = [claim.emitter.band for claim in self.claims if claim.what == "band" and claim.emitter.band]
        levels = [0.0]
        # A frequency whose cell spans several rows stands on a line of its own.
        for line in re.sub(r"(?m)^([\d.]+)\n", r"\1 ", page.text).split("\n"):
            if found := _FIELD_LEVEL.findall(line):
                numbers = set(map(float, re.findall(r"\d+(?:\.\d+)?", line)[:3])) - BAND_EDGES
                if any(low - 1 <= at <= high + 1 for at in numbers for low, high in declared) or (
                    announced and not declared
                ):
                    levels += map(float, found)
        return max(levels)

    def _descriptions(self) -> Iterator[int]:
        """The pages whose labels gave nothing, as when a PDF draws all labels first and then all values."""
        found = {claim.what for claim in self.claims}
        if self.kind == "grant" and not {"band", "fcc_id"} <= found and not re.search(r"\b15B\b", self.pages[0].text):
            yield 1
        if self.kind not in ("test_report", "antenna"):
            return
        with_gain = {claim.location.page for claim in self.claims if claim.what == "antenna_gain"}
        for number, page in enumerate(self.pages[: _FRONT if self.kind == "test_report" else None], 1):
            headed = number not in with_gain and _GAIN_HEADER.search(page.text)
            gain = headed and re.search(r"\d[.,]\d|dBi\W+\d", page.text)
            band = "band" not in found and "modulation" in page.text.lower() and bands.BAND_LABEL.search(page.text)
            if gain or band:
                yield number


def _stated(kind: Kind, pages: Sequence[Page]) -> Iterator[Claim]:
    yield from wording.fcc_ids(pages, covered=kind not in ("manual", "grant"))
    if kind in ("test_report", "antenna", "manual"):
        yield from bands.bands(pages)
    if kind == "grant":
        yield from granted(pages)
    for page in pages if kind not in ("exposure", "other") else ():
        yield from gains.gains(page, permitting=kind in ("manual", "grant"))
        if kind == "test_report":
            yield from powers.powers(page)
        elif kind == "manual" and re.search(r"dBm|mW", page.text):
            yield from (claim for claim in powers.powers(page) if claim.unit in ("dBm", "mW"))
        if kind in ("manual", "grant"):
            yield from wording.conditions(page, grant=kind == "grant")
        else:
            yield from gains.sweeps(page)


def _numbers(pages: Sequence[int]) -> str:
    """Such as `pages 2–5, 9`."""
    runs: list[list[int]] = []
    for page in pages:
        if runs and runs[-1][-1] == page - 1:
            runs[-1][1:] = [page]
        else:
            runs.append([page])
    return f"page{'s' * (len(pages) > 1)} {', '.join('–'.join(map(str, run)) for run in runs)}"


def _unread(skim: _Skim, document: Document) -> str:
    blank = [number for number, page in enumerate(skim.pages, 1) if len(page.text) < _LEAST_TEXT]
    parts = [f"no text on {_numbers(blank)}, and OCR was not run"] if blank and document.format == "pdf" else []
    if skim.skipped:
        parts.append(f"the tables on {_numbers(skim.skipped)} were not read")
    gaps = [gap for gap in document.gaps if gap.page not in blank]
    if pictured := sorted({gap.page for gap in gaps if gap.page}):
        parts.append(f"part of {_numbers(pictured)} is a picture or cannot be decoded")
    return "; ".join([*parts, *(gap.reason for gap in gaps if not gap.page)])


def read_exhibit(data: bytes, file: str) -> Reading:
    """Raises UnreadableError."""
    skim = _Skim(file)
    document = read(data, file, skim.choose, ocr=False)
    parsed = laid_out(document, file)
    if document.format != "pdf":
        skim.take(parsed)
    else:
        found = {claim.what for claim in skim.claims}
        skim.claims += [claim for claim in _stated(skim.kind, parsed) if claim.what not in found and _described(claim)]
    if skim.kind in ("test_report", "antenna"):
        if all(claim.what != "band" for claim in skim.claims):
            skim.claims += bands.unlabelled(skim.pages)
        skim.claims += tabled(document, file, skim.topics)
    texts = [page.text for page in skim.pages]
    claims = attributed(skim.claims, skim.pages[:_FRONT] if skim.kind == "test_report" else [])
    source = Source(file, skim.kind, claims, _unread(skim, document), skim.kind == "other" and measures_sar(texts))
    scanned = document.format == "pdf" and skim.kind == "other" and sum(map(len, texts)) < 4 * _LEAST_TEXT * len(texts)
    return Reading(source, document.pages, scanned, texts)


def _described(claim: Claim) -> bool:
    """Whether a claim from the parsed pages may be a declaration, where the plain text gave none of its kind."""
    return claim.what == "antenna_gain" or (claim.location.page or 0) <= _FRONT
