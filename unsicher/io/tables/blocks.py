"""Grouping a file's rows into stretches of data, each with the rows around it."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from unsicher.io.tables.cells import DATE, EMPTY, MISSING, NUMBER, OVERLOAD, SUMMARY, TEXT
from unsicher.io.tables.header_rows import fitted_cells, has_units
from unsicher.io.tables.lab_units import is_surely_unit
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import SPACES
from unsicher.notation import try_number

# Such as "<0.1", "1..5" and "about 2.5".
_FAULTY_NUMBER = re.compile(rf"[-+−<>~≈(]?\s*[.,]?\d[^ ]*|\D{{1,8}}\d+[.,]\d+|{OVERLOAD}")


@dataclass
class Block:
    """A table's rows of data, and the other rows that belong to it."""

    above: list[Row]
    rows: list[Row]
    # None in a workbook.
    separator: str | None
    left_out: list[Row] = field(default_factory=list)
    # The columns that have a number in most rows.
    numeric: set[int] = field(default_factory=set)
    width: int = 0
    # For messages, which of several tables side by side this is.
    where: str = ""
    # The table from which the user chose these lines.
    whole: "Block | None" = None

    @property
    def count(self) -> int:
        return sum(row.count for row in self.rows)

    @property
    def last_line(self) -> int:
        return self.rows[-1].line + self.rows[-1].count - 1

    def all_rows(self) -> list[Row]:
        return sorted([*self.above, *self.rows, *self.left_out], key=lambda row: row.line)


def find_groups(rows: list[Row], separator: str | None) -> list[Block]:
    """The stretches of rows with numbers, in order. Not all are tables."""
    groups = _groups(rows, separator)
    labels = {_label(row) for row in takewhile(lambda row: row.kind(0) not in (NUMBER, DATE), rows) if row.has_numbers}
    for group, following in zip(groups, [*groups[1:], None], strict=False):
        if following is not None:
            _hand_on_settings(group, following, labels - {""})
        _trim(group, following)
    return groups


def as_one_group(rows: list[Row], separator: str | None) -> Block | None:
    """Rows that the user calls one table. A header that repeats among them is dropped."""
    numeric = [place for place, row in enumerate(rows) if row.has_numbers]
    if not numeric:
        return None
    above = rows[: numeric[0]]
    headers = {str(row) for row in above if TEXT in row.kinds}
    body = [row for row in rows[numeric[0] : numeric[-1] + 1] if row.has_numbers or str(row) not in headers]
    group = Block(above, body, separator, rows[numeric[-1] + 1 :])
    _trim(group, None)
    return group


def _label(row: Row) -> str:
    return re.split(r"[-+]?\d", str(row.cell(0)))[0] if row.kind(0) == TEXT else ""


def _hand_on_settings(group: Block, following: Block, labels: set[str]) -> None:
    """An instrument that appends a series writes its settings again, and they belong to the next table."""
    end = len(group.rows)
    while end and (not group.rows[end - 1].has_numbers or _label(group.rows[end - 1]) in labels):
        end -= 1
    if end and group.rows[end - 1].kind(0) != TEXT:
        group.rows, following.above[:0] = group.rows[:end], group.rows[end:]


def _groups(rows: list[Row], separator: str | None) -> list[Block]:
    """Stretches from one row with numbers to another, with nothing in between that starts a new table."""
    groups: list[Block] = []
    gap: list[Row] = []
    for row in rows:
        if not row.has_numbers:
            gap.append(row)
            continue
        if groups and not (gap and _starts_anew(groups[-1], gap, row, separator)):
            groups[-1].rows += [*gap, row]
        else:
            groups.append(Block(gap, [row], separator))
        gap = []
    if groups:
        groups[-1].left_out = gap
    return groups


def header_cells(row: Row, data: Row, separator: str | None) -> list[str] | None:
    """The cells of a row, if they could name the numbers of a row of data."""
    if TEXT not in row.kinds or row.kinds[0] == DATE or row.has_numbers:
        return None
    cells = fitted_cells(row, len(data.kinds), separator) or []
    numeric = data.places(NUMBER)
    named = {cells[place] for place in numeric if place < len(cells)} - {""}
    is_wide_enough = len(set(cells) - {""}) >= min(2, data.filled)
    return cells if is_wide_enough and 2 * len(named) > len(numeric) else None


def _starts_anew(group: Block, gap: list[Row], row: Row, separator: str | None) -> bool:
    if any(other.announces_data for other in gap):
        return True
    last = group.rows[-1]
    has_blank = any(not other.kinds for other in gap)
    earlier = {str(other) for other in group.above[-10:]}
    titles = {re.sub(r"\d+", "0", text) for text in earlier if re.search(r"[^\W\d]{3}.*\d", text)}
    for other in gap:
        if re.sub(r"\d+", "0", str(other)) in titles and str(other) not in earlier:
            return True  # "Series 2" after "Series 1"
        cells = header_cells(other, row, separator)
        if cells is None:
            continue
        if str(other) in earlier or has_units(cells):
            return True
        # Beside a label or on its own, one word may as well be a reading that failed.
        could_be_reading = row.kinds.count(NUMBER) == 1 and row.kinds == last.kinds and not has_blank
        has_no_header = len(row.kinds) > 1 and not any(header_cells(o, last, separator) for o in group.above[-10:])
        if not other.comment_mark and (not could_be_reading or has_no_header):
            return True
    if not has_blank and all(other.comment_mark or MISSING in other.kinds for other in gap):
        return False
    if separator == SPACES and _ends_data_set(group, gap):
        return True
    is_other_shape = len(row.cells) != len(last.cells) or not row.places(NUMBER) & last.places(NUMBER)
    return (has_blank and is_other_shape and TEXT not in row.kinds + last.kinds) or _starts_over(group, row)


def _ends_data_set(group: Block, gap: list[Row]) -> bool:
    """Two empty lines separate gnuplot's data sets, unless they follow every row."""
    return len(gap) > 1 and not (gap[0].kinds or gap[1].kinds) and len(group.rows) > 1 and group.rows[-2].has_numbers


def _starts_over(group: Block, row: Row) -> bool:
    """Whether the first column, which only rose so far, is back at its first value."""
    keys = (other.cells[0] for other in group.rows if other.has_numbers and other.kind(0) == NUMBER)
    if row.filled < 2 or row.kind(0) != NUMBER or next(keys, None) != row.cells[0]:
        return False
    values = [try_number(str(key)) for key in (row.cells[0], *keys)]
    return len(values) > 1 and all(a is not None and b is not None and a < b for a, b in pairwise(values))


def _trim(group: Block, following: Block | None) -> None:
    """Leave only data in `rows`."""
    separator = group.separator
    shapes: Counter[str] = Counter()
    has_summary = False
    for row in group.rows:
        # What follows a mean is mostly more statistics, which must not outvote a short table.
        has_summary = has_summary or (bool(shapes) and _is_labelled_summary(row))
        if row.has_numbers and not (has_summary and TEXT in row.kinds):
            shapes[row.kinds] += row.count
    group.numeric = _numeric_places(shapes)
    # Among equally common shapes the last wins, since what precedes the data is less often like it.
    shape = max(reversed(shapes), key=lambda kinds: (not _has_text_in(kinds, group.numeric), shapes[kinds]))
    group.width = len(shape)
    rows = group.rows
    is_regular = [row.has_numbers and not _has_text_in(row.kinds, group.numeric) for row in rows]
    first = is_regular.index(True) if True in is_regular else 0
    last = len(rows) - is_regular[::-1].index(True) if True in is_regular else len(rows)
    above, body, below = group.above + rows[:first], rows[first:last], rows[last:] + group.left_out
    while above and _leads_data(above, rows[first], shape, separator):
        body.insert(0, above.pop())
    while len(body) > 1 and (_is_summary(body, group.numeric) or not body[-1].kinds):
        below.insert(0, body.pop())
    is_data = _DataTest(shape, group.numeric, separator)
    while below and is_data.at_end(below[0]):
        body.append(below.pop(0))
    group.above, group.rows, group.left_out = above, body[:1], []
    for row in body[1:]:
        (group.rows if is_data.inside(row) else group.left_out).append(row)
    group.left_out += below
    if following is not None:
        while following.above[1:] and is_data.at_end(following.above[0]) and not below:
            group.rows.append(following.above.pop(0))
    if separator != SPACES:
        group.width = max(len(row.kinds) for row in group.rows)


def _numeric_places(shapes: Counter[str]) -> set[int]:
    counts: Counter[int] = Counter()
    for kinds, count in shapes.items():
        counts.update({place: count for place, kind in enumerate(kinds) if kind == NUMBER})
    most = max(counts.values())
    return {place for place, count in counts.items() if 2 * count > most}


def _has_text_in(kinds: str, places: set[int]) -> bool:
    return (TEXT in kinds or DATE in kinds) and any(kinds[place : place + 1] in (TEXT, DATE) for place in places)


def _has_faulty_number(row: Row) -> bool:
    return any(_FAULTY_NUMBER.fullmatch(str(row.cells[place])) for place in row.places(TEXT))


def _leads_data(above: list[Row], first: Row, shape: str, separator: str | None) -> bool:
    """Whether the last row above the data is a first row of data with gaps or faults."""
    row = above[-1]
    if row.comment_mark or not row.kinds:
        return False
    if len(row.cells) != len(first.cells):
        # Among spaces, a label of several words makes a row longer.
        return separator == SPACES and shape[0] == TEXT and row.kinds.lstrip(TEXT) == shape.lstrip(TEXT)
    if TEXT not in row.kinds:
        return (
            (DATE in shape and DATE in row.kinds)
            or any(str(cell).strip("-–—") for cell in row.cells)
            or row.has_numbers
        )
    if "=" in str(row) or has_units([str(cell) for cell in row.cells]):
        return False
    earlier = [other for other in above[-10:-1] if other.kinds and not other.has_numbers]
    is_below_header = bool(earlier) and header_cells(earlier[-1], first, separator) is not None
    if not row.has_numbers:
        is_label = row.places(TEXT) <= first.places(TEXT)
        return is_below_header and (is_label or row.kinds[0] == DATE or (len(shape) == 1 and _has_faulty_number(row)))
    matches = len(row.places(NUMBER) & first.places(NUMBER))
    if is_below_header and row.kinds[0] == shape[0] == NUMBER:
        return not any(is_surely_unit(str(row.cells[place])) for place in row.places(TEXT) - first.places(TEXT))
    return 2 * matches >= shape.count(NUMBER) and (is_below_header or _has_faulty_number(row))


def _is_labelled_summary(row: Row) -> bool:
    place = len(row.kinds) - len(row.kinds.lstrip())
    return row.kind(place) == TEXT and bool(re.fullmatch(rf"{SUMMARY}\W*", str(row.cells[place])))


def _is_summary(body: list[Row], numeric: set[int]) -> bool:
    """Whether the last row is a mean or a sum: by its label, or since it stands apart and lacks the first column."""
    row = body[-1]
    if _is_labelled_summary(row):
        return True
    key = min(numeric)
    if row.kind(key) != EMPTY or row.run is not None:
        return False
    before = next((other for other in reversed(body) if other.kind(key) != EMPTY or not other.kinds), row)
    return not before.kinds and all(o.kind(key) != EMPTY for o in body if o.kinds and o.line < before.line)


@dataclass
class _DataTest:
    """Tells rows of data, even with gaps and faults, from titles and remarks."""

    shape: str
    numeric: set[int]
    separator: str | None

    def inside(self, row: Row) -> bool:
        if row.comment_mark or not row.kinds or (TEXT in row.kinds and _is_labelled_summary(row)):
            return False
        if row.has_numbers:
            is_sentence = self.separator == SPACES and len(row.kinds) != len(self.shape) and row.kinds[0] == TEXT
            return not (is_sentence and self.shape[0] != TEXT)
        if self.separator == SPACES:
            return len(row.kinds) == len(self.shape) and (TEXT not in row.kinds or row.kinds[0] == self.shape[0])
        has_label = any(row.kind(place) == kind for place, kind in enumerate(self.shape) if kind in (TEXT, DATE))
        is_full = len(row.cells) >= len(self.shape)
        return is_full and (has_label or row.filled >= min(2, len(self.shape.strip())) or TEXT not in row.kinds)

    def at_end(self, row: Row) -> bool:
        if not self.inside(row):
            return False
        if _has_text_in(row.kinds, self.numeric):
            return _has_faulty_number(row) or (row.has_numbers and row.kinds[0] == self.shape[0])
        return row.has_numbers or MISSING in row.kinds or DATE in row.kinds or len(str(row).split()) < 3
