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
from unsicher.units import Unit as Unit
from unsicher.units import define_unit as define_unit

__version__ = "0.1.0"

if _typing.TYPE_CHECKING:
    from unsicher import constants as constants
    from unsicher import plot as plot
    from unsicher.fitting import Fit as Fit
    from unsicher.fitting import LineFit as LineFit
    from unsicher.fitting import fit as fit
    from unsicher.fitting import fit_distribution as fit_distribution
    from unsicher.fitting import fit_line as fit_line
    from unsicher.fitting import fit_linear as fit_linear
    from unsicher.fitting import fit_polynomial as fit_polynomial
    from unsicher.fitting import fit_together as fit_together
    from unsicher.fitting import models as models
    from unsicher.fitting import weighted_mean as weighted_mean
    from unsicher.fitting.result.profile import Profile as Profile
    from unsicher.io.frames.series import from_series as from_series
    from unsicher.io.frames.series import to_series as to_series
    from unsicher.io.storage.save_and_load import load as load
    from unsicher.io.storage.save_and_load import save as save
    from unsicher.io.tables.data_table import DataTable as DataTable
    from unsicher.io.tables.reading import read_table as read_table
    from unsicher.peaks.finding import find_peaks as find_peaks
    from unsicher.peaks.result import Peaks as Peaks
    from unsicher.propagation.black_boxes.propagate import propagate as propagate
    from unsicher.propagation.black_boxes.solve import solve as solve
    from unsicher.propagation.formulas.explanation import Explanation as Explanation
    from unsicher.propagation.formulas.formula import Formula as Formula
    from unsicher.propagation.monte_carlo.complex_result import ComplexMonteCarlo as ComplexMonteCarlo
    from unsicher.propagation.monte_carlo.result import MonteCarlo as MonteCarlo
    from unsicher.propagation.monte_carlo.simulation import monte_carlo as monte_carlo
    from unsicher.reports.table import Table as Table
    from unsicher.reports.table import table as table
    from unsicher.signals.integration import cumulative_trapezoid as cumulative_trapezoid
    from unsicher.signals.spectrum import Spectrum as Spectrum
    from unsicher.signals.spectrum import spectrum as spectrum
    from unsicher.statistics.budget import Budget as Budget
    from unsicher.statistics.budget import budget as budget
    from unsicher.statistics.comparison import Comparison as Comparison
    from unsicher.statistics.comparison import compare as compare
    from unsicher.statistics.coverage import Expanded as Expanded
    from unsicher.statistics.coverage import expanded as expanded
    from unsicher.statistics.coverage import interval as interval
    from unsicher.statistics.description import Description as Description
    from unsicher.statistics.description import describe as describe
    from unsicher.statistics.description import pearson as pearson
    from unsicher.statistics.instrument import Instrument as Instrument
    from unsicher.statistics.limits_and_counts import from_counts as from_counts
    from unsicher.statistics.limits_and_counts import from_limits as from_limits
    from unsicher.statistics.readings import from_readings as from_readings
    from unsicher.statistics.readings import pooled_readings as pooled_readings
    from unsicher.statistics.student import coverage_factor as coverage_factor
    from unsicher.statistics.worst_case import WorstCase as WorstCase
    from unsicher.statistics.worst_case import worst_case as worst_case
else:
    # The same names for Python, where each loads on first use, to keep the import short.
    _MODULES = ("constants", "plot")
    _NAMES_BY_MODULE = {
        "fitting": "Fit LineFit fit fit_distribution fit_line fit_linear fit_polynomial fit_together models "
        "weighted_mean",
        "fitting.result.profile": "Profile",
        "io.frames.series": "from_series to_series",
        "io.storage.save_and_load": "load save",
        "io.tables.data_table": "DataTable",
        "io.tables.reading": "read_table",
        "peaks.finding": "find_peaks",
        "peaks.result": "Peaks",
        "propagation.black_boxes.propagate": "propagate",
        "propagation.black_boxes.solve": "solve",
        "propagation.formulas.explanation": "Explanation",
        "propagation.formulas.formula": "Formula",
        "propagation.monte_carlo.complex_result": "ComplexMonteCarlo",
        "propagation.monte_carlo.result": "MonteCarlo",
        "propagation.monte_carlo.simulation": "monte_carlo",
        "reports.table": "Table table",
        "signals.integration": "cumulative_trapezoid",
        "signals.spectrum": "Spectrum spectrum",
        "statistics.budget": "Budget budget",
        "statistics.comparison": "Comparison compare",
        "statistics.coverage": "Expanded expanded interval",
        "statistics.description": "Description describe pearson",
        "statistics.instrument": "Instrument",
        "statistics.limits_and_counts": "from_counts from_limits",
        "statistics.readings": "from_readings pooled_readings",
        "statistics.student": "coverage_factor",
        "statistics.worst_case": "WorstCase worst_case",
    }
    _HOMES = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}
    _LOADED = [name for name, thing in globals().items() if callable(thing) and not name.startswith("_")]
    __all__ = sorted([*_LOADED, *_HOMES, *_MODULES, "compiled"])

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _importlib.import_module(f"unsicher.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'unsicher' has no attribute {name!r}")
        globals()[name] = found = getattr(_importlib.import_module(f"unsicher.{_HOMES[name]}"), name)
        return found

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


if _sys.modules.get("pandas") is not None:
    _importlib.import_module("unsicher.io.frames.column")  # registers dtype="measurement"
