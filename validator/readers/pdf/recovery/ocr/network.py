"""Runs the recognition model on a picture of one line of text."""

import os
from functools import cache
from typing import Any, NamedTuple

import cv2
import numpy as np

from validator.readers.pdf.recovery.ocr import model_path
from validator.readers.pdf.recovery.ocr.raster import Pixels

_HEIGHT = 48
_MAX_WIDTH = 4000


class Letter(NamedTuple):
    text: str
    x: float
    """Roughly its middle, in pixels of the picture."""
    confidence: float


@cache
def _model() -> tuple[Any, list[str]]:
    # onnxruntime reports to its maker unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # Files are already spread over the cores, and more threads only spin.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    # Every line has another width, so a plan of memory for one is no use to the next.
    options.enable_mem_pattern = False
    try:
        session = onnxruntime.InferenceSession(str(model_path()), options, providers=["CPUExecutionProvider"])
        alphabet = session.get_modelmeta().custom_metadata_map["character"].splitlines()
    except Exception as error:  # onnxruntime's exceptions share no other base.
        raise ImportError(f"its model cannot be run: {' '.join(str(error).split())[:100]}") from error
    return session, ["", *alphabet, " "]


def read_line(picture: Pixels) -> list[Letter]:
    session, alphabet = _model()
    width = min(_MAX_WIDTH, max(16, round(picture.shape[1] * _HEIGHT / picture.shape[0])))
    scaled = cv2.resize(picture, (width, _HEIGHT), interpolation=cv2.INTER_CUBIC).astype(np.float32) / 127.5 - 1
    steps = session.run(None, {session.get_inputs()[0].name: np.stack([scaled] * 3)[None]})[0][0]
    pitch = picture.shape[1] / len(steps)
    letters: list[Letter] = []
    previous = 0
    # The model names a letter or a blank for each narrow strip, and a letter may take up several strips.
    for step, index in enumerate(steps.argmax(axis=1).tolist()):
        confidence = float(steps[step, index])
        if index and index == previous:
            last = letters[-1]
            letters[-1] = Letter(last.text, last.x + pitch / 2, max(last.confidence, confidence))
        elif index:
            letters.append(Letter(alphabet[index], (step + 0.5) * pitch, confidence))
        previous = index
    return letters
