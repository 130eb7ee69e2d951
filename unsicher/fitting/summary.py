"""A fit as a short report, which says in words whether to trust it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from unsicher.core.matrices import row_norms
from unsicher.notation import NumberCell, ValueCell, escape, join_blocks, write_table
from unsicher.notation.cells import Cell
from unsicher.settings import Options
from unsicher.statistics.report import number

if TYPE_CHECKING:
    from unsicher.fitting.result import Fit

# A χ² is called too large or too small if chance gives such a one less often than this.
_UNLIKELY = 0.01
_MOST_CORRELATIONS = 8
_WEIGHTS = {
    "auto": "weights from the points' own uncertainties",
    "full": "weights from the full covariance",
    "diagonal": "weights from each point's total uncertainty",
    "equal": "equal weights",
    "given": "the given weights",
}
_X_ERRORS = {"total": " in x and y (errors in variables)", "effective_variance": " in x and y (effective variance)"}


def written(fit: Fit, style: Options) -> str:
    if style.markup == "csv":
        return _parameters(fit, style)
    title = escape(f"Fit of {fit._text} to {fit.y.size} points", style)
    lines = [escape(line, style) for line in (_method(fit), *_verdicts(fit))]
    return join_blocks([title, _parameters(fit, style), _figures(fit, style), *lines], style)


def _parameters(fit: Fit, style: Options) -> str:
    header: list[Cell] = ["parameter", "value"]
    rows: list[list[Cell]] = [[p.name, ValueCell(p.value, u, p.unit)] for p, u in zip(fit, fit.params.u, strict=True)]
    if fit._estimate.scatter_root is not None:
        header.append("u from scatter")
        for row, p, u in zip(rows, fit, row_norms(fit._factor @ fit._estimate.scatter_root), strict=True):
            row.append(NumberCell(u, 2, unit=p.unit and p.unit.difference))
    if 1 < len(fit) <= _MOST_CORRELATIONS:
        header += [f"r({name})" for name in fit.names[:-1]]
        for i, (row, coefficients) in enumerate(zip(rows, fit.correlation, strict=True)):
            row += [NumberCell(r, places=3) if j < i else None for j, r in enumerate(coefficients[:-1])]
    return write_table(header, rows, style)


def _figures(fit: Fit, style: Options) -> str:
    def named(name: str, figure: str) -> str:
        return escape(f"{name} = ", style) + figure

    figures = []
    if fit.chi2 is not None and fit.reduced_chi2 is not None and fit.p_value is not None:
        name = "deviance" if fit._estimate.options.likelihood == "poisson" else "χ²"
        chi2 = number(fit.chi2, style, max(3, len(f"{fit.chi2:.0f}")) if fit.chi2 < 1e6 else 3)
        figures += [named(f"{name}/dof", f"{chi2}/{fit.dof} = {number(fit.reduced_chi2, style, 3)}")]
        figures += [named("p", number(fit.p_value, style, 2))]
    elif fit.scatter is not None:
        figures += [named("scatter", number(fit.scatter, style, 3, fit.y.unit and fit.y.unit.difference))]
    if fit.p_value is None:
        figures += [named("dof", str(fit.dof))]
    if fit.r2 is not None:
        # Enough digits to show the first two that are not nines.
        nines = -math.floor(math.log10(max(1 - fit.r2, 1e-9))) - 1
        figures += [named("R²", number(fit.r2, style, max(3, nines + 2)))]
    return ", ".join(figures)


def _method(fit: Fit) -> str:
    estimate, options = fit._estimate, fit._estimate.options
    from_scatter = estimate.scale == "scatter"
    if options.likelihood == "poisson":
        return f"Poisson likelihood; uncertainties from the {'scatter' if from_scatter else 'expected counts'}."
    weights = _WEIGHTS["equal" if options.weights == "auto" and fit.chi2 is None else options.weights]
    if estimate.x_sets_weights:
        weights += _X_ERRORS[options.x_errors]
    if options.weights == "auto" and estimate.optimum.whitening.has_shared:
        weights += " and shared offsets"
    scale = "as stated" if not from_scatter else "from the scatter" if fit.chi2 is None else "scaled to the scatter"
    ignored = options.x_errors == "ignore" and any(np.any(x._quiet_u()) for x in fit._data.predictors)
    return f"Least squares with {weights}; uncertainties {scale}{', those of x ignored' * ignored}."


def _verdicts(fit: Fit) -> list[str]:
    verdicts = [_scatter_verdict(fit)]
    if _has_pattern(fit):
        verdicts.append("Check: the residuals run in a pattern, so the model misses something or the points drift.")
    if fit._at_bounds:
        verdicts.append(f"Check: {' and '.join(fit._at_bounds)} ended at a bound, so the uncertainties mean little.")
    return verdicts


def _scatter_verdict(fit: Fit) -> str:
    if not fit.dof:
        return "Unchecked: with as many parameters as points, the data cannot test the model."
    if fit.p_value is None:
        if fit._estimate.scale != "scatter":
            return "Unchecked: the points have no uncertainties of their own, and their scatter is not included."
        if (fit.scatter or 0.0) <= 1e-13 * np.abs(fit._data.y_values).max():
            return "Check: the points have no scatter, so it tells nothing of the uncertainty. State that of y."
        few = " With so few points the scatter is itself uncertain; see us.interval." if fit.dof < 5 else ""
        return f"Unchecked: without stated uncertainties the scatter cannot test the model; look at the residuals.{few}"
    scaled = fit._estimate.scale == "scatter"
    if fit.p_value < _UNLIKELY:
        causes = "the model does not fit, or the stated uncertainties are too small"
        if fit._estimate.has_unweighted:
            causes += ", or a shared input that sets no weights is off"
        advice = "Scaling mends only the second." if scaled else 'If it is the second, use scale="scatter".'
        return f"Do not trust as it is: the scatter is too large, so {causes}. {advice}"
    if fit.p_value > 1 - _UNLIKELY:
        return "Check: the scatter is too small, so the stated uncertainties are too large, or shared by the points."
    return "Sound: the points scatter about the model as their uncertainties predict."


def _has_pattern(fit: Fit) -> bool:
    """Wald and Wolfowitz: whether the signs of the residuals along x change too seldom, at 3 sigma."""
    whitening = fit._estimate.optimum.whitening
    if len(fit._data.predictors) > 1 or whitening.is_banded or whitening.has_shared:
        return False
    misses = fit._misses[np.argsort(fit._data.x_values[0], axis=None, kind="stable")]
    if np.abs(misses).max() <= 1e-9 * np.abs(fit._data.y_values).max() or fit._estimate.options.likelihood == "poisson":
        return False
    above, n = misses > 0, misses.size
    expected = 2.0 * np.count_nonzero(above) * np.count_nonzero(~above) / n
    changes = np.count_nonzero(np.diff(above))
    return bool(expected > 1 and changes < expected - 3 * math.sqrt(expected * (expected - 1) / (n - 1)))
