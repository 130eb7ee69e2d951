"""Models with a removable gap, against the same models written without one. All data are simulated."""

import math
import pickle

import numpy as np
import pytest
from scipy import special

import unsicher as us
from unsicher import Measurement
from unsicher.plot.fitted import fitted

BOTH, RIGHT = np.linspace(-6, 6, 25), np.linspace(0, 6, 25)
# Its middle is 2e-14 and not 0.
NEARLY = np.arange(-6, 6.01, 0.3)


def sinc(u):
    return np.sinc(u / np.pi)


def patched(u, closed_form, series):
    """The closed form, and near 0 the series with these coefficients, the highest first."""
    is_small = abs(getattr(u, "value", u)) < 0.02
    return np.where(is_small, np.polyval(series, u), closed_form(np.where(is_small, 1.0, u)))


def airy(u):
    return patched(u, lambda u: 2 * special.j1(u) / u, [-1 / 9216, 0, 1 / 192, 0, -1 / 8, 0, 1]) ** 2


def bernoulli(u):
    return patched(u, lambda u: u / np.expm1(u), [-1 / 720, 0, 1 / 12, -1 / 2, 1])


def langevin(u):
    return patched(u, lambda u: 1 / np.tanh(u) - 1 / u, [2 / 945, 0, -1 / 45, 0, 1 / 3, 0])


def from_zero(x, function, limit=0.0):
    is_zero = getattr(x, "value", x) == 0
    return np.where(is_zero, limit, function(np.where(is_zero, 1.0, x)))


def simulated(model, x, truth, noise=0.01):
    y = np.ravel(model(x, *truth))
    return Measurement(y + noise * np.random.default_rng(1).normal(size=y.size), 0.01)


def assert_alike(found, expected, tolerance=1e-5):
    assert found.unit == expected.unit
    assert np.all(np.abs(found.value - expected.value) <= 10 * tolerance * expected.u + 1e-9)
    assert found.u == pytest.approx(expected.u, rel=tolerance, abs=1e-9)


def assert_same_fit(found, expected, tolerance=1e-5):
    for one, other in zip(found, expected, strict=True):
        assert_alike(one, other, tolerance)
    assert_alike(found.residuals, expected.residuals, tolerance)


SMOOTH = {
    "sinc": ("a*sin(k*x)/(k*x)", lambda x, a, k: a * sinc(k * x)),
    "numpy": (lambda x, a, k: a * np.sin(k * x) / (k * x), lambda x, a, k: a * sinc(k * x)),
    "math": (lambda x, a, k: a * math.sin(k * x) / (k * x), lambda x, a, k: a * sinc(k * x)),
    "floats": (lambda x, a, k: a * math.sin(k * x) / float(k * x), lambda x, a, k: a * sinc(k * x)),
    "airy": (lambda x, a, k: a * (2 * special.j1(k * x) / (k * x)) ** 2, lambda x, a, k: a * airy(k * x)),
    "jv": (lambda x, a, k: a * (2 * special.jv(1, k * x) / (k * x)) ** 2, lambda x, a, k: a * airy(k * x)),
    "grating": ("a*sin(3*k*x)/sin(k*x)", lambda x, a, k: a * (1 + 2 * np.cos(2 * k * x))),
    "bernoulli": ("a*k*x/(exp(k*x)-1)", lambda x, a, k: a * bernoulli(k * x)),
    "rise": ("a*(1-exp(-x/k))/x", lambda x, a, k: a / k / bernoulli(-x / k)),
    "langevin": ("a*(1/tanh(k*x)-1/(k*x))", lambda x, a, k: a * langevin(k * x)),
    "cosine": ("a*(1-cos(k*x))/(k*x)^2", lambda x, a, k: a / 2 * sinc(k * x / 2) ** 2),
}
ONE_SIDED = {
    "entropy": ("a*x*ln(k*x)", lambda x, a, k: from_zero(x, lambda x: a * x * np.log(k * x))),
    "root": ("a*sqrt(x)*ln(k*x)", lambda x, a, k: from_zero(x, lambda x: a * np.sqrt(x) * np.log(k * x))),
    "arrhenius": ("a*exp(-k/x)", lambda x, a, k: from_zero(x, lambda x: a * np.exp(-k / x))),
    "fermi": ("a/(1+exp(k/x))", lambda x, a, k: from_zero(x, lambda x: a / (1 + np.exp(k / x)))),
    "frequency": ("a*x^3/(exp(k*x)-1)", lambda x, a, k: a * x**2 / k * bernoulli(k * x)),
    "wavelength": ("a/x^5/(exp(5*k/x)-1)", lambda x, a, k: from_zero(x, lambda x: a / x**5 / np.expm1(5 * k / x))),
    "einstein": (
        "a*(k/x)^2*exp(k/x)/(exp(k/x)-1)^2",
        lambda x, a, k: from_zero(x, lambda x: a * (k / x / 2 / np.sinh(k / x / 2)) ** 2),
    ),
    "math": (lambda x, a, k: a * x * math.log(k * x), lambda x, a, k: from_zero(x, lambda x: a * x * np.log(k * x))),
}


@pytest.mark.parametrize("x", [BOTH, RIGHT, NEARLY], ids=["both", "right", "nearly"])
@pytest.mark.parametrize("name", SMOOTH)
def test_a_smooth_gap(name, x):
    model, plain = SMOOTH[name]
    y = simulated(plain, x, [3, 1.2])
    found, expected = (us.fit(each, x, y, [2.8, 1.17]) for each in (model, plain))
    assert_same_fit(found, expected)
    for at in (0, [1e-15, -1e-11, 1e-8, 1e-5], [0, 1]):
        assert_alike(found(at), expected(at))


@pytest.mark.parametrize("name", ONE_SIDED)
def test_a_limit_from_one_side(name):
    model, plain = ONE_SIDED[name]
    y = simulated(plain, RIGHT, [30, 1.2])
    found, expected = (us.fit(each, RIGHT, y, [28, 1.1]) for each in (model, plain))
    assert_same_fit(found, expected)
    assert_alike(found(0), expected(0))
    assert_alike(us.fit(model, RIGHT[1:], y[1:], [28, 1.1])(0), expected(0))


@pytest.mark.parametrize("name", ["sinc", "bernoulli", "langevin"])
def test_without_start_values(name):
    model, plain = SMOOTH[name]
    y = simulated(plain, BOTH, [3, 1.2])
    assert_same_fit(us.fit(model, BOTH, y), us.fit(plain, BOTH, y, [3, 1.2]))


@pytest.mark.parametrize(
    ("centre", "start", "noise"), [(0.1, 0, 0.01), (0, 0, 0), (0, 0.1, 0), (0.5, 0.4, 0), (1e-12, 0.1, 0), (1e-7, 0, 0)]
)
@pytest.mark.parametrize("name", ["sinc", "math", "airy", "bernoulli", "langevin", "cosine"])
def test_a_gap_that_moves_with_a_parameter(name, centre, start, noise):
    model, plain = SMOOTH[name]
    moving = (
        model.replace("*x", "*(x-c)") if isinstance(model, str) else lambda x, a, k, c: model(x - c, a, k),
        lambda x, a, k, c: plain(x - c, a, k),
    )
    y = simulated(moving[1], BOTH, [3, 1.2, centre], noise)
    assert_same_fit(*(us.fit(each, BOTH, y, {"a": 2.8, "k": 1.1, "c": start}) for each in moving))


def test_all_orders_of_a_grating_on_points():
    def plain(x, a, k):
        return a * (1 + 2 * sum(np.cos(2 * n * k * x) for n in range(1, 6))) ** 2

    x = np.linspace(-3, 3, 241)
    y = simulated(plain, x, [1, np.pi], 0)
    assert_same_fit(*(us.fit(each, x, y, [1, 3.14]) for each in ("a*(sin(11*k*x)/sin(k*x))^2", plain)))


@pytest.mark.parametrize("start", [None, [3, 1]])
def test_a_gap_at_a_written_number(start):
    y = simulated(lambda x, a, k: a / k / bernoulli(-(x - 2.5) / k), RIGHT + 2.5, [3, 1.2])
    found = us.fit("a*(1-exp(-(x-2.5)/k))/(x-2.5)", RIGHT + 2.5, y, start)
    assert_same_fit(found, us.fit(SMOOTH["rise"][1], RIGHT, y, [3, 1]))


def test_a_gap_at_a_written_number_that_a_point_just_misses():
    x = 0.1 * np.arange(20)
    y = simulated(lambda x, a, k: a * bernoulli(k * (x - 0.3)), x, [3, 1.2])
    models = "a*k*(x-0.3)/(exp(k*(x-0.3))-1)", lambda x, a, k: a * bernoulli(k * (x - 0.3))
    assert_same_fit(*(us.fit(each, x, y, [3, 1]) for each in models))


@pytest.mark.parametrize("x_errors", ["total", "effective_variance"])
@pytest.mark.parametrize("name", ["sinc", "math", "bernoulli", "langevin"])
def test_uncertain_x(name, x_errors):
    model, plain = SMOOTH[name]
    x, y = Measurement(BOTH, 0.004), simulated(plain, BOTH, [3, 1.2])
    found, expected = (us.fit(each, x, y, [3, 1.1], x_errors=x_errors) for each in (model, plain))
    assert_same_fit(found, expected)
    assert_alike(found(x[12]), expected(x[12]))


@pytest.mark.parametrize("in_closure", [False, True])
def test_units_and_uncertain_constants(in_closure):
    x, shift = Measurement(BOTH, unit="mm"), Measurement(0, 0.002, "mm")
    gain = Measurement(1, 0.01)
    y = simulated(lambda x, a, k: a * bernoulli(k * x), BOTH, [3, 1.2]).with_unit("V")

    def fitted(function):
        if in_closure:
            return us.fit(lambda x, a, k: gain * a * function(k * (x - shift)), x, y, [3, 1])
        return us.fit(lambda x, a, k, g, s: g * a * function(k * (x - s)), x, y, [3, 1], fixed={"g": gain, "s": shift})

    found = fitted(lambda u: u / (np.exp(u) - 1))
    # The quotient of sinh(u/2) and u/2 as a series, which needs no choice of a branch.
    expected = fitted(lambda u: np.exp(-u / 2) / sum((u * u / 4) ** n / math.factorial(2 * n + 1) for n in range(20)))
    assert_same_fit(found, expected)
    assert_alike(found("0 m"), expected("0 m"))
    assert str(found["k"].unit) == "1/mm"


def test_counts():
    counts = np.random.default_rng(2).poisson(500 * sinc(1.2 * BOTH) ** 2 + 10)
    models = "a*(sin(k*x)/(k*x))^2 + b", lambda x, a, k, b: a * sinc(k * x) ** 2 + b
    assert_same_fit(*(us.fit(each, BOTH, counts, [450, 1.1, 8], likelihood="poisson") for each in models))


@pytest.mark.parametrize(
    ("model", "plain"),
    [
        ("a*sin(k*x1)/(k*x1)*sin(x2)/x2", lambda x, a, k: a * sinc(k * x[0]) * sinc(x[1])),
        (
            lambda x, a, k: a * np.sin(k * np.hypot(*x)) / (k * np.hypot(*x)),
            lambda x, a, k: a * sinc(k * np.hypot(*x)),
        ),
        (
            lambda x, a, k: np.where(x[1] == 0, a, 1.0) * np.sin(k * x[0]) / (k * x[0]),
            lambda x, a, k: np.where(x[1] == 0, a, 1.0) * sinc(k * x[0]),
        ),
    ],
    ids=["cross", "radial", "labels"],
)
def test_several_predictors(model, plain):
    x = tuple(np.meshgrid(BOTH[::2], BOTH[::3]))
    y = simulated(plain, x, [3, 1.2])
    found, expected = (us.fit(each, x, y, [3, 1.1]) for each in (model, plain))
    assert_same_fit(found, expected)
    assert_alike(found((0, 0)), expected((0, 0)))


def test_models_that_are_tied_to_their_points():
    background = np.cos(BOTH)
    y = simulated(lambda x, a, k: a * sinc(k * x) + background, BOTH, [3, 1.2])
    expected = us.fit(lambda x, a, k: a * sinc(k * x) + background, BOTH, y, [3, 1.1])
    assert_same_fit(us.fit(lambda x, a, k: a * np.sin(k * x) / (k * x) + background, BOTH, y, [3, 1.1]), expected)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_any_scale_and_repeated_points(scale):
    x = np.repeat(RIGHT, 5) * scale
    model, plain = SMOOTH["langevin"]
    y = simulated(plain, x, [3, 1.2 / scale])
    assert_same_fit(*(us.fit(each, x, y, [3, 1 / scale]) for each in (model, plain)))


def test_the_inverse_the_plot_and_a_pickle():
    model, plain = SMOOTH["langevin"]
    y = simulated(plain, BOTH, [3, 1.2])
    found, expected = (us.fit(each, BOTH, y, [3, 1.1]) for each in (model, plain))
    for level in (Measurement(0, 0.01), Measurement(1e-9, 0.01), Measurement(1, 0.01)):
        assert_alike(found.inverse(level), expected.inverse(level))
    assert_alike(pickle.loads(pickle.dumps(found))(0), expected(0))
    drawn, wanted = fitted(found, None)[None], fitted(expected, None)[None]
    assert drawn.curve.values == pytest.approx(wanted.curve.values, abs=1e-7)
    assert drawn.curve.u == pytest.approx(wanted.curve.u, abs=1e-7)


NO_LIMIT = [
    "a/x + k",
    "a/x^2 + k",
    "a*ln(x) + k",
    "a*ln(abs(x)) + k*x",
    "a*abs(x)/x + k*x",
    "a*sin(k*x)/abs(x)",
    "a*sin(k*x)/x^2",
    "a*sin(k*x)/x^3",
    "a*(1-cos(k*x))/x^3",
    "a*(exp(k*x)-1)/x^2",
    "a*x/x/sqrt(x) + k",
    "a*sin(1/x) + k",
    "a*sin(k*x)/x + 0.001*x/x^2",
    "a*(x-0.0001)^2.5 + k",
    "a*sqrt(x-0.1) + k",
]


@pytest.mark.parametrize("model", NO_LIMIT)
def test_poles_jumps_and_the_outside_stay(model):
    y = Measurement(1 + np.cos(RIGHT), 1.0)
    with pytest.raises(us.FitError, match=r"not finite .* index 0"):
        us.fit(model, RIGHT, y, [1, 1])
    y = Measurement(us.Formula(model)(x=RIGHT[1:], a=1.0, k=1.0), 0.01)
    assert not np.isfinite(us.fit(model, RIGHT[1:], y, [1, 1])(0).value)


def test_a_limit_on_the_side_without_data_does_not_count():
    with pytest.raises(us.FitError, match="not finite"):
        us.fit("a*exp(k/x)*x/x", RIGHT, Measurement(RIGHT, 1.0), [1, 1])


def test_a_limit_that_depends_on_the_direction_is_none():
    x = tuple(np.meshgrid(BOTH[::2], BOTH[::3]))
    with pytest.raises(us.FitError, match="not finite"):
        us.fit("a*x1*x2/(x1^2 + x2^2) + k", x, Measurement(x[0], 1.0), [1, 1])


def test_an_infinite_slope_in_the_gap_cannot_carry_an_error_of_x():
    y = simulated(ONE_SIDED["entropy"][1], RIGHT, [3, 1.2])
    with pytest.raises(us.FitError, match="no finite slope"):
        us.fit("a*x*ln(k*x)", Measurement(RIGHT, 0.01), y, [3, 1.1])


def test_a_value_that_is_meant_to_stand_apart_stays():
    y = simulated(lambda x, a, k: a * sinc(k * x) + (x == 2), BOTH, [3, 1.2])
    models = lambda x, a, k: a * np.sin(k * x) / (k * x) + (x == 2), lambda x, a, k: a * sinc(k * x) + (x == 2)
    assert_same_fit(*(us.fit(each, BOTH, y, [3, 1.1]) for each in models))


def test_an_ordinary_fit_calls_its_model_at_other_points_only_once():
    sizes = []

    def decay(x, a, k):
        sizes.append(np.size(x))
        return a * np.exp(-k * x)

    us.fit(decay, RIGHT, simulated(decay, RIGHT, [3, 1.2]), [2, 1])
    assert sum(size != RIGHT.size for size in sizes) == 1
