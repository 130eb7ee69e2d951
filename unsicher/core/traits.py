"""Check what users say of new inputs: their traits and their uncertainties."""

import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from unsicher.core.floats import Floats, least
from unsicher.core.source import DISTRIBUTIONS, Traits
from unsicher.errors import UnsicherError
from unsicher.units import Unit, as_unit


def checked_traits(
    name: str | None, unit: Unit | None, dof: float = math.inf, systematic: bool = False, distribution: str = "normal"
) -> Traits:
    check_name(name)
    if not isinstance(dof, numbers.Real) or not dof > 0:
        raise UnsicherError(f"dof must be a positive number or inf, not {dof!r}.")
    if distribution not in DISTRIBUTIONS:
        choices = ", ".join(map(repr, DISTRIBUTIONS))
        raise UnsicherError(f"distribution={distribution!r} is unknown; choose from {choices}.")
    return Traits(name, unit, float(dof), bool(systematic), distribution)


def check_name(name: Any) -> None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"A name is a text, not {name!r}.")


def part_names(name: str, place: str = "") -> tuple[str, str]:
    """Of the two parts of a complex value, or of its element at a place such as "[2]"."""
    check_name(name)
    return f"Re {name}{place}", f"Im {name}{place}"


def vector_traits(size: int, unit: Any, names: Sequence[str | None] | None, dof: float) -> Traits:
    """The traits of inputs that were estimated together, with one unit for all or one for each."""
    several_units = isinstance(unit, list | tuple)
    traits = checked_traits(None, None if several_units else as_unit(unit), dof)._replace(joint=True)
    for what, given in (("units", unit if several_units else None), ("names", names)):
        if given is not None and (isinstance(given, str) or len(given) != size):
            raise UnsicherError(f"{size} values need a list of {size} {what}, not {given!r}.")
    if names is not None:
        traits = traits._replace(names=tuple(checked_traits(name, None).name for name in names))
    return traits._replace(units=tuple(map(as_unit, unit))) if several_units else traits


def check_u(value: Floats, amount: Floats, what: str) -> None:
    """Refuse uncertainties that do not suit these values. `what` is the argument that gave them."""
    try:
        amounts = amount if amount.shape == value.shape else np.broadcast_to(amount, value.shape)
    except ValueError:
        raise UnsicherError(
            f"{what} has the shape {amount.shape}, which does not match the value's {value.shape}."
        ) from None
    if amount.size and not least(amount) >= 0:
        # A missing value may well have a missing uncertainty.
        for place in np.argwhere((amounts < 0) | (np.isnan(amounts) & ~np.isnan(value)))[:1]:
            where = f" at index {place.tolist()}" if amount.ndim else ""
            raise UnsicherError(f"{what} must not be negative or NaN, but is {amounts[tuple(place)]:g}{where}.")
