"""A lab file on the command line: how to read it, and how its columns are named."""

import difflib
import io
import re
import sys
from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

import unsicher as us
from unsicher import Measurement
from unsicher.cli.parser import Parser, UsageError, chosen, decimal_sign, whole_number
from unsicher.errors import warn
from unsicher.measurement import access
from unsicher.propagation.formulas.parser import normal_name

_SEPARATORS = {"tab": "\t", r"\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_MOST_NAMED_ROWS = 8


def add_reading_options(parser: Parser) -> None:
    add = parser.add_argument_group("reading the file, where its layout is not recognised").add_argument
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by position from 0")
    add("--block", type=whole_number, metavar="N", help="one of several tables, from 0")
    add("--header-line", type=_line_or_none, metavar="N", help="the line with the names, from 1, or none")
    add(
        "--lines",
        type=_first_and_last,
        metavar="FIRST-LAST",
        help="the table's lines, such as 3-20 or 3-",
    )
    add("--cells", metavar="RANGE", help="a workbook's cells, such as B3:D20")
    add("--separator", metavar="SIGN", help="one character, or tab, space, comma or semicolon")
    add("--file-decimal", type=decimal_sign, metavar="SIGN", help="the file's decimal sign: point or comma")
    add("--encoding", metavar="NAME", help="such as cp850")
    add("--no-pair", action="store_true", help="do not take columns such as dU as the uncertainty of U")


def _line_or_none(text: str) -> int:
    if text.lower() in ("none", "no", "false"):
        return False
    if not re.fullmatch("0*[1-9][0-9]*", text):
        raise ArgumentTypeError(f"{text!r} is no line, counted from 1; for a table without a header, write none")
    return int(text)


def _first_and_last(text: str) -> tuple[int, int | None]:
    ends = re.fullmatch(r"(0*[1-9][0-9]*) ?(?:[-–:,]|\.\.) ?([0-9]*)", text)
    if ends is None or int(ends[1]) > int(ends[2] or ends[1]):
        raise ArgumentTypeError(f"{text!r} is no range of lines; write the first and the last, from 1, as in 3-20")
    return int(ends[1]), int(ends[2]) if ends[2] else None


class DataFile:
    """The path "-" is the standard input."""

    def __init__(self, path: str, arguments: Namespace) -> None:
        self._path = path
        self._piped = sys.stdin.buffer.read() if path == "-" else None
        self._options: dict[str, Any] = chosen(arguments, "block", "encoding", "header_line", "lines", "cells") | {
            "sheet": int(arguments.sheet) if (arguments.sheet or "").isdecimal() else arguments.sheet,
            "separator": _SEPARATORS.get(arguments.separator, arguments.separator),
            "decimal": arguments.file_decimal,
        }
        self.table = self._read(pair=not arguments.no_pair)

    def _read(self, pair: bool) -> us.DataTable:
        return us.read_table(self._path if self._piped is None else io.BytesIO(self._piped), pair=pair, **self._options)

    @cached_property
    def _unpaired(self) -> us.DataTable:
        return self._read(pair=False)

    def find(self, key: str) -> Measurement | None:
        """The column of this name, or at the position `2` or `[2]`."""
        names = [name and normal_name(name) for name in self.table.columns]
        position = re.fullmatch(r"([0-9]+)|\[([0-9]+)\]", key)
        place: int | str
        if normal_name(key) in names:
            place = names.index(normal_name(key))
        elif position is None and key in self.table:
            place = key
        elif position is None or (place := int(position[1] or position[2])) >= len(names):
            return None
        column = self.table[place]
        if not isinstance(column, Measurement):
            raise UsageError(f"The column {key!r} holds text, not numbers. {self.listing()}")
        return column

    def find_uncertainties(self, key: str) -> Measurement | None:
        """Also a column that reading made the uncertainty of another."""
        column = self.find(key)
        return self._unpaired[key] if column is None and key in self._unpaired else column

    def no_such_column(self, key: str) -> UsageError:
        if key in self._unpaired:
            return UsageError(f"The column {key!r} was read as an uncertainty. To use it as values, add --no-pair.")
        by_spelling = {name.lower(): name for name in self.table.columns if name}
        close = difflib.get_close_matches(key.lower(), by_spelling, 1)
        guess = f" Did you mean {by_spelling[close[0]]!r}?" if close else ""
        return UsageError(f"There is no column {key!r}.{guess} {self.listing()}")

    def listing(self) -> str:
        entries = []
        for place, (name, column) in enumerate(zip(self.table.columns, self.table, strict=True)):
            kind = column.unit if isinstance(column, Measurement) else "text"
            entries.append(f"[{place}]" + (f" {name!r}" if name else "") + (f" ({kind})" if kind else ""))
        return f"The file has the columns {', '.join(entries)}."


def complete_rows(columns: Sequence[Measurement]) -> list[Measurement]:
    """Without the rows in which a number is missing."""
    missing = np.any([np.isnan(x.value) | np.isnan(x.u) for x in columns], axis=0)
    if not missing.any():
        return list(columns)
    if missing.all():
        raise us.UnsicherError("No row has all the numbers that are needed. Check the choice of columns.")
    rows = np.flatnonzero(missing) + 1
    listed = ", ".join(map(str, rows[:_MOST_NAMED_ROWS])) + ", ..." * (rows.size > _MOST_NAMED_ROWS)
    warn(
        f"Left out {rows.size} of {missing.size} rows of data for a missing value or uncertainty: number {listed}.",
        us.TableWarning,
    )
    return [access.as_array(x)[~missing].named(x.name) for x in columns]
