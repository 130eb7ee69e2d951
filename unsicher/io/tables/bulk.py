"""Reading many plain lines in one go. Whatever is in the least unusual is left to the reader of single lines."""

import io
import sys
from typing import Any

import numpy as np

from unsicher.io.tables.cells import DATE, NUMBER, TEXT
from unsicher.io.tables.rows import Row, Run
from unsicher.io.tables.splitting import ONE_COLUMN, SPACES, TABS


def read_run(text: str, model: Row, separator: str, decimal: str) -> Run | None:
    """The lines of a text, if each has numbers or nothing wherever the model row has no text."""
    if not model.has_numbers or (len(separator) > 1 and separator != TABS) or "#" in text or text.isspace():
        return None
    if any(mark[0] in text and (text.startswith(mark) or f"\n{mark}" in text) for mark in ("%", "//")):
        return None
    width = len(model.cells)
    texts = sorted(model.places(TEXT + DATE))
    numbers = [place for place in range(width) if place not in texts]
    delimiter = None if separator in (SPACES, TABS, ONE_COLUMN) else separator
    pointed = text
    if decimal == ",":
        if separator == ",":
            return None
        # Points become commas, at which a number fails.
        pointed = text.translate({ord(","): ".", ord("."): ","}) if "." in text else text.replace(",", ".")
    try:
        columns = None if texts else _with_pandas(pointed, delimiter, width)
        columns = columns or _with_numpy(pointed, delimiter, width, texts)
        if texts and pointed is not text:
            for place in texts:
                columns[place] = _load(text.split("\n")[:-1], delimiter, object, usecols=place)
    except ValueError:
        return None
    is_whole = len(columns[0]) == np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n"))
    if not is_whole or any(np.isinf(columns[place]).any() for place in numbers):
        return None
    if np.logical_and.reduce([np.isnan(columns[place]) for place in model.places(NUMBER)]).any():
        return None
    return Run(columns, decimal if decimal in text else "")


def _with_pandas(text: str, delimiter: str | None, width: int) -> list[Any] | None:
    """From 3.1 on, pandas reads long numbers exactly and several times faster. Importing it costs what that saves."""
    pandas = sys.modules.get("pandas")
    if pandas is None or np.lib.NumpyVersion(pandas.__version__) < "3.1.0":
        return None
    # pandas takes True and False for numbers, and pads short lines.
    if any(character in text for character in 'uUlL"') or f"{delimiter}\n" in text[: text.find("\n") + 1]:
        return None
    try:
        frame = pandas.read_csv(
            io.BytesIO(text.encode()), sep=delimiter or r"\s+", header=None, dtype=float, na_filter=False, engine="c"
        )
    except ValueError:
        return None
    return list(frame.to_numpy().T) if frame.shape[1] == width else None


def _with_numpy(text: str, delimiter: str | None, width: int, texts: list[int]) -> list[Any]:
    layout = np.dtype([(str(place), object if place in texts else float) for place in range(width)])
    try:
        table = _load(text.split("\n")[:-1], delimiter, layout)
    except ValueError:
        if delimiter is None:
            raise
        table = _load(_with_gaps_filled(text, delimiter).split("\n")[1:-1], delimiter, layout)
        if any("nan" in cell for place in texts for cell in table[str(place)]):
            raise
    return [table[str(place)] for place in range(width)]


def _with_gaps_filled(text: str, delimiter: str) -> str:
    text = "\n" + text
    for before, after in ((delimiter, delimiter), (delimiter, delimiter), ("\n", delimiter), (delimiter, "\n")):
        text = text.replace(before + after, f"{before}nan{after}")
    return text


def _load(lines: list[str], delimiter: str | None, layout: Any, usecols: int | None = None) -> Any:
    return np.loadtxt(lines, layout, comments=None, delimiter=delimiter, quotechar='"', ndmin=1, usecols=usecols)
