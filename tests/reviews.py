"""What the tests of the review formats share."""

import hashlib
import io
from pathlib import Path

from tests import audits
from validator.location import Location
from validator.outputs import FORMATS, Options
from validator.result import Exhibit, Fact, Filing

GATEWAY = Path(__file__).parents[1] / "corpus" / "gateway.pdf"
HOSTILE = '=HYPERLINK("x")</script><img src=x onerror=alert(1)>) /JS [a](b) \x1b[31m\x00\u202e\uffff\udcff'
MANUAL = b"User manual\n\nKeep at least 5 cm between the antenna and your body.\n"


def rendered(form, *reports, **options):
    out = io.BytesIO()
    FORMATS[form].load()(iter(reports), out, Options(**options))
    return out.getvalue()


def audit_of(file, content, **changes):
    """Writes the file, and returns a hand-made audit of it."""
    file.write_bytes(content)
    return audits.audit(path=str(file), sha256=hashlib.sha256(content).hexdigest(), **changes)


def hostile(audit):
    """The same audit with HOSTILE wherever a report's text can land."""
    place = audits.instance(subject=HOSTILE, printed=HOSTILE, cause=HOSTILE, figure="f1")
    changes = {
        "product": HOSTILE,
        "fcc_id": HOSTILE,
        "unread": [HOSTILE],
        "figures": [audits.figure(label=HOSTILE, subject=HOSTILE, working=HOSTILE)],
        "findings": [audits.finding(id=HOSTILE, message=HOSTILE, instances=[place], related=[place])],
        "results": [audits.result(name=HOSTILE)],
    }
    return audit.model_copy(update=changes)


def in_filing(audit):
    """The audit as part of a filing, whose manual is written beside it and contradicts it."""
    report = Path(audit.path)
    (report.parent / "manual.txt").write_bytes(MANUAL)
    place = Location(file="manual.txt", line=3, block=1, start=14, end=18)
    other = audits.instance(location=place, subject="", printed="5 cm", expected="")
    filing = Filing(
        path=str(report.parent),
        exhibits=[
            Exhibit(file=report.name, kind="exposure", sha256=audit.sha256),
            Exhibit(file="manual.txt", kind="manual", sha256=hashlib.sha256(MANUAL).hexdigest()),
        ],
        facts=[Fact(what="separation", printed="5", unit="cm", location=place)],
        missing=["No grant was found."],
    )
    return audit.model_copy(update={"filing": filing, "findings": [audits.finding(related=[other])]})
