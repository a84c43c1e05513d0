"""The routes by which the page corrects a report and manages the remembered columns."""

from pydantic import BaseModel, ValidationError
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from validator.corrections import templates
from validator.errors import UnreadableError
from validator.outputs import wording
from validator.web import correcting
from validator.web.desk import Desk, Report
from validator.web.lookup import desk_of, report_of


class _Undone(BaseModel):
    revision: int


async def _correct(request: Request) -> Response:
    desk, report = desk_of(request), report_of(request)
    try:
        asked = correcting.Asked.model_validate_json(await request.body())
    except ValidationError as error:
        if reason := error.errors()[0].get("ctx", {}).get("error"):  # In our own words.
            raise UnreadableError(wording.sentence(str(reason))) from error
        raise
    kept = await run_in_threadpool(correcting.correct, desk, report, asked)
    return _answer(desk, report, kept)


async def _undo(request: Request) -> Response:
    desk, report = desk_of(request), report_of(request)
    revision = _Undone.model_validate_json(await request.body()).revision
    kept = await run_in_threadpool(correcting.undo, desk, report, request.path_params["number"], revision)
    return _answer(desk, report, kept)


def _answer(desk: Desk, report: Report, column: templates.KeptColumn | None) -> Response:
    """The reviewer need not wait for the other reports of the same template."""
    others = BackgroundTask(correcting.spread, desk, column, report) if column else None
    return Response(status_code=204, background=others)


async def _forget(request: Request) -> Response:
    desk = desk_of(request)
    column = templates.KeptColumn.model_validate_json(await request.body())
    await run_in_threadpool(templates.forget, correcting.templates_file(desk), column)
    await run_in_threadpool(correcting.spread, desk, column)
    return Response(status_code=204)


ROUTES = [
    Route("/reports/{key}/corrections", _correct, methods=["POST"]),
    Route("/reports/{key}/corrections/{number:int}", _undo, methods=["DELETE"]),
    Route("/templates", _forget, methods=["DELETE"]),
]
