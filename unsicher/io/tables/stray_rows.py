"""Lines that look like the rows of a table, whatever their separator."""

import re
from itertools import groupby
from typing import NamedTuple

from unsicher.io.tables.blocks import header_cells
from unsicher.io.tables.cells import NUMBER, TEXT, text_of
from unsicher.io.tables.oscilloscopes import is_setting
from unsicher.io.tables.rows import Row
from unsicher.io.tables.separators import is_clean
from unsicher.io.tables.splitting import SPACES, make_row

_SEPARATORS = (";", "\t", "|", SPACES, ",")


class Shape(NamedTuple):
    """That of a line with nothing but numbers, after a label or without one."""

    numbers: int = 0
    has_label: bool = False
    separator: str | None = None


def is_plain(row: Row) -> bool:
    """Whether a row has no text but a label."""
    return is_clean(row) and TEXT not in row.kinds.strip()[1:]


def split_anew(row: Row, separator: str | None) -> Row:
    return row if separator is None else make_row(row.line, row.comment_mark + row.text, separator)


def shape_of(row: Row, separator: str | None) -> Shape:
    """By the table's own separator if that fits, and else by another."""
    is_candidate = separator is not None and re.search(r"\d", row.text)
    for other in (separator, *_SEPARATORS) if is_candidate else (separator,):
        if is_plain(way := row if other == separator else split_anew(row, other)):
            return Shape(way.kinds.count(NUMBER), TEXT in way.kinds, other)
    return Shape()


def rows_of_tables(rows: list[Row], separator: str | None, end_of_settings: int) -> set[Row]:
    """Those among a table's surroundings that are too regular for titles and settings."""
    by_line = {row.line: row for row in rows}
    is_instrument = any(map(is_setting, rows))
    found: set[Row] = set()
    # Line minus position is constant along adjacent lines.
    for (_, shape), grouped in groupby(enumerate(rows), lambda at: (at[1].line - at[0], shape_of(at[1], separator))):
        stretch = [row for _, row in grouped]
        has_header = bool(shape.numbers) and _has_header(stretch[0], by_line, shape)
        if stretch[0].line < end_of_settings:
            is_table = not shape.has_label and min(shape.numbers, len(stretch)) > 1
        elif not shape.has_label:
            is_table = shape.numbers > (1 if has_header or stretch[1:] else 2)
        elif is_instrument or any(re.search("[:=]", str(row)) for row in stretch):
            is_table = False
        elif shape.numbers > 1:
            is_table = has_header or len(stretch) > 1
        else:
            # Lists of settings have the same form, but no header, and a long word for each label.
            is_measured = all(re.search(r"\d[.,]\d+\W*$", row.text or text_of(row.cells[-1])) for row in stretch)
            stems = {re.split(r"[\W\d]", str(row).strip())[0] for row in stretch}
            are_samples = len(stems) < len(stretch) or max(map(len, stems)) < 4
            is_table = (
                len(stretch) + is_measured > 2 if has_header else len(stretch) > 2 and is_measured and are_samples
            )
        found.update(stretch if is_table else ())
    return found


def _has_header(first: Row, by_line: dict[int, Row], shape: Shape) -> bool:
    """A line such as "Name;Max" is none if it follows other settings."""
    above = map(by_line.get, (first.line - 1, first.line - 2))
    top, before = (row and split_anew(row, shape.separator) for row in above)
    if top is None or (before and before.filled > 1 and shape.has_label and shape.separator != SPACES):
        return False
    return header_cells(top, split_anew(first, shape.separator), shape.separator) is not None
