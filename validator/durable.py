"""Writes a small file so that a crash leaves either the old content or the new."""

import os
import shutil
from contextlib import suppress
from pathlib import Path


def write(file: Path, content: str) -> None:
    draft = file.with_name(f".rfcheck-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as out:
            out.write(content.encode(errors="replace"))
            out.flush()
            os.fsync(out.fileno())
        with suppress(OSError):
            shutil.copymode(file, draft)  # A team's file stays open to the team.
        os.replace(draft, file)
    finally:
        with suppress(OSError):
            os.remove(draft)
