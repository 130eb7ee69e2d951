"""Finding the names and units among the rows above the data."""

import re
from itertools import pairwise
from typing import NamedTuple

from unsicher.io.tables.cells import DATE, NUMBER
from unsicher.io.tables.headings import Heading, is_no_unit, is_surely_unit, known_unit, read_heading, read_headings
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import COMMA_SPACE, ONE_COLUMN, SPACES, TABS, split

_LOOKS_BACK = 8
_BRACKETED = r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)"
_NAME_WITH_UNIT = re.compile(rf'(?:"[^"]*"|(?:{_BRACKETED}|\S)+)(?:\s*(?:{_BRACKETED})|\s+/\s*\S+|\s+in\s+\S+)?')
_UP_TO_UNIT = re.compile(rf"\S.*?(?:{_BRACKETED}|\s/\s*\S+|\sin\s+\S+|$)(?=\s|$)")


class Header(NamedTuple):
    headings: list[Heading]
    rows: list[Row]


class _Line(NamedTuple):
    row: Row
    cells: list[str]

    def covered(self, places: set[int]) -> int:
        return sum(1 for place in places if place < len(self.cells) and self.cells[place])


def fitted_cells(row: Row, width: int, separator: str | None) -> list[str] | None:
    """A row's cells as they stand over `width` columns, or None. Headers are often split otherwise than the data."""
    cells = [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in row.cells]
    if separator is None:
        return cells
    text = row.text.strip()
    if separator in (SPACES, TABS):
        ways = [split(text, TABS), re.split(r"\s{2,}|\t", text), _NAME_WITH_UNIT.findall(text), cells]
        ways += [_UP_TO_UNIT.findall(text), re.split(r"(?<!\b\d),|,(?!\d)", text), split(text, ";")]
        ways = [[split(cell, ONE_COLUMN)[0].rstrip(",;") for cell in way] for way in ways]
        return next((way for way in ways if len(way) == width and all(way) and not any(map(_is_torn, way))), None)
    if row.comment_mark and cells and not cells[0]:
        # The mark may be a column's name or unit: "#;U;I", "%;V".
        return cells[1:] if len(row.kinds) > width else [row.comment_mark, *cells[1:]]
    if len(cells) == 1 < width and (row.comment_mark or separator in ("\t", COMMA_SPACE)):
        return fitted_cells(row, width, SPACES) or cells
    return cells


def _is_torn(cell: str) -> bool:
    return cell in ("/", "in", "=") or cell.count("[") != cell.count("]") or cell.count("(") != cell.count(")")


def has_units(cells: list[str]) -> bool:
    """Whether any cell is a heading with a known unit."""
    return any(known_unit(read_heading(cell).unit) for cell in cells)


def find_header(above: list[Row], width: int, numeric: set[int], separator: str | None) -> Header:
    """The headings of data whose numbers are in these places, and the rows that they come from."""
    rows = [row for row in above if row.kinds and not _is_switched_off(row, numeric)][-_LOOKS_BACK:]
    if len(rows) > 1 and rows[-1].has_numbers and rows[-1].kinds == rows[-2].kinds:
        return Header([], [])  # a list of settings reaches down to the data
    nearest = next((row for row in reversed(above) if not row.comment_mark), None)
    lines = [_Line(row, _mended(cells)) for row in rows if (cells := fitted_cells(row, width, separator))]
    plain = _stack([line for line in lines if not line.row.comment_mark], nearest, numeric)
    commented = _stack([line for line in lines if line.row.comment_mark], nearest, numeric)
    found = [_from_stack(stack, numeric) for stack in (plain, commented) if stack]
    if not found:
        return Header([], [])

    def merit(header: Header) -> tuple[int, bool, int]:
        named = sum(1 for place, heading in enumerate(header.headings) if place in numeric and any(heading))
        is_plain = not header.rows[0].comment_mark
        # Among spaces, any title with the right number of words looks like a header.
        nearness = header.rows[-1].line if separator == SPACES else is_plain
        return named, any(known_unit(heading.unit) for heading in header.headings), nearness

    return max(found, key=merit)


def _is_switched_off(row: Row, numeric: set[int]) -> bool:
    return bool(row.comment_mark) and row.kinds.strip()[0] in (NUMBER, DATE) and row.kinds.count(NUMBER) >= len(numeric)


def _mended(cells: list[str]) -> list[str]:
    """A separator between brackets, which nobody quoted, has split a heading in two."""
    for place, (cell, following) in enumerate(pairwise(cells)):
        if re.search(r"[(\[][^)\]]*$", cell) and _is_torn(following) and not _is_torn(joined := f"{cell}, {following}"):
            return _mended([*cells[:place], joined, *cells[place + 2 :]])
    return cells


def _stack(lines: list[_Line], nearest: Row | None, numeric: set[int]) -> list[_Line]:
    """The rows that may be part of the header: the nearest that covers most columns, and its neighbours."""
    lines = [line for line in lines if line.covered(numeric) or len(numeric) == 1]
    lines = [line for line in lines if not _is_setting(line) or (line is lines[-1] and has_units(line.cells))]
    full = [line for line in lines if 2 * line.covered(numeric) > len(numeric)]
    if not full:
        # A few names count only right above the data; further up they are a title.
        return [line for line in lines if line.row is nearest and len(line.cells) > 1]
    place = lines.index(full[-1])
    while place and lines[place].row.line - lines[place - 1].row.line == 1 + lines[place - 1].row.text.count("\n"):
        place -= 1
    return lines[place:]


def _is_setting(line: _Line) -> bool:
    first = next((cell for cell in line.cells if cell), "")
    return first.endswith((":", "=")) and not all(cell.endswith(":") for cell in line.cells if cell)


def _units_in(line: _Line, *, allow_unknown: bool) -> list[str] | None:
    """The units of a row that holds nothing else. Without brackets it takes care, as `s;F` may well be names."""
    headings = [read_heading(cell) for cell in line.cells]
    bare = [cell for cell, heading in zip(line.cells, headings, strict=True) if heading.name and not is_no_unit(cell)]
    unknown = [cell for cell in bare if not is_surely_unit(cell)]
    if unknown:
        has_symbol = any(len(cell) < 4 for cell in bare if cell not in unknown)
        has_name = any(len(cell) < 3 or (has_units([cell]) and len(read_heading(cell).name) < 3) for cell in unknown)
        needed = 0.7 if has_name or not has_symbol else 0.5
        if not allow_unknown or len(bare) - len(unknown) < needed * len(bare):
            return None
    if len(bare) > 1 and all("/" in cell and not cell.startswith("1") for cell in bare) and len(set(bare)) > 1:
        return None
    return [cell if heading.name else heading.unit for cell, heading in zip(line.cells, headings, strict=True)]


def _from_stack(stack: list[_Line], numeric: set[int]) -> Header:
    def could_name(line: _Line) -> bool:
        named = {place for place, cell in enumerate(line.cells) if read_heading(cell).name and cell != "-"}
        return 2 * len(named & numeric) > len(numeric)

    # A row of remarks may follow the units, as in Origin's files.
    for place in range(len(stack) - 1, 0, -1)[:2]:
        units, names = _units_in(stack[place], allow_unknown=place == len(stack) - 1), stack[place - 1]
        if units is not None and could_name(names) and DATE not in names.row.kinds:
            return Header(_with_units(read_headings(names.cells), units), [names.row, stack[place].row])
    candidates = [line for line in stack if could_name(line)] or stack
    names = max(reversed(candidates), key=lambda line: (line.covered(numeric), has_units(line.cells)))
    headings, used = read_headings(names.cells), [names.row]
    for line in stack:
        # Units may stand above the names, or repeat a name as in "frequency [kHz]".
        others = zip(read_headings(line.cells), headings, strict=False)
        units = [other.unit if other.name in ("", own.name) else "" for other, own in others]
        if line is not names and any(units) and len(line.cells) >= min(2, len(numeric)):
            headings = _with_units(headings, units)
            used.append(line.row)
        elif line.row.line == names.row.line - 1 and line.row.filled > 1 and has_units(line.cells):
            # Cells that were merged over two rows have their text in the upper one.
            upper = dict(enumerate(read_headings(line.cells)))
            headings = [own if any(own) else upper.get(place, own) for place, own in enumerate(headings)]
    return Header(headings, sorted(used, key=lambda row: row.line))


def _with_units(headings: list[Heading], units: list[str]) -> list[Heading]:
    headings = headings + [Heading()] * (len(units) - len(headings))
    units = units + [""] * (len(headings) - len(units))
    return [Heading(heading.name, heading.unit or unit) for heading, unit in zip(headings, units, strict=True)]
