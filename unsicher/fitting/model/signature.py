"""The user's model, a function or a formula, as one callable with named parameters."""

import inspect
import numbers
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from types import CodeType, FunctionType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.guess import components_of, guess_of
from unsicher.propagation.formulas.parser import ParsedFormula, normal_name, parse_formula
from unsicher.signatures import read_signature

_ARGUMENTS = WeakKeyDictionary[CodeType, list[inspect.Parameter]]()


@dataclass(frozen=True)
class Signature:
    call: Callable[[object, Mapping[str, object]], object]
    names: tuple[str, ...]
    text: str
    defaults: dict[str, float] = field(default_factory=dict)
    # Arguments that are no parameters, but may be set through `fixed`.
    settings: tuple[str, ...] = ()
    # Whether the arguments are all that it reads.
    is_closed: bool = False
    # Calls for the components that a plot shows beside the whole.
    components: tuple[Callable[[object, Mapping[str, object]], object], ...] = ()

    def known(self, name: object, what: str) -> str:
        """The parameter's name as the model spells it."""
        for spelling in (name, normal_name(name) if isinstance(name, str) else name):
            if spelling in self.names or (what == "fixed" and spelling in self.settings):
                return str(spelling)
        raise FitError(f"{what} names {name!r}, but the model's parameters are {', '.join(self.names)}.")


def signature_of(
    model: str | Callable[..., object], data: Data, fixed: Collection[str], count: int | None
) -> Signature:
    """`count` is the number of start values, if they came as a sequence."""
    if isinstance(model, str):
        return _of_formula(parse_formula(model, may_be_complex=True), data, {normal_name(str(name)) for name in fixed})
    return _of_function(model, count)


@dataclass(frozen=True)
class _FormulaCall:
    formula: ParsedFormula
    predictors: tuple[str, ...]
    kind: str

    def __call__(self, x: Any, parameters: Mapping[str, object]) -> object:
        if self.kind in ("single", "dict"):
            x = [x] if self.kind == "single" else x.values()
        elif self.kind == "last":
            x = [x[..., i] for i in range(len(self.predictors))]
        return self.formula.evaluate({**parameters, **dict(zip(self.predictors, x, strict=True))})


def _of_formula(formula: ParsedFormula, data: Data, fixed: Collection[str]) -> Signature:
    predictors = _predictor_names(formula, data, [name for name in formula.variables if name not in fixed])
    names = tuple(name for name in formula.variables if name not in predictors)
    if "e" in names and "e" not in fixed and re.search(r"\be\s*(\^|\*\*)", formula.text):
        raise FitError("In a formula e is a variable, and would be fitted. Write exp(…) for the exponential function.")
    text = formula.text.partition("=")[2].strip() if formula.name else formula.text
    return Signature(_FormulaCall(formula, predictors, data.layout.kind), names, text, is_closed=True)


def _predictor_names(formula: ParsedFormula, data: Data, variables: list[str]) -> tuple[str, ...]:
    if data.layout.kind == "dict":
        return tuple(map(normal_name, data.layout.names))
    if data.layout.kind != "single":
        names = tuple(f"x{i + 1}" for i in range(len(data.predictors)))
        if not set(names) <= set(formula.variables):
            raise FitError(f"Call the predictors {', '.join(names)} in the formula, or give x as a dict by name.")
        return names
    own = normal_name(data.predictors[0].name or "x")
    for name in ("x", own, "t"):
        if name in variables:
            return (name,)
    # A part of a joint fit may be one measurement of a ratio, and need no x.
    if len(variables) > 1 and np.ptp(data.x_values[0]):
        raise FitError(
            f"The formula {formula.text!r} has no x, so it is unclear which of {', '.join(variables)} the data stand "
            "for. Call that one x, or pass the data as a dict under its name."
        )
    return ("x",)


@dataclass(frozen=True)
class _FunctionCall:
    function: Callable[..., object]
    positional: tuple[str, ...]

    def __call__(self, x: object, parameters: Mapping[str, object]) -> object:
        keywords = dict(parameters)
        positional = list(map(keywords.pop, self.positional))
        result = self.function(x, *positional, **keywords)
        if result is None:
            raise FitError("The model returns None. Does its last line lack a return?")
        return result


def _arguments(function: Callable[..., object]) -> list[inspect.Parameter]:
    """Those of a bare function follow from its code, which all lambdas made in one loop have in common."""
    if isinstance(function, FunctionType) and not (function.__defaults__ or function.__kwdefaults__ or vars(function)):
        if (known := _ARGUMENTS.get(function.__code__)) is None:
            known = _ARGUMENTS[function.__code__] = list(read_signature(function).parameters.values())
        return known
    try:
        return list(read_signature(function).parameters.values())
    except ValueError:
        return [inspect.Parameter("p", inspect.Parameter.VAR_POSITIONAL)]


def _of_function(function: Callable[..., object], count: int | None) -> Signature:
    arguments = _arguments(function)
    positional: list[str] = []
    by_keyword: list[str] = []
    settings: list[str] = []
    defaults: dict[str, float] = {}
    for argument in arguments if arguments and arguments[0].kind is arguments[0].VAR_POSITIONAL else arguments[1:]:
        default = argument.default
        is_number = isinstance(default, numbers.Real) and not isinstance(default, bool)
        if argument.kind is argument.VAR_POSITIONAL:
            if count is None:
                raise FitError("The model does not name its parameters, so pass start as a list with one for each.")
            positional += [f"p{i}" for i in range(count - len(positional))]
        elif argument.kind is argument.VAR_KEYWORD:
            continue
        elif default is not argument.empty and (not is_number or argument.kind is argument.KEYWORD_ONLY):
            settings.append(argument.name)
        else:
            (by_keyword if settings or argument.kind is argument.KEYWORD_ONLY else positional).append(argument.name)
            defaults |= {argument.name: float(default)} if is_number else {}
    names = (*positional, *by_keyword)
    label = getattr(function, "__name__", "f").replace("<lambda>", "f")
    text = f"{label}({', '.join(('x', *names))})"
    is_ours = guess_of(function) is not None
    call = _FunctionCall(function, tuple(positional))
    return Signature(call, names, text, defaults, tuple(settings), is_ours, components_of(function))
