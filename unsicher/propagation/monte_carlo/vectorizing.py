"""Run a function on samples, in the fastest way that gives the results of calling it on one sample at a time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.core.jacobian import Jacobian
from unsicher.errors import UnitError, muted
from unsicher.measurement import Measurement, access
from unsicher.propagation.black_boxes.dimensional_analysis import UnitSystem
from unsicher.propagation.function_calls import (
    DOMAIN_ERRORS,
    OpenCall,
    checked_result,
    flat_values,
    in_parts,
    is_complex_result,
    is_uncertain,
    numbers_from,
    split,
)
from unsicher.propagation.monte_carlo.hidden_inputs import PASS_AS_ARGUMENT, HiddenUncertaintyError
from unsicher.propagation.monte_carlo.sampling import Sampler
from unsicher.units import Unit

_PROBES = 7


@dataclass(frozen=True, slots=True)
class Trial:
    """One way to turn samples of the arguments into samples of the result."""

    call: OpenCall
    shapes: list[tuple[int, ...]]
    exact: list[bool]
    # The units in which the function gets its arguments, and the factors that take the flat samples there.
    units: list[Unit | None]
    factors: Floats | None
    shape: tuple[int, ...] = ()
    # The function returns `returned_unit`, and `factor` takes that to the `unit` of the result.
    returned_unit: Unit | None = None
    factor: float = 1.0
    unit: Unit | None = None
    # The axis on which all samples go into one call, or None for one call each.
    axis: Literal[0, -1] | None = None
    # The first axis of `shape` then holds the two parts of the result.
    is_complex: bool = False

    def arguments(self, values: Sequence[float | Floats]) -> Sequence[object]:
        if not any(self.units):
            return values
        return [
            x if unit is None else access.from_parts(x, Jacobian(np.shape(x)), unit)
            for x, unit in zip(values, self.units, strict=True)
        ]

    def suited_to(self, point: Floats) -> Trial:
        """With the kind, the shape and the unit of what the function returns for this sample."""
        result = self.call(self.arguments(split(self.converted(point), self.shapes)))
        arguments = self.arguments(split(self.converted(point), self.shapes))
        trial = replace(self, is_complex=is_complex_result(result, self.call, arguments))
        nominal = trial.checked(result, checked_result)
        return replace(trial, shape=np.shape(access.value_of(nominal)), returned_unit=access.unit_of(nominal))

    def checked(self, result: object, if_real: Callable[[object], Measurement | Numbers]) -> Measurement | Numbers:
        if type(result) is float and not self.is_complex:
            return result
        if is_uncertain(converted := in_parts(result) if self.is_complex else if_real(result)):
            raise HiddenUncertaintyError(
                f"The function uses an uncertain value that is not among its arguments, and so cannot be sampled. "
                f"{PASS_AS_ARGUMENT}"
            )
        return converted

    def numbers(self, values: Sequence[float | Floats]) -> Numbers:
        result = self.checked(self.call(self.arguments(values)), numbers_from)
        if type(result) is float and self.returned_unit is None:
            return result
        if not isinstance(result, Measurement):
            # A plain 0 or NaN, as from one branch of a function, suits any unit.
            fits = self.returned_unit is None or not np.any(np.isfinite(result) & (result != 0))
            return result if fits else access.constant(result).to(self.returned_unit).value
        return result.to(self.returned_unit).value

    def converted(self, samples: Floats) -> Floats:
        return samples if self.factors is None else (samples.T * self.factors).T

    def at(self, point: Floats) -> Floats:
        """The flat result for one sample."""
        found: Floats = np.ravel(self.numbers(split(self.converted(point), self.shapes)))
        return found * self.factor

    def one_by_one(self, samples: Floats) -> tuple[Floats, str | None]:
        """A row of results for each column of `samples`, NaN outside the domain, and the first complaint about that."""
        points = self.converted(samples).T
        arguments = (split(point, self.shapes) for point in points) if any(self.shapes) else points.tolist()
        results, complaint = np.full((len(points), *self.shape), np.nan), None
        for row, values in enumerate(arguments):
            try:
                found = self.numbers(values)
            except UnitError:
                raise
            except DOMAIN_ERRORS as error:
                complaint = complaint or f"{type(error).__name__}: {error}"
                continue
            if (shape := () if type(found) is float else np.shape(found)) != self.shape:
                raise TypeError(f"The function returns the shape {self.shape} for one sample and {shape} for another.")
            results[row] = found
        return results * self.factor, complaint

    def all_at_once(self, samples: Floats) -> Floats:
        samples, count = self.converted(samples), samples.shape[1]
        axes = max(len(self.shape) - self.is_complex, *map(len, self.shapes), 0)
        values: list[float | Floats] = []
        start = 0
        for shape, exact in zip(self.shapes, self.exact, strict=True):
            block = samples[start : (start := start + math.prod(shape))]
            if exact and not shape:
                values.append(float(block[0, 0]))
            elif self.axis == 0:
                values.append(block.T.reshape(count, *(1,) * (axes - len(shape)), *shape))
            else:
                values.append(block.reshape(*shape, count))
        found = np.asarray(self.numbers(values))
        if self.axis == 0 and self.is_complex and found.ndim > 1:
            found = found.swapaxes(0, 1)
        if self.axis == 0 and found.shape[:1] == (count,):
            results = found.reshape(count, *self.shape)
        elif found.shape == (*self.shape, count):
            results = np.moveaxis(found, -1, 0)
        else:
            raise ValueError("The function does not give one result for each sample.")
        return np.asarray(results if self.factor == 1 else results * self.factor)


def best_trial(call: OpenCall, measurements: Sequence[Measurement], sampler: Sampler) -> tuple[Trial, Floats]:
    """The fastest sound way to run the function, and its flat result at the measured values."""
    with np.errstate(all="ignore"):
        trials = _scalar_trials(call, measurements)
    # As many probes as an axis is long would let the function mix the two up unnoticed.
    lengths = {length for shape in (trials[0].shape, *trials[0].shapes) for length in shape}
    count = next(count for count in itertools.count(_PROBES) if count not in lengths)
    probes = sampler.draw(np.random.default_rng(0), count)
    with np.errstate(all="ignore"):
        value, expected = trials[0].at(sampler.values), trials[0].one_by_one(probes)[0]
        for trial in _candidates(trials):
            # Whatever goes wrong here only rules out a short cut.
            with suppress(Exception), muted():
                found = trial.one_by_one(probes)[0] if trial.axis is None else trial.all_at_once(probes.copy())
                if _agree(found, expected, trial.is_complex):
                    return trial, value
    return trials[0], value


def _candidates(trials: list[Trial]) -> Iterator[Trial]:
    yield from (replace(trial, axis=-1) for trial in trials)
    yield from (replace(trial, axis=0) for trial in trials)
    yield from trials[1:]


def _agree(found: Floats, expected: Floats, is_complex: bool) -> bool:
    finite = np.isfinite(expected)
    if not finite.any() or not np.array_equal(finite, np.isfinite(found)):
        return False
    expected, found = np.where(finite, expected, np.nan), np.where(finite, found, np.nan)
    spread = np.fmax.reduce(expected) - np.fmin.reduce(expected)
    # The rounding errors of one part are as large as those of the other.
    size = np.fmax.reduce(np.abs(expected), axis=1, keepdims=True) if is_complex else np.abs(expected)
    return bool((np.abs(found - expected) <= 1e-6 * spread + 8 * np.spacing(size))[finite].all())


def _scalar_trials(call: OpenCall, measurements: Sequence[Measurement]) -> list[Trial]:
    """The ways that work at the measured values: with the arguments' units, and with plain numbers."""
    shapes, point = [x.shape for x in measurements], flat_values(measurements)
    trial = Trial(call, shapes, [not is_uncertain(x) for x in measurements], [x.unit for x in measurements], None)
    try:
        suited = trial.suited_to(point)
    except (TypeError, UnitError, AttributeError) as error:
        if not any(trial.units) or isinstance(error, HiddenUncertaintyError):
            raise
        return [_without_units(trial, measurements)]
    unit = suited.returned_unit
    trials = [replace(suited, unit=unit)]
    if any(trial.units):
        with suppress(Exception), muted():
            plain = _without_units(trial, measurements)
            trials.append(replace(plain, factor=access.constant(plain.factor, plain.unit).to(unit).value, unit=unit))
    return trials


def _without_units(trial: Trial, measurements: Sequence[Measurement]) -> Trial:
    system = UnitSystem(measurements)
    trial = replace(trial, units=[None] * len(measurements), factors=system.factors).suited_to(
        flat_values(measurements)
    )
    powers = system.result_powers(trial.at, math.prod(trial.shape), [slice(None)] if trial.is_complex else [])
    one = system.labelled(access.constant(1.0, trial.returned_unit), powers)
    return replace(trial, factor=one.value, unit=one.unit)
