# mypy: disable-error-code="overload-overlap"
"""The means of repeated readings, with uncertainties from their scatter."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats
from unsicher.core.matrices import length, triangular_root
from unsicher.core.source import Source, Traits
from unsicher.core.traits import checked_traits, part_names, vector_traits
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import ComplexMeasurement, Measurement, MeasurementArray, NamedVector, access
from unsicher.statistics.argument_checks import numbers_and_unit
from unsicher.statistics.drift import warn_of_drift
from unsicher.statistics.instrument import Instrument
from unsicher.statistics.nan_policy import omits_nan
from unsicher.statistics.sample import Sample, sample_of, warn_if_all_equal
from unsicher.statistics.student import coverage_factor
from unsicher.units import Unit, as_unit

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, OneForEach, ScalarOrText

_Instruments: TypeAlias = Instrument | Sequence[Instrument] | None
_Names: TypeAlias = str | Sequence[str] | None
METHODS = ("standard_error", "student", "max_deviation", "auto")
# Below this many readings, "auto" takes the largest deviation.
_ENOUGH_READINGS = 6
_IF_UNCERTAIN = (
    "To propagate them use x.mean() or us.weighted_mean(x). To take the uncertainty from the scatter, pass x.value "
    "with its unit, and any instrument as instrument=."
)


class _HasColumns(Protocol):
    @property
    def columns(self) -> object: ...


@overload
def from_readings(
    readings: object,
    unit: OneForEach,
    *,
    method: str = ...,
    instrument: _Instruments = None,
    name: _Names = None,
    nan_policy: str = ...,
) -> NamedVector: ...
@overload
def from_readings(
    readings: object,
    unit: object = None,
    *,
    method: str = ...,
    instrument: _Instruments = None,
    name: list[str] | tuple[str, ...],
    nan_policy: str = ...,
) -> NamedVector: ...
@overload
def from_readings(
    readings: Sequence[ScalarOrText] | MeasurementArray | ScalarOrText,
    unit: object = None,
    *,
    method: str = ...,
    instrument: _Instruments = None,
    name: str | None = None,
    nan_policy: str = ...,
) -> Measurement: ...
@overload
def from_readings(
    readings: Sequence[ArrayInput],
    unit: object = None,
    *,
    method: str = ...,
    instrument: _Instruments = None,
    name: str | None = None,
    nan_policy: str = ...,
) -> MeasurementArray: ...
@overload
def from_readings(
    readings: Sequence[complex | ComplexMeasurement] | ComplexMeasurement[Any],
    unit: object = None,
    *,
    method: str = ...,
    instrument: _Instruments = None,
    name: str | None = None,
    nan_policy: str = ...,
) -> ComplexMeasurement: ...
@overload
def from_readings(
    readings: object,
    unit: object = None,
    *,
    method: str = ...,
    instrument: _Instruments = None,
    name: _Names = None,
    nan_policy: str = ...,
) -> Any: ...
def from_readings(
    readings: object,
    unit: object = None,
    *,
    method: str = "standard_error",
    instrument: _Instruments = None,
    name: _Names = None,
    nan_policy: str = "raise",
) -> Measurement | ComplexMeasurement | tuple[ComplexMeasurement, ...]:
    """The mean of repeated readings, with an uncertainty from their scatter that has n − 1 degrees of freedom.

    method: "standard_error" (s/√n), "student" (t·s/√n for 68.27 %), "max_deviation" (the largest distance from the
        mean), or "auto" ("max_deviation" below 6 readings, else "standard_error"). Intervals always work from s/√n.
    instrument: one or a list. Each adds its error once, at the mean, in quadrature.
    nan_policy: "raise", or "omit" to leave out each NaN, in a table with its row

    There is a `FitWarning` if the readings plainly drift or follow each other.
    A 2-D array, one row per simultaneous observation, gives a correlated vector. `unit` and `name` may then be lists.
    The two parts of complex readings count as two such columns. With a list of units, their means come as a tuple.

    >>> us.from_readings([38.6, 38.8, 38.9, 38.9, 39.1, 38.8, 38.7, 38.4], "°C")
    (38.78 ± 0.08) °C
    >>> U, I = us.from_readings([[5.0, 19.6], [5.2, 20.5], [4.9, 19.3]], ["V", "mA"])
    >>> round(us.correlation(U, I), 3)
    0.996
    """
    if method not in METHODS:
        raise UnsicherError(f"method={method!r} is unknown; choose from {', '.join(map(repr, METHODS))}.")
    instruments = _instruments(instrument)
    several_units = isinstance(unit, list | tuple)
    numbers, common_unit = _real_or_complex(readings, None if several_units else as_unit(unit))
    if numbers.ndim > 2:
        raise UnsicherError(
            f"The readings have the shape {numbers.shape}. Pass one series, or a table with one row per observation."
        )
    if several_units and (numbers.ndim < 2 or common_unit is not None):
        raise UnsicherError("A list of units suits only a 2-D array of plain numbers, with one column for each unit.")
    if omits_nan(nan_policy):
        numbers = _without_nan(numbers)
    sample = sample_of(numbers, if_nan='with nan_policy="omit"')
    if sample.n == 1 and not instruments:
        raise UnsicherError(
            "A single reading shows no scatter. Take more readings (in a table, one row each), pass instrument=, "
            "or state the uncertainty with Measurement(value, u)."
        )
    if not several_units:
        unit = common_unit or next((each.unit for each in instruments if each.unit is not None), None)
    traits = _traits(sample, unit, name, is_table=numbers.ndim == 2)
    mean = access.from_source(_source(sample, method, traits))
    for each in instruments:
        mean = _read(each, mean)
    warn_if_all_equal(sample, bool(instruments))
    warn_of_drift(sample.deviations, sample.lengths, lambda index: sample.subject([index]))
    return _complex_means(mean, numbers.ndim == 2, several_units) if sample.is_complex else mean


@overload
def pooled_readings(
    series: Iterable[object], unit: object = None, *, instrument: _Instruments = None, name: list[str] | tuple[str, ...]
) -> NamedVector: ...
@overload
def pooled_readings(
    series: Mapping[Any, object] | _HasColumns,
    unit: object = None,
    *,
    instrument: _Instruments = None,
    name: None = None,
) -> NamedVector: ...
@overload
def pooled_readings(
    series: Iterable[object], unit: object = None, *, instrument: _Instruments = None, name: _Names = None
) -> MeasurementArray: ...
def pooled_readings(
    series: Any,
    unit: object = None,
    *,
    instrument: _Instruments = None,
    name: _Names = None,
) -> MeasurementArray:
    """The means of several series that were measured alike, with one standard deviation from all their readings.

    series: a list of series of any lengths, an array with one in each row, or a dict or DataFrame of them by name
    instrument: one or a list, as for `from_readings`
    name: one for the vector, or a list with one for each mean

    Mean i has the uncertainty s/√nᵢ. All share the Σ(nᵢ − 1) degrees of freedom of s, so they are sound weights.

    >>> T = us.pooled_readings([[2.01, 2.03, 2.02], [2.43, 2.47], [2.84]], "s")
    >>> T[0], T[2], T[2].dof
    ((2.020 ± 0.011) s, (2.840 ± 0.019) s, 3.0)
    """
    instruments = _instruments(instrument)
    if isinstance(series, Mapping) or hasattr(series, "columns"):
        keys = list(getattr(series, "columns", series))
        series, name = [series[key] for key in keys], list(map(str, keys)) if name is None else name
    samples, unit = _samples(series, as_unit(unit))
    unit = unit or next((each.unit for each in instruments if each.unit is not None), None)
    counts, lengths = np.array([each.n for each in samples]), np.concatenate([each.lengths for each in samples])
    dof = int(counts.sum()) - len(samples)
    if not dof:
        raise UnsicherError(
            "No series has more than one reading, so they show no scatter. Pass a list of series, such as "
            "[[2.01, 2.03], [2.43, 2.47]]; for one series, use us.from_readings."
        )
    deviation = length(lengths) / math.sqrt(dof)
    values = np.concatenate([each.means for each in samples])
    means = access.from_source(
        Source(values, deviation / np.sqrt(counts), _named_vector(len(samples), unit, name, dof))
    )
    for each in instruments:
        means = _read(each, means)
    if not deviation:
        warn_if_all_equal(max(samples, key=lambda each: each.n), bool(instruments))
    subject = "The readings in series {}" if len(samples) > 1 else "The readings"
    warn_of_drift([each.deviations[0] for each in samples], lengths, subject.format)
    return access.as_array(means)


def _samples(series: object, unit: Unit | None) -> tuple[list[Sample], Unit | None]:
    """Each series in this unit, or else in the first that one of them has."""
    if isinstance(series, str) or not np.iterable(series):
        raise TypeError(f"us.pooled_readings takes a list of series of readings, not {series!r:.40}.")
    given = [access.operand(each, texts=True) for each in series]
    if not given:
        raise UnsicherError("There are no series. Pass a list of them, such as [[2.01, 2.03], [2.43, 2.47]].")
    units = [access.unit_of(each) for each in given]
    if unit is None and any(units) and not all(units):
        raise UnitError("Only some of the series have a unit. Give the others one, or pass the unit that they are in.")
    unit, samples = unit or units[0], []
    for index, each in enumerate(given):
        numbers = numbers_and_unit(each, unit, "readings", _IF_UNCERTAIN)[0]
        try:
            if numbers.ndim > 1:
                raise UnsicherError(f"It has the shape {numbers.shape}, and must be a flat list of readings.")
            samples.append(sample_of(numbers))
        except UnsicherError as error:
            raise UnsicherError(f"In series {index}: {error}") from None
    return samples, unit


def _real_or_complex(readings: object, unit: Unit | None) -> tuple[NDArray[np.inexact], Unit | None]:
    if not access.is_complex(readings):
        return numbers_and_unit(readings, unit, "readings", _IF_UNCERTAIN)
    parts, unit = numbers_and_unit(access.stack(access.complex_parts(readings)), unit, "readings", _IF_UNCERTAIN)
    return np.asarray(access.joined(*parts)), unit


def _complex_means(
    parts: Measurement, is_table: bool, several_units: bool
) -> ComplexMeasurement | tuple[ComplexMeasurement, ...]:
    """From a vector in which real and imaginary parts take turns."""
    vector = access.as_array(parts)
    if is_table and not several_units:
        return ComplexMeasurement(*(access.rearranged(vector, itemgetter(slice(part, None, 2))) for part in (0, 1)))
    means = tuple(ComplexMeasurement(vector[place], vector[place + 1]) for place in range(0, vector.size, 2))
    return means if is_table else means[0]


def _without_nan(numbers: NDArray[np.inexact]) -> NDArray[np.inexact]:
    missing = np.isnan(numbers)
    kept: NDArray[np.inexact] = numbers[~(missing.any(axis=1) if numbers.ndim == 2 else missing)]
    if numbers.size and not kept.size:
        raise UnsicherError(f"{'Every row has a' if numbers.ndim == 2 else 'Every reading is'} NaN, so none is left.")
    return kept


def _instruments(given: _Instruments) -> list[Instrument]:
    listed = [] if given is None else given if isinstance(given, list | tuple) else [given]
    instruments = []
    for each in listed:
        if not isinstance(each, Instrument):
            raise TypeError(
                f"instrument= takes a us.Instrument or a list of them, not {each!r:.40}. "
                'For a fixed error, write us.Instrument("ruler", absolute=0.5).'
            )
        instruments.append(each)
    return instruments


def _traits(sample: Sample, unit: Any, name: Any, is_table: bool) -> Traits:
    dof, columns = sample.n - 1 or np.inf, sample.means.size // (1 + sample.is_complex)
    traits = _named_vector(columns, unit, name, dof) if is_table else checked_traits(name, unit, dof)
    if not sample.is_complex:
        return traits
    names = traits.names or [traits.name and traits.name + f"[{column}]" * is_table for column in range(columns)]
    pairs = [part_names(name) if name else (None, None) for name in names]
    units = traits.units and tuple(unit for unit in traits.units for _ in range(2))
    return traits._replace(joint=True, name=None, names=tuple(name for pair in pairs for name in pair), units=units)


def _source(sample: Sample, method: str, traits: Traits) -> Source:
    widening = _widening(sample, method)
    u = sample.standard_error * widening
    if not traits.joint:
        return Source(sample.means[0], u[0], traits._replace(widening=float(widening[0])))
    traits = traits._replace(
        widening=float(widening[0]) if np.all(widening == widening[0]) else tuple(widening.tolist())
    )
    return Source(sample.means, u, traits, _correlation_factor(sample))


def _named_vector(size: int, unit: object, name: _Names, dof: float) -> Traits:
    one, each = (name, None) if isinstance(name, str) else (None, name)
    return vector_traits(size, unit, each, dof)._replace(name=one)


def _widening(sample: Sample, method: str) -> Floats:
    """For each series, u over the standard error."""
    widening = np.ones(sample.means.size)
    scatters = sample.lengths > 0
    if method == "student" and sample.n > 1:
        widening *= coverage_factor(sample.n - 1, sigmas=1)
    elif method == "max_deviation" or (method == "auto" and sample.n < _ENOUGH_READINGS):
        largest = np.maximum(sample.deviations.max(axis=1), -sample.deviations.min(axis=1))
        widening[scatters] = largest[scatters] / sample.standard_error[scatters]
    return widening


def _correlation_factor(sample: Sample) -> Floats:
    factor = triangular_root(sample.directions)
    factor[sample.lengths == 0, 0] = 1.0
    return factor


def _read(instrument: Instrument, mean: Measurement) -> Measurement:
    if not isinstance(mean, NamedVector):
        return instrument.read(mean)
    elements = [instrument.read(element) for element in mean]
    numbers = access.as_measurement(access.stack([element.without_unit() for element in elements]))
    return access.named_vector(numbers.named(mean.name), [element.unit for element in elements], mean.names)
