"""The weighted mean."""

from typing import Any

import numpy as np

from unsicher.core.matrices import Floats
from unsicher.errors import FitWarning, UnsicherError, warn
from unsicher.fitting.solving.projection import Projection, tail_probability
from unsicher.fitting.weighting.counts import TOLERATED_BIAS, count_bias, zero_counts
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.measurement import Measurement, parts
from unsicher.measurement.operands import as_measurement

# Inputs plainly disagree if chance would give such a scatter less often than this, which is 3 sigma.
_DISAGREE = 0.0027
# Unstated noise matters once it adds this share of the mean's u.
_MATTERS = 1 / 3
# A mean with this many times the u of its best value is no best estimate.
_WORSE = 1.5
_FOR_COUNTS = 'Take their plain .mean(), or use us.fit with likelihood="poisson".'


def weighted_mean(measurements: Any) -> Measurement:
    """The best estimate from several measurements of one quantity. It stays correlated with them.

    Their own uncertainties, declared covariances and shared offsets set the weights. A shared gain counts as an offset
    of its mean effect, so it cannot bias the mean. There is a `FitWarning` if the measurements plainly disagree.

    >>> us.weighted_mean(["9.81 ± 0.03", "9.79 ± 0.11", "9.80 ± 0.04", "9.60 ± 0.70"])
    9.805 ± 0.024
    """
    x = _checked(measurements)
    jacobian = parts.jacobian_of(x)
    errors = PointErrors([jacobian], "levelled")
    u = parts.quiet_u(x)
    whitening = errors.whitening(own_scale=errors.stated_scale())
    if zero_counts(jacobian, whitening.sigma if errors.has_own else np.zeros(x.size)).size:
        raise UnsicherError(f"A count of zero has no uncertainty, and would take all the weight. {_FOR_COUNTS}")
    if not u.any():
        raise UnsicherError(
            "These values have no uncertainties to weight by. For plain readings, use us.from_readings."
        )
    projection = Projection(np.ones((x.size, 1)), whitening)
    weights = projection.factor @ whitening.transposed(projection.basis).T
    # Differences keep the digits of values that agree closely.
    centre = x.value[np.argmin(whitening.sigma)]
    mean = parts.linearized(centre + (weights @ (x.value - centre))[0], [(weights, x)], x.unit)
    residuals = x.value - mean.value
    whitened = whitening.apply(residuals)
    if projection.violates(whitened, whitening.apply(x.value)):
        raise UnsicherError("Some of these values differ although they are exact, or fully correlated.")
    if projection.constraints:
        warn("An exact value takes all the weight, so the mean is exact too. Give it an uncertainty.", FitWarning)
    chi2 = projection.chi2(whitened)
    if _disagree(chi2, projection.dof) and (errors.has_unweighted or not errors.states_noise):
        chi2 = min(chi2, _lenient_chi2(x, mean, weights, errors.states_noise))
    _warn_of_disagreement(chi2, projection.dof)
    _warn_of_bias(count_bias(jacobian, residuals), weights, mean)
    if parts.quiet_u(mean) > _WORSE * u[u > 0].min():
        warn(
            "The mean is less certain than the best of these values, as an input that they share affects them "
            'unequally. To weight by that too, use us.fit("c", range(len(values)), values, weights="full").',
            FitWarning,
        )
    return mean


def _checked(measurements: Any) -> Measurement:
    if not isinstance(measurements, Measurement) and not hasattr(measurements, "__len__"):
        measurements = list(measurements)
    x = as_measurement(measurements, texts=True)
    if x.ndim != 1 or not x.size:
        raise UnsicherError(f"A weighted mean takes a list or a vector of measurements, not the shape {x.shape}.")
    for index in np.flatnonzero(~np.isfinite(x.value) | ~np.isfinite(parts.quiet_u(x)))[:1]:
        raise UnsicherError(f"The measurement at index {index} is {x[index]}. Leave it out: x[np.isfinite(x)].")
    return x


def _disagree(chi2: float, dof: int) -> bool:
    p_value = tail_probability(chi2, dof)
    return p_value is not None and p_value < _DISAGREE


def _lenient_chi2(x: Measurement, mean: Measurement, weights: Floats, states_noise: bool) -> float:
    """χ² under all errors, shared ones as they are, and where none is stated with as much noise as would not matter.

    The mean may move only within its u, or a shared gain could explain any scatter by shrinking all values to zero.
    """
    u = float(parts.quiet_u(mean))
    noise = 0.0 if states_noise else _MATTERS * u / float(np.linalg.norm(weights))
    widened = x.without_unit() + Measurement(np.zeros(x.size), noise) + Measurement(0, u)
    whitened = PointErrors([parts.jacobian_of(widened)], "full").whitening().apply(x.value - mean.value)
    return float(whitened @ whitened)


def _warn_of_disagreement(chi2: float, dof: int) -> None:
    if _disagree(chi2, dof):
        p_value = tail_probability(chi2, dof)
        warn(
            f"The measurements disagree (χ²/dof = {chi2:.3g}/{dof}, p = {p_value:.2g}), so the uncertainty of their "
            "mean is too small. Look for a systematic error, or take it from their scatter with us.from_readings.",
            FitWarning,
        )


def _warn_of_bias(change: Floats | None, weights: Floats, mean: Measurement) -> None:
    if change is not None and (bias := abs((weights @ change)[0])) > TOLERATED_BIAS * parts.quiet_u(mean) > 0:
        share = bias / parts.quiet_u(mean)
        warn(f"Weights from the counts themselves bias the mean by {share:.2g} of its u. {_FOR_COUNTS}", FitWarning)
