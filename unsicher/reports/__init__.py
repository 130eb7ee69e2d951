"""Results in the form in which they go into a report."""
