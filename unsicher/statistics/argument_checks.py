"""Check what users pass to the statistical functions."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unsicher.core.floats import Floats
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import Measurement, access
from unsicher.units import Unit, conversion, difference_unit


def numbers_and_unit(
    given: object, unit: Unit | None, what: str, if_uncertain: str | None
) -> tuple[Floats, Unit | None]:
    """Numbers, texts or measurements as floats in `unit`, or in their own unit. Plain numbers are taken to be in it.

    Uncertain values are refused with the advice `if_uncertain`; without one, their nominal values are taken.
    """
    try:
        x = access.operand(given, texts=True)
        if isinstance(x, Measurement) and access.unit_of(x) is not None:
            x = x.to(unit or access.unit_of(x))
            unit = access.unit_of(x)
    except UnitError as error:
        raise UnitError(f"The {what} must all have one dimension, which suits any given unit. {error}") from None
    if if_uncertain and isinstance(x, Measurement) and np.any(access.quiet_u(x) > 0):
        raise UnsicherError(f"The {what} must not have uncertainties of their own, which would be lost. {if_uncertain}")
    return np.asarray(access.value_of(x), dtype=float), unit


def amount(given: object, unit: Unit | None, what: str) -> tuple[float, Unit | None]:
    """One size that is not negative, such as a step of a scale. Unlike a temperature, it converts without an offset."""
    number, own_unit = numbers_and_unit(given, None, what, "Pass its .value.")
    if number.ndim or not 0 <= number < np.inf:
        raise UnsicherError(f"The {what} must be one finite number that is not negative, not {given!r:.40}.")
    if unit is None or own_unit is None:
        return float(number), unit or own_unit
    return float(number) * conversion(difference_unit(own_unit), difference_unit(unit))[0], unit


def first_where(wrong: ArrayLike, numbers: NDArray[np.inexact]) -> str:
    """The first offending number and its place, for a message."""
    place = np.argwhere(wrong)[0]
    return f"{numbers[tuple(place)]:.15g}" + (f" at index {place.tolist()}" if numbers.ndim else "")


def scalar(given: object, function: str) -> Measurement:
    x = access.as_measurement(given, texts=True)
    if x.shape:
        raise UnsicherError(
            f"us.{function} takes single values, not an array of shape {x.shape}. Pass one element, such as y[0]."
        )
    return x
