"""A second look at a minimum. Is it an alias? If it misses the data, is the start to blame, or a unit?"""

import copy
import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.data import Layout
from unsicher.fitting.model.base import Model
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, listed
from unsicher.fitting.start_values.aliases import may_be_alias, swings_too_fast
from unsicher.fitting.start_values.curve_features import pattern
from unsicher.fitting.start_values.first_minimum import first_minimum
from unsicher.measurement import Measurement, access
from unsicher.units import Unit, has_offset, terms_of, unit_dimension

# A search takes time, so it is tried only if neighbouring residuals are this correlated.
_CORRELATED = 0.3
# Shares of the variance of y that a fit leaves: at a wrong minimum, and from rounding alone.
UNEXPLAINED, _ROUNDING = 0.05, 1e-14
# The gain in χ², with uncertainties from the scatter, that makes a rival plainly better, and a loss that is none.
PLAINLY, _ALIKE = 25, 4
# A pattern counts from this many sigma and this share of the signal's size. Real traces of a sine have up to 16 %.
_PLAIN, _SIZEABLE = 3.5, 0.2

MAY_BE_ALIAS = (
    "The fitted curve swings faster than the points can show, so it may be an alias of a slower one that fits them as "
    "well. Start at a lower frequency, or measure at closer x."
)


class CheckedSearch:
    """Finds the first minimum when called, and keeps the texts of warnings about it in `doubts`."""

    def __init__(
        self, model: FunctionModel, known: Mapping[int, float], bounds: Bounds | None, guess: Guess | None
    ) -> None:
        self.model, self.known, self.bounds, self.guess = model, known, bounds, guess
        self.doubts: list[str] = []

    @np.errstate(all="ignore")
    def __call__(self, squares: Squares) -> Optimum:
        optimum, was_searched = self._first(squares)
        if may_be_alias(self.model, squares.x, optimum.p, optimum.values, optimum.design):
            optimum = self._without_alias(squares, optimum)
        doubt = self._of_rivals(squares, optimum)
        # A minimum that the user's start led to is their choice.
        if not doubt and was_searched and not self.model.is_linear:
            doubt = pattern_left(squares, optimum.values, self.model.layout)
        if doubt:
            self.doubts.append(doubt)
        return optimum

    def _first(self, squares: Squares) -> tuple[Optimum, bool]:
        try:
            return first_minimum(self.model, self.known, self.bounds, self.guess, squares)
        except FitError as error:
            x = squares.x[0]
            for unit in (unit for unit in self.model.layout.units if has_offset(unit)):
                raise FitError(
                    f'{error} x is in {unit}; if the model needs an absolute temperature, pass x.to("K").'
                ) from None
            if advice := self._of_angles(squares):
                raise FitError(f"{error} {advice}") from None
            if np.abs(x).min() > 30 * np.ptp(x) > 0:
                raise FitError(f"{error} As x lies far from zero, it may help to subtract its first value.") from None
            raise

    def _of_angles(self, squares: Squares) -> str | None:
        """Degrees convert by themselves only if both y and the model's result are measurements."""
        unit = self.model.y_unit
        with suppress(Exception):
            result = self.model.raw(squares.x, np.ones(len(self.model.names)))
            if _is_angle(unit) and not isinstance(result, Measurement):
                return f"The model returns plain numbers, which count as {unit}. If they are radians, pass y.to('rad')."
            if not unit and _is_angle(theirs := access.unit_of(result)):
                return f"The model returns {theirs}; if y is in that unit too, give it that unit."
        return None

    def _without_alias(self, squares: Squares, optimum: Optimum) -> Optimum:
        """A long step can jump from a slow start to an alias. One that the user started at stays."""
        start = np.array([self.known.get(position, each) for position, each in enumerate(optimum.p)])
        if not swings_too_fast(self.model, squares.x, start) and (
            rival := self._rival(self.model, squares, optimum, -_ALIKE)
        ):
            return rival
        self.doubts.append(MAY_BE_ALIAS)
        return optimum

    def _of_rivals(self, squares: Squares, optimum: Optimum) -> str | None:
        model = self.model
        spread = model.layout.centred(squares.target)
        misses = (squares.target - optimum.values) / math.sqrt(spread.dot(spread))
        unexplained = misses.dot(misses)
        scaled = [unit for unit in (*model.layout.units, model.y_unit) if unit and not unit_dimension(unit)]
        blames_unit = bool(scaled) and model.units is not None and unexplained > _ROUNDING
        blames_start = bool(self.known) and unexplained > UNEXPLAINED
        if not (blames_unit or blames_start) or not _have_trend(squares, misses, model.layout):
            return None
        if blames_unit and self._rival(model.on_plain_numbers(), squares, optimum, PLAINLY):
            return (
                f"The model fits far better on plain numbers, so it seems to convert {scaled[0]} itself, which the "
                "unit does already. Take the conversion out of the model, or fit x.without_unit() and y.without_unit()."
            )
        if blames_start and (rival := self._rival(model, squares, optimum, PLAINLY)):
            return poor_start(model, rival.p)
        return None

    def _rival(self, model: FunctionModel, squares: Squares, optimum: Optimum, gain: float) -> Optimum | None:
        """The minimum that a search finds for this model, if it gains that much in χ² and is no alias."""
        other = copy.copy(squares)
        other.model = model = copy.copy(model)
        try:
            rival, _ = first_minimum(model, {}, self.bounds, self.guess, other)
        except Exception:
            return None  # the model need not run on plain numbers, nor far from the start
        most = math.exp(-gain / max(optimum.projection.dof, 1)) * squares.cost(optimum) - gain * squares.rounding**2
        return (
            rival
            if other.cost(rival) < most and not may_be_alias(model, squares.x, rival.p, rival.values, rival.design)
            else None
        )


def _is_angle(unit: Unit | None) -> bool:
    return not unit_dimension(unit) and any(symbol.is_angle for symbol, _ in terms_of(unit))


def poor_start(model: Model, better: Floats) -> str:
    return (
        f"The start led to a poor minimum; a far better one lies at {listed(model, better)}. Start there, or give no "
        "start. If this one is meant, fit only the points near it, or give bounds."
    )


def pattern_left(squares: Squares, fitted: Floats, layout: Layout) -> str | None:
    whitening = squares.whitening_to_start
    if whitening.is_banded or fitted.size < 3:
        return None
    misses = whitening.apply(squares.target - fitted)
    share, sigmas = pattern(layout.order(squares.x[0]), misses)
    left, explained = share * float(misses @ misses), layout.about_constant(fitted, whitening.apply)
    size = math.sqrt(left / (left + explained @ explained))
    if not (sigmas > _PLAIN and size > _SIZEABLE and left > squares.rounding**2):
        return None
    return (
        f"The best minimum that was found leaves a pattern in the residuals, of {100 * size:.0f} % of the signal. "
        "Either the model does not describe the data, or the search missed a better minimum. Look at the plot, and "
        "give start values."
    )


def _have_trend(squares: Squares, misses: Floats, layout: Layout) -> bool:
    if len(squares.x) > 1 or not np.isfinite(misses).all():
        return False
    return pattern(layout.order(squares.x[0]), misses)[0] > _CORRELATED
