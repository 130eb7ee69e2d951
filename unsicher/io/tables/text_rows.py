"""The rows of a text file."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from unsicher.io.tables.bulk import read_run
from unsicher.io.tables.decimals import likely_decimal
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import make_row

# Headers and footers are always read line by line. Between them, pieces grow as long as they turn out plain.
_MARGIN, _SMALLEST_PIECE, _LARGEST_PIECE = 4096, 2048, 1 << 21
_MAX_LINES_IN_CELL = 10


def start_of_line(text: str, line: int) -> int:
    """The place at which a line begins, or the end of the text."""
    before = re.match(rf"(?:.*+\n){{0,{min(line - 1, len(text))}}}+", text)
    return before.end() if before else 0


def text_rows(text: str, separator: str, decimal: str | None, *, in_bulk: bool, cuts: Iterable[int] = ()) -> list[Row]:
    """All rows. In bulk, most of those in a long file are in the `run` of an earlier one, but not those near `cuts`."""
    lines = sorted({1, *cuts})
    parts = pairwise([*(start_of_line(text, line) for line in lines), len(text)])
    return [
        row
        for line, (start, end) in zip(lines, parts, strict=True)
        for row in _rows(text[start:end], line, separator, decimal, in_bulk)
    ]


def _rows(text: str, line: int, separator: str, decimal: str | None, in_bulk: bool) -> list[Row]:
    rows: list[Row] = []
    start, size = 0, _SMALLEST_PIECE
    last = len(text) - _MARGIN if in_bulk else 0
    while start < len(text):
        end = text.find("\n", min(start + size, max(last, start))) + 1 or len(text)
        second = text.find("\n", start) + 1
        if _MARGIN < start < last and second < end:
            model = make_row(line, text[start : second - 1], separator)
            if model.text.count('"') % 2 == 0:
                sign = decimal or likely_decimal([*rows[-20:], model])
                model.run = read_run(text[second:end], model, separator, sign)
            if model.run is not None:
                rows.append(model)
                start, line, size = end, line + model.count, min(4 * size, _LARGEST_PIECE)
                continue
            if size > _SMALLEST_PIECE:
                size = max(size // 8, _SMALLEST_PIECE)
                continue
        for record, after in _records(text, start, end, separator):
            rows.append(make_row(line, record, separator))
            start, line = after, line + 1 + record.count("\n")
    return rows


def _records(text: str, start: int, end: int, separator: str) -> Iterator[tuple[str, int]]:
    """Each line and the place after it. A quoted cell may hold line breaks."""
    while start < end:
        stop = text.index("\n", start)
        if text.count('"', start, stop) % 2:
            stop = _end_of_record(text, start, stop, separator)
        yield text[start:stop], stop + 1
        start = stop + 1


def _end_of_record(text: str, start: int, stop: int, separator: str) -> int:
    """A quote that stands for inches or "ditto" must not swallow the lines up to the next one."""
    mark = re.escape(separator or "\n")
    opening = re.search(rf'(?:^|{mark}) *"(?!{mark})(?:[^"]|"")+$', text[start:stop])
    rest = re.compile(rf'(?:\n(?![-+]?[\d.,]+{mark}[-+]?\d)(?:[^"\n]|"")*){{1,{_MAX_LINES_IN_CELL}}}"(?={mark}|\n)')
    closing = rest.match(text, stop) if opening and not text.startswith("#", start) else None
    if closing is None:
        return stop
    end = text.index("\n", closing.end())
    return _end_of_record(text, closing.end(), end, separator) if text.count('"', closing.end(), end) % 2 else end
