import math
from typing import NamedTuple

import numpy as np
import pytest
from scipy import integrate, optimize

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement


@pytest.mark.parametrize("scale", [1e-200, 1e-30, 1, 1e30, 1e200])
@pytest.mark.parametrize("relative", [0.1, 1e-4, 1e-9, 1e-15])
def test_steps_follow_the_scale(scale, relative):
    x = Measurement(1.7 * scale, relative=relative)
    for name in ("sqrt", "log"):
        assert_same(us.propagate(getattr(math, name))(x), getattr(np, name)(x), 1e-7)


@pytest.mark.parametrize(
    ("name", "value", "u"),
    [
        ("exp", 1e-30, 1e-31),
        ("exp", 0, 0.5),
        ("exp", 1e-17, 0.1),
        ("sin", 1.7e9, 0.01),
        ("sin", 0, 1e-30),
        ("atan", 1e3, 50),
    ],
)
def test_scales_that_the_value_does_not_tell(name, value, u):
    x = Measurement(value, u)
    assert_same(us.propagate(getattr(math, name))(x), getattr(us, name)(x), 1e-7)


def test_positional_keyword_and_nested_arguments():
    @us.propagate
    def weighted(pair, mode, *, weights):
        """Documented."""
        assert mode == "sum" and type(pair[0]) is float
        return math.fsum(x * weights[key] for x, key in zip(pair, "ab", strict=True))

    x, w = us.correlate([Measurement(3, 0.1), Measurement(2, 0.2)], 0.6)
    assert_same(weighted([x, x * w], "sum", weights={"a": w, "b": 4}), x * w + 4 * x * w)
    assert weighted([1.0, 2.0], "sum", weights={"a": 1, "b": 4}) == 9
    assert weighted.__doc__ == "Documented."


def test_arrays_in_and_out_of_a_function_that_changes_its_argument():
    def centred(x, gain):
        x -= x.mean()
        return np.outer(x, [1, gain])

    x, gain = Measurement([1.0, 2.0, 6.0], [0.1, 0.0, 0.3]), Measurement(2, 0.1)
    expected = (x - x.mean())[:, None] * Measurement([1, gain])
    assert_same(us.propagate(centred)(x, gain), expected, 1e-9)
    assert_same(us.propagate(math.fsum)(np.asarray(x)), x.sum())


def test_scipy_routines():
    a, b = Measurement(0.5, 0.02), Measurement(2, 0.1)
    area = us.propagate(lambda *given, **more: integrate.quad(*given, **more)[0])
    assert_same(area(lambda t, k: math.exp(-k * t), 0, b, args=(a,)), (1 - np.exp(-a * b)) / a, 1e-8)
    root = us.propagate(lambda b: optimize.brentq(lambda x: x**3 - b, 0, 5, xtol=1e-7))
    assert root(b).u == pytest.approx(np.cbrt(b).u, rel=1e-4)
    decay = us.propagate(lambda k: integrate.solve_ivp(lambda t, y: -k * y, (0, 2), [1.0]).y[0, -1])
    assert decay(a).u == pytest.approx(np.exp(-2 * a).u, rel=0.01)


def test_a_table_has_the_slope_of_its_stretch():
    assert us.propagate(np.interp)(Measurement(1.1, 0.3), [0, 1, 2], [0, 1, 3]).u == pytest.approx(0.6)


@pytest.mark.parametrize("coarse", [np.float32, lambda y: round(y, 5), lambda y: y + 1e-6 * math.sin(1e15 * y)])
def test_rounded_and_noisy_results(coarse):
    for value in np.linspace(1, 2, 20):
        assert us.propagate(lambda x: coarse(x * x))(Measurement(value, 0.01)).u == pytest.approx(
            0.02 * value, rel=0.01
        )


class Polar(NamedTuple):
    radius: float
    angle: float


def test_each_item_of_a_tuple_has_its_own_unit():
    x, y = Measurement(3, 0.1, "m"), Measurement(400, 20, "cm")
    found = us.propagate(lambda x, y: Polar(math.hypot(x, y), math.atan2(y, x)))(x, y)
    assert (str(found.radius.unit), found.angle.unit) == ("m", None)
    assert_is(found.radius, "5.000000", "0.170880")
    assert_same(found.angle, np.arctan2(y, x), 1e-9)


@pytest.mark.parametrize(
    ("function", "values"),
    [
        (lambda s, v, t: s + v * t, ["100(1) m", "36(1) km/h", "10.0(1) s"]),
        (lambda l, g: 2 * np.pi * np.sqrt(l / g), ["99.5(2) cm", "9.81 m/s^2"]),
        (lambda U, t, tau: U * np.exp(-t / tau), ["5.0(1) V", "0(2) ms", "0.10(1) s"]),
        (lambda d, angle: d * np.sin(angle), ["500(2) nm", "30.0(5) °"]),
        (lambda a, b: a - b, ["1.00(3) m", "100(4) cm"]),
        (lambda q, U: q * U, ["1.602(1)e-19 C", "3.0(1) kV"]),
    ],
)
def test_units_come_out_as_they_do_without_a_black_box(function, values):
    values = [Measurement(value) for value in values]
    assert_same(us.propagate(function)(*values).to(function(*values).unit), function(*values), 1e-8)


def test_a_vector_with_mixed_units():
    p = us.from_covariance([6, 2], [[0.04, 0.01], [0.01, 0.01]], ["V", "A"])
    assert_same(us.propagate(np.prod)(p), p[0] * p[1], 1e-9)


@pytest.mark.parametrize(
    ("function", "values"),
    [
        (lambda a, b: a + b, ["1.0(1) m", "1.0(1) s"]),
        (lambda x: 100 + 0.39 * x, ["20.0(1) mV"]),
        (math.exp, ["0.0(1) m"]),
        (lambda x: np.interp(x, [0, 10], [0, 5]), ["2.0(1) mm"]),
        (lambda a: math.sin(math.radians(a)), ["30.0(5) °"]),
        (lambda r, a: r * math.radians(a), ["2.0(1) m", "30.0(5) °"]),
        (lambda a: np.interp(a, [20, 90], [1, 2]), ["30.0(5) °"]),
        (lambda T: 2 * T, ["20.0(1) °C"]),
        (lambda x: np.array([x, x * x]), ["2.0(1) m"]),
    ],
)
def test_a_unit_is_never_guessed(function, values):
    with pytest.raises(us.UnitError):
        us.propagate(function)(*map(Measurement, values))


def test_uncertain_values_from_a_closure_propagate():
    k, x = Measurement(2, 0.1, "N/m"), Measurement(3, 0.2, "m")
    assert_same(us.propagate(lambda x: k * math.fabs(x))(x), k * x, 1e-9)
    ratio = Measurement(2, 0.1)
    assert_same(us.propagate(lambda r: ratio * math.log(r))(ratio), ratio * np.log(ratio), 1e-9)
    with pytest.raises(TypeError, match="drop the uncertainty"):
        us.propagate(lambda r: math.log(ratio * r))(ratio)


@pytest.mark.parametrize(
    ("function", "values", "message"),
    [
        (lambda x: x * x, [(0, 3)], "straight line"),
        (math.fabs, [(0, 0.1)], "straight line"),
        (math.floor, [(2.95, 0.1)], "straight line|rough"),
        (lambda x: math.exp(-((1e3 * (x - 1)) ** 2)), [(1.0005, 1)], "straight line"),
        (math.sqrt, [(0.05, 0.1)], "not defined"),
        (lambda x: x**0.5, [(0, 0.1)], "not defined"),
        (lambda x, y: x * y, [(0, 1), (0, 1)], "slope zero"),
        (lambda x: round(x, 1), [(1.23, 0.2)], "rough"),
    ],
)
def test_warnings(function, values, message):
    with pytest.warns(us.NonlinearityWarning, match=message) as caught:
        us.propagate(function)(*(Measurement(*value) for value in values))
    assert caught[0].filename == __file__


def test_flat_exact_and_missing_values_need_no_warning():
    assert_is(us.propagate(math.floor)(Measurement(2.5, 0.01)), 2, 0)
    assert_is(us.propagate(math.sqrt)(Measurement(0, 0)), 0, 0)
    np.testing.assert_allclose(us.propagate(np.sqrt)(Measurement([4, np.nan], 0.4)).u, [0.1, np.nan])


def test_bad_functions():
    x = Measurement(1, 0.1)
    with pytest.raises(TypeError, match="must be a function"):
        us.propagate(x)
    for result in (None, "1"):
        with pytest.raises(TypeError, match="must return real numbers"):
            us.propagate(lambda x, result=result: result)(x)
    with pytest.raises(TypeError, match="shape"):
        us.propagate(lambda x: np.arange(0, x, 0.05))(x)
    with pytest.raises(ValueError, match=r"domain|positive"):
        us.propagate(math.log)(-x)
