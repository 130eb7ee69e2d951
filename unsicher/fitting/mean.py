"""The weighted mean: the fit of a constant."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from unsicher.errors import FitError
from unsicher.fitting.data import checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.fitting.model.linear import Mean
from unsicher.fitting.options import checked_options
from unsicher.fitting.solving.least_squares import least_squares
from unsicher.measurement import Measurement, access


def weighted_mean(
    measurements: Measurement | Iterable[object],
    *,
    weights: str | Values = "auto",
    scale: str = "auto",
    nan_policy: str = "raise",
) -> Measurement:
    """The best estimate from several measurements of one quantity. It stays correlated with them.

    It is the fit of a constant, and the options are those of `fit_line`. So all errors set the weights, own and shared,
    and noise that nobody stated is added. There is a `FitWarning` if the measurements plainly disagree.

    >>> us.weighted_mean(["9.81 ± 0.03", "9.79 ± 0.11", "9.80 ± 0.04", "9.60 ± 0.70"])
    9.805 ± 0.024
    """
    if not isinstance(measurements, Measurement) and not hasattr(measurements, "__len__"):
        measurements = list(measurements)
    measurements, weights = paired_points(measurements, weights)
    if access.is_complex(measurements):
        raise FitError(
            'These values are complex. Fit a constant, as in a, b = us.fit("a + 1j*b", np.zeros(len(z)), z), which '
            "respects the correlation of their parts. The mean is then a + 1j*b."
        )
    values = access.as_measurement(measurements, texts=True)
    if values.ndim != 1 or not values.size:
        raise FitError(f"A weighted mean takes a list or a vector of measurements, not the shape {values.shape}.")
    data = checked_data(np.zeros(values.size), values, nan_policy=nan_policy, y_name="the measurement")
    options = checked_options(data, weights, scale, "ignore")
    if options.follows_errors and options.scale in ("auto", "stated") and not np.any(access.quiet_u(data.y)):
        raise FitError("These values have no uncertainties to weight by. For plain readings, use us.from_readings.")
    estimate = least_squares(Mean(), data, options)
    errors = estimate.errors.mapped(estimate.optimum.projection.factor, ())
    return access.from_parts(estimate.optimum.p[0], errors, values.unit)
