"""A column on its way from a file into a table."""

from dataclasses import dataclass, field

import numpy as np

from unsicher.core.floats import Floats
from unsicher.units import Unit


@dataclass(eq=False)
class Column:
    """`values` holds floats, or else texts as objects."""

    name: str | None
    values: np.ndarray
    unit: Unit | None = None
    unknown_unit: str = ""
    u: Floats | None = None
    aliases: list[str] = field(default_factory=list)
    # Those of the column that became its uncertainty.
    aliases_of_u: list[str] = field(default_factory=list)
    # Whether a workbook shows the values as percentages, while they have no unit here.
    is_percentage: bool = False

    @property
    def is_text(self) -> bool:
        return bool(self.values.dtype == object)

    @property
    def label(self) -> str:
        return "a column without a name" if self.name is None else f"the column {self.name!r}"
