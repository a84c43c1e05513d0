"""Audits as JSON, and back."""

import json
import math
from collections.abc import Iterable
from typing import IO, Any

from pydantic import BaseModel

from validator._version import __version__
from validator.errors import UnreadableError
from validator.location import Location
from validator.outputs import Options
from validator.outputs.plain import well_formed
from validator.result import SCHEMA_VERSION, Audit


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    """Writes ASCII, which reads the same in every code page, and one report at a time, so that none is kept."""
    out.write(f'{{\n "schema_version": {SCHEMA_VERSION},\n "version": "{__version__}",\n "reports": ['.encode())
    for number, audit in enumerate(audits):
        report = json.dumps(_with_decisions(audit, options), indent=1, allow_nan=False)
        out.write(f"{',' if number else ''}\n{report}".replace("\n", "\n  ").encode("ascii"))
    out.write(b"\n ]\n}\n")


def _with_decisions(audit: Audit, options: Options) -> object:
    data: Any = to_data(audit)
    if options.decisions is not None:
        for finding, fields in zip(audit.findings, data["findings"], strict=True):
            fields["decision"], fields["remark"] = map(well_formed, options.decision(audit, finding))
    return data


def to_data(value: object) -> object:
    """A result type as the lists, dicts and scalars that strict JSON can hold."""
    if isinstance(value, str):
        return well_formed(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [to_data(item) for item in value]
    if isinstance(value, Location):
        return {name: to_data(field) for name, field in vars(value).items() if field is not None}
    if isinstance(value, BaseModel):
        return {name: to_data(field) for name, field in vars(value).items()}
    return value


def load(content: str | bytes) -> list[Audit]:
    """The audits in what `render` wrote. Raises UnreadableError for anything else."""
    try:
        # As bytes, a byte order mark is understood, and so is the UTF-16 that PowerShell's `>` writes.
        data = json.loads(content, object_hook=restore_numbers)
        if data["schema_version"] != SCHEMA_VERSION:
            raise UnreadableError("These results were written by another version of rfcheck. Audit the reports again.")
        return [Audit.model_validate(report) for report in data["reports"]]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise UnreadableError("This is not a file of results from `rfcheck check --format json`.") from error


def restore_numbers(fields: dict[str, Any]) -> dict[str, Any]:
    """Where a number is required, null stands for one that was not finite."""
    for name in ("value", "limit", "ratio"):
        if fields.get(name, 0) is None:
            fields[name] = math.nan
    if None in (fields.get("box") or ()):
        del fields["box"]
    return fields
