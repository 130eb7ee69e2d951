"""Bridge the removable gaps of a model, such as that of sin(u)/u at u = 0, by its limit as x approaches the point.

In a gap the model gives NaN. Just beside one it gives numbers that rounding has spoilt, which takes more calls to see.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats
from unsicher.errors import muted
from unsicher.fitting.model import limits
from unsicher.fitting.model.base import Points

# Values or derivatives at any points: a row for each point, or a flat array for a single column.
Evaluate = Callable[[Points], Floats]
Positions = NDArray[np.intp]

# A model that is NaN at more different x than this has left its domain.
_FEW = 3
_MANY = 100
# With all parameters at 1, a gap in x, x − x0 or k·x + φ lies at one of the first three. The others are beside them.
_LANDMARKS = np.add.outer([0, 1e-3, -1e-3], [0.0, 1.0, -1.0]).reshape(-1)
_MOST_ROUNDED = 1000
# The neighbours of a point, and the weights that give a smooth function's value from theirs.
_NEIGHBOURS, _INTERPOLATION = 2e-5 * np.array([-2, -1, 1, 2]), np.array([-1, 4, 4, -1]) / 6
_SPOILT = 1e-10


class Bridge(NamedTuple):
    """The limits at some points, along one direction. `choices` and `values` have a row for each point."""

    points: Positions
    # For each predictor and point, the longest step.
    reach: Floats
    choices: limits.Choices
    values: Floats

    def weighted_points(self, x: Points) -> Iterator[tuple[Points, Floats]]:
        """Points near x, and a weight for each, such that the weighted sum of anything at them is its limit."""
        choices = self.choices.min(axis=1)
        rows = np.where((choices == limits.NONE)[:, None], 0.0, limits.WEIGHTS[choices])
        for step, row in zip(limits.STEPS, rows.T, strict=True):
            if row.any():
                weights = np.zeros(x[0].size)
                weights[self.points] = row
                yield _displaced(x, self.points, step * self.reach), weights


@muted()
def shows_gaps(values_at_ones: Evaluate, x: Points) -> bool:
    """Whether the model has a gap where models usually do, or at a point's round value, as 0.3 is for 0.1 + 0.2."""
    probes = []
    for each in x:
        some = each.reshape(-1)[:_MOST_ROUNDED]
        scale = 10.0 ** (10 - math.floor(math.log10(max(abs(some[0]), abs(some[-1]), 1e-200))))
        probes.append(np.concatenate([_LANDMARKS, np.rint(some * scale) / scale]))
    missing = np.zeros(probes[0].size, dtype=bool)
    try:
        missing = np.isnan(values_at_ones(probes))
    except Exception:
        with suppress(Exception):  # the model may hold arrays in the shape of the data
            found = values_at_ones([np.resize(_LANDMARKS, each.shape) for each in x])[: _LANDMARKS.size]
            missing[: found.size] = np.isnan(found)
    if not np.count_nonzero(missing):
        return False
    at, above, below = missing[: _LANDMARKS.size].reshape(3, -1)
    if (at & ~(above & below)).any():
        return True
    rounded = missing[_LANDMARKS.size :]
    return bool(rounded.any() and (rounded & ~np.isnan(values_at_ones(x)[: rounded.size])).any())


def could_be_gaps(x: Points, missing: NDArray[np.bool_]) -> bool:
    count = np.count_nonzero(missing)
    # Among several predictors, a gap is a line.
    if count <= _FEW or (len(x) > 1 and 3 * count <= missing.size):
        return bool(count)
    return any(len(set(each.reshape(-1)[missing][:: 1 + count // 16].tolist())) <= _FEW for each in x)


class Gaps:
    """`measured` are the predictors of the data, which set the scale of the steps and the side that matters."""

    def __init__(self, measured: Sequence[Floats]) -> None:
        self._measured = measured
        self._last_reach: tuple[Points, Floats] | None = None

    @cached_property
    def _sorted(self) -> list[Floats]:
        return [np.unique(each) for each in self._measured]

    @cached_property
    def _slant(self) -> Floats:
        """A direction along no axis or diagonal. Beside two other predictors, a few whole numbers may be labels."""
        are_labels = [len(self._sorted) > 2 and each.size <= 10 and not (each % 1).any() for each in self._sorted]
        return np.where(are_labels, 0.0, np.sqrt(np.linspace(1, 0.3, len(are_labels))))

    def filled(self, evaluate: Evaluate, x: Points, found: Floats, looks_beside: bool) -> Floats:
        """`found`, which is `evaluate(x)`, with the limits in its gaps. It is the same object if there are none."""
        result = found
        for bridge in self.bridges(evaluate, x, found, looks_beside):
            result = np.array(result)
            rows = result.reshape(len(found), -1)
            rows[bridge.points] = np.where(bridge.choices == limits.NONE, rows[bridge.points], bridge.values)
        return result

    @np.errstate(all="ignore")
    def bridges(self, evaluate: Evaluate, x: Points, found: Floats, looks_beside: bool) -> list[Bridge]:
        """No point is in two of them. `looks_beside` also looks for numbers that a gap nearby has spoilt."""
        found = found.reshape(len(found), -1)
        suspect = ~_sound(found)
        if not could_be_gaps(x, suspect):
            if suspect.all():
                return []
            suspect[:] = False
        if looks_beside:
            suspect |= self._spoilt(evaluate, x, found)
        points = suspect.nonzero()[0]
        if not points.size:
            return []
        reach = self._reach(x)[:, points]
        bridges = [self._bridge(evaluate, x, found, points, reach * axis[:, None]) for axis in np.eye(len(x))]
        if len(x) > 1:
            slanted = self._bridge(evaluate, x, found, points, reach * self._slant[:, None])
            bridges = list(_agreed(bridges, slanted, found))
        return [bridge for bridge in bridges if (bridge.choices != limits.NONE).any()]

    def _reach(self, x: Points) -> Floats:
        """The longest step for each predictor and point: a part of the data's span, and less where they are dense."""
        if (last := self._last_reach) is None or last[0] is not x:
            reach = []
            for each, known in zip(map(np.ravel, x), self._sorted, strict=True):
                near = known.take(np.searchsorted(known, each) + np.array([[-2], [2]]), mode="clip")
                span = np.maximum(known[-1], each) - np.minimum(known[0], each)
                window = np.maximum(near[1], each) - np.minimum(near[0], each)
                reach.append(np.where(span > 0, np.minimum(span / 4.3, 31 * window), 1.0))
            last = self._last_reach = x, np.array(reach)
        return last[1]

    def _spoilt(self, evaluate: Evaluate, x: Points, found: Floats) -> NDArray[np.bool_]:
        """The points whose numbers do not lie on the curve through their close neighbours."""
        spoilt, points = np.zeros(len(found), dtype=bool), np.arange(len(found))
        allowed = _SPOILT * np.abs(found).max(axis=0, where=np.isfinite(found), initial=0)
        for axis in np.eye(len(x)):
            samples = _sampled(evaluate, x, found, points, self._reach(x) * axis[:, None], _NEIGHBOURS)
            off = (np.abs(_INTERPOLATION @ samples - found.reshape(-1)).reshape(found.shape) > allowed).any(axis=1)
            # A model that is rough all over has no gap to blame.
            if np.count_nonzero(off) <= max(_MANY, off.size / 3):
                spoilt |= off
        return spoilt

    def _bridge(self, evaluate: Evaluate, x: Points, found: Floats, points: Positions, reach: Floats) -> Bridge:
        samples = _sampled(evaluate, x, found, points, reach, limits.STEPS)
        own, columns = found[points].reshape(-1), found.shape[1]
        missing, is_inside = ~np.isfinite(own), np.isfinite(samples[limits.BESIDE]).any(axis=0)
        if missing.all() and not is_inside.any():
            return Bridge(points, reach, np.full((points.size, columns), limits.NONE), found[points])
        choices, errors = limits.smooth(samples)
        if (rest := missing & is_inside & (choices == limits.NONE)).any():
            sides = np.zeros((2, points.size), dtype=bool)
            for each, known, step in zip(x, self._sorted, reach, strict=True):
                here = each.reshape(-1)[points]
                sides |= (step > 0) & np.array([known[-1] > here, known[0] < here])
            choices = np.where(rest, limits.from_the_sides(samples, *sides.repeat(columns, axis=1)), choices)
        values = limits.limits(samples, choices)
        if not missing.all():
            # A number stays if it is as good as the limit, or is meant to stand apart, as in np.where(x == 0, …).
            misses = np.abs(values - own)
            noise = np.abs(samples[limits.CLOSEST] - values).max(axis=0)
            is_meant = noise < 1e-8 * np.minimum(misses, np.abs(samples[0]) + np.abs(values))
            choices[~missing & ((misses <= 10 * errors) | is_meant)] = limits.NONE
        return Bridge(points, reach, choices.reshape(-1, columns), values.reshape(-1, columns))


def _agreed(along_axes: list[Bridge], slanted: Bridge, found: Floats) -> Iterator[Bridge]:
    """For each point the first bridge that has a limit, unless that depends on the direction, as in x·y/(x² + y²).

    Where one predictor alone leads out of the gap, the others stay as they are: they may be labels of groups.
    """
    bridges = [*along_axes, slanted]
    exists = np.array([bridge.choices != limits.NONE for bridge in bridges])
    leads_out = np.asarray(exists.any(axis=2))
    count = leads_out[:-1].sum(axis=0)
    leads_out[-1] &= count != 1
    values = np.where(exists & leads_out[..., None], [bridge.values for bridge in bridges], np.nan)
    sizes = np.fmax(np.abs(found).max(axis=0, where=np.isfinite(found), initial=0), np.fmax.reduce(np.abs(values)))
    differs = (np.fmax.reduce(values) - np.fmin.reduce(values) > 1e-5 * sizes + 1e-12 * (sizes < 1e-12)).any(axis=1)
    for number, bridge in enumerate(bridges):
        taken = leads_out[number] & (leads_out.argmax(axis=0) == number) & ~differs
        yield Bridge(bridge.points[taken], bridge.reach[:, taken], bridge.choices[taken], bridge.values[taken])


def _displaced(x: Points, points: Positions, steps: Floats) -> list[Floats]:
    """x with these points moved. `steps` has a row for each predictor."""
    result = [np.array(each, order="C") for each in x]
    for each, step in zip(result, steps, strict=True):
        each.reshape(-1)[points] += step
    return result


def _sound(found: Floats) -> NDArray[np.bool_]:
    return np.asarray(np.isfinite(found).all(axis=1))


@muted()
def _sampled(evaluate: Evaluate, x: Points, found: Floats, points: Positions, reach: Floats, steps: Floats) -> Floats:
    """A row for each step, with the columns of all these points side by side."""
    # A few sound points go along, to show that the model takes each point by itself, and so all steps in one call.
    sound = _sound(found).nonzero()[0]
    sound = sound[:: 1 + sound.size // 3]
    flat = [each.reshape(-1) for each in x]
    ladders = [each[points] + steps[:, None] * step for each, step in zip(flat, reach, strict=True)]
    with suppress(Exception):
        together = evaluate([np.concatenate([a[sound], b.reshape(-1)]) for a, b in zip(flat, ladders, strict=True)])
        together = together.reshape(len(together), -1)
        if (np.abs(together[: sound.size] - found[sound]) <= 1e-7 * np.abs(found[sound])).all():
            return together[sound.size :].reshape(steps.size, -1)
    samples = np.full((steps.size, points.size * found.shape[1]), np.nan)
    for row, step in zip(samples, steps, strict=True):
        with suppress(Exception):  # the model owes nothing to points that were not measured
            row[:] = evaluate(_displaced(x, points, step * reach))[points].reshape(-1)
    return samples
