"""The pieces of a page, shared by the HTML file and the local page."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from validator.corrections import choices
from validator.outputs import Options, facts, wording
from validator.outputs.html import chart, doubts, pages
from validator.outputs.marks import Marks
from validator.outputs.plain import printable
from validator.result import Audit


class Entry(NamedTuple):
    """A line of the index."""

    key: str
    audit: Audit


class Live(NamedTuple):
    """What the local page adds to a report."""

    revision: int
    corrections: Sequence[str]
    """A sentence for each, in the order in which they were made."""


def document(audit: Audit, views: Sequence[pages.View]) -> Markup:
    """The report itself with its marks."""
    marks = Marks(audit)
    return Markup(template("document.html").render(views=[pages.marked(view, marks) for view in views]))


def report(key: str, audit: Audit, shown: Markup, options: Options, *, batch: bool, live: Live | None = None) -> Markup:
    """The findings beside the document. A `live` report has the controls to decide on them and to correct it."""
    marks = Marks(audit)
    html = template("report.html").render(
        key=key,
        audit=audit,
        document=shown,
        options=options,
        batch=batch,
        live=live,
        marks=marks,
        chart=chart.chart(audit.results),
        doubts=doubts.doubts(audit) if live else [],
        unread=doubts.other_gaps(audit) if live else audit.unread,
        figure_facts=doubts.figure_facts(marks) if live else {},
    )
    return Markup(html)


def index(entries: Sequence[Entry], options: Options, *, live: bool = False) -> Markup:
    ordered = sorted(entries, key=lambda entry: wording.urgency(entry.audit))
    tally = wording.batch_tally(Counter(entry.audit.status for entry in entries))
    return Markup(template("index.html").render(entries=ordered, tally=tally, options=options, live=live))


def stylesheet() -> str:
    return asset("report.css") + asset("document.css") + asset("print.css")


def asset(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def template(name: str) -> Template:
    return _environment().get_template(name)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=_defused,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(wording=wording, facts=facts, choices=choices)
    environment.filters["lines"] = lambda text: Markup("\n").join(map(printable, text.split("\n")))
    return environment


def _defused(value: object) -> object:
    """Escaping does nothing about control characters, or those that reverse the text."""
    if isinstance(value, float):
        return f"{value:.2f}"  # Only coordinates come as floats.
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
