"""Measurements and their arithmetic, in four steps, of which each imports only earlier ones.

1. `records/` calculates on plain records.
2. `classes` wraps these as `Measurement` and `MeasurementArray`.
3. `access` is how everything above looks into measurements and builds them.
4. `numpy_functions/` fills `numpy_table`, which the classes consult. `functions` and `correlations` are public.
"""

from importlib.machinery import ExtensionFileLoader

from unsicher.measurement import numpy_functions  # noqa: F401 (fills the table)
from unsicher.measurement.classes import ComplexMeasurement, Measurement, MeasurementArray
from unsicher.measurement.correlations import correlate, correlation, covariance, from_covariance
from unsicher.measurement.named_vector import NamedVector as NamedVector
from unsicher.measurement.records import scalar

compiled: bool = isinstance(scalar.__loader__, ExtensionFileLoader)

__all__ = [
    "ComplexMeasurement",
    "Measurement",
    "MeasurementArray",
    "compiled",
    "correlate",
    "correlation",
    "covariance",
    "from_covariance",
]
