"""Every ufunc of `scipy.special` against an independent derivative, or refused with a reason."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import special

import unsicher as us
from tests.measurement.numpy_functions.special_references import IN_MPMATH, POINTS, USUAL_POINT, slope_in_mpmath
from unsicher import Measurement
from unsicher.core.special_rules import PARTIALS

UFUNCS = {f.__name__: f for name in special.__all__ if isinstance(f := getattr(special, name), np.ufunc)}
COMPLEX = {name for name, f in UFUNCS.items() if all(types[-1] in "FD" for types in f.types)}


def results(found):
    return found if isinstance(found, tuple) else (found,)


def slope_of_interpolant(name, point, by, output):
    """That of a polynomial through SciPy's values, for what mpmath lacks."""

    def along(x):
        return results(UFUNCS[name](*point[:by], x, *point[by + 1 :]))[output]

    return np.polynomial.Chebyshev.interpolate(along, 8, point[by] + np.array([-0.01, 0.01])).deriv()(point[by])


def slope(name, point, by, output=0):
    x = Measurement(point[by], 1e-300)
    return results(getattr(special, name)(*point[:by], x, *point[by + 1 :]))[output].sensitivity(x)


@pytest.mark.parametrize("name", sorted(UFUNCS.keys() - COMPLEX))
def test_every_real_function_by_every_argument(name):
    ufunc = UFUNCS[name]
    point = POINTS.get(name, USUAL_POINT[: ufunc.nin])
    expected = results(ufunc(*point))
    assert np.isfinite(expected).all()
    scalars = [x if isinstance(x, int) else Measurement(x, 1e-4) for x in point]
    arrays = [x if isinstance(x, int) else x * np.ones((2,) + (1,) * i) for i, x in enumerate(scalars)]
    for output, (one, many) in enumerate(zip(results(ufunc(*scalars)), results(ufunc(*arrays)), strict=True)):
        assert one.value == pytest.approx(expected[output], rel=1e-15)
        assert many.u == pytest.approx(np.full(many.shape, one.u), rel=1e-9)
        for by, x in enumerate(scalars):
            if isinstance(x, int):
                with pytest.raises(TypeError, match=f"Argument {by + 1} of {name} is a whole number"):
                    ufunc(*point[:by], Measurement(x, 0.1), *point[by + 1 :])
            elif name in IN_MPMATH:
                assert one.sensitivity(x) == pytest.approx(slope_in_mpmath(name, point, by, output), rel=1e-8)
            else:
                assert one.sensitivity(x) == pytest.approx(slope_of_interpolant(name, point, by, output), 1e-5, 1e-11)


@pytest.mark.parametrize("name", sorted(COMPLEX))
def test_complex_functions_are_refused(name):
    with pytest.raises(TypeError, match=f"{name} does not take measurements, as its result is complex.*us.propagate"):
        UFUNCS[name](*[Measurement(0.5, 0.1)] * UFUNCS[name].nin)


def test_every_exact_rule_meets_mpmath():
    assert PARTIALS.keys() <= IN_MPMATH.keys()


@pytest.mark.parametrize(
    ("name", "point", "by"),
    [
        ("ellipk", (1 - 1e-13,), 0),
        ("ellipk", (1e-14,), 0),
        ("ellipk", (0.0,), 0),
        ("ellipe", (-1e9,), 0),
        ("ndtri", (1e-200,), 0),
        ("log_ndtr", (-1e4,), 0),
        ("psi", (-2.3,), 0),
        ("sici", (0.0,), 0),
        ("jv", (1, 0.0), 1),
        ("jv", (0.0, 2.0), 0),
        ("jv", (40.0, 1.0), 0),
        ("jve", (1.0, 1e5), 1),
        ("ellipkinc", (math.pi / 2, 1 - 1e-7), 1),
        ("ellipj", (0.8, 0.0), 1),
        ("ellipj", (0.8, 1e-30), 1),
        ("k0e", (1e-200,), 0),
        ("k0e", (1e30,), 0),
        ("erfcx", (1e12,), 0),
        ("dawsn", (0.0,), 0),
        ("exprel", (1e-30,), 0),
        ("exprel", (600.0,), 0),
        ("rgamma", (-3.0,), 0),
        ("zeta", (1 + 1e-9,), 0),
        ("zeta", (2.5, 1e-12), 1),
        ("hyp2f1", (0.5, 0.7, 1.1, 1 - 1e-8), 3),
        ("gammainc", (1e4, 1e4), 0),
        ("betainc", (0.5, 2.0, 1e-40), 2),
        ("i0e", (-1e-3,), 0),
        ("eval_legendre", (60, 0.999), 1),
        *(
            ("voigt_profile", point, by)
            for point in [(1e5, 1.0, 0.3), (45.0, 1.0, 0.3), (40.0, 1.0, 0.3), (2e-9, 1e-9, 0.0), (1.0, 1e-6, 2.0)]
            for by in range(3)
        ),
    ],
)
def test_edges_and_extreme_arguments(name, point, by):
    expected = slope_in_mpmath(name, point, by, digits=120)
    assert slope(name, point, by) == pytest.approx(expected, rel=1e-6, abs=0)


def test_voigt_profile_without_a_gaussian_part_is_a_lorentzian():
    x, gamma = Measurement([0.0, 1.5], 0.01), Measurement(0.7, 0.01)
    assert (special.voigt_profile(x, 0, gamma) - gamma / np.pi / (x * x + gamma**2))[1].u < 1e-15


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: special.jv(0, Measurement(0, 0.1)), r"jv\(0, 0 ± 0.1\) has slope zero"),
        (lambda: special.i0(Measurement(0.01, 0.3)).u, "slope is"),
        (lambda: special.cosdg(Measurement([180.0, 60.0], 2)).u, r"Element \[0\]"),
        (lambda: special.eval_legendre(2, Measurement([0.5, 0.0], 0.1)).u, r"Element \[1\]"),
        (lambda: special.dawsn(Measurement(0.92, 0.1)).u, "slope is"),
        (lambda: special.voigt_profile(Measurement(0, 0.1), 1, 1), "has slope zero"),
        (lambda: special.round(Measurement(0.45, 0.1)), "has slope zero"),
        (lambda: special.ellipe(Measurement(1, 0.1)), "no finite slope"),
        (lambda: special.i0e(Measurement(0, 0.1)), "no finite slope that can be found"),
        (lambda: special.betainc(0.5, 2, Measurement([0.3, 0], 0.01)), r"betainc\(0.5, 2, 0 ± 0.01\) has no finite"),
        (lambda: special.jve(1, Measurement(1e15, 0.1)), "no finite slope that can be found"),
    ],
)
def test_irregular_points_warn(call, message):
    with pytest.warns(us.NonlinearityWarning, match=message):
        call()


def test_sound_work_does_not_warn():
    k, x = Measurement(2.0, 0.01), np.linspace(0, 20, 201)
    for curve in (special.jv(0, k * x), special.fresnel(k * x / 9.37)[0], special.gammainc(k, x), special.i0e(k * x)):
        assert np.isfinite(curve.u).all()
    assert special.voigt_profile(x - 5 * k, k, k / 2).u.all()
    assert special.jv(0, Measurement(0, 0)).u == 0
    assert (special.i0(Measurement(0.01, 0.3)) + Measurement(5, 1)).u == pytest.approx(1, rel=1e-3)
    assert np.isnan(special.ellipk(Measurement([2.0, np.nan], 0.1)).value).all()
    assert special.struve(1, Measurement(np.zeros((0, 2)), 0.1)).shape == (0, 2)


def test_pure_numbers_are_converted_and_others_refused():
    assert special.ellipk(Measurement(30, 1, "%")).u == pytest.approx(special.ellipk(Measurement(0.3, 0.01)).u)
    angle = Measurement(30, 1, "°")
    assert (special.ellipkinc(angle, 0) - angle.to(None)).u == pytest.approx(0, abs=1e-15)
    for given in (angle, angle.to("rad"), angle.without_unit()):
        assert (special.sindg(given).value, special.sindg(given).u) == pytest.approx((0.5, np.sin(angle).u))
    assert special.radian(angle, Measurement(0.5, 0, "°"), 0).value == pytest.approx(math.radians(30.5))
    with pytest.raises(us.UnitError, match="jv needs a pure number"):
        special.jv(1, Measurement(2, 0.1, "m"))


@pytest.mark.parametrize(("unit", "smaller", "factor"), [("nm", "pm", 1000), ("°", "′", 60), ("kHz", "Hz", 1000)])
def test_voigt_profile_is_a_density_in_the_unit_of_x(unit, smaller, factor):
    x, sigma = Measurement([0.5, 1.0], 0.01), Measurement(0.4, 0.02)
    found = special.voigt_profile(x.with_unit(unit), (sigma * factor).with_unit(smaller), Measurement(0.3, 0, unit))
    difference = (found * Measurement(1, 0, unit)).to(None) - special.voigt_profile(x, sigma, 0.3)
    assert np.abs([difference.value, difference.u]).max() < 1e-13
    with pytest.raises(us.UnitError, match="in one unit"):
        special.voigt_profile(x.with_unit(unit), 0.4, 0.3)


def test_other_ways_to_call():
    x = Measurement([1.0, 2.0], 0.1)
    assert special.jv.outer([0, 1, 2], x)[2, 1].u == pytest.approx(special.jv(2, x[1]).u)
    assert special.kn(Measurement(2), x).u == pytest.approx(special.kv(2, x).u)
    column = pd.Series(x, index=["a", "b"], dtype="measurement")
    assert special.jv(1, column)["b"].u == pytest.approx(special.jv(1, x[1]).u)
    with pytest.raises(us.UnsicherError, match="do not match"):
        special.jv([0, 1, 2], x)


@pytest.mark.parametrize("unit", ["nm", "°"])
def test_in_a_fit_with_units(unit):
    def model(x, area, center, sigma, gamma):
        return area * special.voigt_profile(x - center, sigma, gamma)

    x, truth = np.linspace(-5, 5, 61), np.array([7.0, 0.3, 0.8, 0.5])
    y = Measurement(model(x, *truth), 0.01, "V")
    fit = us.fit(model, Measurement(x, 0, unit), y, start={"area": 5, "center": 0, "sigma": 1, "gamma": 1})
    design = np.transpose([(model(x, *(truth + h)) - model(x, *(truth - h))) / 2e-6 for h in 1e-6 * np.eye(4)])
    assert fit.params.value == pytest.approx(truth)
    assert fit.params.u == pytest.approx(0.01 * np.sqrt(np.linalg.inv(design.T @ design).diagonal()), rel=1e-5)
    assert fit["area"].to(f"V*{unit}").value == pytest.approx(7)
    assert fit["gamma"].to(unit).value == pytest.approx(0.5)


def test_monte_carlo_agrees_for_small_uncertainties():
    def formula(order, angle):
        return special.jv(order, 2.0) * special.ellipkinc(angle, 0.5) * special.sindg(angle)

    inputs = Measurement(1.2, 0.01), Measurement(40, 0.2, "°")
    simulated, linear = us.monte_carlo(formula, *inputs, seed=1), formula(*inputs)
    assert (simulated.value, simulated.u) == pytest.approx((linear.value, linear.u), rel=0.02)
