"""Tests of a series of readings: for balance about a reference, and for a normal distribution."""

import math
from dataclasses import dataclass

import numpy as np

from unsicher.core.floats import Floats
from unsicher.statistics.sample import Sample

# SciPy's p-value of the Shapiro-Wilk test holds up to this many readings.
_MOST_FOR_SHAPIRO = 5000


@dataclass(frozen=True)
class SignTest:
    """How many readings lie above and below the reference. It is passed if |above − below| < √(above + below).

    >>> us.describe([1, 2, 3, 4, 5, 6], reference=2).sign_test
    SignTest(reference=2.0, above=4, below=1, passed=False)
    """

    reference: float
    above: int
    below: int
    passed: bool

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True)
class Normality:
    """The name of the `test` for a normal distribution, its `statistic` and its `p_value`.

    A small p-value speaks against a normal distribution; a large one proves nothing.

    >>> us.describe([1, 2, 3, 4, 100]).normality.p_value < 0.01
    True
    """

    test: str
    statistic: float
    p_value: float


def sign_test(readings: Floats, reference: float) -> SignTest | None:
    """None if every reading equals the reference."""
    # A reference that was calculated, such as the mean, misses an equal reading by rounding.
    noise = 2 * np.spacing(abs(reference)) + np.finfo(float).eps * np.abs(readings - reference).mean()
    above, below = (int(np.count_nonzero(side > noise)) for side in (readings - reference, reference - readings))
    if not above + below:
        return None
    return SignTest(reference, above, below, abs(above - below) < math.sqrt(above + below))


def normality(sample: Sample) -> Normality | None:
    """None for fewer than three readings, or equal ones."""
    from scipy import stats

    if sample.n < 3 or not sample.lengths[0]:
        return None
    few = sample.n <= _MOST_FOR_SHAPIRO
    result = (stats.shapiro if few else stats.normaltest)(sample.directions[0])
    return Normality("Shapiro-Wilk" if few else "D'Agostino-Pearson", float(result.statistic), float(result.pvalue))
