from tests import audits
from validator.diff import compare, compare_all
from validator.location import Location
from validator.result import Audit


def on_rows(*subjects, **changes):
    return audits.finding(instances=[audits.instance(subject=name, figure="f1") for name in subjects], **changes)


def power(printed, subject="WIFI", **changes):
    fields = {"quantity": "power", "unit": "dBm", "status": "input", "label": "Power"}
    return audits.figure(printed=printed, subject=subject, **fields | changes)


def changed(old, new):
    diff = compare(audits.audit(figures=old), audits.audit(figures=new))
    return [(change.old and change.old.printed, change.new and change.new.printed) for change in diff.inputs]


def test_findings_are_resolved_remain_or_are_new_wherever_they_move():
    moved = audits.finding(
        instances=[audits.instance(location=Location(page=9))], message="Still 0.5.", printed=["0.5"]
    )
    old = [on_rows("WIFI"), on_rows("LoRa", message="LoRa is wrong.", printed=["1"])]
    new = [on_rows("BLE", message="BLE is wrong.", printed=["2"]), moved]
    diff = compare(audits.audit(findings=old), audits.audit(findings=new))
    assert (diff.resolved, diff.introduced) == ([old[1]], [new[0]])
    assert [(pair.old, pair.new) for pair in diff.remaining] == [(old[0], moved)]


def test_a_finding_that_is_partly_mended_or_split_remains():
    old = audits.audit(findings=[on_rows("a", "b", "c", message="Three.")])
    diff = compare(old, audits.audit(findings=[on_rows("b", message="B."), on_rows("c", message="C.")]))
    assert (len(diff.remaining), diff.resolved, diff.introduced) == (2, [], [])


def test_another_radio_left_out_is_another_finding():
    old, new = (audits.finding(message=f"{name} is not evaluated.", printed=[], instances=[]) for name in ("B2", "B13"))
    diff = compare(audits.audit(findings=[old]), audits.audit(findings=[new]))
    assert (diff.resolved, diff.introduced) == ([old], [new])


def test_what_could_not_be_checked_again_is_not_resolved():
    old = audits.audit(findings=[on_rows("WIFI")])
    unchecked = audits.audit(findings=[], figures=[audits.figure(status="unchecked")])
    for new in (unchecked, Audit(path="scan.pdf", status="incomplete")):
        diff = compare(old, new)
        assert (diff.resolved, diff.not_rechecked) == ([], old.findings)


def test_inputs_are_followed_through_new_rows_and_new_headings():
    old = [power("13"), power("20", "LoRa"), power("4", "BLE")]
    new = [power("8", "Zigbee"), power("20.0", "LoRa"), power("14", label="Tune-up")]
    assert changed(old, new) == [("13", "14"), ("4", None), (None, "8")]


def test_channels_of_one_mode_are_told_apart():
    def channels(*rows):
        places = [Location(block=0, row=row) for row in range(len(rows))]
        return [
            figure
            for place, (mhz, dbm) in zip(places, rows, strict=True)
            for figure in (power(mhz, quantity="frequency", unit="MHz", location=place), power(dbm, location=place))
        ]

    old, new = channels(("2412", "10"), ("2462", "12")), channels(("2462", "10"), ("2412", "12"))
    assert changed(old, new) == [("12", "10"), ("10", "12")]


def test_a_derived_figure_is_no_input_but_a_pair_that_confirm_each_other_are():
    assert changed([power("1", status="confirmed")], [power("2", status="confirmed")]) == []
    factor = power("2", id="b", unit="", status="confirmed", inputs=["a"])
    old, new = ([power(dbi, id="a", status="confirmed", inputs=["b"]), factor] for dbi in ("3", "3.01"))
    assert changed(old, new) == [("3", "3.01")]


def test_batches_are_paired_by_name_or_fcc_id():
    def batch(*reports):
        return [audits.audit(path=path, fcc_id=fcc_id, sha256=path) for path, fcc_id in reports]

    old = batch(("v1/a.pdf", None), ("v1/b.pdf", "B"), ("v1/c.pdf", None))
    comparison = compare_all(old, batch(("v2/b rev2.pdf", "B"), ("v2\\a.pdf", None), ("v2/d.pdf", None)))
    assert [diff.old.path for diff in comparison.reports] == ["v1/b.pdf", "v1/a.pdf"]
    assert [audit.path for audit in comparison.only_old + comparison.only_new] == ["v1/c.pdf", "v2/d.pdf"]
