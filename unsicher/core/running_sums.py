"""Running sums, in linear time and memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats, Indices
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import sparse
from unsicher.core.terms import FEW_PICKS, Term, by_basis, flat, merged, whole
from unsicher.core.transforms import (
    Diagonal,
    NoForm,
    Pairable,
    Picks,
    Transform,
    in_lanes,
    out_of_lanes,
    split_common,
    transformed,
)

# Sums of sums are taken apart up to this depth. Each level costs digits.
_DEEPEST_BY_PARTS = 5
_BLOCK = 512


@np.errstate(all="ignore")
def running_sum(jacobian: Jacobian, axis: int) -> Jacobian:
    lanes = in_lanes(jacobian, axis)
    common, others = split_common(lanes)
    terms = [term._replace(coefficient=np.cumsum(term.coefficient, axis=1)) for term in common]
    for part in transformed(others, (lanes.shape[0], lanes.shape[1]), RunningSum):
        terms += part.terms
    return out_of_lanes(Jacobian(lanes.shape, terms), jacobian.shape, axis)


class RunningSum(Pairable):
    """Number p of a lane is the sum of its elements 0 … p."""

    def __init__(self, inner: Jacobian) -> None:
        super().__init__(inner, inner.shape[1])

    def forward(self, values: Floats) -> Floats:
        return np.cumsum(values, axis=1)

    def backward(self, weights: Floats, lanes: Indices) -> Floats:
        result = np.empty(weights.shape)
        np.cumsum(weights[:, ::-1], axis=1, out=result[:, ::-1])
        return result

    def envelope(self, sizes: Floats, power: int = 1) -> Floats:
        return self.forward(sizes)

    def results(self, values: Floats) -> Floats:
        return _sums_before(values)[:, 1:]

    def entries(self, lane: Indices, position: Indices, element: Indices) -> NDArray[Any]:
        return element <= position

    def covariance(self, other: RunningSum, diagonal: Diagonal) -> Callable[[Picks, Picks], Floats]:
        sums, offset = _sums_before(diagonal.entries), diagonal.offset

        def of_pair(first: Picks, second: Picks) -> Floats:
            lane, end = first.lane, first.position + 1
            if diagonal.slope > 0:
                in_both = sums[lane, np.clip(second.position + (1 - offset), 0, end)]
            else:
                in_both = sums[lane, end] - sums[lane, np.clip(offset - second.position, 0, end)]
            in_both *= first.weight * second.weight
            return in_both  # type: ignore[no-any-return]

        return of_pair

    def between(self, start: Indices, end: Indices, most: int) -> Jacobian | None:
        """The numbers `end` minus the numbers `start`, from the elements between them. None if there are more than
        `most` of these, or two lie in different lanes."""
        counts = np.abs(end - start)
        if counts.sum() > most or (self.lanes > 1 and np.any(start // self.width != end // self.width)):
            return None
        ends = np.cumsum(counts)
        elements = np.arange(ends[-1]) + np.repeat(np.maximum(start, end) + 1 - ends, counts)
        signs = np.repeat(np.sign(end - start).astype(float), counts)
        return self.inner.mapped(sparse((signs, elements, np.r_[0, ends]), shape=(end.size, self.size)), end.shape)


def _sums_before(values: Floats) -> Floats:
    """0, then the running sums. Taken in blocks, since a million equal steps would round a million times one way."""
    lanes, length = values.shape
    block = min(_BLOCK, length + 1)
    sums = np.zeros((lanes, length // block + 1, block))
    result = sums.reshape(lanes, -1)[:, : length + 1]
    result[:, 1:] = values
    np.cumsum(sums, axis=2, out=sums)
    sums[:, 1:] += np.cumsum(sums[:, :-1, -1:], axis=1)
    return result


def without_nested_sums(terms: Sequence[Term], size: int) -> list[Term]:
    """The same terms, of a vector, on running sums that hold no further ones, and on as few picks as may be."""
    result: list[Term] = []
    for basis, group in by_basis(_with_neighbours_merged(terms, size)).items():
        if isinstance(basis, RunningSum) and basis.depth > 1:
            parts = _by_parts(basis)
            for term in group:
                picked = parts if term.picks_all else parts.taken(flat(term.index, (size,)))
                result += picked.scaled(term.coefficient).terms
        else:
            result += group
    return merged(result)


def _with_neighbours_merged(terms: Sequence[Term], size: int) -> list[Term]:
    """A sum up to p + 1 is that up to p and one element. So what cancels in a difference does so exactly."""
    result: list[Term] = []
    while sums := [term.basis for term in terms if isinstance(term.basis, RunningSum)]:
        basis = max(sums, key=lambda each: each.depth)
        kept: list[Term] = []
        rest = [term for term in terms if term.basis is not basis]
        for term in (term for term in terms if term.basis is basis):
            for place, earlier in enumerate(kept):
                own = flat(term.index, (size,))
                index = np.where(earlier.coefficient != 0, earlier.index, own)
                steps = basis.between(index, np.where(term.coefficient != 0, own, index), FEW_PICKS * size)
                if steps is not None:
                    kept[place] = Term(basis, index, earlier.coefficient + term.coefficient)
                    rest += steps.scaled(term.coefficient).terms
                    break
            else:
                kept.append(term)
        result += [term for term in kept if np.any(term.coefficient)]
        terms = merged(rest)
    return [*result, *terms]


def _by_parts(outer: RunningSum) -> Jacobian:
    """Summation by parts: Σₘ cₘ Bₘ = Aᵢ Bᵢ − Σₘ Aₘ₋₁ (Bₘ − Bₘ₋₁) for m up to i, where A is the running sum of c."""
    if outer.depth > _DEEPEST_BY_PARTS:
        raise NoForm
    shape, size = outer.inner.shape, outer.size
    products: list[Term] = []
    steps: list[tuple[Any, Jacobian]] = []
    for term in without_nested_sums(outer.inner.rearranged(np.ravel, (size,)).terms, size):
        if not isinstance(term.basis, Transform):
            steps.append((1.0, Jacobian((size,), [term])))
            continue
        if not isinstance(term.basis, RunningSum):
            raise NoForm
        coefficient = flat(np.asarray(term.coefficient), (size,)).reshape(shape)
        index = _held(flat(term.index, (size,)).reshape(shape), coefficient != 0)
        previous = np.hstack([index[:, :1], index[:, :-1]])
        differences = term.basis.between(previous.ravel(), index.ravel(), FEW_PICKS * (size + term.basis.size))
        if differences is None:
            raise NoForm
        sums = _sums_before(coefficient)
        products.append(Term(term.basis, index.ravel(), sums[:, 1:].ravel()))
        steps.append((-sums[:, :-1].ravel(), differences))
    inner = combination((size,), steps).rearranged(lambda values: values.reshape(shape), shape)
    return Jacobian((size,), [*products, whole(RunningSum(inner), (size,))] if inner.terms else products)


def _held(index: Indices, live: NDArray[np.bool_]) -> Indices:
    """Where a term has no effect, its index is that of the last place in the lane where it had one, or of the first."""
    if live.all():
        return index
    places = np.where(live, np.arange(index.shape[1]), live.argmax(axis=1)[:, None])
    return np.take_along_axis(index, np.maximum.accumulate(places, axis=1), axis=1)
