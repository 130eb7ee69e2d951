"""Complex arguments and results in simulations, black boxes, equations and formulas."""

import cmath
import math
import pickle

import numpy as np
import pytest

import unsicher as us
from unsicher import ComplexMeasurement, Measurement

R, X = Measurement(30, 0.2, "ohm"), Measurement(40, 0.3, "ohm")
Z = ComplexMeasurement(R + 0.5 * X, X)
W = Z.to("ohm") / Measurement(25, 0, "ohm")


def simulate(function, *args, samples=20_000, **keywords):
    return us.monte_carlo(function, *args, samples=samples, seed=1, **keywords)


def assert_same(found, expected):
    """The same quantity, with the same sensitivities."""
    assert (type(found), found.unit) == (type(expected), expected.unit)
    assert found.value == pytest.approx(expected.value)
    assert np.abs(us.covariance((found - expected) * 1j)).max() < 1e-10 * us.covariance(expected * 1j).max()


def test_nist_e15(published):
    example = published["nist_e15"]
    size, phase = (Measurement(*map(example["inputs"][x].get, ("value", "u"))) for x in ("modulus", "phase"))

    def reflection(size, phase):
        S22, S12, S23, S13 = size * np.exp(1j * phase)
        return S22 - S12 * S23 / S13

    z = simulate(reflection, size, phase, samples=200_000).as_input()
    figures = example["published"]
    assert [z.real.value, z.imag.value] == pytest.approx(list(map(float, figures["value"])), abs=1e-4)
    assert [z.real.u, z.imag.u] == pytest.approx(list(map(float, figures["u"])), abs=1e-4)
    assert us.correlation(z.real, z.imag) == pytest.approx(float(figures["r"]), abs=0.008)


def test_a_phasor_with_a_wide_phase():
    """The moments of exp(iφ) follow from the normal distribution's characteristic function."""
    mc = simulate(lambda phase: np.exp(1j * phase), Measurement(45, 30, "°"), samples=200_000)
    variance = math.radians(30) ** 2
    mean, square = cmath.exp(1j * math.pi / 4 - variance / 2), 1j * math.exp(-2 * variance)
    own, shared = (1 - abs(mean) ** 2) / 2, (square - mean**2).imag / 2
    assert (mc.value, mc.linear_ok) == (pytest.approx(mean, abs=0.003), False)
    assert us.covariance(mc.as_input()) == pytest.approx(np.array([[own, shared], [shared, own]]), abs=0.002)


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (lambda z: 1 / z, [Z]),
        (lambda z: z.conj() ** 2, [W]),
        (lambda a, b: a + 1j * b, [R, X.to("kohm")]),
        (lambda z, r: z * r / (z + r), [Z, R]),
        (lambda z: 1 / z, [Z * np.array([1, 1j, 2])]),
        (lambda z: z * np.array([1, 2j]), [W]),
        (lambda z: z[0] / z[1], [W ** np.array([1, 2])]),
        (lambda z: z.sum(), [W ** np.array([1, 2])]),
        (lambda pair: pair["a"] * pair["b"][0], [{"a": Z, "b": [W]}]),
        (lambda z: [z, 1 / z, z.real], [W]),
        (lambda z: z if z.real > 0 else 0.0, [W]),
        (us.Formula("sqrt(a*b)"), [Z, R]),
        (us.Formula("a*b"), [1j, R]),
    ],
)
def test_a_nearly_linear_function(function, args):
    mc, expected = simulate(function, *args, samples=4000), ComplexMeasurement(function(*args))
    assert_same(mc.linear, expected)
    assert (mc.samples.shape, mc.unit, np.any(mc.outside)) == ((4000, *expected.shape), expected.unit, False)
    assert mc.value == pytest.approx(expected.value, rel=1e-3)
    assert np.array_equal(mc.imag.samples, mc.samples.imag)
    found = mc.as_input()
    for index in np.ndindex(expected.shape):
        sampled, linear = (us.covariance(z[index] if index else z) for z in (found, expected))
        assert sampled == pytest.approx(linear, abs=0.08 * linear.max())


@pytest.mark.parametrize(
    ("function", "args"),
    [(abs, [Z]), (np.angle, [Z]), (lambda z: np.angle(z, deg=True), [W]), (lambda x: abs(1 / (1 + 1j * x)), [W.real])],
)
def test_a_real_result(function, args):
    mc, expected = simulate(function, *args), function(*args)
    assert type(mc) is us.MonteCarlo
    for found in (mc, mc.linear):
        assert (found.value, found.u) == (pytest.approx(expected.value, rel=1e-3), pytest.approx(expected.u, rel=0.02))


def test_code_for_plain_numbers_gets_its_units():
    mc = simulate(cmath.sqrt, Z * Z, samples=2000)
    assert_same(mc.linear, Z)
    assert mc.value == pytest.approx(Z.value, rel=1e-3)


@pytest.mark.parametrize("function", [lambda z: 1 / z, lambda z: z * np.conj(z), lambda z: z * np.array([1, 2j, 3])])
def test_whole_chunks_go_through_at_once(function):
    calls = []
    simulate(lambda z: calls.append(1) or function(z), W)
    assert len(calls) < 50


def test_the_verdict_and_the_text():
    mc = simulate(
        lambda z: z * 2, ComplexMeasurement(Measurement(1, 0.5, "V"), Measurement(2, 1, "V")), samples=200_000
    )
    assert mc.linear_ok
    assert mc.validate().d_low.tolist() == [mc.real.validate().d_low, mc.imag.validate().d_low]
    rows = [line.split("  ")[0] for line in str(mc).splitlines()[2:]]
    assert rows[:4] == ["Monte Carlo, real", "linear, real", "Monte Carlo, imag", "linear, imag"]
    assert rows[4] == "200000 samples confirm the linear result."
    assert "linear [1], imag" in str(simulate(lambda z: z * np.arange(1, 9), W, samples=100))
    assert pickle.loads(pickle.dumps(mc)).value == mc.value
    assert {row.name for row in us.budget(mc.as_input("U").imag).rows} == {"Im U"}
    for name in ("u", "interval"):
        with pytest.raises(AttributeError, match=rf"mc\.real\.{name}"):
            getattr(mc, name)


def test_a_part_that_is_only_rounding_does_not_spoil_the_verdict():
    assert simulate(lambda z: z * np.conj(z), W, samples=200_000).validate(digits=1).ok


def test_a_trial_with_one_undefined_part_is_left_out():
    with pytest.warns(us.NonlinearityWarning, match="outside the function's domain"):
        mc = simulate(lambda x: complex(x, math.inf if x < 0 else x), Measurement(0, 1), samples=2000)
    assert mc.outside == mc.real.outside == np.isnan(mc.samples).sum() == pytest.approx(1000, abs=80)
    assert mc.value == pytest.approx((1 + 1j) * math.sqrt(2 / math.pi), abs=0.08)


def test_a_complex_value_from_elsewhere_is_not_sampled():
    with pytest.raises(TypeError, match="not among its arguments"):
        simulate(lambda r: r + Z, R)


def test_real_functions_stay_real():
    def root(x):
        return x**0.5

    negative = Measurement(-4, 0.1)
    for call in (
        lambda: simulate(root, negative),
        lambda: us.propagate(root)(negative),
        lambda: us.solve(root, -4),
        lambda: us.Formula(root)(-4),
    ):
        with pytest.raises(TypeError, match="complex"):
            call()
    assert_same(us.propagate(cmath.sqrt)(negative), 1j * us.sqrt(-negative))


def test_propagate():
    assert_same(us.propagate(cmath.exp)(W), np.exp(W))
    assert_same(us.propagate(lambda z, r: complex(z) * r)(Z, r=R), Z * R)
    assert_same(
        us.propagate(lambda z: np.asarray(z, complex) ** 2)(Z * np.array([1, 2j])), (Z * np.array([1, 2j])) ** 2
    )
    assert_same(us.propagate(cmath.rect)(R, Measurement(30, 0, "°")), R * cmath.rect(1, math.pi / 6))
    assert_same(us.propagate(lambda x: x * W)(W.real), W.real * W)
    size, phase = us.propagate(cmath.polar)(Z)
    assert_same(size, abs(Z))
    assert phase.u == pytest.approx(np.angle(Z).u)
    same, real = us.propagate(lambda z: (z, z.real))(Z)
    assert_same(same, Z)
    assert_same(real, Z.real)


@pytest.mark.filterwarnings("ignore::unsicher.NonlinearityWarning")
def test_a_part_that_is_only_rounding_does_not_hide_the_unit():
    z = Z * np.array([1.1, 2.3j, 0.77 + 0.1j, 5.1])
    assert_same(us.propagate(lambda z: z * np.conj(z))(z).real, abs(z) ** 2)
    with pytest.raises(us.UnitError, match="does not scale"):
        us.propagate(lambda r: r + 1j * r**2)(R)


def test_solve():
    tau = Measurement(2, 0.1)
    assert_same(us.solve(lambda w: abs(1 / (1 + 1j * w * tau)) - 0.5**0.5, 1), 1 / tau)
    assert_same(us.solve(lambda z: z**2 - W, 1 + 1j), np.sqrt(W))
    assert_same(us.solve(lambda z: z**2 + tau, 1j), 1j * us.sqrt(tau))
    assert_same(us.solve(lambda z: 2 * z - Z, Z), Z / 2)
    assert_same(us.solve(lambda z: [z[0] * z[1] - W, z[1] - tau], [1j, 1])[0], W / tau)
    size, phase = us.solve(lambda p: p[0] * np.exp(1j * p[1]) - W, [2, 1])
    assert_same(size, abs(W))
    assert phase.u == pytest.approx(np.angle(W).u)
    with pytest.raises(us.UnsicherError, match="A complex number counts as two"):
        us.solve(lambda z: z**2 - W, 1)


def test_a_formula():
    assert_same(us.Formula("Z = a*b/(a + b)")(Z, b="30,0(0) ohm"), 1 / (1 / Z + 1 / Measurement(30, 0, "ohm")))
    assert_same(us.Formula("abs(r + j*x)")(R, 1j, X), us.hypot(R, X))
    assert_same(us.Formula(lambda r, x: r + 1j * x)(R, X), ComplexMeasurement(R, X))


def test_a_black_box_is_judged_by_both_parts_together():
    phasor = us.propagate(lambda x: cmath.exp(1j * x))(Measurement(0, 0.01))
    assert (phasor.real.u, phasor.imag.u) == pytest.approx((0, 0.01), abs=1e-9)
    z = W * np.array([1.2345, 0.7 + 0.1j, 3.3])
    assert us.propagate(lambda z: z * np.conj(z))(z).real.u == pytest.approx((abs(z) ** 2).u)
    with pytest.warns(us.NonlinearityWarning):
        us.propagate(lambda z: z * z)(W - W.value)


@pytest.mark.parametrize("text", ["1+2j", "x*1.5i"])
def test_an_imaginary_number_in_a_formula(text):
    with pytest.raises(us.ParseError, match="no imaginary numbers"):
        us.Formula(text)
