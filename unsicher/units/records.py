"""Units as plain JSON data. Saved files and pickles hold this, so every later release must read it.

    {"terms": [["RM", "1"], ["s", "-1"]],
     "definitions": {"RM": {"factor": "1/50", "dimension": {"m": "1"}, "angle": "0"}}}

Numbers are exact fractions. A temperature difference has a Δ before its symbol. Only users' own units have a
definition: their size in SI units, their powers of base units, and their power of the radian. A name with a
definition is the user's unit, and one without is ours, whatever the reading program has defined.
"""

import copyreg
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from unsicher.errors import UnitError
from unsicher.units import vocabulary
from unsicher.units.given import define_symbol
from unsicher.units.symbol import Symbol
from unsicher.units.unit import Unit, unit_of

_FRACTION = re.compile(r"-?[0-9]{1,2000}(/[1-9][0-9]{0,2000})?")


def unit_to_record(unit: Unit | None) -> dict[str, object] | None:
    """A unit as JSON data, with the definitions of any user's units in it."""
    if unit is None:
        return None
    terms = [[symbol.name, str(power)] for symbol, power in unit._terms]
    if len({name for name, _ in terms}) < len(terms):
        raise UnitError(f"{unit} holds a word from before and after you defined it. Define your units first.")
    definitions = {
        symbol.text: {
            "factor": str(symbol.factor),
            "dimension": {base: str(power) for base, power in symbol.dimension},
            "angle": str(symbol.angle),
        }
        for symbol, _ in unit._terms
        if symbol.is_user_defined
    }
    return {"terms": terms, "definitions": definitions} if definitions else {"terms": terms}


def unit_from_record(record: Any) -> Unit | None:
    """The unit of a record. Its definitions become known; one that conflicts with a known unit is a `UnitError`."""
    if record is None:
        return None
    try:
        terms = [(vocabulary.WORD.fullmatch(name)[0], _fraction(power)) for name, power in record["terms"]]  # type: ignore[index]
        definitions = [
            (
                name,
                _fraction(entry["factor"]),
                tuple(sorted((base, _fraction(power)) for base, power in entry["dimension"].items())),
                _fraction(entry["angle"]),
            )
            for name, entry in record.get("definitions", {}).items()
        ]
    except (AttributeError, KeyError, IndexError, TypeError, ValueError):
        raise UnitError(f"This is not a saved unit, so the file may be damaged: {record!r:.200}") from None
    for definition in definitions:
        define_symbol(*definition)
    newer = _newer_symbols(record)
    return unit_of((newer.get(name) or vocabulary.require(name), power) for name, power in terms)


def is_newer(record: Any) -> bool:
    """Whether the record has a symbol that the first release does not know."""
    return record is not None and bool(_newer_symbols(record))


def _newer_symbols(record: Any) -> dict[str, Symbol]:
    ours = (name for name, _ in record["terms"] if name not in record.get("definitions", ()))
    return {name: vocabulary.NEWER_SYMBOLS[name] for name in ours if name in vocabulary.NEWER_SYMBOLS}


def _pickled(unit: Unit) -> tuple[Callable[..., Any], tuple[object]]:
    return unit_from_record, (unit_to_record(unit),)


# Copies go this way too, and so are the same object.
copyreg.pickle(Unit, _pickled)


def _fraction(text: str) -> Fraction:
    # Fraction alone would also take "1e999999999", and work on it for minutes.
    if not _FRACTION.fullmatch(text):
        raise ValueError(text)
    return Fraction(text)
