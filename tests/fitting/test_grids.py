"""Fits over a grid, written as for SciPy's `curve_fit`. The data are simulated."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

import unsicher as us
from unsicher import Measurement

AXES = np.linspace(-3, 3, 9), np.linspace(-2, 2, 7)
X, Y = np.meshgrid(*AXES)
START = [4, 0.1, 1.2]


def spot(xy, a, x0, s):
    x, y = xy
    return a * np.exp(-((x - x0) ** 2 + y**2) / (2 * s**2))


def flat_spot(xy, a, x0, s):
    return spot(xy, a, x0, s).ravel()


Z = spot((X, Y), 5, 0.3, 1.1) + np.random.default_rng(0).normal(0, 0.1, X.shape)


def assert_as_scipy(fit, x=(X, Y), z=Z, model=flat_spot, **options):
    values, covariance = curve_fit(model, x, z.ravel(), START, **options)
    assert [each.value for each in fit] == pytest.approx(values, rel=1e-5)
    assert [each.u for each in fit] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


MODELS = {
    "ravel": flat_spot,
    "flatten": lambda xy, a, x0, s: spot(xy, a, x0, s).flatten(),
    "reshape": lambda xy, a, x0, s: spot(xy, a, x0, s).reshape(-1),
    "function": lambda xy, a, x0, s: np.ravel(spot(xy, a, x0, s)),
    "shaped": spot,
}
GRIDS = {
    "tuple": (X, Y),
    "list": [X, Y],
    "array": np.array([X, Y]),
    "sparse": np.meshgrid(*AXES, sparse=True),
    "sparse list": list(np.meshgrid(*AXES, sparse=True)),
}


@pytest.mark.parametrize("z", [Z, Z.ravel()], ids=["shaped", "flat"])
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("model", MODELS)
def test_a_grid(model, grid, z):
    fit = us.fit(MODELS[model], GRIDS[grid], z, START)
    assert_as_scipy(fit)
    assert fit.residuals.shape == fit.y.shape == z.shape
    assert fit.residuals.value == pytest.approx(z - fit(GRIDS[grid]).value)
    assert fit((X[2, 3], Y[2, 3])).value == pytest.approx(fit(fit.x).value.reshape(X.shape)[2, 3])


@pytest.mark.parametrize("model", MODELS)
def test_units_convert(model):
    grid = Measurement(X, unit="mm"), Measurement(Y / 10, unit="cm")
    fit = us.fit(MODELS[model], grid, Measurement(Z.ravel(), unit="V"), START)
    assert_as_scipy(fit)
    assert [str(each.unit) for each in fit] == ["V", "mm", "mm"]


def test_a_formula_a_dict_and_predictors_along_the_last_axis():
    assert_as_scipy(us.fit("a*exp(-((x-x0)^2 + y^2)/(2*s^2))", {"x": X, "y": Y}, Z.ravel(), START))
    assert_as_scipy(us.fit(lambda r, *p: flat_spot((r[..., 0], r[..., 1]), *p), np.dstack([X, Y]), Z.ravel(), START))


def test_one_predictor():
    def model(x, a, x0, s):
        return flat_spot((x, 0), a, x0, s)

    for z in (Z, Z.ravel()):
        fit = us.fit(model, X, z, START)
        assert_as_scipy(fit, X, model=model)
        assert fit(X).shape == z.shape


def test_the_model_gets_the_axes_of_the_grid():
    def model(xy, a, x0, s):
        return flat_spot((xy[0][:1, :], xy[1][:, :1]), a, x0, s)

    assert_as_scipy(us.fit(model, (X, Y), Z.ravel(), START))


@pytest.mark.parametrize("z_shape", [X.shape, -1])
@pytest.mark.parametrize("weights_shape", [X.shape, -1])
def test_weights_and_missing_points(z_shape, weights_shape):
    weights, x, z = 1 + X**2, X.copy(), Z.copy()
    fit = us.fit(flat_spot, (x, Y), z.reshape(z_shape), START, weights=weights.reshape(weights_shape))
    assert_as_scipy(fit, sigma=weights.ravel() ** -0.5)
    x[1, 2] = z[3, 4] = np.nan
    kept = np.isfinite(x + z)
    options = {"weights": weights.reshape(weights_shape), "nan_policy": "omit"}
    fit = us.fit(flat_spot, (x, Y), z.reshape(z_shape), START, **options)
    assert_as_scipy(fit, (X[kept], Y[kept]), Z[kept], sigma=weights[kept] ** -0.5)
    assert fit((X, Y)).shape == z.reshape(z_shape).shape


def test_uncertain_predictors():
    x, z = Measurement(X, 0.02), Measurement(Z.ravel(), 0.1)
    found, expected = us.fit(flat_spot, (x, Y), z, START), us.fit(spot, (x.ravel(), Y.ravel()), z, START)
    assert found.params.value == pytest.approx(expected.params.value)
    assert found.covariance == pytest.approx(expected.covariance)
    assert found.residuals.u == pytest.approx(expected.residuals.u)


@pytest.mark.parametrize("x", [(X, Y), X, np.array([X, Y])])
def test_another_number_of_points_is_an_error(x):
    with pytest.raises(us.FitError, match="lengths differ"):
        us.fit(flat_spot, x, Z.ravel()[1:], START)
