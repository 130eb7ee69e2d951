"""The errors of one part of a joint fit: some rows of those of all points, so that parts can share an input."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Matrix, assemble, nonzeros
from unsicher.core.source import Source
from unsicher.fitting.weighting.inputs import Estimated
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.root import Root


class StackedErrors(PointErrors):
    """Of all parts and then the priors, whose errors count as nobody's own. It keeps what every part asks for."""

    def __init__(self, series: Sequence[Jacobian], of_points: set[Source], owners: Indices | None) -> None:
        self._of_points = of_points
        super().__init__(series, owners)
        self.all_own_u = cache(super().own_u)
        self.all_shared = cache(super().shared)
        self.own_source_set = cache(lambda which: set(self.own_sources(which)))

    def own_sources(self, which: int) -> list[Source]:
        return [source for source in super().own_sources(which) if source in self._of_points]


class PartErrors(PointErrors):
    """Its roots have only those columns of the whole that reach it. `columns` lists them for each matrix."""

    def __init__(self, whole: StackedErrors, rows: slice, series: Sequence[Jacobian]) -> None:
        self._whole, self.rows, self.series, self.size = whole, rows, series, rows.stop - rows.start
        owners = None if whole.owners is None else whole.owners[rows] - rows.start
        self.owners = owners if owners is not None and np.unique(owners).size < self.size else None
        apart, sources = whole.with_offsets_apart
        cut = [Root(*(matrix[rows] for matrix in root)) for root in apart[: len(series)]]
        self.columns: list[Indices] = [
            np.unique(np.concatenate([nonzeros(root[kind])[1] for root in cut])) for kind in (1, 2, 3)
        ]
        places = [*self.columns[1], *(whole.roots[0].narrow.shape[1] + self.columns[2])]
        self.with_offsets_apart = list(map(self._narrowed, cut)), [sources[i] for i in places]
        self.roots = [self._narrowed(Root(*(matrix[rows] for matrix in root))) for root in whole.roots[: len(series)]]
        self.shared_sources = [sources[i] for i in places if i < len(whole.shared_sources)]
        self.is_uncertain = [bool(root.u.any()) for root in self.roots]
        self.has_own = any(root.own_u.any() for root in self.roots)

    def _narrowed(self, root: Root) -> Root:
        def narrowed(matrix: Matrix, columns: Indices) -> Matrix:
            columns = columns[columns < matrix.shape[1]]
            return matrix[:, columns] if columns.size else np.zeros((self.size, 0))

        return Root(root.lone, *map(narrowed, root[1:], self.columns))

    def own_u(self, which: int, random: bool) -> Floats:
        return self._whole.all_own_u(which, random)[self.rows]

    def own_sources(self, which: int) -> list[Source]:
        return [source for source in self.series[which].sources if source in self._whole.own_source_set(which)]

    def estimated(self, which: int) -> Estimated | None:
        return None

    def shared(self, which: int) -> Jacobian:
        return self._whole.all_shared(which).rearranged(lambda each: each[self.rows], (self.size,))


def joined(roots: Sequence[Root], parts: Sequence[PartErrors]) -> Root:
    """The root of all points from one for each part. Columns beyond those that a part knows are its alone."""
    size, matrices = parts[-1].rows.stop, []
    for kind in range(3):
        width = max(int(part.columns[kind].max(initial=-1)) for part in parts) + 1
        found = []
        for root, part in zip(roots, parts, strict=True):
            if root[kind + 1].shape[1]:
                rows, columns, entries = nonzeros(root[kind + 1])
                further = np.arange(width, width + max(root[kind + 1].shape[1] - part.columns[kind].size, 0))
                found.append((rows + part.rows.start, np.concatenate([part.columns[kind], further])[columns], entries))
                width += further.size
        is_sparse = bool(found) and kind < 2
        matrix = np.zeros((size, 0 if is_sparse else width), order="F")
        if found:
            rows, columns, entries = map(np.concatenate, zip(*found, strict=True))
            if is_sparse:
                matrix = assemble(rows, columns, entries, (size, width))
            else:
                matrix[rows, columns] = entries
        matrices.append(matrix)
    return Root(np.concatenate([root.lone for root in roots]), *matrices)
