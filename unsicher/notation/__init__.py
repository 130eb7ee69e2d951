"""Rounding, writing and parsing of plain numbers."""

from typing import NamedTuple

from unsicher.units import Unit, as_unit


class Parsed(NamedTuple):
    value: float
    u: float
    unit: Unit | None


def parse_measurement(text: str) -> Parsed:
    value, _, rest = text.partition("±")
    u, _, unit = rest.strip().partition(" ")
    return Parsed(float(value), float(u or 0), as_unit(unit))
