"""`spectrum`: the amplitudes and phases of the sines that make up a signal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import ComplexFloats, Floats
from unsicher.core.fourier import mirror_counts
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import ComplexMeasurement, MeasurementArray, access
from unsicher.measurement.hints import ArrayInput
from unsicher.notation import Printable, escape, join_blocks
from unsicher.notation.cells import Cell, LabelCell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options
from unsicher.signals.floor import floor_of, new_mark
from unsicher.signals.sampling import evenly_spaced, interpolation_response
from unsicher.units import as_unit, has_offset, unit_dimension
from unsicher.units.properties import is_level

# A longer spectrum prints so many of its strongest bins.
_MOST_ROWS, _STRONGEST = 20, 5
_BIAS = "Amplitudes in the noise are biased: one below about 3 u is too large on average, and its phase means little."


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Printable):
    """The `frequency`, `amplitude` and `phase` of each bin, from 0 to half the sampling rate.

    The signal is the sum of amplitude · cos(2π · frequency · (t − t[0]) + phase). It prints its strongest bins, or as
    "csv" all, and has a `len`. Get one from `us.spectrum`; the constructor is not public.

    >>> t = np.arange(100) / 100
    >>> s = us.spectrum(t, Measurement(3 * np.cos(2 * np.pi * 5 * t + 1), 0.1))
    >>> len(s), s.frequency[5], s.amplitude[5], s.phase[5]
    (51, 5 ± 0, 3.000 ± 0.015, (1.000 ± 0.005) rad)
    """

    frequency: MeasurementArray
    amplitude: MeasurementArray
    phase: MeasurementArray
    _is_resampled: bool
    # The samples, the window, and the factor for each bin of their transform.
    _samples: MeasurementArray
    _window: Floats
    _bin_factors: Floats | ComplexFloats

    def __len__(self) -> int:
        return self.frequency.size

    def _written(self, style: Options) -> str:
        is_whole = style.markup == "csv" or len(self) <= _MOST_ROWS
        shown = slice(None) if is_whole else np.sort(np.argsort(-self.amplitude.value, kind="stable")[:_STRONGEST])
        columns = {"frequency": self.frequency, "amplitude": self.amplitude, "phase": self.phase}
        header = [LabelCell(name, each.unit) for name, each in columns.items()]
        cells = [_cells(each[shown], style) for each in columns.values()]
        table = write_table(header, list(zip(*cells, strict=True)), style)
        if style.markup == "csv":
            return table
        notes = [
            "" if is_whole else f"These are the {_STRONGEST} strongest of {len(self)} bins.",
            "The samples were interpolated at even steps." if self._is_resampled else "",
            _BIAS,
        ]
        return join_blocks([table, *(escape(note, style) for note in notes if note)], style)


def bins_and_window(spectrum: Spectrum) -> tuple[ComplexMeasurement, Floats]:
    """The complex amplitudes as they would be without the window, and its weights."""
    bins: Any = np.fft.rfft(spectrum._samples)
    return bins * (spectrum._bin_factors * spectrum._window.mean()), spectrum._window


def _cells(x: MeasurementArray, style: Options) -> list[Cell]:
    values, u = x.value.tolist(), x.u.tolist()
    if style.markup == "csv":
        return list(map(ValueCell, values, u)) if any(u) else [NumberCell(value, None) for value in values]
    return [ValueCell(value, each) if each else NumberCell(value, 6) for value, each in zip(values, u, strict=True)]


def spectrum(
    t: ArrayInput, y: ArrayInput, *, window: str | tuple[object, ...] | ArrayLike | None = None, resample: bool = False
) -> Spectrum:
    """The spectrum of the samples y at the times t. A sine of amplitude A at a bin's frequency shows as A.

    `window` lessens the spread of a sine that lies between two bins. It is a name that `scipy.signal.get_window`
    knows, such as "hann" or "flattop", or one weight for each sample. Uneven steps in t need `resample=True`.

    >>> t = Measurement(np.arange(1000), unit="ms")
    >>> U = Measurement(2 * np.sin(2 * np.pi * 0.05 * t.value), 0.1, "V")
    >>> s = us.spectrum(t, U)
    >>> s.frequency[50], s.amplitude[50]
    ((50 ± 0) Hz, (2.000 ± 0.005) V)
    """
    if not isinstance(resample, bool | np.bool_):
        raise TypeError(f"resample is True or False, not {resample!r}.")
    samples = evenly_spaced(*_checked_series(t, y), resample)
    size = samples.y.size
    weights, bins = _weights(window, size), np.arange(size // 2 + 1)
    counts = mirror_counts(size, bins.size)
    scale: Any = counts / weights.sum()
    if samples.places is not None:
        response = interpolation_response(samples.places, weights)
        scale = scale / np.where(counts == 2, response, np.abs(response))
    real, imag = access.complex_parts(np.fft.rfft(samples.y * weights) * scale)
    frequency = bins / (size * samples.step)
    if unit_dimension(frequency.unit) == unit_dimension(as_unit("Hz")):
        frequency = frequency.to("Hz")
    amplitude, phase = _polar(access.as_array(real), access.as_array(imag), weights)
    return Spectrum(
        frequency.named("frequency"), amplitude, phase, samples.places is not None, samples.y, weights, scale
    )


def _checked_series(t: object, y: object) -> tuple[MeasurementArray, MeasurementArray]:
    if access.is_complex(y):
        raise TypeError("us.spectrum takes a real signal. For a complex one, use np.fft.fft.")
    series = [access.with_rows(access.as_measurement(each), None) for each in access.paired(t, y)]
    if series[0].ndim != 1 or series[0].shape != series[1].shape or series[0].size < 2:
        raise UnsicherError(
            "A spectrum needs two series of one length, with at least 2 points, but t and y have the shapes "
            f"{series[0].shape} and {series[1].shape}."
        )
    times, signal = map(access.as_array, series)
    for name, each in (("t", times), ("y", signal)):
        if (missing := np.flatnonzero(~np.isfinite(each.value))).size:
            raise UnsicherError(
                f"{name}[{missing[0]}] is {each.value[missing[0]]}. Leave out such points, and pass resample=True."
            )
    if is_level(signal.unit):
        raise UnitError(f"Sines do not add in the level {signal.unit}. Convert y to a power or a voltage first.")
    return times, signal.to("K") if has_offset(signal.unit) else signal


def _weights(window: Any, size: int) -> Floats:
    if window is None:
        return np.ones(size)
    if isinstance(window, str) or (isinstance(window, tuple) and window and isinstance(window[0], str)):
        from scipy.signal import get_window

        try:
            window = get_window("hann" if window == "hanning" else window, size)
        except (ValueError, TypeError) as error:
            raise UnsicherError(
                f'There is no window {window!r}: {error} Try "hann", "hamming", "blackman", "flattop" or ("kaiser", 8).'
            ) from None
    weights = access.plain_numbers(window, "The weights of a window")
    if weights.shape != (size,) or not 0 < weights.sum() < np.inf:
        raise UnsicherError(f'window= takes a name such as "hann", or {size} finite weights with a positive sum.')
    return weights


def _polar(real: MeasurementArray, imag: MeasurementArray, window: Floats) -> tuple[MeasurementArray, MeasurementArray]:
    """As `abs` and `np.angle`, but without their warnings at 0: empty bins are part of every spectrum."""
    size, angle = np.hypot(real.value, imag.value), np.arctan2(imag.value + 0.0, real.value + 0.0)
    with np.errstate(all="ignore"):
        cos, sin = np.where(size > 0, real.value / size, 1.0), np.where(size > 0, imag.value / size, 0.0)
        by_real, by_imag = np.where(sin == 0, 0.0, -sin / size), cos / size
    amplitude = access.chain(
        size, [(cos, real), (sin, imag), (floor_of(size, window), new_mark())], real.unit, "amplitude"
    )
    phase = access.chain(angle, [(by_real, real), (by_imag, imag)], as_unit("rad"), "phase")
    return access.as_array(amplitude), access.as_array(phase)
