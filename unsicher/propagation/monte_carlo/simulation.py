# mypy: disable-error-code="overload-overlap"
"""`monte_carlo`: the propagation of distributions, after JCGM 101."""

from __future__ import annotations

import math
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, SupportsComplex, TypeAlias, overload

import numpy as np
from numpy.random import BitGenerator, Generator, SeedSequence

from unsicher.core.floats import Floats
from unsicher.core.matrices import require_memory
from unsicher.core.nonlinearity import unchecked
from unsicher.errors import NonlinearityWarning, UnsicherError, warn
from unsicher.measurement import ComplexMeasurement, Measurement, access
from unsicher.propagation.black_boxes.sensitivities import maps_to, sensitivities
from unsicher.propagation.formulas.formula import Formula, formula_operand
from unsicher.propagation.function_calls import DOMAIN_ERRORS, OpenCall, in_parts, open_call, require_function
from unsicher.propagation.monte_carlo.complex_result import ComplexMonteCarlo
from unsicher.propagation.monte_carlo.hidden_inputs import PASS_AS_ARGUMENT, uncertain_outsiders
from unsicher.propagation.monte_carlo.result import MonteCarlo
from unsicher.propagation.monte_carlo.sampling import Sampler
from unsicher.propagation.monte_carlo.vectorizing import Trial, best_trial
from unsicher.units import si_factor

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarInput, ScalarOrText

_Seed: TypeAlias = int | np.integer | Sequence[int] | np.ndarray | SeedSequence | BitGenerator | Generator | None
# A chunk fits the processor's cache if it can, and holds at most so many numbers in any one array.
_SAMPLES_AT_ONCE = 2**15
_NUMBERS_AT_ONCE = 2**21
# A function that takes one sample at a time may be slow, so its work is cut finer for workers and the progress bar.
_SLOW_CHUNKS = 256
_PROGRESS_DELAY = 2.0


@overload
def monte_carlo(
    function: Callable[..., ScalarInput] | str,
    /,
    *args: ScalarOrText,
    samples: int = ...,
    seed: _Seed = None,
    executor: Executor | None = None,
    **keywords: ScalarOrText,
) -> MonteCarlo[float]: ...
@overload
def monte_carlo(
    function: Callable[..., ArrayInput] | str,
    /,
    *args: object,
    samples: int = ...,
    seed: _Seed = None,
    executor: Executor | None = None,
    **keywords: object,
) -> MonteCarlo[Floats]: ...
@overload
def monte_carlo(
    function: Callable[..., SupportsComplex],
    first: ComplexMeasurement[Any],
    /,
    *args: object,
    samples: int = ...,
    seed: _Seed = None,
    executor: Executor | None = None,
    **keywords: object,
) -> ComplexMonteCarlo: ...
@overload
def monte_carlo(
    function: Callable[..., object],
    /,
    *args: object,
    samples: int = ...,
    seed: _Seed = None,
    executor: Executor | None = None,
    **keywords: object,
) -> MonteCarlo: ...
def monte_carlo(
    function: Callable[..., object] | str,
    /,
    *args: object,
    samples: int = 1_000_000,
    seed: _Seed = None,
    executor: Executor | None = None,
    **keywords: object,
) -> MonteCarlo | ComplexMonteCarlo:
    """The distribution of `function(*args, **keywords)`, and whether linear propagation describes it.

    The inputs behind the arguments are sampled, each from its own distribution. An argument that is itself a derived
    result is sampled by its linear form, so put the whole calculation into `function`, which may also be a formula.
    `executor` is any `concurrent.futures` executor; a `seed` gives the same result with any number of workers.
    Arguments may be complex, and a complex result gives a `ComplexMonteCarlo`.

    >>> mc = us.monte_carlo(lambda x: x**2, Measurement(0, 3), seed=1)
    >>> round(mc.value), round(mc.u), mc.linear, mc.linear_ok
    (9, 13, 0 ± 0, False)
    """
    function = Formula(function) if isinstance(function, str) else function
    require_function(function, "us.monte_carlo(lambda x, y: x / y, x, y)")
    if isinstance(function, Formula):
        # It takes texts as values, and must not make new inputs of them for each sample.
        args, keywords = tuple(map(formula_operand, args)), {name: formula_operand(x) for name, x in keywords.items()}
    count, entropy = _checked_count(samples), _entropy(seed)
    call, measurements = open_call(function, args, keywords)
    sampler = Sampler(measurements)
    trial, value = best_trial(call, measurements, sampler)
    if not measurements:
        raise UnsicherError("There is nothing to sample. Pass the measurements after the function, as its arguments.")
    require_memory(count * value.size, f"Keeping {count} samples of {value.size} results")
    if names := uncertain_outsiders(function):
        warn(
            f"The function uses {names[0]}, which is uncertain but not sampled. {PASS_AS_ARGUMENT}", NonlinearityWarning
        )
    linear = _linear(call, measurements, trial, value)
    results, complaint = _run(_Job(trial, sampler, entropy, count), executor)
    outcome = (ComplexMonteCarlo if trial.is_complex else MonteCarlo)(results, linear)
    _report(outcome, complaint, sampler.least_dof)
    return outcome


def _checked_count(samples: object) -> int:
    if isinstance(samples, bool) or not isinstance(samples, Real) or not float(samples).is_integer() or samples < 2:
        raise UnsicherError(f"samples must be a whole number of at least 2, not {samples!r}.")
    return int(float(samples))


def _entropy(seed: _Seed) -> list[int]:
    try:
        return [int(word) for word in np.random.default_rng(seed).integers(2**63, size=2)]
    except (TypeError, ValueError):
        raise UnsicherError(
            f"seed must be None, a whole number from 0 up or a NumPy generator, not {seed!r}."
        ) from None


def _linear(call: OpenCall, measurements: Sequence[Measurement], trial: Trial, value: Floats) -> Measurement:
    """The linear result, without the warnings that would send the user to Monte Carlo."""
    with unchecked(), np.errstate(all="ignore"):
        # Code for floats can fail on measurements in any way.
        with suppress(Exception):
            found = call(measurements)
            result = access.as_measurement(in_parts(found) if trial.is_complex else found)
            # np.angle(z, deg=True) gives samples in degrees without saying so, and this would turn into radians.
            is_rescaled = trial.unit is None and result.unit is not None and si_factor(result.unit) != 1
            if result.shape == trial.shape and not is_rescaled:
                return result.to(trial.unit)
        maps = maps_to(measurements, sensitivities(trial.at, measurements, value))
        return access.linearized(value.reshape(trial.shape), maps, trial.unit)


@dataclass(frozen=True, slots=True)
class _Job:
    """Works out the chunk that begins at a given sample. Each has its own random stream, whoever runs it."""

    trial: Trial
    sampler: Sampler
    entropy: list[int]
    count: int

    @property
    def chunk_size(self) -> int:
        wanted = _SAMPLES_AT_ONCE if self.trial.axis is not None else min(_SAMPLES_AT_ONCE, self.count // _SLOW_CHUNKS)
        return max(1, min(wanted, _NUMBERS_AT_ONCE // max(self.sampler.width, math.prod(self.trial.shape))))

    def samples(self, start: int) -> Floats:
        generator = np.random.default_rng(SeedSequence(self.entropy, spawn_key=(start,)))
        return self.sampler.draw(generator, min(self.chunk_size, self.count - start))

    def __call__(self, start: int) -> tuple[Floats, str | None]:
        with np.errstate(all="ignore"):
            if self.trial.axis is not None:
                # One sample outside its domain may make the function refuse the whole array.
                with suppress(*DOMAIN_ERRORS):
                    return self.trial.all_at_once(self.samples(start)), None
            return self.trial.one_by_one(self.samples(start))


def _run(job: _Job, executor: Executor | None) -> tuple[Floats, str | None]:
    starts = range(0, job.count, job.chunk_size)
    chunks = map(job, starts) if executor is None else _checked_executor(executor, job).map(job, starts)
    results, first_complaint = np.empty((job.count, *job.trial.shape)), None
    with _progress(job.count) as advance:
        for start, (chunk, complaint) in zip(starts, chunks, strict=True):
            results[start : start + len(chunk)] = chunk
            first_complaint = first_complaint or complaint
            advance(len(chunk))
    return results, first_complaint


def _checked_executor(executor: Executor, job: _Job) -> Executor:
    if not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures executor, not {executor!r:.60}. Use ProcessPoolExecutor(), or "
            "client.get_executor() with Dask."
        )
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise UnsicherError(
                "The function cannot be sent to other processes. Define it with def at the top level of a module, "
                f"or pass a formula as text. ({error})"
            ) from None
    return executor


@contextmanager
def _progress(total: int) -> Iterator[Callable[[int], object]]:
    """A bar that shows up once a run has proved long, and only where somebody watches."""
    if "ipykernel" not in sys.modules and not (sys.stderr and sys.stderr.isatty()):
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(
        total=total, desc="Monte Carlo", unit=" samples", unit_scale=True, delay=_PROGRESS_DELAY, leave=False
    ) as bar:
        yield bar.update


def _report(outcome: MonteCarlo | ComplexMonteCarlo, complaint: str | None, least_dof: float) -> None:
    count, outside = len(outcome.samples), int(np.max(outcome.outside, initial=0))
    cause = f" ({complaint})" if complaint else ""
    if np.size(outcome.outside) and np.min(outcome.outside) > count - 2:
        raise UnsicherError(f"The function has no finite result for the samples{cause}. Check it and its arguments.")
    if outside:
        warn(
            f"{outside} of {count} samples ({100 * outside / count:.2g} %) fall outside the function's domain{cause}. "
            "They are NaN in .samples, and the value, u and intervals describe only the others. Give the inputs "
            "distributions that stay inside, for example with us.from_limits.",
            NonlinearityWarning,
        )
    if least_dof <= 2:
        warn(
            f"An input has only {least_dof:g} degrees of freedom, so its t distribution has no finite variance, and "
            "the Monte Carlo u may not settle with any number of samples. Use .interval(), or take more readings.",
            NonlinearityWarning,
        )
