"""Sampled signals: running integrals and spectra."""
