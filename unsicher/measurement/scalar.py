"""`Measurement`: one value with its uncertainty, and the base of arrays."""

from __future__ import annotations

import math
from collections.abc import Iterator
from math import hypot
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from unsicher.core import shares
from unsicher.core.jacobian import Jacobian, from_registry
from unsicher.core.nonlinearity import check_neglected
from unsicher.core.source import Source
from unsicher.core.tape import Registry, cost_of, remaining_credit, sweep
from unsicher.core.variance import scalar_bound, scalar_uncertainty
from unsicher.errors import UnitError
from unsicher.measurement.absent import AbsentNames
from unsicher.measurement.kelvins import check_temperature
from unsicher.measurement.masked_operators import ahead_of_masked_arrays
from unsicher.measurement.operators import Operators
from unsicher.measurement.slips import check_pure_number
from unsicher.notation import Formattable
from unsicher.notation import values as text
from unsicher.units import Unit, as_unit, conversion, converted_unit, defer_to, has_offset, si_unit
from unsicher.units.converting import is_logarithm_of
from unsicher.units.unit import differ_by_counts


class Measurement(Operators, Formattable, AbsentNames):
    """A value with a standard uncertainty `u`. Formulas propagate the uncertainty, and all correlations, by themselves.

    `value` is a number, a text such as "2,001(3) s", an array or list (which gives a `MeasurementArray`), or a
    measurement, which is converted to `unit` and gets `u` as a further, independent uncertainty. `relative` gives `u`
    as a share of the value. `name` labels the input in budgets, `dof` is the degrees of freedom of `u`, `systematic`
    marks its kind, and `distribution` is "normal", "rectangular", "triangular" or "arcsine".

    >>> U = Measurement(238.46, 7.34, "V")
    >>> I = Measurement("0.9239(81) A")
    >>> (U / I).to("ohm")
    (258 ± 9) Ω
    >>> U - U
    (0 ± 0) V
    >>> x = Measurement(4, 0.5, "m", name="x", dof=9, systematic=True)
    >>> x.value, x.u, x.unit, x.name, x.relative, x.variance
    (4.0, 0.5, m, 'x', 0.125, 0.25)
    >>> x.u_random, x.u_systematic, x.dof, x.shape, x.ndim, x.size
    (0.0, 0.5, 9.0, (), 0, 1)
    """

    __slots__ = ()

    def __new__(
        cls,
        value: Any,
        u: Any = 0.0,
        unit: Any = None,
        *,
        relative: Any = None,
        name: str | None = None,
        dof: float = math.inf,
        systematic: bool = False,
        distribution: str = "normal",
    ) -> Measurement:
        return construction.construct(value, u, unit, relative, name, dof, systematic, distribution)

    if TYPE_CHECKING:
        # Only arrays have these, but a type checker cannot tell which of the two a call returns.
        def __len__(self) -> int: ...
        def __iter__(self) -> Iterator[Any]: ...
        def __getitem__(self, key: Any) -> Any: ...
        def __matmul__(self, other: Any) -> Any: ...
        def __rmatmul__(self, other: Any) -> Any: ...
        def sum(self, axis: Any = None, dtype: Any = None, out: Any = None, keepdims: bool = False) -> Measurement: ...
        def mean(self, axis: Any = None, dtype: Any = None, out: Any = None, keepdims: bool = False) -> Measurement: ...
        def reshape(self, *shape: Any, order: Any = "C") -> Measurement: ...
        @property
        def T(self) -> Measurement: ...

    def __reduce__(self) -> tuple[Any, ...]:
        return from_sensitivities, (self._value, self._registry(), self._unit, self._name)

    def __copy__(self) -> Measurement:
        return self

    def __deepcopy__(self, memo: Any) -> Measurement:
        return self

    def _swept(self) -> Registry:
        """The tape as a registry, which then takes its place."""
        registry: Registry = self._tape
        if type(registry) is not dict:
            self._tape = registry = sweep(registry)
            self._cost = cost_of(registry)
        return registry

    def _shorten(self, first_cost: int, second_cost: int) -> None:
        """Sweep the tape of a new step, which joined two tapes of these costs, unless credit remains."""
        self._cost = remaining_credit(first_cost, second_cost)
        if not self._cost:
            registry = self._swept()
            if self._cost > 0:
                # In a loop the bound knows nothing of what cancels, and would grow until every point is suspect.
                self._bound = scalar_bound(registry)

    def _registry(self) -> Registry:
        registry, scale = self._swept(), self._scale
        return registry if scale == 1 else {key: scale * sensitivity for key, sensitivity in registry.items()}

    def _jacobian(self) -> Jacobian:
        return from_registry(self._registry())

    def _quiet_u(self) -> Any:
        """`u` without the check for nonlinearity."""
        self._bound = u = scalar_uncertainty(self._registry())
        return u

    def _labelled(self, unit: Unit | None, name: str | None) -> Measurement:
        return from_sensitivities(self._value, self._registry(), unit, name)

    def _plain(self, numbers: Any) -> Any:
        return float(numbers)

    @property
    def value(self) -> Any:
        """The nominal value: a float, or a read-only array."""
        return self._value

    @property
    def u(self) -> Any:
        """The standard uncertainty, in the unit of the value."""
        u = self._u
        if u is None:
            u = 0.0
            try:
                for source, slope in self._swept().items():
                    u = hypot(u, slope * source.u)
                u *= abs(self._scale)
            except AttributeError:  # a key is an element of an array or a hub
                u = math.nan
            if u != u:
                u = self._quiet_u()
                check_neglected(self._jacobian(), u)
            self._u = self._bound = u
        return u

    @property
    def relative(self) -> Any:
        """`u / |value|`: inf for an uncertain zero, and 0 for an exact one."""
        with np.errstate(all="ignore"):
            return self._plain(np.where(self.u == 0, 0.0, self.u / np.abs(self._value)))

    @property
    def variance(self) -> Any:
        """The square of `u`."""
        return self.u * self.u

    @property
    def u_random(self) -> Any:
        """The part of `u` from random inputs."""
        return self._partial_u(systematic=False)

    @property
    def u_systematic(self) -> Any:
        """The part of `u` from systematic inputs. It adds to `u_random` in quadrature."""
        return self._partial_u(systematic=True)

    def _partial_u(self, systematic: bool) -> Any:
        jacobian = self._jacobian()
        check_neglected(jacobian)
        return self._plain(shares.partial_uncertainty(jacobian, systematic))

    @property
    def dof(self) -> Any:
        """The effective degrees of freedom of `u`, by the Welch-Satterthwaite formula."""
        return self._plain(shares.effective_dof(self._jacobian()))

    @property
    def unit(self) -> Unit | None:
        """The unit, whose `str` is its symbol, or None."""
        return self._unit

    @property
    def name(self) -> str | None:
        """The name, or None. Results of formulas have none until `named` gives one."""
        return self._name

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of `value`; () for a scalar."""
        return tuple(np.shape(self._value))

    @property
    def ndim(self) -> int:
        """The number of axes; 0 for a scalar."""
        return np.ndim(self._value)

    @property
    def size(self) -> int:
        """The number of elements; 1 for a scalar."""
        return np.size(self._value)

    def to(self, unit: Any) -> Measurement:
        """The same quantity in another unit.

        >>> Measurement(1.2, 0.03, "m").to("cm")
        (120 ± 3) cm
        """
        target = as_unit(unit)
        if self._unit is None:
            check_pure_number(target, self._value)
        return self._converted(target)

    def _converted(self, target: Unit | None) -> Measurement:
        if target is self._unit:
            return self
        if self._unit and has_offset(self._unit) and is_logarithm_of(self._unit, target):
            return levels.from_level(self, self._unit)._converted(target)
        if target and has_offset(target):
            if is_logarithm_of(target, self._unit):
                return levels.to_level(self, target)
            check_temperature(self, target)
        factor, offset = conversion(self._unit, target)
        value = self._value * factor + offset if offset else self._value * factor
        result = parts.chain(value, [(factor, self)], converted_unit(self._unit, target))
        result._name = self._name
        return result

    def to_si(self) -> Measurement:
        """The same quantity in the coherent SI unit.

        >>> Measurement(0.5, 0.02, "V/mA").to_si()
        (500 ± 20) Ω
        """
        return self.to(si_unit(self._unit))

    def with_unit(self, unit: Any) -> Measurement:
        """Label a plain number with a unit.

        >>> Measurement(5, 0.3).with_unit("V")
        (5.0 ± 0.3) V
        """
        unit = as_unit(unit)
        if self._unit is not None and self._unit is not unit and not differ_by_counts(self._unit, unit):
            raise UnitError(
                f"This value is in {self._unit} already. Convert it with .to(), or relabel it after .without_unit()."
            )
        return self._labelled(unit, self._name)

    def without_unit(self) -> Measurement:
        """The number that stands before the unit, with its uncertainty.

        >>> Measurement(5, 0.3, "mV").without_unit()
        5.0 ± 0.3
        """
        return self._labelled(None, self._name)

    def named(self, name: str | None) -> Measurement:
        """The same quantity under a name, for tables and axes. An input that had none takes it into budgets.

        >>> (2 * Measurement(5, 0.3)).named("d").name
        'd'
        """
        return construction.renamed(self, name)

    def sensitivity(self, input: Measurement) -> Any:
        """The derivative by an input, in this value's unit per unit of the input. Of shape `shape + input.shape`.

        >>> x = Measurement(3, 0.1)
        >>> (x**2).sensitivity(x)
        6.0
        """
        return sensitivity.sensitivity(self, input)

    def _formatted(self, options: dict[str, Any]) -> str:
        return self._written(text.format_values, **options)

    def _written(self, write: Any, *arguments: Any, **options: Any) -> str:
        return str(write(self._value, self.u, self._unit, *arguments, **options))

    def __repr__(self) -> str:
        return self._written(text.format_values)

    def __format__(self, spec: str) -> str:
        return self._written(text.format_with_spec, spec)

    def _repr_latex_(self) -> str:
        return self._written(text.notebook_latex)

    def __eq__(self, other: object) -> Any:
        return equality.equal(self, other)

    def __ne__(self, other: object) -> Any:
        return equality.not_equal(self, other)

    def __hash__(self) -> int:
        return equality.scalar_hash(self)

    def __bool__(self) -> bool:
        return bool(np.logical_or(self._value != 0, self._quiet_u() != 0))

    def __float__(self) -> float:
        return float(operands.exact_numbers(self))

    def __int__(self) -> int:
        return int(float(self))

    def __round__(self, digits: int | None = None) -> NoReturn:
        raise TypeError("A measurement is rounded only as text: use print(x) or x.format(), or round(x.value).")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return operands.as_ndarray(self, dtype, copy)

    def to_numpy(self) -> np.ndarray:
        """Floats, if there is no uncertainty or unit to lose. Matplotlib asks for this before it draws anything.

        >>> Measurement([1, 2]).to_numpy()
        array([1., 2.])
        """
        if self._unit is not None or np.any(self._quiet_u()):
            raise TypeError("Plain numbers would drop the uncertainty or the unit. Draw with us.plot, or pass .value.")
        return np.array(self._value)

    @ahead_of_masked_arrays
    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        return ufuncs.call(ufunc, method, inputs, keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        # Loaded on first use, to keep the import of the package short.
        from unsicher.measurement import numpy_functions

        return numpy_functions.call(function, arguments, keywords)


def from_sensitivities(value: float, registry: Registry, unit: Unit | None, name: str | None = None) -> Measurement:
    self = object.__new__(Measurement)
    self._value, self._unit, self._name, self._u = value, unit, name, None
    self._tape, self._scale = registry, 1.0
    self._cost = cost_of(registry)
    self._bound = scalar_bound(registry)
    return self


def from_source(source: Source) -> Measurement:
    """The inputs of a source as a measurement: a scalar or an array."""
    traits = source.traits
    if source.shape:
        result = parts.from_parts(source.value.reshape(source.shape), Jacobian.of(source), traits.unit, traits.name)
        return (
            result
            if traits.units is None and traits.names is None
            else mixed.vector(result, traits.units, traits.names)
        )
    self = object.__new__(Measurement)
    self._value, self._unit, self._name = source.value, traits.unit, traits.name
    self._tape, self._scale = source, 1.0
    self._cost = 1
    self._u = self._bound = source.u
    return self


defer_to(Measurement)

from unsicher.measurement import array  # noqa: E402, F401  # isort: skip
from unsicher.measurement import (  # noqa: E402
    construction,
    equality,
    levels,
    mixed,
    operands,
    operators,
    parts,
    sensitivity,
    ufuncs,
)

operators.connect(Measurement)
