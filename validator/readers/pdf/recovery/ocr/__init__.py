"""Optical character recognition, with the `ocr` extra. This module alone can be imported without it."""

from importlib.util import find_spec
from pathlib import Path

INSTALL_COMMAND = "pip install rapidocr onnxruntime"


def model_path() -> Path | None:
    """The recognition model that rapidocr's wheel ships.

    It is run directly, because rapidocr's own loader downloads any model that it misses or whose checksum differs.
    """
    spec = find_spec("rapidocr")
    if spec is None or spec.origin is None:
        return None
    return max((Path(spec.origin).parent / "models").glob("*_rec*.onnx"), default=None)


def is_installed() -> bool:
    return model_path() is not None and find_spec("onnxruntime") is not None
