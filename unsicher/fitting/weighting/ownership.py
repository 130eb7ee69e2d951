"""Sort the inputs behind a series of points: the points' own, shared offsets, and shared inputs whose effect varies.

The rule looks at the Jacobian alone, so it does not matter how the series was put together.
"""

import numpy as np

from unsicher.core.hub import Columns, Hub
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats, Matrix, assemble, dense, nonzeros, scale_columns
from unsicher.core.source import Source
from unsicher.core.terms import Term, by_basis, is_thin, whole, written_out
from unsicher.core.variance import covariance_root
from unsicher.fitting.weighting.own_inputs import Effects, largest_by, own_inputs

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

        rows, places, signed = nonzeros(scale_columns(self.matrix, columns.u))
        sizes = np.abs(signed)
        self._largest = largest_by(places, sizes, columns.width)
        real = sizes > _RESIDUE * self._largest[places]
        smallest = np.full(columns.width, np.inf)
        np.minimum.at(smallest, places[real], sizes[real])

        effects = Effects(rows[real], places[real], signed[real], (self.size, columns.width))
        self.own = own_inputs(effects)
        self.reach = effects.reach
        shared = (self.reach > 0) & ~self.own
        self.offsets = shared & (smallest >= (1 - _CONSTANT) * self._largest)
        self.varying = shared & ~self.offsets
        # Masks over the points.
        self.uncertain = effects.reached | bool(self.wide)
        self.with_own = effects.of(self.own).reached

    def own_sources(self) -> list[Source]:
        return [source for source in self.columns.sources if self.own[self.columns.span(source)].any()]

    def disown(self) -> None:
        """Let the own errors propagate without setting weights."""
        self.varying, self.own = self.varying | self.own, np.zeros_like(self.own)

    def root(self, inputs: np.ndarray, levelled: bool = False) -> Matrix:
        """A root of the covariance from these inputs. If `levelled`, a varying effect counts as its mean."""
        rows, places, entries = nonzeros(self.matrix)
        kept = inputs[places] & (np.abs(entries * self.columns.u[places]) > _RESIDUE * self._largest[places])
        rows, places, entries = rows[kept], places[kept], entries[kept]
        if levelled:
            means = np.bincount(places, entries)[places] / np.bincount(places)[places]
            entries = np.where(self.varying[places], means, entries)
        return self.columns.whiten(assemble(rows, places, entries, self.matrix.shape))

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
