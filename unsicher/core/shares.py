"""Parts of an uncertainty: random and systematic, without widening, and by degrees of freedom."""

import math

import numpy as np

from unsicher.core.hub import sources_of
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats, nonzeros, scale_columns
from unsicher.core.source import Source
from unsicher.core.variance import uncertainties


def partial_uncertainty(jacobian: Jacobian, systematic: bool) -> Floats:
    """The uncertainty from the systematic inputs alone, or from the random ones."""
    return uncertainties(jacobian.with_sources(lambda s: s if s.traits.systematic == systematic else s.twin(0.0)))


def unwidened(jacobian: Jacobian) -> Jacobian:
    """With every widened input back at its standard uncertainty."""
    return jacobian.with_sources(
        lambda s: s if s.traits.widening == 1 else s.twin(s.u / s.traits.widening, widening=1.0)
    )


def effective_dof(jacobian: Jacobian) -> Floats:
    """Welch-Satterthwaite, with inputs that were estimated together as one group (Willink 2007)."""
    inverse = np.zeros(jacobian.size)
    if any(math.isfinite(source.traits.dof) for source in jacobian.sources):
        jacobian = unwidened(jacobian)
        u = uncertainties(jacobian).reshape(-1)
        u = np.where(u == 0, 1.0, u)
        for source in jacobian.sources:
            if math.isfinite(source.traits.dof) and not _has_own_dof(source):
                inverse += (uncertainties(_alone(jacobian, source)).reshape(-1) / u) ** 4 / source.traits.dof
        inverse += _separate_inputs(jacobian, u)
    with np.errstate(divide="ignore"):
        return (1 / inverse).reshape(jacobian.shape)


def _has_own_dof(source: Source) -> bool:
    return math.isfinite(source.traits.dof) and not (source.traits.joint and source.size > 1)


def _alone(jacobian: Jacobian, kept: Source) -> Jacobian:
    terms = [term for term in jacobian.terms if kept in sources_of(term.basis)]
    return Jacobian(jacobian.shape, terms).with_sources(lambda s: s if s == kept else s.twin(0.0))


def _separate_inputs(jacobian: Jacobian, u: Floats) -> Floats:
    """Σ (c·u_i / u)⁴ / ν_i over the inputs that each have degrees of freedom of their own."""
    terms = [term for term in jacobian.terms if any(map(_has_own_dof, sources_of(term.basis)))]
    if not terms:
        return np.zeros(jacobian.size)
    columns, matrix = Jacobian(jacobian.shape, terms).written_out()
    dofs = np.repeat(
        [s.traits.dof if _has_own_dof(s) else math.inf for s in columns.sources], [s.size for s in columns.sources]
    )
    rows, places, contributions = nonzeros(scale_columns(matrix, columns.u))
    return np.bincount(rows, (contributions / u[rows]) ** 4 / dofs[places], jacobian.size).astype(float)
