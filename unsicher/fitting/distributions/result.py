"""The result of `us.fit_distribution`."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, NoReturn

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.distributions.checks import lopsided
from unsicher.fitting.distributions.density import Density
from unsicher.fitting.distributions.histogram import Histogram
from unsicher.fitting.model.base import Model
from unsicher.fitting.result import summary, verdicts
from unsicher.fitting.result.curve import Curve
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.likelihood import Likelihood
from unsicher.measurement import MeasurementArray, access
from unsicher.notation import escape, join_blocks
from unsicher.settings import Options
from unsicher.statistics.number_text import number, without_noise
from unsicher.units import Unit

_UNLIKELY = 0.01


class Findings(NamedTuple):
    """What the summary and the figure tell beside the parameters."""

    events: int
    # None for single events.
    bins: int | None
    histogram: Histogram
    test: Goodness | None
    outlier: int | None
    has_shared_errors: bool


class DistributionFit(Fit):
    """`x` and `y` are a histogram of the samples, on the scale of the density."""

    def __init__(
        self, model: Density, data: Data, estimate: Estimate, units: Sequence[Unit | None], findings: Findings
    ) -> None:
        self._findings = findings
        self._ends = np.add(model.ends, (0.5, -0.5)) if model.shape.is_discrete else model.ends
        super().__init__(model, data, estimate, units)

    def _fitted_values(self, model: Model) -> Floats:
        return self._findings.histogram.expected

    @property
    def scatter(self) -> None:
        """None, as events do not scatter about a curve."""

    @property
    def r2(self) -> None:
        """None, as it would depend on the bins."""

    @cached_property
    def residuals(self) -> MeasurementArray:
        """The heights of the bins less the mean density in each, with the scatter that the fit expects."""
        if self._findings.bins is None:
            raise FitError("Single events have no residuals. Fit with bins=, or look at us.plot.fit(fit).")
        return access.as_array(access.from_parts(self._misses, self._estimate.y_errors, self.y.unit))

    def reading(self, values: object) -> NoReturn:
        """A distribution has no readings of y."""
        raise FitError("The fit of a distribution has no readings of y. For the mean of samples, use us.from_readings.")

    def _curves(self, what: str) -> list[Curve]:
        if self._findings.histogram.is_discrete:
            raise FitError(f"Only a density has {what}. For a discrete distribution, add up fit([0, 1, 2, …]).")
        return super()._curves(what)

    @cached_property
    def _ill_defined(self) -> list[str]:
        estimate = self._estimate
        try:
            likelihood = estimate.objective(self._model) if estimate.objective and self._model else None
            return (
                lopsided(likelihood, estimate.optimum.p, estimate.own_root)
                if isinstance(likelihood, Likelihood)
                else []
            )
        except Exception:
            return []  # printing never raises, whatever has become of the variables that the density uses

    def _written(self, style: Options) -> str:
        table, findings = summary.parameter_table(self, style), self._findings
        if style.markup == "csv":
            return table
        bins = f" in {findings.bins} bins" if findings.bins else ""
        unit = self._data.layout.units[0]
        low, high = (
            number(without_noise(end, 12), style, unit=unit)
            if np.isfinite(end)
            else escape("∞" if end > 0 else "-∞", style)
            for end in self._ends
        )
        method = f"{'Binned' if bins else 'Unbinned'} maximum likelihood, with the density normalised from "
        origin = "its curvature" + " and the errors that the samples share" * findings.has_shared_errors
        blocks = [escape(f"Fit of the distribution {self._model_text} to {findings.events} events{bins}", style), table]
        if self.chi2 is not None:
            blocks.append(summary.figure_line(self, style))
        blocks.append(f"{escape(method, style)}{low} to {high}{escape(f'; uncertainties from {origin}.', style)}")
        return join_blocks([*blocks, *(escape(line, style) for line in self._verdicts())], style)

    def _verdicts(self) -> Iterator[str]:
        test, checks = self._findings.test, list(self._checks())
        if test is None or test.p_value is None:
            yield f"Unchecked: there are too few {'bins' if self._findings.bins else 'events'} to test the density."
        elif test.p_value < _UNLIKELY:
            yield (
                "Do not trust as it is: the histogram of the samples differs from the density by more than chance "
                "explains. Look at the plot, and check the density and its range."
            )
        elif not checks:
            yield "Sound: the histogram of the samples agrees with the density."
        yield from (f"Check: {check}." for check in checks)

    def _checks(self) -> Iterator[str]:
        if (index := self._findings.outlier) is not None:
            yield f"the sample at index {index} lies too far out for this density, so it may be misread or mistyped"
        if self._ill_defined:
            yield verdicts.loosely_fixed(self._ill_defined)
        for doubt in self._estimate.doubts:
            yield doubt[0].lower() + doubt[1:].removesuffix(".")
