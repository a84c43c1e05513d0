import io

import docx
import pytest

from tests.readers.shapes import shape, spans, word_file
from validator.readers import read


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def field(kind, content=""):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"><w:ffData>{content}</w:ffData></w:fldChar></w:r>'


def instruction(text):
    return f"<w:r><w:instrText>{text}</w:instrText></w:r>"


def math(text):
    return f"<m:r><m:t>{text}</m:t></m:r>"


def row(*texts, properties=""):
    cells = "".join(f"<w:tc><w:p>{run(text)}</w:p></w:tc>" for text in texts)
    return f"<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>"


def test_a_document_from_another_writer():
    source = docx.Document()
    source.sections[0].header.paragraphs[0].text = "FCC ID: ABC"
    source.add_heading("Result")
    table = source.add_table(3, 3)
    table.cell(0, 0).merge(table.cell(1, 0)).text = "Mode"
    table.cell(0, 1).merge(table.cell(0, 2)).text = "Power"
    table.cell(1, 1).text = "dBm"
    table.cell(1, 2).paragraphs[0].add_run("cm")
    table.cell(1, 2).paragraphs[0].add_run("2").font.superscript = True
    inner = table.cell(2, 0).add_table(1, 2)
    inner.cell(0, 0).text, inner.cell(0, 1).text = "a", "b"
    source.add_section()
    source.save(buffer := io.BytesIO())

    document = read(buffer.getvalue())
    header = [["Mode", "Power", "Power"], ["Mode", "dBm", "cm^{2}"]]
    assert shape(document) == ["FCC ID: ABC", "Result", header, [["a", "b"]]]
    assert document.blocks[0].running and document.blocks[1].heading
    assert spans(document.blocks[2]) == {"Mode": (2, 1), "Power": (1, 2)}


PARAGRAPHS = {
    "R^{2}": run("R") + run("2", '<w:position w:val="6"/><w:sz w:val="14"/>'),
    "S = 2": run("S = ") + run("2", '<w:position w:val="-12"/>'),
    "4π≤☒": run("4")
    + run("p", '<w:rFonts w:ascii="Symbol"/>')
    + '<w:r><w:sym w:font="Symbol" w:char="F0A3"/><w:sym w:font="Wingdings" w:char="F0FE"/></w:r>',
    "0.25": run("0.") + f"<w:del>{run('9')}</w:del><w:ins>{run('2')}</w:ins><w:moveTo>{run('5')}</w:moveTo>",
    "shown": run("hidden", "<w:vanish/>") + run("shown", '<w:vanish w:val="0"/>') + run("struck", "<w:strike/>"),
    "☒ A": f'<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="1"/></w14:checkbox></w:sdtPr>'
    f"<w:sdtContent>{run('x')}</w:sdtContent></w:sdt>{run(' A')}",
    "☒☐": field("begin", '<w:checkBox><w:default w:val="0"/><w:checked/></w:checkBox>')
    + field("end")
    + field("begin", '<w:checkBox><w:default w:val="1"/><w:checked w:val="0"/></w:checkBox>')
    + field("end"),
    "Mobile": field(
        "begin", '<w:ddList><w:result w:val="1"/><w:listEntry w:val="Fixed"/><w:listEntry w:val="Mobile"/></w:ddList>'
    )
    + field("end"),
    "7±": field("begin")
    + instruction("PAGE")
    + field("separate")
    + run("7")
    + field("end")
    + field("begin")
    + instruction('SYMBOL 177 \\f "Symbol"')
    + field("end"),
    "(P)/(R^{2})×√(f)": f"<m:oMath><m:f><m:num>{math('𝑃')}</m:num><m:den><m:sSup><m:e>{math('R')}</m:e>"
    f"<m:sup>{math('2')}</m:sup></m:sSup></m:den></m:f><m:rad><m:deg/><m:e>{math('f')}</m:e></m:rad></m:oMath>",
    "log(d)[a]": f"<m:oMath><m:func><m:fName>{math('log')}</m:fName><m:e>{math('d')}</m:e></m:func><m:d><m:dPr>"
    f'<m:begChr m:val="["/><m:endChr m:val="]"/></m:dPr><m:e>{math("a")}</m:e></m:d></m:oMath>',
    "boxed": "<w:r><mc:AlternateContent>"
    + "".join(
        f"<mc:{copy}><w:txbxContent><w:p>{run('boxed')}</w:p></w:txbxContent></mc:{copy}>"
        for copy in ("Choice", "Fallback")
    )
    + "</mc:AlternateContent></w:r>",
}


@pytest.mark.parametrize("expected", PARAGRAPHS)
def test_what_a_paragraph_shows(expected):
    assert shape(read(word_file(f"<w:p>{PARAGRAPHS[expected]}</w:p>"))) == [expected]


def test_deleted_rows_and_paragraph_marks():
    body = (
        f"<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('20')}</w:p><w:p>{run(' cm')}</w:p>"
        f"<w:tbl>{row('a', 'b')}{row('c', 'd', properties='<w:del/>')}{row('e', 'f')}</w:tbl>"
    )
    assert shape(read(word_file(body))) == ["20 cm", [["a", "b"], ["e", "f"]]]


def test_borders_that_miss_by_a_hair_make_no_column():
    wide = '<w:tcPr><w:gridSpan w:val="2"/></w:tcPr>'
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in (2000, 12, 2000))
    rows = row("a", "b").replace("<w:tc>", f"<w:tc>{wide}", 1) + row("c", "d").replace("c><w:tc>", f"c><w:tc>{wide}")
    document = read(word_file(f"<w:tbl><w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"))
    assert shape(document) == [[["a", "b"], ["c", "d"]]]


def test_paragraphs_lined_up_with_tabs():
    tab = "<w:r><w:tab/></w:r>"
    body = f"<w:p>{run('Gain')}{tab * 2}{run('2')}</w:p><w:p>{run('Distance')}{tab}{run('20')}</w:p>"
    assert shape(read(word_file(body))) == [[["Gain", "2"], ["Distance", "20"]]]


def test_inherited_styles_and_footnotes():
    styles = (
        '<w:styles><w:style w:styleId="A"><w:basedOn w:val="B"/></w:style>'
        '<w:style w:styleId="B"><w:basedOn w:val="A"/><w:rPr><w:vanish/></w:rPr></w:style></w:styles>'
    )
    notes = f'<w:footnotes><w:footnote w:id="2"><w:p>{run("note")}</w:p></w:footnote></w:footnotes>'
    hidden = run("x", '<w:rStyle w:val="A"/>')
    body = f'<w:p>{run("5")}{hidden}<w:r><w:footnoteReference w:id="2"/></w:r></w:p>'
    assert shape(read(word_file(body, styles=styles, footnotes=notes))) == ["5", "note"]


@pytest.mark.parametrize(
    ("content", "reasons"),
    [
        ('<o:OLEObject ProgID="Excel.Sheet.12"/>', ["linked"]),
        ('<o:OLEObject ProgID="Equation.3"/>', []),
        ('<pic:pic><a:blip/><pic:spPr><a:xfrm><a:ext cx="5400000"/></a:xfrm></pic:spPr></pic:pic>', ["picture"]),
        ('<pic:pic><a:blip/><pic:spPr><a:xfrm><a:ext cx="900000"/></a:xfrm></pic:spPr></pic:pic>', []),
    ],
)
def test_what_is_not_read_is_a_gap(content, reasons):
    gaps = read(word_file(f"<w:p><w:r><w:pict>{content}</w:pict></w:r></w:p>")).gaps
    assert all(reason in gap.reason for reason, gap in zip(reasons, gaps, strict=True))
