"""The floor of a spectrum: the noise and the side lobes that a line must stand out from.

`find_peaks` cannot read it from the scatter of the amplitudes, since a window makes neighbours alike. So they carry it
as their sensitivity to a mark, an input with u = 0, which follows them through slices, squares and logarithms.
"""

import math

import numpy as np

from unsicher.core.floats import Floats, Indices, quadrature
from unsicher.core.source import Source, Traits
from unsicher.core.variance import uncertainties
from unsicher.measurement import Measurement, access

# Ends the ID of a mark.
_MARK = "-floor"
# For noise of size 1 in each part of a bin, the medians of an amplitude and of its |second difference|.
_MEDIAN, _MEDIAN_BEND = 1.177, 1.08
# The independent bins from which a median is taken: few at first, where a drift makes the noise fall steeply.
_FEWEST, _MOST = 12, 64
# Side lobes are looked for so many bins from a line, and a peak needs about so many times the floor.
_LOBES, _MARGINS = 256, 3
_NO_RISE = 1e-14


def new_mark() -> Measurement:
    return access.from_source(Source(0.0, 0.0, Traits("floor of a spectrum"), id=Source(0.0, 0.0).id + _MARK))


def marked_floor(y: Measurement) -> Floats:
    """The floor in the unit of y. Zero if y does not come from a spectrum."""
    jacobian = access.jacobian_of(y)
    if not any(source.id.endswith(_MARK) for source in jacobian.sources):
        return np.zeros(y.shape)
    return uncertainties(jacobian.with_sources(lambda source: source.twin(float(source.id.endswith(_MARK)))))


def floor_of(amplitudes: Floats, window: Floats) -> Floats:
    """As independent noise that would disturb a mean of neighbouring bins as much."""
    # So many neighbouring bins share their noise.
    bandwidth = np.mean(window**2) / window.mean() ** 2
    noise = _noise(amplitudes, math.ceil(bandwidth - 0.01)) * math.sqrt(bandwidth)
    # An offset leaks into bin 1, where it counts twice. So bin 0 makes no valley.
    noise[0] += amplitudes[0] * (bandwidth - 1)
    return quadrature([noise, _side_lobes(amplitudes, window) / _MARGINS], amplitudes.shape)


def _noise(amplitudes: Floats, lag: int) -> Floats:
    """Of each bin. Bins that are `lag` apart are about independent."""
    if amplitudes.size < 8 * lag:
        lag = 1
    if amplitudes.size < 8:
        return np.zeros(amplitudes.size)
    bends = np.pad(np.abs(amplitudes[2 * lag :] - 2 * amplitudes[lag:-lag] + amplitudes[: -2 * lag]), lag, "reflect")
    lengths = [each for each in (_FEWEST * lag, 2 * _FEWEST * lag) if 3 * each < amplitudes.size]
    rest = amplitudes.size - sum(lengths)
    count = math.ceil(rest / (_MOST * lag))
    edges = np.r_[0, np.cumsum(lengths), np.linspace(sum(lengths), amplitudes.size, count + 1)[1:]].astype(int)
    levels, bent = (_medians(each, edges) for each in (amplitudes, bends))
    # The level is the more precise, but also holds the smooth tails of lines.
    sizes = np.minimum(levels / _MEDIAN, 1.3 * bent / _MEDIAN_BEND)
    return np.asarray(np.interp(np.arange(amplitudes.size), (edges[:-1] + edges[1:]) / 2, sizes))


def _medians(values: Floats, edges: Indices) -> Floats:
    """Between each edge and the next."""
    lengths = np.diff(edges)
    medians = np.empty(lengths.size)
    for length in np.unique(lengths):
        medians[lengths == length] = np.median(values[edges[:-1][lengths == length, None] + np.arange(length)], axis=1)
    return medians


def _side_lobes(amplitudes: Floats, window: Floats) -> Floats:
    """How far the leakage of other bins may rise again on its way down. With Hann's window or none, it never does."""
    coarse = window[:: max(window.size // 2048, 1)]
    reach, parts = min(_LOBES, coarse.size // 2), 8
    # A column for each place of a line between two bins.
    leaks = np.abs(np.fft.rfft(coarse, parts * coarse.size))[: parts * reach].reshape(reach, parts) / abs(coarse.sum())
    rises = (leaks - np.minimum.accumulate(leaks)).max(axis=1)
    rises = rises[: np.flatnonzero(rises > _NO_RISE).max(initial=0) + 1]
    return np.convolve(np.pad(amplitudes, rises.size - 1, "reflect"), np.r_[rises[:0:-1], rises], "valid")
