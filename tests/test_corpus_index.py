"""corpus/labelled is in order, and its index is current."""

from tests.corpus_index import INDEX, escaped, index
from tests.labelled import FOLDER, REPORTS, labels_of


def test_the_index_is_current():
    assert INDEX.read_text(encoding="utf-8") == index(), "run: python -m tests.corpus_index"


def test_a_report_lies_in_the_folder_of_its_first_method():
    assert [path.name for path in REPORTS if path.parent != FOLDER / labels_of(path)["methods"][0]] == []


def test_no_two_reports_share_a_stem():
    assert len({path.stem for path in REPORTS}) == len(REPORTS)


def test_report_text_stays_text():
    assert escaped("P*G*2 | <b>\n[a](http://b) &lt; `c` $d_e$") == (
        r"P\*G\*2 \| \<b\> \[a\](http\://b) \&lt; \`c\` \$d\_e\$"
    )
