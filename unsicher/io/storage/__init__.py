"""Save results as JSON, and load them with all their correlations. docs/storage.md defines the format."""

from unsicher.io.storage.files import load, save

__all__ = ["load", "save"]
