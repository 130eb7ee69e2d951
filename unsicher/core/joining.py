"""One Jacobian from many, at a cost that is linear in their total size."""

from collections.abc import Sequence

import numpy as np

from unsicher.core.floats import Indices
from unsicher.core.hub import Basis, Columns, Hub, stack_rows
from unsicher.core.jacobian import Jacobian, Registry
from unsicher.core.matrices import assemble
from unsicher.core.terms import FEW_PICKS, FIRST, MOST_TERMS, Term, flat, merged, terms_from_matrix

# The bases that reach the most elements keep their own terms, in which shared inputs cancel exactly.
_KEPT_BASES = MOST_TERMS // FEW_PICKS


def concatenated(parts: Sequence[Jacobian]) -> Jacobian:
    """The flattened parts, one after the other."""
    reach: dict[Basis, int] = {}
    for part in parts:
        for basis in {term.basis: None for term in part.terms}:
            reach[basis] = reach.get(basis, 0) + part.size
    size = sum(part.size for part in parts)
    kept = _kept(reach, size)
    rare = [term for part in parts for term in part.terms if term.basis not in kept]
    pool, moved = _pooled(rare)
    slots: dict[tuple[Basis, int], Term] = {}
    start = 0
    for part in parts:
        taken: dict[Basis, int] = {}
        for basis, index, coefficient in part.terms:
            if basis not in kept:
                basis, index = pool, moved.pop(0)
            slot = basis, taken.get(basis, 0)
            taken[basis] = slot[1] + 1
            if slot not in slots:
                slots[slot] = Term(basis, FIRST if basis.size == 1 else np.zeros(size, np.intp), np.zeros(size))
            if basis.size > 1:
                slots[slot].index[start : start + part.size] = flat(index, part.shape)
            slots[slot].coefficient[start : start + part.size] = flat(np.asarray(coefficient), part.shape)
        start += part.size
    return Jacobian((size,), merged(slots.values()))


def _kept(reach: dict[Basis, int], size: int) -> set[Basis]:
    if len(reach) <= _KEPT_BASES:
        return set(reach)
    threshold = sorted(reach.values(), reverse=True)[_KEPT_BASES]
    # So does a transform, if its rows would take more room than a term.
    return {
        basis
        for basis, count in reach.items()
        if count > threshold or (isinstance(basis, Hub) and not basis.is_written and count * basis.columns.width > size)
    }


def _pooled(terms: Sequence[Term]) -> tuple[Hub, list[Indices]]:
    """One hub with the elements that the terms pick, and each term's index into it."""
    picked: dict[Basis, list[Indices]] = {}
    for term in terms:
        picked.setdefault(term.basis, []).append(term.index.reshape(-1))
    used = {basis: np.unique(np.concatenate(indices)) for basis, indices in picked.items()}
    starts = dict(zip(used, np.cumsum([0, *map(len, used.values())]), strict=False))
    columns = Columns.of(list(used))
    hub = Hub(columns, stack_rows(list(used.items()), columns) if used else np.zeros((0, 0)))
    return hub, [np.asarray(starts[term.basis] + np.searchsorted(used[term.basis], term.index)) for term in terms]


def from_registries(registries: Sequence[Registry]) -> Jacobian:
    """The Jacobian of a vector of scalars."""
    entries: dict[Basis, list[tuple[int, int, float]]] = {}
    for row, registry in enumerate(registries):
        for key, sensitivity in registry.items():
            basis, index = key if isinstance(key, tuple) else (key, 0)
            entries.setdefault(basis, []).append((row, index, sensitivity))
    size = len(registries)
    kept = _kept({basis: len(found) for basis, found in entries.items()}, size)
    terms: list[Term] = []
    singles: list[Basis] = []
    for basis, found in entries.items():
        if basis.size == 1 and not isinstance(basis, Hub) and basis not in kept:
            singles.append(basis)
        elif basis in kept:
            terms += _terms(basis, found, size)
    if singles:
        columns = Columns.of(singles)
        found = [(row, column, c) for column, source in enumerate(singles) for row, _, c in entries[source]]
        hub = Hub(columns, assemble(*_unzipped(found), (size, columns.width)))
        terms.append(Term(hub, hub.positions.reshape(size), 1.0))
    rest = [basis for basis in entries if basis not in kept and (basis.size > 1 or isinstance(basis, Hub))]
    if rest:
        pool, moved = _pooled([Term(basis, _unzipped(entries[basis])[1], 1.0) for basis in rest])
        found = [
            (row, int(place), sensitivity)
            for basis, places in zip(rest, moved, strict=True)
            for (row, _, sensitivity), place in zip(entries[basis], places, strict=True)
        ]
        terms += _terms(pool, found, size)
    return Jacobian((size,), terms)


def _unzipped(found: Sequence[tuple[int, int, float]]) -> tuple[Indices, Indices, np.ndarray]:
    rows, columns, entries = zip(*found, strict=True)
    return np.array(rows, dtype=np.intp), np.array(columns, dtype=np.intp), np.array(entries, dtype=float)


def _terms(basis: Basis, found: Sequence[tuple[int, int, float]], size: int) -> list[Term]:
    return terms_from_matrix(basis, assemble(*_unzipped(found), (size, basis.size)), (size,))
