"""Calculate with measured values: correlated uncertainties, fits, units and DIN 1333 rounding.

>>> l = Measurement(0.995, 0.002, "m")
>>> T = Measurement("2,001(3) s")
>>> 4 * np.pi**2 * l / T**2
(9.81 ± 0.04) m/s²
"""

import importlib as _importlib
import sys as _sys
from typing import Any as _Any

from unsicher.errors import (
    FitError,
    FitWarning,
    LimitError,
    NonlinearityWarning,
    ParseError,
    TableWarning,
    UnitError,
    UnsicherError,
)
from unsicher.measurement import Measurement, MeasurementArray, correlate, correlation, covariance, from_covariance
from unsicher.measurement.functions import (
    acos,
    acosh,
    arccos,
    arccosh,
    arcsin,
    arcsinh,
    arctan,
    arctan2,
    arctanh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    cbrt,
    ceil,
    copysign,
    cos,
    cosh,
    degrees,
    erf,
    erfc,
    exp,
    exp2,
    expm1,
    fabs,
    floor,
    fmod,
    gamma,
    hypot,
    isfinite,
    isinf,
    isnan,
    ldexp,
    lgamma,
    log,
    log1p,
    log2,
    log10,
    pow,
    radians,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    trunc,
)
from unsicher.settings import options, set_options
from unsicher.units import define_unit

__version__ = "0.1.0"

# Loaded on first use, to keep the import short.
_NAMES_BY_MODULE = {
    "measurement.table": "table",
    "statistics": "Instrument budget compare coverage_factor describe expanded from_counts from_limits from_readings "
    "interval pearson weighted_mean worst_case",
    "propagation": "Formula monte_carlo propagate solve",
    "fitting": "fit fit_line fit_linear fit_polynomial models",
    "io": "from_series load read_table save to_series",
}
_MODULES = ("constants", "plot")
_HOMES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}


def __getattr__(name: str) -> _Any:
    if name in _MODULES:
        return _importlib.import_module(f"unsicher.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'unsicher' has no attribute {name!r}")
    globals()[name] = found = getattr(_importlib.import_module(f"unsicher.{_HOMES[name]}"), name)
    return found


if _sys.modules.get("pandas") is not None:
    _importlib.import_module("unsicher.io.frames.dtype")  # registers dtype="measurement"
