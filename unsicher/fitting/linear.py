"""Fits of lines, polynomials and design matrices."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from unsicher.errors import FitError
from unsicher.fitting.data import Data, checked_data
from unsicher.fitting.model.linear import ColumnSum, Polynomial
from unsicher.fitting.options import checked_options
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.line import LineFit
from unsicher.fitting.solving.least_squares import least_squares
from unsicher.fitting.units.products import product_unit
from unsicher.measurement.operands import operand
from unsicher.units import Unit


def fit_line(
    x: Any, y: Any, *, through_origin: bool = False, weights: Any = "auto", scale: str = "auto", x_errors: str = "total"
) -> LineFit:
    """Fit y = slope·x + intercept. The uncertainties come from those of x and y, or without any from the scatter.

    weights: "auto" (the points' own errors, declared covariances and shared offsets), "full" (shared gains too),
        "diagonal" (each point's total variance), "equal", or an array of weights in proportion to 1/u²
    scale: "stated", "scatter", or "larger" for the scatter only if χ²/dof > 1; "auto" takes "stated" if the points
        have own uncertainties, "larger" if those are all systematic, and else "scatter"
    x_errors: "total" (errors in variables), "effective_variance" or "ignore"

    >>> slope, intercept = us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5))
    >>> slope, intercept
    (2.00 ± 0.23, 1.0 ± 0.5)
    >>> -intercept / slope
    -0.50 ± 0.26
    """
    data = checked_data(x, y)
    powers, text = ([1], "slope*x") if through_origin else ([1, 0], "slope*x + intercept")
    model = Polynomial(data.x_values[0], powers, ("slope", "intercept")[: len(powers)], text)
    estimate = least_squares(model, data, checked_options(data.y.shape, weights, scale, x_errors))
    return LineFit(model, data, estimate, [_coefficient_unit(data, data.layout.units[0], n) for n in powers])


def fit_polynomial(
    x: Any, y: Any, degree: int, *, weights: Any = "auto", scale: str = "auto", x_errors: str = "total"
) -> Fit:
    """Fit a polynomial. Its coefficients are named …, a2, a1, a0, highest power first. The options are `fit_line`'s.

    >>> a2, a1, a0 = us.fit_polynomial([-1, 0, 1], Measurement([2.0, 1.0, 4.0], 0.1), 2)
    >>> a2
    2.00 ± 0.13
    """
    data = checked_data(x, y)
    if not 0 <= operator.index(degree) < data.y.size:
        raise FitError(
            f"With {data.y.size} points the degree is from 0 to {data.y.size - 1}; too few points for {degree}."
        )
    powers = range(degree, -1, -1)
    text = " + ".join(f"a{n}" + "*x" * (n > 0) + f"^{n}" * (n > 1) for n in powers)
    model = Polynomial(data.x_values[0], powers, [f"a{n}" for n in powers], text)
    estimate = least_squares(model, data, checked_options(data.y.shape, weights, scale, x_errors))
    return Fit(model, data, estimate, [_coefficient_unit(data, data.layout.units[0], n) for n in powers])


def fit_linear(
    design: Any,
    y: Any,
    *,
    names: Sequence[str] | None = None,
    weights: Any = "auto",
    scale: str = "auto",
    x_errors: str = "total",
) -> Fit:
    """Fit y as a sum of columns, each times a parameter. The options are `fit_line`'s.

    `design` is a matrix with one column for each parameter, or a dict from each parameter's name to its column.
    Columns may have uncertainties, which count as errors in x.

    >>> t = np.array([0.0, 1.0, 2.0, 3.0])
    >>> us.fit_linear({"v": t, "s0": 1}, Measurement([1.1, 2.9, 4.9, 7.1], 0.5))["v"]
    2.00 ± 0.23
    """
    data = checked_data(design, y, several="last")
    count = len(data.predictors)
    if data.layout.kind == "first" and not isinstance(design, list):
        raise FitError(
            f"The design has the shape {np.shape(operand(design))}, but needs one row for each of the {data.y.size} "
            "points and one column for each parameter. Transpose it."
        )
    if names is None:
        names = data.layout.names if data.layout.kind == "dict" else [f"p{i}" for i in range(count)]
    if isinstance(names, str) or len(names) != count or len(set(names)) != count:
        raise FitError(f"{count} columns need a list of {count} different names, not {names!r}.")
    model = ColumnSum(names)
    estimate = least_squares(model, data, checked_options(data.y.shape, weights, scale, x_errors))
    units = [
        _coefficient_unit(data, unit, 0 if _is_ones(x) else 1)
        for x, unit in zip(data.x_values, data.layout.units, strict=True)
    ]
    return Fit(model, data, estimate, units)


def _is_ones(column: Any) -> bool:
    return bool(np.all(column == 1))


def _coefficient_unit(data: Data, x_unit: Unit | None, power: int) -> Unit | None:
    return data.y.unit if power == 0 else product_unit([(data.y.unit, 1), (x_unit, -power)])
