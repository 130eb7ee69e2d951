"""Step 6: what the user gets."""
