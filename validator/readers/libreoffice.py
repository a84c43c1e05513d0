"""Converts the formats that have no reader here, by way of LibreOffice where it is installed."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from validator import limits
from validator.errors import UnreadableError

# A document must not make LibreOffice fetch what it links to, or run its macros. The settings for that do not stop
# an export from fetching a linked picture, so its providers of HTTP, WebDAV, FTP, CMIS and GIO are taken away too.
_NETWORK = "".join(
    f'<node oor:name="Provider{number}" oor:op="remove"/>'
    for number in ["3", "4", "4a", "6", "12", "12a", "12b", "43", "999"]
)
_SETTINGS = f"""<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
</item>
<item oor:path="/org.openoffice.Office.Writer/Content/Update"><prop oor:name="Link"><value>2</value></prop></item>
<item oor:path="/org.openoffice.Office.Calc/Content/Update"><prop oor:name="Link"><value>1</value></prop></item>
<item oor:path="/org.openoffice.ucb.Configuration/ContentProviders/Local/SecondaryKeys/Office/ProviderData">
{_NETWORK}
</item>
</oor:items>
"""
_FILTERS = {"docx": "docx:MS Word 2007 XML", "xlsx": "xlsx:Calc MS Excel 2007 XML"}


def find_program() -> str | None:
    """The installers for Windows and macOS do not put it on the path."""
    roots = filter(None, (os.environ.get("PROGRAMFILES"), os.environ.get("PROGRAMFILES(X86)")))
    folders = [os.path.join(root, "LibreOffice", "program") for root in roots]
    folders += ["/Applications/LibreOffice.app/Contents/MacOS", *os.get_exec_path()]
    # With a folder in the name, Windows does not look in the current one, where a report's sender may have put files.
    names = ("soffice.com", "soffice.exe") if sys.platform == "win32" else ("soffice", "libreoffice")
    found = (shutil.which(os.path.join(folder, name)) for folder in folders if os.path.isabs(folder) for name in names)
    return next(filter(None, found), None)


def convert(data: bytes, suffix: str, target: str, advice: str) -> bytes:
    """A file of the kind that `suffix` names, as `target`. `advice` says what it is and what a user can do instead."""
    program = find_program()
    if program is None:
        raise UnreadableError(f"{advice}, or install LibreOffice")
    with tempfile.TemporaryDirectory(prefix="rfcheck-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        # With a profile of its own it neither joins nor disturbs a LibreOffice that is running.
        (folder / "profile" / "user").mkdir(parents=True)
        (folder / "profile" / "user" / "registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
        source = folder / f"report.{suffix}"
        source.write_bytes(data)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        try:
            _run(
                [
                    program,
                    profile,
                    "--headless",
                    "--convert-to",
                    _FILTERS.get(target, target),
                    "--outdir",
                    name,
                    str(source),
                ]
            )
            return source.with_suffix(f".{target}").read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            raise UnreadableError(f"{advice}, since LibreOffice did not convert it") from None


def _run(command: list[str]) -> None:
    silent = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent, start_new_session=True) as process:
        try:
            process.wait(limits.MAX_CONVERSION_SECONDS)
        except BaseException:
            _end_with_children(process.pid)
            raise


def _end_with_children(process: int) -> None:
    """The program that was started is only a launcher."""
    with suppress(OSError):
        if sys.platform == "win32":
            taskkill = os.path.join(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "taskkill.exe")
            subprocess.run([taskkill, "/F", "/T", "/PID", str(process)], capture_output=True, check=False)
        else:
            os.killpg(process, signal.SIGKILL)
