"""The little of CSS that changes what a page says: hidden text, superscripts and symbol fonts."""

import re
from typing import NamedTuple

from validator.readers.characters import Script

_DECLARATION = re.compile(r"(?<![\w-])(display|visibility|mso-hide|vertical-align|font-family)\s*:([^;]*)")
_SELECTOR = re.compile(r"(\w*)\.([\w-]+)")
_SCRIPT_TAGS: dict[str, Script] = {"sup": "^", "sub": "_"}
_SCRIPT_VALUES: dict[str, Script] = {"super": "^", "sub": "_"}
_REMOVED_TAGS = frozenset({"del", "s", "strike", "template", "datalist", "rt", "noframes"})
_HEADINGS = frozenset({"h1", "h2", "h3", "h4", "h5", "h6"})


class Style(NamedTuple):
    script: Script = ""
    font: str = ""
    removed: bool = False
    """Struck out, or no content at all."""
    hidden: bool = False
    heading: bool = False
    preformatted: bool = False
    spread: bool = False
    """Its children stand apart, as those of a flex or grid box do."""
    revealed: bool = False
    """It is in a hidden row or table, which is read all the same."""

    def reveal(self) -> "Style":
        return self._replace(hidden=False, revealed=True) if self.hidden else self


class Styles:
    """A page's style sheet, as far as it selects by class."""

    def __init__(self) -> None:
        self._classes: dict[tuple[str, str], dict[str, str]] = {}

    def add_sheet(self, source: str) -> None:
        depth = 0
        selectors = ""
        for piece, brace in re.findall(r"([^{}]*)([{}]|\Z)", source.partition(">")[2].lower()):
            if brace == "{":
                # Rules inside `@media` hold only on some devices.
                selectors = piece.rpartition("*/")[2].replace("<!--", "") if depth == 0 else ""
                depth += 1
            elif brace:
                declared = dict(_DECLARATION.findall(piece))
                for selector in selectors.split(","):
                    if match := _SELECTOR.fullmatch(selector.strip()):
                        self._classes.setdefault((match[1], match[2]), {}).update(declared)
                depth, selectors = max(depth - 1, 0), ""

    def of(self, tag: str, attributes: dict[str, str], parent: Style) -> Style:
        declared: dict[str, str] = {}
        for name in attributes.get("class", "").lower().split():
            declared |= self._classes.get(("", name), {}) | self._classes.get((tag, name), {})
        declared |= _DECLARATION.findall(attributes.get("style", "").lower())
        values = {name: value[:100].replace("!important", "").strip() for name, value in declared.items()}
        font = values.get("font-family") or attributes.get("face")
        option_not_chosen = tag == "option" and "selected" not in attributes
        return Style(
            _SCRIPT_TAGS.get(tag) or _SCRIPT_VALUES.get(values.get("vertical-align", ""), parent.script),
            font.partition(",")[0].strip("\"' ") if font else parent.font,
            parent.removed or option_not_chosen or tag in _REMOVED_TAGS,
            parent.hidden
            or "hidden" in attributes
            or values.get("display") == "none"
            or values.get("visibility") in ("hidden", "collapse")
            or values.get("mso-hide") == "all",
            parent.heading or tag in _HEADINGS,
            parent.preformatted or tag == "pre",
            values.get("display") in ("flex", "grid", "inline-flex"),
            parent.revealed,
        )
