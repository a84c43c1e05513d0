"""Holds the core to plain functions, and keeps the report's wording out of the engine and the rules.

python -m tests.complexity
"""

import ast
import sys
from pathlib import Path

from radon.complexity import cc_visit

PACKAGE = Path(__file__).parents[1] / "validator"
MOST = 15
PLAIN = ("extraction", "device", "engine", "filing")
WORDLESS = ("device", "engine", "rules")
WORDING = ("re", "validator.extraction.vocabulary", "validator.extraction.phrases")
FILLS_IN_OUR_OWN_PATTERNS = PACKAGE / "engine" / "workings.py"


def sources(folders):
    return [path for folder in folders for path in sorted((PACKAGE / folder).rglob("*.py"))]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{name.name}" for name in node.names))


def faults():
    for path in sources(PLAIN):
        for block in cc_visit(path.read_text(encoding="utf-8")):
            if block.letter != "C" and block.complexity > MOST:
                yield f"{path.relative_to(PACKAGE)}: {block.name} has a complexity of {block.complexity}"
    for path in sources(WORDLESS):
        if path != FILLS_IN_OUR_OWN_PATTERNS:
            yield from (f"{path.relative_to(PACKAGE)} imports {name}" for name in imported(path) if name in WORDING)


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
