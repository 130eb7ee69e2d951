"""Lab files, saved results and pandas. pandas itself loads only when a column is made."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from unsicher.io.frames import from_series, to_series
    from unsicher.io.storage import load, save
    from unsicher.io.tables import read_table

_HOMES = {
    "read_table": "tables",
    "save": "storage",
    "load": "storage",
    "to_series": "frames",
    "from_series": "frames",
}
__all__ = ["from_series", "load", "read_table", "save", "to_series"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
