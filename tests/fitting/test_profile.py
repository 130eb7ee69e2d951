"""Limits from the rise of the cost, against closed forms and against profiles by brute force."""

import json
import math
import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import unsicher as us
from unsicher import Measurement

X = np.linspace(0, 5, 9)
NOISE = np.array([0.35, 0.82, 0.33, -1.3, 0.91, 0.45, -0.54, 0.58, 0.36])
Y = 3 * np.exp(-X / 2) + 1 + 0.2 * NOISE
LINE = 2 * X + 1 + 0.2 * NOISE
DECAY = "a*exp(-x/tau) + c"
K = stats.norm.ppf(0.5 + 0.6827 / 2)
METER = us.Instrument("meter", "V", resolution=0.01, digits=2, relative=0.01)


def ends(profile):
    return profile.low, profile.high


def decay(a, tau, c, x=X):
    return a * np.exp(-x / tau) + c


def rises(residuals, best, position, profile, bounds=(-np.inf, np.inf)):
    """Of the sum of squares at both limits, with SciPy refitting the rest."""

    def least(held):
        found = optimize.least_squares(
            lambda rest: residuals(np.insert(rest, position, held)),
            np.delete(best, position),
            bounds=bounds,
            ftol=1e-13,
        )
        return 2 * found.cost

    return [least(end) - least(profile.value) for end in ends(profile)]


LINEAR = {
    "stated": lambda: us.fit_line(X, Measurement(LINE, 0.2)),
    "scatter": lambda: us.fit_line(X, LINE),
    "time stamps": lambda: us.fit_line(X + 1.7e9, LINE),
    "polynomial": lambda: us.fit_polynomial(X + 10, LINE, 3),
    "columns": lambda: us.fit_linear({"v": X, "s": 1}, Measurement(LINE, 0.2), scale="larger"),
    "formula": lambda: us.fit("a*x + b", X, LINE),
    "one parameter": lambda: us.fit("a*x", X, LINE),
    "shared": lambda: us.fit("a*x + b", X, Measurement(LINE, 0.2) * Measurement(1, 0.1) + Measurement(0, 1, dof=3)),
    "diagonal": lambda: us.fit("a*x + b", X, Measurement(LINE, 0.2) + Measurement(0, 1), weights="diagonal"),
    "equal": lambda: us.fit("a*x + b", X, Measurement(LINE, 0.1 + X / 10), weights="equal"),
    "given": lambda: us.fit("a*x + b", X, LINE, weights=X),
    "added noise": lambda: us.fit("a*x + b", X, METER.read(LINE)),
    "constant": lambda: us.fit("a*x + b + c*x^2", X, LINE, fixed={"c": Measurement(0, 0.05)}),
    "uncertain x": lambda: us.fit("a*x + b", Measurement(X, 0.1), Measurement(LINE, 0.2)),
    "far bounds": lambda: us.fit("a*x + b", X, LINE, bounds={"a": (0, None)}),
    "celsius": lambda: us.fit("a*x + b", Measurement(X, unit="s"), Measurement(LINE, 0.2, "°C")),
    "floats": lambda: us.fit(lambda x, a, b: a * math.sqrt(x) + b, X, LINE),
}


@pytest.mark.parametrize("case", LINEAR)
def test_a_linear_model_gives_the_usual_interval(case):
    fit = LINEAR[case]()
    for name in fit.names:
        for p in (1e-9, 0.6827, 0.9999):
            found = fit.profile(name, p)
            assert ends(found) == pytest.approx(us.interval(fit[name], p), abs=1e-6 * fit[name].u, rel=1e-13)
            assert (found.name, found.value, found.unit, found.p) == (name, fit[name].value, fit[name].unit, p)


@pytest.mark.parametrize("position", range(3))
@pytest.mark.parametrize("weights", ["auto", "equal"])
def test_chi2_rises_by_one(position, weights):
    fit = us.fit(DECAY, X, Measurement(Y, 0.4), weights=weights)
    found = rises(lambda p: (decay(*p) - Y) / 0.4, fit.params.value, position, fit.profile(position))
    assert found == pytest.approx([K**2] * 2, rel=1e-6)


def test_with_a_scale_from_the_scatter_it_is_the_f_test():
    fit = us.fit(DECAY, X, Y)
    found = rises(lambda p: (decay(*p) - Y) / fit.scatter, fit.params.value, 1, fit.profile("tau", 0.95))
    assert found == pytest.approx([stats.f.ppf(0.95, 1, 6)] * 2, rel=1e-6)


def test_limits_follow_a_change_of_parameter():
    y, fixed = Measurement(Y, 0.4), {"c": 1}
    rate, time = us.fit("a*exp(-k*x) + c", X, y, fixed=fixed).profile("k"), us.fit(DECAY, X, y, fixed=fixed).profile(1)
    assert ends(time) == pytest.approx((1 / rate.high, 1 / rate.low))


def test_a_constant_adds_in_quadrature():
    exact, fit = (us.fit(DECAY, X, Measurement(Y, 0.4), fixed={"c": Measurement(1, u)}) for u in (0, 0.2))
    own, outer = np.array(ends(exact.profile("tau"))) - fit["tau"].value, fit["tau"].u ** 2 - exact["tau"].u ** 2
    assert (np.array(ends(fit.profile("tau"))) - fit["tau"].value) ** 2 == pytest.approx(own**2 + K**2 * outer)


def test_kafe2_with_the_true_x_refitted(reference):
    case = json.loads((reference / "published.json").read_text(encoding="utf-8"))["kafe2_profile"]
    x, y = (Measurement(case["inputs"][name]["value"], case["inputs"][name]["u"]) for name in "xy")
    fit = us.fit(case["model"], x, y)

    def residuals(p):
        return np.concatenate([(decay(*p[:2], 0, p[2:]) - y.value) / y.u, (p[2:] - x.value) / x.u])

    for position, name in enumerate(fit.names):
        found = fit.profile(name)
        assert rises(residuals, [*fit.params.value, *x.value], position, found) == pytest.approx([K**2] * 2, rel=1e-5)
        # kafe2 adds a log-determinant, which moves its minimum. In units of u the limits are alike.
        published = np.array(case["published"]["asym"][position]) / case["published"][name][1]
        assert (np.array(ends(found)) - found.value) / fit[name].u == pytest.approx(published, rel=0.05)


@pytest.mark.parametrize("x_errors", ["total", "effective_variance"])
def test_an_offset_of_x_wider_than_the_peak(x_errors):
    y = Measurement(10 * np.exp(-((X - 2.5) ** 2)) + 0.1 * NOISE, 0.1)
    fit = us.fit("a*exp(-(x - m)^2/w^2)", X + Measurement(0, 4), y, x_errors=x_errors)
    assert ends(fit.profile("m", 0.95)) == pytest.approx(us.interval(fit["m"]), rel=1e-4)


def test_counts():
    found = us.fit("c", [0, 1], [1, 0], likelihood="poisson").profile("c", 0.95)
    deviances = [2 * (2 * c - 1 - math.log(2 * c)) for c in ends(found)]
    assert found.low < 0.5 < found.high and deviances == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2)


def test_sides_that_do_not_close():
    # As tau grows the curve becomes a line, whose χ² is less than 1 above the minimum.
    y = Measurement(Y, 1.1)
    fit, bounded = us.fit(DECAY, X, y), us.fit(DECAY, X, y, bounds={"tau": (0, 50)})
    assert us.fit_line(X, y).chi2 < fit.chi2 + 1
    assert (fit.profile("tau").high, fit.profile("c").low) == (math.inf, -math.inf)
    assert ends(bounded.profile("tau")) == (pytest.approx(fit.profile("tau").low), 50)


def test_a_bound_on_another_parameter():
    fit = us.fit(DECAY, X, Measurement(Y, 0.6), bounds={"c": (0.9, None)})
    found = rises(lambda p: (decay(*p) - Y) / 0.6, fit.params.value, 1, fit.profile("tau"), ([-np.inf, 0.9], np.inf))
    assert found == pytest.approx([K**2] * 2, rel=1e-5) and fit.profile("c").low == 0.9


def test_a_parameter_at_its_bound():
    with pytest.warns(us.FitWarning, match="bound"):
        fit = us.fit("c", [0, 1, 2, 3], Measurement([-1, -1, -1, -1], 2), bounds={"c": (0, None)})
    assert ends(fit.profile("c")) == (0, pytest.approx(math.hypot(1, K) - 1))


def test_edges_and_poles():
    y = Measurement(0.05 * X, 0.8)
    high = us.interval(us.fit_line(X, y, through_origin=True).slope, 0.6827)[1]
    assert ends(us.fit("sqrt(a)*x", X, y).profile("a")) == (0, pytest.approx(high**2))
    assert ends(us.fit("x/R", X, y).profile("R")) == (pytest.approx(1 / high), math.inf)
    assert us.fit("a*sqrt(x - b)", X + 1, Measurement(2 * np.sqrt(X + 0.1), 0.8)).profile("b").high == pytest.approx(1)


def test_an_exact_point():
    with pytest.warns(us.FitWarning, match="exact"):
        fit = us.fit("a*exp(-x/tau)", X, Measurement(Y - 1, [0] + [0.2] * 8))
    assert ends(fit.profile("a")) == pytest.approx([Y[0] - 1] * 2)
    chi2 = [np.sum((decay(Y[0] - 1, tau, 1) - Y) ** 2) / 0.04 for tau in ends(fit.profile("tau"))]
    assert chi2 == pytest.approx([fit.chi2 + K**2] * 2)


def test_data_without_scatter():
    assert ends(us.fit(DECAY, X, decay(3, 2, 1)).profile("tau")) == pytest.approx((2, 2))


def test_a_lower_minimum_is_an_error():
    # The minimum near a = −1 is the higher of two, with a low hill between.
    with pytest.warns(us.FitWarning, match="poor minimum"):
        fit = us.fit(lambda x, a: np.where(x == 0, a * a, a / 10), [0, 1], Measurement([1, 0.1], [2, 0.7]), start=-1)
    assert fit["a"].value < 0
    with pytest.raises(us.FitError, match="fits better at a ="):
        fit.profile("a")


def test_refits_that_fail_give_a_warning():
    def fragile(x, a, tau):
        return a * np.exp(-x / tau) * (1 if a < 3.15 else np.nan)

    fit = us.fit(fragile, X, Measurement(Y - 1, 0.4), [3, 2])
    with pytest.warns(us.FitWarning, match="lower limit of tau may lie further out"):
        fit.profile("tau")


def test_coverage_in_simulated_experiments():
    """The rate is linear, so the limits of its reciprocal are exact, unlike those from u."""
    rng, hits = np.random.default_rng(3), 0
    for _ in range(100):
        found = us.fit("x/R", X, X / 4 + rng.normal(0, 0.5, X.size), 4).profile("R", 0.8)
        hits += found.low < 4 < found.high
    assert abs(hits - 80) < 3 * math.sqrt(100 * 0.8 * 0.2)


def test_pickle():
    fit = us.fit(DECAY, Measurement(X, 0.05), Measurement(Y, 0.2))
    found = pickle.loads(pickle.dumps(fit.profile(-1)))
    assert ends(pickle.loads(pickle.dumps(fit)).profile("c")) == pytest.approx(ends(found))
    with pytest.raises(us.FitError, match="without its model"):
        pickle.loads(pickle.dumps(us.fit(lambda x, a: x / a, X, LINE))).profile("a")


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (["b"], KeyError, "slope"),
        ([2], IndexError, "2"),
        ([["slope"]], TypeError, "one parameter"),
        (["slope", 68], us.UnsicherError, "between 0 and 1"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        us.fit_line(X, LINE).profile(*arguments)


def test_the_summary_points_here():
    assert 'see fit.profile("tau")' in str(us.fit("a*exp(-x/tau)", X, Measurement(Y - 1, 3)))
