"""Hand-made audits, for testing what shows them."""

from validator.location import Location
from validator.result import Audit, Figure, Finding, Instance, Result

CELL = Location(page=2, box=(10, 20, 40, 30), block=3, row=1, column=5)
WORKING = "25.12 mW × 0.485 / (4π × (20 cm)²)"


def figure(**changes):
    fields = {"id": "f1", "printed": "0.00424", "unit": "mW/cm²", "quantity": "power_density", "location": CELL}
    return Figure(**fields | {"status": "contradicted", "recomputed": 0.00242} | changes)


def instance(**changes):
    fields = {"location": CELL, "subject": "WIFI", "printed": "0.00424 mW/cm²", "expected": "0.00242 mW/cm²"}
    return Instance(**fields | {"working": WORKING, "cause": "two digits swapped"} | changes)


def finding(**changes):
    fields = {
        "rule": "power-density",
        "category": "arithmetic",
        "severity": "error",
        "printed": ["0.00424"],
        "message": "The power density does not follow from its inputs.",
        "citation": "OET Bulletin 65, eq. 3",
        "instances": [instance()],
        "effect": "overstates",
        "consequence": "overstates exposure; still passes, at 0.24 % of the limit",
    }
    return Finding(**fields | changes)


def result(**changes):
    fields = {"name": "WIFI", "method": "47 CFR 1.1310 power density", "quantity": "power_density", "unit": "mW/cm²"}
    numbers = {"value": 0.0024237, "limit": 1, "ratio": 0.0024237, "margin_db": 26.16, "frequency_mhz": 2412}
    return Result(**fields | numbers | {"passes": True} | changes)


def audit(**changes):
    fields = {
        "path": "hub.pdf",
        "status": "flagged",
        "summary": "1 figure recomputed: 1 contradicted.",
        "sha256": "ab" * 32,
        "version": "1.2.3",
        "editions": ["47 CFR 1.1310"],
        "product": "Hub",
        "fcc_id": "2AAAA-HUB",
        "figures": [figure()],
        "findings": [finding()],
        "results": [result()],
    }
    return Audit(**fields | changes)
