"""Reading many plain lines in one go. Whatever is in the least unusual is left to the reader of single lines."""

import io
import re
import sys

import numpy as np
from numpy.typing import DTypeLike

from unsicher.io.tables.cells import DATE, NUMBER, SUMMARY, TEXT
from unsicher.io.tables.rows import Row, Run
from unsicher.io.tables.splitting import ONE_COLUMN, SPACES, TABS


def read_run(text: str, model: Row, separator: str, decimal: str) -> Run | None:
    """The lines of a text, if each has numbers or nothing wherever the model row has no text."""
    if not model.has_numbers or (len(separator) > 1 and separator != TABS) or "#" in text or text.isspace():
        return None
    if any(mark[0] in text and (text.startswith(mark) or f"\n{mark}" in text) for mark in ("%", "!", "//")):
        return None
    if separator == decimal or (model.kinds.lstrip()[0] == TEXT and re.search(rf"\n\W*{SUMMARY}(?!\w)", "\n" + text)):
        return None
    width, texts = len(model.cells), model.places(TEXT + DATE)
    delimiter = None if separator in (SPACES, TABS, ONE_COLUMN) else separator
    content = text.encode(errors="replace")
    try:
        columns = _with_pandas(content, delimiter, decimal, width, texts)
        columns = columns or _with_numpy(text, delimiter, decimal, width, texts)
    except ValueError:
        return None
    # Both readers skip empty lines, and take a number that is too large as infinite.
    if len(columns[0]) != _count(content, "\n"):
        return None
    if any(np.isinf(column).any() for place, column in enumerate(columns) if place not in texts):
        return None
    if np.logical_and.reduce([np.isnan(columns[place]) for place in model.places(NUMBER)]).any():
        return None
    return Run(columns, decimal if decimal in text else "")


def _count(content: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord(character)))


def _with_pandas(
    content: bytes, delimiter: str | None, decimal: str, width: int, texts: set[int]
) -> list[np.ndarray] | None:
    """From 3.1 on, pandas reads long numbers exactly and several times faster. Importing it costs what that saves."""
    pandas = sys.modules.get("pandas")
    if pandas is None or np.lib.NumpyVersion(pandas.__version__) < "3.1.0" or not (delimiter or "").isascii():
        return None
    # pandas takes True and False for numbers.
    has_truths = any(letter in content for letter in b"uUlL") and re.search(rb"true|false", content.lower())
    if has_truths or (decimal == "," and b"." in content):
        return None
    try:
        table = pandas.read_csv(
            io.BytesIO(content),
            sep=delimiter or r"\s+",
            decimal=decimal,
            header=None,
            dtype={place: object if place in texts else float for place in range(width)},
            keep_default_na=False,
            na_values={place: ["", "nan", "NaN"] for place in range(width) if place not in texts},
        )
    except ValueError:
        return None
    if table.shape[1] != width:
        return None
    columns = [table[place].to_numpy() for place in range(width)]
    # pandas pads short lines.
    may_be_padded = width - 1 in texts or np.isnan(columns[-1]).any()
    if may_be_padded and (delimiter is None or _count(content, delimiter) != len(table) * (width - 1)):
        return None
    return columns


def _with_numpy(text: str, delimiter: str | None, decimal: str, width: int, texts: set[int]) -> list[np.ndarray]:
    pointed = text
    if decimal == ",":
        # Points become commas, at which a number fails.
        pointed = text.translate({ord(","): ".", ord("."): ","}) if "." in text else text.replace(",", ".")
    layout = np.dtype([(str(place), object if place in texts else float) for place in range(width)])
    try:
        table = _load(pointed, delimiter, layout)
    except ValueError:
        if delimiter is None:
            raise
        pointed = _with_gaps_filled(pointed, delimiter)
        table = _load(pointed, delimiter, layout)
    return [
        _load(text, delimiter, object, place) if place in texts and pointed is not text else table[str(place)]
        for place in range(width)
    ]


def _with_gaps_filled(text: str, delimiter: str) -> str:
    text = "\n" + text
    for before, after in ((delimiter, delimiter), (delimiter, delimiter), ("\n", delimiter), (delimiter, "\n")):
        text = text.replace(before + after, f"{before}nan{after}")
    return text[1:]


def _load(text: str, delimiter: str | None, layout: DTypeLike, usecols: int | None = None) -> np.ndarray:
    lines = text.split("\n")[:-1]
    return np.loadtxt(lines, layout, comments=None, delimiter=delimiter, quotechar='"', ndmin=1, usecols=usecols)
