"""The pieces of a page, shared by the HTML file and the local page."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from validator.outputs import Loader, Options, facts, wording
from validator.outputs.html import chart, pages
from validator.outputs.marks import Marks
from validator.outputs.plain import printable
from validator.result import Audit


class Entry(NamedTuple):
    """A line of the index."""

    key: str
    audit: Audit


def document(audit: Audit, load: Loader | None, brief: bool = False) -> Markup:
    """The report itself with its marks. This reads the file, and no decision changes it."""
    return Markup(template("document.html").render(views=pages.views(audit, Marks(audit), load, brief)))


def report(key: str, audit: Audit, shown: Markup, options: Options, *, batch: bool, live: bool = False) -> Markup:
    """The findings beside the document. A `live` report has the controls to decide on them."""
    html = template("report.html").render(
        key=key,
        audit=audit,
        document=shown,
        options=options,
        batch=batch,
        live=live,
        marks=Marks(audit),
        chart=chart.chart(audit.results),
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
    environment.globals.update(wording=wording, facts=facts)
    environment.filters["lines"] = lambda text: Markup("\n").join(map(printable, text.split("\n")))
    return environment


def _defused(value: object) -> object:
    """Escaping does nothing about control characters, or those that reverse the text."""
    if isinstance(value, float):
        return f"{value:.2f}"  # Only coordinates come as floats.
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
