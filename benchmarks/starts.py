"""Fits without start values. No peer has them, so the times stand against fixed limits and a fit from the truth."""

import time
from collections.abc import Iterator

import numpy as np

import unsicher as us
from benchmarks.harness import Row, duration
from benchmarks.lab_models import EXPERIMENTS


class Searches:
    name = f"{len(EXPERIMENTS)} lab models without start values"

    def rows(self) -> Iterator[Row]:
        ours, theirs = [], []
        for experiment in EXPERIMENTS.values():
            for seed in range(3):
                y, u = experiment.simulated(seed)
                start = time.perf_counter()
                fit = us.fit(experiment.model, experiment.x, us.Measurement(y, u))
                middle = time.perf_counter()
                _, least = experiment.near_truth(y, u)
                ours.append(middle - start)
                theirs.append(time.perf_counter() - middle)
                assert fit.chi2 < least + 1
        median = float(np.median(ours))
        yield Row(self.name, duration(median), "0.3 s, for the median", median / 0.3, 1.0)
        yield Row(self.name, duration(max(ours)), "5 s, for the slowest", max(ours) / 5, 1.0)
        yield Row(self.name, duration(median), "SciPy, started at the truth", median / np.median(theirs), None)


def benchmarks() -> Iterator[Searches]:
    yield Searches()
