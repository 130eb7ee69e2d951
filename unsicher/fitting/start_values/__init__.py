"""Step 4, for a model that is not linear: where to start, and whether another start does better."""
