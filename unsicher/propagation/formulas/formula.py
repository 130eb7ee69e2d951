# mypy: disable-error-code="overload-overlap"
"""`Formula`: one formula to calculate with, to differentiate and to explain."""

from __future__ import annotations

import inspect
import keyword
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.measurement import ComplexMeasurement, Measurement, MeasurementArray, access
from unsicher.propagation.formulas import function_tracing, syntax_tree
from unsicher.propagation.formulas.parser import normal_name, parse_formula, require_variables
from unsicher.propagation.formulas.typesetting import Latex, Text
from unsicher.propagation.function_calls import is_complex_result
from unsicher.settings import current
from unsicher.signatures import read_signature

if TYPE_CHECKING:
    import sympy

    from unsicher.measurement.hints import ArrayInput, ScalarOrText
    from unsicher.propagation.formulas.explanation import Explanation
    from unsicher.propagation.formulas.sympy_adapter import Calculus
    from unsicher.statistics.worst_case import WorstCase


class Formula:
    """A formula from a string, a Python function or a SymPy expression. Calling it gives a measurement.

    Strings use `^` for powers, `pi`, functions such as `sqrt`, `exp`, `ln` and `sin`, and may begin with `name =`.
    Every other name is a variable. `name` names the result, and `variables` is the order for positional arguments.

    >>> f = us.Formula("g = 4*pi^2*l/T^2")
    >>> f(l=Measurement(0.995, 0.002, "m"), T=Measurement("2,001(3) s"))
    (9.81 ± 0.04) m/s²
    >>> f.name, f.variables
    ('g', ('l', 'T'))
    """

    name: str | None
    variables: tuple[str, ...]
    _given: object
    _evaluate: Callable[[Mapping[str, object]], object]

    def __init__(self, formula: object) -> None:
        self._given = formula = formula._given if isinstance(formula, Formula) else formula
        self._defaults: dict[str, object] = {}
        self._symbols: dict[str, sympy.Symbol] = {}
        if isinstance(formula, str):
            parsed = parse_formula(formula)
            self.name, self.variables, self._evaluate = parsed.name, parsed.variables, parsed.evaluate
            self._tree = parsed.tree
        elif hasattr(formula, "free_symbols"):
            from unsicher.propagation.formulas.sympy_adapter import read_expression

            self.name, self._tree, self._symbols = read_expression(formula)
            self.variables, self._evaluate = tuple(self._symbols), syntax_tree.evaluator(self._tree)
        elif callable(formula):
            self._take_function(formula)
        else:
            raise TypeError(f"A formula is a string, a function or a SymPy expression, not {formula!r:.40}.")

    def _take_function(self, function: Callable[..., object]) -> None:
        parameters = _parameters(function)
        name = getattr(function, "__name__", "")
        self.variables = tuple(parameter.name for parameter in parameters)
        self.name = name if name.isidentifier() and name not in self.variables else None
        self._defaults = {p.name: p.default for p in parameters if p.default is not p.empty}
        by_place = [p.name for p in parameters if p.kind is not p.KEYWORD_ONLY]
        by_name = self.variables[len(by_place) :]
        self._evaluate = lambda values: function(*[values[x] for x in by_place], **{x: values[x] for x in by_name})

    def __reduce__(self) -> tuple[type[Formula], tuple[object]]:
        return Formula, (self._given,)

    @cached_property
    def _tree(self) -> syntax_tree.Node:
        """Only a function gets here. It is traced late, so that one without a formula can still be called."""
        return function_tracing.traced(self._evaluate, self.variables)

    @cached_property
    def _calculus(self) -> Calculus:
        from unsicher.propagation.formulas.sympy_adapter import Calculus

        return Calculus(self._tree, self.variables, self._symbols)

    @overload
    def __call__(self, /, *args: ScalarOrText, **values: ScalarOrText) -> Measurement: ...
    @overload
    def __call__(
        self, /, *args: ScalarOrText | ArrayInput, **values: ScalarOrText | ArrayInput
    ) -> MeasurementArray: ...
    @overload
    def __call__(self, /, *args: object, **values: object) -> Measurement | ComplexMeasurement[Any]: ...
    def __call__(self, /, *args: object, **values: object) -> Measurement | ComplexMeasurement:
        """The result for measurements, numbers, arrays or texts. Pass a variable called lambda as `lambda_`."""
        given = self._bound(args, values)
        found = self._evaluate(given)
        is_complex = is_complex_result(
            found, lambda x: self._evaluate(dict(zip(given, x, strict=True))), list(given.values())
        )
        result = ComplexMeasurement(found) if is_complex else access.as_measurement(found)
        return result if self.name is None else result.named(self.name)

    def _bound(self, positional: Sequence[object], keywords: Mapping[str, object]) -> dict[str, object]:
        listed = ", ".join(self.variables) or "none"
        if len(positional) > len(self.variables):
            raise UnsicherError(f"The formula got {len(positional)} values, but its variables are {listed}.")
        given = dict(zip(self.variables, positional, strict=False))
        for name, value in keywords.items():
            if name not in self.variables:
                name = name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else normal_name(name)
            if name in given:
                raise UnsicherError(f"The formula got two values for {name}.")
            given[name] = value
        given = self._defaults | given
        require_variables(self.variables, given)
        if unknown := [name for name in given if name not in self.variables]:
            raise UnsicherError(f"The formula has no variable {unknown[0]}. Its variables are {listed}.")
        columns = access.paired(*(given[name] for name in self.variables))
        return {name: formula_operand(x) for name, x in zip(self.variables, columns, strict=True)}

    @property
    def expression(self) -> sympy.Expr:
        """The formula as a SymPy expression.

        >>> us.Formula("E = m*v^2/2").expression
        m*v**2/2
        """
        return self._calculus.expression

    @property
    def gradient(self) -> dict[str, sympy.Expr]:
        """The partial derivative by each variable, as SymPy expressions.

        >>> us.Formula("R = U/I").gradient
        {'U': 1/I, 'I': -U/I**2}
        """
        return dict(self._calculus.gradient)

    @property
    def uncertainty(self) -> sympy.Expr:
        """The Gaussian propagation formula for independent variables, in SymPy. The uncertainty of x is u_x.

        >>> us.Formula("R = U/I").uncertainty
        sqrt(u_U**2/I**2 + U**2*u_I**2/I**4)
        """
        return self._calculus.uncertainty

    @property
    def worst_case(self) -> sympy.Expr:
        """The linear sum Σ|∂f/∂x|·u_x, in SymPy.

        >>> us.Formula("A = a*b").worst_case
        u_a*Abs(b) + u_b*Abs(a)
        """
        return self._calculus.worst_case

    def explain(self, /, *args: object, **values: object) -> Explanation[Measurement]:
        """The Gaussian propagation step by step, with covariance terms for correlated values.

        >>> us.Formula("A = a^2").explain(a=Measurement(3, 0.1))
        A = a² = 3² = 9
        <BLANKLINE>
        ∂A/∂a = 2·a = 2·3 = 6
        <BLANKLINE>
        u_a = 0.1
        <BLANKLINE>
        u_A = √((∂A/∂a·u_a)²) = √((2·a·u_a)²) = √((6·0.1)²) = √(0.6²) = 0.6
        <BLANKLINE>
        A = 9.0 ± 0.6
        """
        return self._explained(self._bound(args, values), linear_sum=False)

    def explain_worst_case(self, /, *args: object, **values: object) -> Explanation[WorstCase[float]]:
        """The linear sum step by step. Each variable's Δ is its own `us.worst_case` limit.

        >>> us.Formula("A = a*b").explain_worst_case(a=Measurement(3, 0.1), b=Measurement(4, 0.1)).result
        12.0 ± 0.7
        """
        return self._explained(self._bound(args, values), linear_sum=True)

    def _explained(self, values: dict[str, object], linear_sum: bool) -> Explanation:
        from unsicher.propagation.formulas.derivation import Derivation
        from unsicher.propagation.formulas.explanation import Explanation
        from unsicher.propagation.formulas.sympy_adapter import from_sympy

        derivatives = {name: from_sympy(derivative, self.variables) for name, derivative in self.gradient.items()}
        name = self.name or next((name for name in "fyz" if name not in self.variables), "result")
        derivation = Derivation(name, self._tree, derivatives, self._evaluate, values, linear_sum)
        return Explanation(derivation, derivation.result)

    def _written(self, typesetter: Text) -> str | None:
        try:
            formula = typesetter.formula(self._tree).text
        except UnsicherError:
            return None
        return formula if self.name is None else f"{typesetter.name(self.name).text} = {formula}"

    def __repr__(self) -> str:
        return self._written(Text(current(markup="unicode"))) or f"Formula({self._given!r})"

    def _repr_latex_(self) -> str | None:
        written = self._written(Latex(current(markup="latex")))
        return written and f"${written}$"


def formula_operand(given: object) -> object:
    """A value for a variable, with texts read."""
    if not access.is_complex(given):
        return access.operand(given, texts=True)
    z = ComplexMeasurement(given)
    return z.value if access.is_plain(z.real) and access.is_plain(z.imag) else z


def tree_of(formula: Formula) -> syntax_tree.Node:
    """For other packages. As a member it would be public."""
    return formula._tree


def _parameters(function: Callable[..., object]) -> list[inspect.Parameter]:
    # Some built-in functions have no signature, and a ufunc's is full of options.
    with suppress(ValueError):
        parameters = list(read_signature(function).parameters.values())
        if not isinstance(function, np.ufunc) and all(
            p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters
        ):
            return parameters
    raise UnsicherError("The function's parameters must be the formula's variables, as in lambda U, I: U / I.")
