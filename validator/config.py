"""The choices that can stand in rfcheck.toml as well as on the command line."""

import codecs
import math
import os
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from validator.settings import Settings

FILE_NAME = "rfcheck.toml"
FAIL_ON = ("error", "warning", "note", "never")


class UsageError(Exception):
    """The command or its settings are wrong. The message is one line that says how."""


class Config(NamedTuple):
    select: frozenset[str] = frozenset()
    ignore: frozenset[str] = frozenset()
    fail_on: str = "warning"
    jobs: int | None = None
    timeout: float | None = None
    templates: Path | None = None

    def settings(self) -> "Settings":
        """Refuses a templates file that cannot be used now, and not once for every report."""
        from validator.corrections import templates
        from validator.settings import Settings

        if self.templates and not self.templates.parent.is_dir():
            raise UsageError(f"the folder of the templates file {self.templates} cannot be reached.")
        file = self.templates or user_folder() / "templates.json"
        templates.load(file)
        return Settings(select=self.select, ignore=self.ignore, templates=file)


def user_folder() -> Path:
    """Where rfcheck keeps what belongs to this user. On Windows it is the folder that does not roam to a server."""
    if chosen := os.environ.get("RFCHECK_HOME"):
        return Path(chosen).absolute()
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or home / "AppData" / "Local"
    elif sys.platform == "darwin":
        base = home / "Library" / "Application Support"
    else:
        base = os.environ.get("XDG_STATE_HOME") or home / ".local" / "state"
    return Path(base, "rfcheck")


def find(folder: Path) -> Path | None:
    """The nearest settings file, from this folder up."""
    for parent in (folder, *folder.parents):
        try:
            if (parent / FILE_NAME).is_file():
                return parent / FILE_NAME
        except OSError:  # A folder that this user may not look into.
            continue
    return None


def resolve(file: Path | None, flags: Mapping[str, object]) -> Config:
    """The file's settings, each replaced by its flag where that is not None."""
    values: dict[str, Any] = {}
    for key, value in (_read(file) if file else {}).items():
        if key not in _PARSERS:
            hint = suggestion(key, _PARSERS) or f" The keys are {', '.join(_PARSERS)}."
            raise UsageError(f'{file}: unknown key "{key}".{hint}')
        values[key] = _parse(key, value, f"{file}: {key}")
    if file and "templates" in values:
        values["templates"] = file.parent / values["templates"]  # Whichever folder the command is run in.
    for key in _PARSERS:
        if (value := flags.get(key.replace("-", "_"))) is not None:
            values[key] = _parse(key, value, f"--{key}")
    return Config(**{key.replace("-", "_"): value for key, value in values.items()})


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to append that offers the nearest names, or nothing."""
    from difflib import get_close_matches

    word, names = word.lower(), sorted(known)
    near = dict.fromkeys([*get_close_matches(word, names), *(name for name in names if word and word in name)])
    return f" Did you mean {' or '.join(list(near)[:3])}?" if near else ""


def _read(file: Path) -> dict[str, Any]:
    import tomllib

    try:
        content = file.read_bytes()
        # Notepad may put a byte order mark in front, and PowerShell writes UTF-16.
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig", errors="replace"))
    except OSError as error:
        raise UsageError(f"{file} cannot be read: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{file} is not valid TOML: {error}.") from error


def _parse(key: str, value: object, origin: str) -> object:
    try:
        return _PARSERS[key](value)
    except ValueError as error:
        raise UsageError(f"{origin} {error}") from None


def _names(value: object) -> frozenset[str]:
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
        raise ValueError('must be a list of rules or categories, such as ["rounding"].')
    names = frozenset(name for item in items for name in item.replace(",", " ").split())
    for name in sorted(names):
        if name not in (known := _known_names()):
            hint = suggestion(name, known) or " `rfcheck rules` lists them."
            raise ValueError(f'names "{name}", which is no rule or category.{hint}')
    return names


def _known_names() -> Collection[str]:
    # Imported only when a rule is named: the rules bring the whole engine with them.
    from typing import get_args

    from validator.result import Category
    from validator.rules import catalogue

    return {*get_args(Category), *(rule.name for rule in catalogue())}


def _fail_on(value: object) -> object:
    if value not in FAIL_ON:
        raise ValueError(f"must be one of {', '.join(FAIL_ON)}.")
    return value


def _jobs(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or value < 1:
        raise ValueError("must be a whole number, 1 or more.")
    return value


def _timeout(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise ValueError("must be a number of seconds above 0.")
    return value


def _file(value: object) -> Path:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise ValueError('must be the name of a file, such as "templates.json".')
    return Path(os.path.expanduser(value))


_PARSERS: dict[str, Callable[[object], object]] = {
    "select": _names,
    "ignore": _names,
    "fail-on": _fail_on,
    "jobs": _jobs,
    "timeout": _timeout,
    "templates": _file,
}
