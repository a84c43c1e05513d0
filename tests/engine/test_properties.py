"""What must hold for any report, however it is laid out."""

import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from tests.engine.reports import CHANGES, RESULTS, audit_text, devices, document, layouts, table

each_method = pytest.mark.parametrize("method", RESULTS)
quick = settings(max_examples=12, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
ANY_LAYOUT = layouts("order", "units", "headers", transposed=st.booleans(), comma=st.booleans(), html=st.booleans())


def audited(method, rows, layout):
    text = document(method, rows, layout)
    note(text)
    return audit_text(text)


def assert_sound(result, shares):
    assert [finding.message for finding in result.findings] + result.unread == []
    assert result.status == "consistent"
    # The exclusion value is judged after its rounding rule, which moves it by up to 0.5 mW and then 0.05.
    rounded = result.results[0].quantity == "exclusion_value"
    assert [one.ratio for one in result.results] == pytest.approx(shares, rel=2e-3, abs=0.1 * rounded)


@each_method
@pytest.mark.parametrize("change", CHANGES)
@quick
@given(data=st.data())
def test_one_change_of_layout_changes_no_result(method, change, data):
    rows, shares = data.draw(devices(method))
    assert_sound(audited(method, rows, data.draw(layouts(change))), shares)


@each_method
@settings(quick, max_examples=30)
@given(data=st.data())
def test_all_changes_together_change_no_result(method, data):
    rows, shares = data.draw(devices(method))
    assert_sound(audited(method, rows, data.draw(ANY_LAYOUT)), shares)


@each_method
@pytest.mark.parametrize("fewest", [1, 3], ids=["from one digit", "from three digits"])
@settings(quick, max_examples=25)
@given(data=st.data())
def test_a_correct_report_is_not_flagged_at_any_precision(method, fewest, data):
    rows, _ = data.draw(devices(method))
    # A tune-up power is declared, and so exact. A "Conducted power" is rounded like any other figure.
    layout = layouts("units", headers=st.just((0, 2, 0, 0, 0, 0)), digits=st.tuples(*[st.integers(fewest, 7)] * 6))
    result = audited(method, rows, data.draw(layout))
    assert [finding.message for finding in result.findings if finding.severity != "note"] == []
    assert result.status == "consistent", result.unread


@each_method
@settings(quick, max_examples=40)
@given(data=st.data())
def test_a_spoiled_result_is_flagged_once(method, data):
    rows, _ = data.draw(devices(method))
    layout, name = data.draw(layouts("order", "units", transposed=st.booleans())), RESULTS[method]
    spoiled = data.draw(st.integers(0, len(rows) - 1))
    # A threshold that is a little low errs on the safe side, so thresholds are spoiled upwards.
    factors = [0.1, 0.37, 0.8, 1.23, 2.9, 10] if name in ("density", "value") else [1.23, 2.9, 10]
    rows[spoiled][name] *= data.draw(st.sampled_from(factors))
    result = audited(method, rows, layout)
    assert result.status == "flagged", result.unread
    assert [finding.printed for finding in result.findings] == [[table(rows, layout)[name][1 + spoiled]]]
