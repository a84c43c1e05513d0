"""An exhibit's mentions and notices as claims, which the rules hold against the exposure report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from validator.device.model import Device, band_of
from validator.document import Document
from validator.engine.evaluated import CLASSIC, Emitter, Stage
from validator.engine.exhibits import Claim, Mark, Source, What
from validator.engine.matching import in_base
from validator.extraction.exhibits.excerpts import Excerpts, plain_excerpts
from validator.extraction.exhibits.exhibit_report import exhibit_report, grant_report
from validator.extraction.exhibits.notices import conditions_of_use, fcc_ids, quotation
from validator.extraction.exhibits.ownership import Placed
from validator.extraction.mentions import Mention
from validator.filing.attribution import FRONT, attributed, declared_bands
from validator.interval import Interval
from validator.radios import Radio, radios_in

_WHAT: dict[str, What] = {"frequency": "band", "gain": "antenna_gain", "distance": "separation"}
_CONDITIONS = {"forbidden": "not with other transmitters", "together": "radios transmit together"}
_FARTHEST_CM = 2000


def claims_of(source: Source, document: Document, excerpts: Excerpts, texts: Sequence[str]) -> Iterator[Claim]:
    """`texts` are a PDF's pages as plain text, in which an ID or the line of a grant is looked for first."""
    kind, lines = source.kind, list(plain_excerpts(texts))
    ids = (list(fcc_ids(found, kind not in ("manual", "grant"), source.is_letter)) for found in (lines, excerpts.all))
    for notice in next(filter(None, ids), []):
        yield Claim("fcc_id", notice.fcc_id, notice.location, marks=frozenset(filter(None, [notice.mark])))
    if kind in ("exposure", "other"):
        return
    report, own = exhibit_report(document, excerpts, kind)
    device = Device(report)
    stated = [(one, _claim(one, device, own[one.entry.id])) for one in device.mentions if one.entry.id in own]
    claims = [*declared_bands([(claim, one.tags) for one, claim in stated if claim.what == "band"], kind == "antenna")]
    claims += [claim for _, claim in stated if claim.what in ("max_power", "antenna_gain") and 1e-5 < claim.value < 1e8]
    claims += _separations([claim for _, claim in stated if claim.what == "separation"])
    if kind == "grant":
        granted = Device(grant_report(lines) if grant_report(lines).evaluations else grant_report(excerpts.all))
        claims += [_claim(mention, granted) for mention in granted.mentions]
    front = [one.text for one in lines or excerpts.all if (one.location.page or 0) <= FRONT and kind == "test_report"]
    yield from attributed(claims, [radio for line in front for radio in radios_in(line[:300])])
    for notice in conditions_of_use(excerpts.all if kind in ("manual", "grant") else ()):
        claim = Claim("co_location", _CONDITIONS.get(notice.mark or "", "only under conditions"), notice.location)
        claim = replace(claim, what="separation", printed="portable use") if notice.mark == "portable" else claim
        yield replace(claim, marks=frozenset(filter(None, [notice.mark])), quote=notice.quote, radios=notice.radios)


def _separations(claims: Sequence[Claim]) -> list[Claim]:
    """A sentence that gives inches beside centimetres gives one distance."""
    metric = {claim.quote for claim in claims if claim.unit not in ("in", "ft")}
    kept = [claim for claim in claims if claim.unit not in ("in", "ft") or claim.quote not in metric]
    return [claim for claim in kept if 0 <= claim.value <= _FARTHEST_CM]


def _emitter(mention: Mention, device: Device) -> Emitter:
    """Running text is far from the frequency that heads its section, so only that of its own sentence counts."""
    transmitter, record = device.transmitter[mention], device.home[mention]
    stated = record.is_row or any(map(band_of, record.own))
    channels = band_of(mention) or (transmitter.channels if stated else None)
    is_classic = "classic" in mention.tags
    radios = tuple(CLASSIC if is_classic and radio == Radio("Bluetooth") else radio for radio in transmitter.radios)
    return Emitter(radios, channels or mention.name.band)


def _claim(mention: Mention, device: Device, figure: Placed | None = None) -> Claim:
    entry, unit, tags = mention.entry, mention.meanings[0][1], mention.entry.tags
    what, emitter = _WHAT.get(unit.kind, "max_power"), _emitter(mention, device)
    printed = f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed.lstrip("+")
    value, span = unit.to_base(float(mention.number)), in_base(unit, Interval.around(mention.number))
    marks = {mark for mark in get_args(Mark) if mark in tags}
    claim = Claim(what, printed, entry.location, unit.name, value, span, emitter, marks=frozenset(marks))
    claim = replace(claim, doubtful=bool(figure) and ("labelled" not in mention.tags or "shared_heading" in tags))
    if what == "band":
        return replace(
            claim, emitter=Emitter(emitter.radios, (value, unit.to_base(float(mention.upper or 0)) or value))
        )
    if what == "separation" and figure:
        return replace(claim, emitter=Emitter(), quote=quotation(figure.excerpt.text, figure.offset))
    if what == "antenna_gain" and entry.column and emitter.band and emitter.band[0] == emitter.band[1]:
        return replace(claim, marks=claim.marks | {"swept"})
    if "field" in marks and figure:  # As the EIRP that it implies: (E × d)² / 30, in mW.
        low, value, high = ((field * figure.metres) ** 2 / 0.03 for field in (span.low, value, span.high))
        return replace(claim, value=value, span=Interval(low, high), stage="eirp")
    return replace(claim, stage=next((stage for stage in get_args(Stage) if stage in tags), None))
