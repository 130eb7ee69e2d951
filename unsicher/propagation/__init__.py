"""Formulas for the report, black boxes and Monte Carlo."""
