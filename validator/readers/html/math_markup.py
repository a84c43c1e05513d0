"""The equations of a web page: MathML, and Word's own, which it saves in a comment beside a picture of each."""

from xml.etree.ElementTree import Element, SubElement

from validator.document import UNKNOWN_GLYPH
from validator.readers.html.tokens import attributes, tokens
from validator.readers.linear_math import mathml, word_equation

_MAX_DEPTH = 100


def equation_text(source: str) -> str:
    from_word = source.startswith("<!--")
    source = source.partition(">")[2]
    stack = [Element("math")]
    for token in tokens(source, keep_case=True):
        name = token.name.rpartition(":")[2]
        if token.kind == "text":
            if not from_word:
                stack[-1].text = (stack[-1].text or "") + token.text
            elif stack[-1].tag in ("r", "t"):
                SubElement(stack[-1], "t").text = token.text
        elif from_word and not token.name.startswith("m:"):
            continue
        elif token.kind == "start":
            values = {key.rpartition(":")[2]: value for key, value in attributes(token.text).items()}
            element = SubElement(stack[-1], name, values)
            if not token.text.endswith("/"):
                stack.append(element)
            if len(stack) > _MAX_DEPTH:
                return UNKNOWN_GLYPH
        elif token.kind == "end" and len(stack) > 1 and stack[-1].tag == name:
            stack.pop()
    return word_equation(stack[0]) if from_word else mathml(stack[0])
