"""Calculate with measured values: correlated uncertainties, fits, units and DIN 1333 rounding.

>>> l = Measurement(0.995, 0.002, "m")
>>> T = Measurement("2,001(3) s")
>>> 4 * np.pi**2 * l / T**2
(9.81 ± 0.04) m/s²
"""

import importlib as _importlib
import sys as _sys
import typing as _typing

from unsicher.errors import *  # noqa: F403
from unsicher.measurement import *  # noqa: F403
from unsicher.measurement.functions import *  # noqa: F403
from unsicher.settings import options as options
from unsicher.settings import set_options as set_options
from unsicher.units import define_unit as define_unit

__version__ = "0.1.0"

if _typing.TYPE_CHECKING:
    from unsicher import constants as constants
    from unsicher import plot as plot
    from unsicher.fitting import *  # noqa: F403
    from unsicher.io import *  # noqa: F403
    from unsicher.measurement.table import table as table
    from unsicher.propagation import *  # noqa: F403
    from unsicher.statistics import *  # noqa: F403
else:
    # These load on first use, to keep the import short.
    _MODULES = ("constants", "plot")
    _NAMES_BY_MODULE = {
        "measurement.table": "table",
        "statistics": "Instrument budget compare coverage_factor describe expanded from_counts from_limits "
        "from_readings interval pearson pooled_readings worst_case",
        "propagation": "Formula monte_carlo propagate solve",
        "fitting": "fit fit_line fit_linear fit_polynomial models weighted_mean",
        "io": "from_series load read_table save to_series",
    }
    _HOMES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}
    _LOADED = [name for name, thing in globals().items() if callable(thing) and not name.startswith("_")]
    __all__ = sorted([*_LOADED, *_HOMES, *_MODULES])

    def __getattr__(name: str) -> _typing.Any:
        if name in _MODULES:
            return _importlib.import_module(f"unsicher.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'unsicher' has no attribute {name!r}")
        globals()[name] = found = getattr(_importlib.import_module(f"unsicher.{_HOMES[name]}"), name)
        return found

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


if _sys.modules.get("pandas") is not None:
    _importlib.import_module("unsicher.io.frames.dtype")  # registers dtype="measurement"
