"""An exhibit's mentions and notices as claims, which the rules hold against the exposure report."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import get_args

from validator.device.model import Device, band_of
from validator.document import Document
from validator.engine.evaluated import CLASSIC, Emitter, Stage
from validator.engine.exhibits import Claim, Mark, Source, What
from validator.engine.matching import in_base
from validator.extraction.exhibits.excerpts import Excerpts, plain_excerpts
from validator.extraction.exhibits.exhibit_report import exhibit_report, grant_report
from validator.extraction.exhibits.notices import Notice, conditions_of_use, fcc_ids, quotation, radios_together
from validator.extraction.exhibits.ownership import Placed
from validator.extraction.exhibits.transmit_bands import FRONT
from validator.extraction.mentions import Mention
from validator.filing.attribution import attributed
from validator.interval import Interval
from validator.radios import Radio, radios_in
from validator.report import Report

_WHAT: dict[str, What] = {"frequency": "band", "gain": "antenna_gain", "distance": "separation"}
_NOTICES: dict[str, tuple[What, str]] = {
    "forbidden": ("co_location", "not with other transmitters"),
    "conditional": ("co_location", "only under conditions"),
    "together": ("co_location", "radios transmit together"),
    "portable": ("separation", "portable use"),
}
_LEAST, _MOST = 1e-5, 1e8
"""In mW or as a numeric gain. Less is a spurious emission or a detection threshold."""
_FARTHEST_CM = 2000


def claims_of(source: Source, document: Document, excerpts: Excerpts, texts: Sequence[str]) -> Iterator[Claim]:
    """`texts` are a PDF's pages as plain text, in which an ID or the line of a grant is looked for first."""
    kind, lines = source.kind, list(plain_excerpts(texts))
    ids = (list(fcc_ids(found, kind not in ("manual", "grant"), source.is_letter)) for found in (lines, excerpts.all))
    yield from map(_noticed, next(filter(None, ids), []))
    if kind != "exposure":
        reader = conditions_of_use if kind in ("manual", "grant") else radios_together
        yield from map(_noticed, reader(excerpts.all))
    if kind in ("exposure", "other"):
        return
    claims = _stated(*exhibit_report(document, excerpts, kind))
    if kind == "grant":
        granted = Device(grant_report(lines, excerpts.all))
        claims += [_claim(mention, granted) for mention in granted.mentions]
    front = [one.text for one in lines or excerpts.all if (one.location.page or 0) <= FRONT]
    yield from attributed(
        claims, [radio for line in front for radio in radios_in(line[:300])] * (kind == "test_report")
    )
    yield from _separations([claim for claim in claims if claim.what == "separation"])


def _noticed(notice: Notice) -> Claim:
    what, words = _NOTICES.get(notice.mark or "", ("fcc_id", notice.fcc_id))
    claim = Claim(what, words, notice.location, quote=notice.quote, radios=notice.radios, listed=notice.listed)
    return replace(claim, marks=frozenset([notice.mark] if notice.mark else []))


def _separations(claims: Sequence[Claim]) -> Iterable[Claim]:
    """Each distance once. A sentence that gives inches beside centimetres gives one distance."""
    metric = {claim.quote for claim in claims if claim.unit not in ("in", "ft")}
    kept = [claim for claim in claims if claim.unit not in ("in", "ft") or claim.quote not in metric]
    return {claim.text: claim for claim in reversed(kept) if 0 <= claim.value <= _FARTHEST_CM}.values()


def _stated(report: Report, own: Mapping[str, Placed]) -> list[Claim]:
    device, claims = Device(report), []
    for mention, figure in ((device.by_id[name], figure) for name, figure in own.items()):
        claim, band = _claim(mention, device), _emitter(mention, device).band
        if claim.what == "separation":
            claim = replace(claim, emitter=Emitter(), quote=quotation(figure.excerpt.text, figure.offset))
        elif claim.what == "antenna_gain" and mention.entry.column and band and band[0] == band[1]:
            claim = replace(claim, marks=claim.marks | {"swept"})
        elif "field" in claim.marks:  # As the EIRP that it implies: (E × d)² / 30, in mW.
            fields = claim.span.low, claim.value, claim.span.high
            low, value, high = ((field * figure.metres) ** 2 / 0.03 for field in fields)
            claim = replace(claim, value=value, span=Interval(low, high), stage="eirp")
        if claim.what in ("band", "separation") or _LEAST < claim.value < _MOST:
            claims.append(replace(claim, doubtful=figure.in_running_text or "shared_heading" in mention.tags))
    return claims


def _emitter(mention: Mention, device: Device) -> Emitter:
    """Running text is far from the frequency that heads its section, so only that of its own sentence counts."""
    transmitter, record = device.transmitter[mention], device.home[mention]
    stated = record.is_row or any(map(band_of, record.own))
    channels = band_of(mention) or (transmitter.channels if stated else None)
    is_classic = "classic" in mention.tags
    radios = tuple(CLASSIC if is_classic and radio == Radio("Bluetooth") else radio for radio in transmitter.radios)
    return Emitter(radios, channels or mention.name.band)


def _claim(mention: Mention, device: Device) -> Claim:
    entry, unit = mention.entry, mention.meanings[0][1]
    printed = f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed.lstrip("+")
    value, span = unit.to_base(float(mention.number)), in_base(unit, Interval.around(mention.number))
    stage = next((stage for stage in get_args(Stage) if stage in entry.tags), None)
    marks = frozenset(mark for mark in get_args(Mark) if mark in entry.tags)
    what, emitter = _WHAT.get(unit.kind, "max_power"), _emitter(mention, device)
    return Claim(what, printed, entry.location, unit.name, value, span, emitter, stage, marks)
