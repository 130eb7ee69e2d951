"""Lab files, saved results and pandas. pandas itself loads only when a column is made."""
