"""Python's operators and NumPy's elementwise functions on whatever users pass, and which operand gets to answer."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unsicher.core.rules import real_power
from unsicher.measurement.numpy_refusals import complex_refusal
from unsicher.measurement.records import elementwise
from unsicher.measurement.records.array import ArrayRecord
from unsicher.measurement.records.complex_elementwise import apply_complex
from unsicher.measurement.records.complex_record import ComplexRecord, is_complex
from unsicher.measurement.records.operands import is_measured, operand
from unsicher.measurement.records.other_packages import refuse_foreign
from unsicher.measurement.records.row_labels import in_rows_of
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.temperature_sum import TemperatureSum, is_temperature

ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
}
# On scalars, an operator fails as it does on floats.
_ON_FLOATS: dict[str, Callable[..., float]] = {
    **ARITHMETIC,
    "power": real_power,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "absolute": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
}
_PLAIN = {float, int, np.ndarray, np.float64}
_NUMPY_SCALARS = {np.float64, np.float32, np.int64, np.int32}


def apply(
    name: str,
    given: Sequence[object],
    on_floats: Callable[..., float] | None = None,
    kind: type[ArrayRecord] = ArrayRecord,
) -> Record:
    """The rule of this name. Without `on_floats`, and on arrays, it fails as NumPy's function does."""
    x, y = operand(given[0]), operand(given[1]) if len(given) > 1 else None
    return in_rows_of(elementwise.apply(name, x, y, on_floats, kind), given, True)


def operate(name: str, given: Sequence[Any]) -> Any:
    """An operator by the name of its rule. Gives a real or complex record, a sum of temperatures, or NotImplemented."""
    first, last = given[0], given[-1]
    if type(last) in _NUMPY_SCALARS and name in ARITHMETIC and (scalars := python_scalars(first, last)):
        return ARITHMETIC[name](*scalars)
    if name == "add" and is_temperature(first) and is_temperature(last):
        return TemperatureSum.of(first) + last
    if not (_is_operand(first) and _is_operand(last)):
        for x in given:
            refuse_foreign(x)
        return NotImplemented
    try:
        if name == "multiply" and (isinstance(first, np.matrix) or isinstance(last, np.matrix)):
            return _matrix_product(operand(first), operand(last))
        return apply(name, given, _ON_FLOATS[name])
    except TypeError:  # asking first would slow down every call
        if not any(map(is_complex, given)):
            raise
    return operate_complex(name, first, last)


def operate_complex(name: str, *given: object) -> ComplexRecord:
    """An operator with a complex operand. On scalars it fails as it does on Python's complex numbers."""
    if name not in ARITHMETIC:
        raise complex_refusal("A division with remainder")
    if name == "multiply" and np.matrix in map(type, given) and all(getattr(x, "ndim", 1) for x in given):
        raise TypeError("For the product of an np.matrix and complex values, write @ in place of *.")
    return apply_complex(name, given, ARITHMETIC[name])


def order(compare: Callable[[Any, Any], Any], first: object, second: object) -> bool | NDArray[np.bool_]:
    """`<` and its siblings, on the values."""
    if not (_is_operand(first) and _is_operand(second)):
        return NotImplemented  # type: ignore[no-any-return]
    return elementwise.compared(compare, operand(first), operand(second))


def python_scalars(first: Any, second: Any) -> tuple[object, object] | None:
    """Two scalars in the types for which the operators are fast, or None if they are something else."""
    if type(first) is np.ndarray or type(second) is np.ndarray:
        return None
    first = first.item() if type(first) in _NUMPY_SCALARS else first
    second = second.item() if type(second) in _NUMPY_SCALARS else second
    for x in (first, second):
        if type(x) is not float and type(x) is not int and (isinstance(x, ArrayRecord) or not isinstance(x, Record)):
            return None
    return first, second


def _is_operand(x: object) -> bool:
    """Whether an operator should try `x`. Anything else gets its own turn, and pandas keeps its index."""
    if type(x) in _PLAIN or isinstance(x, Record):
        return True
    if hasattr(x, "__pandas_priority__"):
        return False
    known = isinstance(x, list | tuple | range | complex) or hasattr(x, "__float__") or hasattr(x, "__array__")
    return (known and not hasattr(x, "free_symbols")) or is_measured(x)


def _matrix_product(first: Any, second: Any) -> Any:
    """What `*` means to an `np.matrix`. A vector is a row, unless only a column fits."""
    if not (np.ndim(first) and np.ndim(second)):
        return apply("multiply", (first, second))
    first = np.atleast_2d(first)
    return np.matmul(first, np.atleast_2d(second) if first.shape[-1] == 1 else second)
