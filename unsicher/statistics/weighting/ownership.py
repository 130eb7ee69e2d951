"""Sort the inputs behind a series of points: the points' own, shared offsets, and shared inputs whose effect varies.

The rule looks at the Jacobian alone, so it does not matter how the series was put together.
"""

import numpy as np

from unsicher.core.hub import Columns, Hub
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats, Indices, Matrix, assemble, dense, nonzeros, scale_columns
from unsicher.core.terms import Term, by_basis, is_thin, whole, written_out
from unsicher.core.variance import covariance_root

# Up to this many points × inputs, everything is written out.
_WRITTEN_OUT = 2**20
# Up to this many shared directions are kept as a dense matrix of low rank.
LOW_RANK = 64
_CONSTANT = 1e-9
# What is left of a sensitivity that cancels, as a share of that input's largest.
_RESIDUE = 1e-14


class Ownership:
    """`own`, `offsets` and `varying` are masks over `columns`, and `matrix` holds the sensitivities to them.

    Past a size, numbers such as a mean that all points share stay whole, as `wide` terms. They are never own.
    """

    def __init__(self, jacobian: Jacobian, columns: Columns) -> None:
        self.size = jacobian.size
        self.columns = columns
        self.wide = _wide_terms(jacobian) if self.size * columns.width > _WRITTEN_OUT else []
        narrow = [term for term in jacobian.terms if not any(term is other for other in self.wide)]
        self.matrix = written_out(narrow, jacobian.shape, columns)

        rows, places, effects = nonzeros(scale_columns(self.matrix, columns.u))
        effects = np.abs(effects)
        largest, smallest = np.zeros(columns.width), np.full(columns.width, np.inf)
        np.maximum.at(largest, places, effects)
        real = effects > _RESIDUE * largest[places]
        rows, places = rows[real], places[real]
        np.minimum.at(smallest, places, effects[real])

        reach = np.bincount(places, minlength=columns.width)
        self.own = (reach > 0) & (reach <= self._own_reach(reach, rows))
        shared = (reach > 0) & ~self.own
        self.offsets = shared & (smallest >= (1 - _CONSTANT) * largest)
        self.varying = shared & ~self.offsets
        self._largest = largest

    def _own_reach(self, reach: Indices, rows: Indices) -> int:
        """The smallest reach at which the inputs are as many as the uncertain points, or else 1."""
        points = np.count_nonzero(np.bincount(rows))
        enough = np.flatnonzero(np.cumsum(np.bincount(reach)[1:]) >= points)
        if not enough.size or enough[0] == 0:
            return 1
        limit = int(enough[0]) + 1
        if limit == points and self.size * self.columns.width <= _WRITTEN_OUT:
            # Many inputs that act through a few numbers, as those of a calibration do, count as these few.
            rank = np.linalg.matrix_rank(dense(scale_columns(self.matrix, self.columns.u)), rtol=1e-12)
            return limit if 2 * rank > points else 1
        return limit

    def root(self, inputs: np.ndarray) -> Matrix:
        """A root of the covariance from these inputs."""
        rows, places, entries = nonzeros(self.matrix)
        kept = inputs[places] & (np.abs(entries * self.columns.u[places]) > _RESIDUE * self._largest[places])
        return self.columns.whiten(assemble(rows[kept], places[kept], entries[kept], self.matrix.shape))

    def wide_root(self, only_offsets: bool) -> Floats:
        terms = [term for term in self.wide if not only_offsets or _is_constant(term)]
        return dense(covariance_root(Jacobian((self.size,), terms)))

    @property
    def has_varying(self) -> bool:
        return bool(self.varying.any()) or not all(map(_is_constant, self.wide))

    def shared(self) -> Jacobian:
        """The Jacobian without the points' own inputs."""
        kept = [source for source in self.columns.sources if not self.own[self.columns.span(source)].all()]
        columns = Columns(kept)
        moved = np.zeros(self.columns.width, dtype=np.intp)
        moved[self.columns.places(columns)] = np.arange(columns.width)
        rows, places, entries = nonzeros(self.matrix)
        chosen = ~self.own[places]
        if not chosen.any():
            return Jacobian((self.size,), self.wide)
        hub = Hub(columns, assemble(rows[chosen], moved[places[chosen]], entries[chosen], (self.size, columns.width)))
        return Jacobian((self.size,), [whole(hub, (self.size,)), *self.wide])


def _wide_terms(jacobian: Jacobian) -> list[Term]:
    wide: list[Term] = []
    for hub, terms in by_basis(jacobian.terms).items():
        if isinstance(hub, Hub) and not all(is_thin(term, jacobian.size) for term in terms):
            rows = np.unique(np.concatenate([term.index.reshape(-1) for term in terms]))
            wide += terms if rows.size <= LOW_RANK else []
    return wide


def _is_constant(term: Term) -> bool:
    effects = np.abs(np.atleast_1d(term.coefficient))
    return bool(effects.min(where=effects > 0, initial=np.inf) >= (1 - _CONSTANT) * effects.max())
