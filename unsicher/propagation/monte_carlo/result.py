"""The result of a Monte Carlo run, and its comparison with linear propagation (JCGM 101, 7.6, 7.7 and 8)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, overload

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Indices, Numbers
from unsicher.core.matrices import row_norms
from unsicher.core.source import Source, Traits
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.notation import Printable, escape, join_blocks
from unsicher.notation.cells import Cell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.notation.rounding import as_decimal, last_place, round_uncertainty
from unsicher.settings import Options
from unsicher.statistics import coverage, student
from unsicher.statistics.number_text import resolving_digits
from unsicher.statistics.result_types import Numbers_co
from unsicher.units import Unit

if TYPE_CHECKING:
    from unsicher.measurement.hints import ByValue

_MOST_PRINTED = 12
_PIECE = 2**16
# Samples near the largest float are divided by this, so that their sum does not overflow.
_HEADROOM = 2.0**64


@dataclass(frozen=True, eq=False)
class Validation(Generic[Numbers_co]):
    """`ok` if the ends of the linear interval lie within `tolerance` of the Monte Carlo ones, at `d_low` and `d_high`.

    >>> us.monte_carlo(np.exp, Measurement(0, 0.5), seed=1).validate().ok
    False
    """

    ok: bool
    d_low: Numbers_co
    d_high: Numbers_co
    tolerance: Numbers_co

    def __bool__(self) -> bool:
        return self.ok


class MonteCarlo(Printable, Generic[Numbers_co]):
    """The distribution of a result, as samples. Numbers are in `unit`; for an array result they are arrays.

    `value` and `u` are the mean and the standard deviation of `samples`, which has one row for each trial. `outside`
    counts the trials without a finite result, which are NaN there. `linear` is the result of linear propagation.

    Get one from `us.monte_carlo`; the constructor is not public.

    >>> mc = us.monte_carlo("x^2", Measurement(1, 0.5, "m"), seed=1)
    >>> round(mc.value, 2), mc.unit, mc.linear, mc.samples.shape, mc.outside
    (1.25, m², (1.0 ± 1.0) m², (1000000,), 0)
    """

    __slots__ = ("_complete", "_ordered", "linear", "outside", "samples", "u", "value")
    _counted = "elements"
    value: Numbers_co
    u: Numbers_co
    if TYPE_CHECKING:
        linear: ByValue[Measurement, MeasurementArray]
        outside: ByValue[int, Indices]

    def __init__(self, samples: Floats, linear: Measurement) -> None:
        finite = np.isfinite(samples)
        self._complete = bool(finite.all())
        if not self._complete:
            samples[~finite] = np.nan
        samples.flags.writeable = False
        self.samples, self.linear = samples, linear
        self._ordered: list[Floats] | None = None
        columns = self._finite_columns()
        self.outside = self._shaped([len(samples) - column.size for column in columns], int)
        moments = np.reshape([_moments(column) for column in columns], (-1, 2))
        self.value, self.u = self._shaped(moments[:, 0]), self._shaped(moments[:, 1])

    def _finite_columns(self) -> list[Floats]:
        columns = self.samples.reshape(len(self.samples), self.linear.size).T
        return [column if self._complete else column[~np.isnan(column)] for column in columns]

    def _sorted_columns(self) -> list[Floats]:
        if self._ordered is None:
            self._ordered = [np.sort(column) for column in self._finite_columns()]
        return self._ordered

    def _shaped(self, numbers: ArrayLike, kind: type[float] = float) -> Any:
        return np.reshape(numbers, self.linear.shape) if self.linear.shape else kind(np.ravel(numbers)[0])

    @property
    def _size(self) -> Numbers:
        """What sets the rounding error of each element."""
        return np.abs(self.value)

    def _place(self, position: int) -> str:
        """What follows the method in an element's rows."""
        return place_in(self.linear.shape, position)

    @property
    def unit(self) -> Unit | None:
        """The unit of the result, or None."""
        return self.linear.unit

    @property
    def linear_ok(self) -> bool:
        """Whether linear propagation describes the result: `validate().ok`.

        >>> us.monte_carlo(np.exp, Measurement(0, 0.5), seed=1).linear_ok
        False
        """
        return self.validate().ok

    def interval(self, p: float = 0.95, shortest: bool = False) -> tuple[Numbers_co, Numbers_co]:
        """The ends of an interval that holds the share `p` of the samples: with equal tails, or the shortest.

        >>> low, high = us.monte_carlo(lambda x: x, us.from_limits(0, 10), seed=1).interval(0.9)
        >>> round(low, 1), round(high, 1)
        (0.5, 9.5)
        """
        p = student.probability(p)
        if not _can_cover(len(self.samples), p):
            raise UnsicherError(
                f"{len(self.samples)} samples are too few for an interval with p = {p:g}. JCGM 101 advises "
                f"samples={round(1e4 / (1 - p))}."
            )
        ends = np.reshape([_interval(column, p, shortest) for column in self._sorted_columns()], (-1, 2))
        return self._shaped(ends[:, 0]), self._shaped(ends[:, 1])

    def validate(self, p: float = 0.95, shortest: bool = False, digits: int | None = None) -> Validation[Numbers_co]:
        """Compare the linear coverage interval with the Monte Carlo one, by clause 8 of JCGM 101.

        The tolerance is half a unit in the last of the `digits` that matter in the linear u; by default those that
        DIN 1333 prints. With any sample outside the function's domain, the linear result is not confirmed.

        >>> check = us.monte_carlo(lambda x: 2 * x, Measurement(5, 1), seed=1).validate(p=0.99)
        >>> check.ok, check.tolerance
        (True, 0.05)
        """
        rounding = Options().changed({"digits": digits})
        tolerance = self._shaped([_tolerance(u, rounding) for u in np.ravel(student.standard_u(self.linear))])
        ends = zip(coverage.interval(self.linear, p), self.interval(p, shortest), strict=True)
        d_low, d_high = (self._shaped(abs(linear - sampled)) for linear, sampled in ends)
        within = np.maximum(d_low, d_high) <= tolerance + 4 * np.spacing(self._size)
        return Validation(bool(np.all(within) and not np.any(self.outside)), d_low, d_high, tolerance)

    @overload
    def as_input(self: MonteCarlo[float], name: str | None = None) -> Measurement: ...
    @overload
    def as_input(self: MonteCarlo[Floats], name: str | None = None) -> MeasurementArray: ...
    def as_input(self, name: str | None = None) -> Measurement:
        """A new, normal input with this value and u, independent of the arguments. An array's elements are too.

        >>> us.monte_carlo(lambda x: x**2, Measurement(0, 2), seed=1).as_input()
        4 ± 6
        """
        return access.from_source(Source(np.array(self.value), self.u, Traits(name, self.unit)))

    def _written(self, style: Options) -> str:
        count = len(self.samples)
        covered = _can_cover(count, student.USUAL_PROBABILITY)
        unknown = (np.full(self.linear.shape, np.nan),) * 2
        sampled = (self.value, self.u, *(self.interval() if covered else unknown))
        linear = (self.linear.value, self.linear.u, *coverage.interval(self.linear))
        rows: list[list[Cell]] = []
        for position in range(min(self.linear.size, _MOST_PRINTED)):
            place = self._place(position)
            for method, numbers in (("Monte Carlo", sampled), ("linear", linear)):
                value, u, *ends = (float(np.ravel(each)[position]) for each in numbers)
                digits = [resolving_digits(end, ends[1] - ends[0]) for end in ends]
                cells = [NumberCell(end, n, unit=self.unit) for end, n in zip(ends, digits, strict=True)]
                rows.append([method + place, ValueCell(value, u, self.unit), *cells])
        table = write_table(["", "result", "95 % from", "to"], rows, style)
        if style.markup == "csv":
            return table
        return join_blocks([table, *(escape(note, style) for note in self._notes(covered))], style)

    def _notes(self, covered: bool) -> list[str]:
        count, notes = len(self.samples), []
        if self.linear.size > _MOST_PRINTED:
            notes.append(f"These are the first {_MOST_PRINTED} of {self.linear.size} {self._counted}.")
        if np.any(self.outside):
            notes.append(f"{np.max(self.outside)} samples fall outside the function's domain and are left out.")
        if not covered:
            return [*notes, f"{count} samples are too few for an interval."]
        check = self.validate()
        notes.append(f"{count} samples {'confirm' if check.ok else 'do not confirm'} the linear result.")
        # The verdict is open if the farther end lies within two standard errors of the tolerance.
        margin = np.ravel(np.maximum(check.d_low, check.d_high) - check.tolerance)
        unsure = np.abs(margin) < 2 * np.array([_error_of_ends(column) for column in self._sorted_columns()])
        if not np.any(self.outside) and unsure.any() and not (margin[~unsure] > 0).any():
            notes.append("This verdict lies within the sampling error; more samples may change it.")
        return notes


def place_in(shape: tuple[int, ...], position: int) -> str:
    return f" {list(map(int, np.unravel_index(position, shape)))}" if shape else ""


def _moments(samples: Floats) -> tuple[float, float]:
    if samples.size < 2:
        return math.nan, math.nan
    # In pieces, which stay in the processor's cache. The deviations' own mean mends the rounding of the first.
    sums, lengths = [], []
    with np.errstate(all="ignore"):
        mean = samples.mean()
        for start in range(0, samples.size, _PIECE):
            deviations = samples[None, start : start + _PIECE] - mean
            sums.append(deviations.sum())
            lengths.append(row_norms(deviations)[0])
        shift, spread = np.sum(sums) / samples.size, math.hypot(*lengths) / math.sqrt(samples.size)
    if not (math.isfinite(shift) and math.isfinite(spread)):
        value, u = _moments(samples / _HEADROOM)
        return value * _HEADROOM, u * _HEADROOM
    share = 1 - (shift / spread) ** 2 if spread else 0.0
    return float(mean + shift), spread * math.sqrt(share * samples.size / (samples.size - 1)) if share > 1e-12 else 0.0


def _can_cover(count: int, p: float) -> bool:
    return int(p * count + 0.5) < count


def _interval(ordered: Floats, p: float, shortest: bool) -> tuple[float, float]:
    if not _can_cover(ordered.size, p):
        return math.nan, math.nan
    span = int(p * ordered.size + 0.5)
    room = ordered.size - span
    low = int(np.argmin(ordered[span:] - ordered[:room])) if shortest else (room - 1) // 2
    return float(ordered[low]), float(ordered[low + span])


def _error_of_ends(ordered: Floats) -> float:
    """The larger standard error of the ends of the 95 % interval, from the binomial scatter of their ranks."""
    if not ordered.size:
        return math.nan
    tail = (1 - student.USUAL_PROBABILITY) / 2
    centre, scatter = tail * ordered.size, math.sqrt(tail * (1 - tail) * ordered.size)
    near, far = max(0, int(centre - scatter)), min(ordered.size - 1, math.ceil(centre + scatter))
    return float(max(ordered[far] - ordered[near], ordered[-1 - near] - ordered[-1 - far]) / 2)


def _tolerance(u: float, rounding: Options) -> float:
    return float(f"5e{last_place(round_uncertainty(as_decimal(u), rounding)) - 1}") if 0 < u < math.inf else 0.0
