"""`Measurement`, `MeasurementArray` and `ComplexMeasurement`: records with public members. `records/` does the work.

They share a file, since an operation on any of them can give the others.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Generic, Literal, NoReturn, Self, SupportsIndex, TypeAlias, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from unsicher.core import shares
from unsicher.core.floats import Floats, Numbers, Truths
from unsicher.core.jacobian import Jacobian, Registry
from unsicher.core.nonlinearity import check_neglected
from unsicher.core.source import PLAIN, Source
from unsicher.core.terms import Axis
from unsicher.core.traits import checked_traits, part_names
from unsicher.errors import UnitError
from unsicher.measurement import numpy_table, operators
from unsicher.measurement.absent_names import AbsentFromComplex, AbsentNames
from unsicher.measurement.element_methods import ElementMethods, RealElementMethods
from unsicher.measurement.masked_operators import ahead_of_masked_arrays
from unsicher.measurement.numpy_refusals import complex_refusal, refuse_output, refuse_parts_of_objects
from unsicher.measurement.records import building, construction, converting, elementwise, equality
from unsicher.measurement.records.array import ArrayRecord, new_array
from unsicher.measurement.records.complex_elementwise import angle, size_of
from unsicher.measurement.records.complex_operands import construct_complex, exact_complex
from unsicher.measurement.records.complex_record import Complexes, ComplexRecord
from unsicher.measurement.records.operands import exact_numbers
from unsicher.measurement.records.scalar import Record, from_input, from_sensitivities, step
from unsicher.measurement.records.scipy_callers import refuse_objects_for_scipy
from unsicher.measurement.records.sensitivity import sensitivity
from unsicher.measurement.records.unit_warnings import check_pure_number
from unsicher.notation import Formattable, complex_values
from unsicher.notation.specs import Spec, chosen_options, parse_spec
from unsicher.notation.values import format_values, format_with_spec, notebook_latex
from unsicher.settings import DecimalSign, Exponent, Markup, Notation, Rounding, current
from unsicher.units import Unit, as_unit, defer_to, has_offset, si_unit

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from unsicher.measurement.hints import (
        Arithmetic,
        ArrayInput,
        ComplexOperator,
        ComplexValue,
        Equality,
        Operator,
        PlainNumber,
        Position,
        Reduction,
        ScalarInput,
        ScalarOrText,
        SingleMeasurement,
        Take,
        Ufloat,
        WithParts,
    )

    _Real = TypeVar("_Real", bound="Measurement", default="Measurement", covariant=True)
    _ComplexArray: TypeAlias = "ComplexMeasurement[MeasurementArray]"
    _ScalarOperator: TypeAlias = Operator["Measurement", "MeasurementArray", "ComplexMeasurement", _ComplexArray]
    _ArrayOperator: TypeAlias = Operator["MeasurementArray", "MeasurementArray", _ComplexArray, _ComplexArray]
    _OneNumber: TypeAlias = ScalarOrText | complex | WithParts[SingleMeasurement]
else:
    from typing import TypeVar

    # Before Python 3.13, only checkers know the default.
    _Real = TypeVar("_Real", bound="Measurement", covariant=True)

_NUMBERS = {float, int, np.float64, np.int64}


def _operator(name: str, reflected: bool = False) -> Callable[[Measurement, object], object]:
    """An operator method without a fast path."""

    def method(self: Measurement, other: object) -> object:
        return self._operate(name, other, self) if reflected else self._operate(name, self, other)

    return method


def _ordering(compare: Callable[[float, float], bool]) -> Callable[[Measurement, object], object]:
    def method(self: Measurement, other: object) -> object:
        if type(other) is Measurement and self._unit is other._unit:
            return compare(self._value, other._value)
        if type(other) is float and self._unit is None:
            return compare(self._value, other)
        return operators.order(compare, self, other)

    return method


class Measurement(Record, Formattable, AbsentNames, RealElementMethods):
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

    @overload
    def __new__(
        cls,
        value: ScalarOrText,
        u: object = 0.0,
        unit: object = None,
        *,
        relative: object = None,
        name: str | None = None,
        dof: float = math.inf,
        systematic: bool = False,
        distribution: str = "normal",
    ) -> Measurement: ...
    @overload
    def __new__(
        cls,
        value: ArrayInput,
        u: object = 0.0,
        unit: object = None,
        *,
        relative: object = None,
        name: str | None = None,
        dof: float = math.inf,
        systematic: bool = False,
        distribution: str = "normal",
    ) -> MeasurementArray: ...
    def __new__(
        cls,
        value: Any,
        u: Any = 0.0,
        unit: object = None,
        *,
        relative: object = None,
        name: str | None = None,
        dof: float = math.inf,
        systematic: bool = False,
        distribution: str = "normal",
    ) -> Measurement:
        traits = PLAIN
        if unit is not None or name is not None or dof is not math.inf or systematic or distribution != "normal":
            traits = checked_traits(name, as_unit(unit), dof, systematic, distribution)
        if type(u) in _NUMBERS and u >= 0 and relative is None and type(value) in _NUMBERS:
            return from_input(Measurement, Source(float(value), u, traits))
        return wrapped(construction.construct(value, u, relative, traits, unit is not None, _named))

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickled, (self._value, self._registry(), self._unit, self._name)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _alike(self, record: Record) -> Self:
        """`wrapped`, for a record of the same shape."""
        return wrapped(record)  # type: ignore[return-value]

    def _like_value(self, numbers: Numbers) -> float:
        """A float for a scalar, and an array for an array."""
        return numbers if self._shape else float(numbers)  # type: ignore[return-value]

    @property
    def value(self) -> float:
        """The nominal value: a float, or a read-only array."""
        return self._value

    @property
    def u(self) -> float:
        """The standard uncertainty, in the unit of the value."""
        return self._checked_u()

    @property
    def relative(self) -> float:
        """`u / |value|`: inf for an uncertain zero, and 0 for an exact one."""
        with np.errstate(all="ignore"):
            return self._like_value(np.where(self.u == 0, 0.0, self.u / np.abs(self._value)))

    @property
    def variance(self) -> float:
        """The square of `u`."""
        return self.u * self.u

    @property
    def u_random(self) -> float:
        """The part of `u` from random inputs."""
        return self._partial_u(systematic=False)

    @property
    def u_systematic(self) -> float:
        """The part of `u` from systematic inputs. It adds to `u_random` in quadrature."""
        return self._partial_u(systematic=True)

    def _partial_u(self, systematic: bool) -> float:
        jacobian = self._jacobian()
        check_neglected(jacobian)
        return self._like_value(shares.partial_uncertainty(jacobian, systematic))

    @property
    def dof(self) -> float:
        """The effective degrees of freedom of `u`, by the Welch-Satterthwaite formula."""
        return self._like_value(shares.effective_dof(self._jacobian()))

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
        return self._shape

    @property
    def ndim(self) -> int:
        """The number of axes; 0 for a scalar."""
        return len(self._shape)

    @property
    def size(self) -> int:
        """The number of elements; 1 for a scalar."""
        return math.prod(self._shape)

    def to(self, unit: object) -> Self:
        """The same quantity in another unit.

        >>> Measurement(1.2, 0.03, "m").to("cm")
        (120 ± 3) cm
        """
        target = as_unit(unit)
        if self._unit is None:
            check_pure_number(target, self._value)
        return self._alike(converting.converted(self, target))

    def to_si(self) -> Self:
        """The same quantity in the coherent SI unit.

        >>> Measurement(0.5, 0.02, "V/mA").to_si()
        (500 ± 20) Ω
        """
        return self.to(si_unit(self._unit))

    def with_unit(self, unit: object) -> Self:
        """Label a plain number with a unit.

        >>> Measurement(5, 0.3).with_unit("V")
        (5.0 ± 0.3) V
        """
        return self._alike(converting.with_unit(self, as_unit(unit)))

    def without_unit(self) -> Self:
        """The number that stands before the unit, with its uncertainty.

        >>> Measurement(5, 0.3, "mV").without_unit()
        5.0 ± 0.3
        """
        return self._alike(self._labelled(None, self._name))

    def named(self, name: str | None) -> Self:
        """The same quantity under a name, for tables and axes. An input that had none takes it into budgets.

        >>> (2 * Measurement(5, 0.3)).named("d").name
        'd'
        """
        return self._alike(construction.renamed(self, name))

    @overload
    def sensitivity(self, input: MeasurementArray) -> Floats: ...  # type: ignore[overload-overlap]
    @overload
    def sensitivity(self, input: Measurement | Ufloat) -> float: ...
    def sensitivity(self, input: object) -> Numbers:
        """The derivative by an input, in this value's unit per unit of the input. Of shape `shape + input.shape`.

        >>> x = Measurement(3, 0.1)
        >>> (x**2).sensitivity(x)
        6.0
        """
        return sensitivity(self, input)

    def _formatted(self, options: dict[str, Any]) -> str:
        return self._written(format_values, **options)

    def _written(self, write: Callable[..., str], *arguments: str, **options: Any) -> str:
        return write(self._value, self.u, self._unit, *arguments, **options)

    def __repr__(self) -> str:
        return self._written(format_values)

    def __format__(self, spec: str) -> str:
        return self._written(format_with_spec, spec)

    def _repr_latex_(self) -> str:
        return self._written(notebook_latex)

    def _operate(self, name: str, *operands: object) -> Any:
        result = operators.operate(name, operands)
        if isinstance(result, Record):
            return wrapped(result)
        return wrapped_complex(result) if isinstance(result, ComplexRecord) else result

    # `Record` has + − * / and **.
    if TYPE_CHECKING:
        __add__: _ScalarOperator
        __radd__: _ScalarOperator
        __sub__: _ScalarOperator
        __rsub__: _ScalarOperator
        __mul__: _ScalarOperator
        __rmul__: _ScalarOperator
        __truediv__: _ScalarOperator
        __rtruediv__: _ScalarOperator
        __pow__: _ScalarOperator
        __rpow__: _ScalarOperator
        __floordiv__: Arithmetic[Measurement, MeasurementArray]
        __rfloordiv__: Arithmetic[Measurement, MeasurementArray]
        __mod__: Arithmetic[Measurement, MeasurementArray]
        __rmod__: Arithmetic[Measurement, MeasurementArray]
        __lt__: Arithmetic[bool, Truths]
        __le__: Arithmetic[bool, Truths]
        __gt__: Arithmetic[bool, Truths]
        __ge__: Arithmetic[bool, Truths]
    else:
        __floordiv__, __rfloordiv__ = _operator("floor_divide"), _operator("floor_divide", reflected=True)
        __mod__, __rmod__ = _operator("remainder"), _operator("remainder", reflected=True)
        __lt__, __le__, __gt__, __ge__ = map(_ordering, (operator.lt, operator.le, operator.gt, operator.ge))

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> Self:
        if type(self) is Measurement and self._value:
            return step(abs(self._value), self._unit, self, -1.0 if self._value < 0 else 1.0)
        return self._alike(self._operate("absolute", self))

    def __floor__(self) -> Self:
        return self._alike(self._operate("floor", self))

    def __ceil__(self) -> Self:
        return self._alike(self._operate("ceil", self))

    def __trunc__(self) -> Self:
        return self._alike(self._operate("trunc", self))

    @overload
    def __divmod__(self, other: ScalarInput) -> tuple[Self, Self]: ...
    @overload
    def __divmod__(self, other: ArrayInput) -> tuple[MeasurementArray, MeasurementArray]: ...
    def __divmod__(self, other: ScalarInput | ArrayInput) -> tuple[Measurement, Measurement]:
        return self // other, self % other

    @overload
    def __rdivmod__(self, other: PlainNumber) -> tuple[Self, Self]: ...
    @overload
    def __rdivmod__(self, other: ArrayInput) -> tuple[MeasurementArray, MeasurementArray]: ...
    def __rdivmod__(self, other: PlainNumber | ArrayInput) -> tuple[Measurement, Measurement]:
        return other // self, other % self

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError("In Python a power is written with **, as in T**2; ^ works only in formulas given as text.")

    __rxor__ = __xor__

    @overload
    def __eq__(self, other: ScalarInput) -> bool: ...
    @overload
    def __eq__(self, other: object) -> Any: ...
    def __eq__(self, other: object) -> Any:
        return equality.equal(self, other)

    @overload
    def __ne__(self, other: ScalarInput) -> bool: ...
    @overload
    def __ne__(self, other: object) -> Any: ...
    def __ne__(self, other: object) -> Any:
        return equality.negated(self.__eq__(other))

    def __hash__(self) -> int:
        return equality.scalar_hash(self)

    def __bool__(self) -> bool:
        return bool(np.logical_or(self._value != 0, self._quiet_u() != 0))

    def __float__(self) -> float:
        return float(exact_numbers(self))

    def __int__(self) -> int:
        return int(float(self))

    def __round__(self, digits: int | None = None) -> NoReturn:
        raise TypeError("A measurement is rounded only as text: use print(x) or x.format(), or round(x.value).")

    # With an array as the result's type, NumPy's stubs would take `np.sqrt(x)` for an ndarray.
    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> object:
        if copy is False:
            raise ValueError("A measurement cannot become a NumPy array without a copy. Its values are in .value.")
        if dtype is not None and np.dtype(dtype).kind != "O":
            return np.array(exact_numbers(self), dtype=dtype)
        refuse_objects_for_scipy(self)
        elements = map(wrapped, self._elements()) if isinstance(self, ArrayRecord) else [self]
        return np.fromiter(elements, dtype=object, count=self.size).reshape(self.shape)

    def to_numpy(self) -> Floats:
        """Floats, if there is no uncertainty or unit to lose. Matplotlib asks for this before it draws anything.

        >>> Measurement([1, 2]).to_numpy()
        array([1., 2.])
        """
        if self._unit is not None or np.any(self._quiet_u()):
            raise TypeError("Plain numbers would drop the uncertainty or the unit. Draw with us.plot, or pass .value.")
        return np.array(self._value)

    @ahead_of_masked_arrays
    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object) -> Any:
        return numpy_table.call_ufunc(ufunc, method, inputs, keywords)

    def __array_function__(
        self, function: Callable[..., object], types: object, arguments: Sequence[object], keywords: dict[str, object]
    ) -> Any:
        return numpy_table.call_function(function, arguments, keywords)


def _array_operator(name: str, reflected: bool = False) -> Callable[[MeasurementArray, object], object]:
    """An operator method of arrays. Numbers and measurements without row labels need no closer look."""

    def method(self: MeasurementArray, other: Any) -> object:
        other = float(other) if type(other) is int else other
        kind = type(other)
        x, y = (other, self) if reflected else (self, other)
        if (
            (kind is float or kind is Measurement or (kind is MeasurementArray and other._rows is None))
            and self._rows is None
            and not (name == "add" and self._unit and has_offset(self._unit))
        ):
            return elementwise.apply(name, x, y, None, MeasurementArray)
        return self._operate(name, x, y)

    return method


def _numpy_method(name: str) -> Callable[..., object]:
    def method(self: MeasurementArray, *arguments: object, **keywords: object) -> object:
        return getattr(np, name)(self, *arguments, **keywords)

    method.__name__ = name
    method.__doc__ = f"As `np.{name}`."
    return method


class MeasurementArray(Measurement, ArrayRecord):
    """An array of measurements with one unit. It works as a NumPy array does, and keeps every correlation.

    `Measurement` makes one from an array or a list.

    >>> x = Measurement([1.0, 2.0, 6.0], 0.3)
    >>> x.mean()
    3.00 ± 0.18
    >>> x - x[0]
    [0 ± 0, 1.0 ± 0.5, 5.0 ± 0.5]
    >>> x.u, x.sum(), x.item(2), x.tolist()[0], x.copy() is x
    (array([0.3, 0.3, 0.3]), 9.0 ± 0.6, 6.0 ± 0.3, 1.0 ± 0.3, True)
    >>> x.reshape(3, 1).T.shape, x.reshape(1, 1, 3).transpose(0, 2, 1).shape
    ((1, 3), (1, 3, 1))
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickled, (self._value, self._sensitivities, self._unit, self._name)

    @property
    def u(self) -> Floats:  # type: ignore[override]
        """The standard uncertainty of each element, as a read-only array."""
        return self._checked_u()

    def __len__(self) -> int:
        return len(self._value)

    @overload
    def __getitem__(self, key: int | np.integer[Any] | tuple[int | np.integer[Any], ...]) -> Measurement: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, key: slice | ArrayInput | EllipsisType | None) -> MeasurementArray: ...
    def __getitem__(self, key: object) -> Measurement:
        return wrapped(self._picked(key))

    def __iter__(self) -> Iterator[Measurement]:
        if self.ndim > 1:
            return (self[row] for row in range(len(self)))
        return map(wrapped, self._elements())

    def __contains__(self, item: object) -> bool:
        return bool(np.any(self == item))

    def __setitem__(self, key: object, item: object) -> NoReturn:
        raise TypeError(
            "A measurement cannot be changed. Make a new one: x = np.where(mask, new, x) or np.concatenate([…])."
        )

    __hash__ = None  # type: ignore[assignment]

    @overload
    def sum(
        self, axis: None = None, dtype: object = None, out: None = None, keepdims: Literal[False] = False
    ) -> Measurement: ...
    @overload
    def sum(
        self, axis: Axis = None, dtype: object = None, out: None = None, keepdims: bool = False
    ) -> MeasurementArray: ...
    def sum(self, axis: Axis = None, dtype: object = None, out: None = None, keepdims: bool = False) -> Measurement:
        """The sum over all elements, or along axes."""
        refuse_output(dtype, out)
        return wrapped(building.summed(self, axis, keepdims))

    @overload
    def mean(
        self, axis: None = None, dtype: object = None, out: None = None, keepdims: Literal[False] = False
    ) -> Measurement: ...
    @overload
    def mean(
        self, axis: Axis = None, dtype: object = None, out: None = None, keepdims: bool = False
    ) -> MeasurementArray: ...
    def mean(self, axis: Axis = None, dtype: object = None, out: None = None, keepdims: bool = False) -> Measurement:
        """The mean, with the uncertainty propagated from the elements. For their scatter, use `us.from_readings`."""
        refuse_output(dtype, out)
        return wrapped(building.summed(self, axis, keepdims, mean=True))

    def reshape(self, *shape: Any, order: Literal["C", "F", "A"] = "C") -> MeasurementArray:
        """The same elements in another shape."""
        return np.reshape(self, shape[0] if len(shape) == 1 else shape, order=order)  # type: ignore[return-value]

    def transpose(self, *axes: Any) -> MeasurementArray:
        """The array with its axes reversed, or in the given order."""
        return np.transpose(self, axes[0] if len(axes) == 1 else axes or None)  # type: ignore[return-value]

    @property
    def T(self) -> MeasurementArray:
        """The array with its axes reversed."""
        return self.transpose()

    def copy(self) -> Self:
        """The array itself, since it cannot change."""
        return self

    def item(self, *position: SupportsIndex) -> Measurement:
        """One element as a scalar; without a position, the only one."""
        return wrapped(self._element(np.arange(self.size).reshape(self.shape).item(*position)))

    def tolist(self) -> list[Any]:
        """Nested lists of scalars."""
        return [row.tolist() if isinstance(row, MeasurementArray) else row for row in self]

    def __matmul__(self, other: ArrayInput) -> Any:
        return np.matmul(self, other)  # type: ignore[call-overload]

    def __rmatmul__(self, other: ArrayInput) -> Any:
        return np.matmul(other, self)  # type: ignore[call-overload]

    def __neg__(self) -> Self:
        return self._alike(operators.apply("negative", (self,), None, MeasurementArray))

    if TYPE_CHECKING:
        value: Floats  # type: ignore[assignment]
        relative: Floats  # type: ignore[assignment]
        variance: Floats  # type: ignore[assignment]
        u_random: Floats  # type: ignore[assignment]
        u_systematic: Floats  # type: ignore[assignment]
        dof: Floats  # type: ignore[assignment]
        __add__: _ArrayOperator
        __radd__: _ArrayOperator
        __sub__: _ArrayOperator
        __rsub__: _ArrayOperator
        __mul__: _ArrayOperator
        __rmul__: _ArrayOperator
        __truediv__: _ArrayOperator
        __rtruediv__: _ArrayOperator
        __pow__: _ArrayOperator
        __rpow__: _ArrayOperator
        __floordiv__: Arithmetic[MeasurementArray, MeasurementArray]
        __rfloordiv__: Arithmetic[MeasurementArray, MeasurementArray]
        __mod__: Arithmetic[MeasurementArray, MeasurementArray]
        __rmod__: Arithmetic[MeasurementArray, MeasurementArray]
        __lt__: Arithmetic[Truths, Truths]  # type: ignore[assignment]
        __le__: Arithmetic[Truths, Truths]  # type: ignore[assignment]
        __gt__: Arithmetic[Truths, Truths]  # type: ignore[assignment]
        __ge__: Arithmetic[Truths, Truths]  # type: ignore[assignment]
        __eq__: Equality  # type: ignore[assignment]
        __ne__: Equality  # type: ignore[assignment]
        prod: Reduction[Measurement, MeasurementArray]
        std: Reduction[Measurement, MeasurementArray]
        var: Reduction[Measurement, MeasurementArray]
        min: Reduction[Measurement, MeasurementArray]
        max: Reduction[Measurement, MeasurementArray]
        ravel: Callable[..., MeasurementArray]
        flatten: Callable[..., MeasurementArray]
        squeeze: Callable[..., MeasurementArray]
        swapaxes: Callable[..., MeasurementArray]
        take: Take[Measurement, MeasurementArray]
        repeat: Callable[..., MeasurementArray]
        diagonal: Callable[..., MeasurementArray]
        clip: Callable[..., MeasurementArray]
        cumsum: Callable[..., MeasurementArray]
        cumprod: Callable[..., MeasurementArray]
        trace: Callable[..., Measurement]
        dot: Callable[..., Any]
        argmin: Position
        argmax: Position
        argsort: Callable[..., NDArray[np.intp]]

        def sensitivity(self, input: Measurement | Ufloat) -> Floats: ...  # type: ignore[override]
        # Without this, the stubs would refuse `np.mean(x)` and most other functions of arrays.
        def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[np.object_]: ...
    else:
        __add__, __radd__ = _array_operator("add"), _array_operator("add", reflected=True)
        __sub__, __rsub__ = _array_operator("subtract"), _array_operator("subtract", reflected=True)
        __mul__, __rmul__ = _array_operator("multiply"), _array_operator("multiply", reflected=True)
        __truediv__, __rtruediv__ = _array_operator("divide"), _array_operator("divide", reflected=True)
        __pow__, __rpow__ = _array_operator("power"), _array_operator("power", reflected=True)
        ravel = flatten = _numpy_method("ravel")
        squeeze, swapaxes, take, repeat = map(_numpy_method, ("squeeze", "swapaxes", "take", "repeat"))
        diagonal, trace, dot, clip = map(_numpy_method, ("diagonal", "trace", "dot", "clip"))
        prod, std, var, min, max = map(_numpy_method, ("prod", "std", "var", "min", "max"))
        argmin, argmax, argsort = map(_numpy_method, ("argmin", "argmax", "argsort"))
        cumsum, cumprod = map(_numpy_method, ("cumsum", "cumprod"))


def _complex_operator(name: str, reflected: bool = False) -> Callable[[ComplexMeasurement, object], object]:
    def method(self: ComplexMeasurement, other: object) -> object:
        if hasattr(other, "__unsicher_symbol__"):
            return NotImplemented
        return wrapped_complex(operators.operate_complex(name, *((other, self) if reflected else (self, other))))

    return method


def _only_for_reals(what: str) -> Callable[..., NoReturn]:
    def method(self: ComplexMeasurement, *others: object) -> NoReturn:
        raise complex_refusal(what)

    return method


class ComplexMeasurement(ComplexRecord, Formattable, AbsentFromComplex, ElementMethods, Generic[_Real]):
    """A complex value or array, whose real and imaginary parts are ordinary measurements of one shape and unit.

    Arithmetic of a measurement with a complex number gives one. To build it from its parts, pass them as measurements,
    numbers, arrays or texts. A single argument may be complex itself, or a list of complex values. `unit` labels plain
    numbers and converts measurements. There is no `u`: ask `real` and `imag`, or `abs(z)` and `np.angle(z)`.

    >>> Z = Measurement(30, 0.4, "ohm") + 1j * Measurement(40, 0.4, "ohm")
    >>> Z
    (30.0 ± 0.4) Ω + j(40.0 ± 0.4) Ω
    >>> Z.value, Z.real.u, Z.imag.u, Z.unit, Z.name, abs(Z)
    ((30+40j), 0.4, 0.4, Ω, None, (50.0 ± 0.4) Ω)
    >>> both = us.ComplexMeasurement([Z, us.ComplexMeasurement(50, -20, unit="ohm")])
    >>> both.shape, both.ndim, both.size, both.sum()
    ((2,), 1, 2, (80.0 ± 0.4) Ω + j(20.0 ± 0.4) Ω)
    >>> both.reshape(2, 1).T.shape
    (1, 2)
    """

    __slots__ = ()

    if TYPE_CHECKING:

        @overload
        def __new__(
            cls, real: _OneNumber, imag: ScalarOrText | None = None, *, unit: object = None
        ) -> ComplexMeasurement[Measurement]: ...
        @overload
        def __new__(
            cls, real: ArrayInput | WithParts[ArrayInput], imag: object = None, *, unit: object = None
        ) -> ComplexMeasurement[MeasurementArray]: ...
        @overload
        def __new__(
            cls, real: object, imag: ArrayInput, *, unit: object = None
        ) -> ComplexMeasurement[MeasurementArray]: ...
        @overload
        def __new__(
            cls, real: object, imag: object = None, *, unit: object = None
        ) -> ComplexMeasurement[Measurement]: ...
        def __new__(cls, real: object, imag: object = None, *, unit: object = None) -> ComplexMeasurement: ...

    else:

        def __init__(self, real: object, imag: object = None, *, unit: object = None) -> None:
            z = construct_complex(real, imag, as_unit(unit))
            super().__init__(wrapped(z._real), wrapped(z._imag), z._joined, z._is_phasor)

    def __reduce__(self) -> tuple[object, ...]:
        return ComplexMeasurement, (self._real, self._imag), (None, {"_is_phasor": self._is_phasor})

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _partwise(self, change: Callable[[Any], Any]) -> ComplexMeasurement[Any]:
        """After a change that is the same for both parts, and that leaves a circle a circle."""
        return wrapped_complex(ComplexRecord(change(self._real), change(self._imag), None, self._is_phasor))

    if TYPE_CHECKING:
        value: ComplexValue
    else:

        @property
        def value(self) -> Complexes:
            """The nominal value: a complex number, or a read-only array."""
            return self._value

    @property
    def real(self) -> _Real:
        """The real part."""
        return self._real  # type: ignore[return-value]

    @property
    def imag(self) -> _Real:
        """The imaginary part."""
        return self._imag  # type: ignore[return-value]

    @property
    def dof(self) -> float:
        """The effective degrees of freedom of the covariance of both parts, after Willink and Hall.

        >>> us.from_readings([1.0 + 2.1j, 1.2 + 2.0j, 0.9 + 2.4j]).dof
        2.0
        """
        return self.real._like_value(shares.joint_dof(self._real._jacobian(), self._imag._jacobian()))

    @property
    def unit(self) -> Unit | None:
        """The unit of both parts, or None."""
        return self._real._unit

    @property
    def name(self) -> str | None:
        """The name, or None. It is "Z" if the parts are called "Re Z" and "Im Z"."""
        name = (self._real._name or "").partition(" ")[2]
        return name if part_names(name) == (self._real._name, self._imag._name) else None

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of `value`; () for a scalar."""
        return self._real._shape

    @property
    def ndim(self) -> int:
        """The number of axes; 0 for a scalar."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of elements; 1 for a scalar."""
        return math.prod(self.shape)

    def to(self, unit: object) -> ComplexMeasurement[_Real]:
        """The same quantity in another unit.

        >>> (1j * Measurement(0.12, 0.003, "kohm")).to("ohm")
        (0 ± 0) Ω + j(120 ± 3) Ω
        """
        if has_offset(target := as_unit(unit)):
            raise UnitError(f"A complex value cannot be in {target}, whose zero is arbitrary. Convert abs(z).")
        return self._partwise(lambda x: x.to(target))

    def to_si(self) -> ComplexMeasurement[_Real]:
        """The same quantity in the coherent SI unit.

        >>> (1j * Measurement(0.5, 0.02, "V/mA")).to_si()
        (0 ± 0) Ω + j(500 ± 20) Ω
        """
        return self.to(si_unit(self.unit))

    def with_unit(self, unit: object) -> ComplexMeasurement[_Real]:
        """Label a plain number with a unit.

        >>> (Measurement(5, 0.3) - 2j).with_unit("V")
        (5.0 ± 0.3) V - j(2 ± 0) V
        """
        return self._partwise(lambda x: x.with_unit(unit))

    def without_unit(self) -> ComplexMeasurement[_Real]:
        """The number that stands before the unit, with its uncertainty.

        >>> (1j * Measurement(5, 0.3, "mV")).without_unit()
        (0 ± 0) + j(5.0 ± 0.3)
        """
        return self._partwise(lambda x: x.without_unit())

    def named(self, name: str | None) -> ComplexMeasurement[_Real]:
        """The same quantity under a name, which the parts carry into tables, axes and budgets.

        >>> z = us.ComplexMeasurement("3.0(1)", "4.0(2)").named("Z")
        >>> z.name, z.real.name, z.imag.name
        ('Z', 'Re Z', 'Im Z')
        """
        real, imag = (None, None) if name is None else part_names(name)
        return wrapped_complex(ComplexRecord(self.real.named(real), self.imag.named(imag), None, self._is_phasor))

    def format(
        self,
        *words: Rounding | Notation | Markup | Exponent | DecimalSign | Literal["point", "comma", "polar"] | int | None,
        polar: bool = False,
        rounding: Rounding | None = None,
        digits: int | None = None,
        notation: Notation | None = None,
        markup: Markup | None = None,
        exponent: Exponent | None = None,
        decimal: DecimalSign | None = None,
    ) -> str:
        """As `Measurement.format`, for each part. `polar` gives the size and the phase in degrees in their place.

        >>> z = us.ComplexMeasurement("3.00(4) V", "-4.00(4) V")
        >>> z.format("concise", decimal=","), z.format(polar=True)
        ('3,00(4) V - j4,00(4) V', '(5.00 ± 0.04) V ∠ (-53.1 ± 0.5) °')
        """
        layout = {"notation": notation, "markup": markup, "exponent": exponent, "decimal": decimal}
        options = chosen_options(
            [word for word in words if word != "polar"], rounding=rounding, digits=digits, **layout
        )
        return self._written(Spec(current(**options)), polar or "polar" in words)

    def _written(self, spec: Spec, polar: bool) -> str:
        shown = (abs(self), wrapped(angle(self)).to("°")) if polar else (self.real, self.imag)
        first, second = (complex_values.Part(x.value, x.u, x.unit) for x in shown)
        return (complex_values.write_polar if polar else complex_values.write_parts)(first, second, spec)

    def __repr__(self) -> str:
        return self.format()

    def __format__(self, spec: str) -> str:
        return self._written(parse_spec(spec, ["polar"]), "polar" in spec.split())

    def _repr_latex_(self) -> str:
        return f"${self.format(markup='latex')}$"

    def _arrays(self) -> tuple[MeasurementArray, MeasurementArray]:
        if not (isinstance(self._real, MeasurementArray) and isinstance(self._imag, MeasurementArray)):
            raise TypeError("This complex measurement is a single value, not an array. Its parts are .real and .imag.")
        return self._real, self._imag

    def __len__(self) -> int:
        return len(self._arrays()[0])

    @overload
    def __getitem__(self, key: int | np.integer[Any] | tuple[int | np.integer[Any], ...]) -> ComplexMeasurement: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, key: slice | ArrayInput | EllipsisType | None) -> _ComplexArray: ...
    def __getitem__(self, key: object) -> ComplexMeasurement:
        self._arrays()
        return self._partwise(lambda x: x[key])

    def __iter__(self) -> Iterator[ComplexMeasurement]:
        pairs = zip(*self._arrays(), strict=True)
        return (wrapped_complex(ComplexRecord(real, imag, None, self._is_phasor)) for real, imag in pairs)

    def __setitem__(self, key: object, item: object) -> NoReturn:
        self._arrays()[0][key] = item

    def reshape(self, *shape: Any, order: Literal["C", "F", "A"] = "C") -> ComplexMeasurement[MeasurementArray]:
        """The same elements in another shape."""
        return self._partwise(lambda x: np.reshape(x, shape[0] if len(shape) == 1 else shape, order=order))

    @property
    def T(self) -> ComplexMeasurement[_Real]:
        """The array with its axes reversed."""
        return self._partwise(np.transpose)

    def __pos__(self) -> Self:
        return self

    def __neg__(self) -> ComplexMeasurement[_Real]:
        return self._partwise(operator.neg)

    def __abs__(self) -> _Real:
        return wrapped(size_of(self))  # type: ignore[return-value]

    def __matmul__(self, other: ArrayInput | WithParts[ArrayInput]) -> Any:
        return np.matmul(self, other)  # type: ignore[call-overload]

    def __rmatmul__(self, other: ArrayInput) -> Any:
        return np.matmul(other, self)  # type: ignore[call-overload]

    if TYPE_CHECKING:
        __add__: ComplexOperator[_ComplexArray]
        __radd__: ComplexOperator[_ComplexArray]
        __sub__: ComplexOperator[_ComplexArray]
        __rsub__: ComplexOperator[_ComplexArray]
        __mul__: ComplexOperator[_ComplexArray]
        __rmul__: ComplexOperator[_ComplexArray]
        __truediv__: ComplexOperator[_ComplexArray]
        __rtruediv__: ComplexOperator[_ComplexArray]
        __pow__: ComplexOperator[_ComplexArray]
        __rpow__: ComplexOperator[_ComplexArray]
        sum: Reduction[ComplexMeasurement, _ComplexArray]
        mean: Reduction[ComplexMeasurement, _ComplexArray]
        cumsum: Callable[..., _ComplexArray]
        ravel: Callable[..., _ComplexArray]
        flatten: Callable[..., _ComplexArray]
        dot: Callable[..., Any]

        def conj(self) -> Self: ...
    else:
        __add__, __radd__ = _complex_operator("add"), _complex_operator("add", reflected=True)
        __sub__, __rsub__ = _complex_operator("subtract"), _complex_operator("subtract", reflected=True)
        __mul__, __rmul__ = _complex_operator("multiply"), _complex_operator("multiply", reflected=True)
        __truediv__, __rtruediv__ = _complex_operator("divide"), _complex_operator("divide", reflected=True)
        __pow__, __rpow__ = _complex_operator("power"), _complex_operator("power", reflected=True)
        __lt__ = __le__ = __gt__ = __ge__ = _only_for_reals("A comparison of sizes")
        __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _only_for_reals("A division with remainder")
        __float__ = __int__ = _only_for_reals("Code that needs real numbers")
        __round__, __xor__, __rxor__ = Measurement.__round__, Measurement.__xor__, Measurement.__xor__
        sum, mean, cumsum, dot, conj = map(_numpy_method, ("sum", "mean", "cumsum", "dot", "conj"))
        ravel = flatten = _numpy_method("ravel")

    def __eq__(self, other: object) -> Any:
        return equality.complex_equal(self, other)

    def __ne__(self, other: object) -> Any:
        return equality.negated(self.__eq__(other))

    def __hash__(self) -> int:
        if self.shape:
            raise TypeError("An array of complex measurements is unhashable.")
        return equality.complex_hash(self)

    def __bool__(self) -> bool:
        return bool(self._real) or bool(self._imag)

    def __complex__(self) -> complex:
        return complex(exact_complex(self))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("A measurement cannot become a NumPy array without a copy. Its values are in .value.")
        kind = "O" if dtype is None else np.dtype(dtype).kind
        if kind == "c":
            return np.array(exact_complex(self), dtype=dtype)
        if kind != "O":
            raise complex_refusal("Code that needs real numbers")
        refuse_parts_of_objects()
        refuse_objects_for_scipy(self._real, self._imag)
        return np.fromiter(self.ravel() if self.shape else [self], dtype=object, count=self.size).reshape(self.shape)

    @ahead_of_masked_arrays
    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object) -> Any:
        refuse_parts_of_objects()
        return numpy_table.call_complex_ufunc(ufunc, method, inputs, keywords)

    def __array_function__(
        self, function: Callable[..., object], types: object, arguments: Sequence[object], keywords: dict[str, object]
    ) -> Any:
        return numpy_table.call_function(function, arguments, keywords)


def wrapped_complex(record: ComplexRecord) -> ComplexMeasurement[Any]:
    """A complex record as a measurement."""
    return record if isinstance(record, ComplexMeasurement) else ComplexMeasurement(record)


def wrapped(record: Record) -> Measurement:
    """A record as a measurement."""
    if isinstance(record, Measurement):
        return record
    return record._as(MeasurementArray if type(record) is ArrayRecord else Measurement)


def _named(record: Record, name: str) -> Measurement:
    """By the method, which a vector with names for its elements overrides."""
    return wrapped(record).named(name)


def _unpickled(value: Any, sensitivities: Registry | Jacobian, unit: Unit | None, name: str | None) -> Measurement:
    if isinstance(sensitivities, Jacobian):
        return wrapped(new_array(value, sensitivities, unit, name))
    return wrapped(from_sensitivities(value, sensitivities, unit, name))


defer_to(Measurement)
defer_to(MeasurementArray)
defer_to(ComplexMeasurement)
