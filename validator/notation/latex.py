"""LaTeX to the plain notation of the formula grammar."""

import re

from validator.limits import MAX_FORMULA_NESTING
from validator.notation.line import Line

_SIGNS = {
    **dict.fromkeys(["times", "ast"], "×"),
    **dict.fromkeys(["le", "leq", "leqslant"], "≤"),
    **dict.fromkeys(["ge", "geq", "geqslant"], "≥"),
    **dict.fromkeys(["left", "right", "big", "Big", "displaystyle", "rm"], ""),
    **{"cdot": "·", "div": "/", "pm": "±", "pi": "π", "mu": "u", "lambda": "λ", "sum": "Σ", "Sigma": "Σ"},
    **{"approx": "≈", "sim": "~", "lt": "<", "gt": ">", "quad": "; ", "qquad": "; "},
}
# Braces that are dealt with hide as these, so that the next round sees the group around them as innermost.
_OPEN, _CLOSE = "\ue000", "\ue001"
_GROUP = r"\s*\{([^{}]*)\}"
_STYLE = r"\\(?:text\w*|math\w+|operatorname|mbox|boldsymbol|underline)"


def flatten(line: Line) -> Line:
    if "\\" not in line.text and line.text.count("$") < 2:
        return line
    for _ in range(MAX_FORMULA_NESTING):
        before = line.text
        line = line.replaced(_STYLE + _GROUP, lambda match: [1])
        line = line.replaced(r"([\^_])" + _GROUP, lambda match: [1, _OPEN, 2, _CLOSE])
        line = line.replaced(r"\\sqrt" + _GROUP, lambda match: ["√(", 1, ")"])
        line = line.replaced(r"\\[dt]?frac" + _GROUP * 2, lambda match: ["((", 1, ")/(", 2, "))"])
        if line.text == before:
            break
    line = line.replaced(r"\\mu\s*\$?\s*", "u").replaced(r"\\([A-Za-z]+)", _sign)
    line = line.replaced(r"\\([%{}])", lambda match: [1]).replaced(r"\\[,;:! \\()\[\]]", " ").replaced(r"\$+", "")
    return line.replaced(_OPEN, "{").replaced(_CLOSE, "}")


def _sign(match: re.Match[str]) -> list[str | int]:
    return [_SIGNS[match.group(1)]] if match.group(1) in _SIGNS else [" ", 1]
