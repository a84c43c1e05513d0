"""A real `rfcheck serve` on a free loopback port, with a folder of its own."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest


class Server:
    def __init__(self, process, temporary):
        self.process, self.temporary = process, temporary
        self.address = process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:")
        self.http = httpx.Client(base_url=self.address, trust_env=False, timeout=120)

    def drop(self, files, filing=None):
        """Returns the keys of the new reports, once they are audited."""
        before = self.state()["reports"]
        names = json.dumps([{"name": name, "filing": filing} for name in files])
        parts = [("file", ("file", content)) for content in files.values()]
        self.http.post("uploads", data={"names": names}, files=parts).raise_for_status()
        return [key for key in self.settled() if key not in before]

    def settled(self):
        while (state := self.state())["waiting"]:
            time.sleep(0.05)
        return state["reports"]

    def audit(self, key):
        return self.http.get(f"reports/{key}/audit.json").json()["reports"][0]

    def correct(self, key, printed, revision=0, **fields):
        figures = [figure["id"] for figure in self.audit(key)["figures"] if figure["printed"] in printed]
        return self.http.post(f"reports/{key}/corrections", json={"revision": revision, "figures": figures} | fields)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def state(self):
        return self.http.get("state").json()

    def clear(self):
        self.http.delete("store").raise_for_status()
        (self.temporary / "templates.json").unlink(missing_ok=True)

    def left_on_disk(self):
        return [path for path in self.temporary.rglob("*") if path.is_file()]


@contextmanager
def _running(temporary: Path):
    command = [sys.executable, "-m", "validator", "serve", "--no-browser"]
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP", "RFCHECK_HOME"), str(temporary))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment, cwd=temporary) as process:
        try:
            server = Server(process, temporary)
            with server.http:
                yield server
        finally:
            process.terminate()


@pytest.fixture
def start_server(tmp_path):
    return lambda: _running(tmp_path)


@pytest.fixture(scope="session")
def _shared_server(tmp_path_factory):
    with _running(tmp_path_factory.mktemp("serve")) as server:
        yield server


@pytest.fixture
def server(_shared_server):
    yield _shared_server
    _shared_server.clear()
