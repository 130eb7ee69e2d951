"""Start values from the data, found the same way each time.

Parameters that enter linearly are solved for. The others are scanned, one at a time, over the scales that the data
suggest.
"""

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.start_values.curve_features import dominant_frequencies, landmarks

_SEEDS = 150
_DESCENTS = 4
_SWEEPS = 2
_SCATTERED = 1000


class Scan:
    """The cost of trial values, with the linear parameters at their best. `known` holds start values by position."""

    def __init__(self, squares: Squares, known: Mapping[int, float], bounds: Bounds | None) -> None:
        self.squares, self.known, self.bounds = squares, known, bounds
        self.size = len(squares.model.names)
        self._random = np.random.default_rng(0)
        self._typical, self._extreme = _pools(squares)
        self._probes = self._finite_points()
        if not any(map(self._varies, self._probes)):
            self._typical = np.concatenate([self._typical, *self._far_scales()])
            self._probes = self._finite_points()
        self.linear = self._linear_parameters()
        self.open = [i for i in range(self.size) if i not in self.linear and i not in known]

    def _values(self, p: Floats) -> Floats:
        try:
            return self.squares.model.values(self.squares.x, p)
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            return np.full(self.squares.target.size, np.nan)  # trial values may lie outside the model's domain

    def _drawn(self) -> Floats:
        return self._random.choice(self._typical, self.size)

    def _finite_points(self) -> list[Floats]:
        points = (self._drawn() for _ in range(_SEEDS))
        found = (p for p in points if np.isfinite(self._values(p)).all())
        return [p for p, _ in zip(found, range(12), strict=False)]

    def _varies(self, p: Floats) -> bool:
        values = self._values(p)
        return bool(1e-6 * np.abs(values).max() < np.ptp(values) < math.inf)

    def _far_scales(self) -> list[Floats]:
        """Values near the decades at which a model comes to life that holds, say, Boltzmann's constant in SI units."""
        decades = [
            number
            for position in range(self.size)
            for number in self._extreme
            if self._varies(np.where(np.arange(self.size) == position, number, 1.0))
        ]
        return [number * np.geomspace(1, 10, 8, endpoint=False) for number in decades]

    def _linear_parameters(self) -> list[int]:
        linear: list[int] = []
        for position in range(self.size if self._probes else 0):
            if all(self._is_straight(p, [*linear, position]) for p in self._probes):
                linear.append(position)
        return linear

    def _is_straight(self, p: Floats, positions: Sequence[int]) -> bool:
        direction = np.zeros(self.size)
        direction[positions] = p[positions] * self._random.uniform(1.3, 2.9, len(positions)) + (p[positions] == 0)
        below, middle, above = (self._values(p + t * direction) for t in (-1, 0, 1))
        return bool(np.abs(below + above - 2 * middle).max() <= 1e-12 * np.abs([below, above]).max() < math.inf)

    def hopeless_points(self) -> list[float]:
        """The x at which the model is never finite, if it is at others."""
        never = ~np.isfinite([self._values(self._drawn()) for _ in range(_SEEDS)]).any(axis=0)
        return [] if never.all() else list(self.squares.x[0].reshape(-1)[never])

    def completed(self, p: Floats) -> tuple[float, Floats]:
        """The cost, and the values with the linear parameters solved for."""
        p = p.copy() if self.bounds is None else np.clip(p, *self.bounds)
        p[self.linear] = 0
        base, whitening = self._values(p), self.squares.whitening_to_start
        residuals = whitening.apply(self.squares.target - base)
        if self.linear and np.isfinite(base).all():
            steps = np.eye(self.size)[self.linear] * (np.abs(base).max() or 1.0)
            design = whitening.apply(np.array([self._values(p + step) - base for step in steps]).T)
            lengths = np.abs(design).max(axis=0)
            if not (np.isfinite(lengths).all() and lengths.all()):
                return math.inf, p
            solution = np.linalg.lstsq(design / lengths, residuals, rcond=1e-10)[0] / lengths
            p += solution @ steps
            residuals = residuals - design @ solution
            if self.bounds is not None and not np.array_equal(p, clipped := np.clip(p, *self.bounds)):
                p, residuals = clipped, whitening.apply(self.squares.target - self._values(clipped))
        cost = float(residuals @ residuals)
        return cost if math.isfinite(cost) else math.inf, p

    def _with_known(self, p: Floats) -> Floats:
        p[list(self.known)] = list(self.known.values())
        return p

    def from_guesses(self, guesses: Sequence[Mapping[int, float]]) -> list[Floats]:
        points = [np.array([guess.get(position, 1.0) for position in range(self.size)]) for guess in guesses]
        return _best([self.completed(self._with_known(p)) for p in points])

    def searched(self) -> list[Floats]:
        """Promising start values, the best first."""
        if not self.open:
            return self.from_guesses([{}])
        drawn = [self.completed(self._with_known(self._drawn())) for _ in range(_SEEDS // 3 * len(self.open))]
        seeds = _best(drawn) or [self._with_known(np.ones(self.size))]
        descents, sweeps = (_DESCENTS, _SWEEPS) if len(self.open) > 1 else (1, 1)
        found = []
        for number, p in enumerate(seeds[:descents]):
            for sweep, position in itertools.product(range(sweeps), self.open):
                dips = self._dips(p, position, with_extremes=not number and not sweep)
                p = dips[0][1] if dips else p
            found += dips[:3]
        return _best(found)

    def scattered(self) -> list[Floats]:
        """Positive start values over many decades, for parameters that matter only together, as L and C do."""
        points = np.ones((_SCATTERED * len(self.open), self.size))
        points[:, self.open] = 10 ** self._random.uniform(-10, 6, (len(points), len(self.open)))
        return _best([self.completed(self._with_known(p)) for p in points])

    def _dips(self, p: Floats, position: int, with_extremes: bool) -> list[tuple[float, Floats]]:
        """The local minima along one parameter, the deepest first."""
        pool: list[Floats | list[float]] = [self._typical, [p[position]], self._extreme if with_extremes else []]
        if self.bounds is not None and np.isfinite(span := [bound[position] for bound in self.bounds]).all():
            pool.append(np.linspace(span[0], span[1], 40))
        numbers = np.unique(np.concatenate(pool))
        if self.bounds is not None:
            numbers = np.unique(np.clip(numbers, self.bounds[0][position], self.bounds[1][position]))
        tried = [self.completed(np.where(np.arange(self.size) == position, number, p)) for number in numbers]
        costs = np.array([math.inf, *(cost for cost, _ in tried), math.inf])
        dips = np.flatnonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] <= costs[2:]))
        return sorted((tried[i] for i in dips), key=lambda each: each[0])


def _best(tried: Sequence[tuple[float, Floats]]) -> list[Floats]:
    distinct = {cost: p for cost, p in reversed(tried) if cost < math.inf}
    return [distinct[cost] for cost in sorted(distinct)]


def _pools(squares: Squares) -> tuple[Floats, Floats]:
    """The values that a parameter is likely to have for these data, and a coarse grid of all others."""
    y = squares.target
    pool: list[Floats | list[float]] = [
        [-2, -1, -0.5, 0.1, 0.5, 1, 1.5, 2, 3, 4, 5],
        [np.abs(y).max(), np.ptp(y), y.mean(), 1 / (np.abs(y).max() or 1)],
    ]
    for predictor in squares.x[:3]:
        x = predictor.reshape(-1)
        span = np.ptp(x) or 1.0
        lengths = span * np.geomspace(0.004, 8, 12)
        pool += [lengths, 1 / lengths, -1 / lengths[3:], -lengths[3::2], lengths[:9:2] ** 2, lengths[:9:2] ** -2]
        pool += [landmarks(x, y), np.array([-1, -0.1, 1.1, 2]) * span + x.min()]
        for frequency in dominant_frequencies(x, y, 2):
            pool.append([frequency, 2 * math.pi * frequency, 1 / frequency, 0.5 / frequency, math.pi * frequency])
    decades = 10.0 ** np.arange(-36, 37)
    typical = np.concatenate(pool)
    return typical[np.isfinite(typical)], np.concatenate([decades, 3 * decades[24:-24], -decades[30:-30]])
