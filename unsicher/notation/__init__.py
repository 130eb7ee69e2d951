"""Rounding, writing and parsing of plain numbers. A `style` is what `settings.current` returns."""

from unsicher.notation.cells import Cell, LabelCell, NumberCell, RawCell, ValueCell
from unsicher.notation.escaping import escape, escape_math
from unsicher.notation.layout import write_table
from unsicher.notation.markups import inline, join_blocks
from unsicher.notation.numerals import parse_number, try_number
from unsicher.notation.printable import Formattable, Printable
from unsicher.notation.reading import Parsed, parse_measurement
from unsicher.notation.unit_text import write_label, write_unit
from unsicher.notation.writing import write_measurement, write_number

__all__ = [
    "Cell",
    "Formattable",
    "LabelCell",
    "NumberCell",
    "Parsed",
    "Printable",
    "RawCell",
    "ValueCell",
    "escape",
    "escape_math",
    "inline",
    "join_blocks",
    "parse_measurement",
    "parse_number",
    "try_number",
    "write_label",
    "write_measurement",
    "write_number",
    "write_table",
    "write_unit",
]
