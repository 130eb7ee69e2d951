"""Values as they are typed on the command line, and formulas of them."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

import unsicher as us
from unsicher import Measurement
from unsicher.cli.parser import Parser, UsageError
from unsicher.errors import warn
from unsicher.propagation.formulas.formula import tree_of
from unsicher.propagation.formulas.parser import normal_name, require_variables
from unsicher.propagation.formulas.syntax_tree import CIRCULAR, Call, Node, Variable, children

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
        values[name] = _constant(value.strip()).named(name) if _is_constant(value) else Measurement(value, name=name)
    return values


def _is_constant(text: str) -> bool:
    return text.strip().isidentifier() and text.strip() != "codata" and text.strip() in us.constants.__all__


def _constant(name: str) -> Measurement:
    found: Measurement = getattr(us.constants, name)
    return found


def evaluated(formula: "us.Formula", known: Mapping[str, Measurement]) -> Measurement:
    """The formula for those of the known values that it uses."""
    require_variables(formula.variables, known)
    for name in _angles(tree_of(formula)):
        if known[name].unit is None and np.any(np.abs(known[name].value) > 2 * np.pi):
            warn(f"{name} has no unit, and so counts as radians. For degrees, give it the unit ° or deg.", UserWarning)
    # The result is checked instead.
    with np.errstate(all="ignore"):
        result: Measurement = formula(*(known[name] for name in formula.variables))
    if not result.shape and not np.isfinite(result.value):
        raise us.UnsicherError(f"The formula {formula} has no finite result for these values.")
    return result


def _angles(node: Node) -> set[str]:
    """The variables of which the formula takes a sine, a cosine or a tangent."""
    is_circular = isinstance(node, Call) and node.function in CIRCULAR
    own = {child.name for child in children(node) if is_circular and isinstance(child, Variable)}
    return own.union(*map(_angles, children(node)))


def add_conversion(parser: Parser) -> None:
    parser.add_argument("--to", metavar="UNIT", help="convert the result to this unit, or with SI to the SI unit")


def converted(x: Measurement, unit: str | None) -> Measurement:
    return x if unit is None else x.to_si() if unit == "SI" else x.to(unit)
