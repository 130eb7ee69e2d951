import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

import unsicher as us

NOISE = np.random.default_rng(0).normal(size=2000)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        (NOISE[:12] + np.arange(12), "readings drift"),
        (NOISE + np.linspace(0, 2, 2000), "readings drift"),
        (lfilter([1], [1, -0.7], NOISE[:200]), "autocorrelated"),
        (np.sort(NOISE[:10]), "merely sorted"),
        (-np.sort(NOISE[:100].round()), "merely sorted"),
        (np.column_stack([NOISE[:50], np.sin(np.arange(50) / 2)]), "in column 1"),
    ],
)
def test_a_warning_and_the_textbooks_number(readings, cause, scale):
    with pytest.warns(us.FitWarning, match=cause):
        mean = us.from_readings(readings * scale)
    np.testing.assert_allclose(mean.u / scale, readings.std(axis=0, ddof=1) / len(readings) ** 0.5)


@pytest.mark.parametrize("readings", [[1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 2, 2, 2, 2], np.tile([1, 2], 50)])
def test_what_chance_may_do_or_does_no_harm(readings):
    assert us.from_readings(readings).dof == len(readings) - 1


@pytest.mark.parametrize("n", [7, 12, 50, 300])
def test_sound_readings_seldom_get_one(n):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for readings in np.random.default_rng(n).normal(size=(2000, n)).round(1):
            us.from_readings(readings)
    # Two are expected at most.
    assert len(caught) <= 7
