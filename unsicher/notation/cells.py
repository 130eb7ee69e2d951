"""What a table's cells can hold, and the text of each."""

from dataclasses import dataclass

from unsicher.notation.escaping import escape
from unsicher.notation.markups import inline
from unsicher.notation.unit_text import write_label
from unsicher.notation.writing import write_measurement, write_number
from unsicher.settings import Options
from unsicher.units import Unit


@dataclass(frozen=True, slots=True)
class ValueCell:
    """A value with its uncertainty."""

    value: float
    u: float
    unit: Unit | None = None


@dataclass(frozen=True, slots=True)
class NumberCell:
    """A plain number, as `write_number` takes it."""

    value: float
    digits: int | None = None
    places: int | None = None
    unit: Unit | None = None


@dataclass(frozen=True, slots=True)
class LabelCell:
    """A name with a unit, as in `U / V`."""

    name: str
    unit: Unit | None = None


@dataclass(frozen=True, slots=True)
class RawCell:
    """Running text that is in the table's markup already. Never a user's text."""

    text: str


# A str is plain text, and is escaped. None is an empty cell.
Cell = ValueCell | NumberCell | LabelCell | RawCell | str | None


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, ValueCell | NumberCell)


def write_cell(cell: Cell, style: Options) -> str:
    """A cell as running text."""
    if isinstance(cell, ValueCell):
        return inline(write_measurement(cell.value, cell.u, cell.unit, style), style)
    if isinstance(cell, NumberCell):
        return inline(write_number(cell.value, style, cell.digits, places=cell.places, unit=cell.unit), style)
    if isinstance(cell, LabelCell):
        return write_label(cell.name, cell.unit, style)
    return cell.text if isinstance(cell, RawCell) else escape(cell or "", style)
