"""Calculate with measured values."""

__version__ = "0.1.0"
