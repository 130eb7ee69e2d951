"""The samples, the range and the bins, as the user gave them and as plain numbers."""

from functools import cached_property
from numbers import Integral

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.data import flat_errors, in_unit_of_data
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.measurement import access
from unsicher.statistics.histogram import class_edges

Interval = tuple[float, float]
WHOLE_LINE = (-np.inf, np.inf)


class Samples:
    """`values` has them as they came, and `ordered` in rising order."""

    def __init__(self, given: object) -> None:
        series = access.as_measurement(given, texts=True)
        if series.ndim != 1 or not series.size:
            raise FitError(
                f"The samples must be a list with one value for each event, not of the shape {series.shape}."
            )
        self.values, self.unit, self.errors = access.values_of(series), series.unit, flat_errors(series)
        name = getattr(given, "name", None)
        self.name = name if isinstance(name, str) else series.name
        self.size = series.size
        unusable = ~np.isfinite(self.values + (access.quiet_u(series) if self.errors.terms else 0.0))
        for index in np.flatnonzero(unusable)[:1]:
            what = "uncertainty of the sample" if np.isfinite(self.values[index]) else "sample"
            raise FitError(
                f"The {what} at index {index} is NaN or infinite. Correct it, or leave such samples out, as in "
                "samples[np.isfinite(samples)]."
            )
        self.ordered = np.sort(self.values)
        self.low, self.high = float(self.ordered[0]), float(self.ordered[-1])

    def some(self, count: int) -> Floats:
        """Up to so many, which are distributed as all are."""
        count = min(count, self.size)
        return np.asarray(self.ordered[((np.arange(count) + 0.5) * self.size / count).astype(int)])

    @cached_property
    def spread(self) -> float:
        quartiles = self.ordered[[self.size // 4, 3 * self.size // 4]]
        return float(quartiles[1] - quartiles[0]) or (self.high - self.low) or abs(self.low) or 1.0

    @cached_property
    def step(self) -> float:
        """That of the scale to which the samples were rounded, if many of them are equal; else 0."""
        gaps = np.diff(self.ordered)
        distinct = gaps[gaps > 1e-9 * self.spread]
        if distinct.size > 0.9 * gaps.size or not distinct.size:
            return 0.0
        step, steps = distinct.min(), distinct / distinct.min()
        return float(step) if np.quantile(np.abs(steps - np.round(steps)), 0.9) < 0.05 else 0.0

    def between_steps(self, edges: Floats) -> Floats:
        """Edges moved to where rounding has carried no sample across."""
        return self.low + (np.floor((edges - self.low) / self.step) + 0.5) * self.step if self.step else edges

    def counts(self, edges: Floats) -> Floats:
        """A sample on an edge is in the upper bin, but for the last edge."""
        places = np.searchsorted(self.ordered, edges - 4 * np.spacing(np.abs(np.nan_to_num(edges) / 2)))
        places[-1] = np.searchsorted(self.ordered, edges[-1], "right")
        return np.asarray(np.diff(places), dtype=float)

    def point_errors(self) -> PointErrors | None:
        return PointErrors([self.errors]) if self.errors.terms else None

    def numbers(self, given: object, what: str) -> Floats:
        """In the unit of the samples, and without the errors that they share with these."""
        x = in_unit_of_data(given, self.unit, what)
        if np.any(access.quiet_u(x)) and not set(access.jacobian_of(x).sources) <= set(self.errors.sources):
            raise FitError(f"The {what} has an uncertainty of its own, which would be lost. Pass its .value.")
        return access.values_of(x)

    def within(self, ends: Interval, what: str, advice: str) -> Interval:
        """The ends, widened by what a change of unit may have rounded off."""
        low, high = ends[0] - 1e-14 * abs(ends[0]), ends[1] + 1e-14 * abs(ends[1])
        if self.low < low or self.high > high:
            outside = np.flatnonzero((self.values < low) | (self.values > high))
            raise FitError(
                f"{outside.size} of the {self.size} samples {'lies' if outside.size == 1 else 'lie'} outside {what}, "
                f"{self.span_text(ends)}, such as {self.text(self.values[outside[0]])} at index {outside[0]}. {advice}"
            )
        return min(ends[0], self.low), max(ends[1], self.high)

    def text(self, x: float) -> str:
        return f"{x:.10g} {self.unit}" if self.unit and np.isfinite(x) else f"{x:.10g}"

    def span_text(self, ends: Interval) -> str:
        return f"from {self.text(ends[0])} to {self.text(ends[1])}"


def checked_range(given: object, samples: Samples) -> Interval:
    ends = list(given) if np.iterable(given) and not isinstance(given, str) else []
    numbers = [
        np.array(far) if end is None else samples.numbers(end, "range")
        for end, far in zip(ends, WHOLE_LINE, strict=False)
    ]
    if len(ends) != 2 or any(end.ndim for end in numbers) or not numbers[0] < numbers[1]:
        raise FitError(f"range is a pair (low, high) with low below high, and None for no end, not {given!r:.40}.")
    return samples.within((float(numbers[0]), float(numbers[1])), "the range", "Widen it, or leave those samples out.")


def are_edges(bins: object) -> bool:
    return not isinstance(bins, str) and np.iterable(bins)


def given_edges(bins: object, samples: Samples) -> Floats:
    edges = np.array(samples.numbers(list(bins) if isinstance(bins, range) else bins, "edge of a bin"))
    if edges.ndim != 1 or edges.size < 2 or not np.all(edges[1:] > edges[:-1]):
        raise FitError("The edges of the bins must be two or more numbers in rising order.")
    edges[[0, -1]] = samples.within((edges[0], edges[-1]), "the bins", "Add bins, or leave those samples out.")
    return edges


def equal_edges(bins: object, samples: Samples, ends: Interval) -> Floats:
    """So many bins over the range, and up to the outermost sample where that has no end."""
    if not isinstance(bins, str) and (not isinstance(bins, Integral) or isinstance(bins, bool) or int(bins) < 1):
        raise FitError(f"bins is a whole number of bins, or their edges, not {bins!r:.40}.")
    count = class_edges(samples.values, float(samples.values.std()), bins, None).size - 1
    low, high = np.where(np.isfinite(ends), ends, (samples.low - samples.step / 2, samples.high + samples.step / 2))
    edges = np.linspace(low, high, count + 1)
    edges[1:-1] = samples.between_steps(edges[1:-1])
    return np.unique(edges.clip(low, high))
