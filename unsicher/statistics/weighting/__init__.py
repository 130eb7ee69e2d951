"""Generalised least squares on measurements: what means and fits share."""

from unsicher.statistics.weighting.counts import count_bias, zero_counts
from unsicher.statistics.weighting.point_errors import PointErrors
from unsicher.statistics.weighting.projection import Projection, Undetermined, tail_probability
from unsicher.statistics.weighting.whitening import Whitening

__all__ = ["PointErrors", "Projection", "Undetermined", "Whitening", "count_bias", "tail_probability", "zero_counts"]
