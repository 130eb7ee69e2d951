"""Move the effects of shared inputs from the readings to the fitted values.

A gain's effect c·y contains the residuals, so a fit could explain those by lowering the gain, and would come out too
small: Peelle's puzzle. Its effect c·f on the model does not.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import ComplexFloats, Floats, Indices
from unsicher.core.matrices import Matrix, is_dense, nonzeros, scale_columns, scale_rows, sparse
from unsicher.core.source import Source
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.trends import regressed
from unsicher.statistics.instrument import FOR_NEGATIVE_READINGS

_Number = TypeVar("_Number", np.float64, np.complex128)

_EXACTLY = 1e-9
# The chance that any effect seems to follow the residuals although it does not.
_FALSE_ALARM = 0.005
# An input would have to be off by more than this many of its u to cause the residuals that its effect follows.
_IMPLAUSIBLE = 3.3
# This many points are tried first, and are enough if they leave a bias of less than this share of u.
_SAMPLE, _SLIGHT_BIAS = 6000, 0.002
# An effect is a curve in the readings if a polynomial in them leaves only this share of what one in f does.
_CLOSER, _HIGHEST_DEGREE, _CURVE_SAMPLE = 0.03, 10, 200


class Series(NamedTuple):
    readings: Floats
    fitted: Floats
    # The stated random error of each point.
    noise: Floats
    # What else an effect may vary with, such as x.
    along: Sequence[Floats]

    def thinned(self, some: slice | Indices) -> "Series":
        return Series(self.readings[some], self.fitted[some], self.noise[some], [each[some] for each in self.along])


class Gains:
    """For one series. `stake` is the χ² that its errors make up: a gain of c biases a result by c·stake of its u."""

    def __init__(
        self, root: Root, sources: Sequence[Source | None], series: Series, stake: float, is_complex: bool
    ) -> None:
        self._readings = series.readings
        broad = _sides_by_model(root.broad, sources[root.narrow.shape[1] :], series.readings, series.fitted)
        self._root = root._replace(broad=broad)
        # How each effect grows with the reading, where its input reaches.
        self._narrow = None
        self._broad: dict[int, Floats] = {}
        if (slopes := _slopes(root.narrow, series)[0]).any():
            self._narrow = scale_columns((root.narrow != 0) * 1.0, slopes)
        varying = np.flatnonzero(np.ptp(root.broad, axis=0))
        # A complex gain also turns each reading.
        self._complex = _complex_slopes(root.broad, varying, series.readings) if is_complex else {}
        varying = varying[[place not in self._complex for place in varying.tolist()]]
        columns, some = root.broad.T[varying], slice(None, None, max(len(broad) // _SAMPLE, 1))
        slopes, errors = _slopes(columns[:, some].T, series.thinned(some))
        if some.step > 1 and (rough := ~(errors * stake < _SLIGHT_BIAS)).any():
            slopes[rough] = _slopes(columns[rough].T, series)[0]
        for place, column, slope, error in zip(varying.tolist(), columns, slopes, errors, strict=True):
            bent = _bent_slopes(column, series) if error else None
            if bent is not None or slope:
                self._broad[place] = (slope if bent is None else bent) * ((column != 0) & (broad[:, place] != 0))

    def at(self, fitted: Floats) -> Root:
        root = self._root
        if self._narrow is not None:
            root = root._replace(narrow=root.narrow + scale_rows(self._narrow, fitted - self._readings))
        if self._broad or self._complex:
            root, change = root._replace(broad=root.broad.copy("F")), fitted - self._readings
            for place, slopes in self._broad.items():
                root.broad[:, place] += slopes * change
            for place, factors in self._complex.items():
                moves = factors * _as_complex(change)
                root.broad[:, place] += np.concatenate([moves.real, moves.imag])
        return root


def _as_complex(parts: Floats) -> ComplexFloats:
    real, imaginary = parts.reshape(2, -1)
    return np.asarray(real + 1j * imaginary)


@np.errstate(all="ignore")
def _complex_slopes(broad: Floats, places: Indices, readings: Floats) -> dict[int, ComplexFloats]:
    """For those of the columns that are a line in the complex readings, its slope at the points that they reach."""
    y, found = _as_complex(readings), {}
    for place in places.tolist():
        column = _as_complex(broad[:, place])
        reached, largest = column != 0, np.abs(column).max()
        if np.count_nonzero(reached) > 1 and (
            slope := _exact_slopes(column[None, reached] / largest, y[None, reached] / largest)[0]
        ):
            found[place] = slope * reached
    return found


def _slopes(matrix: Matrix, series: Series) -> tuple[Floats, Floats]:
    """For each column, how it grows with the reading, and how far that may be wrong: 0 where it is exact."""
    slopes, errors = np.zeros(matrix.shape[1]), np.full(matrix.shape[1], np.inf)
    if not slopes.size:
        return slopes, errors
    inputs, points, effects = nonzeros(matrix.T if is_dense(matrix) else sparse(matrix.T))
    reach = np.bincount(inputs, minlength=slopes.size)
    starts = np.cumsum(reach) - reach
    with np.errstate(all="ignore"):
        # Inputs of one reach are worked out together.
        for size in np.unique(reach[reach > 1]):
            chosen = np.flatnonzero(reach == size)
            places = starts[chosen, None] + np.arange(size)
            largest = np.abs(effects[places]).max(axis=1, keepdims=True)
            b, at = effects[places] / largest, points[places]
            varies = np.ptp(b, axis=1) > _EXACTLY
            slopes[chosen] = np.where(varies, _exact_slopes(b, series.readings[at] / largest), 0.0)
            errors[chosen] = 0.0
            if (open_ := varies & (slopes[chosen] == 0)).any():
                at, largest, chosen = at[open_], largest[open_], chosen[open_]
                smooth = [each[at] for each in (series.fitted, *series.along)]
                residuals, noise = (series.readings[at] - smooth[0]) / largest, series.noise[at] / largest
                slopes[chosen], errors[chosen] = _likely_slopes(b[open_], residuals, smooth, noise)
    return slopes, errors


def _exact_slopes(b: NDArray[_Number], y: NDArray[_Number]) -> NDArray[_Number]:
    """Where b is proportional to y or, on more than two points, a line in y that is too flat to have caused it."""
    slopes = np.zeros(len(b), b.dtype)
    for is_line in (True, False)[b.shape[1] < 3 :]:
        db, dy = (each - each.mean(axis=1, keepdims=True) if is_line else each for each in (b, y))
        slope = np.vecdot(dy, db) / np.vecdot(dy, dy)
        holds = np.abs(db - slope[:, None] * dy).max(axis=1) < _EXACTLY
        slopes = np.where(holds & ((np.abs(slope) < 1 / _IMPLAUSIBLE) | (not is_line)), slope, slopes)
    return slopes


def _likely_slopes(b: Floats, residuals: Floats, smooth: Sequence[Floats], noise: Floats) -> tuple[Floats, Floats]:
    """Where b follows the residuals, and more closely than an input within its uncertainty could make them follow b."""
    weights = np.where((noise > 0).all(axis=1, keepdims=True), noise.min(axis=1, keepdims=True) / noise, 1.0)
    (found,) = regressed(b, [residuals], smooth, weights)
    # On too few points for a test, only the stated noise can tell whether the residuals are chance.
    beyond_noise = found.cause > (_IMPLAUSIBLE * (weights * noise).max(axis=1)) ** 2
    follows = np.where(found.dof == 0, beyond_noise, found.p_value < _FALSE_ALARM / len(b))
    slopes = np.where(follows & (np.abs(found.mixed) > _IMPLAUSIBLE * found.response), found.slope, 0.0)
    return slopes, np.sqrt(found.left / found.cause / found.dof) + np.finfo(float).tiny


def _bent_slopes(column: Floats, series: Series) -> Floats | None:
    """The slope at each point, where the effect is a curve in the reading, as a background's is after a logarithm.

    Then the input's effect on the result is not linear either. As the weights have it at the fitted values and the
    propagation at the readings, the difference reaches the uncertainty, and covers that.
    """
    points = np.flatnonzero(column)
    some = points[:: max(points.size // _CURVE_SAMPLE, 1)]
    law = _slope_law(column[some], series.thinned(some))
    if law is None:
        return None
    sizes = np.abs(law(series.readings[some], column[some]))
    # A slope that hardly varies is left to the regression, which is cheaper on many points.
    is_bent = np.ptp(sizes) > 0.05 * sizes.max() and np.median(sizes) < 1 / _IMPLAUSIBLE
    return law(series.readings, column) if is_bent else None


def _slope_law(b: Floats, series: Series) -> Callable[[Floats, Floats], Floats] | None:
    """The slope from a point's reading and its effect."""
    degree = min(np.unique(series.readings).size - 3, _HIGHEST_DEGREE)
    # A curve gives each reading an effect of its own, which steps between groups do not.
    if degree < 1 or np.unique(b).size < 0.9 * np.unique(series.readings).size:
        return None
    is_log, largest = bool(np.ptp(np.sign(b)) == 0), np.abs(b).max()
    response = np.log(np.abs(b / largest)) if is_log else b / largest
    curve, left = _curve(series.readings, response, degree)
    if left < _CLOSER * min(_curve(series.fitted, response, degree)[1], np.ptp(response) * _CLOSER):
        return lambda y, effects: curve.deriv()(np.clip(y, *curve.domain)) * (effects if is_log else largest)
    if not is_log:
        return None
    # A function of x may have joined the logarithm.
    residuals = series.readings - series.fitted
    size, smooth = np.abs(residuals).max() or 1.0, [each[None] for each in (series.fitted, *series.along)]
    (found,) = regressed(response[None], [residuals[None] / size], smooth, np.ones((1, b.size)), closely=True)
    is_curve = found.p_value < _FALSE_ALARM and found.left < _CLOSER * found.response
    return (lambda _, effects: found.slope / size * effects) if is_curve else None


def _curve(x: Floats, y: Floats, degree: int) -> tuple["np.polynomial.Chebyshev", float]:
    """A polynomial through the points, and the root mean square of what it leaves."""
    curve = np.polynomial.Chebyshev.fit(
        x, y, degree if np.ptp(x) else 0, [x.min(), x.max() + (not np.ptp(x))], full=True
    )[0]
    return curve, float(np.std(curve(x) - y))


def _sides_by_model(broad: Floats, sources: Sequence[Source | None], readings: Floats, fitted: Floats) -> Floats:
    """An instrument has one error for its negative readings and one for the others.

    Near zero the noise chooses between them, so together they could explain it. Here the fitted value chooses.
    """
    names = [source.traits.name if source is not None and source.traits.systematic else None for source in sources]
    for second, name in enumerate(names):
        if name is None or not name.endswith(FOR_NEGATIVE_READINGS):
            continue
        for first in (i for i, other in enumerate(names) if other == name.removesuffix(FOR_NEGATIVE_READINGS)):
            for low, high in ((first, second), (second, first)):
                below, above = broad[:, low] != 0, broad[:, high] != 0
                top, bottom = readings.max(where=below, initial=-np.inf), readings.min(where=above, initial=np.inf)
                if -np.inf < top < bottom < np.inf:
                    crossed = np.where(fitted > top / 2 + bottom / 2, below, above)
                    broad = broad.copy("K")
                    broad[crossed, low], broad[crossed, high] = broad[crossed, high], broad[crossed, low]
                    break
    return broad
