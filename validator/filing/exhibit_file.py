"""One file of a filing from its bytes to its claims."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from validator.document import Document
from validator.engine.exhibits import Source
from validator.extraction.exhibits.excerpts import Excerpts, folded, page_texts
from validator.filing.claims import claims_of
from validator.filing.kinds import Signs
from validator.filing.skimming import Skim
from validator.readers import read

MAX_PARSED_PAGES = 40
"""Of one exhibit."""
_LEAST_TEXT = 20


@dataclass(slots=True)
class ExhibitFile:
    source: Source
    signs: Signs = field(default_factory=lambda: Signs([]))
    pages: int | None = None
    scanned: bool = False
    """It has next to no text, so nothing is known of it yet."""


def read_exhibit(data: bytes, file: str) -> ExhibitFile:
    """Raises UnreadableError."""
    skims: list[tuple[Signs, Skim, list[int]]] = []

    def choose(texts: Sequence[str]) -> list[int]:
        signs = Signs([folded(text) for text in texts])
        skim = Skim(signs.texts, signs.kind())
        skims.append((signs, skim, skim.wanted()))
        return skims[0][2][:MAX_PARSED_PAGES]

    document = read(data, file, choose, ocr=False)
    signs, skim, wanted = skims[0] if skims else (Signs(page_texts(document)), None, [])
    kind, plain = (skim.kind, signs.texts) if skim else (signs.kind(), [])
    source = Source(file, kind, unread=_unread(plain, wanted[MAX_PARSED_PAGES:], document))
    source.measures_sar, source.is_letter = (kind == "other" and sign for sign in (signs.measures_sar, signs.is_letter))
    for claim in claims_of(source, document, Excerpts(document, skim.tests if skim else {}), plain):
        source.claims.append(replace(claim, location=claim.location.model_copy(update={"file": file})))
    scanned = kind == "other" and sum(map(len, plain)) < 4 * _LEAST_TEXT * len(plain)
    return ExhibitFile(source, signs, document.pages, scanned)


def _numbers(pages: Sequence[int]) -> str:
    """Such as `pages 2–5, 9`."""
    runs: list[list[int]] = []
    for page in pages:
        if runs and runs[-1][-1] == page - 1:
            runs[-1][1:] = [page]
        else:
            runs.append([page])
    return f"page{'s' * (len(pages) > 1)} {', '.join('–'.join(map(str, run)) for run in runs)}"


def _unread(texts: Sequence[str], skipped: Sequence[int], document: Document) -> str:
    blank = [number for number, text in enumerate(texts, 1) if len(text) < _LEAST_TEXT]
    parts = [f"no text on {_numbers(blank)}, and OCR was not run"] if blank else []
    if skipped:
        parts.append(f"the tables on {_numbers(skipped)} were not read")
    gaps = [gap for gap in document.gaps if gap.page not in blank]
    if pictured := sorted({gap.page for gap in gaps if gap.page}):
        parts.append(f"part of {_numbers(pictured)} is a picture or cannot be decoded")
    return "; ".join([*parts, *(gap.reason for gap in gaps if not gap.page)])
