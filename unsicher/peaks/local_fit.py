"""A polynomial through the points near a place, just flexible enough to leave no bias beside their noise."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from unsicher.core.floats import Floats, Indices
from unsicher.peaks.noise import Curve

_HIGHEST_DEGREE = 14
# A term that is so many times its noise is needed.
_NEEDED = 3.0
_SHRINKING = 0.7


class Reading(NamedTuple):
    """A number with its slopes by the x and y of some points, and the `doubt` that their noise does not explain."""

    value: float
    points: Indices
    by_x: Floats
    by_y: Floats
    doubt: float = 0.0


def combined(*terms: tuple[float, Reading]) -> Reading:
    """The sum of readings, each times a factor."""
    return Reading(
        sum(factor * each.value for factor, each in terms),
        np.concatenate([each.points for _, each in terms]),
        np.concatenate([factor * each.by_x for factor, each in terms]),
        np.concatenate([factor * each.by_y for factor, each in terms]),
        math.hypot(*(factor * each.doubt for factor, each in terms)),
    )


class LocalFit:
    """Least squares with equal weights, as weights from counts would bias it. Inside, x runs from −1 to 1."""

    def __init__(self, curve: Curve, window: slice, degree: int) -> None:
        x, y, self.noise = curve.x[window], curve.y[window], curve.noise[window]
        self.points = np.arange(window.start, window.stop)
        self.ends = float(x[0]), float(x[-1])
        self._half = (x[-1] - x[0]) / 2
        self._places = (x - x[0]) / self._half - 1
        self._terms = terms = degree + 1
        # The columns are orthogonal polynomials, and a few more than are used.
        shapes, triangle = np.linalg.qr(np.vander(self._places, min(terms + 4, x.size), increasing=True))
        self._solver = np.linalg.pinv(triangle[:terms, :terms]) @ shapes[:, :terms].T
        self._coefficients = self._solver @ (y - y[0])
        self._coefficients[0] += y[0]
        sizes = (y - y[0]) @ shapes
        misses = y - polynomial.polyval(self._places, self._coefficients)
        extra = _extra_noise(misses, self.noise) if x.size > 2 * terms else 0.0
        noise = np.hypot(self.noise, extra)
        noises = np.sqrt(noise**2 @ shapes**2)
        # The last two terms are a reserve: if they are not needed, the next ones are smaller still.
        spare = slice(max(degree - 1, 1), None)
        self.suffices = bool(
            np.all(np.abs(sizes[spare]) < _NEEDED * noises[spare])
            and np.abs(misses).max() < (2 + math.sqrt(2 * math.log(x.size))) * noise.max()
        )
        # Detail that the points do not resolve acts as further noise: a part of the last terms if the terms fall off,
        # and all of them if they do not, as for a line in a single point.
        excess = 0.0 if self.suffices else math.sqrt(max(np.mean(sizes[spare] ** 2 - noises[spare] ** 2), 0))
        self.roughness = excess * min(0.3 + excess / math.sqrt(np.mean(sizes[1:] ** 2)), 1) if excess else extra

    def _powers(self, x: float | Floats, order: int) -> Floats:
        """The design's rows at x, or their derivatives by x."""
        exponents = np.arange(self._terms)
        factors = np.prod([exponents - i for i in range(order)], axis=0) / self._half**order
        places = (np.asarray(x)[..., None] - self.ends[0]) / self._half - 1
        return np.asarray(factors * places ** np.maximum(exponents - order, 0))

    def at(self, x: float | Floats, order: int = 0) -> Floats:
        return np.asarray(self._powers(x, order) @ self._coefficients)

    def reading(self, x: float, order: int = 0) -> Reading:
        """The value or a derivative at a fixed x."""
        by_y = self._powers(x, order) @ self._solver
        slopes = polynomial.polyval(self._places, self._coefficients[1:] * np.arange(1, self._terms)) / self._half
        return Reading(
            float(self.at(x, order)), self.points, -slopes * by_y, by_y, self.roughness * math.sqrt(by_y @ by_y)
        )

    def noise_of_drop(self, top: float, x: Floats) -> Floats:
        """The uncertainty of the differences between the values at `top` and at x."""
        rows, root = self._powers(x, 0) - self._powers(top, 0), self._solver * np.hypot(self.noise, self.roughness)
        return np.asarray(np.linalg.norm(rows @ np.transpose(np.linalg.qr(root.T, mode="r")), axis=1))

    def where(self, value: float, order: int = 0) -> Floats:
        """The places within the window at which the curve, or its slope, has this value."""
        coefficients = self._coefficients[order:] * (np.arange(1, self._terms) / self._half if order else 1)
        roots = polynomial.polyroots(np.concatenate([coefficients[:1] - value, coefficients[1:]]))
        inside = roots.real[(roots.imag == 0) & (np.abs(roots.real) < 1)]
        return np.asarray(self.ends[0] + (inside + 1) * self._half)


def _extra_noise(misses: Floats, noise: Floats) -> float:
    """What was overlooked in this place: misses that are too large, and jump from point to point as no shape does."""
    jumps, known = np.mean(np.diff(misses) ** 2) / 2, np.mean(noise**2)
    is_noise = jumps > max(known * (1 + 4 / math.sqrt(misses.size)), 0.8 * np.mean(misses**2))
    return math.sqrt(jumps - known) if is_noise else 0.0


def fit_near(curve: Curve, point: int, low: float, high: float, degree: int) -> LocalFit:
    """The first fit that suffices, from this degree and this range of x on; else the one with the least doubt."""
    fits = []
    for window, tried in _attempts(curve.x, point, low, high, degree):
        fits.append(fit := LocalFit(curve, window, tried))
        if fit.suffices:
            return fit
        # Only those that pass through all their points can be the last resort.
        if fit.points.size > tried + 1:
            fits.pop()
    beside = (curve.x[max(point - 1, 0)] + 2 * curve.x[point] + curve.x[min(point + 1, curve.x.size - 1)]) / 4
    return min(fits, key=lambda fit: fit.reading(beside, 1).doubt)


def _attempts(x: Floats, point: int, low: float, high: float, degree: int) -> Iterator[tuple[slice, int]]:
    """Higher degrees first, and then ever fewer points."""
    while True:
        start, stop = int(np.searchsorted(x, low)), int(np.searchsorted(x, high, "right"))
        degree = min(degree, x.size - 1)
        if stop - start <= degree + 1:
            start = min(max(point - degree // 2, 0), x.size - degree - 1)
            stop = start + degree + 1
        yield slice(start, stop), degree
        if degree < min(_HIGHEST_DEGREE, x.size - 1):
            degree = min(degree + 2, _HIGHEST_DEGREE)
        elif stop - start > degree + 1:
            low, high = (x[point] + _SHRINKING * (end - x[point]) for end in (low, high))
        else:
            return
