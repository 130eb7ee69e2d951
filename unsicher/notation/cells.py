"""What a table's cells can hold, and the text of each."""

from dataclasses import dataclass
from decimal import Decimal

from unsicher.notation.escaping import escape
from unsicher.notation.markups import inline
from unsicher.notation.rounding import Rounded, as_decimal, round_result, shifted
from unsicher.notation.unit_text import write_label
from unsicher.notation.writing import write_number, write_rounded
from unsicher.settings import Options
from unsicher.units import Unit


@dataclass(frozen=True, slots=True)
class ValueCell:
    """A value with its uncertainty. `shift` is the power of ten that a prefix in the header stands for."""

    value: float
    u: float
    unit: Unit | None = None
    shift: int = 0

    def rounded(self, style: Options) -> Rounded:
        value, u = round_result(self.value, self.u, style)
        if self.u == 0:
            return Rounded(shifted(value, -self.shift) if value else value, Decimal(0))
        return Rounded(shifted(value, -self.shift), shifted(u, -self.shift))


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
        true_u = shifted(as_decimal(cell.u), -cell.shift)
        return inline(write_rounded(cell.rounded(style), true_u, cell.unit, style), style)
    if isinstance(cell, NumberCell):
        return inline(write_number(cell.value, style, cell.digits, places=cell.places, unit=cell.unit), style)
    if isinstance(cell, LabelCell):
        return write_label(cell.name, cell.unit, style)
    return cell.text if isinstance(cell, RawCell) else escape(cell or "", style)
