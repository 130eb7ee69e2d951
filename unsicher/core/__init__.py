"""Inputs, sensitivities to them and derivative rules. Nothing here knows `Measurement`."""
