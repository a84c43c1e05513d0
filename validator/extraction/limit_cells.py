"""The formula in a cell of a quoted table of limits."""

import re


def formula_in(printed: str) -> str:
    """A cell without its footnote marks, and with the powers that lost their raised type."""
    text = re.sub(r"^[\s*<≤]+|[\s*]+$|\^\{[*a-z()]+\}|(?<=\d)\^\{\*\}|\(see.*", "", printed)
    text = re.sub(r"(?i)([fr]) ?(2|0\.\d+|1/2)(?![\d.])", r"\1^{\2}", text)
    return re.sub(r"(?i)_?\{?\(?MHz\)?\}?", "", text).strip(" *")


def with_f_restored(printed: str) -> str:
    """The cell as it would be had a converter not taken its `f` for a `1`."""
    return re.sub(r"/ ?[1lIt](?![\d.])", "/f", printed)
