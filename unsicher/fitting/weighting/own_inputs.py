"""Which inputs are the points' own: readings, as against the gains and calibrations that points have in common.

All inputs set weights, whatever is decided here. Own ones tell that a point's noise was stated, and are those that
`scale` rescales. A reading taken as shared makes a result somewhat too uncertain, and a gain taken as own hides
missing noise, so an input that reaches several points needs evidence to be own.
"""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.matrices import Matrix, assemble

# An input singles out a point if its effect on each other point is at most this share of that on the one.
_SINGLED_OUT = 0.5 + 1e-9
# An effect below this share of a point's largest is not that of its reading.
_MAIN_SHARE = 0.6
# Gains, offsets and calibrations act through at most this many numbers.
_FEW_DIRECTIONS = 8
_MOST_RANKED = 2**20
# Beside a point's largest effect, one this small is left out of the count at first.
_SLIGHT = 1e-4


class Effects(NamedTuple):
    """The nonzero entries of a matrix of points × inputs: each sensitivity times its input's u."""

    points: Indices
    inputs: Indices
    sizes: Floats
    shape: tuple[int, int]

    def of(self, chosen_inputs: np.ndarray) -> "Effects":
        kept = chosen_inputs[self.inputs]
        return Effects(self.points[kept], self.inputs[kept], self.sizes[kept], self.shape)

    def matrix(self) -> Matrix:
        return assemble(*self)

    def columns(self, chosen_inputs: np.ndarray) -> Matrix:
        """The matrix of these inputs alone."""
        kept = self.of(chosen_inputs)
        places = (np.cumsum(chosen_inputs) - 1)[kept.inputs]
        return assemble(kept.points, places, kept.sizes, (self.shape[0], int(np.count_nonzero(chosen_inputs))))

    def merged(self, owners: Indices) -> "Effects":
        """With the rows that have one owner as one point, on which each input has the effect that is the largest."""
        places = owners[self.points] * self.shape[1] + self.inputs
        order = np.lexsort((-np.abs(self.sizes), places))
        kept = order[np.diff(places[order], prepend=-1) > 0]
        return Effects(owners[self.points[kept]], self.inputs[kept], self.sizes[kept], self.shape)

    @property
    def reach(self) -> Indices:
        return np.bincount(self.inputs, minlength=self.shape[1])

    @property
    def reached(self) -> np.ndarray:
        return np.bincount(self.points, minlength=self.shape[0]).astype(bool)

    def reaching(self, chosen_points: np.ndarray) -> np.ndarray:
        return np.bincount(self.inputs[chosen_points[self.points]], minlength=self.shape[1]) > 0


def own_inputs(effects: Effects) -> np.ndarray:
    """A mask over the inputs: those up to the smallest reach at which they are as many as the uncertain points."""
    reach, sizes = effects.reach, np.abs(effects.sizes)
    points = np.count_nonzero(effects.reached)
    # A trace of an error on each point must not pass for the readings behind differences.
    matters = np.zeros(reach.size, dtype=bool)
    matters[effects.inputs[sizes > _SLIGHT * largest_by(effects.points, sizes, effects.shape[0])[effects.points]]] = (
        True
    )
    matters |= np.count_nonzero(matters) < points
    enough = np.flatnonzero(np.cumsum(np.bincount(reach[matters])[1:]) >= points)
    limit = int(enough[0]) + 1 if enough.size else 1
    own: np.ndarray = (reach > 0) & (reach <= limit)
    if limit > 1:
        own &= matters
        own = own & ~_common(effects.of(own), reaches_all=own & (reach == points)) | (reach == 1)
    return own


def _common(effects: Effects, reaches_all: np.ndarray) -> np.ndarray:
    """The inputs that act alike on all points, or on twins, which are points that the very same inputs reach."""
    groups = _groups(effects)
    is_twin = np.bincount(groups)[groups] > 1
    doubtful: np.ndarray = reaches_all | effects.reaching(is_twin)
    if not doubtful.any():
        return doubtful
    singled_out, singles_out = _singling(effects, groups, is_twin)
    # Twins have readings of their own, as centred data do, only if every one of them has.
    unresolved = is_twin & np.isin(groups, groups[~singled_out])
    common: np.ndarray = (doubtful & ~singles_out) | effects.reaching(unresolved)
    # Readings that a dense map has mixed single out no point, but act in many ways.
    return common & ~reaches_all if _has_many_directions(effects.of(common & reaches_all)) else common


def _groups(effects: Effects) -> Indices:
    """A number for each point, the same for twins. Sums of random 64-bit marks stand for the sets of inputs."""
    marks = np.random.default_rng(0).integers(2**64, size=effects.shape[1], dtype=np.uint64)
    sums = np.zeros(effects.shape[0], dtype=np.uint64)
    np.add.at(sums, effects.points, marks[effects.inputs])
    return np.unique(sums, return_inverse=True)[1]


def _singling(effects: Effects, groups: Indices, is_twin: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points that an input singles out, and the inputs that do so."""
    sizes = np.abs(effects.sizes)
    shares = sizes / largest_by(effects.points, sizes, effects.shape[0])[effects.points]
    singles = _stands_out(effects.inputs, sizes) | _stands_out(effects.inputs, shares)
    # Among twins the sign tells too: a reading raises its own point, and through their mean lowers the others.
    places = 2 * (effects.inputs * effects.shape[0] + groups[effects.points]) + (effects.sizes > 0)
    among_twins = _stands_out(np.unique(places, return_inverse=True)[1], sizes)
    singles |= among_twins & (shares >= _MAIN_SHARE) & is_twin[effects.points]
    points, inputs = np.zeros(effects.shape[0], dtype=bool), np.zeros(effects.shape[1], dtype=bool)
    points[effects.points[singles]] = inputs[effects.inputs[singles]] = True
    return points, inputs


def _stands_out(labels: Indices, sizes: Floats) -> np.ndarray:
    """The entries that are twice as large as any other with their label."""
    count = int(labels.max()) + 1
    strong = sizes > _SINGLED_OUT * largest_by(labels, sizes, count)[labels]
    alone: np.ndarray = strong & (np.bincount(labels[strong], minlength=count) == 1)[labels]
    return alone


def _has_many_directions(effects: Effects) -> bool:
    used, columns = np.unique(effects.inputs, return_inverse=True)
    if used.size <= _FEW_DIRECTIONS or effects.shape[0] * used.size > _MOST_RANKED:
        return used.size > _FEW_DIRECTIONS
    matrix = np.zeros((effects.shape[0], used.size))
    matrix[effects.points, columns] = effects.sizes
    return bool(np.linalg.matrix_rank(matrix, rtol=1e-12) > _FEW_DIRECTIONS)


def largest_by(labels: Indices, sizes: Floats, count: int) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, labels, sizes)
    return largest
