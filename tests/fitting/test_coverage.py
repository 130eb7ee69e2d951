"""A short, seeded run of the simulated experiments in the benchmarks, and negligible changes of their data."""

import warnings

import numpy as np
import pytest
from scipy.stats import binom

import unsicher as us
from benchmarks.coverage import judging
from benchmarks.coverage.__main__ import EXPERIMENTS
from unsicher import Measurement

RUNS = 60
# More misses than this come with a chance below 0.001 at a coverage of 94 %.
MOST_MISSES = binom.isf(0.001, RUNS, 0.06) / RUNS
each_experiment = pytest.mark.parametrize("experiment", EXPERIMENTS, ids=lambda experiment: experiment.name)


@each_experiment
def test_intervals_hold_the_truth(experiment):
    tally = judging.repeated(experiment, RUNS)
    assert tally.misleads <= MOST_MISSES
    if experiment.remedy:
        assert 1 - tally.mended <= MOST_MISSES
    else:
        assert tally.warns <= judging.MOST_WARNINGS
        assert (tally.error or 1) <= judging.MOST_ERROR


def changed(x, y, folder):
    trace, order = Measurement(np.zeros(len(y)), 1e-12), np.random.default_rng(0).permutation(len(y))
    us.save(folder / "points.json", [x, y])
    yield from ((x, y + trace), (x + trace, y), (x, y + Measurement(0, 1e-12)), (x * Measurement(1, 1e-12), y))
    yield from ((list(x), list(y)), (x[order], y[order]), us.load(folder / "points.json"))


@each_experiment
def test_a_negligible_change_changes_nothing_or_warns(experiment, monkeypatch, tmp_path):
    fit_line, fit, weighted_mean, calls = us.fit_line, us.fit, us.weighted_mean, []

    def noting(function, x, y):
        calls.append((function, x, Measurement(y)))
        return function(x, y)

    monkeypatch.setattr(us, "fit_line", lambda x, y, **k: noting(lambda x, y: fit_line(x, y, **k), x, y))
    monkeypatch.setattr(us, "fit", lambda m, x, y, s, **k: noting(lambda x, y: fit(m, x, y, s, **k), x, y))
    monkeypatch.setattr(
        us, "weighted_mean", lambda y, **k: noting(lambda _, y: [weighted_mean(y, **k)], np.zeros(len(y)), y)[0]
    )
    with warnings.catch_warnings(action="ignore"):
        experiment.simulate(np.random.default_rng(0)).result(**experiment.remedy)
        function, x, y = calls[-1]
        expected = np.array([(p.value, p.u) for p in function(x, y)])
    for points in changed(x, y, tmp_path):
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = np.array([(p.value, p.u) for p in function(*points)])
        assert caught or np.all(np.abs(found - expected) <= 0.01 * expected[:, 1:])
