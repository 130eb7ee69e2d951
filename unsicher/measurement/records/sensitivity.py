"""The derivative of a result by one of its inputs."""

from __future__ import annotations

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.core.hub import Columns
from unsicher.core.matrices import Matrix, dense, is_dense, nonzeros, product, row_norms, scale_rows
from unsicher.core.terms import written_out
from unsicher.errors import UnsicherError
from unsicher.measurement.records.other_packages import from_ufloat, is_ufloat
from unsicher.measurement.records.scalar import Record


def sensitivity(result: Record, input: object) -> Numbers:
    """Solves J_result = S · J_input on the sources of the input, which may itself be derived from them."""
    input = from_ufloat(input) if is_ufloat(input) else input
    if not isinstance(input, Record):
        raise TypeError(f"A sensitivity is taken by a Measurement, not by {input!r:.40}.")
    jacobians = result._jacobian(), input._jacobian()
    columns = Columns.of([term.basis for jacobian in jacobians for term in jacobian.terms])
    of_result, of_input = (written_out(jacobian.terms, jacobian.shape, columns) for jacobian in jacobians)
    _, places, _ = nonzeros(of_input)
    used = np.unique(places)
    if not row_norms(of_input).all():
        raise UnsicherError("This value depends on no input, so there is no derivative by it.")
    slopes = _solve(of_result[:, used], of_input[:, used], disjoint=used.size == places.size)
    shape = result._shape + input._shape
    return dense(slopes).reshape(shape) if shape else float(dense(slopes)[0, 0])


def _solve(of_result: Matrix, of_input: Matrix, disjoint: bool) -> Matrix:
    if disjoint:
        lengths = row_norms(of_input)
        slopes = product(of_result, scale_rows(scale_rows(of_input, 1 / lengths), 1 / lengths).T)
        if of_input.shape[0] == of_input.shape[1]:
            return slopes
        rank = of_input.shape[0]
    else:
        lengths = row_norms(of_input)
        solution, _, rank, _ = np.linalg.lstsq(dense(scale_rows(of_input, 1 / lengths)).T, dense(of_result).T)
        slopes = solution.T / lengths
    misfit = product(slopes, of_input) - of_result
    misfit = np.asarray(misfit) if is_dense(misfit) else misfit.tocsr()
    if rank < of_input.shape[0] or np.any(row_norms(misfit) > 1e-7 * row_norms(of_result)):
        raise UnsicherError(
            "This is a derived value, and the result also depends in other ways on the inputs behind it, so there is "
            "no one derivative. Ask for an input, or for all related values at once, as in y.sensitivity(fit.params)."
        )
    return slopes
