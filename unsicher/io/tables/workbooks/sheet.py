"""A sheet without its empty rows and columns, so that a cell far away costs no more than any other."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from unsicher.io.tables.cells import NUMBER, Cell, kind_of
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.options import column_letters
from unsicher.io.tables.rows import Row

# What stands for any error, and for a formula without a stored result.
ERROR, UNCALCULATED = "#N/A", "#CALC?"
_FAR_ROWS, _FAR_COLUMNS, _MOST_STRAYS = 100, 26, 3


@dataclass
class Sheet:
    """`grid` has a row for each of `lines` and a column for each of `columns`. Both count from 1."""

    lines: list[int]
    columns: list[int]
    grid: list[list[Cell]]
    # The line and the columns of each merged cell.
    merged: list[tuple[int, range]] = field(default_factory=list)

    def part(self, lines: Callable[[int], bool], columns: Callable[[int], bool]) -> "Sheet":
        """The rows and columns that are wanted and not empty."""
        rows = {line: row for line, row in zip(self.lines, self.grid, strict=True) if lines(line)}
        wanted = [(place, column) for place, column in enumerate(self.columns) if columns(column)]
        used = {place: column for place, column in wanted if any(row[place] != "" for row in rows.values())}
        if len(used) < len(self.columns):
            rows = {line: [row[place] for place in used] for line, row in rows.items()}
        rows = {line: row for line, row in rows.items() if row.count("") < len(row)}
        return replace(self, lines=list(rows), columns=list(used.values()), grid=list(rows.values()))

    def cut_at(self, left: int) -> "Sheet":
        """A merged cell that reaches across this column begins in it."""
        rows = dict(zip(self.lines, self.grid, strict=True))
        merged = []
        for line, span in self.merged:
            if left in span[1:] and line in rows and {left, span.start} <= set(self.columns):
                rows[line] = rows[line].copy()
                rows[line][self.columns.index(left)] = rows[line][self.columns.index(span.start)]
                span = range(left, span.stop)
            merged.append((line, span))
        return replace(self, grid=list(rows.values()), merged=merged)

    def filled(self) -> list[tuple[str, Cell]]:
        """The address and content of each cell."""
        return [
            (f"{column_letters(column)}{line}", cell)
            for line, row in zip(self.lines, self.grid, strict=True)
            for column, cell in zip(self.columns, row, strict=True)
            if cell != ""
        ]


class Book(NamedTuple):
    names: list[str]
    # The sheets that have cells, the visible ones first.
    preferred: list[str]
    sheet: Callable[[str], Sheet]
    shows_percentages: bool = True


def without_strays(sheet: Sheet, report: Report) -> Sheet:
    """Without the odd cell far from all others, which a slip of the keyboard leaves."""
    lines = _far_away(sheet.lines, _FAR_ROWS, lambda place: sheet.grid[place])
    columns = _far_away(sheet.columns, _FAR_COLUMNS, lambda place: [row[place] for row in sheet.grid])
    if not (lines or columns):
        return sheet
    rest = sheet.part(lambda line: line not in lines, lambda column: column not in columns)
    if not any(kind_of(cell) == NUMBER for row in rest.grid for cell in row):
        return sheet
    strays = sheet.part(lines.__contains__, bool).filled() + sheet.part(bool, columns.__contains__).filled()
    for address, cell in dict(strays).items():
        message = f"The cell {address} ({quoted(cell)}) lies far from the others, and was left out."
        if kind_of(cell) == NUMBER:
            report.doubt(f"{message} Delete it, or name the table's cells=.")
        else:
            report.notes.append(message)
    return rest


def _far_away(numbers: list[int], far: int, cells_at: Callable[[int], Sequence[Cell]]) -> set[int]:
    starts = [0, *(place for place, (a, b) in enumerate(pairwise(numbers), 1) if b - a > far), len(numbers)]
    clusters = [range(*ends) for ends in pairwise(starts)]
    small = [
        cluster
        for cluster in clusters
        if len(cluster) <= _MOST_STRAYS and sum(c != "" for place in cluster for c in cells_at(place)) <= _MOST_STRAYS
    ]
    # Of a sheet with nothing but a few cells, the first are the table.
    return {numbers[place] for cluster in small[len(small) == len(clusters) :] for place in cluster}


def rows_of(sheet: Sheet) -> list[Row]:
    """Gaps are kept, as they tell tables apart, but not at their full size."""
    gaps = [place for place, (a, b) in enumerate(pairwise([0, *sheet.columns])) if b - a > 1]
    places = {column: place + bisect_right(gaps, place) for place, column in enumerate(sheet.columns)}
    rows: list[Row] = []
    for (before, line), cells in zip(pairwise([0, *sheet.lines]), sheet.grid, strict=True):
        if line > before + 1:
            rows += [Row(empty, []) for empty in range(max(before + 1, line - _FAR_ROWS), line)]
        cells = cells.copy()
        for place in reversed(gaps):
            cells.insert(place, "")
        is_comment = isinstance(cells[0], str) and cells[0].startswith("# ")
        rows.append(Row(line, [str(cells[0])[2:], *cells[1:]], "", "#") if is_comment else Row(line, cells))
    by_line = {row.line: row for row in rows} if sheet.merged else {}
    for line, columns in sheet.merged:
        if line in by_line and columns.start in places:
            last = sheet.columns[bisect_right(sheet.columns, columns[-1]) - 1]
            by_line[line].merged += (range(places[columns.start], places[last] + 1),)
    return rows
