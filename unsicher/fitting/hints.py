# mypy: disable-error-code="overload-overlap"
"""What users may pass to fits and plots, and the type of `us.models`."""

from typing import Any, Protocol, TypeAlias, overload

from numpy.typing import ArrayLike

from unsicher.core.floats import Floats
from unsicher.measurement import Measurement, MeasurementArray
from unsicher.measurement.function_hints import Argument, MeasuredArray, MeasuredScalar, Opaque, Plain
from unsicher.measurement.hints import ArrayInput, PlainNumber, Quantity, ScalarInput

# Wide, since an array may be annotated as a `Measurement` or an `ArrayLike`. A dict of columns suits `ArrayInput`.
Values: TypeAlias = ArrayInput | ArrayLike | Measurement | Quantity


class CommonModel(Protocol):
    __name__: str

    @overload
    def __call__(self, x: Opaque, *parameters: Argument, **named: Argument) -> Any: ...
    @overload
    def __call__(self, x: PlainNumber, *parameters: PlainNumber, **named: PlainNumber) -> float: ...
    @overload
    def __call__(self, x: ScalarInput, *parameters: ScalarInput, **named: ScalarInput) -> Measurement: ...
    @overload
    def __call__(self, x: Plain, *parameters: Plain, **named: Plain) -> Floats: ...
    @overload
    def __call__(self, x: Plain, *parameters: Argument, **named: Argument) -> MeasurementArray: ...
    @overload
    def __call__(
        self, x: MeasuredScalar | MeasuredArray, *parameters: Argument, **named: Argument
    ) -> MeasurementArray: ...
