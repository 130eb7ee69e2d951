"""Repeat an experiment, and count how often its result is honest."""

import warnings
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

import unsicher as us

MOST_MISLEADING, MOST_WARNINGS, MOST_ERROR, LEAST_MENDED = 0.10, 0.06, 1.3, 0.90


class Trial(NamedTuple):
    """One simulated set of data."""

    # Takes the options of a fit.
    result: Callable[..., us.Measurement]
    truth: float
    # What generalised least squares gives under the true covariance.
    ideal: float | None = None


@dataclass(frozen=True)
class Experiment:
    """Without a `remedy` the default must be right and silent. With one it must warn where it misleads."""

    simulate: Callable[[np.random.Generator], Trial]
    remedy: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.simulate.__name__

    @property
    def title(self) -> str:
        return str(self.simulate.__doc__)


class Tally(NamedTuple):
    """Shares of the runs, and the root mean square error over that of the ideal."""

    covers: float
    warns: float
    misleads: float
    error: float | None
    # With the remedy, the interval holds the truth and there is no warning.
    mended: float | None

    def holds(self, experiment: Experiment) -> bool:
        if experiment.remedy:
            return self.misleads <= MOST_MISLEADING and (self.mended or 0) >= LEAST_MENDED
        return self.misleads <= MOST_MISLEADING and self.warns <= MOST_WARNINGS and (self.error or 1) <= MOST_ERROR


def _outcome(trial: Trial, options: Mapping[str, str]) -> tuple[bool, bool, float]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = trial.result(**options)
        low, high = us.interval(result)
    return low <= trial.truth <= high, bool(caught), result.value - trial.truth


def repeated(experiment: Experiment, runs: int) -> Tally:
    random = np.random.default_rng(zlib.crc32(experiment.name.encode()))
    # What from_readings says of one series is not the fit's doing.
    with warnings.catch_warnings(action="ignore", category=us.FitWarning):
        trials = [experiment.simulate(random) for _ in range(runs)]
    covered, warned, errors = (np.array(each) for each in zip(*(_outcome(trial, {}) for trial in trials), strict=True))
    error = mended = None
    if trials[0].ideal is not None:
        error = float(np.linalg.norm(errors) / np.linalg.norm([each.ideal - each.truth for each in trials]))
    if experiment.remedy:
        outcomes = [_outcome(trial, experiment.remedy) for trial in trials]
        mended = float(np.mean([covers and not warns for covers, warns, _ in outcomes]))
    return Tally(covered.mean(), warned.mean(), np.mean(~covered & ~warned), error, mended)


def line(x: Any, y: Any, parameter: str = "slope", **settings: Any) -> Callable[..., us.Measurement]:
    return lambda **options: us.fit_line(x, y, **settings, **options)[parameter]


def curve(model: str, x: Any, y: Any, start: dict[str, float], **settings: Any) -> Callable[..., us.Measurement]:
    """Gives the first parameter of `start`."""
    return lambda **options: us.fit(model, x, y, start, **settings, **options)[next(iter(start))]


def mean(values: Any) -> Callable[..., us.Measurement]:
    return lambda **options: us.weighted_mean(values, **options)


def ideal(columns: list[Any], y: Any, noise: Any, *shared: Any) -> float:
    """The parameter of the first column, given each point's noise and the true effect of each shared error."""
    y = getattr(y, "value", y)
    covariance = np.diag(np.broadcast_to(noise, y.shape) ** 2) + sum(np.outer(effect, effect) for effect in shared)
    whitening = np.linalg.inv(np.linalg.cholesky(covariance))
    design = np.column_stack([np.broadcast_to(column, y.shape) for column in columns])
    return float(np.linalg.lstsq(whitening @ design, whitening @ y)[0][0])


def displayed(random: np.random.Generator, instrument: us.Instrument, signal: np.ndarray) -> us.Measurement:
    """The signal as read on one specimen of the instrument, which is off by a random multiple of its data sheet."""
    sheet = instrument.absolute + instrument.digits * instrument.resolution + instrument.relative * abs(signal)
    numbers = signal + random.standard_normal(None if instrument.shared else signal.shape) * sheet
    step = instrument.resolution
    return instrument.read(step * np.rint(numbers / step) if step else numbers)
