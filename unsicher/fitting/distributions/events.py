"""The events as the likelihood takes them: one by one, or counted in bins."""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.distributions.samples import Samples
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.likelihood import Likelihood


class Events(NamedTuple):
    """`x` is [samples], or [lows, highs] of the bins that are not empty."""

    x: list[Floats]
    counts: Floats
    width: float

    @staticmethod
    def single(values: Floats, samples: Samples) -> "Events":
        return Events([values], np.ones(values.size), 1e-12 * samples.spread)

    @staticmethod
    def binned(edges: Floats, samples: Samples) -> "Events":
        """The outer bins reach to the ends of the range, also where their edges are the outermost samples."""
        counts, edges = samples.counts(edges), np.array([-np.inf, *edges[1:-1], np.inf])
        return Events([edges[:-1][counts > 0], edges[1:][counts > 0]], counts[counts > 0], 0.1)

    @staticmethod
    def counted(samples: Samples) -> "Events":
        """For a discrete distribution."""
        values, counts = np.unique(samples.ordered, return_counts=True)
        return Events([values], counts.astype(float), 0.1)

    def likelihood(self, model: Model, is_smooth: bool = True) -> Likelihood:
        return Likelihood(model, self.x, self.counts, self.width, is_smooth)
