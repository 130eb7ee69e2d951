"""Transforms in a file: their kind and its setting. Their terms are written as those of a measurement."""

from collections.abc import Callable

from unsicher.core.fourier import Convolution, Fourier
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import require_memory
from unsicher.core.running_sums import RunningSum
from unsicher.core.terms import Shape, Term
from unsicher.core.transforms import DEEPEST, MatrixMap, Transform
from unsicher.io.storage import arrays
from unsicher.io.storage.json_checks import Damaged, Record, record_with, typed

# The fields of each kind, beside those that all have.
_FIELDS = {"running_sum": (), "fourier": ("length",), "convolution": ("kernel",), "matrix": ("matrix",)}


def write_transform(transform: Transform, terms: list[Record]) -> Record:
    kind: Record = {"transform": "running_sum"}
    if isinstance(transform, Fourier):
        kind = {"transform": "fourier", "length": transform.length}
    elif isinstance(transform, Convolution):
        kind = {"transform": "convolution", "kernel": arrays.write_array(transform.kernel)}
    elif isinstance(transform, MatrixMap):
        kind = {"transform": "matrix", "matrix": arrays.write_matrix(transform.weights)}
    return {**kind, "shape": list(transform.inner.shape), "terms": terms}


def read_transform(record: Record, what: str, read_term: Callable[[object, Shape], Term]) -> Transform:
    kind = typed(record["transform"], str, f'"transform" of {what}')
    if kind not in _FIELDS:
        raise Damaged(f"{what} is the unknown transform {kind!r:.40}")
    record_with(record, what, ("transform", "shape", "terms", *_FIELDS[kind]))
    shape = arrays.read_shape(record["shape"], what)
    if len(shape) != 2 or 0 in shape or (kind == "matrix" and shape[0] != 1):
        raise Damaged(f"{what} cannot have the shape {shape}")
    require_memory(shape[0] * shape[1], f"A saved transform of the shape {shape}")
    inner = Jacobian(shape, [read_term(term, shape) for term in typed(record["terms"], list, f'"terms" of {what}')])
    if not inner.terms:
        raise Damaged(f"{what} has no terms")
    transform = _of_kind(kind, inner, record, what)
    if transform.depth > DEEPEST:
        raise Damaged(f"{what} ends a chain of more than {DEEPEST} transforms")
    require_memory(transform.size, f"A saved transform with {transform.size} results")
    return transform


def _of_kind(kind: str, inner: Jacobian, record: Record, what: str) -> Transform:
    lanes, count = inner.shape
    if kind == "fourier":
        if (length := typed(record["length"], int, f'"length" of {what}')) < count:
            raise Damaged(f"{what} pads {count} elements to the length {length}")
        return Fourier(inner, length)
    if kind == "convolution":
        kernel = arrays.read_floats(record["kernel"], f"the kernel of {what}")
        if kernel.ndim != 2 or kernel.shape[0] != lanes or kernel.shape[1] < count:
            raise Damaged(f"the kernel of {what} has the shape {kernel.shape}, which does not match {inner.shape}")
        return Convolution(inner, kernel)
    if kind == "matrix":
        return MatrixMap(inner, arrays.read_matrix(record["matrix"], count, f"the matrix of {what}"))
    return RunningSum(inner)
