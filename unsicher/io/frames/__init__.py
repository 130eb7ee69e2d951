"""Columns of measurements in pandas. Importing `column` loads pandas, and registers the dtype "measurement"."""
