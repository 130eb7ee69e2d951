"""Save results as JSON, and load them with all their correlations. docs/storage.md defines the format."""
