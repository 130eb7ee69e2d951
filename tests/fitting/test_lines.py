"""Lines and polynomials with known answers."""

import pickle

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same, shown
from unsicher import Measurement

SHEETS = np.arange(10, 101, 10)
THICKNESS = [3.2, 4.2, 5.1, 5.8, 6.8, 7.7, 8.8, 9.7, 10.8, 11.7]
ENERGIES = [624.16, 655.61, 481.60, 553.74, 975.60, 1047.74]
CHANNELS = [512.81, 538.98, 396.96, 457.65, 793.41, 852.34]
X, Y = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1])


def test_book():
    slope, intercept = fit = us.fit_line(SHEETS, THICKNESS)
    assert_is(slope, "0.0943030", "0.00128064")
    assert_is(intercept, "2.193333", "0.0794616")
    assert (fit.scatter, fit.dof, np.sqrt(fit.r2)) == (shown("0.116320"), 8, shown("0.999263"))
    assert fit.chi2 is fit.p_value is fit.reduced_chi2 is None
    book = 300 * slope + 2 * intercept
    assert_is(book, "32.67758", "0.254200")
    assert book.dof == pytest.approx(8)
    sums = fit.explain()
    assert (sums.mean_x, sums.mean_y, sums.s_xy, sums.s_xx) == tuple(
        map(shown, ["55.0", "7.380", "86.4444", "916.667"])
    )
    assert fit.centroid == pytest.approx(55)
    (slope,) = us.fit_line(SHEETS, THICKNESS, through_origin=True)
    assert_is(slope, "0.1256364", "0.00548299")


def test_residuals_from_the_scatter_have_their_textbook_variance():
    fit = us.fit_line(SHEETS, THICKNESS)
    leverage = 1 / 10 + (SHEETS - 55) ** 2 / 8250
    np.testing.assert_allclose(fit.residuals.u, fit.scatter * np.sqrt(1 - leverage))
    np.testing.assert_allclose(fit.residuals.value, THICKNESS - np.polyval(np.polyfit(SHEETS, THICKNESS, 1), SHEETS))


def test_energy_calibration():
    channels = Measurement(CHANNELS, 0.5)
    slope, offset = fit = us.fit_line(ENERGIES, channels)
    assert (slope.value, offset.value) == (shown("0.800905"), shown("12.9109"))
    assert list(fit.covariance.flat) == list(map(shown, ["9.24227e-7", "-6.68285e-4", "-6.68285e-4", "0.524887"]))
    assert (fit.chi2, fit.p_value) == (shown("24.5434"), shown("6.2143e-5"))
    assert list(fit(ENERGIES).u) == list(map(shown, ["0.22519", "0.21418", "0.30913", "0.26109", "0.31718", "0.37294"]))
    peak = Measurement(800, 0.5)
    for energy in (fit.inverse(peak), (peak - offset) / slope, peak / slope - offset / slope):
        assert_is(energy, "982.7501", "0.742871")
    assert_same(fit.residuals, channels - fit(ENERGIES))
    np.testing.assert_allclose(fit.residuals.u**2 + fit(ENERGIES).u ** 2, 0.25)
    assert us.fit_line(ENERGIES, channels, scale="scatter")["intercept"].variance == shown("3.22063")


def test_two_points():
    slope, intercept = fit = us.fit_line([100, 101], Measurement([100, 100], 10))
    assert_is(slope * (101**2 - 100**2) / 2 + intercept, "100.000000", "7.07107")
    assert fit.dof == 0
    assert fit.p_value is fit.scatter is fit.reduced_chi2 is None
    slope, intercept = us.fit_line([100, 101], Measurement([200, 100], 10))
    assert_is(-intercept / slope, 102, "0.223607")


def test_gum_h3(gum):
    inputs, expected = gum["gum_h3"]["inputs"], gum["gum_h3"]["recomputed"]
    slope, intercept = fit = us.fit_line(np.array(inputs["t"]) - inputs["t0"], inputs["b"])
    at_30, centred = fit(30 - inputs["t0"]), fit(fit.centroid)
    found = {
        **{"y1": intercept.value, "u_y1": intercept.u, "y2": slope.value, "u_y2": slope.u, "s": fit.scatter},
        **{"r": fit.correlation[0, 1], "b30": at_30.value, "u_b30": at_30.u, "dof": at_30.dof},
        **{"t_mean": fit.centroid + inputs["t0"], "y1_centred": centred.value, "u_y1_centred": centred.u},
    }
    assert found == pytest.approx({name: expected[name] for name in found}, rel=1e-7)


def test_stated_and_scatter():
    slope, intercept = fit = us.fit_line(X, Measurement(Y, 0.5))
    assert_is(slope, 2, "0.223607")
    assert_is(intercept, 1, "0.418330")
    assert fit.chi2 == pytest.approx(0.16)
    slope, intercept = fit = us.fit_line(X, Y)
    assert (slope.u, intercept.u, fit.dof) == (shown("0.0632456"), shown("0.118322"), 2)


def test_time_stamps_keep_their_digits():
    fit = us.fit_line(X + 1.7e9, Measurement(Y, 0.5))
    assert_is(fit(1.7e9 + 1.5), 4, 0.25)
    assert fit.centroid == 1.7e9 + 1.5
    x = 1.7e9 + np.arange(16.0) ** 1.5
    slope, intercept = us.fit_line(x, Measurement(np.tile(Y, 4), 0.5), scale="stated")
    assert (slope * x.mean() + intercept).u == pytest.approx(0.125, rel=1e-12)


@pytest.mark.parametrize("scale", [1e-150, 1e-34, 1e34, 1e150])
def test_any_scale(scale):
    for y in (Measurement(Y * scale, 0.5 * scale), Y * scale):
        u = np.sqrt(0.05 if isinstance(y, Measurement) else 0.004)
        assert_is(us.fit_line(X, y)["slope"], 2 * scale, u * scale)
        assert_is(us.fit_line(X * scale, y)["slope"], 2, u)


def test_polynomial_agrees_with_numpy():
    rng = np.random.default_rng(1)
    x, u = np.linspace(3, 8, 12), rng.uniform(0.1, 0.5, 12)
    y = x**3 - x + rng.normal(0, u)
    values, covariance = np.polyfit(x, y, 3, w=1 / u, cov="unscaled")
    fit = us.fit_polynomial(x, Measurement(y, u), 3)
    assert fit.names == ("a3", "a2", "a1", "a0")
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-8)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-6)
    at = Measurement(5.5, 0.1)
    assert_same(fit(at), np.polyval(fit.params, at), 1e-8)
    assert_same(fit.inverse(fit(at)), at, 1e-8)


def test_inverse_names_its_choices():
    fit = us.fit_polynomial([-2, -1, 0, 1, 2], Measurement([4, 1, 0, 1, 4], 0.1), 2)
    with pytest.raises(us.FitError, match=r"-1\.5, 1\.5.*near="):
        fit.inverse(2.25)
    np.testing.assert_allclose(fit.inverse([2.25, np.nan, 100], near=-1).value, [-1.5, np.nan, -10])
    with pytest.raises(us.FitError, match="does not give -1"):
        fit.inverse(-1)


def test_units():
    fit = us.fit_line(Measurement(X, unit="mA"), Measurement(Y, 0.5, "V"))
    assert [str(p.unit) for p in fit] == ["V/mA", "V"]
    assert_is(fit["slope"].to("ohm"), 2000, "223.607")
    assert str(fit(Measurement(0.0015, unit="A"))) == str(fit(1.5)) == "(4.00 ± 0.25) V"
    assert str(fit.inverse(Measurement(4000, unit="mV"))) == "(1.50 ± 0.13) mA"
    with pytest.raises(us.UnitError):
        fit(Measurement(1, 0.1, "s"))
    with pytest.raises(us.UnitError, match="without_unit"):
        fit.params * 2


def test_a_line_between_temperatures():
    fit = us.fit_line(Measurement(X, unit="°C"), Measurement(Y, 0.5, "°F"))
    assert_is(fit["slope"].to(None), 2 / 1.8, np.sqrt(0.05) / 1.8)
    assert str(fit["intercept"].unit) == "°F"
    assert_is(fit(Measurement(274.65, unit="K")), 4, 0.25)


def test_columns_by_name_with_units():
    t = Measurement(X, unit="s")
    fit = us.fit_linear({"v": t, "s0": 1}, Measurement(Y, 0.5, "m"))
    assert [str(p) for p in fit] == ["(2.00 ± 0.23) m/s", "(1.0 ± 0.5) m"]
    assert_is(fit({"v": 1.5, "s0": 1}), 4, 0.25)
    assert_is(us.fit_linear(np.vander(X, 2), Measurement(Y, 0.5))([1.5, 1]), 4, 0.25)


def test_pickle_keeps_every_correlation():
    y = Measurement(Y, 0.5)
    fit = us.fit_line(X, y)
    loaded = pickle.loads(pickle.dumps(fit))
    assert_same(loaded.params, fit.params)
    assert_same(y - loaded(X), fit.residuals)
    assert str(loaded) == str(fit)


def test_a_budget_reaches_through_the_fit():
    y = Measurement(Y, 0.5, name="y") * Measurement(1, 0.05, name="gain")
    shares = {row.name: row.share for row in us.budget(us.fit_line(X, y)["slope"]).rows}
    assert shares == pytest.approx({"y[0]": 0.375, "y[3]": 0.375, "gain": 1 / 6, "y[1]": 1 / 24, "y[2]": 1 / 24})
    assert [row.name for row in us.budget(us.fit_line(X, Y)["slope"]).rows] == ["scatter"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: us.fit_line([1, 2, 3], [1, 2]), "x has 3 points, and y has 2"),
        (lambda: us.fit_line([], []), "at least one point"),
        (lambda: us.fit_line([1], Measurement([1], 0.1)), "Too few points"),
        (lambda: us.fit_line([1, 2], [1, 2]), "Too few points.*no scatter"),
        (lambda: us.fit_line(X, [1, 2, np.nan, 4]), "y is NaN at index 2"),
        (lambda: us.fit_line([0, np.inf, 2, 3], Y), "x is infinite at index 1"),
        (lambda: us.fit_line([1, 1, 1], [2, 3, 4]), "slope"),
        (lambda: us.fit_line([0.1, 0.1, 0.1], [2, 3, 4]), "slope"),
        (lambda: us.fit_line([0, 0, 0], [2, 3, 4], through_origin=True), "do not determine slope"),
        (lambda: us.fit_line(X, Y, scale="stated"), "needs uncertainties"),
        (lambda: us.fit_line(X, Y, weights="best"), "weights='best' is unknown"),
        (lambda: us.fit_line(X, Y, weights=[1, 1, -1, 1]), "index 2"),
        (lambda: us.fit_line(X, Y, weights=[1, 1]), "one for each point"),
        (lambda: us.fit_polynomial(X, Y, 4), "too few points"),
        (lambda: us.fit_polynomial([0, 0, 1, 1], Y, 2), "cannot separate"),
        (lambda: us.fit_linear(np.vander(X, 2).T, Y), "Transpose"),
        (lambda: us.fit_linear({"a": X, "b": 1, "c": 2 * X}, Y), "separate a and c"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(us.FitError, match=cause):
        call()


def test_the_sums_stay_plain_beside_shared_errors():
    gain = Measurement(1, 0.1)
    for fit in (us.fit_line(X * gain, Y), us.fit_line(X, Measurement(Y, 0.5) * gain)):
        sums = fit.explain()
        assert (sums.mean_x, sums.mean_y, sums.s_xx, sums.s_xy) == pytest.approx((1.5, 4, 5 / 3, 10 / 3))
        assert "likeliest" not in str(sums)
    fit = us.fit_line(X, Measurement(Y, 0.1) + Measurement(0, 0.5) * (X == 1) + Measurement(0, 0.5) * (X > 0))
    assert fit.explain().s_xy / fit.explain().s_xx == pytest.approx(fit["slope"].value)
    assert "likeliest shared errors" in str(fit.explain())
