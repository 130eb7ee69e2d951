"""Descriptive statistics of series of readings."""

import math
from dataclasses import dataclass

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import access
from unsicher.notation import Printable, escape, join_blocks
from unsicher.notation.cells import Cell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options
from unsicher.statistics.argument_checks import numbers_and_unit
from unsicher.statistics.histogram import ProbabilityPaper, class_counts, class_edges, probability_paper
from unsicher.statistics.hypothesis_tests import Normality, SignTest, normality, sign_test
from unsicher.statistics.number_text import number, without_noise
from unsicher.statistics.sample import sample_of, warn_if_all_equal
from unsicher.units import Unit, as_unit, difference_unit

_SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class Description(Printable):
    """`n`, `mean`, `std` (with n − 1), `standard_error`, `minimum` and `maximum` of a series, as numbers in `unit`.

    Class i reaches from `edges[i]` to `edges[i + 1]` and holds `counts[i]` readings; `frequencies` and `cumulative`
    are shares of n. `paper`, `sign_test` and `normality` are None where the readings are too few or too alike.

    Get one from `us.describe`; the constructor is not public.

    >>> summary = us.describe([1, 2, 2, 4], bins=3)
    >>> summary.edges, summary.frequencies
    (array([1., 2., 3., 4.]), array([0.25, 0.5 , 0.25]))
    """

    n: int
    mean: float
    std: float
    standard_error: float
    minimum: float
    maximum: float
    unit: Unit | None
    edges: Floats
    counts: Indices
    frequencies: Floats
    cumulative: Floats
    paper: ProbabilityPaper | None
    sign_test: SignTest | None
    normality: Normality | None

    def _written(self, style: Options) -> str:
        difference = difference_unit(self.unit)
        rows: list[list[Cell]] = [
            ["readings", NumberCell(self.n)],
            ["mean", ValueCell(self.mean, self.standard_error, self.unit)],
            ["standard deviation", NumberCell(self.std, 3, unit=difference)],
            ["standard error", NumberCell(self.standard_error, 3, unit=difference)],
            ["smallest", self._reading(self.minimum)],
            ["largest", self._reading(self.maximum)],
        ]
        if self.paper is not None:
            rows.append(["mean on probability paper", self._reading(self.paper.mean)])
            rows.append(["deviation on probability paper", NumberCell(self.paper.std, 3, unit=difference)])
        if style.markup == "csv":
            return write_table(["figure", "value"], rows, style)
        return join_blocks([write_table(None, rows, style), self._signs(style), self._shape(style)], style)

    def _reading(self, x: float) -> NumberCell:
        return NumberCell(resolved(x, self.std), unit=self.unit)

    def _signs(self, style: Options) -> str:
        if (test := self.sign_test) is None:
            return ""
        reference = number(resolved(test.reference, self.std), style, unit=self.unit)
        counts = f"{test.above} above, {test.below} below, {'passed' if test.passed else 'not passed'}."
        return f"Sign test about {reference}: {counts}"

    def _shape(self, style: Options) -> str:
        if (test := self.normality) is None:
            return ""
        verdict = "speaks against" if test.p_value < _SIGNIFICANCE else "does not speak against"
        return f"{escape(test.test, style)} test: p = {number(test.p_value, style, 2)} {verdict} a normal distribution."


def resolved(x: float, std: float) -> float:
    """To five digits, or to as many more as the scatter needs."""
    needed = 3 + math.log10(abs(x)) - math.log10(std) if x and std else 15
    return without_noise(x, min(max(5, round(needed)), 15))


def describe(
    readings: object, unit: object = None, *, bins: object = "sturges", reference: object = None
) -> Description:
    """Summarise a series: mean, scatter, histogram, probability paper, sign test and a test for normality.

    bins: "sturges" (1 + log₂ n classes), "scott" (of width 3.49·s/∛n), "log" (5·log₁₀ n), a number, or the edges
    reference: the value about which the sign test counts; by default the mean

    Of measurements, only the nominal values are described.

    >>> summary = us.describe([38.6, 38.8, 38.9, 38.9, 39.1, 38.8, 38.7, 38.4])
    >>> summary.n, round(summary.std, 6), round(summary.standard_error, 6)
    (8, 0.212132, 0.075)
    """
    numbers, unit = _series(readings, as_unit(unit), "describe")
    sample = sample_of(numbers)
    mean, std = float(sample.means[0]), float(sample.std[0])
    edges = class_edges(numbers, std, bins, unit)
    counts = class_counts(numbers, edges)
    cumulative = np.cumsum(counts) / sample.n
    signs = sign_test(numbers, mean if reference is None else _reference(reference, unit))
    warn_if_all_equal(sample)
    return Description(
        n=sample.n,
        mean=mean,
        std=std,
        standard_error=float(sample.standard_error[0]),
        minimum=float(numbers.min()),
        maximum=float(numbers.max()),
        unit=unit,
        edges=edges,
        counts=counts,
        frequencies=counts / sample.n,
        cumulative=cumulative,
        paper=probability_paper(edges, cumulative),
        sign_test=signs,
        normality=normality(sample),
    )


def pearson(x: object, y: object) -> float:
    """The sample correlation of two series. For the correlation of two results' errors, use `us.correlation`.

    >>> round(us.pearson([1, 2, 3, 4], [1, 3, 2, 4]), 6)
    0.8
    """
    first, second = (sample_of(_series(given, None, "pearson")[0]) for given in access.paired(x, y))
    if first.n != second.n:
        raise UnsicherError(f"x has {first.n} values and y has {second.n}. Pass one y for each x.")
    for name, sample in (("x", first), ("y", second)):
        if not sample.lengths[0]:
            raise UnsicherError(f"All values of {name} are equal, so there is no correlation. Pass series that vary.")
    return float(np.clip(first.directions[0] @ second.directions[0], -1, 1))


def _series(given: object, unit: Unit | None, function: str) -> tuple[Floats, Unit | None]:
    numbers, unit = numbers_and_unit(given, unit, "readings", None)
    if numbers.ndim > 1:
        raise UnsicherError(f"us.{function} takes a series, not the shape {numbers.shape}. Pass one column, x[:, 0].")
    if numbers.size == 1:
        raise UnsicherError(f"A single reading shows no scatter. Pass us.{function} at least two.")
    return numbers, unit


def _reference(given: object, unit: Unit | None) -> float:
    reference, own_unit = numbers_and_unit(given, unit, "readings and the reference", None)
    if own_unit is not None and unit is None:
        raise UnitError(f"The reference is in {own_unit}, but the readings have no unit. Give them one with unit=.")
    if reference.ndim or not np.isfinite(reference):
        raise UnsicherError(f"The reference must be one finite value, not {given!r:.40}.")
    return float(reference)
