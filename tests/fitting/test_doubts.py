"""Fits that would give a plausible wrong number say so, and sound ones stay quiet."""

import pickle

import numpy as np
import pandas as pd
import pytest

import unsicher as us
from tests.checks import assert_same
from unsicher import Measurement

X = np.linspace(0, 20, 60)


def noisy(truth, u, unit=None, seed=0):
    return Measurement(np.random.default_rng(seed).normal(truth, u), u, unit)


@pytest.mark.parametrize("form", [lambda y: y, lambda y: y.value])
@pytest.mark.filterwarnings("ignore:The points scatter")
def test_a_start_that_leads_to_a_poor_minimum(form):
    y = form(noisy(us.models.gaussian(X, 5, 7, 0.6, 1), 0.1))
    with pytest.warns(us.FitWarning, match=r"poor minimum.*center = (7\.0|6\.9)"):
        us.fit(us.models.gaussian, X, y, [1, 15, 1, 1])


@pytest.mark.filterwarnings("ignore:The points scatter")
def test_a_poor_model_is_not_blamed_on_the_start():
    assert us.fit("a*exp(-x/tau)", X, noisy(5 + np.sin(X) - X / 9, 0.1), [5, 30]).p_value < 1e-9


@pytest.mark.parametrize(
    ("model", "x", "y"),
    [
        ("180/pi*atan(x/c)", Measurement(X, unit="Hz"), noisy(np.degrees(np.arctan(X / 5)), 1, "°")),
        ("a*cos((x - phi)*pi/180)", Measurement(9 * X, unit="°"), noisy(np.cos(np.radians(9 * X - 20)), 0.02)),
        ("a*(1 - x/100)", Measurement(3 * X, unit="%"), noisy(3 - 0.09 * X, 0.05)),
    ],
)
@pytest.mark.filterwarnings("ignore:This looks like a conversion", "ignore:The points scatter")
def test_a_unit_that_is_converted_twice(model, x, y):
    with pytest.warns(us.FitWarning, match="convert [°%] itself"):
        us.fit(model, x, y)


def test_a_variable_that_changed_after_the_fit():
    factor = 1

    def model(x, a):
        return a * factor * x

    fit = us.fit(model, Measurement(X, 0.01), noisy(X, 0.1))
    assert fit(1).value == pytest.approx(fit["a"].value)
    factor = 3
    for use in (fit, fit.inverse, lambda _: fit.residuals):
        with pytest.raises(us.FitError, match=r"changed since the fit.*fixed="):
            use(1)
    assert fit.r2 > 0.99
    assert pickle.loads(pickle.dumps(fit))["a"] == fit["a"]


def test_a_constant_that_was_made_anew():
    gain = Measurement(2, 0.2)
    fit = us.fit(lambda x, a: a * gain * x, X, noisy(X, 0.1))
    assert fit(1).u == pytest.approx(0.1 / np.linalg.norm(X))
    gain = Measurement(2, 0.2)
    with pytest.warns(us.FitWarning, match="other measurements"):
        fit(1)


def test_a_model_that_takes_the_value_of_x_keeps_its_errors():
    x, y = Measurement(X, 0.3, "s"), noisy(3 * np.exp(-X / 5), 0.05)
    fit = us.fit(lambda t, a, tau: a * np.exp(-t.value / tau), x, y, [3, 5])
    assert_same(fit.params.without_unit(), us.fit("a*exp(-x/tau)", x, y).params.without_unit(), 1e-5)


def test_only_x_has_uncertainties():
    y = noisy(2 * X, 0.1).value
    with pytest.warns(us.FitWarning, match="Only x has uncertainties"):
        us.fit_line(Measurement(X, 0.001), y)
    assert us.fit_line(Measurement(X, 0.05), y).p_value > 0.01
    assert us.fit_line(Measurement(X, 0.001), y, scale="stated").p_value < 1e-9


def test_counts_with_their_roots_written_out():
    counts = np.random.default_rng(0).poisson(9, 60)
    with pytest.warns(us.FitWarning, match="bias c.*poisson"):
        us.fit("c", X, Measurement(counts, np.sqrt(counts)))
    with pytest.raises(us.FitError, match="index 1 is zero"):
        us.fit_line([0, 1, 2], Measurement([4, 0, 9], [2, 0, 3]))


def test_pandas_columns_with_other_rows():
    frame = pd.DataFrame({"x": [0, np.nan, 2, 3, 4], "y": [1, 3.1, 4.9, np.nan, 9]})
    with pytest.warns(us.FitWarning, match="pandas indexes"):
        us.fit_line(frame["x"].dropna(), frame["y"].dropna())
    assert us.fit_line(frame.dropna()["x"], frame.dropna()["y"])["slope"].value == pytest.approx(2)


def test_an_inverse_where_the_curve_is_flat():
    decay = us.fit(us.models.exponential, X, noisy(3 * np.exp(-X / 4), 0.05))
    assert decay.inverse(Measurement(1, 0.05)).u == pytest.approx(4 * 0.05, rel=0.1)
    for fit, y in ((decay, Measurement(0.04, 0.05)), (us.fit_line([0, 1, 2], Measurement([1, 1.1, 1.1], 0.1)), 1.07)):
        with pytest.warns(us.NonlinearityWarning, match="too flat"):
            fit.inverse(y)


@pytest.mark.parametrize("form", [lambda y: Measurement(y, 0.1), lambda y: y])
def test_the_summary_names_an_outlier(form):
    y = noisy(2 * X, 0.1).value
    assert "index" not in str(us.fit_line(X, form(y)))
    assert "point at index 17" in str(us.fit_line(X, form(y + (np.arange(60) == 17))))


def test_the_summary_names_loose_parameters():
    y = noisy(np.exp(-X / 5), 0.03)
    assert "Sound" in str(us.fit(us.models.exponential_offset, X, y))
    text = str(us.fit(us.models.exponential_offset, X[:8], y[:8]))
    assert "tau" in text.splitlines()[-1] and "loosely" in text and "Sound" not in text


@pytest.mark.parametrize("model", [us.models.gaussian, us.models.sine])
def test_what_a_search_finds_in_noise_is_not_sound(model):
    assert "Sound" not in str(us.fit(model, X, noisy(0 * X, 0.1)))


def test_weights_from_few_readings():
    def fit(count, **options):
        readings = np.random.default_rng(0).normal(np.arange(8)[:, None], 0.1, (8, count))
        return str(us.fit_line(range(8), [us.from_readings(row) for row in readings], **options))

    with pytest.warns(us.FitWarning, match='few readings.*pooled_readings.*weights="equal"'):
        assert "few readings" in fit(3)
    assert "few readings" not in fit(3, weights="equal") + fit(20)


def test_noise_beyond_the_rounding_of_an_instrument():
    y = us.Instrument("DMM", "V", resolution=0.001).read(noisy(X, 0.1).value)
    assert "more than the instruments explain" in str(us.fit_line(X, y))


def test_a_polynomial_against_unix_time():
    y = noisy(2 + 1e-4 * (X - 8) ** 3, 0.05)
    with pytest.warns(us.FitWarning, match=r"cannot reproduce the curve.*centre x.*x - 1700000010"):
        far = us.fit_polynomial(X + 1.7e9, y, 3)
    near = us.fit_polynomial(X, y, 3)
    assert far(1.7e9 + 10).value == pytest.approx(np.polyval(near.params.value, 10))
    # These lose digits too, but none that matter.
    us.fit_line(X + 1.7e9, y)
    us.fit_polynomial(X + 2000, y, 3)
