"""The exhibits of a filing and their facts, as text for a terminal."""

from validator.outputs import wording
from validator.outputs.sheet import Sheet, Span
from validator.result import Filing

_KINDS = {"exposure": "exposure report", "test_report": "test report"}
_FACTS = {
    "fcc_id": "FCC ID",
    "band": "band",
    "max_power": "highest power",
    "antenna_gain": "antenna gain",
    "separation": "separation",
    "co_location": "co-location",
}


def write_filing(sheet: Sheet, filing: Filing) -> None:
    """File names are long, so the facts name an exhibit by its number in the first table."""
    if not filing.exhibits:
        return
    numbers = {exhibit.file: f"[{number}]" for number, exhibit in enumerate(filing.exhibits, 1)}
    kinds = {exhibit.file: _KINDS.get(exhibit.kind, exhibit.kind) for exhibit in filing.exhibits}
    sheet.line()
    sheet.line((f"Exhibits in {filing.path}", "bold"))
    exhibits = [[numbers[one.file], kinds[one.file], str(one.pages or ""), one.file] for one in filing.exhibits]
    sheet.table(["", "kind", "pages", "file"], exhibits, right={0, 2})

    rows: list[list[Span]] = []
    previous = ("", "")
    for fact in filing.facts:
        file = fact.location.file or ""
        place = fact.location.model_copy(update={"file": None}).describe()
        source = f"{numbers.get(file, file)} {kinds.get(file, '')}{', ' * bool(place)}{place}"
        title = _FACTS[fact.what] if fact.what != previous[0] else ""
        radio = fact.radio if (fact.what, fact.radio) != previous else ""
        rows.append([title, radio, wording.amount(fact.printed, fact.unit), source, (fact.remark, "dim")])
        previous = (fact.what, fact.radio)
    if rows:
        sheet.line()
        sheet.line(("Across the exhibits", "bold"))
        sheet.table(["fact", "radio", "value", "where", ""], rows)

    gaps = [*filing.missing, *(f"{one.file}: {one.remark}" for one in filing.exhibits if one.remark)]
    if gaps:
        sheet.line()
        sheet.line(("Not found or not read in the filing", "bold"))
    for gap in gaps:
        sheet.paragraph(gap, lead="  - ")
