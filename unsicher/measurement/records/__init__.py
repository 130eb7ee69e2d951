"""Arithmetic on plain records of value, sensitivities and unit. Nothing here knows `Measurement`.

`scalar` and `array` define the records, `building` makes them, `elementwise` applies a rule to them, and `operands` and
`construction` get them from what users pass.
"""

from unsicher.binaries import search_path

__path__[:0] = search_path(__name__)
