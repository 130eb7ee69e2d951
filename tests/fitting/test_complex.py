"""Complex y, and models that are complex inside. All data are simulated."""

import cmath
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

import unsicher as us
from unsicher import ComplexMeasurement, FitError, FitWarning, Measurement

W, TRUE = np.geomspace(0.05, 20, 24), np.array([2.0, 1.0])


def low_pass(w, a, tau):
    return a / (1 + 1j * w * tau)


def series(w, R, L, C):
    return R + 1j * w * L + 1 / (1j * w * C)


Z = low_pass(W, *TRUE)


def noisy(z, u, seed=0):
    real, imag = np.random.default_rng(seed).normal(size=(2, *np.shape(z)))
    return z + u * (real + 1j * imag)


def cartesian(values, u, unit=None):
    return ComplexMeasurement(Measurement(values.real, u, unit), Measurement(values.imag, u, unit))


def size_and_phase(z, of_size=0.01, of_phase=0.02, seed=0):
    random, u = np.random.default_rng(seed), of_size * abs(z)
    return Measurement(random.normal(abs(z), u), u), Measurement(random.normal(np.angle(z), of_phase), of_phase)


def polar(*arguments, **keywords):
    size, phase = size_and_phase(*arguments, **keywords)
    return size * np.exp(1j * phase)


def polar_pulls(model, size, phase):
    """Along and across each reading."""
    turned = model * np.exp(-1j * phase.value) - size.value
    return np.concatenate([turned.real / size.u, turned.imag / (size.value * phase.u)])


def assert_as_scipy(fit, pulls, start, scaled=False):
    found, count = least_squares(pulls, start, "3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14), len(fit)
    dof = found.fun.size - found.x.size
    covariance = np.linalg.inv(found.jac.T @ found.jac) * (2 * found.cost / dof if scaled else 1)
    assert fit.dof == dof
    assert_allclose(fit.params.value, found.x[:count], rtol=1e-6)
    assert_allclose(fit.covariance, covariance[:count, :count], rtol=1e-4)
    assert fit.chi2 == (None if scaled else pytest.approx(2 * found.cost, rel=1e-7))


def parts(z):
    return np.concatenate([z.real, z.imag])


@pytest.mark.parametrize("form", [lambda y: y, list])
def test_size_and_phase_keep_their_correlation(form):
    size, phase = size_and_phase(Z)
    fit = us.fit(low_pass, W, form(size * np.exp(1j * phase)))
    assert_as_scipy(fit, lambda p: polar_pulls(low_pass(W, *p), size, phase), TRUE)
    assert "24 complex points" in str(fit) and "Sound" in str(fit)


def test_scatter_rescales_both_size_and_phase():
    stated, scaled = (us.fit(low_pass, W, polar(Z), TRUE, scale=scale) for scale in ("stated", "scatter"))
    assert_allclose(scaled.covariance, stated.covariance * stated.reduced_chi2)


@pytest.mark.parametrize("form", [np.asarray, list, pd.Series])
def test_plain_numbers(form):
    y = noisy(Z, 0.02)
    fit = us.fit(low_pass, W, form(y))
    assert_as_scipy(fit, lambda p: parts(low_pass(W, *p) - y), TRUE, scaled=True)
    assert fit.r2 == pytest.approx(1 - np.sum(abs(fit.residuals.value) ** 2) / np.sum(abs(y - y.mean()) ** 2))


def test_weights_and_missing_points():
    y, kept = noisy(Z, 0.02 * abs(Z)), np.arange(W.size) != 3
    y[3] = complex(1, np.nan)
    with pytest.raises(FitError, match="NaN at index 3"):
        us.fit(low_pass, W, y)
    fit = us.fit(low_pass, W, y, TRUE, weights=abs(Z) ** -2, nan_policy="omit")
    assert_as_scipy(fit, lambda p: parts(((low_pass(W, *p) - y) / abs(Z))[kept]), TRUE, scaled=True)


@pytest.mark.parametrize("model", [low_pass, lambda w, a, tau: cmath.rect(a, 0) / complex(1, w * tau)])
def test_uncertain_x(model):
    x, (size, phase) = Measurement(np.random.default_rng(1).normal(W, 0.01 * W), 0.01 * W), size_and_phase(Z)

    def pulls(p):
        return np.concatenate([polar_pulls(low_pass(p[2:], *p[:2]), size, phase), (p[2:] - x.value) / x.u])

    assert_as_scipy(us.fit(model, x, size * np.exp(1j * phase), TRUE), pulls, [*TRUE, *W])


def test_prior_and_a_real_part_beside_a_complex_one():
    size, phase = size_and_phase(Z)
    y, prior = size * np.exp(1j * phase), Measurement(2.01, 0.004)
    for fit in (
        us.fit(low_pass, W, y, priors={"a": prior}),
        us.fit_together([(low_pass, W, y), ("a", None, prior)]),
    ):
        assert_as_scipy(
            fit, lambda p: np.append(polar_pulls(low_pass(W, *p), size, phase), (p[0] - 2.01) / 0.004), TRUE
        )
        assert_allclose(fit.parts[1].residuals.value, y.value - low_pass(W, *fit.params.value))


EXPERIMENTS = {
    "polar": lambda seed: (W, polar(Z, seed=seed)),
    "plain, with uncertain x": lambda seed: (
        Measurement(noisy(W, 0.02 * W, seed + 1000).real, 0.02 * W),
        noisy(Z, 0.01, seed),
    ),
}


@pytest.mark.parametrize("experiment", EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_pulls(experiment):
    """The limits are 3.5 standard errors for 50 experiments."""
    fits = [us.fit(low_pass, *experiment(seed), TRUE) for seed in range(50)]
    pulls = np.array([(fit.params.value - TRUE) / fit.params.u for fit in fits])
    assert_allclose(pulls.mean(axis=0), 0, atol=0.495)
    assert_allclose(pulls.std(axis=0), 1, atol=0.35)
    if fits[0].chi2 is not None:
        assert np.mean([fit.reduced_chi2 for fit in fits]) == pytest.approx(1, abs=0.103)


def test_a_complex_gain_does_not_pull_the_fit_towards_zero():
    y, gain = cartesian(noisy(Z, 0.02), 0.02), ComplexMeasurement(Measurement(0.6, 0.1), Measurement(0.8, 0.1))

    def model(w, a, b, tau):
        return low_pass(w, a + 1j * b, tau)

    without, with_gain = (us.fit(model, W, each, [2, 0, 1]) for each in (y, y * gain / gain.value))
    assert_allclose(with_gain.params.value, without.params.value, atol=1e-7)


def test_a_wide_arc_warns_and_the_advice_mends_it():
    y = polar(Z, 0.003, 0.05)
    with pytest.warns(FitWarning, match="a size and a phase.*biases a by 1"):
        us.fit(low_pass, W, y, TRUE)
    fit = us.fit_together([("abs(a/(1 + 1j*x*tau))", W, abs(y)), ("angle(1/(1 + 1j*x*tau))", W, np.angle(y))])

    def pulls(p):
        z = low_pass(W, *p)
        return np.concatenate([(abs(z) - abs(y.value)) / (0.003 * abs(Z)), np.angle(z / y.value) / 0.05])

    assert_as_scipy(fit, pulls, TRUE)


def test_points_from_few_readings_warn():
    """In simulated experiments the pulls had a width of 1.3 with 10 readings a point."""

    def means(count):
        readings = noisy(np.tile(Z, (count, 1)), 0.05).T
        return [ComplexMeasurement(*us.from_readings(np.column_stack([each.real, each.imag]))) for each in readings]

    with pytest.warns(FitWarning, match="few sweeps"):
        us.fit(low_pass, W, means(10), TRUE)
    assert "Sound" in str(us.fit(low_pass, W, means(40), TRUE))


def test_errors_that_follow_the_size():
    values = noisy(Z, 0.08 * abs(Z))
    y = cartesian(values, 0.08 * abs(values))
    with pytest.warns(FitWarning, match='weights="model"'):
        us.fit(low_pass, W, y, TRUE)
    fit = us.fit(low_pass, W, y, TRUE, weights="model")
    assert_as_scipy(fit, lambda p: parts((low_pass(W, *p) - values) / (0.08 * abs(fit(W).value))), TRUE)


@pytest.mark.parametrize("model", [series, "R + 1j*x*L + 1/(1j*x*C)"])
def test_units_and_what_follows_from_the_result(model):
    w = Measurement(np.geomspace(2, 50, 20), unit="1/ms")
    y = cartesian(noisy(series(1e3 * w.value, 30, 0.01, 1e-6), 2), 2, "ohm")
    fit = us.fit(model, w, y)
    R, L, C = fit
    for found, true, unit in ((R, 30, "ohm"), (L, 10, "mH"), (C, 1, "uF")):
        assert abs(found.to(unit).value - true) < 3 * found.to(unit).u
    assert "as a number" not in str(fit)
    for found, expected in (
        (fit(w), series(w, R, L, C)),
        (fit(5), series(Measurement(5, unit="1/ms"), R, L, C)),
        (fit.residuals, y - series(w, R, L, C)),
        (pickle.loads(pickle.dumps(fit)).y, y),
        (fit.derivative(w[3]), 1j * (L + 1 / (w[3] ** 2 * C))),
        (
            fit.integral(w[0], w[1]),
            R * (w[1] - w[0]) + 1j * (L * (w[1] ** 2 - w[0] ** 2) / 2 - np.log(w[1] / w[0]) / C),
        ),
    ):
        expected = expected.to(found.unit)
        assert_allclose(found.value, expected.value, rtol=1e-7)
        assert_allclose([found.real.u, found.imag.u], [expected.real.u, expected.imag.u], rtol=1e-5, atol=1e-9)
    assert_allclose(fit.x.value, w.value)
    assert fit.profile("R").high - fit.profile("R").low == pytest.approx(2 * R.u, rel=1e-4)


def test_a_complex_constant_passes_on_its_uncertainty():
    offset = ComplexMeasurement(Measurement(1, 0.3), Measurement(2, 0.4))
    fit = us.fit("a + 1j*b + c", np.zeros(4), cartesian(noisy(np.zeros(4), 0.2), 0.2), fixed={"c": offset})
    assert_allclose(fit.params.u, np.hypot(0.1, [0.3, 0.4]))


def test_a_model_may_hold_an_array_for_its_points():
    turns = np.exp(1j * np.arange(W.size))
    y = noisy(Z * turns, 0.02)
    fit = us.fit(lambda w, a, tau: low_pass(w, a, tau) * turns, W, y)
    assert_as_scipy(fit, lambda p: parts(low_pass(W, *p) * turns - y), TRUE, scaled=True)


def notch(f, f0, Q, Qc):
    return 1 - Q / Qc / (1 + 2j * Q * (f / f0 - 1))


SWEEP = 5e9 * (1 + np.linspace(-5, 7, 401) / 2e4)
CIRCUITS = {
    "low pass": (low_pass, 1e9 * W, [0.5, 2e-9]),
    "series": (series, np.geomspace(2e6, 4e7, 30), [5, 1e-5, 1e-9]),
    "parallel": (
        lambda w, R, L, C: 1 / (1 / R + 1 / (1j * w * L) + 1j * w * C),
        np.geomspace(5e3, 2e4, 50),
        [1137, 0.0176, 4.5e-7],
    ),
    "Randles": (lambda w, Rs, Rc, C: Rs + Rc / (1 + 1j * w * Rc * C), np.geomspace(1, 1e5, 40), [20, 250, 2e-5]),
    "notch": (notch, SWEEP, [5e9, 2e4, 3e4]),
    "turning backwards": (
        lambda t, a, f, T: a * np.exp(2j * np.pi * f * t - t / T),
        np.linspace(0, 3, 200),
        [2, -21, 1],
    ),
}


@pytest.mark.parametrize(("model", "x", "true"), CIRCUITS.values(), ids=CIRCUITS)
def test_no_start_is_needed(model, x, true):
    fit = us.fit(model, x, polar(model(x, *true), 0.005, 0.005))
    assert np.all(np.abs(fit.params.value - true) < 4 * fit.params.u)


def test_the_size_of_a_resonance_needs_no_start_either():
    size, _ = size_and_phase(notch(SWEEP, 5e9, 2e4, 3e4))
    fit = us.fit(lambda f, f0, Q, Qc: abs(notch(f, f0, Q, Qc)), SWEEP, size, bounds={"Qc": (0, None)})
    assert np.all(np.abs(fit.params.value - [5e9, 2e4, 3e4])[:2] < 4 * fit.params.u[:2])


@pytest.mark.parametrize(
    ("inside", "real", "unit"),
    [
        (lambda w, tau: abs(low_pass(w, 1, tau)), "1/sqrt(1 + (x*tau)^2)", None),
        (lambda w, tau: abs(low_pass(w, 1, tau)) ** 2, "1/(1 + (x*tau)^2)", None),
        (lambda w, tau: low_pass(w, 1, tau).real, "1/(1 + (x*tau)^2)", None),
        (lambda w, tau: np.imag(low_pass(w, 1, tau).conjugate()), "x*tau/(1 + (x*tau)^2)", None),
        (lambda w, tau: np.angle(low_pass(w, 1, tau)), "-atan(x*tau)", "deg"),
        (lambda w, tau: np.angle(low_pass(w, 1, tau), deg=True), "-atan(x*tau)", "deg"),
        ("abs(1/(1 + 1j*x*tau))", "1/sqrt(1 + (x*tau)^2)", None),
        ("angle(conj(1 + 1j*x*tau))", "-atan(x*tau)", "deg"),
    ],
)
def test_complex_inside_is_as_the_real_formula(inside, real, unit):
    x = Measurement(W, 0.003 * W, "1/ns")
    y = Measurement(noisy(us.Formula(real)(x=W, tau=1.0), 0.01).real, 0.01).to(unit)
    found, expected = (us.fit(model, x, y)["tau"] for model in (inside, real))
    assert found.unit == expected.unit and str(found.unit) == "ns"
    assert (found.value, found.u) == pytest.approx((expected.value, expected.u), rel=1e-9)


def test_a_parameter_under_abs_comes_out_positive():
    for seed in range(4):
        fit = us.fit("abs(a/(1 + 1j*x*tau))", 1e3 * W, size_and_phase(Z, seed=seed)[0])
        assert np.all(fit.params.value > 0)


def test_verdicts_look_at_each_part():
    y = noisy(Z, 0.01)
    y[7] += 0.3j
    assert "index 7 lies far" in str(us.fit(low_pass, W, y, TRUE))
    assert "run in a pattern" in str(us.fit(low_pass, W, polar(Z * np.exp(0.1j * np.log(W))), TRUE, scale="scatter"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: us.fit(low_pass, W, abs(Z)), "complex values, but y is real"),
        (lambda: us.fit(low_pass, Measurement(W, unit="Hz"), abs(Z), TRUE), "complex values, but y is real"),
        (lambda: us.fit(lambda w, a: cmath.exp(1j * a * w), W, abs(Z)), "complex values, but y is real"),
        (lambda: us.fit("a/(1 + j*x)", W, Z), "gives real values.*1j"),
        (lambda: us.fit(low_pass, 1j * W, Z), "x is complex"),
        (lambda: us.fit(low_pass, W, Z, likelihood="poisson"), "takes counts"),
        (lambda: us.fit(low_pass, W, Measurement(abs(Z), 0.1) * Z / abs(Z)), "exact in one direction"),
        (lambda: us.fit(low_pass, W, noisy(Z, 0.01), TRUE).inverse(1), "needs real y"),
        (lambda: us.fit(low_pass, W, noisy(Z, 0.01), TRUE).reading(1), "needs real y"),
        (lambda: us.fit_line(W, Z), "only us.fit"),
        (lambda: us.fit_polynomial(W, polar(Z), 2), "only us.fit"),
        (lambda: us.fit_linear({"a": W}, Z), "only us.fit"),
        (lambda: us.weighted_mean(polar(Z)), "Fit a constant"),
        (lambda: us.fit("angle(1 + 1j*x*tau)", W, Measurement(np.degrees(np.arctan(W)), 1, "deg")), "y.to"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(FitError, match=message):
        call()
