"""Uncertainties of arrays that pick from transforms, in about linear time where the covariances have a closed form."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from unsicher.core.floats import SQUARABLE, Floats, Indices, Numbers, times
from unsicher.core.hub import Basis, Columns, Hub, stack_rows
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import (
    Matrix,
    dense,
    identity,
    multiplications,
    nonzeros,
    product,
    row_counts,
    row_norms,
    scale_rows,
)
from unsicher.core.running_sums import without_nested_sums
from unsicher.core.source import Source
from unsicher.core.terms import MOST_TERMS, Term, by_basis, flat, is_thin, written_out
from unsicher.core.transforms import Diagonal, NoForm, Pairable, Transform, changes
from unsicher.errors import LimitError
from unsicher.settings import current

# Up to this many rows of a transform cost less than a closed form.
_FEW_ROWS = 8
# An element may be correlated with this many others before it is transformed.
_WIDEST_BAND = 256
# A variance below this share of its parts has fewer than five digits left.
_CANCELLED = 1e-9
# A change below this share of its parts, added without their signs, is rounding.
_ROUNDING = 1e-13


def without_rows(jacobian: Jacobian, u_of_written: Callable[[Jacobian], Floats]) -> tuple[Floats, Indices]:
    """The flat uncertainties as far as they can be had cheaply, and the positions that must be worked out from rows.

    `u_of_written` gives the uncertainties of a Jacobian without transforms.
    """
    size = jacobian.size
    vector = jacobian if len(jacobian.shape) == 1 else jacobian.rearranged(np.ravel, (size,))
    columns = Columns.of([term.basis for term in vector.terms])
    if size > _FEW_ROWS:
        try:
            u, doubtful = _in_closed_form(vector, columns, u_of_written)
        except (NoForm, LimitError):
            if 2 * columns.width < size:
                return _by_columns(vector, columns), np.zeros(0, np.intp)
        else:
            if doubtful.size > _FEW_ROWS:
                vanishes = _vanishing(vector.taken(doubtful), columns)
                u[doubtful[vanishes]] = 0.0
                doubtful = doubtful[~vanishes]
            return u, doubtful
    return np.empty(size), np.arange(size)


def _by_columns(vector: Jacobian, columns: Columns) -> Floats:
    """From the effect of each independent input in turn."""
    root, u = columns.whiten(identity(columns.width)), np.zeros(vector.size)
    for column in range(root.shape[1]):
        np.hypot(u, changes(vector, columns, dense(root[:, [column]])[:, 0]), out=u)
    return u


def _vanishing(vector: Jacobian, columns: Columns) -> Any:
    """Which elements are exact but for rounding: random errors of all inputs leave them as they are."""
    root = columns.whiten(identity(columns.width))
    parts = changes(vector, columns, columns.u, absolute=True)
    draws = np.random.default_rng(0).standard_normal((2, root.shape[1]))
    return np.all([np.abs(changes(vector, columns, root @ draw)) <= _ROUNDING * parts for draw in draws], axis=0)


def _in_closed_form(
    vector: Jacobian, columns: Columns, u_of_written: Callable[[Jacobian], Floats]
) -> tuple[Floats, Indices]:
    """The uncertainties, and the positions at which too much has cancelled."""
    if len(vector.terms) > 2 * MOST_TERMS:
        raise NoForm
    size = vector.size
    written: list[Term] = []
    parts: list[_Part] = []
    for basis, group in by_basis(without_nested_sums(list(map(_written_if_few, vector.terms)), size)).items():
        if isinstance(basis, Transform):
            parts.append(_Part(basis, group, columns, u_of_written))
        else:
            written += group
    own_u = u_of_written(Jacobian((size,), written)) if written else 0.0
    # All is worked out relative to this sum of sizes, which keeps the range of floats.
    scale = sum((part.sizes() for part in parts), np.broadcast_to(own_u, size))
    is_regular = (scale > 0) & (scale < math.inf)
    inverse = np.divide(1.0, scale, out=np.zeros(size), where=is_regular)
    share = (own_u * inverse) ** 2
    for part in parts:
        part.picks = [
            picks._replace(weight=np.where(is_regular, picks.weight * (part.unit * inverse), 0)) for picks in part.picks
        ]
    for first, second in combinations_with_replacement(parts, 2):
        share += (1 if first is second else 2) * first.covariance(second)
    for basis, group in by_basis(written).items() if parts else ():
        share += 2 * _with_written(parts, basis, group, columns, inverse)
    return np.where(is_regular, scale * np.sqrt(share), scale), np.flatnonzero(is_regular & ~(share > _CANCELLED))


def _written_if_few(term: Term) -> Term:
    """A number that all elements share, as the last of a running sum may be, is an ordinary hub."""
    if not isinstance(term.basis, Transform) or term.index.size > 1:
        return term
    row = Hub(term.basis.columns, term.basis.rows(term.index.reshape(1)))
    return Term(row, np.zeros((), np.intp), term.coefficient)


class _Part:
    """The terms on one transform, with the errors that enter it in units of the largest."""

    def __init__(
        self, basis: Transform, terms: Sequence[Term], columns: Columns, u_of: Callable[[Jacobian], Floats]
    ) -> None:
        if not isinstance(basis, Pairable) or not all(is_thin(term, basis.inner.size) for term in basis.inner.terms):
            raise NoForm
        self.basis, self.columns, self.picks = basis, columns, basis.picks(terms)
        u = u_of(basis.inner)
        self._is_finite = np.isfinite(u)
        self.unit = float(u.max(where=self._is_finite, initial=0.0)) or 1.0
        if u.min(where=u > 0, initial=math.inf) < SQUARABLE[0] * self.unit:
            raise NoForm
        self._variances = np.square(u / self.unit)

    def sizes(self) -> Numbers:
        """About the uncertainty that the picks would have if nothing cancelled."""
        roots = np.sqrt(self.basis.envelope(self._variances, 2)) * self.unit
        along = roots.shape[1] > 1
        return sum(times(np.abs(weight), roots[lane, at if along else 0]) for lane, at, weight in self.picks)

    @cached_property
    def root(self) -> Matrix:
        """Of the covariance of the elements that enter. Those that are not finite count through `sizes` alone."""
        inner = self.basis.inner
        root = self.columns.whiten(written_out(inner.terms, inner.shape, self.columns))
        return scale_rows(root, self._is_finite.ravel() / self.unit)

    def covariance(self, other: _Part) -> Numbers:
        """Between the sums of the two parts' picks."""
        total: Numbers = 0.0
        for diagonal in self._diagonals(other):
            if type(other.basis) is not type(self.basis):
                raise NoForm
            of_pair = self.basis.covariance(other.basis, diagonal)
            for first in self.picks:
                for second in other.picks:
                    if np.any(meets := second.lane - first.lane == diagonal.shift):
                        found = of_pair(first, second)
                        total = total + (found if np.all(meets) else np.where(meets, found, 0.0))
        return total

    def _diagonals(self, other: _Part) -> Iterator[Diagonal]:
        """Of the covariance between what enters the two transforms."""
        shape = self.basis.inner.shape
        if other is self and _are_independent(self.basis.inner):
            yield Diagonal(np.where(self._is_finite, self._variances, 0.0))
            return
        rows, columns, entries = nonzeros(_banded_product(self.root, other.root))
        (lane, place), (other_lane, other_place) = (
            np.divmod(rows, shape[1]),
            np.divmod(columns, other.basis.inner.shape[1]),
        )
        shifts = other_lane - lane
        if shifts.any():
            asked = np.concatenate([np.ravel(b.lane - a.lane) for a in self.picks for b in other.picks])
            kept = np.isin(shifts, asked)
            rows, entries, shifts = rows[kept], entries[kept], shifts[kept]
            place, other_place = place[kept], other_place[kept]
        if not rows.size:
            return
        # One of the two series may have been reversed.
        slope = 1 if np.ptp(other_place - place) <= np.ptp(other_place + place) else -1
        offsets = other_place - slope * place
        order = np.lexsort((offsets, shifts))
        starts = np.flatnonzero(np.diff(offsets[order]) | np.diff(shifts[order])) + 1
        if starts.size > 2 * _WIDEST_BAND:
            raise NoForm
        for run in np.split(order, starts):
            along = np.bincount(rows[run], entries[run], self.basis.inner.size).astype(float, copy=False)
            yield Diagonal(along.reshape(shape), int(offsets[run[0]]), slope, int(shifts[run[0]]))

    def with_rows(self, root: Matrix, index: Indices) -> Floats:
        """The covariance of the picks with the rows `index` of a root."""
        by_row, total = _banded_product(root, self.root), np.zeros(index.size)
        fits_entries = row_counts(by_row)[index].sum() <= _WIDEST_BAND // 4 * index.size <= current().memory_limit // 4
        for picks in self.picks:
            lane, position = (np.broadcast_to(each, index.shape) for each in picks[:2])
            route = self._by_entries if fits_entries else self._by_transforms
            total += (picks.weight * route(by_row, index, lane, position)).real
        return total

    def _by_entries(self, by_row: Matrix, index: Indices, lane: Indices, position: Indices) -> Any:
        """For rows that each meet few of the elements that enter."""
        results, elements, entries = nonzeros(by_row[index])
        lanes, places = np.divmod(elements, self.basis.inner.shape[1])
        found = entries * (lanes == lane[results]) * self.basis.entries(lanes, position[results], places)
        return sum(unit * np.bincount(results, part, index.size) for unit, part in ((1, found.real), (1j, found.imag)))

    def _by_transforms(self, by_row: Matrix, index: Indices, lane: Indices, position: Indices) -> Any:
        """For lanes that each meet few rows: the covariance with a row is transformed as values are."""
        shape, height = self.basis.inner.shape, by_row.shape[0]
        pairs, pair_of = np.unique(lane * height + index, return_inverse=True)
        # The rows that one lane meets are numbered, and all lanes' rows of one number are transformed at once.
        numbers = np.arange(pairs.size) - np.searchsorted(pairs, pairs - pairs % height)
        if numbers.max() >= _WIDEST_BAND:
            raise NoForm
        rows, elements, entries = nonzeros(by_row)
        keys = elements // shape[1] * height + rows
        nearest = np.searchsorted(pairs, keys).clip(max=pairs.size - 1)
        number_of_entry, number_of_result = np.where(pairs[nearest] == keys, numbers[nearest], -1), numbers[pair_of]
        result = np.zeros(index.size, complex)
        for number in range(numbers.max() + 1):
            values = np.bincount(elements, entries * (number_of_entry == number), self.basis.inner.size)
            chosen = number_of_result == number
            result[chosen] = self.basis.results(values.astype(float).reshape(shape))[lane[chosen], position[chosen]]
        return result


def _with_written(
    parts: Sequence[_Part], basis: Basis, terms: Sequence[Term], columns: Columns, inverse: Floats
) -> Floats:
    """The covariance of all parts with the terms on an ordinary basis, which are scaled by `inverse` first."""
    total = np.zeros(inverse.size)
    for term in terms:
        is_used = np.zeros(basis.size, bool)
        is_used[term.index] = True
        root = columns.whiten(stack_rows([(basis, np.flatnonzero(is_used))], columns))
        lengths = row_norms(root)
        root = scale_rows(root, np.where(np.isfinite(lengths) & (lengths > 0), 1 / lengths, 0.0))
        index = flat((np.cumsum(is_used) - 1)[term.index], inverse.shape)
        weight = times(times(term.coefficient, lengths[index]), inverse)
        total += weight * sum(part.with_rows(root, index) for part in parts)
    return total


def _are_independent(array: Jacobian) -> bool:
    """Whether it is plain that no two elements have an input in common."""
    for basis, (term, *others) in by_basis(array.terms).items():
        if others or not isinstance(basis, Source) or basis.factor is not None or term.index.size != array.size:
            return False
        if not term.picks_all and not np.all(np.diff(term.index.ravel()) > 0):
            return False
    return True


def _banded_product(first: Matrix, second: Matrix) -> Matrix:
    """The covariances between the rows of two roots, if there are few for each."""
    most = min(_WIDEST_BAND * max(first.shape[0], second.shape[0]), current().memory_limit // 64)
    if multiplications(first, second.T) > most:
        raise NoForm
    return product(first, second.T)
