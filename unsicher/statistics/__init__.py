"""From readings to a result: means, instruments, coverage and budgets."""

from unsicher.statistics.comparison import compare
from unsicher.statistics.contributions import budget
from unsicher.statistics.coverage import expanded, interval
from unsicher.statistics.description import describe, pearson
from unsicher.statistics.inputs import from_counts, from_limits
from unsicher.statistics.instrument import Instrument
from unsicher.statistics.linear_sum import worst_case
from unsicher.statistics.readings import from_readings, pooled_readings
from unsicher.statistics.student import coverage_factor

__all__ = [
    "Instrument",
    "budget",
    "compare",
    "coverage_factor",
    "describe",
    "expanded",
    "from_counts",
    "from_limits",
    "from_readings",
    "interval",
    "pearson",
    "pooled_readings",
    "worst_case",
]
