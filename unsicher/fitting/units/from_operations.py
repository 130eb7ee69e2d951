"""Find the units of parameters by running the model on stand-ins that note what each operation demands."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from unsicher.core.floats import Numbers
from unsicher.fitting.complex_parts import parts_of
from unsicher.measurement import Measurement, access
from unsicher.units import Unit, as_unit
from unsicher.units.symbol import Symbol
from unsicher.units.unit import terms_of
from unsicher.units.unit import unit_of as unit_of_terms

# A product of powers: of unit symbols, and by their names of the parameters' unknown units.
Powers = dict[Symbol | str, Fraction]

_ONE = Fraction(1)
_POWERS = {"sqrt": Fraction(1, 2), "cbrt": Fraction(1, 3), "square": Fraction(2), "reciprocal": Fraction(-1)}
_ALIKE = {"add", "subtract", "maximum", "minimum", "fmax", "fmin", "hypot", "remainder", "fmod", "clip"}
_ALIKE_TO_NUMBER = {"less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "arctan2", "floor_divide"}
_KEEP = {"negative", "positive", "absolute", "fabs", "copysign", "floor", "ceil", "rint", "trunc", "conjugate"}
_METHODS = {"sum", "mean", "cumsum", "max", "min", "reshape", "ravel", "flatten", "squeeze", "transpose", "copy"}
_METHODS |= {"conj", "conjugate"}
_PRODUCTS = {"multiply", "matmul", "dot", "outer", "convolve"}
_ANY_TO_NUMBER = {"sign", "heaviside", "isnan", "isfinite", "bitwise_and", "bitwise_or", "invert", "ones_like", "angle"}


def _product(*factors: tuple[Powers, Fraction | int]) -> Powers:
    result: Powers = {}
    for powers, exponent in factors:
        for key, power in powers.items():
            # Arithmetic on fractions is slow, and most exponents are 1.
            term = power if exponent == 1 else power * exponent
            result[key] = result[key] + term if key in result else term
    return {key: power for key, power in result.items() if power}


def _known(unit: Unit | None) -> Powers:
    return dict(terms_of(unit))


class _Trace(NDArrayOperatorsMixin):
    """Stands for a quantity that depends on parameters. Each entry of `equations` is a product that must be 1."""

    __unsicher_symbol__ = True

    def __init__(self, powers: Powers, equations: list[Powers]) -> None:
        self.powers, self.equations = powers, equations

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object) -> object:
        return self._applied(ufunc.__name__, inputs) if method == "__call__" else NotImplemented

    def __array_function__(
        self, function: Callable[..., object], types: object, arguments: Sequence[Any], keywords: object
    ) -> object:
        name = function.__name__
        if name == "where":
            return self._applied("add", arguments[1:])
        if name == "select":
            return self._applied("add", [*arguments[1], *arguments[2:]])
        if name == "interp":
            self._applied("add", arguments[:2])
            return self._applied("positive", arguments[2:3])
        if name == "polyval":
            return reduce(lambda total, coefficient: total * arguments[1] + coefficient, arguments[0])
        if name in ("zeros_like", "full_like"):
            return arguments[1] if name == "full_like" else 0.0
        if name in _ALIKE:
            return self._applied(name, [x for x in arguments if x is not None])
        if name in _PRODUCTS:
            return self._applied(name, arguments[:2])
        if name in ("sinc", "ones_like", "angle"):
            return self._applied(name, arguments[:1])
        # Most others pick, join or average. Where this is wrong, the run with the units shows it.
        return self._applied("add", arguments[0] if isinstance(arguments[0], list | tuple) else arguments[:1])

    def __getattr__(self, name: str) -> Callable[..., _Trace]:
        """The methods that keep the unit."""
        if name not in _METHODS:
            raise AttributeError(name)
        return lambda *arguments, **keywords: self

    @property
    def T(self) -> _Trace:
        return self

    real = imag = T

    def to(self, unit: object) -> _Trace:
        powers = _known(as_unit(unit))
        self.equations.append(_product((self.powers, 1), (powers, -1)))
        return _Trace(powers, self.equations)

    def __getitem__(self, key: object) -> _Trace:
        return self

    def __iter__(self) -> NoReturn:
        raise TypeError("the length is unknown")

    def __bool__(self) -> bool:
        raise TypeError("the value is unknown")

    def _applied(self, name: str, inputs: Sequence[object]) -> _Trace:
        return _Trace(
            self._powers_of(name, [x if isinstance(x, _Trace) else _as_real(x) for x in inputs]), self.equations
        )

    def _powers_of(self, name: str, inputs: Sequence[_Trace | Measurement | Numbers]) -> Powers:
        powers = [x.powers if isinstance(x, _Trace) else _known(access.unit_of(x)) for x in inputs]
        if name in _PRODUCTS or name == "divide":
            return _product((powers[0], 1), (powers[1], -1 if name == "divide" else 1))
        if name in _POWERS:
            return _product((powers[0], _POWERS[name]))
        if name in ("power", "float_power") and (exponent := _exponent(inputs[1])) is not None:
            return _product((powers[0], exponent))
        if name == "voigt_profile":
            return _product((self._powers_of("add", inputs), -1))
        if name in _KEEP:
            return powers[0]
        if name in _ALIKE or name in _ALIKE_TO_NUMBER:
            bound = [
                each
                for each, x in zip(powers, inputs, strict=True)
                if isinstance(x, _Trace) or not access.fits_any_unit(x)
            ]
            self.equations += [_product((bound[0], 1), (other, -1)) for other in bound[1:]]
            return max(bound, key=lambda each: sum(isinstance(key, Symbol) for key in each)) if name in _ALIKE else {}
        if name not in _ANY_TO_NUMBER:
            # An angle is welcome in sin and cos, in whatever unit.
            angles = name in ("sin", "cos", "tan")
            self.equations += [{k: n for k, n in each.items() if not (angles and _is_angle(k))} for each in powers]
        return {}


def _as_real(x: object) -> Measurement | Numbers:
    """Of a complex operand, the part that says more about the unit: zero suits any."""
    return min(parts_of(x), key=access.fits_any_unit)


def _exponent(x: _Trace | Measurement | Numbers) -> Fraction | None:
    """None unless it is one known number."""
    if isinstance(x, _Trace) or isinstance(value := access.value_of(x), np.ndarray):
        return None
    return Fraction(value).limit_denominator(1000)


def _is_angle(key: Symbol | str) -> bool:
    return isinstance(key, Symbol) and key.is_angle


def traced_units(
    call: Callable[[Mapping[str, _Trace]], object], names: Sequence[str], given: Mapping[str, Unit], y_unit: Unit | None
) -> dict[str, Unit | None]:
    """Units that suit the model, if any do; whether they do shows when it runs with them. What is open is a number."""
    equations: list[Powers] = []
    result = call({name: _Trace(_known(given[name]) if name in given else {name: _ONE}, equations) for name in names})
    if isinstance(result, _Trace):
        equations.append(_product((result.powers, 1), (_known(y_unit), -1)))
    solved: dict[Symbol | str, Powers] = {}
    for equation in equations:
        equation = _substituted(equation, solved)
        unknown = [name for name in names if name in equation]
        if unknown:
            name = unknown[0]
            solution: dict[Symbol | str, Powers] = {
                name: _product(({k: n for k, n in equation.items() if k != name}, -1 / equation[name]))
            }
            solved = {other: _substituted(powers, solution) for other, powers in solved.items()} | solution
    terms = {name: [(k, n) for k, n in solved.get(name, {}).items() if isinstance(k, Symbol)] for name in names}
    return {name: given.get(name) or unit_of_terms(terms[name]) for name in names}


def _substituted(powers: Powers, solved: Mapping[Symbol | str, Powers]) -> Powers:
    return _product(*((solved.get(key, {key: _ONE}), power) for key, power in powers.items()))
