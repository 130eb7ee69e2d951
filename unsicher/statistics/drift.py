"""Whether readings drift or follow each other, so that s/√n is too small for their mean."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitWarning, warn

# The chance that one of the two tests objects to sound readings, in any series of a call.
_FALSE_ALARM = 0.001
# Fewer readings fall into order by chance more often than that.
_FEWEST = 7
# What is plain, however many readings there are: a trend's share of the variance, and the correlation of neighbours.
_PLAIN_TREND, _PLAIN_CORRELATION = 0.1, 0.2


def warn_of_drift(
    series: Sequence[Floats] | Floats, lengths: Sequence[float] | Floats, subject: Callable[[int], str]
) -> None:
    """For deviations from the mean and their root sums of squares. `subject` names a series in the warning."""
    for index, (deviations, length) in enumerate(zip(series, lengths, strict=True)):
        if deviations.size < _FEWEST or not length:
            continue
        if not 1e-140 < length < 1e140:
            deviations, length = deviations / length, 1.0
        chance = _FALSE_ALARM / 2 / len(series)
        if _drifts(deviations, length, chance):
            finding = "drift"
        elif _follow_each_other(deviations, length, chance):
            finding = "follow each other (they are autocorrelated)"
        else:
            continue
        readings = subject(index)
        steps = np.diff(deviations)
        if steps.min() >= 0 or steps.max() <= 0:
            start = f"{readings} are in order of size. If they were merely sorted, all is well. If not, they drift"
        else:
            start = f"{readings} {finding}"
        warn(
            f"{start}, so the uncertainty of their mean is too small. Plot them in the order in which they were "
            "taken. Fit a drift with us.fit_line, or pass the means of blocks that are long enough to be independent.",
            FitWarning,
        )
        return


def _drifts(deviations: Floats, length: float, chance: float) -> bool:
    """Student's test of the slope against the order."""
    n = deviations.size
    share = (_moment(deviations) / length) ** 2 / (n * (n * n - 1) / 12)
    if share < _PLAIN_TREND:
        return False
    from scipy.special import betainc

    return bool(betainc((n - 2) / 2, 0.5, max(1 - share, 0.0)) < chance)


def _moment(deviations: Floats) -> float:
    """Σ i·dᵢ, by rows and columns, since an array of all i would cost more than the mean itself."""
    width = math.isqrt(deviations.size)
    whole = deviations.size // width * width
    table, ones = deviations[:whole].reshape(-1, width), np.ones(width)
    rows = table @ np.column_stack([ones, np.arange(width)])
    rest = deviations[whole:] @ np.arange(whole, deviations.size)
    return float(width * (rows[:, 0] @ np.arange(len(table))) + rows[:, 1].sum() + rest)


def _follow_each_other(deviations: Floats, length: float, chance: float) -> bool:
    """Von Neumann's test of successive differences, in the form of a correlation."""
    n = deviations.size
    correlation = (deviations[1:] @ deviations[:-1] + (deviations[0] ** 2 + deviations[-1] ** 2) / 2) / length**2
    sigmas = correlation / math.sqrt((n - 2) / (n * n - 1))
    return bool(correlation > _PLAIN_CORRELATION and math.erfc(sigmas / math.sqrt(2)) / 2 < chance)
