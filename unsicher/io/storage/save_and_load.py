"""`save` and `load`: the frame of a file, and what to tell the user when it cannot be read."""

import json
import os
import re
from pathlib import Path
from typing import Any

from unsicher.errors import ParseError, UnitError, UnsicherError
from unsicher.io.storage.atomic_writing import write_atomically
from unsicher.io.storage.identity import Conflict
from unsicher.io.storage.json_checks import Damaged, Record, record_with, typed
from unsicher.io.storage.measurements import MeasurementReader
from unsicher.io.storage.nested_data import ItemWriter, read_item

VERSION = 2
_OPENING = '{"format": "unsicher"'
_MARK = re.compile(rb'"format"\s*:\s*"unsicher"')
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def save(path: str | os.PathLike[str], data: object) -> None:
    """Write measurements to a JSON file, with all that is needed to keep them correlated with any others.

    `data` is a measurement, or dicts, lists and tuples of measurements, numbers, texts and arrays. An existing file is
    replaced, and stays whole if saving fails.

    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "pendulum.json")
    >>> us.save(path, {"T": Measurement(2.001, 0.003, "s"), "swings": 20})
    >>> us.load(path)
    {'T': (2.001 ± 0.003) s, 'swings': 20}
    >>> folder.cleanup()
    """
    file = _as_path(path, "us.save(path, data)")
    writer = ItemWriter()
    measurements = writer.measurements
    try:
        item = writer.write(data)
    except Conflict as conflict:
        raise UnsicherError(f"{file} was not written: {conflict}. Make the results again from one of them.") from None
    text = (
        f'{_OPENING}, "version": {writer.version},\n"data": {_encode(item)},\n'
        f'"sources": {_one_per_line(measurements.sources.records)},\n"shared": {_one_per_line(measurements.shared)}}}\n'
    )
    # A lone surrogate, as in a file name that could not be decoded, becomes its JSON escape.
    write_atomically(file, text.encode("utf-8", "backslashreplace"))


def load(path: str | os.PathLike[str]) -> Any:
    """What `us.save` wrote. It is still correlated with values in other files and in the running program.

    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "double.json")
    >>> x = Measurement(5.0, 0.3)
    >>> us.save(path, 2 * x)
    >>> us.load(path) - x
    5.0 ± 0.3
    >>> folder.cleanup()
    """
    file = _as_path(path, "us.load(path)")
    try:
        document = _read_document(file)
        return read_item(document["data"], MeasurementReader(document["sources"], document["shared"]))
    except (Damaged, OverflowError, RecursionError) as damage:
        raise ParseError(f"{file} is damaged: {damage}. Restore it from a copy, or save the results again.") from None
    except Conflict as conflict:
        raise ParseError(
            f"{file} was not loaded: {conflict}. Restore the file as it was saved. To correct an input, make a new "
            "Measurement and calculate the results again."
        ) from None
    except UnitError as error:
        raise UnitError(f"{file} has a unit that cannot be used here: {error}") from None


def _as_path(path: object, call: str) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"The first argument of {call} is the name of a file, not of type {type(path).__name__}.")
    return Path(path).expanduser()


def _one_per_line(records: list[Record]) -> str:
    return "[" + ",".join(f"\n{_encode(record)}" for record in records) + "]"


def _read_document(file: Path) -> Record:
    contents = file.read_bytes()
    try:
        document = json.loads(contents, object_pairs_hook=_without_repeats)
    except ValueError as error:
        if _MARK.search(contents) or _OPENING.encode().startswith(contents):
            raise Damaged(f"it is cut off, or otherwise no complete JSON ({error})") from None
        document = None
    if type(document) is not dict or document.get("format") != "unsicher":
        raise ParseError(f"{file} was not written by us.save. To read a table of data, use us.read_table.")
    version = typed(document.get("version"), int, '"version"')
    if version > VERSION:
        raise ParseError(
            f"{file} has format {version}, from a newer release of unsicher; this one reads up to format {VERSION}. "
            "Update unsicher to load it."
        )
    if version < 1:
        raise Damaged(f"there is no format {version}")
    return record_with(document, "the file", ("format", "version", "data", "sources", "shared"))


def _without_repeats(pairs: list[tuple[str, object]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise Damaged(f"an object has a field twice, among {list(record)!r:.60}")
    return record
