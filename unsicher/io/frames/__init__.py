"""Columns of measurements in pandas. Importing `dtype` or `column` loads pandas, and registers "measurement"."""

from unsicher.io.frames.series import from_series, to_series

__all__ = ["from_series", "to_series"]
