"""Fits whose parameters are measurements, correlated with each other and with the data."""

from unsicher.fitting import models
from unsicher.fitting.general import fit
from unsicher.fitting.linear import fit_line, fit_linear, fit_polynomial

__all__ = ["fit", "fit_line", "fit_linear", "fit_polynomial", "models"]
