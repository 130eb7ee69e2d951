"""Find what many scalars have in common, so that a file holds it once.

Each of `[x - mean for x in xs]` has a row of sensitivities to all of `xs`, and no longer knows that it got them from
one mean. But the row is a combination of a few earlier rows, except in a few places.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.hub import Basis, Hub
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import length, nonzeros
from unsicher.core.source import Source
from unsicher.core.terms import Term
from unsicher.core.variance import scalar_bound

# A basis, a position in it, and the sensitivity to that number.
Pick: TypeAlias = tuple[Basis, int, float]

# Rows up to this length are written as they are.
_SHORT = 32
_MOST_EXCEPTIONS = 48
_MOST_ROWS = 12
# Sensitivities that agree to this share differ only by the order of their sums.
_ROUNDING = 1e-13
# The parts of a combination may exceed their sum by this factor. More would cost digits.
_MOST_CANCELLATION = 8
# The places for each row from which a combination is guessed. A small sample likelier misses the exceptions, and a
# large one likelier tells the rows apart.
_SAMPLES = (2, 4, 1, 8, 2, 16, 1, 4, 32, 1, 2, 1)


class _Entries(NamedTuple):
    places: Indices  # sorted
    slopes: Floats
    u: Floats


class _Row:
    """The sensitivities of an earlier scalar."""

    def __init__(self, picks: Sequence[Pick], entries: _Entries, size: float, number: int) -> None:
        self._picks, self.entries, self.size, self.number = picks, entries, size, number

    @cached_property
    def hub(self) -> Hub:
        terms = [Term(basis, np.asarray(index), slope) for basis, index, slope in self._picks]
        return Hub(*Jacobian((), terms).written_out())


class CommonRows:
    """Takes the scalars of a file one by one. `number_of` tells sources apart as the file does."""

    def __init__(self, number_of: Callable[[Source], int]) -> None:
        self._number_of = number_of
        # Each number of each basis has a place.
        self._start_of: dict[int | Hub, int] = {}
        self._bases: list[Basis] = []
        self._starts = [0]
        self._met: set[Hub] = set()
        # By their middle place, which any row that has much in common with them has too.
        self._rows: dict[int, list[_Row]] = {}
        self._count = 0
        self._random = np.random.default_rng(0)

    @np.errstate(all="ignore")
    def shortened(self, picks: Sequence[Pick]) -> Sequence[Pick]:
        """The same dependence up to rounding, through earlier rows if that is much shorter."""
        # A mean that is taken anew for each scalar is a row of its own each time.
        new = {basis for basis, _, _ in picks if type(basis) is Hub and basis.size == 1} - self._met
        self._met |= new
        if len(picks) + sum(hub.columns.width for hub in new if isinstance(hub, Hub)) <= _SHORT:
            return picks
        entries = self._entries(picks, new)
        size = length(entries.slopes * entries.u)
        if not (entries.places.size > _SHORT and np.isfinite(size)):
            return picks
        if (rows := self._similar(entries.places)) and (found := self._through(rows, entries, size)):
            return found
        self._count += 1
        middle = int(entries.places[entries.places.size // 2])
        self._rows.setdefault(middle, []).append(_Row(picks, entries, size or 1.0, self._count))
        return picks

    def _start(self, basis: Basis) -> int:
        key = basis if isinstance(basis, Hub) else self._number_of(basis)
        if key not in self._start_of:
            self._start_of[key] = self._starts[-1]
            self._bases.append(basis)
            self._starts.append(self._starts[-1] + basis.size)
        return self._start_of[key]

    def _pick(self, place: int, slope: float) -> Pick:
        number = bisect_right(self._starts, place) - 1
        return self._bases[number], place - self._starts[number], slope

    def _entries(self, picks: Sequence[Pick], opened: set[Hub]) -> _Entries:
        """The picks by place, with the sources behind the `opened` hubs in their stead."""
        direct = [
            (
                self._start(basis) + index,
                slope,
                scalar_bound({(basis, index) if isinstance(basis, Hub) or basis.shape else basis: 1.0}),
            )
            for basis, index, slope in picks
            if basis not in opened
        ]
        parts = [np.array(direct).reshape(-1, 3).T]
        for hub, _, slope in picks:
            if isinstance(hub, Hub) and hub in opened:
                _, columns, slopes = nonzeros(hub.matrix)
                shifts = [self._start(source) - start for source, start in hub.columns.starts.items()]
                places = columns + np.repeat(shifts, [source.size for source in hub.columns.sources])[columns]
                parts.append(np.array([places, slope * slopes, hub.columns.u[columns]]))
        places, slopes, u = np.hstack(parts)
        distinct, first, slots = np.unique(places.astype(np.intp), return_index=True, return_inverse=True)
        return _Entries(distinct, np.bincount(slots, slopes).astype(float), u[first])

    def _similar(self, places: Indices) -> list[_Row]:
        """The latest rows that may be part of this one."""
        rows = [row for place in self._rows.keys() & places.tolist() for row in self._rows[place][-_MOST_ROWS:]]
        rows = [row for row in rows if row.entries.places.size <= places.size + _MOST_EXCEPTIONS]
        return sorted(rows, key=lambda row: row.number)[-_MOST_ROWS:]

    def _through(self, rows: list[_Row], entries: _Entries, size: float) -> list[Pick] | None:
        """The entries as a combination of the rows, plus exceptions. None if there is no such thing."""
        everything = [entries, *(row.entries for row in rows)]
        places = np.unique(np.concatenate([each.places for each in everything]))
        table, u = np.zeros((places.size, len(everything))), np.zeros(places.size)
        for column, each in enumerate(everything):
            slots = np.searchsorted(places, each.places)
            table[slots, column], u[slots] = each.slopes, each.u
        # With rows of one size, the smallest weights are those that cancel least.
        sizes = np.array([row.size for row in rows])
        wanted, known = table[:, 0], table[:, 1:] / sizes
        for per_row in _SAMPLES:
            sample = self._random.integers(places.size, size=per_row * len(rows) + 1)
            weights = _weights(known[sample], wanted[sample])
            is_near = np.abs(wanted - known @ weights) <= _ROUNDING**0.5 * (np.abs(known) @ np.abs(weights))
            if np.count_nonzero(~is_near) > _MOST_EXCEPTIONS:
                continue
            weights = _weights(known[is_near], wanted[is_near])
            rest, parts = wanted - known @ weights, np.abs(known) @ np.abs(weights)
            exceptions = np.flatnonzero(~(np.abs(rest) <= _ROUNDING * parts))
            is_shorter = exceptions.size <= min(_MOST_EXCEPTIONS, entries.places.size // 2)
            if is_shorter and length(parts * u) <= _MOST_CANCELLATION * size and np.isfinite(weights / sizes).all():
                shared = [(row.hub, 0, float(w)) for row, w in zip(rows, weights / sizes, strict=True) if w]
                return [*shared, *map(self._pick, places[exceptions].tolist(), rest[exceptions].tolist())]
        return None


def _weights(known: Floats, wanted: Floats) -> Floats:
    """Least squares in which each equation counts by its relative error, refined once to reach the last digit."""
    scale = np.abs(known).max(axis=1, initial=0.0)
    usable = (scale > 0) & np.isfinite(scale)
    known, wanted = known[usable] / scale[usable, None], wanted[usable] / scale[usable]
    inverse = np.linalg.pinv(known, rcond=1e-11)
    weights: Floats = inverse @ wanted
    weights += inverse @ (wanted - known @ weights)
    return weights
