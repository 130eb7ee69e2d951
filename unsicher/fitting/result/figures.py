"""The parameters and figures of a fit: all that its summary and its verdicts read."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import length, row_norms
from unsicher.fitting.complex_parts import joined
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.result.curvature import ill_defined
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.units.products import per_degree
from unsicher.measurement import MeasurementArray, NamedVector, access, correlation, covariance
from unsicher.units import Unit


class Figures:
    # `float | Any` marks a figure that is None where it has no meaning. Users know their fit, and need not check.
    chi2: float | Any
    p_value: float | Any

    def __init__(
        self, model: Model, data: Data, estimate: Estimate, units: Sequence[Unit | None], at_bounds: Sequence[str] = ()
    ) -> None:
        self._model: Model | None = model
        self._data, self._estimate, self._at_bounds, self._model_text = data, estimate, tuple(at_bounds), model.text
        reported, optimum = model.reported(), estimate.optimum
        # A parameter that an exact point pins, as (0, 0) does the intercept, must not show rounding as its u.
        transform = _without_residue if optimum.projection.constraints else np.matmul
        self._factor = transform(reported, optimum.projection.factor)
        self._is_linear, self._drops_units = model.is_linear, model.drops_units
        self._outside = model.outside(estimate.x, optimum.p)
        self._misses = data.y_values - self._fitted_values(model)
        self.names = model.names
        self.dof = estimate.dof
        self.chi2 = estimate.goodness and estimate.goodness.chi2
        self.p_value = estimate.goodness and estimate.goodness.p_value
        self._values = transform(reported, optimum.p)
        self._units = [per_degree(unit, data.layout.units) for unit in units]

    @cached_property
    def params(self) -> NamedVector:
        """The parameters, as a correlated vector."""
        errors = self._estimate.errors.mapped(self._factor, self._values.shape)
        return access.named_vector(access.from_parts(self._values, errors, None), self._units, self.names)

    def _series(self) -> list[tuple[str, "Figures"]]:
        """Each series of points, with a label if there are several."""
        return [("", self)]

    def _fitted_values(self, model: Model) -> Floats:
        optimum = self._estimate.optimum
        return model.values(self._data.x_values, optimum.p) if self._estimate.x_sets_weights else optimum.values

    @property
    def x(self) -> Any:
        """The predictors, in the form in which they were given."""
        return self._data.layout.packed(self._data.given_x)

    @property
    def y(self) -> MeasurementArray:
        """The fitted data."""
        y: MeasurementArray = joined(self._data.parts)
        return y

    @property
    def covariance(self) -> Floats:
        """The covariance matrix of the parameters, in the products of their units."""
        return np.asarray(covariance(self.params))

    @property
    def correlation(self) -> Floats:
        """The correlation matrix of the parameters."""
        return np.asarray(correlation(self.params))

    @property
    def reduced_chi2(self) -> float | Any:
        """χ² per degree of freedom."""
        return self.chi2 / self.dof if self.chi2 is not None and self.dof else None

    def _of_used_points(self, numbers: Floats) -> Floats:
        """A point with the weight 0 is left out, as it is from the degrees of freedom."""
        weights = self._estimate.options.given_weights
        return numbers if weights is None else numbers[weights > 0]

    @property
    def scatter(self) -> float | Any:
        """The standard deviation of the residuals, or of each part of complex ones: unweighted, in the unit of y."""
        misses = self._of_used_points(self._misses)
        return length(misses) / math.sqrt(self.dof) if self.dof else None

    @property
    def r2(self) -> float | Any:
        """The share of the variance of y about its mean that the model explains, unweighted."""
        y, misses = self._of_used_points(self._data.y_values), self._of_used_points(self._misses)
        unexplained, spread = row_norms(np.array([misses, self._data.layout.centred(y)]))
        return (
            float(1 - (unexplained / spread) ** 2)
            if np.ptp(y.reshape(len(self._data.parts), -1), axis=1).any()
            else None
        )

    @property
    def adjusted_r2(self) -> float | Any:
        """R², with both sums of squares divided by their degrees of freedom."""
        r2, points = self.r2, self._of_used_points(self._misses).size
        return 1 - (1 - r2) * (points - len(self._data.parts)) / self.dof if r2 is not None and self.dof else None

    @cached_property
    def _ill_defined(self) -> list[str]:
        try:
            return [] if self._model is None else ill_defined(self._model, self._estimate)
        except Exception:
            return []  # printing never raises, whatever has become of the variables that the model uses


def _without_residue(matrix: Floats, numbers: Floats) -> Floats:
    result = matrix @ numbers
    return np.where(np.abs(result) < 1e-13 * (np.abs(matrix) @ np.abs(numbers)), 0.0, result)
