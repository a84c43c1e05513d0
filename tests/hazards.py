"""Work for the pool that goes wrong as the file's name says. In a module of its own, for spawned workers to import."""

import os
import time
from pathlib import Path

from validator.errors import UnreadableError
from validator.readers.progress import announced
from validator.result import Audit


def work(path):
    name = Path(path).stem
    if name == "crash":
        os._exit(70)
    if name == "hang":
        if Path(path).is_absolute():  # Lets a test see that the hang has begun, and where.
            Path(path).with_suffix(".new").write_text(str(os.getpid()))
            Path(path).with_suffix(".new").rename(Path(path).with_suffix(".pid"))
        time.sleep(600)
    if name == "refuse":
        raise UnreadableError("It needs a password.")
    if name == "bug":
        raise KeyError("gain")
    if name == "greedy":
        raise MemoryError
    if name == "noisy":
        os.write(1, b"chatter\n")
    if name == "pages":
        list(announced([1, 2], 9))
        time.sleep(0.7)
    if name == "slow":
        time.sleep(0.2)
    return os.getpid() if name == "pid" else name.upper()


def audit(path, settings):
    return Audit(path=path, status="consistent", summary=work(path))
