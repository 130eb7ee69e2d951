"""All the tables in a file, also those whose separator is another than the file's."""

import re
from itertools import groupby

from unsicher.io.tables.blocks import Block, find_groups
from unsicher.io.tables.cells import NUMBER, TEXT
from unsicher.io.tables.header import find_header
from unsicher.io.tables.preambles import only_tables
from unsicher.io.tables.report import Report
from unsicher.io.tables.rows import Row
from unsicher.io.tables.side_by_side import taken_apart
from unsicher.io.tables.sniffing import is_clean, sniff_separator
from unsicher.io.tables.splitting import SPACES, TABS, make_row


def find_blocks(rows: list[Row], separator: str | None, *, starts_with_table: bool = False) -> list[Block]:
    """The tables, in order."""
    groups: list[Block] = []
    start = 0
    for other in _separated_otherwise(rows, separator) if separator is not None else []:
        lines = [row.line for row in other.all_rows()]
        before = [row for row in rows if start < row.line < lines[0]]
        own = find_groups(before, separator)
        other.above[:0] = [] if own else before
        groups += [*own, other]
        start = lines[-1]
    rest = [row for row in rows if row.line > start] if start else rows
    own = find_groups(rest, separator)
    if groups and not own:
        groups[-1].left_out += rest
    tables = only_tables(groups + own, starts_with_table=starts_with_table)
    if separator in (SPACES, TABS) or starts_with_table:
        return tables
    return [part for table in tables for part in taken_apart(table)]


def loose_numbers(row: Row) -> int:
    """How many numbers a line has under any separator, if it has little else."""
    if row.comment_mark or row.filled == row.kinds.count(NUMBER):
        return 0 if row.comment_mark else row.filled
    if len(re.findall(r"\d+", row.text[:200])) < 2:
        return 0
    ways = (make_row(row.line, row.text, separator) for separator in (";", "\t", "|", SPACES, ","))
    return max((way.kinds.count(NUMBER) for way in ways if _is_mostly_numbers(way)), default=0)


def _is_mostly_numbers(row: Row) -> bool:
    return row.kinds.count(NUMBER) > max(1, row.kinds.count(TEXT)) and TEXT not in row.kinds[1:] and is_clean(row)


def _separated_otherwise(rows: list[Row], separator: str) -> list[Block]:
    """Without a header, such lines may as well be an instrument's settings, so they only get a warning."""
    found = []
    for fits, grouped in groupby(rows, lambda row: row.has_numbers and (TEXT not in row.kinds or is_clean(row))):
        stretch = [] if fits else list(grouped)
        numeric = [row for row in stretch if loose_numbers(row)] if len(stretch) > 2 else []
        if len(numeric) < 2:
            continue
        other = sniff_separator("".join(f"{row.text}\n" for row in numeric), None, Report(""))
        if other == separator:
            continue
        stretch = [row for row in stretch if row.line <= numeric[-1].line]
        for group in find_groups([make_row(row.line, row.comment_mark + row.text, other) for row in stretch], other):
            header = find_header(group.above, group.width, group.numeric, other)
            if header.rows and group.count > 1 and 2 * sum(map(_is_mostly_numbers, group.rows)) > group.count:
                group.above = [row for row in group.above if row.line >= header.rows[0].line]
                found.append(group)
    return found
