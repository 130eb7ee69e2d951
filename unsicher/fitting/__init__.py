"""Fits whose parameters are measurements, correlated with each other and with the data."""

from unsicher.fitting import common_models as models
from unsicher.fitting.general import fit
from unsicher.fitting.linear import fit_line, fit_linear, fit_polynomial
from unsicher.fitting.mean import weighted_mean
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.line import LineFit

__all__ = ["Fit", "LineFit", "fit", "fit_line", "fit_linear", "fit_polynomial", "models", "weighted_mean"]
