"""Tables next to each other that begin in different rows. Those that begin in the same row are read as one."""

from itertools import groupby, permutations

from unsicher.io.tables.blocks import Block, find_groups
from unsicher.io.tables.cells import EMPTY, NUMBER
from unsicher.io.tables.header_rows import find_header
from unsicher.io.tables.notes_and_doubts import quoted
from unsicher.io.tables.preambles import only_tables
from unsicher.io.tables.rows import IrregularRun, Row

_CHECKED_ROWS, _HEADER_ROWS = 200, 3


def taken_apart(group: Block) -> list[Block]:
    """The tables from left to right, or the group as it is."""
    above = [row for row in group.above if row.filled > 1 and not row.comment_mark][-_HEADER_ROWS:]
    panes = _panes(above + group.rows[:_CHECKED_ROWS])
    if len(panes) < 2:
        return [group]
    rows = group.all_rows()
    top = rows[: len(group.above) + _CHECKED_ROWS]
    firsts = [(pane, tables[0]) for pane in panes if (tables := _tables_in(pane, top, group.separator))]
    if not any(_begins_later(table, pane, other, top) for (pane, table), (_, other) in permutations(firsts, 2)):
        return [group]
    if any(row.run is not None for row in rows):
        raise IrregularRun
    return [table for pane in _widened(panes, rows) for table in _tables_in(pane, rows, group.separator)]


def _panes(rows: list[Row]) -> list[range]:
    """The stretches between columns that are empty throughout, if they have numbers."""
    shapes = {row.kinds for row in rows if not row.comment_mark}
    kinds = [{shape[place] for shape in shapes if place < len(shape)} for place in range(max(map(len, shapes)))]
    stretches = (list(places) for _, places in groupby(range(len(kinds)), lambda place: kinds[place] == {EMPTY}))
    return [range(s[0], s[-1] + 1) for s in stretches if any(NUMBER in kinds[place] for place in s)]


def _widened(panes: list[range], rows: list[Row]) -> list[range]:
    """Every column belongs to a pane, so that no cell is lost."""
    starts = [0, *(pane.start for pane in panes[1:])]
    return list(map(range, starts, [*starts[1:], max(len(row.cells) for row in rows)]))


def _tables_in(pane: range, rows: list[Row], separator: str | None) -> list[Block]:
    tables = only_tables(find_groups([_part(row, pane, separator) for row in rows], separator))
    for table in tables:
        top = next((row for row in reversed(table.above) if row.kinds), table.rows[0])
        table.where = f" at {quoted(next(cell for cell in top.cells if cell != ''))}"
    return tables


def _part(row: Row, pane: range, separator: str | None) -> Row:
    cells = [row.cell(place) for place in pane]
    merged = tuple(range(span.start - pane.start, span.stop - pane.start) for span in row.merged if span.start in pane)
    return Row(row.line, cells, separator.join(map(str, cells)) if separator else "", row.comment_mark, merged=merged)


def _begins_later(table: Block, pane: range, other: Block, rows: list[Row]) -> bool:
    own, beside = (find_header(block.above, block.width, block.numeric, block.separator) for block in (table, other))
    if not own.rows or own.rows[-1].has_numbers or min(table.count, other.count) < 2:
        return False
    if own.rows[-1].line < other.rows[0].line:
        return own.has_units and beside.has_units and own.rows[0].line > beside.rows[-1].line
    # Below a shared header, text in the first row of data is a reading that failed.
    shared = {row.line for row in beside.rows}
    return own.has_units or not any(row.kinds[pane.start : pane.stop].strip() for row in rows if row.line in shared)
