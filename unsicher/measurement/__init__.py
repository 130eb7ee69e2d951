"""The scalar, the array, and their arithmetic.

`scalar` and `array` define the classes, and end by importing the modules that their methods call.
"""

from unsicher.measurement.scalar import Measurement  # isort: skip
from unsicher.measurement.array import MeasurementArray
from unsicher.measurement.correlation import correlate, correlation, covariance, from_covariance
from unsicher.measurement.mixed import NamedVector as NamedVector

__all__ = ["Measurement", "MeasurementArray", "correlate", "correlation", "covariance", "from_covariance"]
