"""`rfcheck serve`, over HTTP."""

import io
import json
import os
import re
import socket
import zipfile
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from pypdf import PdfReader

from tests.misread import FIRST, lab_report
from tests.reviews import GATEWAY
from validator.cli import main
from validator.web.uploads import MAX_UPLOAD_BYTES

REPORT = {"gateway.pdf": GATEWAY.read_bytes()}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_other_hosts_and_origins_are_refused(server, headers):
    assert server.http.get("state", headers=headers).status_code == 403
    assert server.http.post("quit", headers=headers).status_code == 403


def test_the_address_needs_its_secret(server):
    assert server.http.get(server.http.base_url.copy_with(path="/state")).status_code == 403
    assert "default-src 'none'" in server.http.get("").headers["Content-Security-Policy"]


def test_an_upload_must_state_a_length_within_the_limit(server):
    address = urlsplit(server.address)
    for header, status in (({"Content-Length": MAX_UPLOAD_BYTES + 1}, 413), ({"Transfer-Encoding": "chunked"}, 411)):
        connection = HTTPConnection(address.netloc)
        connection.request("POST", f"{address.path}uploads", headers=header)
        assert connection.getresponse().status == status
        connection.close()


def test_a_batch_with_hostile_and_repeated_names(server):
    name = '../../<b>"x"\r\nSet-Cookie: a=b\u202e电.pdf'
    broken, report = server.drop({"gateway.pdf": b"", name: REPORT["gateway.pdf"]})
    (again,) = server.drop({"gateway.pdf": b""})
    index = server.state()["index"]
    assert index.index(report) < index.index(broken)
    assert "<b>" not in index and "gateway (2).pdf" in index
    assert {path.stem for path in server.left_on_disk()} == {
        "in-use",
        "upload",
        "record",
        "audits",
        report,
        broken,
        again,
    }

    response = server.http.get(f"reports/{report}/audit.json")
    assert response.json()["reports"][0]["path"] == name
    assert response.headers["Content-Disposition"].startswith('attachment; filename="b_x_Set-Cookie_ a_b__-audit.json"')
    refused = server.http.get(f"reports/{broken}/marked.pdf")
    assert (refused.status_code, refused.text) == (400, "gateway.pdf cannot be marked up: the file is empty.")


def test_the_latest_decision_stands_and_reaches_the_downloads(server):
    (key,) = server.drop(REPORT)
    assert not server.state()["unsaved"]
    for remark, at in (("Known to the lab.", 2), ("Known to", 1)):
        server.http.put(f"reports/{key}/findings/1", json={"state": "dismissed", "remark": remark, "at": at})
    assert server.state()["unsaved"]
    assert server.http.put(f"reports/{key}/findings/1", json={"state": "maybe"}).status_code == 400
    assert server.http.put(f"reports/{key}/findings/99", json={"state": "open"}).status_code == 404

    first, second, *_ = server.http.get("all/audit.json").json()["reports"][0]["findings"]
    assert (first["decision"], first["remark"], second["decision"]) == ("dismissed", "Known to the lab.", "open")
    marked = PdfReader(io.BytesIO(server.http.get(f"reports/{key}/marked.pdf").content))
    subjects = {note["/Subj"] for page in marked.pages for note in page.annotations}
    assert "Finding 2" in subjects and "Finding 1" not in subjects


def test_a_filing_keeps_its_decisions_when_saved_and_opened_beside_itself(server):
    (key,) = server.drop({"FG.zip": zipped({"rf/gateway.pdf": REPORT["gateway.pdf"], "notes.txt": "Packing list"})})
    server.http.put(f"reports/{key}/findings/1", json={"state": "accepted"})
    (again,) = server.drop({"FG.rfreview": server.http.get("review").content})
    (report,) = server.http.get(f"reports/{again}/audit.json").json()["reports"]
    assert (report["path"], report["filing"]["path"]) == ("FG (2).zip/rf/gateway.pdf", "FG (2).zip")
    assert report["findings"][0]["decision"] == "accepted"
    assert "data:image/webp" in server.http.get(f"reports/{again}").text


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"not a zip", "not a review"),
        (zipped({"review.json": "[]"}), "not a review"),
        (zipped({"review.json": json.dumps({"rfcheck_review": 2})}), "another version"),
    ],
    ids=["no archive", "no index", "newer"],
)
def test_a_bad_review_is_refused_with_all_that_came_with_it(server, content, reason):
    response = server.http.post("uploads", files=[("file", ("a.txt", b"text")), ("file", ("a.rfreview", content))])
    assert response.status_code == 400 and reason in response.text
    assert [path.name for path in server.left_on_disk()] == ["in-use"]


def test_a_review_outlasts_a_kill_and_quitting_until_it_is_cleared(start_server):
    with start_server() as killed:
        killed.drop({"empty.pdf": b""})
        killed.kill()
    with start_server() as server, start_server() as other:
        (key,) = re.findall(r'data-resume="(.*?)"', server.state()["earlier"])
        assert server.state()["reports"] == []
        server.http.post(f"earlier/{key}").raise_for_status()
        assert len(server.settled()) == 1
        # What one server holds, another neither offers nor clears.
        assert other.state()["earlier"] == "" and other.http.post(f"earlier/{key}").status_code == 400
        other.clear()
        server.http.post("quit")
        assert server.process.wait() == 0
        assert "empty.pdf" in other.state()["earlier"]
        if os.name == "posix":
            assert os.stat(other.state()["store"]).st_mode & 0o077 == 0
        other.clear()
        assert [path.name for path in other.left_on_disk()] == ["in-use"]


def test_a_stale_tab_neither_overwrites_a_decision_nor_erases_a_remark(server):
    (key,) = server.drop({"a.html": lab_report(FIRST, heading="Distance (in)")})

    def put(tab, **edit):
        return server.http.put(f"reports/{key}/findings/1", json={"tab": tab} | edit).status_code

    assert put("one", remark="Asked by phone.", seen="") == 204
    assert put("two", state="accepted", seen="open") == 204
    assert put("two", remark="x", seen="") == 409
    assert put("one", state="dismissed", seen="open") == 409
    assert put("one", state="dismissed", seen="accepted", finding="gone") == 409
    first = server.audit(key)["findings"][0]
    assert (first["decision"], first["remark"]) == ("accepted", "Asked by phone.")


def test_a_taken_port_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "is taken" in capsys.readouterr().err
