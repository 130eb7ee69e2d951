"""Step 5: the units of the parameters."""
