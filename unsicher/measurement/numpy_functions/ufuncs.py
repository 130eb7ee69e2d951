"""NumPy's ufuncs on measurements."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from unsicher.core.rules import RULES
from unsicher.measurement import operators
from unsicher.measurement.access import apply, as_measurement, chain, operand, value_of
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_table import implements_ufuncs
from unsicher.measurement.records.scipy_callers import refuse_objects_for_scipy
from unsicher.measurement.scalar_functions import smooth


def _of_values(ufunc: np.ufunc) -> Callable[..., object]:
    def evaluate(x: Measurement) -> object:
        # This is all that SciPy's root finders ask of a result before their C code trips over it.
        refuse_objects_for_scipy(x)
        return ufunc(value_of(operand(x)))

    return evaluate


def _of_truths(ufunc: np.ufunc) -> Callable[..., object]:
    return lambda *inputs: ufunc(*(as_measurement(x).without_unit() != 0 for x in inputs))


def _ordering(compare: Callable[[float, float], bool]) -> Callable[..., object]:
    return lambda first, second: operators.order(compare, first, second)


def _equality(compare: Callable[[object, object], object]) -> Callable[..., object]:
    def compared(first: object, second: object) -> object:
        first, second = (first, second) if isinstance(first, Measurement) else (second, first)
        return compare(first, second)

    return compared


def _modf(x: Measurement) -> tuple[Measurement, Measurement]:
    return chain(np.modf(x.value)[0], [(1.0, x)], x.unit), apply("trunc", [x])


def _frexp(x: Measurement) -> tuple[Measurement, object]:
    exponent = np.frexp(x.to(None).value)[1]
    return apply("ldexp", [x.to(None), -exponent]), exponent


WITHOUT_RULE: dict[str, Callable[..., object]] = {
    **{ufunc.__name__: _of_values(ufunc) for ufunc in (np.isnan, np.isinf, np.isfinite, np.signbit)},
    **{ufunc.__name__: _of_truths(ufunc) for ufunc in (np.logical_and, np.logical_or, np.logical_xor, np.logical_not)},
    "less": _ordering(operator.lt),
    "less_equal": _ordering(operator.le),
    "greater": _ordering(operator.gt),
    "greater_equal": _ordering(operator.ge),
    "equal": _equality(operator.eq),
    "not_equal": _equality(operator.ne),
    "divmod": lambda *inputs: (apply("floor_divide", inputs), apply("remainder", inputs)),
    "modf": _modf,
    "frexp": _frexp,
}


def _by_rule(name: str) -> Callable[..., Measurement]:
    return lambda *inputs: apply(name, inputs)


def _smooth(name: str) -> Callable[..., Measurement]:
    ufunc = getattr(np, name)
    return smooth(name, lambda number: float(ufunc(number)), lambda x: apply(name, (x,)))


def _arithmetic(name: str, operation: Callable[[Any, Any], object]) -> Callable[..., Measurement]:
    """NumPy's scalars call these for their operators, as in `np.sqrt(2) * x`."""

    def evaluate(*given: object) -> Measurement:
        if (scalars := operators.python_scalars(*given)) is not None:
            try:
                result = operation(*scalars)
                if type(result) is Measurement and math.isfinite(result._value):
                    return result
            except (ArithmeticError, ValueError):
                pass  # NumPy warns where Python raises
        return apply(name, given)

    return evaluate


# The functions of one argument whose slope `math` can work out.
SMOOTH = (
    *("sqrt", "cbrt", "exp", "exp2", "expm1", "log", "log2", "log10", "log1p"),
    *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "deg2rad", "rad2deg", "radians", "degrees"),
    *("sinh", "cosh", "tanh", "arcsinh", "arccosh", "arctanh"),
)

for _handlers in (
    WITHOUT_RULE,
    {name: _by_rule(name) for name in RULES},
    {name: _smooth(name) for name in SMOOTH},
    {name: _arithmetic(name, operation) for name, operation in operators.ARITHMETIC.items()},
):
    implements_ufuncs(_handlers)
