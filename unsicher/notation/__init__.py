"""Rounding, writing and parsing of plain numbers. A `style` is what `settings.current` returns.

Tables are in `cells` and `layout`, which a plain calculation need not load.
"""

from unsicher.notation.escaping import escape, escape_math
from unsicher.notation.markups import inline, join_blocks
from unsicher.notation.numerals import parse_number, try_number
from unsicher.notation.printable import Formattable, Printable
from unsicher.notation.reading import Parsed, parse_measurement
from unsicher.notation.unit_text import write_label, write_unit
from unsicher.notation.writing import write_measurement, write_number

__all__ = [
    "Formattable",
    "Parsed",
    "Printable",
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
    "write_unit",
]
