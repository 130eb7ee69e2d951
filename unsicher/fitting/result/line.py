"""What a straight line has beyond other fits: its centroid, and the sums that a report shows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.core.variance import covariance_root, gram
from unsicher.fitting.model.linear import Polynomial
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.units.products import product_unit
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.measurement.hints import ArrayInput, ScalarOrText
from unsicher.notation import Printable, escape, join_blocks
from unsicher.notation.cells import Cell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options
from unsicher.units import difference_unit


class LineFit(Fit):
    """The result of `fit_line`.

    It is a `Fit` that also has `slope`, `intercept`, `centroid` and `explain()`. The class is there for annotations and
    `isinstance`; its constructor is not public.

    >>> line = us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5))
    >>> line.slope, line.intercept, line.centroid
    (2.00 ± 0.23, 1.0 ± 0.5, 1.5)
    >>> line(2), line.inverse(Measurement(4, 0.6))
    (5.00 ± 0.28, 1.5 ± 0.4)
    """

    if TYPE_CHECKING:
        # A line has one predictor.
        @property
        def x(self) -> MeasurementArray: ...
        @overload  # type: ignore[override]
        def __call__(self, x: ScalarOrText) -> Measurement: ...
        @overload
        def __call__(self, x: ArrayInput) -> MeasurementArray: ...
        def __call__(self, x: object) -> Measurement: ...

    @property
    def slope(self) -> Measurement:
        """The slope, correlated with the intercept and the data.

        >>> us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5)).slope
        2.00 ± 0.23
        """
        return next(iter(self))

    @property
    def intercept(self) -> Measurement:
        """The height at x = 0; an exact zero through the origin.

        >>> us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5)).intercept
        1.0 ± 0.5
        """
        return list(self)[1] if len(self) == 2 else access.constant(0.0, self.y.unit).named("intercept")

    @property
    def centroid(self) -> float | Any:
        """The x at which slope and height are uncorrelated, and the line is known best. None through the origin."""
        model, estimate = self._model, self._estimate
        if len(self) == 1 or not isinstance(model, Polynomial):
            return None
        root = covariance_root(estimate.errors.mapped(estimate.optimum.projection.factor, (2,)))
        (variance, covariance), _ = gram(root, root)
        if not variance:
            return self.explain().mean_x
        # Rounded, since the last digits are noise and the centroid is often a round number.
        return model.centre - model.width * round(float(covariance / variance), 13)

    def explain(self) -> LineSums:
        """The means and sums from which the line follows.

        >>> sums = us.fit_line([0, 1, 2, 3], [1.1, 2.9, 4.9, 7.1]).explain()
        >>> round(sums.mean_y, 6), round(sums.s_xy / sums.s_xx, 6)
        (4.0, 2.0)
        """
        estimate, n = self._estimate, self.y.size
        whitening = estimate.optimum.whitening
        ones, x, y = (whitening.locally(v.reshape(-1)) for v in (np.ones(n), estimate.x[0], estimate.optimum.values))
        # Errors that many points share would make sums that nobody can check, so they come off the points instead.
        y = y + whitening.without_broad(estimate.optimum.residuals)
        total = float(ones @ ones)
        mean_x, mean_y = float(ones @ x) / total, float(ones @ y) / total
        if len(self) == 2:
            x, y = x - mean_x * ones, y - mean_y * ones
        # Weights with the mean 1, so that equal ones give the usual sample variance.
        share = n / total / (n - 1 if len(self) == 2 else n)
        weighted = bool(whitening.is_banded or np.ptp(whitening.sigma) > 1e-12 * whitening.sigma.min())
        return LineSums(n, mean_x, mean_y, float(x @ x) * share, float(x @ y) * share, weighted, self)


@dataclass(frozen=True, eq=False, repr=False)
class LineSums(Printable):
    """`n`, `mean_x`, `mean_y`, the variance `s_xx` of x and the covariance `s_xy`, under the weights of the fit.

    Through the origin, `s_xx` and `s_xy` are the means of x² and x·y.

    >>> us.fit_line([0, 1, 2, 3], [1.1, 2.9, 4.9, 7.1]).explain().mean_x
    1.5
    """

    n: int
    mean_x: float
    mean_y: float
    s_xx: float
    s_xy: float
    _is_weighted: bool
    _fit: LineFit

    def _written(self, style: Options) -> str:
        x_unit, y_unit = self._fit.x.unit, self._fit.y.unit
        w, centred = "w·" if self._is_weighted else "", len(self._fit) == 2
        dx, dy, count = ("(x − mean x)", "(y − mean y)", "(n − 1)") if centred else ("x", "y", "n")
        results = [ValueCell(p.value, float(access.quiet_u(p)), p.unit) for p in self._fit]
        rows: list[tuple[str, str, Cell]] = [
            ("n", "", NumberCell(self.n)),
            ("mean x", f"Σ {w}x / n", NumberCell(self.mean_x, 6, unit=x_unit)),
            ("mean y", f"Σ {w}y / n", NumberCell(self.mean_y, 6, unit=y_unit)),
            ("Sx²", f"Σ {w}{dx}² / {count}", NumberCell(self.s_xx, 6, unit=product_unit([(x_unit, 2)]))),
            (
                "Sxy",
                f"Σ {w}{dx}·{dy} / {count}",
                NumberCell(self.s_xy, 6, unit=product_unit([(x_unit, 1), (y_unit, 1)])),
            ),
            ("slope", "Sxy / Sx²", results[0]),
        ]
        if centred:
            rows.append(("intercept", "mean y − slope·mean x", results[1]))
        if self._fit.scatter is not None:
            scatter = NumberCell(self._fit.scatter, 6, unit=difference_unit(y_unit))
            rows.append(("scatter", f"√(Σ (y − fit)² / (n − {len(self._fit)}))", scatter))
        blocks = [write_table(["quantity", "formula", "value"], rows, style)]
        estimate = self._fit._estimate
        if self._is_weighted:
            kind = "the inverse covariance of the points" if estimate.optimum.whitening.is_banded else "1/u²"
            blocks.append(escape(f"The weights w follow {kind}, and have the mean 1.", style))
        noticeable = 1e-3 * (self._fit.scatter or np.inf)
        if np.abs(estimate.shared_misses).max() > noticeable:
            blocks.append(escape("The sums are over the points less their likeliest shared errors.", style))
        if np.abs(estimate.target - self._fit._data.y_values).max() > noticeable:
            blocks.append(escape("The sums are over the points moved along the line to their likeliest x.", style))
        return join_blocks(blocks, style)
