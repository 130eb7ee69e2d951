"""The frequencies and amplitudes of the sines behind a spectrum's peaks, which are too narrow for a polynomial.

Without a window, a sine that may die away gives bins of a known form, with independent noise. That form is fitted to
the complex bins around each peak, on a straight background for what leaks in from afar.
"""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import ComplexFloats, Floats, Indices
from unsicher.core.matrices import assemble
from unsicher.core.source import Source, Traits
from unsicher.measurement import ComplexMeasurement, Measurement, MeasurementArray, access
from unsicher.signals.spectrum import Spectrum, bins_and_window

_FITTED_BINS, _FEWEST_BINS, _PARAMETERS = 15, 9, 4
_STEPS, _WINDOW_PARTS = 25, 256
# In bins: how far from its peak a line may lie, and its largest half width. Polynomials resolve a wider one.
_FARTHEST, _WIDEST = 1.5, 2.0
# A frequency that is known less well than this, in bins, is not that of a sine.
_VAGUEST = 0.2
# Misses beyond the noise may be this share of a line's amplitude.
_MOST_MISSED = 0.05
_ROUNDING = 1e-12


class _Fits(NamedTuple):
    """A row for each line. Its complex `place` is the frequency in bins, plus i times the half width."""

    place: ComplexFloats
    size: ComplexFloats
    # The slopes of the two by the bins, and the variance that is left in each part of a bin.
    of_place: ComplexFloats
    of_size: ComplexFloats
    left_over: Floats
    has_settled: np.ndarray


@np.errstate(all="ignore")
def sharpened(
    spectrum: Spectrum, positions: MeasurementArray, heights: MeasurementArray, others: Floats
) -> tuple[MeasurementArray, MeasurementArray]:
    """The positions and heights, with those of a sine where one fits. `others` are the places of further peaks."""
    all_bins, window = bins_and_window(spectrum)
    # The two ends have no mirror image, and the first holds the offset.
    last, step = (window.size - 1) // 2, spectrum.frequency[1]
    if last < _FEWEST_BINS or not positions.size:
        return positions, heights
    values = np.asarray(all_bins.value)
    places = _starts(values, np.concatenate([positions.value, others]) / step.value)
    count = min(_FITTED_BINS, last)
    near = (np.rint(places).astype(np.intp) - count // 2).clip(1, last - count + 1)[:, None] + np.arange(count)
    fits = _Fits._make(each[: positions.size] for each in _fitted(values[near], near, places, window.size))
    near, places = near[: positions.size], places[: positions.size]
    height, of_height = _heights(fits, window)

    # A gain is no noise, and leaves a frequency as it is. So the frequency shows how much noise was stated.
    place = _linear(fits.place.real, fits.of_place, all_bins, near)
    stated = (access.quiet_u(place) / np.linalg.norm(fits.of_place, axis=1)) ** 2
    dof = 2.0 * (count - _PARAMETERS)
    unstated = np.sqrt(np.where(fits.left_over > stated * (1 + np.sqrt(8 / dof)), fits.left_over - stated, 0.0))
    is_line = (
        fits.has_settled
        & (np.abs(fits.place.real - places) < _FARTHEST)
        & (np.abs(fits.place.imag) < _WIDEST)
        & (np.sqrt(stated + unstated**2) * np.linalg.norm(fits.of_place, axis=1) < _VAGUEST)
        & (unstated < np.maximum(_MOST_MISSED * height, 2 * np.median(np.abs(values))))
    )

    def chosen(sine: Measurement, slopes: ComplexFloats, top: MeasurementArray) -> MeasurementArray:
        sine = access.labelled(sine, top.unit, None)
        if (scatters := is_line & (unstated > 0)).any():
            u = np.where(scatters, unstated * np.linalg.norm(slopes, axis=1) + _ROUNDING * sine.value, 0.0)
            sine += access.from_source(Source(np.zeros(u.size), u, Traits("scatter", top.unit, dof)))
        both = sine if is_line.all() else np.where(is_line, access.as_array(sine), top)
        return access.labelled(access.as_array(both), top.unit, top.name)

    return (
        chosen(place * step, fits.of_place * step.value, positions),
        chosen(_linear(height, of_height, all_bins, near), of_height, heights),
    )


def _linear(values: Floats, slopes: ComplexFloats, all_bins: ComplexMeasurement, near: Indices) -> Measurement:
    """Numbers that each change by the real part of a row of slopes times the bins `near`."""
    parts = access.as_array(np.hstack([access.as_array(part)[near] for part in access.complex_parts(all_bins)]))
    entries = np.nan_to_num(np.hstack([slopes.real, -slopes.imag]))
    rows = np.repeat(np.arange(len(near)), entries.shape[1])
    matrix = assemble(rows, np.arange(rows.size), entries.ravel(), (len(near), rows.size))
    return access.linearized(np.nan_to_num(values), [(matrix, parts)], None)


def _starts(values: ComplexFloats, places: Floats) -> Floats:
    """Better places, as a flat top may be a bin off. Second differences are free of what leaks in from afar."""
    bends = np.pad(np.abs(np.diff(np.r_[0, values[1:]], 2)), 1)
    around = np.arange(-1, 2)
    bins = (np.rint(places).astype(np.intp)[:, None] + around).clip(1, values.size - 2)
    bins = np.take_along_axis(bins, bends[bins].argmax(axis=1)[:, None], axis=1) + around
    return np.asarray(np.average(bins, axis=1, weights=bends[bins] ** 2 + np.finfo(float).tiny))


def _line(place: ComplexFloats, bins: Indices, length: int) -> ComplexFloats:
    """The mean over the record of exp(2πi (place − bin) t), for t from 0 up to 1."""
    apart = place[:, None] - bins
    return np.asarray(np.sinc(apart) / np.sinc(apart / length) * np.exp(1j * np.pi * apart * (1 - 1 / length)))


def _fitted(values: ComplexFloats, bins: Indices, places: Floats, length: int) -> _Fits:
    """By Gauss and Newton. Each step takes off the mirror image and the two neighbours, as they are known by then."""
    place, size = places.astype(complex), np.zeros(places.size, complex)
    order = np.argsort(places)
    ranks, ones = np.argsort(order), np.ones(bins.shape)
    for _ in range(_STEPS):
        rest = values - size.conj()[:, None] * _line(-place.conj(), bins, length)
        for rank in (ranks - 1, ranks + 1):
            other = order[rank % places.size]
            exists = (rank >= 0) & (rank < places.size)
            rest -= (exists * size[other])[:, None] * _line(place[other], bins, length)
        line, up, down = (_line(place + shift, bins, length) for shift in (0, 1e-5, -1e-5))
        design = np.stack([line, (up - down) / 2e-5, ones, bins - places[:, None]], axis=2)
        solver = np.linalg.pinv(design)
        found = np.einsum("lpb,lb->lp", solver, rest)
        size, step = found[:, 0], np.nan_to_num(found[:, 1] / found[:, 0])
        place = place + step / np.maximum(np.abs(step) / 0.3, 1)
        # What is no line must not run away, nor spoil its neighbours.
        place = place.real.clip(places - _FARTHEST, places + _FARTHEST) + 1j * place.imag.clip(-_WIDEST, _WIDEST)
    misses = rest - np.einsum("lbp,lp->lb", design, found)
    left_over = np.sum(np.abs(misses) ** 2, axis=1) / (2 * (bins.shape[1] - _PARAMETERS))
    of_place = np.asarray(solver[:, 1] / size[:, None], complex)
    has_settled = np.abs(step) < 1e-9 + np.sqrt(left_over) * np.linalg.norm(of_place, axis=1) / 2
    return _Fits(place, size, of_place, solver[:, 0], left_over, has_settled)


def _heights(fits: _Fits, window: Floats) -> tuple[Floats, ComplexFloats]:
    """The amplitudes as the window averages them over the record, and their slopes by the bins."""
    parts = np.arange(window.size) * min(_WINDOW_PARTS, window.size) // window.size
    times = np.bincount(parts, np.arange(window.size) / window.size) / np.bincount(parts)
    shares = np.exp(-2 * np.pi * fits.place.imag[:, None] * times) * np.bincount(parts, window) / window.sum()
    height, by_width = (np.abs(fits.size) * (shares * factor).sum(axis=1) for factor in (1, -2 * np.pi * times))
    return height, (height / fits.size)[:, None] * fits.of_size - 1j * by_width[:, None] * fits.of_place
