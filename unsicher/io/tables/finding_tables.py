"""All the tables in a file, also those whose separator is another than the file's."""

from collections import Counter
from itertools import groupby

from unsicher.io.tables.blocks import Block, find_groups
from unsicher.io.tables.cells import TEXT
from unsicher.io.tables.header_rows import find_header
from unsicher.io.tables.preambles import only_tables
from unsicher.io.tables.rows import Row
from unsicher.io.tables.separators import is_clean
from unsicher.io.tables.side_by_side import taken_apart
from unsicher.io.tables.splitting import SPACES, TABS
from unsicher.io.tables.stray_rows import is_plain, shape_of, split_anew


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


def _separated_otherwise(rows: list[Row], separator: str) -> list[Block]:
    """Without a header, such lines may as well be an instrument's settings, so they only get a warning."""
    found = []
    for fits, grouped in groupby(rows, lambda row: row.has_numbers and (TEXT not in row.kinds or is_clean(row))):
        stretch = [] if fits else list(grouped)
        shapes = {row.line: shape for row in stretch if (shape := shape_of(row, separator)).numbers}
        if len(stretch) < 2 or not shapes:
            continue
        other = Counter(shape.separator for shape in shapes.values()).most_common(1)[0][0]
        last = max(shapes)
        for group in find_groups([split_anew(row, other) for row in stretch if row.line <= last], other):
            header = find_header(group.above, group.width, group.numeric, other)
            # Rows of a label and one number are mostly settings.
            has_names = bool(header.rows) and min(group.count, len(group.numeric)) > 1
            is_regular = 2 * sum(map(is_plain, group.rows)) > group.count and group.count + len(group.numeric) > 2
            if is_regular and (has_names or header.has_units):
                group.above = [row for row in group.above if row.line >= header.rows[0].line]
                found.append(group)
    return found
