"""Word's equations and MathML -> linear text such as `(P×G)/(4πR^{2})`."""

from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element

_WORD_FRACTION_OR_FACTOR = frozenset({"f", "rad", "d", "func", "sSup", "sSub", "sSubSup", "nary"})
_MATHML_FACTORS = frozenset({"mfrac", "msqrt", "mroot", "mfenced", "msup", "msub", "msubsup", "mi", "mn"})


def word_equation(element: Element | None) -> str:
    """The text of an OMML element, whose tags have no namespace."""
    if element is None or element.tag.endswith("Pr") or element.tag in ("del", "moveFrom"):
        return ""

    def part(name: str) -> str:
        return word_equation(element.find(name)).strip()

    def setting(name: str, default: str) -> str:
        found = element.find(f"{element.tag}Pr/{name}")
        return default if found is None else found.get("val", default)[:1]

    def each(name: str) -> Iterable[str]:
        return map(word_equation, element.findall(name))

    match element.tag:
        case "t":
            return element.text or ""
        case "f":
            return f"({part('num')})/({part('den')})"
        case "rad":
            return _root(part("e"), part("deg"))
        case "sSup" | "sSub" | "sSubSup":
            return part("e") + _scripts(part("sub"), part("sup"))
        case "sPre":
            return _scripts(part("sub"), part("sup")) + part("e")
        case "limLow":
            return part("e") + _scripts(part("lim"), "")
        case "limUpp":
            return part("e") + _scripts("", part("lim"))
        case "nary":
            return f"{setting('chr', '∫')}{_scripts(part('sub'), part('sup'))} {part('e')}"
        case "d":
            return setting("begChr", "(") + setting("sepChr", "|").join(each("e")) + setting("endChr", ")")
        case "func":
            argument = part("e")
            bracketed = [child.tag for child in element.iterfind("e/*") if not child.tag.endswith("Pr")] == ["d"]
            return part("fName") + (argument if bracketed or argument.startswith("(") else f"({argument})")
        case "eqArr":
            return "\n".join(each("e")).replace("&", "")
        case "m":
            return "\n".join(each("mr"))
        case "mr":
            return " ".join(each("e"))
        case "oMathPara":
            return "\n".join(each("oMath"))
        case "br":
            return "\n"
    return _sequence(element, word_equation, "f", _WORD_FRACTION_OR_FACTOR)


def mathml(element: Element) -> str:
    if element.tag.startswith("annotation"):
        return ""
    if element.tag in ("mi", "mn", "mo", "mtext", "ms"):
        return (element.text or "").replace("\u2062", " ")
    if element.tag not in ("mfrac", "mroot", "msup", "mover", "msub", "munder", "msubsup", "munderover", "mfenced"):
        text = _sequence(element, mathml, "mfrac", _MATHML_FACTORS)
        return _root(text, "") if element.tag == "msqrt" else f"{text} " if element.tag in ("mtr", "mtd") else text
    parts = [mathml(child).strip() for child in element]
    first, second, third, *_ = [*parts, "", "", ""]
    match element.tag:
        case "mfrac":
            return f"({first})/({second})"
        case "mroot":
            return _root(first, second)
        case "msup" | "mover":
            return first + _scripts("", second)
        case "mfenced":
            return element.get("open", "(") + ",".join(parts) + element.get("close", ")")
    return first + _scripts(second, third)


def _sequence(parent: Element, text_of: Callable[[Element], str], fraction: str, factors: frozenset[str]) -> str:
    """The children side by side. A factor after a fraction gets a sign, or it would read as part of the divisor."""
    parts = []
    previous = ""
    for child in parent:
        if text := text_of(child):
            if previous == fraction and child.tag in factors:
                parts.append("×")
            elif child.tag == fraction and parts and parts[-1].endswith("/"):
                text = f"({text})"
            parts.append(text)
            previous = child.tag
    return "".join(parts)


def _root(base: str, degree: str) -> str:
    return f"√({base})" if degree in ("", "2") else f"({base})^{{1/{degree}}}"


def _scripts(lower: str, upper: str) -> str:
    return (f"_{{{lower}}}" if lower else "") + (f"^{{{upper}}}" if upper else "")
