"""Over many simulated experiments, (estimate − truth) / u has the mean 0 and the width 1."""

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

RUNS = 250
X = np.linspace(0.5, 6, 14)


def decay(x, a, tau):
    return a * np.exp(-x / tau)


def line(x, a, b):
    return a * x + b


def experiment(rng, model, errors):
    x = Measurement(rng.normal(X, 0.04), 0.04) if "x" in errors else X
    y = model(X, 5, 2)
    y = y * rng.normal(1, 0.03) if "gain" in errors else y
    y = Measurement(rng.normal(y + rng.normal(0, 0.1) * ("offset" in errors), 0.05), 0.05)
    y = y + Measurement(0, 0.1) if "offset" in errors else y
    y = y * Measurement(1, 0.03) if "gain" in errors else y
    return us.fit_line(x, y) if model is line else us.fit(model, x, y, [5, 2])


@pytest.mark.parametrize(
    ("model", "errors"),
    [(decay, "own"), (decay, "x"), (decay, "offset"), (decay, "gain"), (line, "x"), (line, "x offset gain")],
)
def test_pulls(model, errors):
    rng = np.random.default_rng(6)
    fits = [experiment(rng, model, errors.split()) for _ in range(RUNS)]
    pulls = np.array([(fit.params.value - [5, 2]) / fit.params.u for fit in fits])
    # Three and a half standard errors of each figure.
    assert np.abs(pulls.mean(axis=0)).max() < 3.5 / np.sqrt(RUNS)
    assert np.abs(pulls.std(axis=0) - 1).max() < 3.5 / np.sqrt(2 * RUNS)
    assert np.mean([fit.chi2 for fit in fits]) == pytest.approx(12, abs=3.5 * np.sqrt(24 / RUNS))
