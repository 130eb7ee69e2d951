"""The libraries behind one face, so that each runs the very same code."""

from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

import GTC
import gvar
import numpy as np
import uncertainties
from uncertainties import umath, unumpy

import unsicher as us
from benchmarks.harness import OURS


class Library(NamedTuple):
    new: Callable[[Any, Any], Any]
    functions: ModuleType
    answer: Callable[[Any], tuple[Any, ...]]
    # gvar keeps every input in one table, and slows down as that grows. Each run gets an empty one.
    reset: Callable[[], Any] = lambda: None


def _empty_gvar_table() -> None:
    gvar.restore_gvar()
    gvar.switch_gvar()


gvar.switch_gvar()


def _gvar(value: Any, u: Any) -> Any:
    return gvar.gvar(value, u)  # looked up anew, since a switch replaces it


def _gtc_array(values: Any, u: Any) -> Any:
    return (
        GTC.la.uarray([GTC.ureal(*pair) for pair in zip(values, u, strict=True)])
        if np.ndim(values)
        else GTC.ureal(values, u)
    )


def _uncertainties_array(values: Any, u: Any) -> Any:
    return unumpy.uarray(values, u) if np.ndim(values) else uncertainties.ufloat(values, u)


SCALARS = {
    OURS: Library(us.Measurement, us, lambda x: (x.value, x.u)),
    "gvar": Library(_gvar, gvar, lambda x: (x.mean, x.sdev), _empty_gvar_table),
    "uncertainties": Library(uncertainties.ufloat, umath, lambda x: (x.nominal_value, x.std_dev)),
    "GTC": Library(GTC.ureal, GTC, lambda x: (x.x, x.u)),
}
ARRAYS = {
    OURS: SCALARS[OURS]._replace(functions=np),
    "gvar": SCALARS["gvar"]._replace(answer=lambda x: (gvar.mean(x), gvar.sdev(x))),
    "uncertainties": Library(_uncertainties_array, unumpy, lambda x: (unumpy.nominal_values(x), unumpy.std_devs(x))),
    "GTC": Library(_gtc_array, np, lambda x: (np.array(GTC.value(x), float), np.array(GTC.uncertainty(x), float))),
    "NumPy": Library(lambda values, u: values, np, lambda x: (x,)),
}


def formula(functions: ModuleType, k: Any, a: Any, b: Any) -> Any:
    return k * a / b**2 * (1 + functions.sin(a) ** 2 / 16) + functions.exp(-a / b)
