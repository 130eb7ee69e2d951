"""What users may pass as numbers, and the types of the methods whose result is a scalar or an array by their arguments.

The protocols take the two classes as parameters, so that this file need not import them.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

PlainNumber: TypeAlias = float | np.floating[Any] | np.integer[Any] | np.bool_ | Decimal | Fraction


class Sized(Protocol):
    """An array of any kind: NumPy's, a column of pandas, or a `MeasurementArray`."""

    def __len__(self) -> int: ...
    def __array__(self) -> NDArray[Any]: ...


class Ufloat(Protocol):
    @property
    def nominal_value(self) -> float: ...
    @property
    def derivatives(self) -> object: ...


class Quantity(Protocol):
    """Of Pint."""

    @property
    def magnitude(self) -> object: ...


Scalar = TypeVar("Scalar")
Array_co = TypeVar("Array_co", covariant=True)
Scalar_co = TypeVar("Scalar_co", covariant=True)
Scalar_contra = TypeVar("Scalar_contra", contravariant=True)
# Not any Sequence, since a text is one.
ArrayInput: TypeAlias = Sized | list[Any] | tuple[object, ...] | range


class Arithmetic(Protocol[Scalar_contra, Scalar_co, Array_co]):
    @overload
    def __call__(self, other: ArrayInput, /) -> Array_co: ...
    @overload
    def __call__(self, other: Scalar_contra | PlainNumber | Ufloat | Quantity, /) -> Scalar_co: ...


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
    def __call__(self, axis: SupportsIndex | None = None, *, keepdims: bool = False) -> NDArray[np.intp]: ...
