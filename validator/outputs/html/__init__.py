"""Audits as one web page that needs nothing else: the findings beside the report's own pages."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable
from typing import IO

from markupsafe import Markup

from validator.outputs import Options, wording
from validator.outputs.html import pages, parts
from validator.result import Audit


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    ordered = sorted(audits, key=wording.urgency)
    batch = len(ordered) != 1
    style, script = parts.stylesheet(), parts.asset("report.js") + parts.asset("standalone.js")
    pieces = parts.template("standalone.html").generate(
        title=wording.batch_tally(Counter(one.status for one in ordered))
        if batch
        else wording.file_name(ordered[0].path),
        policy=f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}",
        style=Markup(style),
        script=Markup(script),
        index=parts.index([parts.Entry(f"r{n}", audit) for n, audit in enumerate(ordered)], options) if batch else "",
        # One at a time, as the pictures of a large batch would not fit in memory together.
        reports=(
            parts.report(f"r{n}", audit, _document(audit, options, brief=batch), options, batch=batch)
            for n, audit in enumerate(ordered)
        ),
    )
    for piece in pieces:
        out.write(piece.encode())


def _document(audit: Audit, options: Options, brief: bool) -> Markup:
    return parts.document(audit, pages.views(audit, options.load, brief))


def _digest(content: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()}'"
