"""A fit as a short report."""

import math

import numpy as np

from unsicher.core.matrices import row_norms
from unsicher.fitting.result.figures import Figures
from unsicher.fitting.result.verdicts import verdicts
from unsicher.measurement import access
from unsicher.notation import escape, join_blocks
from unsicher.notation.cells import Cell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options
from unsicher.statistics.number_text import number
from unsicher.units import difference_unit

_MOST_CORRELATIONS = 8
_WEIGHTS = {
    "auto": "weights from the points' own uncertainties",
    "model": "weights from the points' own uncertainties, taken at the fitted values,",
    "full": "weights from the full covariance",
    "diagonal": "weights from each point's total uncertainty",
    "equal": "equal weights",
    "given": "the given weights",
}
_X_ERRORS = {"total": " in x and y (errors in variables)", "effective_variance": " in x and y (effective variance)"}


def written(fit: Figures, title: str, method: list[str], style: Options) -> str:
    if style.markup == "csv":
        return parameter_table(fit, style)
    lines = [escape(line, style) for line in verdicts(fit)]
    return join_blocks(
        [escape(title, style), parameter_table(fit, style), figure_line(fit, style), *method, *lines], style
    )


def title(fit: Figures) -> str:
    kind = "complex points" if fit._data.layout.is_complex else "points"
    return f"Fit of {fit._model_text} to {fit.y.size} {kind}{_left_out(fit)}{_plain_numbers(fit)}"


def _left_out(fit: Figures) -> str:
    kept = fit._data.layout.kept
    return "" if kept is None else f" ({kept.size - fit.y.size} with NaN left out)"


def _plain_numbers(fit: Figures) -> str:
    """Without this, the prefactor of a·xⁿ would seem to hold for x in any unit."""
    layout = fit._data.layout
    units = [f"{name} as a number in {unit}" for name, unit in zip(layout.names, layout.units, strict=True) if unit]
    return f", with {' and '.join(units)}" if units and fit._drops_units else ""


def parameter_table(fit: Figures, style: Options) -> str:
    header: list[Cell] = ["parameter", "value"]
    rows: list[list[Cell]] = [
        [p.name, ValueCell(p.value, u, p.unit)] for p, u in zip(fit.params, fit.params.u, strict=True)
    ]
    if fit._estimate.scatter_root is not None:
        header.append("u from scatter")
        for row, p, u in zip(rows, fit.params, row_norms(fit._factor @ fit._estimate.scatter_root), strict=True):
            row.append(NumberCell(u, 2, unit=difference_unit(p.unit)))
    if 1 < len(fit.names) <= _MOST_CORRELATIONS:
        header += [f"r({name})" for name in fit.names[:-1]]
        for i, (row, coefficients) in enumerate(zip(rows, fit.correlation, strict=True)):
            row += [NumberCell(r, places=3) if j < i else None for j, r in enumerate(coefficients[:-1])]
    return write_table(header, rows, style)


def figure_line(fit: Figures, style: Options) -> str:
    def named(name: str, figure: str) -> str:
        return escape(f"{name} = ", style) + figure

    figures = []
    if fit.chi2 is not None and fit.reduced_chi2 is not None and fit.p_value is not None:
        name = "deviance" if fit._estimate.options.likelihood == "poisson" else "χ²"
        chi2 = number(fit.chi2, style, max(3, len(f"{fit.chi2:.0f}")) if fit.chi2 < 1e6 else 3)
        figures += [named(f"{name}/dof", f"{chi2}/{fit.dof} = {number(fit.reduced_chi2, style, 3)}")]
        figures += [named("p", number(fit.p_value, style, 2))]
        least = fit._estimate.goodness.least_chi2 if fit._estimate.goodness else fit.chi2
        if abs(least - fit.chi2) > 0.01 * max(fit.chi2, 1):
            figures[-1] += (
                escape(" (for the least χ² under the whole covariance, ", style) + f"{number(least, style, 3)})"
            )
    elif fit.scatter is not None:
        figures += [named("scatter", number(fit.scatter, style, 3, difference_unit(fit.y.unit)))]
    if fit.p_value is None:
        figures += [named("dof", str(fit.dof))]
    if fit.r2 is not None:
        # Enough digits to show the first two that are not nines.
        nines = -math.floor(math.log10(max(1 - fit.r2, 1e-9))) - 1
        figures += [named("R²", number(fit.r2, style, max(3, nines + 2)))]
    return ", ".join(figures)


def method(fit: Figures, style: Options) -> str:
    return escape(method_in_words(fit), style) + (_noise(fit, style) if fit._estimate.scale == "added" else "")


def method_in_words(fit: Figures) -> str:
    estimate, options = fit._estimate, fit._estimate.options
    if options.likelihood == "poisson":
        origin = "scatter" if estimate.scale == "scatter" else "expected counts"
        return f"Poisson likelihood; uncertainties from the {origin}."
    scale = {
        "stated": "as stated",
        "added": "as stated, plus noise",
        "scatter": "from the scatter" if fit.chi2 is None else "scaled to the scatter",
    }[estimate.scale]
    series = [each for _, each in fit._series()]
    if len(series) > 1 and estimate.scale == "added":
        scale = f"{'as stated, or else ' * (fit.chi2 is not None)}from the scatter of each part"
    ignored = options.x_errors == "ignore" and any(
        np.any(access.quiet_u(x)) for each in series for x in each._data.predictors
    )
    return f"Least squares with {_weights(fit)}; uncertainties {scale}{', those of x ignored' * ignored}."


def _weights(fit: Figures) -> str:
    estimate, weights = fit._estimate, fit._estimate.options.weights
    text = _WEIGHTS[weights] + (_X_ERRORS[estimate.options.x_errors] if estimate.x_sets_weights else "")
    if not estimate.options.moves_gains:
        return text
    shared = "from shared offsets and gains"
    if fit.chi2 is not None:
        return f"{text} and {shared}" if estimate.shared_set_weights else text.rstrip(",")
    if len(fit._series()) > 1:
        return "weights from the noise of each part" + f" and {shared}" * estimate.shared_set_weights
    if estimate.x_sets_weights and fit._data.layout.is_complex:
        return "weights from the noise and the uncertainties of x" + f" and {shared}" * estimate.shared_set_weights
    if not estimate.shared_set_weights:
        return _WEIGHTS["equal"]
    return f"weights {'from the noise and ' * ('found' in estimate.own_errors)}{shared}"


def _noise(fit: Figures, style: Options) -> str:
    """How much was added, and to which points."""
    u, unit = fit._estimate.own_errors["found"].u, difference_unit(fit.y.unit)
    noisy = u[u > 0]
    sizes = dict.fromkeys(number(float(size), style, 2, unit) for size in (noisy.min(), noisy.max()))
    points = (
        "each point"
        if noisy.size == fit._of_used_points(u).size
        else f"the points without any ({noisy.size // len(fit._data.parts)} of {fit.y.size})"
    )
    pattern = (
        " in the pattern of the weights" if fit._estimate.options.weights == "given" else " as its stated error varies"
    )
    end = f" was added to y at {points}{pattern * (len(sizes) > 1)}, to match the scatter."
    return escape(" A noise of ", style) + escape(" to ", style).join(sizes) + escape(end, style)
