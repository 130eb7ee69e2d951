"""The `unsicher` program: a prompt, and one module for each command."""

from unsicher.cli.program import main

__all__ = ["main"]
