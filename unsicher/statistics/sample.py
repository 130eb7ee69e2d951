"""The mean and the scatter of series of readings."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats
from unsicher.core.matrices import row_norms
from unsicher.errors import FitWarning, UnsicherError, warn
from unsicher.statistics.argument_checks import first_where


class Sample(NamedTuple):
    """One entry, or one row, for each series."""

    means: Floats
    deviations: Floats
    lengths: Floats
    # Each two series are then the real and the imaginary parts of one.
    is_complex: bool = False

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

    def subject(self, series: Sequence[int]) -> str:
        """Some of the series, as the start of a sentence."""
        if not self.is_complex:
            return "The readings" + (f" in column {', '.join(map(str, series))}" if self.means.size > 1 else "")
        parts = " and ".join(("real", "imaginary")[part] for part in sorted({each % 2 for each in series}))
        columns = ", ".join(dict.fromkeys(str(each // 2) for each in series))
        return f"The {parts} parts of the readings" + (f" in column {columns}" if self.means.size > 2 else "")


def sample_of(readings: NDArray[np.inexact], if_nan: str | None = None) -> Sample:
    """For one series, or for a table with one series in each column. `if_nan` is the caller's way to leave out NaN."""
    if not readings.size:
        raise UnsicherError("There are no readings. Pass a list or an array of at least two numbers.")
    # NumPy sums pairwise, and so keeps its digits, only along a contiguous axis.
    is_complex = np.iscomplexobj(readings)
    series = np.atleast_2d(readings.T)
    if is_complex:
        series = np.stack([series.real, series.imag], axis=1).reshape(-1, series.shape[1])
    series = np.ascontiguousarray(series, dtype=float)
    with np.errstate(all="ignore"):
        means = series.mean(axis=1)
        if not np.isfinite(means).all():
            raise _not_finite(readings, if_nan)
        deviations = series - means[:, None]
    # Take out the rounding error of the mean, so that equal readings have no scatter at all.
    error = deviations.mean(axis=1)
    deviations -= error[:, None]
    return Sample(means + error, deviations, row_norms(deviations), is_complex)


def _not_finite(readings: NDArray[np.inexact], if_nan: str | None) -> UnsicherError:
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
    is_equal = sample.lengths == 0
    if sample.is_complex:
        # Readings that scatter along one axis are purely real or imaginary, not too coarse.
        is_equal &= (sample.means != 0) | np.repeat(is_equal[::2] & is_equal[1::2], 2)
    if (equal := np.flatnonzero(is_equal).tolist()) and sample.n > 1:
        advice = (
            "Check that the instrument's error includes it."
            if has_instrument
            else "It is missing here; give us.from_readings an instrument=us.Instrument(name, resolution=…)."
        )
        warn(
            f"{sample.subject(equal)} are all equal, so they show no scatter, and the instrument's resolution now "
            f"sets the uncertainty. {advice}",
            FitWarning,
        )
