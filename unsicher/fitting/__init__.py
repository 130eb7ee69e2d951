"""Fits whose parameters are measurements, correlated with each other and with the data."""

import importlib
from typing import TYPE_CHECKING

from unsicher.fitting.linear import fit_line, fit_linear, fit_polynomial
from unsicher.fitting.mean import weighted_mean
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.line import LineFit

__all__ = [
    "Fit",
    "LineFit",
    "fit",
    "fit_distribution",
    "fit_line",
    "fit_linear",
    "fit_polynomial",
    "fit_together",
    "models",
    "weighted_mean",
]

if TYPE_CHECKING:
    from unsicher.fitting import common_models as models
    from unsicher.fitting.distributions.fitting import fit_distribution
    from unsicher.fitting.general import fit
    from unsicher.fitting.together import fit_together
else:

    def __getattr__(name: str) -> object:
        """Nonlinear fits load on first use, as a line needs neither the formula parser nor a search for starts."""
        if name == "fit":
            return importlib.import_module("unsicher.fitting.general").fit
        if name == "fit_distribution":
            return importlib.import_module("unsicher.fitting.distributions.fitting").fit_distribution
        if name == "fit_together":
            return importlib.import_module("unsicher.fitting.together").fit_together
        if name == "models":
            return importlib.import_module("unsicher.fitting.common_models")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
