"""Telling tables from what only has numbers in it: lists of settings, and prose."""

import re
from collections import Counter
from itertools import pairwise

from unsicher.io.tables.blocks import Block, header_cells
from unsicher.io.tables.cells import NUMBER, TEXT
from unsicher.io.tables.header_rows import has_units
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import COMMA_SPACE, ONE_COLUMN, SPACES

_LOOKS_AHEAD = 50


def only_tables(groups: list[Block], *, starts_with_table: bool = False) -> list[Block]:
    """The rows of the other groups end up above the next table, or below the last."""
    is_prose = [_is_prose(group) for group in groups]
    tables: list[Block] = []
    pending: list[Row] = []
    for place, group in enumerate(groups):
        ahead = slice(place + 1, place + _LOOKS_AHEAD)
        later = [other for other, skips in zip(groups[ahead], is_prose[ahead], strict=True) if not skips]
        if (starts_with_table and not place) or not (is_prose[place] or _is_settings(group, later)):
            group.above[:0], pending = pending, []
            tables.append(group)
        else:
            pending += group.all_rows()
    if tables:
        tables[-1].left_out += pending
    return tables


def _header_of(group: Block) -> list[str] | None:
    above = [row for row in group.above if row.kinds]
    return header_cells(above[-1], group.rows[0], group.separator) if above else None


def _is_settings(group: Block, later: list[Block]) -> bool:
    """Whether this is a list such as "Record Length,2500" that precedes the data."""
    tables = [other for other in later if other.rows[0].kinds[0] != TEXT or other.count > 1]
    if not tables:
        return False
    cells = _header_of(group)
    announcements = (row.announces_data for other in later if other.width > 1 for row in other.above)
    if group.width == 1 and any(announcements) and not has_units(cells or []) and not _are_readings(group):
        return True
    if not all(row.kinds.strip()[0] == TEXT for row in group.rows):
        return cells is None and group.count == 1
    if all(other.rows[0].kinds[0] == TEXT for other in tables) and _repeats(group, tables[0]):
        return False
    if cells is None or NUMBER in next(row for row in reversed(group.above) if row.kinds).kinds:
        return True
    follows_other_settings = len(group.above) > 1 and group.above[-2].filled > 1 and group.separator != SPACES
    stands_apart = not later[0].above or not later[0].above[0].kinds
    return not has_units(cells) and (follows_other_settings or not stands_apart or len(group.rows) < 2)


def _are_readings(group: Block) -> bool:
    """Bare numbers that are settings are few, and mix whole numbers with fractions and words."""
    forms = Counter(re.sub(r"[-+]?\d+", "0", str(row)) for row in group.rows)
    form, count = forms.most_common(1)[0]
    return "0" in form and count > 2 and count >= 0.7 * len(group.rows)


def _repeats(group: Block, table: Block) -> bool:
    """Whether a table has readings under the same labels."""
    return bool({(row.cell(0), row.kinds) for row in group.rows} & {(row.cell(0), row.kinds) for row in table.rows})


def _is_sentence(row: Row) -> bool:
    words = len(re.findall(r"[^\W\d]{2,}", str(row)))
    return words > 2 and not row.kinds.startswith(2 * NUMBER) and words >= 1.5 * row.kinds.count(NUMBER)


def _is_short_name(cell: str) -> bool:
    return len(cell.split()) < (3 if cell.endswith(".") else 4)


def _is_prose(group: Block) -> bool:
    """Sentences with numbers that keep to no columns, or lone numbers among sentences, as those of pages are."""
    if group.separator not in (SPACES, ONE_COLUMN, COMMA_SPACE, ",") or any(row.run for row in group.rows):
        return False
    header = _header_of(group) or []
    has_short_names = bool(header) and group.separator != SPACES and all(map(_is_short_name, header))
    if has_short_names or (has_units(header) and not re.search(r"[a-z]{2} in |\.$", " ".join(header))):
        return False
    numeric = [row for row in group.rows if row.has_numbers]
    steps = [below.line - above.line for above, below in pairwise(numeric)]
    if 2 * sum(map(_is_sentence, numeric)) <= len(numeric):
        sentences = sum(_is_sentence(row) for row in group.all_rows() if not row.comment_mark)
        is_lone = all(row.filled == 1 for row in numeric) and min(steps, default=3) > 2
        return is_lone and sentences > max(1, len(numeric))
    if len({(row.cell(0), row.kinds.rstrip(TEXT)) for row in numeric}) == 1 < len(numeric):
        return False
    shapes = {row.kinds if group.separator == SPACES else len(row.cells) for row in numeric}
    has_full_stop = any(re.search(r"[^\W\d]{3}[.!?]$", str(row).strip()) for row in numeric)
    return not steps or 3 * (len(shapes) - 1) >= len(steps) or (has_full_stop and len(numeric) < 4)
