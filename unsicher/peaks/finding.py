"""`find_peaks`: from the user's arguments to plain numbers, and from those back to measurements."""

import math
from collections.abc import Iterator, Sequence
from numbers import Integral

import numpy as np

from unsicher.core.floats import Indices
from unsicher.core.matrices import assemble
from unsicher.core.source import Source, Traits
from unsicher.errors import FitError, FitWarning, UnitError, warn
from unsicher.fitting.data import checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.measurement.hints import ScalarOrText
from unsicher.peaks.candidates import tops_and_valleys
from unsicher.peaks.local_fit import Reading, combined
from unsicher.peaks.noise import Curve, curve_of, has_unlike_sweeps
from unsicher.peaks.refining import Peak, refined
from unsicher.peaks.result import Drawing, Peaks
from unsicher.peaks.scatter import FEWEST_POINTS
from unsicher.peaks.spectral_lines import sharpened
from unsicher.signals.spectrum import Spectrum
from unsicher.units import Unit, conversion, difference_unit

# An estimate of the noise with so many degrees of freedom can tell that a prominence is less than so many times it.
_KNOWN_NOISE, _WITHIN_NOISE = 10, 6


def find_peaks(
    x: Values | Spectrum,
    y: Values | None = None,
    *,
    dips: bool = False,
    prominence: ScalarOrText | None = None,
    count: int | None = None,
) -> Peaks:
    """The maxima of y against x, or with `dips=True` its minima, placed between the points by local fits.

    A peak must stand out from the noise, which is estimated from the scatter if y states none. With `prominence`, it
    must instead rise so far above the valley that parts it from higher ground; a plain number is in the unit of y.
    `count` keeps the most prominent ones, and warns if there are fewer. The results stay correlated with x and y.
    A spectrum can take the place of both, and then gives the frequency and amplitude of the sine behind each line.

    >>> t = Measurement(np.linspace(0, 3, 61), unit="s")
    >>> U = Measurement(np.exp(-t.value / 2) * np.sin(5 * t.value), 0.01, "V")
    >>> us.find_peaks(t, U, count=2)
    position / s   height / V     width / s
    ─────────────  ─────────────  ─────────────
    0.294 ± 0.004  0.859 ± 0.007  0.417 ± 0.005
    1.551 ± 0.005  0.458 ± 0.006  0.573 ± 0.006
    """
    if not isinstance(dips, bool | np.bool_):
        raise TypeError(f"dips is True or False, not {dips!r}.")
    if count is not None and (isinstance(count, bool) or not isinstance(count, Integral) or count < 1):
        raise FitError(f"count must be a whole number from 1 on, not {count!r}.")
    given = _checked_series(x, y)
    across, up, repeats = _in_order(*given)
    largest = np.maximum(np.abs(up.value), access.quiet_u(up)).max()
    word, scale = "dip" if dips else "peak", math.ldexp(-1 if dips else 1, math.frexp(largest)[1])
    least = None if prominence is None else _checked_prominence(prominence, up.unit) / abs(scale)
    curve = curve_of(across, up, repeats, scale)
    if up.size < FEWEST_POINTS and least is None and not curve.is_stated:
        raise FitError(
            f"{up.size} points are too few to tell a {word} from noise. State the noise, as in Measurement(y, 0.1), "
            "or give the least prominence=."
        )
    found = refined(curve, *tops_and_valleys(curve, least), least or 0.0)
    by_prominence = np.argsort([-peak.prominence for peak in found], kind="stable")
    peaks = [found[i] for i in sorted(by_prominence[:count])]
    for doubt in _doubts(curve, peaks, len(found), least, count, word):
        warn(doubt, FitWarning)
    if peaks and has_unlike_sweeps(curve, given[1].value / scale):
        warn(
            f"y zigzags once the points are sorted by x, which may pass for {word}s. It seems that x runs over its "
            "range more than once, and that the sweeps differ. Pass one sweep at a time.",
            FitWarning,
        )
    traits = Traits("scatter", difference_unit(up.unit), curve.dof, joint=True)
    scatter = access.from_source(Source(np.zeros(up.size), curve.unstated * abs(scale), traits))
    on_y = [up, scatter] if curve.unstated.any() else [up]
    positions = _measured([peak.position for peak in peaks], "position", across.unit, across, on_y, scale)
    heights = _measured([combined((scale, peak.height)) for peak in peaks], "height", up.unit, across, on_y, scale)
    if isinstance(x, Spectrum) and not dips:
        others = np.array([found[i].position.value for i in by_prominence[len(peaks) :]])
        positions, heights = sharpened(x, positions, heights, others)
    widths = [combined((1, peak.right), (-1, peak.left)) for peak in peaks]
    lines = np.reshape([(peak.left.value, peak.right.value, peak.level * scale) for peak in peaks], (-1, 3))
    return Peaks(
        positions,
        heights,
        _measured(widths, "width", difference_unit(across.unit), across, on_y, scale),
        word,
        bool(curve.unstated.any()),
        Drawing(*given, *lines.T),
    )


def _doubts(
    curve: Curve, peaks: list[Peak], found: int, least: float | None, count: int | None, word: str
) -> Iterator[str]:
    if count is not None and len(peaks) < count:
        reason = "stand out from the noise; prominence= admits weaker ones" if least is None else "are so prominent"
        yield f"Found {len(peaks)} of the {count} {word}s asked for. No others {reason}."
    if least is not None and curve.dof >= _KNOWN_NOISE and least < _WITHIN_NOISE * np.median(curve.noise):
        sure = len(tops_and_valleys(curve, None)[0])
        if found > sure:
            yield (
                f"The prominence lies within the noise, which may pass for {word}s and split real ones: {sure} of "
                f"{found} stand out from it. Raise prominence=, or leave it out."
            )
    if clipped := [f"{peak.position.value:.6g}" for peak in peaks if peak.is_clipped]:
        yield (
            f"The curve is cut off flat at x = {', '.join(clipped[:5])}{', …' * (len(clipped) > 5)}, as by an "
            f"instrument at the end of its range. Such a {word} is placed at the middle of the flat part, and its "
            "height and width are those of the cut curve."
        )


def _checked_series(x: object, y: object) -> tuple[MeasurementArray, MeasurementArray]:
    if isinstance(x, Spectrum) != (y is None):
        raise TypeError("us.find_peaks takes x and y, or a spectrum alone.")
    x, y = (x.frequency, x.amplitude) if isinstance(x, Spectrum) else paired_points(x, y)
    data = checked_data(x, y, can_omit=False)
    if data.y.ndim > 1:
        raise FitError(f"x and y must have one axis, but their shape is {data.y.shape}. Pass one curve at a time.")
    return data.predictors[0], data.y


def _in_order(x: MeasurementArray, y: MeasurementArray) -> tuple[MeasurementArray, MeasurementArray, Indices]:
    """By rising x, with the mean of the points that have the same x, and the number of those."""
    places, first, groups, sizes = np.unique(x.value, True, True, True)
    if places.size < 3:
        raise FitError(f"A peak needs at least 3 points with different x, but there are {places.size}.")
    if places.size == x.size:
        return (x, y, sizes) if (places == x.value).all() else (x[first], y[first], sizes)
    means = assemble(groups, np.arange(x.size), 1 / sizes[groups], (places.size, x.size))
    across = access.linearized(places, [(means, x)], x.unit)
    return access.as_array(across), access.as_array(access.linearized(means @ y.value, [(means, y)], y.unit)), sizes


def _checked_prominence(given: object, unit: Unit | None) -> float:
    """In the unit of y. It is a difference, so 2 °C are 2 K."""
    prominence = access.as_measurement(given, texts=True)
    if prominence.ndim or not 0 <= prominence.value < math.inf:
        raise FitError(f"prominence must be one finite value that is not negative, not {given!r}.")
    if prominence.unit is None:
        return prominence.value
    if unit is None:
        raise UnitError(f"The prominence is in {prominence.unit}, but y has no unit. Give it as a plain number.")
    try:
        return prominence.value * conversion(difference_unit(prominence.unit), difference_unit(unit))[0]
    except UnitError as error:
        raise UnitError(f"The prominence does not suit y: {error}") from None


def _measured(
    readings: Sequence[Reading], name: str, unit: Unit | None, x: Measurement, on_y: Sequence[Measurement], scale: float
) -> MeasurementArray:
    """Readings as measurements that depend on x, on all that makes up y, and on their own doubts."""
    if not readings:
        return access.as_array(access.labelled(access.constant([], unit), unit, name))
    values, points, by_x, by_y, doubts = zip(*readings, strict=True)
    rows = np.repeat(np.arange(len(readings)), list(map(len, points)))
    of_x, of_y = (
        assemble(rows, np.concatenate(points), np.concatenate(slopes), (len(readings), x.size))
        for slopes in (by_x, by_y)
    )
    linear = access.linearized(values, [(of_x, x), *((of_y / scale, each) for each in on_y)], unit)
    shape = Source(np.zeros(len(readings)), np.array(doubts), Traits(f"shape ({name})", difference_unit(unit)))
    doubted = [(1.0, access.from_source(shape))] if any(doubts) else []
    return access.as_array(access.chain(np.array(values), [(1.0, linear), *doubted], unit, name))
