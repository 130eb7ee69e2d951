"""`us.fit_distribution`: maximum likelihood for single events. `fitting.py` runs the steps."""
