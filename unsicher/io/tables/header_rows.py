"""Finding the names and units among the rows above the data."""

import re
from itertools import pairwise
from typing import NamedTuple

from unsicher.io.tables.cells import DATE, NUMBER, text_of
from unsicher.io.tables.headings import Heading, is_no_unit, read_heading, read_headings, spellings
from unsicher.io.tables.lab_units import is_surely_unit, is_symbol_of, known_unit
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import COMMA_SPACE, ONE_COLUMN, SPACES, TABS, split

_LOOKS_BACK = 8
# Units, but under a spelled-out name just as well the symbols of height, force, temperature…
_LIKELY_SYMBOLS = set("hFTldaLHC")
_BRACKETED = r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)"
_NAME_WITH_UNIT = re.compile(rf'(?:"[^"]*"|(?:{_BRACKETED}|\S)+)(?:\s*(?:{_BRACKETED})|\s+/\s*\S+|\s+in\s+\S+)?')
_UP_TO_UNIT = re.compile(rf"\S.*?(?:{_BRACKETED}|\s/\s*\S+|\sin\s+\S+|$)(?=\s|$)")


class Header(NamedTuple):
    headings: list[Heading]
    rows: list[Row]
    # The cells of these rows and of their neighbours, as they stand over the columns.
    texts: tuple[list[str], ...] = ()

    @property
    def last_line(self) -> int:
        return self.rows[-1].line if self.rows else 0

    @property
    def has_units(self) -> bool:
        return any(known_unit(heading.unit) for heading in self.headings)

    @property
    def may_hold_symbols(self) -> bool:
        """Whether the letters that were read as a row of units are just as well the symbols of the names above."""
        if len(self.rows) < 2 or any(len(str(cell)) > 1 for cell in self.rows[-1].cells):
            return False
        pairs = [(name, unit) for name, unit in self.headings if unit]
        is_likely = any(name and unit in _LIKELY_SYMBOLS for name, unit in pairs) and all(len(n) > 3 for n, _ in pairs)
        return is_likely or any(is_symbol_of(*pair) for pair in pairs)

    def aliases(self, place: int) -> list[str]:
        """What else a column may be called, by its heading and by those above and below that."""
        return [name for cells in self.texts if place < len(cells) for name in spellings(cells[place])]


NO_HEADER = Header([], [])


class _Line(NamedTuple):
    row: Row
    cells: list[str]

    def covered(self, places: set[int]) -> int:
        return sum(1 for place in places if place < len(self.cells) and self.cells[place])


def fitted_cells(row: Row, width: int, separator: str | None) -> list[str] | None:
    """A row's cells as they stand over `width` columns, or None. Headers are often split otherwise than the data."""
    cells = list(map(text_of, row.cells))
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
    if rows[1:] and rows[-1].announces_data and rows[-2].has_numbers:
        return NO_HEADER
    if len(rows) > 1 and rows[-1].has_numbers and rows[-1].kinds == rows[-2].kinds:
        return NO_HEADER  # a list of settings reaches down to the data
    nearest = next((row for row in reversed(above) if not row.comment_mark), None)
    lines = [_Line(row, _mended(cells)) for row in rows if (cells := fitted_cells(row, width, separator))]
    # Split at its spaces, any title or setting with the right number of words looks like a header.
    loose = [line for line in lines if separator == SPACES or len(line.row.cells) < len(line.cells)]
    lines = [line for line in lines if line not in loose or not _is_among_settings(line, rows)]
    plain = _stack([line for line in lines if not line.row.comment_mark], nearest, numeric)
    commented = _stack([line for line in lines if line.row.comment_mark], nearest, numeric)
    found = [_from_stack(stack, numeric) for stack in (plain, commented) if stack]
    if not found:
        return NO_HEADER

    def merit(header: Header) -> tuple[int, bool, int]:
        named = sum(1 for place, heading in enumerate(header.headings) if place in numeric and any(heading))
        is_plain = not header.rows[0].comment_mark
        # Among spaces, any title with the right number of words looks like a header.
        nearness = header.rows[-1].line if separator == SPACES else is_plain
        return named, header.has_units, nearness

    return _with_merged_units(max(found, key=merit), above)


def header_in(names: Row, rows: list[Row], first: Row, width: int, numeric: set[int], separator: str | None) -> Header:
    """The header in a row that the user names, with the units in a row next to it. `first` is the first row of data."""
    place = next(place for place, row in enumerate(rows) if row.line == names.line)
    own = _Line(names, _mended(fitted_cells(names, width, separator) or list(map(text_of, names.cells))))
    header = Header(read_headings(own.cells), [names], (own.cells,))
    for row in (*rows[place + 1 : place + 2], *rows[max(place - 1, 0) : place]):
        cells = fitted_cells(row, width, separator) if row.line < first.line and not row.has_numbers else None
        # Above the names, only brackets tell units from other names.
        if cells and (row.line > names.line or not any(read_heading(cell).name for cell in cells)):
            units = _units_in(_Line(row, cells), allow_unknown=True) or []
            if any(units) and len(cells) >= min(2, len(numeric)):
                used = sorted([*header.rows, row], key=lambda row: row.line)
                header = Header(_with_units(header.headings, units), used, header.texts)
    return _with_merged_units(header, rows[max(place - 1, 0) : place + 2])


def _is_among_settings(line: _Line, rows: list[Row]) -> bool:
    """Whether a line is a setting, or is cut off from the data by settings or by the mark at their end."""
    if has_units(line.cells):
        return False
    row = line.row
    below = [other for other in rows if other.line > row.line]
    settings = sum(bool(re.search(r"\w ?(?:: |=)", other.text)) for other in below if not other.comment_mark)
    is_setting = bool(re.search(r"(?:[:=] +\(?|;)[-+]?\d", row.text))
    return is_setting or settings > 1 or row.announces_data or any(_ends_header(other) for other in below)


def _ends_header(row: Row) -> bool:
    return row.announces_data and "header" in str(row).lower()


def _with_merged_units(header: Header, above: list[Row]) -> Header:
    """The unit in a merged cell, in or next to the header, holds for all its columns."""
    headings = header.headings
    for row in above:
        if not header.rows[0].line - 1 <= row.line <= header.last_line + 1:
            continue
        for span in row.merged:
            text = text_of(row.cell(span.start))
            name, unit = ("", text) if row not in header.rows[:1] and is_surely_unit(text) else read_heading(text)
            own = {heading.unit for heading in headings[span.start : span.stop]}
            is_title = name and row.line < header.rows[0].line and _is_title(row, span, headings)
            if unit and own <= {"", unit} and not is_title:
                headings = _with_units(headings, [unit if place in span else "" for place in range(span.stop)])
    return header._replace(headings=headings)


def _is_title(row: Row, span: range, headings: list[Heading]) -> bool:
    """For a merged cell above the names. "Period in s" heads T1, T2 and T3, but is the title of l, T and dT."""
    name, unit = read_heading(text_of(row.cell(span.start)))
    if not known_unit(unit) or re.search(r" \d+([.,]\d+)?$", name):
        return True
    stems = {re.sub(r"[\s_]*\d+$|_\w+$", "", heading.name) for heading in headings[span.start : span.stop]}
    return row.filled == 1 and not any(map(any, headings[: span.start])) and len(stems) > 1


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

    texts = tuple(line.cells for line in stack)
    # A row of remarks may follow the units, as in Origin's files.
    for place in range(len(stack) - 1, 0, -1)[:2]:
        units, names = _units_in(stack[place], allow_unknown=place == len(stack) - 1), stack[place - 1]
        if units is not None and could_name(names) and DATE not in names.row.kinds:
            return Header(_with_units(read_headings(names.cells), units), [names.row, stack[place].row], texts)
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
    return Header(headings, sorted(used, key=lambda row: row.line), texts)


def _with_units(headings: list[Heading], units: list[str]) -> list[Heading]:
    headings = headings + [Heading()] * (len(units) - len(headings))
    units = units + [""] * (len(headings) - len(units))
    return [Heading(heading.name, heading.unit or unit) for heading, unit in zip(headings, units, strict=True)]
