"""A second look at a minimum that misses the data: is the start to blame, or a unit that was converted twice?"""

import copy
import math
from collections.abc import Mapping

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, listed
from unsicher.fitting.start_values.first_minimum import first_minimum
from unsicher.units import has_offset, unit_dimension

# A search takes time, so it is tried only if neighbouring residuals are this correlated.
_CORRELATED = 0.3
# Shares of the variance of y that a fit leaves: at a wrong minimum, and from rounding alone.
_UNEXPLAINED, _ROUNDING = 0.05, 1e-14
# The gain in χ², with uncertainties from the scatter, that makes a rival plainly better.
_PLAINLY = 25


def checked_minimum(
    model: FunctionModel, known: Mapping[int, float], bounds: Bounds | None, guess: Guess | None, squares: Squares
) -> Optimum:
    try:
        optimum = first_minimum(model, known, bounds, guess, squares)
    except FitError as error:
        x = squares.x[0]
        for unit in (unit for unit in model.layout.units if has_offset(unit)):
            raise FitError(
                f'{error} x is in {unit}; if the model needs an absolute temperature, pass x.to("K").'
            ) from None
        if np.abs(x).min() > 30 * np.ptp(x) > 0:
            raise FitError(f"{error} As x lies far from zero, it may help to subtract its first value.") from None
        raise
    with np.errstate(all="ignore"):
        spread = squares.target - squares.target.sum() / squares.target.size
        misses = (squares.target - optimum.values) / math.sqrt(spread.dot(spread))
        unexplained = misses.dot(misses)
    scaled = [unit for unit in (*model.layout.units, model.y_unit) if unit and not unit_dimension(unit)]
    blames_unit = bool(scaled) and model.units is not None and unexplained > _ROUNDING
    blames_start = bool(known) and unexplained > _UNEXPLAINED
    if not (blames_unit or blames_start) or not _have_trend(squares, misses):
        return optimum
    if blames_unit and _better(model.on_plain_numbers(), bounds, guess, squares, optimum):
        warn(
            f"The model fits far better on plain numbers, so it seems to convert {scaled[0]} itself, which the unit "
            "does already. Take the conversion out of the model, or fit x.without_unit() and y.without_unit().",
            FitWarning,
        )
    elif blames_start and (rival := _better(model, bounds, guess, squares, optimum)):
        warn(
            f"The start led to a poor minimum; a far better one lies at {listed(model, rival.p)}. Start there, or "
            "give no start. If this one is meant, fit only the points near it, or give bounds.",
            FitWarning,
        )
    return optimum


def _have_trend(squares: Squares, misses: Floats) -> bool:
    if len(squares.x) > 1 or not np.isfinite(misses).all():
        return False
    misses = misses[np.argsort(squares.x[0], axis=None, kind="stable")] / np.abs(misses).max()
    return bool(misses[1:] @ misses[:-1] > _CORRELATED * (misses @ misses))


def _better(
    model: FunctionModel, bounds: Bounds | None, guess: Guess | None, squares: Squares, optimum: Optimum
) -> Optimum | None:
    """The minimum that a search finds for this model, if it is plainly better."""
    other = copy.copy(squares)
    other.model = model = copy.copy(model)
    try:
        rival = first_minimum(model, {}, bounds, guess, other)
    except Exception:
        return None  # the model need not run on plain numbers, nor far from the start
    ratio = math.exp(-_PLAINLY / max(optimum.projection.dof, 1))
    return rival if other.cost(rival) < ratio * squares.cost(optimum) else None
