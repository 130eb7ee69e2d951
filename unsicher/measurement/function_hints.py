# mypy: disable-error-code="overload-overlap"
"""The types of the functions whose result is plain or measured by their arguments."""

from typing import Any, Protocol, TypeAlias, TypeVar, overload

from unsicher.core.floats import Floats, Truths
from unsicher.measurement.classes import ComplexMeasurement, Measurement, MeasurementArray
from unsicher.measurement.hints import (
    ArrayInput,
    ListOf,
    Pandas,
    PlainArray,
    PlainNumber,
    Quantity,
    ScalarInput,
    SingleMeasurement,
    Ufloat,
)

Plain_co = TypeVar("Plain_co", covariant=True)
Measured_co = TypeVar("Measured_co", covariant=True)
Part = TypeVar("Part", bound=Measurement)
Plain: TypeAlias = PlainNumber | PlainArray
MeasuredScalar: TypeAlias = SingleMeasurement | Ufloat
# Plain lists suit this too, so their overloads come first.
MeasuredArray: TypeAlias = MeasurementArray | ListOf["ScalarInput | MeasuredArray"]
# The type of these does not tell what they hold.
Opaque: TypeAlias = Pandas | Quantity
Argument: TypeAlias = ScalarInput | ArrayInput | Opaque


class OfOne(Protocol[Plain_co]):
    __name__: str

    @overload
    def __call__(self, x: Opaque, /) -> Any: ...
    @overload
    def __call__(self, x: PlainNumber, /) -> Plain_co: ...
    @overload
    def __call__(self, x: MeasuredScalar, /) -> Measurement: ...
    @overload
    def __call__(self, x: PlainArray, /) -> Floats: ...
    @overload
    def __call__(self, x: MeasuredArray, /) -> MeasurementArray: ...


class Analytic(Protocol):
    """`OfOne` for a function that takes complex values too."""

    __name__: str

    @overload
    def __call__(self, x: Opaque, /) -> Any: ...
    @overload
    def __call__(self, x: PlainNumber, /) -> float: ...
    @overload
    def __call__(self, x: MeasuredScalar, /) -> Measurement: ...
    @overload
    def __call__(self, x: PlainArray, /) -> Floats: ...
    @overload
    def __call__(self, x: MeasuredArray, /) -> MeasurementArray: ...
    @overload
    def __call__(self, x: ComplexMeasurement[Part], /) -> ComplexMeasurement[Part]: ...
    @overload
    def __call__(self, x: complex, /) -> complex: ...


class OfTwo(Protocol):
    __name__: str

    @overload
    def __call__(self, x: Opaque, y: Argument, /) -> Any: ...
    @overload
    def __call__(self, x: Argument, y: Opaque, /) -> Any: ...
    @overload
    def __call__(self, x: PlainNumber, y: PlainNumber, /) -> float: ...
    @overload
    def __call__(self, x: ScalarInput, y: ScalarInput, /) -> Measurement: ...
    @overload
    def __call__(self, x: Plain, y: Plain, /) -> Floats: ...
    @overload
    def __call__(self, x: MeasuredScalar | MeasuredArray, y: Argument, /) -> MeasurementArray: ...
    @overload
    def __call__(self, x: Argument, y: MeasuredScalar | MeasuredArray, /) -> MeasurementArray: ...


class Power(Protocol):
    """`OfTwo` for a function that takes complex values too."""

    __name__: str

    @overload
    def __call__(self, x: Opaque, y: Argument, /) -> Any: ...
    @overload
    def __call__(self, x: Argument, y: Opaque, /) -> Any: ...
    @overload
    def __call__(self, x: PlainNumber, y: PlainNumber, /) -> float: ...
    @overload
    def __call__(self, x: ScalarInput, y: ScalarInput, /) -> Measurement: ...
    @overload
    def __call__(self, x: Plain, y: Plain, /) -> Floats: ...
    @overload
    def __call__(self, x: MeasuredScalar | MeasuredArray, y: Argument, /) -> MeasurementArray: ...
    @overload
    def __call__(self, x: Argument, y: MeasuredScalar | MeasuredArray, /) -> MeasurementArray: ...
    @overload
    def __call__(self, x: ComplexMeasurement[Part], y: ScalarInput | complex, /) -> ComplexMeasurement[Part]: ...


class Test(Protocol):
    __name__: str

    @overload
    def __call__(self, x: Quantity, /) -> Any: ...
    @overload
    def __call__(self, x: ScalarInput, /) -> bool: ...
    @overload
    def __call__(self, x: ArrayInput, /) -> Truths: ...


class Propagated(Protocol[Plain_co, Measured_co]):
    """What `us.propagate` makes of a function."""

    __name__: str

    @overload
    def __call__(self, *positional: Plain | str | None, **keywords: Plain | str | None) -> Plain_co: ...
    @overload
    def __call__(self, *positional: object, **keywords: object) -> Measured_co: ...
