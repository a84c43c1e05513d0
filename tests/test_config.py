import pytest

from validator import config
from validator.config import Config, UsageError


def resolved(tmp_path, text, encoding="utf-8", **flags):
    file = tmp_path / "rfcheck.toml"
    file.write_text(text, encoding=encoding)
    return config.resolve(file, flags)


def test_the_nearest_file_is_found(tmp_path):
    (tmp_path / "a/b/c").mkdir(parents=True)
    (tmp_path / "rfcheck.toml").touch()
    (tmp_path / "a/rfcheck.toml").touch()
    assert config.find(tmp_path / "a/b/c") == tmp_path / "a/rfcheck.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_flags_win_over_the_file(tmp_path, encoding):
    text = '# Müller\nfail-on = "note"\njobs = 3\ntimeout = 5'
    assert resolved(tmp_path, text, encoding, jobs=1, timeout=None) == Config(fail_on="note", jobs=1, timeout=5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('fail_on = "note"', 'unknown key "fail_on". Did you mean fail-on'),
        ("[zzz]", "The keys are select, ignore"),
        ('fail-on = "fatal"', "fail-on must be one of error"),
        ("jobs = true", "jobs must be a whole number"),
        ("jobs = 0", "jobs must be a whole number"),
        ("timeout = nan", "timeout must be a number"),
        ("select = [1]", "select must be a list"),
        ("select = ", "is not valid TOML"),
    ],
)
def test_a_wrong_file_is_named_with_its_fault(tmp_path, text, message):
    with pytest.raises(UsageError, match=rf"rfcheck\.toml.*{message}"):
        resolved(tmp_path, text)


def test_a_missing_file(tmp_path):
    with pytest.raises(UsageError, match="cannot be read"):
        config.resolve(tmp_path / "none.toml", {})


def test_names_come_as_lists_or_with_commas(tmp_path):
    chosen = resolved(tmp_path, 'select = ["limit"]\nignore = "unit"', ignore=["rounding, power", "method"])
    assert (chosen.select, chosen.ignore) == ({"limit"}, {"rounding", "power", "method"})


def test_an_empty_flag_clears_the_files_list(tmp_path):
    assert resolved(tmp_path, 'ignore = ["unit"]', ignore=[""]).ignore == frozenset()


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(UsageError, match=r'--ignore names "roundng".*Did you mean rounding'):
        config.resolve(None, {"ignore": ["roundng"]})
