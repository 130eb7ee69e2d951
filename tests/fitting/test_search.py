"""The search finds the right minimum, and says so where it may not have. All data but the traces are simulated."""

import math
import warnings

import numpy as np
import pytest

import unsicher as us
from benchmarks.lab_models import EXPERIMENTS
from unsicher import Measurement

SINE = "A*sin(w*x + p)"
# Ten points for each period of 50 Hz.
T = np.linspace(0, 0.1, 51)
W = 100 * math.pi
X = np.linspace(0, 100, 300)


def noisy(exact, u, seed=0):
    return Measurement(np.random.default_rng(seed).normal(exact, u), u)


def assert_near(fit, truth):
    assert np.all(np.abs(fit.params.value - truth) < 4 * fit.params.u), fit


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_lab_models(name):
    experiment = EXPERIMENTS[name]
    y, u = experiment.simulated(11)
    best, least = experiment.near_truth(y, u)
    fit = us.fit(experiment.model, experiment.x, Measurement(y, u))
    assert fit.chi2 < least + 0.01
    between = experiment.x[:-1] + 0.4 * np.diff(experiment.x)
    np.testing.assert_allclose(fit(between).value, experiment.model(between, *best), atol=u.max())


@pytest.mark.parametrize("hertz", [50, 125, 190, 240])
@pytest.mark.parametrize("t", [T, T + 1e-6 * np.sin(1e3 * T), np.append(T, T + 1e-7)], ids=["even", "jitter", "pairs"])
def test_the_slowest_of_all_aliases(t, hertz):
    y = noisy(np.sin(2 * math.pi * hertz * t + 0.9), 0.05)
    assert_near(us.fit(SINE, t, y), [1, 2 * math.pi * hertz, 0.9])
    assert_near(us.fit(us.models.sine, t, y), [1, hertz, 0.9, 0])


@pytest.mark.parametrize(
    "options", [{"start": [1, 11 * W, 0.9]}, {"start": {"w": 11 * W}}, {"bounds": {"w": (10.5 * W, 11.5 * W)}}]
)
def test_an_alias_that_was_asked_for_stays_with_a_warning(options):
    with pytest.warns(us.FitWarning, match="swings faster than the points"):
        fit = us.fit(SINE, T, noisy(np.sin(W * T + 0.9), 0.05), **options)
    assert_near(fit, [1, 11 * W, 0.9])
    assert "Sound" not in str(fit)
    assert "alias" in str(fit)


def test_a_fixed_frequency_need_not_show_in_the_points():
    assert_near(us.fit(SINE, T, noisy(np.sin(11 * W * T + 0.9), 0.05), fixed={"w": 11 * W}), [1, 0.9])


@pytest.mark.filterwarnings("ignore:The points scatter")
@pytest.mark.parametrize("start", [[1e-3, 300, 0], [1e-6, 100, 3], [1, 1, 1], [0.01, 20, 1.5], [1, 700, 0]])
def test_a_slow_start_is_never_steered_to_an_alias(start, recwarn):
    fit = us.fit(SINE, T, noisy(np.sin(W * T + 0.9), 0.05), start)
    assert abs(fit["w"].value) < 5 * W
    if abs(abs(fit["w"].value) - W) > 2:
        assert any(
            "a far better one lies at" in str(each.message) and "w = 31" in str(each.message) for each in recwarn
        )


@pytest.mark.parametrize(
    ("model", "truth", "exact"),
    [
        ("a*cos((n*x - p)*pi/180)", [2, 14, -150], 2 * np.cos(np.radians(14 * X + 150))),
        ("a*sin(2*pi*(f*x + p))", [2, 0.07, 0.4], 2 * np.sin(2 * np.pi * (0.07 * X + 0.4))),
        ("a*cos(x/10 - p)^2 + c", [2, -1.2, 1], 2 * np.cos(X / 10 + 1.2) ** 2 + 1),
        ("a*sin(2*pi*(x - s)/T)", [2, -9, 30], 2 * np.sin(2 * np.pi * (X + 9) / 30)),
        ("a/(1 + exp((m - x)/s)) + c", [-3, 40, 5, 4], 3 / (1 + np.exp((X - 40) / 5)) + 1),
        ("n/s*exp(-((x - m)/s)^2)", [12, 4, 60], 3 * np.exp(-(((X - 60) / 4) ** 2))),
        ("a*exp(-x/r) + b*exp(-x/s)", [3, 4, 5, 30], 5 * np.exp(-X / 30) + 3 * np.exp(-X / 4)),
    ],
)
def test_the_usual_one_of_equal_sets_of_parameters(model, truth, exact):
    np.testing.assert_allclose(us.fit(model, X, Measurement(exact, 0.1)).params.value, truth, rtol=1e-6)


@pytest.mark.parametrize("x", [X, np.arange(200) * 1.6 * 5], ids=["dense", "four points a period"])
def test_a_pattern_that_is_left(x):
    y = np.random.default_rng(0).normal(3 * np.exp(-3 * x / x[-1]) + 0.5 * np.sin(x / 5), 0.05)
    with pytest.warns(us.FitWarning, match="leaves a pattern in the residuals, of [34]. %"):
        fit = us.fit("a*exp(-x/t)", x, y)
    assert "search missed" in str(fit)
    assert "search missed" not in str(us.fit("a*exp(-x/t)", x, y, fit.params.value))


def test_noise_is_no_pattern():
    for seed in range(10):
        fit = us.fit("a*exp(-x/t)", X, np.random.default_rng(seed).normal(np.exp(-X / 30), 0.5))
        assert_near(fit, [1, 30])


def test_real_traces_of_a_sine_give_no_warning(reference):
    t, voltage = np.loadtxt(
        reference / "lab-files" / "scope_tektronix.csv", delimiter=",", skiprows=1, usecols=(3, 4)
    ).T
    rising = t[1:][np.diff(np.sign(np.convolve(voltage, np.ones(21), "same") + 1e-9)) > 0]
    assert us.fit(SINE + " + c", t, voltage)["w"].value == pytest.approx(2 * np.pi / np.diff(rising).mean(), rel=0.01)
    milliseconds, *channels = np.loadtxt(reference / "lab-files" / "picoscope.txt", skiprows=3).T
    for channel in channels:
        assert us.fit(us.models.sine, milliseconds, channel)["frequency"].value == pytest.approx(0.05, rel=0.01)


def test_narrow_peaks_among_many_points():
    x, truth = np.arange(16_384.0), [800, 3173, 3, 60, 9332, 4, 200, 12_505, 5, 20]
    model = us.models.peaks(3)
    assert_near(us.fit(model, x, noisy(model(x, *truth), 5)), truth)


def test_a_spot_on_a_camera():
    def spot(x, a, left, top, wide, high):
        return a * np.exp(-(((x[0] - left) / wide) ** 2) - ((x[1] - top) / high) ** 2)

    grid, truth = tuple(np.meshgrid(np.arange(50.0), np.arange(100.0, 140))), [5, 31, 112, 3, 4]
    assert_near(us.fit(spot, grid, noisy(spot(grid, *truth), 0.2)), truth)


@pytest.mark.parametrize(
    "model",
    [
        lambda x, a, m, s: a * math.exp(-(((x - m) / s) ** 2)),
        lambda x, a, m, s: a * np.exp(-(((x - m) / s) ** 2)) if s > 0 else 0 * x,
        lambda x, a, m, s: a * (shape := np.exp(-(((x - m) / s) ** 2))) / shape.max(),
        lambda x, a, m, s: a * np.exp(-(((X - m) / s) ** 2)),
    ],
    ids=["one point at a time", "a branch", "normalised", "its own x"],
)
def test_models_that_allow_no_shortcut(model):
    assert_near(us.fit(model, X, noisy(4 * np.exp(-(((X - X[200]) / 3) ** 2)), 0.1)), [4, X[200], 3])


def test_as_many_points_as_parameters():
    assert us.fit("exp(-x/t)", [1], Measurement([0.5], 0.1))["t"].value == pytest.approx(1 / math.log(2))
    np.testing.assert_allclose(
        us.fit("a*exp(-x/t)", [1, 2], Measurement([4, 2], 0.1)).params.value, [8, 1 / math.log(2)]
    )


@pytest.mark.parametrize("start", [{"w": 1}, {"w": 1, "p": 0}])
def test_the_search_takes_over_from_some_start_values_that_fail(start):
    assert_near(us.fit(SINE, T, noisy(2 * np.sin(W * T - 2.9), 0.05), start), [2, W, -2.9])


@pytest.mark.parametrize("phase", [0.5, 2, 3.4, 5.9])
@pytest.mark.parametrize("low", [0, 20])
def test_signs_are_usual_with_a_phase_between_bounds(phase, low):
    bounds = {"A": (0, None), "p": (low, low + 2 * math.pi)}
    fit = us.fit(SINE, T, noisy(2 * np.sin(W * T + low + phase), 0.05), bounds=bounds)
    assert_near(fit, [2, W, low + phase])


@pytest.mark.parametrize(("model", "tau"), [("a*exp(-x/tau)", 4), ("a*exp(-x/tau)", -4), (us.models.exponential, 3)])
def test_an_amplitude_near_the_end_of_the_floats(model, tau):
    years = np.arange(2000.0, 2012)
    fit = us.fit(model, years, Measurement(5 * np.exp((2000 - years) / tau), 0.05))
    assert fit["tau"].value == pytest.approx(tau)


def test_a_pole_of_a_linear_model_is_named():
    with pytest.raises(us.FitError, match="not finite at x = 0"):
        us.fit("a/x + c", X, noisy(np.exp(-X), 0.1))


def test_what_a_model_says_of_trial_values_is_not_passed_on():
    def decay(x, a, tau):
        if not np.all((tau > 0) & (tau < 1e4)) or np.any(x < 0):
            warnings.warn("out of range", stacklevel=1)
        return a * np.exp(-x / tau)

    assert_near(us.fit(decay, X, noisy(2 * np.exp(-X / 30), 0.05)), [2, 30])
