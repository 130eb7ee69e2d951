"""Values to try for a parameter of which nothing is known: the scales and places that the data suggest."""

import itertools

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.model.base import Points
from unsicher.fitting.start_values.curve_features import dominant_frequencies, landmarks, peaks

_NUMBERS = [-3, -2, -1, -0.5, 0.1, 0.3, 0.5, 0.8, 1, 1.5, 2, 3, 4, 5]


class Candidates:
    """For these points, of which `left` is still to be explained.

    `far` adds all decades, as a model may hold any constant, such as Boltzmann's in SI units.
    """

    def __init__(self, x: Points, y: Floats, left: Floats, far: bool, is_complex: bool) -> None:
        self._x, self._left = x[0].reshape(-1), left
        self._may_have_quality = is_complex or self._x.min() > 10 * np.ptp(self._x)
        self._lines: dict[float, list[float]] = {}
        if is_complex:
            # Whatever its phase, a resonance is a peak in the distance from the other points.
            parts = left.reshape(2, -1)
            x, left = [each[0] for each in x], np.hypot(*(parts - np.median(parts, axis=1, keepdims=True)))
        self.peaks = np.array(peaks(x[0].reshape(-1), left))
        # Beside the points, as a model may have a gap where x equals a parameter.
        self.peaks[:, 0] += 1e-3 * self.peaks[:, 1]
        places, scales = (
            [self.peaks[:, 0]],
            [np.array([*_NUMBERS, np.abs(y).max(), np.ptp(y), y.mean(), 1 / np.abs(y).max()])],
        )
        for predictor in (each.reshape(-1) for each in x[:3]):
            span = np.ptp(predictor) or 1.0
            lengths = span * np.geomspace(0.004, 8, 12)
            scales += [lengths, 1 / lengths, -1 / lengths[3:], -lengths[3::2], lengths[:9:2] ** 2, lengths[:9:2] ** -2]
            places += [landmarks(predictor, left) + 1e-5 * span, np.array([-1, -0.1, 1.1, 2]) * span + predictor.min()]
        self.places, self.scales = np.concatenate(places), np.concatenate(scales)
        self.scales = self.scales[np.isfinite(self.scales) & (self.scales != 0)]
        self.decades = 10.0 ** np.arange(-40, 41)
        if not far:
            sizes = np.abs(self.scales)
            self.decades = self.decades[(sizes.min() / 10 < self.decades) & (self.decades < sizes.max() * 10)]
        self.typical = np.concatenate([self.places[self.places != 0], self.scales])

    def frequencies(self, spacing: float) -> Floats:
        """The likelier ones come several times."""
        if spacing not in self._lines:
            self._lines[spacing] = dominant_frequencies(self._x, self._left, 3, spacing)
        lines = self._lines[spacing]
        # A product of two oscillations has lines at the sum and the difference of their frequencies.
        pairs = [[(a + b) / 2, abs(a - b) / 2, abs(a - b)] for a, b in itertools.combinations(lines, 2)]
        return np.array([*lines, *lines[:1] * 2, *np.ravel(pairs + pairs[:1] * 2)])

    def drawn(self, random: np.random.Generator, shape: tuple[int, int], share_of_decades: float) -> Floats:
        anywhere = 10 ** (random.uniform(-1, 1, shape) * random.choice([12, 40], shape))
        return np.where(random.random(shape) < share_of_decades, anywhere, random.choice(self.typical, shape))

    def for_a_peak(self, random: np.random.Generator, shape: tuple[int, int]) -> Floats:
        """In each row one value is the centre of a peak, and the others are its width in some form, or numbers."""
        centres, widths = self.peaks[random.integers(len(self.peaks), size=shape[0])].T
        powers = random.choice([1, 1, 1, 1, -1, -1, 2, -2, 0], shape)
        rows: Floats = (widths[:, None] * 2 ** random.uniform(-2, 0.5, shape)) ** powers * np.where(powers, 1.0, 0.6)
        if self._may_have_quality:
            # Resonances are often written with a quality factor, which is the centre over the width.
            rows = np.where(
                random.random(shape) < 0.4, np.abs(centres / widths)[:, None] * 2 ** random.uniform(-1, 2, shape), rows
            )
        rows[np.arange(shape[0]), random.integers(shape[1], size=shape[0])] = centres
        return rows


def within_period(phases: Floats, period: float) -> Floats:
    return np.where(np.abs(phases) > period / 2, np.remainder(phases + period / 2, period) - period / 2, phases)
