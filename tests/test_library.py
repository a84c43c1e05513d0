import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import validator


def test_importing_loads_nothing_heavy():
    code = "import sys, validator; print({'pydantic', 'lark', 'pdfplumber', 'pypdfium2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("name", validator.__all__)
def test_every_public_name_is_there(name):
    assert name in dir(validator)
    assert getattr(validator, name)


def test_other_names_are_not():
    assert not hasattr(validator, "audit_all")


def test_a_batch_gives_what_single_audits_give(tmp_path):
    (tmp_path / "a.txt").write_text("Minutes of the meeting. Nothing was decided.")
    (tmp_path / "b.pdf").touch()
    expected = [validator.audit(tmp_path / "a.txt"), validator.audit(tmp_path / "b.pdf")]
    assert [audit.status for audit in expected] == ["unrecognised", "unreadable"]
    assert validator.audit_many([tmp_path]) == expected
    with ThreadPoolExecutor(2) as executor:
        assert validator.audit_many(tmp_path, executor=executor) == expected


@pytest.mark.parametrize("options", [{"jobs": 0}, {"timeout": -1}])
def test_senseless_bounds_are_refused(options):
    with pytest.raises(ValueError, match="above 0"):
        validator.audit_many([], **options)
