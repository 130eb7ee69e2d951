"""Step 1: the model, as values and derivatives on plain numbers."""
