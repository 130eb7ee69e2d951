"""`us.fit_together` and priors. Data that are not published are simulated."""

import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag
from scipy.optimize import curve_fit, least_squares, minimize

import unsicher as us
from tests.checks import assert_same
from unsicher import Measurement

T = np.linspace(0, 10, 30)
DECAY, SHAPE = "a*exp(-x/tau)", np.exp(-T / 3)


def noisy(exact, u, seed, unit=None):
    return Measurement(np.random.default_rng(seed).normal(exact, u), u, unit)


COLD, WARM = noisy(5 * SHAPE, 0.1, 1), noisy(2 * SHAPE, 0.03, 2)
BOTH = {"cold": (DECAY, T, COLD), "warm": (DECAY, T, WARM)}


def stacked_decays(_, a, b, tau):
    return np.outer([a, b], np.exp(-T / tau)).reshape(-1)


def measured(entry):
    return Measurement(entry["value"], entry["u"])


def assert_published(fit, figures):
    for name, (value, u) in figures.items():
        assert fit[name].value == pytest.approx(float(value), abs=0.15 * float(u))
        assert fit[name].u == pytest.approx(float(u), rel=0.05)


@pytest.mark.parametrize("order", [1, -1])
def test_kafe2_multifit(published, order):
    case = published["kafe2_multifit"]
    voltage, current, temperature = (measured(case["inputs"][name]) for name in "UIT")
    parts = [
        ("p2*x^2 + p1*x + p0", voltage, temperature),
        ("x/(R0*(1 + alpha*(p2*x^2 + p1*x + p0)))", voltage, current),
    ]
    fit = us.fit_together(parts[::order])
    assert_published(fit, {name: case["published"][name] for name in fit.names})
    assert fit.chi2 == pytest.approx(case["published"]["gof"], rel=0.01)


def test_kafe2_constraints(published):
    def pendulum(t, y0, length, r, g, c):
        w = np.sqrt(g / (length + r) - c**2)
        return y0 * np.exp(-c * t) * (np.cos(w * t) + c / w * np.sin(w * t))

    inputs, figures = (published["kafe2_constraints"][key] for key in ("inputs", "published"))
    names = {"y0": "y0", "length": "l", "r": "r"}
    priors = {name: measured(inputs[theirs]) for name, theirs in names.items()}
    fit = us.fit(pendulum, measured(inputs["t"]), measured(inputs["y"]), priors=priors)
    assert_published(fit, {name: figures[names.get(name, name)] for name in fit.names})
    assert fit.chi2 == pytest.approx(figures["gof"], rel=0.001)


def test_lsqfit_simple(published):
    inputs, figures = (published["lsqfit_simple"][key] for key in ("inputs", "published"))
    first, second = (us.from_covariance(inputs[f"y{i}"], inputs[f"cov{i}"]) for i in (1, 2))
    parts = [("exp(a + b*x)", inputs["x"][:2], first), ("exp(a + b*x)", inputs["x"][2:], second)]
    fit = us.fit_together(
        [*parts, ("b/a", None, measured(inputs["ratio"]))], priors={n: measured(inputs[n]) for n in "ab"}
    )
    assert_published(fit, dict(zip("ab", zip(figures["value"], figures["u"], strict=True), strict=True)))


def test_lsqfit_correlated_priors(published):
    inputs, figures = (published["lsqfit_p_corr"][key] for key in ("inputs", "published"))
    priors = {name: Measurement(0, 1) for name in ("p0", "p2", "p3")}
    priors["p1"] = 20 * priors["p0"] + Measurement(0, 0.1)
    fit = us.fit("p0*(x^2 + p1*x)/(x^2 + p2*x + p3)", inputs["x"], measured(inputs["y"]), priors=priors)
    assert_published(fit, dict(zip(fit.names, zip(figures["value"], figures["u"], strict=True), strict=True)))
    assert fit.correlation[0, 1] == pytest.approx(float(figures["r01"]), abs=1e-3)


@pytest.mark.parametrize("start", [None, {"a": 1}, {"a_warm": 1, "a": 4, "tau": 2}, [4, 1, 2]])
@pytest.mark.parametrize("scale", ["auto", "scatter"])
def test_agrees_with_scipy_on_the_stacked_points(start, scale):
    y, u = np.append(COLD.value, WARM.value), np.append(COLD.u, WARM.u)
    values, covariance = curve_fit(stacked_decays, None, y, [5, 2, 3], u, scale == "auto", xtol=1e-14, ftol=1e-14)
    fit = us.fit_together(BOTH, start, separate=["a"], scale=scale)
    assert isinstance(fit, us.Fit)
    assert (fit.names, fit.dof) == (("a_cold", "a_warm", "tau"), 57)
    assert fit["tau"].dof == pytest.approx(57 if scale == "scatter" else math.inf)
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-7)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-5)
    squares = ((y - stacked_decays(None, *values)) / u) ** 2
    assert [fit.chi2, *(part.chi2 for part in fit.parts.values())] == pytest.approx(
        [squares.sum(), squares[:30].sum(), squares[30:].sum()], rel=1e-5
    )


def test_a_part_is_a_fit_that_stays_correlated():
    fit = us.fit_together(BOTH, separate="a")
    warm, at = fit.parts["warm"], Measurement(2, 0.1)
    assert warm.names == ("a", "tau")
    assert_same(warm["a"], fit["a_warm"])
    assert_same(warm(at), fit["a_warm"] * np.exp(-at / fit["tau"]), 1e-9)
    assert_same(warm.residuals, WARM - warm(T), 1e-9)
    assert_same(warm.inverse(warm(at)), at, 1e-6)
    assert_same(pickle.loads(pickle.dumps(fit)).parts["warm"](at), warm(at))
    assert "part 'warm' of a joint fit" in str(warm)
    assert "Fit of 2 parts to 60 points" in str(fit)
    for ask in (lambda: fit(1), lambda: fit.residuals, lambda: fit.inverse(1), lambda: fit.y):
        with pytest.raises(us.FitError, match=r"as in fit.parts\['cold'\]"):
            ask()
    with pytest.raises(KeyError, match="the parts are 'cold', 'warm'"):
        fit.parts[0]


@pytest.mark.parametrize(
    "options",
    [{}, {"weights": "equal"}, {"weights": "model"}, {"scale": "scatter"}, {"x_errors": "effective_variance"}],
)
@pytest.mark.parametrize("kind", ["stated", "bare", "meter", "gain", "x"])
def test_one_part_is_an_ordinary_fit(kind, options):
    meter = us.Instrument("meter", resolution=0.01, digits=2, relative=0.005)
    y = {"bare": COLD.value, "meter": meter.read(COLD.value), "gain": COLD * Measurement(1, 0.1)}.get(kind, COLD)
    x = Measurement(T, 0.05) if kind == "x" else T
    if options and kind == "meter":
        options = {"x_errors": "ignore"}
    together, alone = us.fit_together([(DECAY, x, y)], **options), us.fit(DECAY, x, y, **options)
    np.testing.assert_allclose(together.params.value, alone.params.value, rtol=1e-6)
    np.testing.assert_allclose(together.covariance, alone.covariance, rtol=1e-3)
    assert together.chi2 == (alone.chi2 and pytest.approx(alone.chi2, rel=1e-4))
    assert together(2).u == pytest.approx(alone(2).u, rel=1e-3)


def test_shared_inputs_against_the_dense_covariance():
    offset, drift = Measurement(0, 0.2), noisy(np.zeros(30), 0.05, 3)
    first, second = noisy(2 * T + 1, 0.1, 4) + offset + drift, noisy(2 * T[:20], 0.2, 5) + offset - drift[:20]
    prior = Measurement(1.1, 0.1) + offset
    fit = us.fit_together([("m*x + b", T, first), ("m*x", T[:20], second)], priors={"b": prior}, weights="full")
    points = np.concatenate([first, second, np.stack([prior])])
    design = np.array([[*T, *T[:20], 0], [*np.ones(30), *np.zeros(20), 1]]).T
    weighted = np.linalg.solve(us.covariance(points), design).T
    assert_same(fit.params, np.linalg.solve(weighted @ design, weighted) @ points, 1e-7)


def test_one_x_for_two_parts_against_fitting_every_true_x():
    x = noisy(T[:12], 0.1, 6)
    first, second = noisy(T[:12] ** 2, 0.2, 7), noisy(1 - 3 * T[:12], 0.1, 8)
    fit = us.fit_together([("a*x^2", x, first), ("b - 3*a*x", x, second)])

    def everything(_, a, b, *true):
        true = np.array(true)
        return np.concatenate([true, a * true**2, b - 3 * a * true])

    data = np.concatenate([x, first, second])
    values, covariance = curve_fit(everything, None, data.value, [1, 1, *x.value], data.u, True, xtol=1e-14, ftol=1e-14)
    np.testing.assert_allclose(fit.params.value, values[:2], rtol=1e-6)
    np.testing.assert_allclose(fit.covariance, covariance[:2, :2], rtol=1e-4)


def test_one_set_after_the_other_equals_both_together():
    x = T + 1000
    first, second = noisy(2 * x + 1, 0.1, 9), noisy(2 * x[:9] + 1, 0.3, 10)
    earlier = us.fit_line(x, first)
    both = us.fit_line(np.append(x, x[:9]), np.concatenate([first, second]))
    for priors in (earlier, earlier.params, {"intercept": earlier.intercept, "slope": earlier.slope}):
        fit = us.fit("slope*x + intercept", x[:9], second, priors=priors)
        assert_same(fit.params, both.params, 1e-6)
        assert (fit.chi2 + earlier.chi2, fit.dof) == (pytest.approx(both.chi2), 9)


def test_a_prior_is_corrected_by_the_data_and_a_fixed_value_is_not():
    prior, y = Measurement(3, 0.4), Measurement([4.0], 0.3)
    fit = us.fit("m", [0], y, priors={"m": prior})
    assert_same(fit["m"], (0.09 * prior + 0.16 * y[0]) / 0.25)
    assert (fit.chi2, fit.dof) == (pytest.approx(4), 1)
    assert "1 points and 1 prior" in str(fit)


def test_noise_is_estimated_for_each_part():
    fit = us.fit_together({"cold": (DECAY, T, COLD.value), "tiny": (DECAY, T, 1e-9 * WARM.value)}, separate="a")
    noises = [us.fit(DECAY, T, y.value).scatter for y in (COLD, WARM)]
    values, covariance = curve_fit(
        stacked_decays, None, np.append(COLD.value, WARM.value), [5, 2, 3], np.repeat(noises, 30), True
    )
    np.testing.assert_allclose(fit.params.value * [1, 1e9, 1], values, rtol=1e-5)
    np.testing.assert_allclose(fit.params.u * [1, 1e9, 1], np.sqrt(np.diag(covariance)), rtol=1e-3)
    assert fit.chi2 is None
    assert "scatter (tiny)" in str(us.budget(fit["tau"]))


@pytest.mark.parametrize("kind", ["bare", "mixed", "one meter", "one x", "prior"])
def test_pulls(kind):
    random, x, pulls = np.random.default_rng(0), np.linspace(1, 10, 20), []
    meter = us.Instrument("meter", resolution=0.001, relative=0.02)
    for _ in range(150):
        first, second = random.normal(2 * x + 1, 0.3), random.normal(2 * x - 1, 0.1)
        at, priors = x, None
        if kind == "mixed":
            first = Measurement(first, 0.3)
        elif kind == "one meter":
            gain = random.normal(1, meter.read(100).u / 100)
            first, second = meter.read(gain * first), meter.read(gain * second)
        elif kind == "one x":
            at, first, second = (
                Measurement(random.normal(x, 0.1), 0.1),
                Measurement(first, 0.3),
                Measurement(second, 0.1),
            )
        elif kind == "prior":
            priors = {"m": Measurement(random.normal(2, 0.01), 0.01)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", us.FitWarning)
            fit = us.fit_together(
                [("m*x + b", at, first), ("m*x + b", at, second)], [2, 1, -1], separate="b", priors=priors
            )
        pulls.append((fit.params.value - [2, 1, -1]) / fit.params.u)
    assert np.abs(np.mean(pulls, axis=0)).max() < 0.25
    assert np.std(pulls, axis=0) == pytest.approx(1, abs=0.18)


@pytest.mark.parametrize("model", [DECAY, lambda x, a, tau: a * math.exp(-x / tau)])
def test_parts_in_other_units(model):
    first = (model, Measurement(T, unit="ms"), COLD.with_unit("V"))
    second = (model, Measurement(T / 1000, unit="s"), WARM.with_unit("mA"))
    fit = us.fit_together([first, second], {"a": 3, "tau": "2 ms"}, separate="a", bounds={"tau": (0, "0.1 s")})
    assert [str(p.unit) for p in fit] == ["V", "mA", "ms"]
    np.testing.assert_allclose(fit.params.value, us.fit_together(BOTH, separate="a").params.value, rtol=1e-6)
    assert_same(fit.parts[2]["tau"], fit["tau"].to("s"), 1e-9)


def test_a_unit_that_only_another_part_settles():
    x = Measurement(T, unit="s")
    fit = us.fit_together([("b*a*x", x, noisy(6 * T, 0.1, 1, "m")), ("a*x", x, noisy(2 * T, 0.1, 2, "V"))])
    assert [str(p.unit) for p in fit] == ["m/V", "V/s"]


@pytest.mark.parametrize("prior", [Measurement(3, 0.02), Measurement(3000, 20, "µs"), "0.003 ± 0.00002 s"])
def test_priors_with_units(prior):
    fit = us.fit(DECAY, Measurement(T, unit="ms"), COLD, priors={"tau": prior})
    plain = us.fit(DECAY, T, COLD, priors={"tau": Measurement(3, 0.02)})["tau"]
    assert (fit["tau"].to("ms").value, fit["tau"].to("ms").u) == pytest.approx((plain.value, plain.u))


def test_counts_with_a_prior():
    counts = np.random.default_rng(1).poisson(stacked_decays(None, 50, 4, 3))

    def cost(p):
        expected = stacked_decays(None, *p)
        return np.sum(expected - counts * np.log(expected)) + ((p[2] - 3.1) / 0.2) ** 2 / 2

    best = minimize(cost, [50, 4, 3], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x
    parts, prior = [(DECAY, T, counts[:30]), (DECAY, T, counts[30:])], Measurement(3.1, 0.2)
    fit = us.fit_together(parts, separate="a", priors={"tau": prior}, likelihood="poisson")
    np.testing.assert_allclose(fit.params.value, best, rtol=1e-5)
    expected = stacked_decays(None, *best)
    design = np.column_stack(
        [block_diag(*[np.exp(-T / best[2])[:, None]] * 2), expected * np.tile(T, 2) / best[2] ** 2]
    )
    covariance = np.linalg.inv(design.T / expected @ design + np.diag([0, 0, 25]))
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-4)
    assert us.covariance(fit["tau"], prior) == pytest.approx(covariance[2, 2], rel=1e-4)


@pytest.mark.parametrize("start", [None, {"a": 1, "tau": 1}])
def test_many_parts(start):
    y = noisy(np.outer(np.arange(1, 31), SHAPE), 0.1, 3)
    fit = us.fit_together([(DECAY, T, row) for row in y], start, separate="a")
    values, covariance = curve_fit(
        lambda _, *p: np.outer(p[:-1], np.exp(-T / p[-1])).reshape(-1),
        None,
        y.value.reshape(-1),
        [*range(1, 31), 3],
        np.full(900, 0.1),
        True,
        xtol=1e-14,
        ftol=1e-14,
    )
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-7)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-4)
    assert "Sound" in str(fit)


def test_oscillations_without_start_values():
    x, phases = np.linspace(0, 20, 100), [-2.0, 0.5, 2.5]
    parts = [("a*sin(w*x + p)", x, noisy(np.sin(4.2 * x + p), 0.1, i)) for i, p in enumerate(phases)]
    fit = us.fit_together(parts, separate="p")
    assert np.all(np.abs(fit.params.value - [1, 4.2, *phases]) < 4 * fit.params.u)


def test_fixed_values_bounds_and_labels():
    y = pd.Series(WARM.value)[::-1]
    fit = us.fit_together([(DECAY, T, COLD), (DECAY, pd.Series(T), y)], separate="a", fixed={"a_1": 5})
    assert fit.names == ("a_2", "tau")
    assert fit["a_2"].value == pytest.approx(2, abs=0.05)
    with pytest.warns(us.FitWarning, match="a_cold at a bound"):
        assert us.fit_together(BOTH, separate="a", bounds={"a": (0, 4.9)})["a_cold"].value == pytest.approx(4.9)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: us.fit(DECAY, T, COLD, priors={"tau": Measurement(3.5, 0.02)}),
            "prior of tau disagrees with the data",
        ),
        (
            lambda: us.fit_together([*BOTH.values(), (DECAY, T, noisy(SHAPE**0.8, 0.02, 3).value)], separate="a"),
            "Part 3 disagrees with the rest",
        ),
        (
            lambda: us.fit_together(
                [("m", T, noisy(0 * T, 1, i) if i else Measurement(np.tile([-4, 4], 15), 1)) for i in range(9)]
            ),
            "points of part 1 scatter 4 times",
        ),
        (
            lambda: us.fit_together([("m", [1, 2, 3], [1 - 0.1 * k, 1, 1 + 0.1 * k]) for k in (1, 1.2)]),
            "noise of each part comes from a few points",
        ),
        (
            lambda: us.fit_together([("a*sin(w*x)", T, noisy(np.sin(20 * T), 0.1, i)) for i in (1, 2)], [1, 20]),
            "In part 1: The fitted curve swings faster",
        ),
        (
            lambda: us.fit_together(
                [(DECAY, T, COLD.value), (DECAY, T, WARM.value + np.sin(T))], separate=["a", "tau"]
            ),
            "In part 2: The best minimum that was found leaves a pattern",
        ),
    ],
)
def test_warnings(call, words):
    with pytest.warns(us.FitWarning, match=words):
        call()


SECONDS, METRES, GAIN = Measurement(T, unit="s"), Measurement(T, unit="m"), Measurement(1, 0.1)


@pytest.mark.parametrize(
    ("parts", "options", "words"),
    [
        (BOTH, {"separate": ["b"]}, "separate names 'b', but the parameters are a, tau"),
        (BOTH, {"priors": {"b": GAIN}}, "priors names 'b'"),
        (BOTH, {"priors": {"a": GAIN}, "separate": "a"}, "a prior for each part"),
        (BOTH, {"priors": {"tau": 3}}, "prior of tau has no uncertainty"),
        (BOTH, {"priors": {"tau": Measurement(3, 0)}}, "prior of tau has no uncertainty"),
        (BOTH, {"priors": {"tau": GAIN, "a": 2 * GAIN}}, "follows exactly from the other priors"),
        (BOTH, {"priors": {"tau": GAIN}, "fixed": {"tau": 3}}, "both fixed and has a prior"),
        (BOTH, {"priors": {"tau": GAIN}, "weights": "equal"}, "leave out weights="),
        (BOTH, {"priors": [GAIN]}, "priors is a dict"),
        (BOTH, {"fixed": {"b": 1}}, "fixed names 'b'"),
        (BOTH, {"start": {"a_hot": 1}, "separate": "a"}, "start names 'a_hot'"),
        (BOTH, {"start": [1, 2], "separate": "a"}, "2 entries for the 3 parameters"),
        (BOTH, {"weights": np.ones(60)}, "an array for each part"),
        ([(DECAY, SECONDS, COLD), (DECAY, METRES, WARM)], {}, "tau would need two dimensions: it is in s in part 1"),
        ([(DECAY, SECONDS, COLD), (DECAY, T, WARM)], {}, "a pure number in part 2"),
        ([(DECAY, SECONDS, COLD)], {"priors": {"tau": Measurement(3, 1, "V")}}, "tau would need two dimensions"),
        ([(DECAY, T, COLD), ("a + a_1*x", T, WARM)], {"separate": "a"}, "Two parameters would be called a_1"),
        ([(DECAY, T, COLD), (DECAY, T[1:], WARM)], {}, "In part 2: The lengths differ"),
        ([(DECAY, T, COLD), (DECAY, [1, 2], [3, 2])], {}, "In part 2: Too few points"),
        ((DECAY, T, COLD), {}, "must be .model, x, y."),
        ([], {}, "no parts"),
    ],
)
def test_bad_input(parts, options, words):
    with pytest.raises((us.FitError, us.UnitError, TypeError), match=words):
        us.fit_together(parts, **options)


@pytest.mark.parametrize("count", [2, 20])
@pytest.mark.parametrize("kind", ["stated", "bare", "gain", "scatter", "equal"])
def test_the_profile_of_a_linear_model_is_its_interval(kind, count):
    y = noisy(np.add.outer(np.arange(count), 2 * T), 0.1, 4)
    y = {"bare": y.value, "gain": y * Measurement(1, 0.05)}.get(kind, y)
    options = {"scatter": {"scale": "scatter"}, "equal": {"weights": "equal"}}.get(
        kind, {"priors": {"m": Measurement(2, 0.01)}}
    )
    fit = us.fit_together([("m*x + b", T, row) for row in y], separate="b", **options)
    for found, name in ((fit.profile("m", 0.95), "m"), (fit.parts[2].profile("b", 0.95), "b_2")):
        expected = us.interval(fit[name], 0.95)
        assert (found.low, found.high) == pytest.approx(expected, abs=1e-4 * fit[name].u)


@pytest.mark.parametrize("u_x", [0, 0.2])
def test_a_profile_with_a_prior(u_x):
    x, y = noisy(T[::5], u_x, 5), noisy(np.outer([5, 2], SHAPE[::5]), 0.7, 6)
    fit = us.fit_together([(DECAY, x, row) for row in y], separate="a", priors={"a_1": Measurement(5, 0.5)})

    def least(tau):
        def misses(p):
            curves = np.outer(p[:2], np.exp(-(x.value + u_x * p[2:]) / tau))
            return [*((y.value - curves) / 0.7).flat, *p[2:], (p[0] - 5) / 0.5]

        return 2 * least_squares(misses, [5, 2, *np.zeros(6)], xtol=1e-13, ftol=1e-13).cost

    found = fit.profile("tau")
    assert found.high - found.value > 1.1 * (found.value - found.low)
    assert [least(found.low) - fit.chi2, least(found.high) - fit.chi2] == pytest.approx([1, 1], abs=1e-3)


def test_derivative_and_integral_with_a_prior():
    a, tau = fit = us.fit(DECAY, T, COLD, priors={"tau": Measurement(3, 0.1)})
    assert_same(fit.derivative(0), -a / tau, 1e-6)
    assert_same(fit.integral(0, np.inf), a * tau, 1e-6)


LINE, RISING = "a*x + b", noisy(2 * T + 1, 0.1, 4)


@pytest.mark.parametrize("scale", ["scatter", "larger"])
@pytest.mark.parametrize("count", [3, 5, 30])
def test_wide_priors_leave_the_factor_from_the_scatter_alone(scale, count):
    x, y = T[:count], Measurement(RISING.value[:count], 0.005)
    alone = us.fit(LINE, x, y, scale=scale)
    fit = us.fit(LINE, x, y, scale=scale, priors={"a": Measurement(2, 1e3), "b": Measurement(1, 1e3)})
    assert us.interval(fit["a"]) == pytest.approx(us.interval(alone["a"]), rel=1e-5)


def test_the_factor_from_the_scatter_has_the_freedom_of_the_stated_points():
    parts = [("c*x + d", T[:4], RISING[:4]), (DECAY, T, COLD.value)]
    alone = us.fit(*parts[0], scale="scatter")
    assert us.interval(us.fit_together(parts, scale="scatter")["c"]) == pytest.approx(us.interval(alone["c"]))
    with pytest.raises(us.FitError, match="leave no scatter"):
        us.fit(LINE, T[:2], RISING[:2], scale="scatter", priors={"a": Measurement(2, 100)})


def caught(call):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always")
        call()
    return " ".join(str(each.message) for each in found)


@pytest.mark.parametrize("likelihood", ["gaussian", "poisson"])
def test_uncertain_constants_explain_a_difference_between_parts(likelihood):
    counts = np.random.default_rng(5).poisson(1e4 * SHAPE, (2, T.size))
    ys = counts if likelihood == "poisson" else [COLD, WARM]
    parts = [("a*exp(-x/(R*C))", T, y) for y in ys]

    def fitted(second):
        fixed = {"R_1": Measurement(1, 0.05), "R_2": Measurement(second, 0.05)}
        return us.fit_together(parts, separate="a, R", fixed=fixed, likelihood=likelihood)

    assert "disagrees" not in caught(lambda: fitted(1.1))
    if likelihood == "gaussian":
        assert "disagrees" in caught(lambda: fitted(1.4))


def test_a_prior_from_few_readings_disagrees_by_students_t():
    def fitted(prior):
        return us.fit(LINE, T, RISING, priors={"a": prior})

    # Four standard errors are within chance for three readings, whose t has p = 0.06.
    prior = us.from_readings([2.3, 2.5, 2.7]) - 0.04
    assert "disagrees" not in caught(lambda: fitted(prior))
    assert "disagrees" in caught(lambda: fitted(Measurement(prior.value, 0.2 / math.sqrt(3))))


def test_rounding_of_an_instrument_is_no_noise_from_few_points():
    meter, x = us.Instrument("DMM", relative=0.01, digits=2, resolution=0.01), np.linspace(0, 10, 15)
    parts = [(DECAY, x, meter.read(np.round(a * np.exp(-x / 3), 2))) for a in (5, 2)]
    assert not caught(lambda: us.fit_together(parts, separate="a"))


@pytest.mark.parametrize(("end", "begin"), [(16, 15), (20, 10), (30, 0)])
def test_a_point_in_two_parts(end, begin):
    parts = [(LINE, T[:end], RISING[:end]), (LINE, T[begin:], RISING[begin:])]
    words = f"index 0 of part 2 is the same measurement as at index {begin} of part 1"
    assert words in caught(lambda: us.fit_together(parts, separate="a"))


@pytest.mark.parametrize("shared", [lambda y: y * GAIN, lambda y: y + GAIN, lambda y: Measurement(y, 0.1) - WARM])
def test_equal_readings_with_a_shared_error_are_two_points(shared):
    first, second = RISING.value, np.append(RISING.value[0], noisy(2 * T + 1, 0.1, 6).value[1:])
    parts = [(LINE, T, shared(y)) for y in (first, second)]
    assert "same measurement" not in caught(lambda: us.fit_together(parts))


IN_TWO_UNITS = [
    (DECAY + " + c", SECONDS, COLD.with_unit("V")),
    (DECAY + " + c", SECONDS.to("ms"), WARM.with_unit("mA")),
]


def test_the_profile_of_a_part_is_in_its_own_terms():
    fit = us.fit_together(IN_TWO_UNITS, separate="a", fixed={"c": 0})
    whole, own = fit.profile("tau"), fit.parts[2].profile("tau")
    assert own.unit == fit.parts[2]["tau"].unit == SECONDS.to("ms").unit
    assert (own.low, own.value, own.high) == pytest.approx(1000 * np.array([whole.low, whole.value, whole.high]))
    assert fit.parts[2].profile("a").name == "a"


@pytest.mark.parametrize("tau", [3, Measurement(3, 0.1)])
def test_a_shared_fixed_number_has_one_meaning(tau):
    with pytest.raises(us.UnitError, match="tau has no unit, so it would be in s in part 1, and in ms in part 2"):
        us.fit_together(IN_TWO_UNITS, separate=["a", "c"], fixed={"tau": tau})


def test_fixed_values_of_the_wrong_length():
    with pytest.raises(us.FitError, match="In part 'cold': The fixed a has 2 entries for 30 points"):
        us.fit_together(BOTH, separate="a", fixed={"a": [5, 2]})
    with pytest.raises(us.FitError, match="The fixed b has 4 entries for 30 points"):
        us.fit(LINE, T, RISING, fixed={"b": np.ones(4)})


def test_a_part_of_several_measurements_without_x():
    values = Measurement([2.0, 2.3], [0.1, 0.2])
    fit = us.fit_together([("m", None, values), ("m + d", None, Measurement(3, 1))])
    assert (fit["m"].value, fit["m"].u) == pytest.approx((2.06, 125**-0.5))


def test_an_earlier_fit_with_further_parameters():
    with pytest.raises(us.FitError, match="pass only those that occur here"):
        us.fit("a*x + c", T, noisy(2 * T, 0.1, 7), priors=us.fit(LINE, T, RISING))


@pytest.mark.parametrize(("stated", "options"), [(False, {}), (True, {"scale": "scatter"})])
def test_time_stamps_cost_a_part_its_degrees_of_freedom(stated, options):
    x, y = T[:4] + 1.7e9, RISING[:4] if stated else RISING.value[:4]
    fit = us.fit(LINE, x, y, priors={"a": Measurement(2, 1e3)}, **options)
    assert us.interval(fit["a"]) == pytest.approx(us.interval(us.fit_line(T[:4], y, **options)["slope"]), rel=1e-4)


def test_a_part_without_weight():
    with pytest.raises(us.FitError, match="In part 'cold': All its points have the weight 0"):
        us.fit_together(BOTH, weights=[0 * T, 1 + T])


@pytest.mark.filterwarnings("ignore:The points scatter")
def test_a_poor_start_for_some_parameters_is_named():
    parts = [("a*sin(w*x)", T, noisy(np.sin(2 * T), 0.1, seed)) for seed in (1, 2)]
    with pytest.warns(us.FitWarning, match=r"a far better one lies at a = [01]\.\d+, w = (1\.99|2\.00)"):
        us.fit_together(parts, {"w": 4})
