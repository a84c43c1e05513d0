"""A LaTeX `tabular` -> a table. Formulas in its cells stay as written."""

import re

from validator.document import Paragraph, Text
from validator.readers.budget import Budget
from validator.readers.characters import tidy
from validator.readers.layout import Block, Slot, arrange
from validator.readers.text.inline import MATH

BEGIN = re.compile(r"\\begin\{(?:tabular[x*]?|longtable)\}")
END = re.compile(r"\\end\{(?:tabular[x*]?|longtable)\}")
_GROUP = r"\{(?:[^{}]|\{[^{}]{0,100}\}){0,200}\}"
_START = re.compile(rf"\\begin\{{(?:tabular[x*]\}}{_GROUP}|\w+\}})(?:\[\w\])?\s?(?:{_GROUP})?")
_DELIMITER = re.compile(rf"{BEGIN.pattern}|{END.pattern}|\\\\(?:\[[\w.-]{{1,10}}\])?|\\.|[&{{}}]")
_RULES = re.compile(r"\\(?:hline|toprule|midrule|bottomrule|endhead|c(?:line|midrule)(?:\(\w+\))?\{[\d -]*\})")
_MULTICOLUMN = re.compile(rf"\\multicolumn\{{(\d{{1,9}})\}}{_GROUP}")
_MULTIROW = re.compile(rf"\\multirow(?:\[\w\])?\{{(\d{{1,9}})\}}(?:\*|{_GROUP})")
_COMMAND = re.compile(
    rf"(?P<math>{MATH}|[\^_]\{{[^{{}}]*\}})|\\text(?P<script>super|sub)script\{{(?P<raised>[^{{}}]*)\}}"
    rf"|\\(?P<escaped>[%&_#$])|(?P<newline>\\\\|\\newline)|(?P<space>~|\\[,; ])|{_START.pattern}|{END.pattern}"
    r"|\\(?:text(?:bf|it|rm|sf|tt)?|emph|makecell|shortstack|mbox|bfseries|centering|underline)\b|[{}]"
)


def latex_table(source: str, line: int, budget: Budget) -> list[Block]:
    """`source` runs from `\\begin{tabular}` to its end."""
    start = _START.match(source)
    position = start.end() if start else 0
    line += source.count("\n", 0, position)
    slots: list[Slot] = []
    above: dict[int, Slot] = {}
    row = column = depth = visited = 0
    for match in _DELIMITER.finditer(source, position):
        mark = match[0]
        if mark == "{" or mark.startswith("\\begin"):
            depth += 1
        elif depth and (mark == "}" or mark.startswith("\\end")):
            depth -= 1
        elif not depth and mark.startswith(("&", "\\\\", "\\end")):
            raw = _RULES.sub("", source[position : match.start()])
            slot = _slot(raw, row, column, line + raw.count("\n", 0, len(raw) - len(raw.lstrip())))
            line += source.count("\n", position, match.end())
            position = match.end()
            if mark != "&" and column == 0 and not slot.blocks:
                continue
            visited += slot.columns
            budget.check_cells(visited)
            # The rows under a \multirow still write their cell, empty.
            covering = [above[c] for c in range(column, column + slot.columns) if c in above]
            covering = [other for other in covering if other.row + other.rows > row]
            if slot.blocks or not covering:
                for other in covering:
                    other.rows = row - other.row
                slots.append(slot)
                above.update(dict.fromkeys(range(column, column + slot.columns), slot))
            row, column = (row, column + slot.columns) if mark == "&" else (row + 1, 0)
    return arrange(slots, budget)


def _slot(source: str, row: int, column: int, line: int) -> Slot:
    columns, rows = _MULTICOLUMN.search(source), _MULTIROW.search(source)
    source = _MULTIROW.sub("", _MULTICOLUMN.sub("", source)).replace("\n", " ")
    source = source.replace("\\(", "$").replace("\\)", "$")
    slot = Slot(row, column, max(int(rows[1]), 1) if rows else 1, max(int(columns[1]), 1) if columns else 1, line)
    if text := tidy(_COMMAND.sub(_shown, source)):
        slot.blocks.append(Paragraph(Text(text, line=line)))
    return slot


def _shown(match: re.Match[str]) -> str:
    if match["script"]:
        return f"{'^' if match['script'] == 'super' else '_'}{{{match['raised']}}}"
    return match["math"] or match["escaped"] or ("\n" if match["newline"] else " " if match["space"] else "")
