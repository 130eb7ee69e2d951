"""Figures for a lab report. Each function draws into `ax`, or into a new figure, and returns the Matplotlib axes.

>>> t = Measurement([0, 1, 2, 3], unit="s", name="t")
>>> U = Measurement([1.1, 2.9, 4.9, 7.1], 0.5, "V", name="U")
>>> us.plot.fit(us.fit_line(t, U)).figure.savefig("line.pdf")
"""

from unsicher.plot.budgets import budget
from unsicher.plot.fits import fit
from unsicher.plot.peak_marks import peaks
from unsicher.plot.points import errorbar
from unsicher.plot.profiles import contour, profile
from unsicher.plot.readings import histogram, probability
from unsicher.plot.simulations import monte_carlo

__all__ = ["budget", "contour", "errorbar", "fit", "histogram", "monte_carlo", "peaks", "probability", "profile"]


def __dir__() -> list[str]:
    return __all__
