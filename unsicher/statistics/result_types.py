"""The type parameters of results. Each has a default, so that a bare `us.Expanded` annotates any of its kind."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    # `typing` has defaults only from Python 3.13 on. Type checkers bring this module with them.
    from typing_extensions import TypeVar

    from unsicher.core.floats import Numbers

    Numbers_co = TypeVar("Numbers_co", bound=Numbers, covariant=True, default=Any)
    Result_co = TypeVar("Result_co", covariant=True, default=Any)
else:
    from typing import TypeVar

    Numbers_co = TypeVar("Numbers_co", covariant=True)
    Result_co = TypeVar("Result_co", covariant=True)
