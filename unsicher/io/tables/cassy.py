"""The .labx files of CASSY Lab 2: XML, mostly zipped, with a channel for each quantity in each run."""

import io
import re
from array import array
from collections import defaultdict
from typing import IO, NamedTuple
from xml.etree import ElementTree

import numpy as np

from unsicher.io.tables.column import Column
from unsicher.io.tables.column_units import set_unit
from unsicher.io.tables.formats import ARCHIVE_FAULTS, check_cells, member
from unsicher.io.tables.notes_and_doubts import Report, quoted

# CASSY writes &j for φ, after the keys of the font Symbol.
_GREEK = str.maketrans("abcdefghjJklmnpqrstwxyzDFGLPQSWY", "αβχδεϕγηφϑκλµνπθρστωξψζΔΦΓΛΠΘΣΩΨ")


class _Channel(NamedTuple):
    quantity: str
    symbol: str
    unit: str
    values: "array[float]"


def cassy_columns(content: bytes, block: int | None, report: Report) -> list[Column]:
    """The channels of one run that have values. Shorter ones end in NaN."""
    try:
        runs = _runs(member(content, "data.xml") if content.startswith(b"PK") else io.BytesIO(content), report)
    except (ElementTree.ParseError, *ARCHIVE_FAULTS) as error:
        raise report.error(f"This file of CASSY Lab cannot be read ({error}). It may be damaged or cut off.") from None
    if not runs:
        raise report.error("This file of CASSY Lab has settings, but no readings.")
    lengths = [max(len(channel.values) for channel in run) for run in runs]
    number = report.chosen_block(block, [f"with {length} rows" for length in lengths])
    check_cells(lengths[number] * len(runs[number]), report)
    return [_column(channel, lengths[number], report) for channel in runs[number]]


def _runs(file: IO[bytes], report: Report) -> list[list[_Channel]]:
    runs: defaultdict[int, list[_Channel]] = defaultdict(list)
    values, run, total = array("d"), 0, 0
    for _, element in ElementTree.iterparse(file):
        if element.tag == "value":
            values.append(_number(element.text, report))
            check_cells(total + len(values), report)
            element.clear()
        elif element.tag == "channel":
            if values:
                texts = (_with_greek(element.findtext(tag) or "") for tag in ("quantity", "symbol", "unit"))
                runs[run].append(_Channel(*texts, values))  # type: ignore[call-arg,arg-type]
            values, run, total = array("d"), run + 1, total + len(values)
            element.clear()
        elif element.tag in ("channels", "calcs", "ios"):
            values, run = array("d"), 0
    return [runs[run] for run in sorted(runs)]


def _number(text: str | None, report: Report) -> float:
    try:
        return float((text or "").strip().replace("INF", "inf") or "nan")
    except ValueError:
        raise report.error(f"This file of CASSY Lab has the reading {quoted(text)}, which is no number.") from None


def _with_greek(text: str) -> str:
    return re.sub("&([A-Za-z])", lambda letter: letter[1].translate(_GREEK), text.strip())


def _column(channel: _Channel, length: int, report: Report) -> Column:
    column = Column(channel.symbol or channel.quantity or None, np.full(length, np.nan))
    column.values[: len(channel.values)] = channel.values
    column.aliases = [channel.quantity, f"{channel.quantity} {channel.symbol}"]
    set_unit(column, channel.unit, report)
    return column
