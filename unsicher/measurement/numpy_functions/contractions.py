"""Products of vectors, matrices and tensors. Each is a sum of elementwise products, with their units and checks."""

import math
import string
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from unsicher.core.matrices import require_memory
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import Axes, measured
from unsicher.measurement.numpy_table import implements

# What one product takes while a term's share of it is summed: its coefficient, row, column and their sorted copies.
_BYTES_PER_PRODUCT = 40


def sum_of_products(first: Any, second: Any, axes: Axes) -> Any:
    """The sum of `first * second` over these axes, checked against the memory limit."""
    size = math.prod(np.broadcast_shapes(first.shape, second.shape))
    terms = sum(len(access.jacobian_of(x).terms) for x in (first, second))
    require_memory(size, f"A sum of {size} uncertain products", _BYTES_PER_PRODUCT + 8 * terms)
    products = np.multiply(first, second)
    return access.summed(products, axes) if axes else products


def _require_lengths(name: str, a: Any, b: Any, a_axes: Sequence[int], b_axes: Sequence[int]) -> None:
    if not a.ndim or not b.ndim or [a.shape[i] for i in a_axes] != [b.shape[i] for i in b_axes]:
        raise UnsicherError(f"The shapes {a.shape} and {b.shape} do not match: {name} sums over axes of equal length.")


@implements("matmul linalg.matmul")
def matmul(x1: Any, x2: Any, /) -> Any:
    a, b = measured(x1), measured(x2)
    _require_lengths("matmul", a, b, [-1], [-2 if b.ndim > 1 else -1])
    if b.ndim == 1:
        return sum_of_products(a, b, (-1,))
    if a.ndim == 1:
        return sum_of_products(a[:, None], b, (-2,))
    return sum_of_products(a[..., None], b[..., None, :, :], (-2,))


@implements("vecdot linalg.vecdot")
def vecdot(x1: Any, x2: Any, /, *, axis: int = -1, keepdims: bool = False) -> Any:
    a, b = measured(x1), measured(x2)
    _require_lengths("vecdot", a, b, [axis], [axis])
    result = sum_of_products(np.moveaxis(a, axis, -1), np.moveaxis(b, axis, -1), (-1,))
    return np.expand_dims(result, axis) if keepdims else result


@implements("matvec")
def matvec(x1: Any, x2: Any, /) -> Any:
    return matmul(x1, np.expand_dims(measured(x2), -1))[..., 0]


@implements("vecmat")
def vecmat(x1: Any, x2: Any, /) -> Any:
    return matmul(np.expand_dims(measured(x1), -2), x2)[..., 0, :]


@implements("tensordot linalg.tensordot")
def tensordot(a: Any, b: Any, axes: Any = 2) -> Any:
    a, b = measured(a), measured(b)
    pair = axes if np.iterable(axes) else (range(-axes, 0), range(axes))
    a_axes, b_axes = (normalize_axis_tuple(each, x.ndim) for each, x in zip(pair, (a, b), strict=True))
    count = len(a_axes)
    if a_axes or b_axes:
        _require_lengths("the product", a, b, a_axes, b_axes)
    a, b = np.moveaxis(a, a_axes, range(-count, 0)), np.moveaxis(b, b_axes, range(count))
    summed = tuple(range(a.ndim - count, a.ndim))
    return sum_of_products(np.reshape(a, a.shape + (1,) * (b.ndim - count)), b, summed)


@implements("dot")
def dot(a: Any, b: Any, out: Any = None) -> Any:
    access.refuse_output(None, out)
    a, b = measured(a), measured(b)
    return tensordot(a, b, (-1, max(b.ndim - 2, 0)) if a.ndim and b.ndim else 0)


@implements("inner")
def inner(a: Any, b: Any, /) -> Any:
    a, b = measured(a), measured(b)
    return tensordot(a, b, (-1, -1) if a.ndim and b.ndim else 0)


@implements("vdot")
def vdot(a: Any, b: Any, /) -> Any:
    return dot(np.ravel(measured(a)), np.ravel(measured(b)))


@implements("outer linalg.outer")
def outer(a: Any, b: Any, out: Any = None) -> Any:
    access.refuse_output(None, out)
    return tensordot(np.ravel(measured(a)), np.ravel(measured(b)), 0)


@implements("kron")
def kron(a: Any, b: Any) -> Any:
    a, b = measured(a), measured(b)
    ndim = max(a.ndim, b.ndim)
    a, b = (np.reshape(x, (1,) * (ndim - x.ndim) + x.shape) for x in (a, b))
    interleaved = np.transpose(tensordot(a, b, 0), [axis + shift for axis in range(ndim) for shift in (0, ndim)])
    return np.reshape(interleaved, [m * n for m, n in zip(a.shape, b.shape, strict=True)])


@implements("linalg.multi_dot")
def multi_dot(arrays: Any, *, out: Any = None) -> Any:
    access.refuse_output(None, out)
    return reduce(dot, arrays)


@implements("cross linalg.cross")
def cross(a: Any, b: Any, axisa: int = -1, axisb: int = -1, axisc: int = -1, axis: int | None = None) -> Any:
    if axis is not None:
        axisa = axisb = axisc = axis
    a, b = np.moveaxis(measured(a), axisa, -1), np.moveaxis(measured(b), axisb, -1)
    if a.shape[-1] != 3 or b.shape[-1] != 3:
        raise UnsicherError("np.cross needs vectors of three components. Give a vector in the plane a third one of 0.")
    after, before = [1, 2, 0], [2, 0, 1]
    return np.moveaxis(a[..., after] * b[..., before] - a[..., before] * b[..., after], -1, axisc)


@implements("trace")
def trace(a: Any, offset: int = 0, axis1: int = 0, axis2: int = 1, dtype: Any = None, out: Any = None) -> Any:
    return np.sum(np.diagonal(a, offset, axis1, axis2), -1, dtype, out)


@implements("linalg.trace")
def trace_of_last_axes(x: Any, /, *, offset: int = 0, dtype: Any = None) -> Any:
    return trace(x, offset, -2, -1, dtype)


@implements("einsum")
def einsum(*arguments: Any, out: Any = None, dtype: Any = None, optimize: Any = False) -> Any:
    """Multiplies from left to right, and sums over each label as soon as no later operand has it."""
    access.refuse_output(dtype, out)
    subscripts, operands = _as_subscripts(arguments)
    # NumPy checks the subscripts against the shapes, on arrays that are too small to cost anything.
    np.einsum(subscripts, *(np.zeros([min(length, 2) for length in x.shape]) for x in operands))
    inputs, output = _labels(subscripts, operands)
    labels = list(dict.fromkeys([*output, *(label for each in inputs for label in each)]))
    result, *others = (_aligned(x, own, labels) for x, own in zip(operands, inputs, strict=True))
    for step, factor in enumerate(others or [measured(1.0)], start=2):
        needed = {*output, *(label for each in inputs[step:] for label in each)}
        axes = tuple(axis for axis, label in enumerate(labels) if label not in needed)
        result = np.expand_dims(sum_of_products(result, factor, axes), axes)
    return np.reshape(result, result.shape[: len(output)])


def _as_subscripts(arguments: Sequence[Any]) -> tuple[str, list[Any]]:
    """Subscripts as a text, also where lists of numbers follow each operand."""
    if isinstance(arguments[0], str):
        return arguments[0].replace(" ", ""), [measured(x) for x in arguments[1:]]

    def spelled(numbers: Any) -> str:
        return "".join(
            "..." if n is Ellipsis else (string.ascii_uppercase + string.ascii_lowercase)[n] for n in numbers
        )

    output = "->" + spelled(arguments[-1]) if len(arguments) % 2 else ""
    return ",".join(map(spelled, arguments[1::2])) + output, [measured(x) for x in arguments[:-1:2]]


def _labels(subscripts: str, operands: Sequence[Any]) -> tuple[list[list[Any]], list[Any]]:
    """A label for each axis of the operands and the result. The axes under an ellipsis count from -1 backwards."""

    def expanded(text: str, hidden: int) -> list[Any]:
        before, _, after = text.partition("...")
        return [*before, *range(-hidden, 0), *after]

    given, arrow, output = subscripts.partition("->")
    texts = given.split(",")
    hidden = [x.ndim - len(text.replace("...", "")) for text, x in zip(texts, operands, strict=True)]
    if not arrow:
        output = "..." + "".join(sorted(label for label in given if label.isalpha() and given.count(label) == 1))
    return list(map(expanded, texts, hidden)), expanded(output, max(hidden))


def _aligned(x: Any, own: list[Any], labels: list[Any]) -> Any:
    """The operand with one axis for each of all labels. A label that it has twice picks its diagonal."""
    present = [label for label in labels if label in own]
    lengths = dict(zip(own, x.shape, strict=True))

    def align(values: Any) -> Any:
        moved = np.einsum(values, [present.index(label) for label in own], list(range(len(present))))
        return moved.reshape([lengths.get(label, 1) for label in labels])

    return access.rearranged(x, align)
