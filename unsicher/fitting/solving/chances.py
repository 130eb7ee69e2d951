"""The tails of χ² and of Student's t.

For whole degrees of freedom they are finite sums (Abramowitz and Stegun, 26.4 and 26.7). These spare a small fit the
import of SciPy's special functions, which takes longer than that of NumPy.
"""

import math

import numpy as np

# Beyond these the sums are slow, or the first term underflows.
_MOST_DOF, _MOST_CHI2 = 400, 1400


def chi2_tail(chi2: float, dof: float) -> float | None:
    """The chance of a χ² at least this large; None without a degree of freedom."""
    if not dof:
        return None
    if dof % 1 or not (0 < dof <= _MOST_DOF and 0 <= chi2 <= _MOST_CHI2):
        from scipy.special import chdtrc

        return float(chdtrc(dof, chi2))
    chance, term = 0.0, math.exp(-chi2 / 2)
    if dof % 2:
        chance, term = math.erfc(math.sqrt(chi2 / 2)), term * math.sqrt(2 * chi2 / math.pi)
    for k in range(2 + int(dof % 2), int(dof) + 1, 2):
        chance += term
        term *= chi2 / k
    return min(chance, 1.0)


def student_tail(t: float, dof: int) -> float:
    """The chance of a t at least this large. It is right to about 10⁻¹³, which does for a test against a limit."""
    if dof > _MOST_DOF:
        from scipy.special import stdtr

        return float(stdtr(dof, -t))
    angle = math.atan2(t, math.sqrt(dof))
    sine, cosine = math.sin(angle), math.cos(angle)
    k = np.arange(2 + dof % 2, dof, 2)
    series = float(dof > 1) + float(np.cumprod((k - 1) / k * cosine**2).sum())
    inside = (angle + sine * cosine * series) * 2 / math.pi if dof % 2 else sine * series
    return (1 - inside) / 2
