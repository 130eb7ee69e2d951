"""The options of `read_table`, checked."""

import numbers
import re
import sys
from typing import NamedTuple

from unsicher.errors import UnsicherError

_CORNER = r"\$?([A-Z]{1,3})(?:\$?([1-9][0-9]{0,8}))?"
_AREA = re.compile(rf"{_CORNER}(?::{_CORNER})?")


class Choices(NamedTuple):
    """Lines and columns count from 1."""

    pair: bool
    block: int | None
    decimal: str | None
    # False for a table without a header.
    header_line: int | None
    lines: range | None
    columns: range | None


def checked_choices(
    pair: bool, block: int | None, decimal: str | None, header_line: object, lines: object, cells: object
) -> Choices:
    if not isinstance(block, numbers.Integral | None):
        raise TypeError(f"block is a position from 0, not {block!r}.")
    if decimal not in (None, ".", ","):
        raise UnsicherError(f"decimal must be '.' or ',', not {decimal!r}.")
    given = [name for name, x in {"block": block, "lines": lines, "cells": cells}.items() if x is not None]
    if len(given) > 1:
        raise UnsicherError(f"{given[0]}= and {given[1]}= both choose the table. Pass one of them.")
    chosen, columns = _area(cells) if cells is not None else (None if lines is None else _lines(lines), None)
    header_line = _header_line(header_line)
    if header_line and chosen and header_line >= chosen[-1]:
        raise UnsicherError(f"header_line={header_line} must lie above the data, which end at {chosen[-1]}.")
    return Choices(pair, block, decimal, header_line, chosen, columns)


def check_sheet_and_separator(sheet: object, separator: object) -> None:
    if not isinstance(sheet, numbers.Integral | str | None):
        raise TypeError(f"sheet is a name or a position from 0, not {sheet!r}.")
    is_character = isinstance(separator, str) and len(separator) == 1 and not separator.isalnum()
    if separator is not None and (not is_character or separator in ('"', ".", "\n", "\r")):
        raise UnsicherError(
            f"separator must be one character such as ';', ',' or '\\t', or ' ' for white space, not {separator!r}."
        )


def _header_line(line: object) -> int | None:
    if line is None or line is False:
        return line
    message = f"header_line is a line's number, counted from 1, or False for no header; not {line!r}."
    if not isinstance(line, numbers.Integral):
        raise TypeError(message)
    if isinstance(line, bool) or int(line) < 1:
        raise UnsicherError(message)
    return int(line)


def _lines(lines: object) -> range:
    message = f"lines is a pair (first, last), counted from 1 with both ends included, such as (3, 20); not {lines!r}."
    if not isinstance(lines, tuple | list) or len(lines) != 2:
        raise TypeError(message)
    ends = [1 if lines[0] is None else lines[0], sys.maxsize - 1 if lines[1] is None else lines[1]]
    if any(isinstance(end, bool) or not isinstance(end, numbers.Integral) for end in ends):
        raise TypeError(message)
    if not 1 <= ends[0] <= ends[1]:
        raise UnsicherError(message)
    return range(int(ends[0]), int(ends[1]) + 1)


def _area(cells: object) -> tuple[range, range]:
    message = f"cells is a range from the top left to the bottom right, such as 'B3:D20' or 'B:D'; not {cells!r}."
    if not isinstance(cells, str):
        raise TypeError(message)
    match = _AREA.fullmatch(cells.replace(" ", "").upper())
    if match is None or not (match[2] or match[3]):
        raise UnsicherError(message + " A sheet is chosen with sheet=." * ("!" in cells))
    left, top, right, bottom = match.groups() if match[3] else match.groups()[:2] * 2
    lines = range(int(top or 1), int(bottom) + 1 if bottom else sys.maxsize)
    columns = range(column_number(left), column_number(right) + 1)
    if not (lines and columns):
        raise UnsicherError(message)
    return lines, columns


def column_number(letters: str) -> int:
    """1 for A, 27 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def column_letters(number: int) -> str:
    higher, last = divmod(number - 1, 26)
    return (column_letters(higher) if higher else "") + chr(ord("A") + last)
