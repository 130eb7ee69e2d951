"""Which separator a text uses."""

import re
from collections import Counter
from itertools import pairwise

from unsicher.io.tables.cells import DATE, MISSING, NUMBER, TEXT
from unsicher.io.tables.header_rows import fitted_cells, has_units
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import COMMA_SPACE, ONE_COLUMN, SPACES, TABS, make_row

# In order of preference: a semicolon is hardly ever part of a number, and a comma often is.
_CANDIDATES = (";", "\t", "|", ONE_COLUMN, COMMA_SPACE, SPACES, ",")
_WEAK = {ONE_COLUMN, COMMA_SPACE, SPACES, ","}
_DECLARED = re.compile(r'"?sep=([^\n])"?[;,\t ]*\n', re.I)
# What is left of several numbers when a line is split at the wrong character.
_TORN = re.compile(
    r"[-+]?[\d.]*\d(?:[eE][-+]?\d+)?\s*[,;\t|].*|.*[,;\t|]\s*[-+]?\.?\d[\d.eE+-]*|[-+\d.eE]+(?:\s+[-+\d.eE]+)+"
)
_HEAD_LINES, _HEAD_CHARACTERS, _SPREAD_LINES = 60, 1 << 16, 20
_NEARLY_AS_GOOD = 0.75


def declared_separator(text: str) -> tuple[str | None, str]:
    """The separator in Excel's `sep=` line, and the text with that line left empty."""
    declared = _DECLARED.match(text)
    return (declared[1], text[declared.end() - 1 :]) if declared else (None, text)


def sniff_separator(text: str, decimal: str | None, report: Report, first_line: int = 1) -> str:
    """The separator under which most lines fall into clean cells."""
    lines = _after_settings(_sample(text, first_line))
    rows = {separator: [make_row(*line, separator) for line in lines] for separator in _CANDIDATES}
    votes = _votes(rows)
    if not votes:
        return max(";\t,", key=text[:_HEAD_CHARACTERS].count)
    best = [separator for separator in _CANDIDATES if votes[separator] >= _NEARLY_AS_GOOD * max(votes.values())]
    if best[0] == "\t":
        return _kind_of_tabs(rows["\t"], rows[SPACES])
    if best[0] not in _WEAK:
        return best[0]
    if ONE_COLUMN in best and "," in best:
        if decimal is not None:
            return ONE_COLUMN if decimal == "," else ","
        return _commas_in_one_column(rows[","], report)
    if COMMA_SPACE in best and not any(re.search(r"\d,\d", row.text) for row in rows[COMMA_SPACE] if row.has_numbers):
        return ","
    return next((separator for separator in best if _has_header(rows[separator], separator)), best[0])


def _sample(text: str, first_line: int) -> list[tuple[int, str]]:
    """The first lines with their numbers, and some from all over the rest, which may follow a long preamble."""
    head = text[: text.find("\n", _HEAD_CHARACTERS) + 1 or None].split("\n", _HEAD_LINES)[:_HEAD_LINES]
    start = sum(map(len, head)) + len(head)
    step = max(1, (len(text) - start) // _SPREAD_LINES)
    places = [*range(start, len(text), step), *range(max(start, len(text) - 200), len(text), 5)]
    starts = sorted({text.rfind("\n", 0, place) + 1 for place in places})
    return [*enumerate(head, first_line), *((0, text[place : text.index("\n", place)]) for place in starts)]


def _after_settings(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """What precedes a line such as #DATA may outnumber the data."""
    marks = (place for place, line in enumerate(lines[:-1]) if make_row(*line, ONE_COLUMN).announces_data)
    return lines[next(marks, 0) :]


def is_clean(row: Row) -> bool:
    """Whether a row has numbers, and no cell with the remains of several."""
    return row.has_numbers and not any(_TORN.fullmatch(str(row.cells[place])[:100]) for place in row.places(TEXT))


def _weight(row: Row) -> float:
    return 1 if TEXT not in row.kinds else 0.3 if row.kinds.count(NUMBER) > row.kinds.count(TEXT) else 0.01


def _votes(rows: dict[str, list[Row]]) -> dict[str, float]:
    """Each line votes for all separators that split it cleanly. Lines of nothing but numbers count the most."""
    votes = dict.fromkeys(_CANDIDATES, 0.0)
    for readings in zip(*rows.values(), strict=True):
        clean = {separator: row for separator, row in zip(rows, readings, strict=True) if is_clean(row)}
        if not clean:
            continue
        weight = max(map(_weight, clean.values()))
        for separator, row in clean.items():
            if (row.filled if separator == COMMA_SPACE else len(row.cells)) > 1 or separator == ONE_COLUMN:
                votes[separator] += weight
    return votes if any(votes.values()) else {}


def _header_row(rows: list[Row]) -> tuple[Row | None, int]:
    """The last line above the commonest kind of row, and the width of that kind."""
    shapes = Counter(row.kinds for row in rows if row.has_numbers)
    shape = shapes.most_common(1)[0][0] if shapes else ""
    first = next((place for place, row in enumerate(rows) if row.has_numbers and row.kinds == shape), 0)
    return next((row for row in reversed(rows[:first]) if row.kinds and NUMBER not in row.kinds), None), len(shape)


def _has_header(rows: list[Row], separator: str) -> bool:
    header, width = _header_row(rows)
    return header is not None and len(header.kinds) >= width and fitted_cells(header, width, separator) is not None


def _kind_of_tabs(by_tab: list[Row], by_spaces: list[Row]) -> str:
    """Hand-typed tables mix tabs with spaces, or use several tabs to line the columns up."""
    for tabbed, spaced in zip(by_tab, by_spaces, strict=True):
        if not is_clean(tabbed) and spaced.has_numbers and spaced.filled > 1 and TEXT not in spaced.kinds:
            return SPACES
    data = [row for row in by_tab if row.has_numbers and row.filled > 1]
    header, _ = _header_row(by_tab)
    table = data if header is None or header.filled < 2 else [header, *data]
    is_ragged = len({len(row.cells) for row in table}) > 1
    is_shifted = len({frozenset(row.places(NUMBER + MISSING + DATE + TEXT)) for row in table}) > 1
    return TABS if is_ragged and is_shifted and len({row.filled for row in table}) == 1 else "\t"


def _commas_in_one_column(rows: list[Row], report: Report) -> str:
    """Lines such as 1,5 are one decimal number or two whole ones."""
    data = [row for row in rows if row.has_numbers and TEXT not in row.kinds]
    example = next((row for row in data if "," in row.text), None)
    if example is None or any(not re.fullmatch(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?", row.text.strip()) for row in data):
        return "," if _header_row(rows)[1] == 2 and _has_header(rows, ",") else ONE_COLUMN
    header, _ = _header_row(rows)
    # A logger's first column rises, and its first and last lines may be cut off.
    whole = data[1:-1] if len(data) > 4 else data
    is_rising = len(whole) > 2 and all(float(a.cells[0]) < float(b.cells[0]) for a, b in pairwise(whole))
    is_decimal = any(len(row.cells) == 1 for row in (whole if is_rising else data))
    is_decimal = is_decimal or any(re.search(r",0\d|^-0,|[eE]", row.text) for row in data)
    has_two_names = header is not None and len(header.cells) == 2
    # "Pendel, Gruppe A" and "Zeit, s" need not be two names.
    if has_two_names and not is_decimal and ", " not in str(header):
        return ","
    has_one_name = header is not None and (not is_rising or len(str(header).split()) == 1 or has_units([str(header)]))
    if not has_two_names and (has_one_name or is_decimal):
        return ONE_COLUMN
    is_split = has_two_names and not is_decimal
    report.doubt(
        f"{quoted(example)} may be one number with a decimal comma or two whole numbers, and was read as "
        f"{'two' if is_split else 'one'}. Pass decimal=',' for one column, or separator=',' for two.",
        [example.line] if example.line else [],
    )
    return "," if is_split else ONE_COLUMN
