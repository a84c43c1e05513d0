import io

import docx

from tests import audits
from tests.reviews import HOSTILE, audit_of, hostile, in_filing, rendered
from validator.outputs import Decision
from validator.result import Audit


def markdown(*reports, **options):
    return rendered("letter", *reports, suffix=".md", **options).decode()


def word(*reports):
    return docx.Document(io.BytesIO(rendered("letter", *reports, suffix=".docx")))


def test_a_comment_says_where_what_why_the_clause_and_the_request():
    comment = (
        '1. **Page 2, row "WIFI".** The power density does not follow from its inputs. '
        "The exhibit gives 0.00424 mW/cm². We expect 0.00242 mW/cm². "
        "Our working is 25.12 mW × 0.485 / (4π × (20 cm)²). Likely cause: two digits swapped. "
        "This overstates exposure; the device still passes, at 0.24 % of the limit. See OET Bulletin 65, eq. 3.\n\n"
        "   Please correct it.\n"
    )
    assert comment in markdown(audits.audit(findings=[audits.finding(request="Please correct it.")]))


def test_what_the_message_says_is_not_said_again():
    letter = markdown(audits.audit(findings=[audits.finding(message="0.00424 mW/cm² should be 0.00242 mW/cm².")]))
    assert (letter.count("0.00424"), letter.count("0.00242")) == (1, 1)


def test_notes_are_minor_points_and_our_own_faults_stay_out():
    findings = [
        audits.finding(severity="note"),
        audits.finding(category="reading", message="A fault."),
        audits.finding(),
    ]
    letter = markdown(audits.audit(findings=findings))
    assert letter.index("\n1. ") < letter.index("## Minor points") < letter.index("\n2. ")
    assert "A fault." not in letter


def test_a_review_sends_only_what_was_accepted():
    findings = [audits.finding(id=name, message=f"Finding {name}.") for name in ("dismissed", "open", "accepted")]
    decisions = {"dismissed": Decision("dismissed", "Between us."), "accepted": Decision("accepted", "As discussed.")}
    letter = markdown(audits.audit(findings=findings, complies=False), decisions={"hub.pdf": decisions})
    assert "Finding accepted." in letter and "As discussed." in letter
    for unsent in ("Finding dismissed.", "Finding open.", "Between us.", "does not show compliance"):
        assert unsent not in letter


def test_what_was_not_checked_is_never_called_clean():
    assert "have not reviewed it" in markdown(Audit(path="a.pdf", status="unreadable"))
    assert "gives no opinion" in markdown(Audit(path="a.pdf", status="unrecognised"))
    partly = markdown(audits.audit(findings=[], unread=["Page 3 is a scan."]))
    assert "no comments so far" in partly and "Page 3 is a scan." not in partly


def test_word_numbers_each_letter_by_a_list_of_its_own():
    twice = audits.audit(findings=[audits.finding(), audits.finding()])
    comments = [one for one in word(twice, twice).paragraphs if one.style.name == "Comment"]
    a, b, c, d = (comment._p.pPr.numPr.numId.val for comment in comments)
    assert a == b != c == d


def test_hostile_text_stays_text():
    audit = hostile(audits.audit(path=HOSTILE))
    assert any("alert(1)>) /JS [a](b) \\x1b[31m\\x00\\u202e\\uffff" in one.text for one in word(audit).paragraphs)
    letter = markdown(audit)
    assert letter.count("<") == letter.count("\\<") > 0 and "[a](b)" not in letter


def test_a_filing_names_both_places_and_its_facts(tmp_path):
    letter = markdown(in_filing(audit_of(tmp_path / "a.txt", b"text")))
    assert "Compare manual.txt, line 3: 5 cm." in letter
    assert "| Separation | 5 cm | manual.txt, line 3 |" in letter and "No grant was found." not in letter
