"""From samples at the times at which they were taken to samples at even steps."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError, warn
from unsicher.measurement import Measurement, MeasurementArray, access

# In steps. Times that are this far off lower the amplitude at the highest frequency by about 1 % at most.
_SMALL_JITTER = 0.05
# A pause of more than this many usual steps is a gap, and gaps may take this share of the time without a warning.
_GAP, _MOST_IN_GAPS = 4, 0.05
# The response of the interpolation is worked out at so many frequencies, for times rounded to this part of a step.
_FREQUENCIES, _PARTS = 200, 512


class EvenSamples(NamedTuple):
    y: MeasurementArray
    step: Measurement
    # If y was interpolated: the times of the samples, in steps from the first.
    places: Floats | None


def evenly_spaced(t: MeasurementArray, y: MeasurementArray, resample: bool) -> EvenSamples:
    """As many samples, from the first time to the last."""
    counts = np.arange(t.size, dtype=float)
    if (stalls := np.flatnonzero(np.diff(t.value) <= 0)).size:
        raise UnsicherError(
            f"t must rise from point to point, but does not after point {stalls[0]}. Sort the points. If the steps "
            "were even and the times are only rounded, pass t = np.arange(len(y)) * step."
        )
    step = (t[-1] - t[0]) / (t.size - 1)
    places = access.as_array(access.converted((t - t[0]) / step, None))
    jitter = float(np.abs(places.value - counts).max())
    if jitter <= _SMALL_JITTER:
        return EvenSamples(_with_timing_errors(y, places), step, None)
    if not resample:
        raise UnsicherError(
            f"A spectrum needs even steps in t, but the times are up to {jitter:.2g} steps off. Pass resample=True to "
            "interpolate y at even steps."
        )
    _check_gaps(np.diff(places.value))
    # Rounding must not put the last time beyond the last sample.
    grid = np.minimum(counts, places.value[-1])
    even = np.interp(grid, places, y)  # type: ignore[arg-type]
    return EvenSamples(access.as_array(even), step, places.value)


def _with_timing_errors(y: MeasurementArray, places: MeasurementArray) -> MeasurementArray:
    """A sample that was taken late belongs to an earlier value. A clock that is fast throughout changes nothing."""
    if not np.any(access.quiet_u(places)):
        return y
    # From the spectrum, as differences understate the slope at high frequencies. The mirror image joins the ends.
    mirrored = np.concatenate([y.value, y.value[-2:0:-1]])
    slopes = np.fft.irfft(np.fft.rfft(mirrored) * 2j * np.pi * np.fft.rfftfreq(mirrored.size))[: y.size]
    return access.as_array(access.chain(y.value, [(1.0, y), (-slopes, places)], y.unit))


def _check_gaps(steps: Floats) -> None:
    gaps = steps[steps > _GAP * max(np.median(steps), 1 / _GAP)]
    if (share := gaps.sum() / steps.sum()) > _MOST_IN_GAPS:
        warn(
            f"{100 * share:.0f} % of the time lies in gaps without samples. They are bridged by straight lines, which "
            "distorts the spectrum. Take a stretch without gaps, or fit the oscillation with us.fit.",
            UserWarning,
        )


def interpolation_response(places: Floats, window: Floats) -> NDArray[Any]:
    """For each bin, the factor by which straight lines between these samples change a sine of its frequency."""
    size = places.size
    counts = np.arange(size)
    low = np.clip(np.searchsorted(places, counts, side="right") - 1, 0, size - 2)
    share = (counts - places[low]) / (places[low + 1] - places[low])
    # Each new sample is a mix of two old ones, which show the sine as it was so many steps earlier or later.
    delays = np.rint(np.concatenate([places[low] - counts, places[low + 1] - counts]) * _PARTS)
    distinct, which = np.unique(delays, return_inverse=True)
    weights = np.bincount(which, np.concatenate([(1 - share) * window, share * window])) / window.sum()
    bins = np.unique(np.rint(np.r_[0, np.geomspace(1, size // 2, _FREQUENCIES)]))
    factors = [weights @ np.exp(2j * np.pi * each / size / _PARTS * distinct) for each in bins]
    return np.asarray(np.interp(np.arange(size // 2 + 1), bins, factors))
