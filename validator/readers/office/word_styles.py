"""The formatting of a Word document, as far as it changes what the text says."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from validator.readers.office.package import integer, is_on, value

_MAX_INHERITANCE = 20


class RunStyle(NamedTuple):
    hidden: bool = False
    struck: bool = False
    font: str = ""
    alignment: str = ""
    position: int = 0
    """Half points above the baseline."""
    size: int = 20

    def updated(self, properties: Element | None) -> "RunStyle":
        style = self
        for item in () if properties is None else properties:
            match item.tag:
                case "vanish":
                    style = style._replace(hidden=is_on(item))
                case "strike":
                    style = style._replace(struck=is_on(item))
                case "dstrike" if is_on(item):
                    style = style._replace(struck=True)
                case "rFonts":
                    style = style._replace(font=item.get("asciiTheme") or item.get("ascii") or style.font)
                case "vertAlign":
                    style = style._replace(alignment=item.get("val", ""))
                case "position":
                    style = style._replace(position=integer(item.get("val")))
                case "sz":
                    style = style._replace(size=integer(item.get("val"), style.size))
        return style


class Styles:
    def __init__(self, root: Element) -> None:
        self._styles = {style.get("styleId", ""): style for style in root.findall("style")}
        self._defaults = RunStyle().updated(root.find("docDefaults/rPrDefault/rPr"))
        defaults = (
            name for name, style in self._styles.items() if style.get("default") and style.get("type") == "paragraph"
        )
        self._normal = next(defaults, "Normal")
        self._runs: dict[tuple[str, str], RunStyle] = {}
        self._headings: dict[str, bool] = {}

    def of_run(self, paragraph_style: str, properties: Element | None) -> RunStyle:
        key = (paragraph_style, value(properties, "rStyle"))
        if key not in self._runs:
            style = self._defaults
            for source in reversed(self._chain(key[1]) + self._chain(paragraph_style or self._normal)):
                style = style.updated(source.find("rPr"))
            self._runs[key] = style
        return self._runs[key].updated(properties)

    def is_heading(self, properties: Element | None) -> bool:
        if level := value(properties, "outlineLvl"):
            return level != "9"
        name = value(properties, "pStyle")
        if name not in self._headings:
            chain = self._chain(name)
            levels = [level for style in chain if (level := value(style, "pPr/outlineLvl"))]
            title = (value(chain[0], "name") if chain else name).lower()
            self._headings[name] = levels[0] != "9" if levels else title.startswith(("heading", "title"))
        return self._headings[name]

    def _chain(self, name: str) -> list[Element]:
        """A style and those that it is based on, nearest first."""
        chain: list[Element] = []
        while name and name in self._styles and len(chain) < _MAX_INHERITANCE:
            chain.append(self._styles[name])
            name = value(chain[-1], "basedOn")
        return chain
