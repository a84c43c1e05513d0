"""What a request is about."""

from starlette.exceptions import HTTPException
from starlette.requests import Request

from validator.web.desk import Desk, Report


def desk_of(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


def report_of(request: Request) -> Report:
    if report := desk_of(request).report(request.path_params["key"]):
        return report
    raise HTTPException(404, "This report is no longer part of the review.")
