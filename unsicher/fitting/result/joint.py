"""The result of a fit of several parts, or of one with priors."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.joint import JointModel, Part
from unsicher.fitting.result import summary
from unsicher.fitting.result.figures import Figures
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.solving.estimate import Estimate
from unsicher.notation import escape
from unsicher.notation.cells import Cell, NumberCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options
from unsicher.units import Unit, difference_unit


class _Parts(dict[Hashable, Fit]):
    def __missing__(self, key: Hashable) -> Fit:
        raise KeyError(f"There is no part {key!r}; the parts are {', '.join(map(repr, self))}.")


class PartFit(Fit):
    """Its parameters have the names and the units that its own model gives them."""

    def __init__(self, whole: "JointFit", part: Part, estimate: Estimate, units: Sequence[Unit | None]) -> None:
        self._whole, self._label, self._columns = whole, part.label, part.columns
        at_bounds = [
            own for own, i in zip(part.model.names, part.columns, strict=True) if whole.names[i] in whole._at_bounds
        ]
        super().__init__(part.model, part.data, estimate, units, at_bounds)

    @cached_property
    def _ill_defined(self) -> list[str]:
        whole = self._whole
        return [own for own, i in zip(self.names, self._columns, strict=True) if whole.names[i] in whole._ill_defined]

    def _in_whole(self, key: Any) -> tuple[Fit, Any]:
        if isinstance(key, str | int | np.integer) and not isinstance(key, bool):
            key = self._whole.names[self._columns[self.names.index(str(self[key].name))]]
        return self._whole, key

    def _title(self) -> str:
        return f"{super()._title()}, {self._label or 'the points'} of a joint fit"


class JointFit(Fit):
    """What needs one series of points is left to the parts."""

    def __init__(
        self,
        model: JointModel,
        data: Data,
        whole: Estimate,
        of_parts: Sequence[Estimate],
        units: Sequence[Unit | None],
        units_of_parts: Sequence[Sequence[Unit | None]],
        at_bounds: Sequence[str],
    ) -> None:
        super().__init__(model, data, whole, units, at_bounds)
        self._prior_count = model.priors.target.size
        self._parts = _Parts(
            (part.key, PartFit(self, part, estimate, own))
            for part, estimate, own in zip(model.parts, of_parts, units_of_parts, strict=True)
        )

    def _only_part(self, member: str) -> Fit:
        first, *others = self._parts
        if others:
            raise FitError(f"This fit has several parts. Ask one of them, as in fit.parts[{first!r}]{member}.")
        return self._parts[first]

    def _series(self) -> list[tuple[str, Figures]]:
        return [(part._label if isinstance(part, PartFit) else "", part) for part in self._parts.values()]

    @property
    def x(self) -> Any:
        return self._only_part(".x").x

    @property
    def y(self) -> Any:
        return self._only_part(".y").y

    @cached_property
    def residuals(self) -> Any:
        return self._only_part(".residuals").residuals

    def __call__(self, x: Any) -> Any:
        return self._only_part("(x)")(x)

    def reading(self, values: Any) -> Any:
        return self._only_part(".reading(values)").reading(values)

    def inverse(self, y: Any, near: Any = None) -> Any:
        return self._only_part(".inverse(y)").inverse(y, near)

    def derivative(self, x: Any) -> Any:
        return self._only_part(".derivative(x)").derivative(x)

    def integral(self, a: Any, b: Any) -> Any:
        return self._only_part(".integral(a, b)").integral(a, b)

    @property
    def scatter(self) -> Any:
        return self._only_part("").scatter if len(self._parts) == 1 else None

    @property
    def r2(self) -> Any:
        return self._only_part("").r2 if len(self._parts) == 1 else None

    @property
    def adjusted_r2(self) -> Any:
        return self._only_part("").adjusted_r2 if len(self._parts) == 1 else None

    def _title(self) -> str:
        count = self._prior_count
        priors = f" and {count} prior{'s' * (count > 1)}" * bool(count)
        if len(self._parts) == 1:
            return summary.title(self._only_part("")).replace(" points", f" points{priors}", 1)
        return f"Fit of {len(self._parts)} parts to {sum(part.y.size for part in self._parts.values())} points{priors}"

    def _method(self, style: Options) -> list[str]:
        if len(self._parts) == 1:
            return self._only_part("")._method(style)
        return [escape(summary.method_in_words(self), style), self._table_of_parts(style)]

    def _table_of_parts(self, style: Options) -> str:
        parts = self._parts.values()
        columns: dict[str, list[Cell]] = {
            "part": [str(key) for key in self._parts],
            "model": [part._model_text for part in parts],
            "points": [NumberCell(part.y.size, places=0) for part in parts],
        }
        if self.chi2 is not None:
            name = "deviance" if self._estimate.options.likelihood == "poisson" else "χ²"
            columns[name] = [NumberCell(part.chi2, places=1) for part in parts]
        if self._estimate.scale == "added":
            noises = [part._estimate.own_errors.get("found") for part in parts]
            columns["noise"] = [
                noise and NumberCell(float(np.max(noise.u)), 2, unit=difference_unit(part.y.unit))
                for part, noise in zip(parts, noises, strict=True)
            ]
        return write_table(list(columns), [list(row) for row in zip(*columns.values(), strict=True)], style)
