import pytest

from tests.readers.shapes import shape, shown, spans
from validator.readers import read


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("<p>one\n  two<br>three<p>four", ["one two\nthree", "four"]),
        ("<p>10<sup>-</sup><sup><b>3</b> </sup>P<sub>th</sub>", ["10^{-3} P_{th}"]),
        ("<p>R<sup>2<p>next", ["R^{2}", "next"]),
        ("<style>.up{vertical-align:super}.no{display:none}</style>cm<i class=up>2</i><i class=no>x</i>", ["cm^{2}"]),
        ("<p>d < 5 mm &amp; S &le; 1&nbsp;&#177;", ["d < 5 mm & S ≤ 1 ±"]),
        ("<input type=checkbox checked> A <input type='checkbox'> B <input value=20>", ["☒ A ☐ B 20"]),
        ("<p>■ Mobile □ Portable", ["☒ Mobile ☐ Portable"]),
        ("<p>■ A bullet", ["■ A bullet"]),
        ("4<font face=Symbol>p</font>R <span style='font-family:\"Wingdings 2\"'>R£</span>", ["4πR ☒☐"]),
        ("<title>t</title><script>if (a<b) x='<p>'</script><!-- <p>no --><p>yes<del>no</del>", ["yes"]),
        ("<select><option>Portable<option selected>Mobile</select>", ["Mobile"]),
        ("<p class=MsoNormal><![if !supportLists]>1.<![endif]> Limit<o:p></o:p></p><p>&nbsp;</p>", ["1. Limit"]),
        ("<math><mfrac><mi>P</mi><msup><mi>R</mi><mn>2</mn></msup></mfrac></math>", ["(P)/(R^{2})"]),
        (
            "<p><!--[if gte msEquation 12]><m:oMath><m:sSup><m:e><i><m:r>R</m:r></i></m:e><m:sup><m:r>2</m:r></m:sup>"
            "</m:sSup></m:oMath><![endif]--><![if !msEquation]><img src=a.png><![endif]>",
            ["R^{2}"],
        ),
        ("<pre>\nMode   Power\nBLE    4*2*1\n\nEnd</pre>", [[["Mode", "Power"], ["BLE", "4*2*1"]], "End"]),
        ("<table><caption>T</caption><tr><td>a<td><p>b<p>c<tr><td><td>d", ["T", [["a", "b\nc"], ["", "d"]]]),
        ("<table><tr><td><p>a<p>b<tr><td>c</table>", ["a", "b", "c"]),
        (
            "<table><tr><td>x<td>y<tr><td>side<td><table><tr><td>a<td>b</table>note</table>end",
            [[["x", "y"]], "side", [["a", "b"]], "note", "end"],
        ),
    ],
)
def test_what_a_page_shows(source, expected):
    assert shown(f"<html>{source}") == expected


def test_merged_cells():
    page = b"<table><tr><th rowspan=2>Mode<th colspan='2'>Power<tr><th>dBm<th>mW<tr><td rowspan=99>A<td>0<td>1</table>"
    document = read(page)
    assert shape(document) == [[["Mode", "Power", "Power"], ["Mode", "dBm", "mW"], ["A", "0", "1"]]]
    assert spans(document.blocks[0]) == {"Mode": (2, 1), "Power": (1, 2)}


def test_lines_and_headings():
    heading, paragraph, table = read(b"<html>\n<h2>A</h2>\n<p\n>\nb\nc<table><tr><td>d\n<td>e</table>").blocks
    assert (heading.heading, paragraph.heading) == (True, False)
    assert [part.text.line for part in (heading, paragraph, *table.cells)] == [2, 5, 6, 7]


def test_a_frame_is_a_gap():
    assert "frame" in read(b"<html><frameset><frame src=sheet1.htm></frameset>").gaps[0].reason
