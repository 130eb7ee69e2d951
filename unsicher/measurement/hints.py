# mypy: disable-error-code="overload-overlap"
"""What users may pass as numbers, and the types of the members whose result is a scalar or an array by their arguments.

`import unsicher` does not load this. The protocols take the two classes as parameters, so that it need not import them.

Overloads for `ScalarInput` and for `ArrayInput` exclude each other. Keep it so: the type of an ndarray contains `Any`,
and where such an argument suits two overloads in different ways, mypy makes the result `Any`.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats, Indices, Truths

Scalar_co = TypeVar("Scalar_co", covariant=True)
Array_co = TypeVar("Array_co", covariant=True)
Complex_co = TypeVar("Complex_co", covariant=True)
ComplexArray_co = TypeVar("ComplexArray_co", covariant=True)
Item_co = TypeVar("Item_co", covariant=True)
Item = TypeVar("Item")


class SingleMeasurement(Protocol):
    """A `Measurement` but no `MeasurementArray`, which the class itself cannot say."""

    @property
    def value(self) -> float: ...
    @property
    def u_systematic(self) -> float: ...


class WithParts(Protocol[Item_co]):
    """A `ComplexMeasurement` whose parts are of this type."""

    @property
    def real(self) -> Item_co: ...
    @property
    def unit(self) -> object: ...


class Ufloat(Protocol):
    @property
    def nominal_value(self) -> float: ...
    @property
    def derivatives(self) -> object: ...


class Quantity(Protocol):
    """Of Pint. Its type does not tell a scalar from an array."""

    @property
    def magnitude(self) -> object: ...


class Pandas(Protocol):
    """A Series or a DataFrame."""

    @property
    def iloc(self) -> object: ...


class ArrayOf(Protocol[Item_co]):
    """A sequence or an array of any kind, but no text, whose `__contains__` takes only texts."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Item_co]: ...
    def __contains__(self, item: object, /) -> bool: ...


class ListOf(ArrayOf[Item_co], Protocol[Item_co]):
    """A sequence, but neither a text nor an array."""

    def __reversed__(self) -> Iterator[Item_co]: ...


PlainNumber: TypeAlias = float | np.floating[Any] | np.integer[Any] | np.bool_ | Decimal | Fraction
PlainArray: TypeAlias = np.ndarray[Any, Any] | ListOf["PlainNumber | PlainArray"]
ScalarInput: TypeAlias = PlainNumber | SingleMeasurement | Ufloat
# Where texts are read too. A Quantity is taken for a scalar, so this overload comes before that for arrays.
ScalarOrText: TypeAlias = ScalarInput | str | Quantity
ArrayInput: TypeAlias = ArrayOf[object]
# A list with an entry for each element, in place of one unit or name for all.
OneForEach: TypeAlias = ArrayOf[object]


class Arithmetic(Protocol[Scalar_co, Array_co]):
    @overload
    def __call__(self, other: Pandas | Quantity, /) -> Any: ...
    @overload
    def __call__(self, other: ScalarInput, /) -> Scalar_co: ...
    @overload
    def __call__(self, other: ArrayInput, /) -> Array_co: ...


class Operator(Protocol[Scalar_co, Array_co, Complex_co, ComplexArray_co]):
    """`Arithmetic` that takes plain complex numbers too. A complex measurement answers with its own operator."""

    @overload
    def __call__(self, other: Pandas | Quantity, /) -> Any: ...
    @overload
    def __call__(self, other: ScalarInput, /) -> Scalar_co: ...
    # An array of an unknown dtype takes the first overload that it suits.
    @overload
    def __call__(self, other: Floats, /) -> Array_co: ...
    @overload
    def __call__(self, other: NDArray[np.complex128], /) -> ComplexArray_co: ...
    @overload
    def __call__(self, other: ArrayInput, /) -> Array_co: ...
    @overload
    def __call__(self, other: complex, /) -> Complex_co: ...


class ComplexOperator(Protocol[ComplexArray_co]):
    """Of a complex measurement, which keeps its type unless the other operand is an array."""

    @overload
    def __get__(self, z: None, owner: object, /) -> object: ...
    @overload
    def __get__(self, z: Item, owner: object, /) -> "_OfComplex[Item, ComplexArray_co]": ...


class _OfComplex(Protocol[Complex_co, ComplexArray_co]):
    @overload
    def __call__(self, other: ScalarInput | complex | WithParts[SingleMeasurement], /) -> Complex_co: ...
    @overload
    def __call__(self, other: ArrayInput | WithParts[ArrayInput], /) -> ComplexArray_co: ...


class ComplexValue(Protocol):
    """The `value` of a complex measurement."""

    @overload
    def __get__(self, z: WithParts[SingleMeasurement], owner: object, /) -> complex: ...
    @overload
    def __get__(self, z: WithParts[ArrayInput], owner: object, /) -> NDArray[np.complex128]: ...


class Equality(Protocol):
    """Of an array with anything."""

    @overload
    def __call__(self, other: ScalarInput, /) -> Truths: ...
    @overload
    def __call__(self, other: object, /) -> Any: ...


class Reduction(Protocol[Scalar_co, Array_co]):
    @overload
    def __call__(self, axis: None = None, *, keepdims: Literal[False] = False, **options: object) -> Scalar_co: ...
    @overload
    def __call__(
        self, axis: int | Sequence[int] | None = None, *, keepdims: bool = False, **options: object
    ) -> Array_co: ...


class Position(Protocol):
    @overload
    def __call__(self, axis: None = None) -> np.intp: ...
    @overload
    def __call__(self, axis: SupportsIndex | None = None, *, keepdims: bool = False) -> Indices: ...


class Take(Protocol[Scalar_co, Array_co]):
    @overload
    def __call__(self, indices: int | np.integer[Any], axis: None = None, *, mode: str = "raise") -> Scalar_co: ...
    @overload
    def __call__(self, indices: int | np.integer[Any], axis: int, *, mode: str = "raise") -> Array_co: ...
    @overload
    def __call__(self, indices: ArrayInput, axis: int | None = None, *, mode: str = "raise") -> Array_co: ...


class _Valued(Protocol[Item_co]):
    @property
    def value(self) -> Item_co: ...


class ByValue(Protocol[Scalar_co, Array_co]):
    """A field of a result, whose type depends on whether the result's `value` is a float or an array."""

    @overload
    def __get__(self, result: _Valued[float], owner: object, /) -> Scalar_co: ...
    @overload
    def __get__(self, result: _Valued[float | Floats], owner: object, /) -> Array_co: ...
    def __set__(self, result: object, field: object, /) -> None: ...
