"""Puts the audits of a file's parts together as the file's one Audit."""

from collections.abc import Iterator, Sequence

from validator.document import Document, Table, Text
from validator.location import Location
from validator.result import Audit, Figure, Instance, Result

_HIDDEN_SHOWN = 8


def relocate(audit: Audit, *, blocks: Sequence[int] | None = None, file: str | None = None) -> None:
    """Turn places within a part into places within the whole: by the part's blocks, or as being in an attached file."""
    for item in _located(audit):
        if item.location is None:
            continue
        changes: dict[str, object] = {}
        if blocks is not None and item.location.block is not None:
            changes["block"] = blocks[item.location.block]
        if file is not None:
            changes["file"] = f"{file}/{item.location.file}" if item.location.file else file
        item.location = item.location.model_copy(update=changes)


def _located(audit: Audit) -> Iterator[Figure | Result | Instance]:
    """Each once, though two findings may share an instance."""
    instances = [one for finding in audit.findings for one in (*finding.instances, *finding.related)]
    items: list[Figure | Result | Instance] = [*audit.figures, *audit.results, *instances]
    return iter({id(item): item for item in items}.values())


def absorb(whole: Audit, part: Audit, name: str, prefix: str) -> None:
    """Add a part's audit to that of the whole. `prefix` keeps its ids apart. The status is still to be concluded."""
    for item in _located(part):
        if isinstance(item, Figure):
            item.id, item.inputs = prefix + item.id, [prefix + one for one in item.inputs]
        elif item.figure is not None:
            item.figure = prefix + item.figure
    for finding in part.findings:
        finding.id = prefix + finding.id
    whole.figures += part.figures
    whole.findings += part.findings
    whole.results += part.results
    whole.unread += [_within(name, line) for line in part.unread]
    whole.assumptions += [_within(name, line) for line in part.assumptions]
    whole.supplied += [_within(name, line) for line in part.supplied]
    whole.editions = list(dict.fromkeys([*whole.editions, *part.editions]))
    whole.fcc_id, whole.product = whole.fcc_id or part.fcc_id, whole.product or part.product
    verdicts = [verdict for verdict in (whole.complies, part.complies) if verdict is not None]
    whole.complies = all(verdicts) if verdicts else None


def _within(name: str, line: str) -> str:
    return f"In {name}: {line}" if name else line


def mark_hidden(audit: Audit, document: Document) -> None:
    """Say which of the figures are not on the screen, since a reviewer would look for them in vain.

    The status is then still to be concluded.
    """
    hidden: dict[tuple[int, int | None, int | None], Text] = {}
    for index, block in enumerate(document.blocks):
        if isinstance(block, Table):
            hidden |= {(index, cell.row, cell.column): cell.text for cell in block.cells if cell.text.hidden}
        elif block.text.hidden:
            hidden[index, None, None] = block.text
    if not hidden:
        return
    for item in _located(audit):
        place = item.location
        if place is None or (place.block, place.row, place.column) not in hidden:
            continue
        if isinstance(item, Result):
            if not item.passes:
                audit.unread.append(f"{item.name} is over its limit in a hidden row. Ask whether it still applies.")
            item.name = f"{item.name} (hidden)"
        else:
            item.subject = f"{item.subject} (hidden)".lstrip()
    firsts = {(block, row): text for (block, row, _), text in reversed(hidden.items())}
    places = [
        Location(line=text.line, sheet=text.sheet, cell=text.cell, block=block, row=row).describe()
        for (block, row), text in reversed(firsts.items())
    ]
    more = f" and {len(places) - _HIDDEN_SHOWN} more" if len(places) > _HIDDEN_SHOWN else ""
    audit.assumptions.append(f"Hidden cells were read with the rest, at {'; '.join(places[:_HIDDEN_SHOWN])}{more}.")
