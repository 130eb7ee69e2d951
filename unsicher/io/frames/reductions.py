"""Sums, means and their kin over a whole column, with pandas' rules for missing values."""

import math

import numpy as np

from unsicher.core.floats import Floats
from unsicher.io.frames import vectors
from unsicher.measurement import Measurement, MeasurementArray, access

REDUCTIONS = ("sum", "prod", "mean", "median", "min", "max", "var", "std", "sem")
ACCUMULATIONS = ("cumsum", "cumprod", "cummin", "cummax")


def unsupported(name: str) -> TypeError:
    return TypeError(
        f"A column of measurements does not support operation '{name}'. Apply it to the plain values, which "
        "us.from_series(column).value gives."
    )


def reduced(
    x: MeasurementArray, name: str, skipna: bool = True, min_count: int = 0, ddof: int = 1
) -> Measurement | float:
    """One measurement, or NaN."""
    if name not in REDUCTIONS:
        raise unsupported(name)
    missing = np.isnan(x.value)
    if missing.any():
        if not skipna:
            return math.nan
        x = x[~missing]
    is_spread = name in ("var", "std", "sem")
    if len(x) < (min_count if name in ("sum", "prod") else ddof + 1 if is_spread else 1):
        return math.nan
    function = getattr(np, "std" if name == "sem" else name)
    result: Measurement = function(x, ddof=ddof) if is_spread else function(x)
    return result / math.sqrt(len(x)) if name == "sem" else result


def quantiles(x: MeasurementArray, shares: Floats, interpolation: str) -> MeasurementArray:
    present = x[~np.isnan(x.value)]
    if not len(present):
        return vectors.taken(present, np.full(len(shares), -1))
    return access.as_array(np.quantile(present, shares, method=interpolation))  # type: ignore[call-overload]


def accumulated(x: MeasurementArray, name: str, skipna: bool = True) -> MeasurementArray:
    """The running sum, product, minimum or maximum. Without `skipna`, it ends at the first missing value."""
    missing = np.isnan(x.value)
    used = ~(missing if skipna else np.logical_or.accumulate(missing))
    x = x[used]
    if name in ("cumsum", "cumprod"):
        running = getattr(np, name)(x)
    else:
        record = (np.minimum if name == "cummin" else np.maximum).accumulate(x.value)
        is_new = np.concatenate([[True], record[1:] != record[:-1]])[: len(x)]
        running = x[np.flatnonzero(is_new)[np.cumsum(is_new) - 1]]
    return vectors.taken(running, np.where(used, np.cumsum(used) - 1, -1))
