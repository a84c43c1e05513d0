"""The model-labelled reports of corpus/labelled."""

import json
import random
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "corpus" / "labelled"
REPORTS = sorted(
    (path for path in FOLDER.rglob("*") if path.suffix != ".json" and path.with_suffix(".json").exists()),
    key=lambda path: path.name,
)


def labels_of(path):
    return json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))


def sample(seed, count, correct=False):
    """Calculated reports in HTML; with `correct`, only those that have no defect."""
    fitting = [path for path in REPORTS if path.suffix == ".html"]
    fitting = [path for path in fitting if "sar-measurement" not in labels_of(path)["methods"]]
    fitting = [path for path in fitting if not (correct and labels_of(path).get("defects"))]
    return random.Random(seed).sample(fitting, count)
