"""Units through NumPy's functions."""

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from tests.measurement.numpy_functions.calls import CALLS, VALUES, as_function
from tests.measurement.numpy_functions.comparing import pieces
from tests.measurement.numpy_functions.test_every_function import LACKING
from unsicher import Measurement

LENGTHS = Measurement([1.0, 2.0, 4.0], 0.1, "m")
SHORT = Measurement([150.0, 250.0, 300.0], 2, "cm")
TIMES = Measurement([0.0, 1.0, 3.0], 0.01, "s")
WARM = Measurement([20.0, 22.0, 27.0], 0.3, "°C")
MATRIX = Measurement([[2.0, 1.0, 0.0], [1.0, 3.0, 0.0], [0.0, 0.0, 6.0]], 0.01, "Ω")


# The calls put plain numbers above 1 beside % on purpose.
@pytest.mark.filterwarnings("ignore:A plain number beside a value in %")
@pytest.mark.parametrize("call", [call for call in CALLS if not any(f"np.{name}(" in call for name in LACKING)])
def test_no_result_depends_on_the_unit_of_its_argument(call):
    """The same quantity in % or as a plain number, and in mm or m, gives the same result or the same refusal."""
    function, x = as_function(call), Measurement(VALUES, 0.001)
    for given, converted in ((x, x.to("%")), (x.with_unit("m"), x.with_unit("m").to("mm"))):
        try:
            expected = pieces(function(given))
        except us.UnitError:
            with pytest.raises(us.UnitError):
                function(converted)
            continue
        for one, other in zip(pieces(function(converted)), expected, strict=True):
            if isinstance(other, Measurement):
                one = one.to(other.unit)
                np.testing.assert_allclose(one.value, other.value, rtol=1e-9, atol=1e-11)
                np.testing.assert_allclose(one.u, other.u, rtol=1e-8, atol=1e-11)
            else:
                np.testing.assert_array_equal(one, other)


@pytest.mark.parametrize(
    ("call", "unit"),
    [
        (lambda: np.var(LENGTHS), "m²"),
        (lambda: np.std(LENGTHS), "m"),
        (lambda: np.prod(LENGTHS), "m³"),
        (lambda: np.nanprod(LENGTHS * [1, np.nan, 1]), "m²"),
        (lambda: np.cumsum(LENGTHS), "m"),
        (lambda: np.average(LENGTHS, weights=TIMES), "m"),
        (lambda: np.gradient(LENGTHS, TIMES), "m/s"),
        (lambda: np.trapezoid(LENGTHS, TIMES), "m·s"),
        (lambda: np.convolve(LENGTHS, TIMES), "m·s"),
        (lambda: np.cross(LENGTHS, SHORT), "m²"),
        (lambda: np.einsum("i,i,j", LENGTHS, SHORT, TIMES), "m²·s"),
        (lambda: np.linalg.norm(LENGTHS), "m"),
        (lambda: np.linalg.det(MATRIX), "Ω³"),
        (lambda: np.linalg.inv(MATRIX), "1/Ω"),
        (lambda: np.linalg.eigvalsh(MATRIX), "Ω"),
        (lambda: np.linalg.solve(MATRIX, LENGTHS), "m/Ω"),
        (lambda: np.linalg.lstsq(TIMES[:, None], LENGTHS)[0], "m/s"),
        (lambda: np.linalg.lstsq(TIMES[:, None], LENGTHS)[1], "m²"),
        (lambda: np.zeros_like(LENGTHS), "m"),
        (lambda: np.ones_like(LENGTHS), "None"),
        (lambda: np.full_like(LENGTHS, TIMES[1]), "s"),
        (lambda: np.meshgrid(LENGTHS, TIMES)[1], "s"),
        (lambda: np.where(LENGTHS.value > 1, np.nan, LENGTHS), "m"),
        (lambda: np.diff(LENGTHS, prepend=SHORT[0]), "m"),
    ],
)
def test_unit_of_the_result(call, unit):
    assert str(call().unit) == unit


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: np.concatenate([a, b]),
        lambda a, b: np.where([True, False, True], a, b),
        lambda a, b: np.clip(a, b[0], b[2]),
        lambda a, b: np.linspace(a, b, 3),
        lambda a, b: np.interp(b, a, TIMES),
        lambda a, b: np.interp([-1, 0.5], [0, 1, 2], a, left=b[0]),
        lambda a, b: np.max(a[:2], initial=b[2]),
        lambda a, b: np.convolve(a, b),
        lambda a, b: a @ b,
        lambda a, b: np.linalg.solve(np.diag(a), b),
    ],
)
def test_arguments_in_different_units_are_converted(function):
    assert_same(function(LENGTHS, SHORT), function(LENGTHS, SHORT.to("m")))


@pytest.mark.parametrize(
    "call",
    [
        lambda: np.concatenate([LENGTHS, TIMES]),
        lambda: np.append(LENGTHS, 5),
        lambda: np.clip(LENGTHS, 0, 3),
        lambda: np.interp(2.0, LENGTHS, TIMES),
        lambda: np.searchsorted(LENGTHS, TIMES),
        lambda: np.cumprod(LENGTHS),
        lambda: np.nanprod(np.stack([LENGTHS * [1, np.nan, 1], LENGTHS]), axis=1),
        lambda: np.polyval([1, 2], LENGTHS),
        lambda: np.nansum(WARM),
        lambda: np.cumsum(WARM),
        lambda: np.prod(WARM),
        lambda: np.trapezoid(WARM),
        lambda: np.linalg.norm(WARM),
        lambda: np.average(LENGTHS, weights=WARM),
        lambda: np.convolve(WARM, [0.5, 0.5]),
        lambda: WARM @ WARM,
    ],
)
def test_what_makes_no_sense_in_these_units(call):
    with pytest.raises(us.UnitError):
        call()


@pytest.mark.parametrize(
    "function",
    [
        np.nanmean,
        np.median,
        np.max,
        np.std,
        np.var,
        np.ptp,
        np.diff,
        lambda T: np.quantile(T, 0.3),
        lambda T: np.average(T, weights=[1, 2, 3]),
        lambda T: np.convolve(T, [0.5, 0.5], "valid"),
        lambda T: np.convolve([0.5, 0.5], T, "valid"),
        lambda T: np.convolve(T, [1, -1], "valid"),
        lambda T: np.gradient(T, TIMES, edge_order=2),
        lambda T: np.gradient(LENGTHS, T),
        lambda T: np.trapezoid(LENGTHS, T),
        lambda T: np.interp(TIMES[1] / 2, TIMES, T),
        lambda T: np.interp(WARM.mean(), T, TIMES),
        lambda T: np.linspace(T[0], T[2], 4),
    ],
)
@pytest.mark.parametrize("scale", ["°C", "°F"])
def test_temperatures_give_what_kelvins_do(function, scale):
    found, expected = function(WARM.to(scale)).to_si(), function(WARM.to("K")).to_si()
    np.testing.assert_allclose(found.value, expected.value, rtol=1e-11)
    np.testing.assert_allclose(found.u, expected.u, rtol=1e-11)


def test_polynomial_coefficients_keep_their_own_units():
    line = us.from_covariance([2, 100], [[0.01, 0], [0, 400]], ["m/s", "cm"])
    for coefficients in (line, list(line)):
        assert_is(np.polyval(coefficients, Measurement(3, 0, "s")).to("m"), 7, np.hypot(0.3, 0.2))
    with pytest.raises(us.UnitError):
        np.argmax(line)


def test_angles_unwrap_by_a_full_turn_in_their_unit():
    np.testing.assert_allclose(np.unwrap(Measurement([350, 10, 30], 1, "°")).value, [350, 370, 390])
