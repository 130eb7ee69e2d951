"""Giving a column the unit of its heading, and doubting it."""

import re

from unsicher.io.tables.cells import PLUS_MINUS
from unsicher.io.tables.column import Column
from unsicher.io.tables.headings import is_no_unit
from unsicher.io.tables.lab_units import is_lab_unit, known_unit, objection
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.units import si_factor, si_unit

_TIME = re.compile(r"t|.*\b(time|zeit).*", re.I)


def set_unit(column: Column, text: str, report: Report, *, trusts_letters: bool = False) -> None:
    name = column.name or ""
    if stated := re.search(rf"{PLUS_MINUS} ?([\d.,]*\d)", f"{name} {text}"):
        report.doubt(
            f"The {stated[0]!r} in the heading of {column.label} was not applied. "
            "Add it with Measurement(values, uncertainty)."
        )
    if is_no_unit(text):
        return
    if reason := objection(name, text, trusts_letters=trusts_letters):
        column.unknown_unit = text
        report.doubt(
            f"The unit {text!r} of {column.label} {reason}. The numbers are kept without a unit; "
            "give them one with .with_unit(…)."
        )
        return
    if name.isupper() and re.fullmatch("M[AVSFHT]" if len(name) == 1 else "M[AVSFHTW]", text):
        report.doubt(
            f"The unit {text!r} of {column.label} was read with M for mega. If milli is meant, write m{text[1:]}."
        )
    # Instruments that write in capitals do not mean siemens.
    column.unit = known_unit(text.lower() if text in ("S", "mS", "uS", "nS") and _TIME.fullmatch(name) else text)
    if column.unit is None:
        column.unknown_unit = text
        report.doubt(
            f"The unit {quoted(text)} of {column.label} is unknown. The numbers are kept as they are, without a unit. "
            "Give them one with .with_unit(…), or call us.define_unit(…) before reading."
        )
    check_usual(column, report)


def check_usual(column: Column, report: Report) -> None:
    if column.unit is not None and not is_lab_unit(column.unit):
        report.doubt(
            f"The unit of {column.label} was read as {column.unit}, which is {si_factor(column.unit):.6g} "
            f"{si_unit(column.unit) or 'without a unit'} and is rare in a lab. If something else is meant, use "
            ".without_unit()."
        )
