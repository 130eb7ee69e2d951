"""The mean and the scatter of series of readings."""

import math
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import row_norms
from unsicher.errors import FitWarning, UnsicherError, warn
from unsicher.statistics.argument_checks import first_where


class Sample(NamedTuple):
    """One entry, or one row, for each series."""

    means: Floats
    deviations: Floats
    lengths: Floats

    @property
    def n(self) -> int:
        return int(self.deviations.shape[1])

    @property
    def std(self) -> Floats:
        return self.lengths / math.sqrt(max(self.n - 1, 1))

    @property
    def standard_error(self) -> Floats:
        return self.std / math.sqrt(self.n)

    @property
    def directions(self) -> Floats:
        """The deviations scaled to length 1, so that their dot products are correlations."""
        return self.deviations / np.where(self.lengths == 0, 1.0, self.lengths)[:, None]


def sample_of(readings: Floats, if_nan: str | None = None) -> Sample:
    """For one series, or for a table with one series in each column. `if_nan` is the caller's way to leave out NaN."""
    if not readings.size:
        raise UnsicherError("There are no readings. Pass a list or an array of at least two numbers.")
    # NumPy sums pairwise, and so keeps its digits, only along a contiguous axis.
    series = np.ascontiguousarray(np.atleast_2d(readings.T))
    with np.errstate(all="ignore"):
        means = series.mean(axis=1)
        if not np.isfinite(means).all():
            raise _not_finite(readings, if_nan)
        deviations = series - means[:, None]
    # Take out the rounding error of the mean, so that equal readings have no scatter at all.
    error = deviations.mean(axis=1)
    deviations -= error[:, None]
    return Sample(means + error, deviations, row_norms(deviations))


def _not_finite(readings: Floats, if_nan: str | None) -> UnsicherError:
    wrong = ~np.isfinite(readings)
    if not wrong.any():
        return UnsicherError("The sum of the readings is too large for a float. Give them in a larger unit.")
    kept = "np.isfinite(x).all(axis=1)" if readings.ndim == 2 else "np.isfinite(x)"
    way = f"with x[{kept}]" if if_nan is None or np.isinf(readings).any() else f"{if_nan} or x[{kept}]"
    return UnsicherError(
        f"The readings must not be NaN or infinite, but one is {first_where(wrong, readings)}. "
        f"Correct it, or leave such readings out {way}."
    )


def warn_if_all_equal(sample: Sample, has_instrument: bool = False) -> None:
    equal = np.flatnonzero(sample.lengths == 0)
    if equal.size and sample.n > 1:
        where = f" in column {', '.join(map(str, equal))}" if sample.means.size > 1 else ""
        advice = (
            "Check that the instrument's error includes it."
            if has_instrument
            else "It is missing here; give us.from_readings an instrument=us.Instrument(name, resolution=…)."
        )
        warn(
            f"The readings{where} are all equal, so they show no scatter, and the instrument's resolution now sets "
            f"the uncertainty. {advice}",
            FitWarning,
        )
