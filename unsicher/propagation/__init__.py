"""Formulas for the report, black boxes and Monte Carlo. SymPy and SciPy load only when they are needed."""

from unsicher.propagation.black_box import propagate
from unsicher.propagation.formula import Formula
from unsicher.propagation.roots import solve
from unsicher.propagation.simulation import monte_carlo

__all__ = ["Formula", "monte_carlo", "propagate", "solve"]
