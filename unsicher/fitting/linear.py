"""Fits of lines, polynomials and design matrices."""

from __future__ import annotations

import operator

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data, checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.fitting.model.linear import ColumnSum, Polynomial
from unsicher.fitting.options import checked_options
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.line import LineFit
from unsicher.fitting.solving.least_squares import least_squares
from unsicher.fitting.units.products import product_unit
from unsicher.measurement import access
from unsicher.measurement.hints import ArrayOf
from unsicher.units import Unit

# Rounding below this share of the values is never worth a warning.
_FEW_DIGITS = 1e-12
_HARMLESS_CANCELLING = 1e3


def fit_line(
    x: Values,
    y: Values,
    *,
    through_origin: bool = False,
    weights: str | Values = "auto",
    scale: str = "auto",
    x_errors: str = "total",
    nan_policy: str = "raise",
) -> LineFit:
    """Fit y = slope·x + intercept. The uncertainties come from those of x and y, or without any from the scatter.

    weights: "auto" (all errors of x and y, own and shared), "model" (as "auto", but each point's uncertainty is taken
        at the fitted value), "full" (the covariance as it stands), "diagonal" (each point's total variance), "equal",
        or an array of weights in proportion to 1/u²
    scale: "auto" keeps the stated errors, and adds noise from the scatter where y has no random error of its own;
        "stated" adds none; "scatter" rescales the points' own errors, and "larger" does so only if χ²/dof > 1
    x_errors: "total" (errors in variables), "effective_variance" or "ignore"
    nan_policy: "raise", or "omit" to leave out each point with a NaN

    >>> slope, intercept = us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5))
    >>> slope, intercept
    (2.00 ± 0.23, 1.0 ± 0.5)
    >>> -intercept / slope
    -0.50 ± 0.26
    """
    y, x, weights = paired_points(y, x, weights)
    data = checked_data(x, y, nan_policy=nan_policy)
    powers, text = ([1], "slope*x") if through_origin else ([1, 0], "slope*x + intercept")
    model = Polynomial(data.x_values[0], powers, ("slope", "intercept")[: len(powers)], text)
    estimate = least_squares(model, data, checked_options(data, weights, scale, x_errors))
    fit = LineFit(model, data, estimate, [_coefficient_unit(data, data.layout.units[0], n) for n in powers])
    if not through_origin:
        _warn_of_lost_digits(fit, data)
    return fit


def fit_polynomial(
    x: Values,
    y: Values,
    degree: int | np.integer,
    *,
    weights: str | Values = "auto",
    scale: str = "auto",
    x_errors: str = "total",
    nan_policy: str = "raise",
) -> Fit:
    """Fit a polynomial. Its coefficients are named …, a2, a1, a0, highest power first. The options are `fit_line`'s.

    >>> a2, a1, a0 = us.fit_polynomial([-1, 0, 1], Measurement([2.0, 1.0, 4.0], 0.1), 2)
    >>> a2
    2.00 ± 0.13
    """
    y, x, weights = paired_points(y, x, weights)
    data = checked_data(x, y, nan_policy=nan_policy)
    if not 0 <= operator.index(degree) < data.y.size:
        raise FitError(
            f"With {data.y.size} points the degree is from 0 to {data.y.size - 1}; too few points for {degree}."
        )
    powers = range(degree, -1, -1)
    text = " + ".join(f"a{n}" + "*x" * (n > 0) + f"^{n}" * (n > 1) for n in powers)
    model = Polynomial(data.x_values[0], powers, [f"a{n}" for n in powers], text)
    estimate = least_squares(model, data, checked_options(data, weights, scale, x_errors))
    fit = Fit(model, data, estimate, [_coefficient_unit(data, data.layout.units[0], n) for n in powers])
    _warn_of_lost_digits(fit, data)
    return fit


def _warn_of_lost_digits(fit: Fit, data: Data) -> None:
    """Far from x = 0 the terms of a polynomial nearly cancel, and their rounding can exceed the curve's uncertainty."""
    x, degree = data.x_values[0].reshape(-1), len(fit) - 1
    # Near zero the terms cancel too little to matter, and the uncertainties would cost passes over all points.
    if not degree or np.abs(x).max() < np.ptp(x) * _HARMLESS_CANCELLING ** (1 / degree) / 4:
        return
    params = fit.params.without_unit()
    with np.errstate(all="ignore"):
        rounding = np.finfo(float).eps * np.polyval(np.abs(params.value) + access.quiet_u(params), np.abs(x).max())
    # Data without scatter have no uncertainty to compare with.
    if rounding <= _FEW_DIGITS * np.abs(data.y_values).max():
        return
    u = np.min(access.quiet_u(fit(np.linspace(x.min(), x.max(), 21))))
    if not rounding <= u / 3:
        warn(
            "x lies so far from zero that the coefficients cannot reproduce the curve in floats: a formula with them, "
            f"such as np.polyval, may be off by {rounding:.1g}. fit(x) is right. To use the coefficients, centre x "
            f"first, as in x - {_round_middle(x)}.",
            FitWarning,
        )


def _round_middle(x: Floats) -> str:
    digits = 2 + int(np.log10(np.abs(x).max() / np.ptp(x)))
    return np.format_float_positional(x.mean(), max(digits, 2), fractional=False, trim="-")


def fit_linear(
    design: Values,
    y: Values,
    *,
    names: ArrayOf[str] | None = None,
    weights: str | Values = "auto",
    scale: str = "auto",
    x_errors: str = "total",
    nan_policy: str = "raise",
) -> Fit:
    """Fit y as a sum of columns, each times a parameter. The options are `fit_line`'s.

    `design` is a matrix with one column for each parameter, or a dict from each parameter's name to its column.
    Columns may have uncertainties, which count as errors in x.

    >>> t = np.array([0.0, 1.0, 2.0, 3.0])
    >>> us.fit_linear({"v": t, "s0": 1}, Measurement([1.1, 2.9, 4.9, 7.1], 0.5))["v"]
    2.00 ± 0.23
    """
    y, design, weights = paired_points(y, design, weights)
    data = checked_data(design, y, several="last", nan_policy=nan_policy)
    count = len(data.predictors)
    if data.layout.kind == "first" and not isinstance(design, list):
        shape = np.shape(access.operand(design))
        raise FitError(
            f"The design has the shape {shape}, but needs one row for each of the {data.y.size} "
            "points and one column for each parameter. Transpose it."
        )
    if names is None:
        names = data.layout.names if data.layout.kind == "dict" else [f"p{i}" for i in range(count)]
    if isinstance(names, str) or len(names) != count or len(set(names)) != count:
        raise FitError(f"{count} columns need a list of {count} different names, not {names!r}.")
    model = ColumnSum(names)
    estimate = least_squares(model, data, checked_options(data, weights, scale, x_errors))
    units = [
        _coefficient_unit(data, unit, 0 if _is_ones(x) else 1)
        for x, unit in zip(data.x_values, data.layout.units, strict=True)
    ]
    return Fit(model, data, estimate, units)


def _is_ones(column: Floats) -> bool:
    return bool(np.all(column == 1))


def _coefficient_unit(data: Data, x_unit: Unit | None, power: int) -> Unit | None:
    return data.y.unit if power == 0 else product_unit([(data.y.unit, 1), (x_unit, -power)])
