# mypy: disable-error-code="overload-overlap"
"""The functions of `math`, for measurements, arrays and plain numbers. On scalars they fail as `math` does."""

from __future__ import annotations

import cmath
import functools
import inspect
import math
import operator
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.core.rules import RULES, function
from unsicher.measurement import access
from unsicher.measurement.classes import ComplexMeasurement, Measurement
from unsicher.measurement.numpy_functions.arguments import in_one_unit, np_measured
from unsicher.measurement.records.complex_operands import is_plain_numbers
from unsicher.measurement.records.complex_rules import PARTIALS
from unsicher.measurement.scalar_functions import smooth

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from unsicher.core.floats import Floats
    from unsicher.measurement.classes import MeasurementArray
    from unsicher.measurement.function_hints import (
        Analytic,
        Argument,
        MeasuredArray,
        MeasuredScalar,
        OfOne,
        OfTwo,
        Opaque,
        Part,
        Plain,
        Power,
        Test,
    )
    from unsicher.measurement.hints import ArrayInput, ArrayOf, PlainArray, PlainNumber, ScalarInput

# No `remainder`: that of `math` is not that of NumPy, and either would surprise someone.
__all__ = [
    "acos", "acosh", "arccos", "arccosh", "arcsin", "arcsinh", "arctan", "arctan2", "arctanh", "asin", "asinh",
    "atan", "atan2", "atanh", "cbrt", "ceil", "copysign", "cos", "cosh", "degrees", "dist", "erf", "erfc", "exp",
    "exp2", "expm1", "fabs", "floor", "fmod", "frexp", "fsum", "gamma", "hypot", "isfinite", "isinf", "isnan", "ldexp",
    "lgamma", "log", "log1p", "log2", "log10", "modf", "pow", "prod", "radians", "sin", "sinh", "sqrt", "tan", "tanh",
    "trunc",
]  # fmt: skip


def _evaluate(rule: str, on_floats: Callable[..., float], *given: object) -> object:
    # The symbols with which a formula is traced answer to NumPy's functions.
    if any(hasattr(x, "__unsicher_symbol__") for x in given):
        return function(rule)(*given)
    given = access.paired(*given) if sum(map(access.is_labelled, given)) > 1 else given
    if rule in PARTIALS and any(map(access.is_complex, given)):
        return _evaluate_complex(rule, on_floats.__name__, *given)
    operands = [access.operand(x) for x in given]
    if any(isinstance(x, Measurement) for x in operands):
        return access.in_rows_of(access.apply(rule, operands, on_floats), given)
    return (on_floats if all(isinstance(x, float) for x in operands) else function(rule))(*operands)


def _evaluate_complex(rule: str, name: str, *given: object) -> object:
    """On scalars it fails as `cmath` does, where that has the function."""
    result = access.apply_complex(rule, given, operator.pow if name == "pow" else getattr(cmath, name, None))
    if not all(map(is_plain_numbers, given)):
        return result
    return np.array(result.value) if result.shape else result.value


def _general(name: str, rule: str, arguments: str, result: str) -> Callable[..., Any]:
    on_floats = getattr(math, name)
    count = len(RULES[rule].partials)

    def evaluate(*given: object) -> object:
        if len(given) != count:
            raise TypeError(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(given)}.")
        return _evaluate(rule, on_floats, *given)

    evaluate.__name__ = evaluate.__qualname__ = name
    names = "yx" if name == "atan2" else "xy"[:count]
    parameters = [inspect.Parameter(letter, inspect.Parameter.POSITIONAL_ONLY) for letter in names]
    vars(evaluate)["__signature__"] = inspect.Signature(parameters)
    evaluate.__doc__ = f"`math.{name}` for measurements, arrays and numbers.\n\n>>> us.{name}({arguments})\n{result}\n"
    return evaluate


def _smooth(name: str, rule: str, argument: str, result: str) -> Analytic:
    """A function of one argument, with a fast path for a scalar at a regular point."""
    general = _general(name, rule, f"Measurement({argument})", result)
    evaluate = smooth(rule, getattr(math, name), general)
    evaluate.__module__ = __name__  # where pickle finds it
    evaluate.__name__ = evaluate.__qualname__ = name
    evaluate.__doc__ = general.__doc__
    return evaluate


sin = _smooth("sin", "sin", "30, 0.5, '°'", "0.500 ± 0.008")
cos = _smooth("cos", "cos", "60, 0.5, '°'", "0.500 ± 0.008")
tan = _smooth("tan", "tan", "0, 0.1", "0.00 ± 0.10")
asin = _smooth("asin", "arcsin", "0.6, 0.04", "0.64 ± 0.05")
acos = _smooth("acos", "arccos", "0.6, 0.04", "0.93 ± 0.05")
atan = _smooth("atan", "arctan", "1, 0.1", "0.79 ± 0.05")
sinh = _smooth("sinh", "sinh", "0, 0.1", "0.00 ± 0.10")
cosh = _smooth("cosh", "cosh", "1, 0.1", "1.54 ± 0.12")
tanh = _smooth("tanh", "tanh", "0, 0.1", "0.00 ± 0.10")
asinh = _smooth("asinh", "arcsinh", "0, 0.1", "0.00 ± 0.10")
acosh = _smooth("acosh", "arccosh", "1.25, 0.03", "0.69 ± 0.04")
atanh = _smooth("atanh", "arctanh", "0, 0.1", "0.00 ± 0.10")
exp = _smooth("exp", "exp", "0, 0.1", "1.00 ± 0.10")
exp2 = _smooth("exp2", "exp2", "3, 0.1", "8.0 ± 0.6")
expm1 = _smooth("expm1", "expm1", "0, 0.1", "0.00 ± 0.10")
log2 = _smooth("log2", "log2", "8, 0.2", "3.00 ± 0.04")
log10 = _smooth("log10", "log10", "100, 10", "2.00 ± 0.05")
log1p = _smooth("log1p", "log1p", "0, 0.1", "0.00 ± 0.10")
sqrt = _smooth("sqrt", "sqrt", "16, 0.8, 'm^2'", "(4.00 ± 0.10) m")
cbrt: OfOne[float] = _smooth("cbrt", "cbrt", "8, 0.6", "2.00 ± 0.05")
erf: OfOne[float] = _smooth("erf", "erf", "0, 0.1", "0.00 ± 0.12")
erfc: OfOne[float] = _smooth("erfc", "erfc", "0, 0.1", "1.00 ± 0.12")
degrees: OfOne[float] = _smooth("degrees", "degrees", "0, 0.1", "0 ± 6")
radians: OfOne[float] = _smooth("radians", "radians", "180, 2", "3.14 ± 0.04")
_log = _smooth("log", "log", "1, 0.1", "0.00 ± 0.10")

gamma: OfOne[float] = _general("gamma", "gamma", "Measurement(4, 0.1)", "6.0 ± 0.8")
lgamma: OfOne[float] = _general("lgamma", "gammaln", "Measurement(2, 0.1)", "0.00 ± 0.05")
fabs: OfOne[float] = _general("fabs", "fabs", "Measurement(-2, 0.3)", "2.0 ± 0.3")
floor: OfOne[int] = _general("floor", "floor", "Measurement(2.5, 0.1)", "2 ± 0")
ceil: OfOne[int] = _general("ceil", "ceil", "Measurement(2.5, 0.1)", "3 ± 0")
trunc: OfOne[int] = _general("trunc", "trunc", "Measurement(-2.5, 0.1)", "-2 ± 0")
atan2: OfTwo = _general("atan2", "arctan2", "Measurement(1, 0.1), 1", "0.79 ± 0.05")
pow: Power = _general("pow", "power", "Measurement(3, 0.1), 2", "9.0 ± 0.6")
fmod: OfTwo = _general("fmod", "fmod", "Measurement(7, 0.3), 4", "3.0 ± 0.3")
copysign: OfTwo = _general("copysign", "copysign", "Measurement(2, 0.3), -1", "-2.0 ± 0.3")
_hypot = _general("hypot", "hypot", "Measurement(3, 0.1), 4", "5.00 ± 0.06")


@overload
def log(x: Opaque, base: Argument | None = None, /) -> Any: ...
@overload
def log(x: Argument, base: Opaque, /) -> Any: ...
@overload
def log(x: PlainNumber, base: PlainNumber | None = None, /) -> float: ...
@overload
def log(x: ScalarInput, base: ScalarInput | None = None, /) -> Measurement: ...
@overload
def log(x: Plain, base: Plain | None = None, /) -> Floats: ...
@overload
def log(x: MeasuredScalar | MeasuredArray, base: Argument | None = None, /) -> MeasurementArray: ...
@overload
def log(x: Argument, base: MeasuredScalar | MeasuredArray, /) -> MeasurementArray: ...
@overload
def log(x: ComplexMeasurement[Part], base: ScalarInput | None = None, /) -> ComplexMeasurement[Part]: ...
@overload
def log(x: complex, base: PlainNumber | None = None, /) -> complex: ...
def log(x: Any, base: Any = None, /) -> object:
    """The natural logarithm, or that to a base, for measurements, arrays and numbers.

    >>> us.log(Measurement(1, 0.1))
    0.00 ± 0.10
    """
    if base is None:
        return _log(x)
    x, base = access.paired(x, base)
    return _log(x) / _log(base)


@overload
def hypot(x: Opaque, /, *others: Argument) -> Any: ...
@overload
def hypot(*coordinates: PlainNumber) -> float: ...
@overload
def hypot(*coordinates: ScalarInput) -> Measurement: ...
@overload
def hypot(*coordinates: Plain) -> Floats: ...
@overload
def hypot(x: MeasuredScalar | MeasuredArray, /, *others: Argument) -> MeasurementArray: ...
@overload
def hypot(x: Argument, y: MeasuredScalar | MeasuredArray, /, *others: Argument) -> MeasurementArray: ...
@overload
def hypot(x: Argument, y: Argument, z: Argument, /, *others: Argument) -> Any: ...
def hypot(*coordinates: Any) -> Any:
    """The root of the sum of squares, for measurements, arrays and numbers.

    >>> us.hypot(Measurement(3, 0.1), Measurement(4, 0.2))
    5.00 ± 0.18
    """
    if len(coordinates) == 2:
        return _hypot(*coordinates)
    if any(hasattr(x, "__unsicher_symbol__") for x in coordinates):
        return sqrt(sum(np.square(x) for x in coordinates))
    coordinates = access.paired(*coordinates)
    operands = [access.operand(x) for x in coordinates]
    if not any(isinstance(x, Measurement) for x in operands):
        return functools.reduce(_hypot, operands, 0.0)
    # As one array, since a zero beside other coordinates is no stationary point.
    vectors = np_measured.stack(np.broadcast_arrays(*in_one_unit(*operands)))
    size = np.max(np.abs(vectors.value), axis=0)
    size = np.where((size > 0) & np.isfinite(size), size, 1.0)
    return access.in_rows_of(sqrt(np_measured.sum(np_measured.square(vectors / size), axis=0)) * size, coordinates)


@overload
def dist(p: ArrayOf[PlainNumber], q: ArrayOf[PlainNumber], /) -> float: ...
@overload
def dist(p: ArrayOf[ScalarInput], q: ArrayOf[ScalarInput], /) -> Measurement: ...
@overload
def dist(p: ArrayInput, q: ArrayInput, /) -> Any: ...
def dist(p: Any, q: Any, /) -> Any:
    """The distance between two points, whose coordinates are measurements, arrays or numbers.

    >>> us.dist([Measurement(4, 0.1), 5], [1, 1])
    5.00 ± 0.06
    """
    if len(p) != len(q):
        raise ValueError(f"The points have {len(p)} and {len(q)} coordinates, and need the same number.")
    if access.is_labelled(p):
        p, q = access.paired(p, q)
    return hypot(*(first - second for first, second in zip(p, q, strict=True)))


@overload
def prod(factors: Iterable[float], /, *, start: float = 1) -> float: ...
@overload
def prod(factors: Iterable[ScalarInput], /, *, start: ScalarInput = 1) -> Measurement: ...
@overload
def prod(factors: Iterable[MeasurementArray], /, *, start: Argument = 1) -> MeasurementArray: ...
@overload
def prod(factors: Iterable[Argument], /, *, start: Argument = 1) -> Any: ...
def prod(factors: Any, /, *, start: Any = 1) -> Any:
    """The product of measurements or numbers, which may have different units.

    >>> us.prod([Measurement(2, 0.1, "N"), Measurement(3, 0, "m")])
    (6.0 ± 0.3) N·m
    """
    return math.prod(factors, start=start)


@overload
def ldexp(x: Opaque, exponent: Plain, /) -> Any: ...
@overload
def ldexp(x: PlainNumber, exponent: PlainNumber, /) -> float: ...
@overload
def ldexp(x: MeasuredScalar, exponent: PlainNumber, /) -> Measurement: ...
@overload
def ldexp(x: Plain, exponent: Plain, /) -> Floats: ...
@overload
def ldexp(x: MeasuredScalar | MeasuredArray, exponent: Plain, /) -> MeasurementArray: ...
def ldexp(x: object, exponent: object, /) -> object:
    """`x * 2**exponent`, for measurements, arrays and numbers.

    >>> us.ldexp(Measurement(3, 0.1), 2)
    12.0 ± 0.4
    """
    return _evaluate("ldexp", function("ldexp"), x, exponent)


@overload
def modf(x: Opaque, /) -> tuple[Any, Any]: ...
@overload
def modf(x: PlainNumber, /) -> tuple[float, float]: ...
@overload
def modf(x: MeasuredScalar, /) -> tuple[Measurement, Measurement]: ...
@overload
def modf(x: PlainArray, /) -> tuple[Floats, Floats]: ...
@overload
def modf(x: MeasuredArray, /) -> tuple[MeasurementArray, MeasurementArray]: ...
def modf(x: Any, /) -> tuple[object, object]:
    """The fraction and the whole part, for measurements, arrays and numbers.

    >>> us.modf(Measurement(2.5, 0.1))
    (0.50 ± 0.10, 2 ± 0)
    """
    x = access.operand(x)
    return math.modf(x) if isinstance(x, float) else np.modf(x)


@overload
def frexp(x: Opaque, /) -> tuple[Any, Any]: ...
@overload
def frexp(x: PlainNumber, /) -> tuple[float, int]: ...
@overload
def frexp(x: MeasuredScalar, /) -> tuple[Measurement, int]: ...
@overload
def frexp(x: PlainArray, /) -> tuple[Floats, NDArray[np.intc]]: ...
@overload
def frexp(x: MeasuredArray, /) -> tuple[MeasurementArray, NDArray[np.intc]]: ...
def frexp(x: Any, /) -> tuple[object, object]:
    """The mantissa and the exponent to the base 2, for measurements, arrays and numbers.

    >>> us.frexp(Measurement(6, 0.4))
    (0.75 ± 0.05, 3)
    """
    mantissa, exponent = math.frexp(x) if isinstance(x := access.operand(x), float) else np.frexp(x)
    return mantissa, exponent if np.ndim(exponent) else int(exponent)


@overload
def fsum(terms: Iterable[Plain], /) -> float: ...
@overload
def fsum(terms: Iterable[MeasuredScalar | MeasuredArray | PlainNumber], /) -> Measurement: ...
def fsum(terms: Any, /) -> Any:
    """The sum of measurements or numbers, whose value is rounded only once.

    >>> us.fsum([1e20, Measurement(1, 0.3), -1e20])
    1.0 ± 0.3
    """
    terms = access.operand(terms if hasattr(terms, "__len__") else list(terms))
    value = math.fsum(np.ravel(access.value_of(terms)))
    if not isinstance(terms, Measurement):
        return value
    total = access.summed(terms)
    return access.chain(value, [(1.0, total)], access.unit_of(total))


def _test(name: str, example: str) -> Test:
    def evaluate(x: object, /) -> Any:
        value = access.value_of(access.operand(x))
        return getattr(math if isinstance(value, float) else np, name)(value)

    evaluate.__name__ = evaluate.__qualname__ = name
    evaluate.__doc__ = f"`math.{name}` of the value.\n\n>>> us.{name}(Measurement({example}, 0.1))\nTrue\n"
    return evaluate


isnan = _test("isnan", "np.nan")
isinf = _test("isinf", "np.inf")
isfinite = _test("isfinite", "2.0")

arcsin, arccos, arctan, arctan2, arcsinh, arccosh, arctanh = asin, acos, atan, atan2, asinh, acosh, atanh
