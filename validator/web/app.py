"""The routes of the local page."""

import io
import os
import pickle
import re
from collections.abc import Callable, Sequence
from functools import partial
from importlib.resources import files
from typing import IO
from urllib.parse import quote

from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from validator.corrections import templates
from validator.corrections.amending import describe
from validator.errors import UnreadableError
from validator.outputs import wording
from validator.outputs.html import parts
from validator.outputs.plain import printable
from validator.web import correcting, correction_routes, saved, uploads, work
from validator.web.decisions import Edit, StaleError
from validator.web.desk import Desk, Report, options_for
from validator.web.lookup import desk_of, report_of
from validator.web.work import Job

# Each with its format, and what it adds to the report's name.
_DOWNLOADS = {
    "letter.docx": ("letter", "comments"),
    "letter.md": ("letter", "comments"),
    "marked.pdf": ("pdf", "marked"),
    "audit.json": ("json", "audit"),
    "audit.html": ("html", "audit"),
    "findings.xlsx": ("xlsx", "findings"),
    "findings.csv": ("csv", "findings"),
}


class _Dropped(BaseModel):
    """What the page says of each file that it sends."""

    name: str = Field(min_length=1, max_length=1000)
    filing: str | None = Field(default=None, min_length=1, max_length=1000)


def create_app(desk: Desk, secret: str, stop: Callable[[], None]) -> Starlette:
    routes = [
        Route("/", lambda request: HTMLResponse(_static("desk.html"))),
        Route("/desk.css", lambda request: Response(parts.stylesheet() + _static("desk.css"), media_type="text/css")),
        Route("/desk.js", _script),
        Route("/state", _state),
        Route("/uploads", _upload, methods=["POST"]),
        Route("/reports/{key}", _show),
        Route("/reports/{key}", _remove, methods=["DELETE"]),
        Route("/reports/{key}/findings/{number:int}", _decide, methods=["PUT"]),
        *correction_routes.ROUTES,
        Route("/reports/{key}/corrected.{suffix}", _corrected),
        Route("/reports/{key}/{download}", _download),
        Route("/all/{download}", _download),
        Route("/review", _save),
        Route("/earlier/{key}", _resume, methods=["POST"]),
        Route("/store", _clear, methods=["DELETE"]),
        Route("/quit", _quit, methods=["POST"]),
    ]
    handlers = dict.fromkeys((UnreadableError, StaleError, ValidationError, ClientDisconnect, OSError), _explain)
    app = Starlette(routes=[Mount(f"/{secret}", routes=routes)], exception_handlers=handlers)
    app.state.desk, app.state.stop = desk, stop
    return app


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def _script(request: Request) -> Response:
    scripts = [parts.asset("report.js"), *map(_static, ("desk.js", "drop.js", "correct.js"))]
    return Response("".join(scripts), media_type="text/javascript")


def _explain(request: Request, error: Exception) -> Response:
    if isinstance(error, OSError):
        return PlainTextResponse(f"The folder of the review cannot be used: {error.strerror}.", 500)
    if isinstance(error, StaleError):
        return PlainTextResponse(str(error), 409)
    known = isinstance(error, UnreadableError)
    return PlainTextResponse(printable(str(error)) if known else "The request was not understood.", 400)


def _state(request: Request) -> Response:
    desk = desk_of(request)
    reports, waiting, done = desk.snapshot()
    entries = [parts.Entry(report.key, report.audit) for report in reports]
    state = {
        "reports": [report.key for report in reports],
        "index": parts.index(entries, options_for(reports), live=True) if reports else "",
        "waiting": [printable(name) for name in waiting],
        "done": done,
        "undecided": sum(report.undecided for report in reports),
        "unsaved": bool(reports) and desk.changes != desk.saved_changes,
        "limits": {"bytes": uploads.MAX_UPLOAD_BYTES, "files": uploads.MAX_UPLOAD_FILES},
        "store": printable(str(desk.store.root)),
        "earlier": parts.template("earlier.html").render(earlier=desk.store.earlier()),
        "remembered": _remembered(correcting.templates_file(desk)),
    }
    return JSONResponse(state)


def _remembered(file: str) -> str:
    try:
        columns, problem = templates.load(file), ""
    except UnreadableError as error:
        columns, problem = [], str(error)
    return parts.template("remembered.html").render(columns=columns, problem=problem, file=file)


def _resume(request: Request) -> Response:
    desk = desk_of(request)
    jobs, damaged = desk.store.resume(request.path_params["key"])
    desk.add(jobs)
    if damaged:
        raise UnreadableError(f"{wording.count(damaged, 'file')} of that review could not be opened.")
    return Response(status_code=202)


def _clear(request: Request) -> Response:
    desk_of(request).clear()
    return Response(status_code=204)


async def _upload(request: Request) -> Response:
    async with uploads.form_of(request) as form:
        sent = [part for part in form.getlist("file") if isinstance(part, UploadFile)]
        # Names come apart from the files, since a browser cuts the folders off a file's name and rewrites its quotes.
        names = form.get("names")
        dropped = (
            TypeAdapter(list[_Dropped]).validate_json(names)
            if isinstance(names, str)
            else [_Dropped(name=part.filename or "report") for part in sent]
        )
        if not sent or len(sent) != len(dropped):
            raise HTTPException(400, "No files arrived.")
        await run_in_threadpool(_take, desk_of(request), dropped, [part.file for part in sent])
    return Response(status_code=202)


def _take(desk: Desk, dropped: Sequence[_Dropped], contents: Sequence[IO[bytes]]) -> None:
    jobs: list[Job] = []
    filings: dict[str, list[tuple[str, IO[bytes]]]] = {}
    try:
        for one, content in zip(dropped, contents, strict=True):
            suffix = uploads.suffix_of(one.name)
            if one.filing:
                filings.setdefault(one.filing, []).append((one.name, content))
            elif suffix == saved.SUFFIX:
                jobs += saved.read(content, desk.store.folder)
            else:
                jobs.append(Job(uploads.store(desk.store.folder, one.name, content, filing=suffix == ".zip")))
        for name, exhibits in filings.items():
            jobs.append(Job(uploads.store_filing(desk.store.folder, name, exhibits)))
    except (UnreadableError, OSError):
        for job in jobs:
            job.upload.discard()
        raise
    desk.add(jobs)


def _show(request: Request) -> Response:
    report = report_of(request)
    # The revision first: a tab may think itself older than it is, but never newer.
    revision, review = report.revision, report.review
    views = pickle.loads(report.views.read_bytes()) if report.views.exists() else []
    live = parts.Live(revision, [describe(one) for one in review.corrections])
    document = parts.document(review.audit, views)
    return HTMLResponse(parts.report(report.key, review.audit, document, options_for([report]), batch=True, live=live))


def _remove(request: Request) -> Response:
    desk_of(request).remove(report_of(request))
    return Response(status_code=204)


async def _decide(request: Request) -> Response:
    report = report_of(request)
    edit = Edit.model_validate_json(await request.body())
    if edit.finding is None:
        finding = dict(wording.numbered(report.audit)).get(request.path_params["number"])
        if finding is None:
            raise HTTPException(404, "There is no such finding.")
        edit.finding = finding.id
    elif all(finding.id != edit.finding for finding in report.audit.findings):
        raise StaleError("A correction in another tab has changed this finding, so your change was not made.")
    await run_in_threadpool(desk_of(request).decide, report, edit.finding, edit)
    return Response(status_code=204)


def _corrected(request: Request) -> Response:
    desk, report = desk_of(request), report_of(request)
    if request.path_params["suffix"] != report.audit.format:
        raise HTTPException(404, "There is nothing to download.")
    review = report.review
    settings = correcting.settings_for(desk, report, review.corrections)
    fix = partial(work.fix, upload=report.upload, review=review, settings=settings)
    suffix = uploads.suffix_of(review.audit.path)  # Excel opens a workbook with macros only under its own suffix.
    name = f"{_stem([report])}-corrected{suffix if suffix == '.xlsm' else f'.{review.audit.format}'}"
    return _attachment(desk.in_worker(fix, review.audit.path), name)


def _download(request: Request) -> Response:
    reports = [report_of(request)] if "key" in request.path_params else desk_of(request).snapshot()[0]
    name = request.path_params["download"]
    if name not in _DOWNLOADS or not reports:
        raise HTTPException(404, "There is nothing to download.")
    (form, word), suffix = _DOWNLOADS[name], uploads.suffix_of(name)
    return _attachment(desk_of(request).export(form, suffix, reports), f"{_stem(reports)}-{word}{suffix}")


def _save(request: Request) -> Response:
    desk = desk_of(request)
    changes, reports = desk.changes, desk.snapshot()[0]
    if sum(os.path.getsize(upload.file) for upload in {report.upload for report in reports}) > uploads.MAX_UPLOAD_BYTES:
        limit = uploads.MAX_UPLOAD_BYTES >> 20
        raise UnreadableError(f"A review of more than {limit} MB could not be opened again. Remove some reports first.")
    out = io.BytesIO()
    saved.write(reports, out)
    desk.saved_changes = changes
    return _attachment(out.getvalue(), _stem(reports) + saved.SUFFIX)


def _quit(request: Request) -> Response:
    request.app.state.stop()
    return Response(status_code=204)


def _stem(reports: Sequence[Report]) -> str:
    """A name that is safe in a header and on every system's disk."""
    name = os.path.splitext(wording.file_name(reports[0].audit.path))[0] if len(reports) == 1 else ""
    return re.sub(r"[^\w ()+,.-]+", "_", name)[:80].strip(" ._-") or "rfcheck"


def _attachment(content: bytes, name: str) -> Response:
    plain = re.sub(r"[^ -~]", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"
    return Response(content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})
