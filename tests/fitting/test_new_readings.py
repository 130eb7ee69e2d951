import json
import pickle

import numpy as np
import pytest
from scipy.stats import t as student

import unsicher as us
from tests.checks import assert_is
from unsicher import Instrument, Measurement

# The residuals have the variance 0.02, with 2 degrees of freedom.
X, Y = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1])


def test_from_the_scatter():
    fit = us.fit_line(X, Measurement(Y, unit="V"))
    assert_is(fit.reading(4), 4, 0.02**0.5)
    assert_is(fit.reading(["3900 mV", "4.1 V"]), 4, 0.1)
    assert str(fit.reading(4).unit) == "V"
    first, second = fit.reading(4), pickle.loads(pickle.dumps(fit)).reading(5)
    assert us.covariance(first, second) == us.covariance(first, fit["slope"]) == 0
    assert (first.dof, (first - second).dof, (first - fit(2)).dof) == (2, 2, 2)


def test_from_stated_errors():
    assert_is(us.fit_line(X, Measurement(Y, 0.5)).reading([3, 4, 5, 6]), 4.5, 0.25)
    assert us.fit_line(X, Measurement(Y, 0.5)).reading(4).dof == np.inf
    assert_is(us.fit_line(X, Measurement(Y, 0.5), scale="scatter").reading(4), 4, 0.02**0.5)
    fit = us.fit_line(X, us.pooled_readings(Y[:, None] + [-0.1, 0.1]))
    assert fit.inverse(fit.reading(4)).dof == 4
    # One reading scatters by the pooled deviation, and not as a mean of two does.
    assert_is(fit.reading(4), 4, 0.02**0.5)


def test_where_the_rounding_of_x_explains_all_scatter():
    assert_is(us.fit_line(Instrument("t", resolution=1).read(X), Y).reading(4), 4, 0)


def test_an_error_that_the_values_bring_is_not_counted_twice():
    fit = us.fit_line(X, Measurement(Y, 0.5))
    assert [fit.reading(Measurement(4, u)).u for u in (0.3, 0.5, 0.7)] == pytest.approx([0.5, 0.5, 0.7])


def test_values_keep_their_instrument():
    meter = Instrument("meter", absolute=0.3, resolution=0.1)
    fit = us.fit_line(X, meter.read(Y))
    reading = fit.reading(meter.read([3.9, 4.1]))
    assert reading.variance == pytest.approx(0.35**2 - 0.01 / 12 + 0.02 / 2)
    # The meter's offset cancels against that of the line.
    assert fit.inverse(reading).u == pytest.approx(np.sqrt(0.02 * (1 / 2 + 1 / 4)) / 2)
    assert fit.reading([3.9, 4.1]).u == pytest.approx(0.1)


def test_monte_carlo_draws_one_scatter_for_both():
    fit = us.fit_line(range(8), [0.1, 0.9, 2.2, 2.9, 4.0, 5.1, 5.8, 7.1])
    reading, height = fit.reading([3.5] * 8), fit(3.5)
    low, high = us.monte_carlo("a - b", reading, height, seed=1).interval()
    assert (high - low) / 2 == pytest.approx(student.ppf(0.975, 6) * (reading - height).u, rel=0.005)


def test_saving_takes_format_2_only_for_a_shared_scatter(tmp_path):
    fit = us.fit_line(X, Y)
    for name, data, version in (("fit", fit.params, 1), ("reading", fit.reading(4), 2)):
        us.save(tmp_path / name, data)
        assert json.loads((tmp_path / name).read_bytes())["version"] == version
    assert (us.load(tmp_path / "reading") - us.load(tmp_path / "fit")[1]).dof == 2


@pytest.mark.parametrize(
    ("fit", "values", "cause"),
    [
        (
            lambda: us.fit_line(X, Measurement(Y, [0.2, 0.2, 0.3, 0.3])),
            4,
            "differ, from 0.2 to 0.3.*State the reading's",
        ),
        (lambda: us.fit_line(X, Y, weights=[1, 1, 2, 2]), 4, "differ"),
        (lambda: us.fit_line(Measurement(Y, 0.2), X), 2, "no error of their own in y"),
        (lambda: us.fit("c", X, [3, 4, 5, 4], likelihood="poisson"), 4, "from_counts"),
        (lambda: us.fit_line(X, Y), [], "shape"),
        (lambda: us.fit_line(X, Y), [[1, 2], [3, 4]], "shape"),
        (lambda: us.fit_line(X, Y), [4, np.nan], "NaN"),
    ],
)
def test_bad_input(fit, values, cause):
    with pytest.raises(us.FitError, match=cause):
        fit().reading(values)
