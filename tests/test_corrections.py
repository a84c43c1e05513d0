"""A reviewer's corrections and the remembered templates, without the page."""

import json

import pytest

from tests import audits
from tests.misread import FIRST, RIGHT, SECOND, WRONG, lab_report
from tests.outputs.test_record import readable
from tests.reviews import rendered
from validator import Settings, audit, audit_filing, pipeline, reviewing
from validator.cli import main
from validator.corrections import rulings, templates
from validator.corrections.model import Anchor, Input, Meaning, Reread, Ruling, Supplied
from validator.errors import UnreadableError
from validator.report import Entry, Evaluation, Report

INCHES = Meaning(role="distance", unit="in")


def judged(*corrections, content=None):
    report = pipeline.report_of(content or lab_report(FIRST), "a.html")
    return reviewing.judge(report, "a.html", "0" * 64, reviewing.with_corrections(Settings(), "0" * 64, corrections))


def at(printed):
    return Anchor.of(next(figure for figure in judged().figures if figure.printed == printed))


def errors(result):
    return [finding.printed for finding in result.findings if finding.severity == "error"]


def supplied(value, beside):
    return Supplied(at=at(beside), input=Input(role="distance", unit="in", value=value))


def test_a_column_is_read_as_the_reviewer_says():
    result = judged(Reread(at=at("13"), column=True, meaning=INCHES))
    assert errors(judged()) == [] and errors(result) == [[WRONG]]
    assert [figure.printed for figure in result.figures if figure.review == "reread"] == ["13", "17", "11"]
    assert len(result.supplied) == 1 and result.supplied[0] in result.assumptions


def test_a_number_can_be_given_to_another_radio():
    result = judged(Reread(at=at("251.2"), meaning=Meaning(radio="Zigbee")))
    assert [figure.subject for figure in result.figures if figure.review] == ["Zigbee"]


def test_a_correction_finds_its_number_although_the_ids_have_changed():
    moved = at("13").model_copy(update={"id": "n_1"})
    assert [one.printed for one in judged(Reread(at=moved, meaning=INCHES)).figures if one.review] == ["13"]


@pytest.fixture(scope="module")
def with_inputs():
    ignored = Reread(at=at("13"), column=True, meaning=Meaning(role="other"))
    again = supplied("11.00", WRONG)
    return judged(ignored, supplied("13.00", "0.0290"), supplied("17.00", "0.0268"), supplied("99.5", WRONG), again)


def test_a_supplied_input_is_used_and_replaces_an_earlier_one(with_inputs):
    assert errors(with_inputs) == [[WRONG]]
    assert [one.printed for one in with_inputs.figures if one.review == "supplied"] == ["13.00", "17.00", "11.00"]
    (wrong,) = (figure for figure in with_inputs.figures if figure.printed == WRONG)
    assert f"{wrong.recomputed:.4f}" == RIGHT
    assert "reviewer" in with_inputs.findings[0].message


@pytest.mark.parametrize("form", ["text", "json", "html", "letter", "xlsx", "csv"])
def test_every_output_says_what_was_supplied(with_inputs, form):
    assert "supplied the separation distance, 17.00 in" in readable(rendered(form, with_inputs))


def test_rulings_settle_the_unchecked_figures():
    line = '0.00424 ("Density", page 2): its inputs were not found.'
    doubt = {"status": "unchecked", "reason": "its inputs were not found", "label": "Density"}
    figures = [audits.figure(**doubt), audits.figure(id="f2", printed="0.5", **doubt)]
    checked = Ruling(kind="checked", figures=[Anchor.of(figures[1])])
    wrong = Ruling(kind="wrong", figures=[Anchor.of(figures[0])])

    def ruled(*corrections):
        result = audits.audit(figures=figures, findings=[], unread=[line]).model_copy(deep=True)
        return reviewing.rule(result, reviewing.with_corrections(Settings(), result.sha256, corrections))

    assert (ruled(checked).status, ruled(checked).unread) == ("incomplete", [line])
    both = ruled(checked, wrong)
    assert (both.status, both.unread, errors(both)) == ("flagged", [], [["0.00424"]])
    assert (both.findings[0].rule, both.findings[0].instances[0].expected) == (rulings.RULE, "0.00242 mW/cm²")
    assert ruled(checked, wrong, Ruling(kind="checked", figures=wrong.figures)).status == "consistent"


def table(*headings):
    entries = [
        Entry(id=f"n_{n}", printed="1", role="other", label=label, column=str(n)) for n, label in enumerate(headings)
    ]
    return Report(rfcheck_report=1, evaluations=[Evaluation(table=1, entries=entries)])


@pytest.mark.parametrize(
    ("headings", "found"),
    [
        (["A", "B", "C", "Gain x", "Gain x"], "4"),
        (["GAIN\nx", "Gain x", "C", "b", "A"], "1"),
        (["A", "B", "Gain x", "Gain x"], "3"),
        (["A", "B", "D", "Gain x", "Gain x"], None),
        (["A", "B", "C", "Gain x"], None),
        (["A", "Gain x", "Gain x"], None),
    ],
)
def test_a_template_is_known_by_its_headings(headings, found):
    report = table("A", "B", "C", "Gain x", "Gain x")
    kept = templates.column_to_keep(report, report.entries()[4], INCHES)
    columns = [entries[0].column for _, entries in templates.matches(table(*headings), [kept])]
    assert columns == ([found] if found else [])


def test_a_shared_file_applies_on_the_command_line_and_holds_no_values(tmp_path, monkeypatch, capsys):
    file, filing = tmp_path / "team.json", tmp_path / "filing"
    report = pipeline.report_of(lab_report(FIRST), "a.html")
    (entry,) = (entry for entry in report.entries() if entry.printed == "13")
    for meaning in (Meaning(role="other"), INCHES):
        templates.keep(file, templates.column_to_keep(report, entry, meaning))
    text = file.read_text(encoding="utf-8")
    assert len(json.loads(text)["columns"]) == 1
    assert not any(str(value) in text for row in FIRST for value in row)

    filing.mkdir()
    (filing / "exposure.html").write_bytes(lab_report(SECOND))
    (tmp_path / "rfcheck.toml").write_text('templates = "team.json"')
    monkeypatch.chdir(filing)
    assert main(["check", "exposure.html"]) == 0 and "Kx" in capsys.readouterr().out
    assert audit("exposure.html").status != "consistent"
    assert len(audit_filing(filing, Settings(templates=file))[0].results) == len(SECOND)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("{", "not valid JSON"),
        ("[]", "not a file of"),
        ('{"rfcheck_templates": 2}', "newer"),
        ('{"rfcheck_templates": 1, "columns": [{"heading": "A"}]}', "columns.0"),
    ],
)
def test_a_bad_templates_file_is_refused_and_not_overwritten(tmp_path, capsys, text, reason):
    file = tmp_path / "team.json"
    file.write_text(text)
    assert main(["check", "a.pdf", "--templates", str(file)]) == 2 and reason in capsys.readouterr().err
    with pytest.raises(UnreadableError):
        templates.keep(file, templates.KeptColumn(heading="A", read_as=INCHES, table_headings=["A"]))
    assert file.read_text() == text
