import pytest
from starlette.applications import Starlette
from starlette.responses import JSONResponse
from starlette.routing import Route
from starlette.testclient import TestClient

from validator.web import uploads

resource = pytest.importorskip("resource")


def test_a_drop_may_have_more_files_than_can_be_open():
    async def sizes(request):
        async with uploads.form_of(request) as form:
            return JSONResponse([len(await part.read()) for part in form.getlist("file")])

    content = bytes(2**20 + 1)
    client = TestClient(Starlette(routes=[Route("/", sizes, methods=["POST"])]))
    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (140, before[1]))
    try:
        response = client.post("/", files=[("file", ("file", content))] * 141)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)
    assert response.json() == [len(content)] * 141
