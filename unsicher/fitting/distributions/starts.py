"""Parameters to start from: sizes that the samples suggest, and what the search of `us.fit` finds on a histogram."""

import itertools
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.distributions.samples import Samples
from unsicher.fitting.distributions.shapes import Shape
from unsicher.fitting.solving.minimum import Squares
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.start_values.search import Search
from unsicher.fitting.start_values.usual_form import usual_form
from unsicher.fitting.weighting.whitening import Whitening

_MOST_GUESSES, _MOST_BINS, _LEAST_PER_BIN = 150, 150, 4
# The gain in ln L from which a crowd of samples is hardly chance.
_PLAIN_CROWD = 5.0


class Starts:
    """Each is a row of parameters, and has the user's values where `known` has some."""

    def __init__(self, shape: Shape, samples: Samples, known: Mapping[int, float]) -> None:
        self.shape, self.samples, self.known = shape, samples, known
        self.is_given = len(known) == len(shape.names)

    @cached_property
    def guessed(self) -> Floats:
        some, spread = self.samples.some(1000), self.samples.spread
        middle, deviation = float(np.median(some)), float(some.std()) or spread
        sizes = [middle, deviation, spread / 2, 0.45, 2.1, 0.05, 0.9, 1 / spread, deviation**2, deviation**-2]
        sizes += [(middle / deviation) ** 2, deviation**2 / (middle or spread), -spread, -0.45]
        choices = [[self.known[i]] if i in self.known else sizes for i in range(len(self.shape.names))]
        if len(self.shape.names) - len(self.known) <= 2:
            return np.array(list(itertools.product(*choices)))
        random = np.random.default_rng(0)
        return np.array([random.choice(each[:8], _MOST_GUESSES) for each in choices]).T

    def on_crowd(self, others: Floats) -> Floats:
        """A narrow peak may fill too few bins for the search. Here any two parameters take its place and its width,
        and any third its share, while the rest come from `others`, or are as wide as the samples.
        """
        free, rows = [i for i in range(len(self.shape.names)) if i not in self.known], []
        if len(self.shape.names) > 2 and (crowd := _crowd(self.samples)) is not None:
            wide = [self.known.get(i, self.samples.spread) for i in range(len(self.shape.names))]
            others = np.vstack([others, wide])
            for positions in itertools.islice(itertools.permutations(free, min(len(free), 3)), _MOST_GUESSES):
                for row in others.copy():
                    row[list(positions)] = crowd[: len(positions)]
                    rows.append(row)
        return np.reshape(rows, (-1, len(self.shape.names)))[: _MOST_GUESSES * 3 * bool(free)]

    def usable(self, count: int) -> list[Floats]:
        """Some for which the shape is positive at the samples, moved off whole numbers."""
        rows = (p * 1.001 for p in self.guessed if self.shape.values(self.shape.probes, p).min() > 0)
        return list(itertools.islice(rows, count))

    @cached_property
    def searched(self) -> Floats:
        x, heights, u = _equally_filled(self.samples)
        size = len(self.shape.names)
        if self.is_given or x.size <= size + 1:
            return np.zeros((0, size))
        model, known = self.shape.scaled, {position + 1: value for position, value in self.known.items()}
        try:
            problem = Problem(model, Squares(model, [x], heights, Whitening(u)), known, None)
            minima = Search(problem).find(None)
        except FitError:
            return np.zeros((0, size))
        return np.array([usual_form(problem, each.p)[1:] for each in minima]).reshape(-1, size)


def _equally_filled(samples: Samples) -> tuple[Floats, Floats, Floats]:
    """The places, heights and errors of a histogram whose bins hold about equally many, and so resolve any peak."""
    count = max(min(samples.size // _LEAST_PER_BIN, int(3 * samples.size**0.45), _MOST_BINS), 1)
    ordered, step = samples.ordered, samples.step
    cuts = np.linspace(0, samples.size, count + 1).astype(int)[1:-1]
    inner = samples.between_steps((ordered[cuts - 1] + ordered[cuts]) / 2)
    edges = np.unique([samples.low - step / 2, *inner, samples.high + step / 2])
    if edges.size < 2:
        return np.zeros(0), np.zeros(0), np.zeros(0)
    counts = samples.counts(edges)
    middles = ordered[np.minimum(np.cumsum(counts) - counts / 2, samples.size - 1).astype(int)]
    heights, used = counts / np.diff(edges) / samples.size, counts > 0
    middles, heights, counts = middles[used], heights[used], counts[used]
    # The density changes much across a bin that is far wider than its neighbour, as the outer ones often are.
    padded = np.pad(heights, 1)
    unevenness = np.log(np.maximum(padded[:-2], padded[2:]) / heights).clip(0)
    return middles, heights, heights * np.hypot(counts**-0.5, unevenness**2 / 4)


def _crowd(samples: Samples) -> tuple[float, float, float] | None:
    """The place, width and share of the run of samples that is most plainly denser than those on both sides."""
    x, best, found = samples.some(20_000), _PLAIN_CROWD, None
    for count in (count for count in 2 ** np.arange(3, 13) if 5 * count < x.size):
        first = np.arange(2 * count, x.size - 3 * count)
        widths = np.maximum(x[first + count] - x[first], max(samples.step, 1e-12 * samples.spread))
        beside = np.minimum(x[first] - x[first - 2 * count], x[first + 3 * count] - x[first + count])
        ratios = np.maximum(beside / 2 / widths, 1.0)
        gains = count * (np.log(ratios) - 1 + 1 / ratios)
        if gains[i := gains.argmax()] > best:
            best, found = gains[i], (x[first[i] + count // 2], widths[i] / 3, count / x.size)
    return found
