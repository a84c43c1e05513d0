"""Corrections, over HTTP."""

import io
import json
import time
import zipfile
from pathlib import Path

import docx

from tests import tracked
from tests.misread import FIRST, SECOND, WRONG, lab_report
from tests.reviews import GATEWAY

INCHES = {"kind": "reread", "meaning": {"role": "distance", "unit": "in"}, "column": True}


def errors(audit):
    return [finding["printed"] for finding in audit["findings"] if finding["severity"] == "error"]


def test_a_remembered_column_reaches_the_open_reports_and_can_be_undone(server):
    first, second = server.drop({"a.html": lab_report(FIRST), "b.html": lab_report(SECOND)})
    before = server.audit(first)
    assert server.correct(first, ["13"], remember=True, **INCHES).status_code == 204
    assert errors(server.audit(first)) == [[WRONG]]
    for _ in range(600):  # The other reports are judged after the answer.
        if server.audit(second)["supplied"]:
            break
        time.sleep(0.05)
    assert server.audit(second)["status"] == "consistent"
    assert server.correct(first, ["13"], **INCHES).status_code == 409

    assert server.http.request("DELETE", f"reports/{first}/corrections/0", json={"revision": 1}).status_code == 204
    assert server.audit(first) == before
    assert "Kx" not in server.state()["remembered"]


def test_senseless_corrections_are_refused_and_the_others_are_saved_with_the_review(server):
    (key,) = server.drop({"a.html": lab_report(FIRST)})
    for fields, reason in [
        ({"kind": "reread", "meaning": {"role": "gain", "unit": "mW"}}, "dBi"),
        ({"kind": "reread", "meaning": {}}, "Choose"),
        ({"kind": "supplied", "input": {"role": "distance", "unit": "cm", "value": "0"}}, "above 0"),
        ({"kind": "supplied", "input": {"role": "gain", "unit": "dBi", "value": "1e999"}}, "a number"),
        ({"kind": "checked", "figures": ["n_999"]}, "no such figure"),
    ]:
        response = server.correct(key, ["13"], **fields)
        assert response.status_code == 400 and reason in response.text
    assert server.audit(key)["supplied"] == []

    server.correct(key, ["13"], **INCHES).raise_for_status()
    (again,) = server.drop({"a.rfreview": server.http.get("review").content})
    server.correct(again, ["251.2"], kind="wrong").raise_for_status()
    audit = server.audit(again)
    assert sorted(errors(audit)) == [[WRONG], ["251.2"]]
    assert [one["decision"] for one in audit["findings"] if one["rule"] == "reviewer"] == ["accepted"]


def test_a_review_without_the_newer_fields_opens(server):
    audit = {"path": "a.txt", "status": "flagged", "version": "0.1.0"}
    audit["findings"] = [{"id": "f", "rule": "unit", "category": "unit", "severity": "error", "message": "Old."}]
    report = {"audit": audit, "decisions": {"f": {"state": "accepted", "remark": "Kept."}}}
    files = [{"name": "a.txt", "member": "files/1.txt", "filing": False, "reports": [report]}]
    saved = tracked.packed({"files/1.txt": "text", "review.json": json.dumps({"rfcheck_review": 1, "files": files})})
    (key,) = server.drop({"old.rfreview": saved})
    assert "Kept." in server.http.get(f"reports/{key}/letter.md").text


def test_the_report_of_a_filing_can_be_corrected(server):
    (key,) = server.drop({"exposure.html": lab_report(FIRST), "notes.txt": b"Packing list"}, filing="FG")
    server.correct(key, ["13"], **INCHES).raise_for_status()
    audit = server.audit(key)
    assert errors(audit) == [[WRONG]] and audit["filing"]["path"] == "FG" and audit["supplied"]


def test_the_corrected_file_follows_the_decisions(server):
    (key,) = server.drop({"modem.docx": Path(GATEWAY).with_name("cellular-modem.docx").read_bytes()})
    first, *others = [one for one in server.audit(key)["findings"] if one["severity"] == "error"]
    server.http.put(f"reports/{key}/findings/1", json={"state": "dismissed"})
    server.http.put(f"reports/{key}/findings/2", json={"remark": "See the test report."})
    copy = server.http.get(f"reports/{key}/corrected.docx").content
    with zipfile.ZipFile(io.BytesIO(copy)) as archive:
        body = archive.read(tracked.BODY).decode()
    assert f">{others[0]['printed'][0]}</w:delText>" in body and f">{first['printed'][0]}</w:delText>" not in body
    assert any("See the test report." in comment.text for comment in docx.Document(io.BytesIO(copy)).comments)
    assert server.http.get(f"reports/{key}/corrected.xlsx").status_code == 404
