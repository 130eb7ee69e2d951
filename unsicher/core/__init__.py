"""Inputs, sensitivities to them and derivative rules. Nothing here knows `Measurement`."""

from unsicher.binaries import search_path

__path__[:0] = search_path(__name__)
