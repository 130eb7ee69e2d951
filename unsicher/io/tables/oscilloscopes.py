"""Oscilloscopes keep the units or the time axis in their settings, above the data or beside them."""

import re

from unsicher.io.tables.blocks import Block
from unsicher.io.tables.cells import NUMBER, TEXT
from unsicher.io.tables.column import Column
from unsicher.io.tables.header_rows import Header
from unsicher.io.tables.headings import Heading
from unsicher.io.tables.lab_units import known_unit
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.rows import Row
from unsicher.notation import try_number

_SETTINGS = {"record length", "sample interval", "trigger point", "horizontal units", "vertical units", "source"}
_MAX_SETTINGS = 40


def _key(row: Row) -> str:
    return str(row.cell(0)).lower().rstrip(":")


def is_setting(row: Row) -> bool:
    return _key(row) in _SETTINGS or _key(row).startswith(("vertical ", "horizontal ", "sampling", "trigger"))


def side_settings(block: Block) -> int:
    """The number of columns at the left that hold settings, as in the files of Tektronix and Siglent."""
    rows = block.rows
    if len({_key(row) for row in rows[:_MAX_SETTINGS]} & _SETTINGS) < 2:
        return 0
    full = (
        place for place in sorted(block.numeric) if place > 1 and all(row.kind(place) == NUMBER for row in rows[:9])
    )
    start = next(full, 0)
    return 0 if any(row.kinds[:start].strip() for row in rows[_MAX_SETTINGS:]) else start


def with_axis_units(headings: dict[int, Heading], block: Block) -> dict[int, Heading]:
    """The headings, with "Horizontal Units" for the first column and "Vertical Units" for the others."""
    settings = {
        _key(row): row for row in block.above + block.rows[:_MAX_SETTINGS] if row.kind(0) == row.kind(1) == TEXT
    }
    places = [place for place in headings if place in block.numeric]
    units: dict[int, str] = {}
    if places and (horizontal := settings.get("horizontal units")):
        units[places[0]] = str(horizontal.cells[1]).replace("S", "s")
    if vertical := settings.get("vertical units"):
        cells = vertical.cells[1 : min(headings) or None]
        given = [unit for cell in cells for unit in re.sub(r"\w+:", "", str(cell)).split()]  # "V" or "CH1:V CH2:V"
        if len(given) == len(places) - 1:
            units |= zip(places[1:], given, strict=True)
    if labels := settings.get("y_unit_label"):  # LabVIEW
        units |= {place: str(labels.cell(place)) for place in places if place}
    return {place: Heading(name, unit or units.get(place, "")) for place, (name, unit) in headings.items()}


def sampling(block: Block) -> tuple[Header, float, float] | None:
    """Rigol numbers the samples, and puts the start and the increment of their time into the row of units."""
    above = [row for row in block.above if row.kinds]
    if len(above) < 2 or _key(above[-1]) != "sequence":
        return None
    names, units = above[-2:]
    place = len(names.kinds) - 2
    start, increment = (try_number(str(units.cell(place + offset))) for offset in (0, 1))
    if names.cells[place : place + 2] != ["Start", "Increment"] or start is None or increment is None:
        return None
    headings = [
        Heading(str(names.cells[column]), str(units.cells[column]) if column else "") for column in range(place)
    ]
    return Header(headings, [names, units]), start, increment


def time_column(samples: Column, start: float, increment: float, report: Report) -> Column:
    report.notes.append(f"Time was calculated as Start + {samples.name} · Increment.")
    return Column("Time", start + samples.values * increment, known_unit("s"))
