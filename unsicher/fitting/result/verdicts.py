"""Whether to trust a fit, in words."""

import math
from collections.abc import Iterator

import numpy as np

from unsicher.core.matrices import row_norms
from unsicher.fitting.result.figures import Figures
from unsicher.fitting.solving.chances import student_tail

# A χ² is called too large or too small if chance gives such a one less often than this.
_UNLIKELY = 0.01
# A point is called an outlier if chance puts any of the points that far off less often than this.
_OUTLYING = 0.001
# With fewer degrees of freedom, an uncertainty is itself only rough.
_FEW_DOF = 5
# The gain in χ² over a constant, with uncertainties from the scatter, that noise seldom gives a nonlinear model.
_BEYOND_NOISE = 20
_SOUND = "Sound: the points scatter about the model as their uncertainties predict."
_SOUND_ROUGHLY = "Sound: χ² is large, but within what uncertainties from so few readings allow."


def verdicts(fit: Figures) -> list[str]:
    first, checks = _scatter_verdict(fit), [f"Check: {doubt}." for doubt in _doubts(fit)]
    return checks if checks and first in (_SOUND, _SOUND_ROUGHLY) else [first, *checks]


def _doubts(fit: Figures) -> Iterator[str]:
    for label, series in fit._series():
        place = f"in {label}, " * bool(label)
        if (point := _outlier(series)) is not None:
            index = series._data.layout.index(point)
            cause = "so it may be misread or mistyped"
            yield f"{place}the point at index {index} lies far further off than the others, {cause}"
        elif _has_pattern(series):
            yield f"{place}the residuals run in a pattern, so the model misses something or the points drift"
        elif label and _scatters_more(series) and not _scatters_more(fit):
            yield f"{place}the points scatter more than their uncertainties explain"
    if fit._at_bounds:
        yield f"{' and '.join(fit._at_bounds)} ended at a bound, so the uncertainties mean little"
    elif fit._ill_defined:
        yield loosely_fixed(fit._ill_defined)
    elif all(_may_fit_noise(series) for _, series in fit._series()):
        yield "a constant describes the data nearly as well, so what the model found may be noise"
    for doubt in fit._estimate.doubts:
        yield doubt[0].lower() + doubt[1:].removesuffix(".")


def loosely_fixed(names: list[str]) -> str:
    return f'the data fix {", ".join(names)} so loosely that ± u is only a rough guide; see fit.profile("{names[0]}")'


def _scatter_verdict(fit: Figures) -> str:
    if not fit.dof:
        return "Unchecked: with as many parameters as points, the data cannot test the model."
    estimate, test = fit._estimate, fit._estimate.goodness
    if test is None or test.chance is None:
        if estimate.options.scale == "stated":
            return "Unchecked: the points have no uncertainties of their own, and their scatter is not included."
        if all(_has_no_scatter(series) for _, series in fit._series()):
            return "Check: the points have no scatter, so it tells nothing of the uncertainty. State that of y."
        few = " With so few points the scatter is itself uncertain; see us.interval." if fit.dof < _FEW_DOF else ""
        lacking = "noise" if estimate.shared_set_weights else "uncertainties"
        return f"Unchecked: without stated {lacking} the scatter cannot test the model; look at the residuals.{few}"
    if (
        estimate.scale == "added"
        and test.chance < _UNLIKELY
        and all(_has_noise_added(series) for _, series in fit._series())
    ):
        return (
            "Check: the points scatter more than the instruments explain, so noise was added. That is right for noise, "
            "but not for a model that does not fit; look at the residuals."
        )
    if test.chance < _UNLIKELY:
        causes = "the model does not fit, or the stated uncertainties are too small"
        scaled = estimate.scale == "scatter"
        advice = "Scaling mends only the second." if scaled else 'If it is the second, use scale="scatter".'
        return f"Do not trust as it is: the scatter is too large, so {causes}. {advice}"
    if test.chance > 1 - _UNLIKELY:
        return "Check: the scatter is too small, so the stated uncertainties are too large, or shared by the points."
    return _SOUND_ROUGHLY if (test.p_value or 0.0) < _UNLIKELY else _SOUND


def _has_noise_added(fit: Figures) -> bool:
    found = fit._estimate.own_errors.get("found")
    return found is not None and bool(fit._of_used_points(found.u).all())


def _scatters_more(fit: Figures) -> bool:
    test = fit._estimate.goodness
    return test is not None and test.chance is not None and test.chance < _OUTLYING / 10


def _has_pattern(fit: Figures) -> bool:
    """Wald and Wolfowitz: whether the signs of the residuals along x change too seldom, at 3 sigma."""
    whitening = fit._estimate.optimum.whitening
    if len(fit._data.predictors) > 1 or whitening.reach > fit._data.layout.is_complex:
        return False
    misses = (fit._misses - fit._estimate.shared_misses)[fit._data.layout.order(fit._data.x_values[0])]
    if np.abs(misses).max() <= 1e-9 * np.abs(fit._data.y_values).max() or fit._estimate.options.likelihood == "poisson":
        return False
    above, n = misses > 0, misses.size
    expected = 2.0 * np.count_nonzero(above) * np.count_nonzero(~above) / n
    changes = np.count_nonzero(np.diff(above))
    return bool(expected > 1 and changes < expected - 3 * math.sqrt(expected * (expected - 1) / (n - 1)))


def _outlier(fit: Figures) -> int | None:
    """The point that is too far off for the scatter of the others, and for its stated uncertainty."""
    estimate, optimum = fit._estimate, fit._estimate.optimum
    is_simple = not optimum.whitening.is_banded and optimum.whitening.exact is None
    if fit.dof < 3 or not is_simple or estimate.options.likelihood == "poisson" or _has_no_scatter(fit):
        return None
    with np.errstate(all="ignore"):
        # What χ² would lose without each point.
        gains = optimum.residuals**2 / np.maximum(1 - row_norms(optimum.projection.basis) ** 2, 1e-9)
        worst = int(gains.argmax())
        rest = (optimum.residuals @ optimum.residuals - gains[worst]) / (fit.dof - 1)
        t = np.sqrt(gains[worst] / max(rest, float(estimate.is_normalised)))
    return worst if 2 * gains.size * student_tail(t, fit.dof - 1) < _OUTLYING else None


def _may_fit_noise(fit: Figures) -> bool:
    """A search among all places and widths finds a peak of 3 sigma, or a frequency, in any noise."""
    estimate, optimum = fit._estimate, fit._estimate.optimum
    if fit._is_linear or len(fit.names) < 3 or not fit.dof or optimum.whitening.exact is not None:
        return False
    about_constant = fit._data.layout.about_constant(estimate.target, optimum.whitening.apply)
    chi2 = optimum.residuals @ optimum.residuals
    return bool(about_constant @ about_constant - chi2 < _BEYOND_NOISE * chi2 / fit.dof)


def _has_no_scatter(fit: Figures) -> bool:
    return bool((fit.scatter or 0.0) <= 1e-13 * np.abs(fit._data.y_values).max())
