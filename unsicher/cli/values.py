"""Values as they are typed on the command line, and formulas of them."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

import unsicher as us
from unsicher import Measurement
from unsicher.cli.parser import Parser, UsageError
from unsicher.propagation.parser import normal_name, require_variables

# A comma before a name and an equals sign is no decimal comma.
_BETWEEN_VALUES = re.compile(r"[,;]\s*(?=[^\W\d]\w*\s*=)|[,;]\s*$")


def named_values(texts: Iterable[str]) -> dict[str, Measurement]:
    """From texts such as "U=238,46±7,34 V"."""
    values = {}
    for text in (part for word in texts for part in _BETWEEN_VALUES.split(word) if part):
        name, equals, value = text.partition("=")
        name = normal_name(name.strip())
        if not equals or not name.isidentifier():
            raise UsageError(f'{text!r} is no NAME=VALUE. Put each in quotes, as in "U=238,46+-7,34 V".')
        if name in values:
            raise UsageError(f"There are two values for {name}. Leave one out.")
        values[name] = Measurement(value, name=name)
    return values


def evaluated(formula: "us.Formula", known: Mapping[str, Measurement]) -> Measurement:
    """The formula for those of the known values that it uses."""
    require_variables(formula.variables, known)
    # The result is checked instead.
    with np.errstate(all="ignore"):
        result: Measurement = formula(*(known[name] for name in formula.variables))
    if not result.shape and not np.isfinite(result.value):
        raise us.UnsicherError(f"The formula {formula} has no finite result for these values.")
    return result


def add_conversion(parser: Parser) -> None:
    parser.add_argument("--to", metavar="UNIT", help="convert the result to this unit, or with SI to the SI unit")


def converted(x: Measurement, unit: str | None) -> Measurement:
    return x if unit is None else x.to_si() if unit == "SI" else x.to(unit)
