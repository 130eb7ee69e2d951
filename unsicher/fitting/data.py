"""The points of a fit: y, one or more predictors, and the form in which those were given.

Complex y become twice as many real points, with a first axis that runs over the real and the imaginary part. The
predictors get that axis too.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.jacobian import Jacobian
from unsicher.errors import FitError, FitWarning, UnitError
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.statistics.nan_policy import omits_nan
from unsicher.units import Unit


class ComplexDataError(FitError, TypeError):
    """Complex values stand where real ones are needed, or the reverse."""


@dataclass(frozen=True)
class Layout:
    """How the predictors stand together: "single", "tuple", "dict", or along the "first" or "last" axis of an array."""

    kind: str
    names: tuple[str, ...]
    units: tuple[Unit | None, ...]
    # The numbers of each predictor.
    measured: Sequence[Floats]
    # A mask in the shape in which y was given, if points with NaN were left out.
    kept: np.ndarray | None = None
    # The shape of the predictors, if they were given as a grid and y as its `.ravel()`.
    grid: tuple[int, ...] | None = None
    is_complex: bool = False

    @property
    def count(self) -> int:
        """Of the points that are fitted, as the user counts them."""
        return self.measured[0].size // (1 + self.is_complex)

    @property
    def owners(self) -> Indices | None:
        """If the points are complex: for each flat position in y, that of its point's real part."""
        return np.tile(np.arange(self.count), 2) if self.is_complex else None

    def whole_points(self, chosen: Indices) -> Indices:
        """Flat positions, with the other part of each complex point and the axis that runs over the parts."""
        return np.add.outer([0, self.count], np.unique(chosen % self.count)) if self.is_complex else chosen

    def order(self, x: Floats) -> Indices:
        """The flat positions along a predictor, for one part after the other."""
        order = np.argsort(x[0] if self.is_complex else x, axis=None, kind="stable")
        return np.concatenate([order, order + order.size]) if self.is_complex else order

    def centred(self, values: Floats) -> Floats:
        """Flat values less their mean, which is complex if they are."""
        if self.is_complex:
            return np.concatenate([part - part.mean() for part in values.reshape(2, -1)])
        return values - float(values.sum()) / values.size

    def about_constant(self, values: Floats, whiten: Callable[[Floats], Floats]) -> Floats:
        """The whitened residuals that the best constant leaves."""
        ones = whiten(np.ones(values.size))
        left = _without(whiten(values), ones)
        if not self.is_complex:
            return left
        return _without(left, _without(whiten(np.repeat([1.0, 0.0], values.size // 2)), ones))

    def index(self, point: int | np.integer) -> int | str:
        """Where the user finds a point, for messages."""
        point = point % self.count if self.is_complex else point
        return int(point if self.kept is None else np.flatnonzero(self.kept)[point])

    def packed(self, predictors: Sequence[Any]) -> Any:
        if self.kind in ("first", "last"):
            return np.stack(predictors, axis=0 if self.kind == "first" else -1)
        if self.kind == "dict":
            return dict(zip(self.names, predictors, strict=True))
        return predictors[0] if self.kind == "single" else tuple(predictors)

    def unpacked(self, x: object) -> list[Measurement]:
        """New points in this form, in the units of the data and in one shape. Plain numbers are in those units."""
        given = paired_points(*_split(x, self.kind, self.names))
        if len(given) != len(self.units):
            raise FitError(f"This fit has {len(self.units)} predictors, not {len(given)}.")
        predictors = [in_unit_of_data(each, unit, "x") for each, unit in zip(given, self.units, strict=True)]
        shape = np.broadcast_shapes(*(each.shape for each in predictors))
        return [_broadcast(each, shape) for each in predictors]


def _without(vector: Floats, direction: Floats) -> Floats:
    return vector - direction * float((direction @ vector) / (direction @ direction))


class Data:
    """The predictors have one shape: that of y, or that of the grid which y runs through.

    `given_x` and `parts` have the predictors and the one or two parts of y, without an axis that runs over those.
    """

    def __init__(self, layout: Layout, predictors: Sequence[MeasurementArray], *parts: MeasurementArray) -> None:
        self.given_x, self.parts, y = predictors, parts, parts[0]
        if len(parts) > 1:
            y = access.labelled(access.as_array(access.stack(parts)), y.unit, y.name)
            predictors = [
                access.labelled(access.as_array(_broadcast(x, (2, *x.shape))), x.unit, x.name) for x in predictors
            ]
            layout = replace(layout, measured=[x.value for x in predictors], is_complex=True)
        self.layout, self.predictors, self.y = layout, predictors, y
        self.units = (*layout.units, y.unit)
        self.x_values = [each.value for each in predictors]
        self.y_values = y.value.reshape(-1)
        # A joint fit puts the part's key here.
        self.name = y.name

    @property
    def given_shape(self) -> tuple[int, ...]:
        return self.parts[0].shape if self.layout.kept is None else self.layout.kept.shape

    def has_each_point(self, given: object) -> bool:
        """Whether this has an entry for each point that was given: in the shape of y or of the grid, or flat."""
        shapes = (self.given_shape, self.layout.grid or self.given_shape, (math.prod(self.given_shape),))
        return getattr(given, "shape", None) in shapes

    def of_kept_points(self, given: Any) -> Any:
        """Whatever has an entry for each point that was given, without those that were left out."""
        kept = self.layout.kept
        return given.reshape(kept.shape)[kept] if kept is not None and self.has_each_point(given) else given

    def source_name(self, kind: str) -> str:
        """The name of an input that the fit makes, so that a budget tells several fits apart."""
        return kind if self.name in (None, kind) else f"{kind} ({self.name})"


def flat_errors(x: Measurement) -> Jacobian:
    jacobian = access.jacobian_of(x)
    return jacobian if x.ndim == 1 else jacobian.rearranged(lambda values: values.reshape(-1), (x.size,))


def in_unit_of_data(given: object, unit: Unit | None, what: str) -> Measurement:
    x = access.operand(given, texts=True)
    if not isinstance(x, Measurement):
        return access.with_rows(access.constant(x, unit), access.rows_of(given))
    try:
        return x.to(unit)
    except UnitError as error:
        raise UnitError(f"This {what} does not suit the data of the fit: {error}") from None


def paired_points(*given: object) -> tuple[Any, ...]:
    """The arguments that may have an entry for each point, with pandas' columns in the order of the first."""
    return access.paired(*given, category=FitWarning)


def checked_data(
    x: Any,
    y: Any,
    several: str | None = None,
    nan_policy: str = "raise",
    y_name: str = "y",
    can_omit: bool = True,
    takes_complex: bool = False,
) -> Data:
    """`several` is the axis of a square x that runs over the predictors; None allows only one predictor.

    With "first", as in SciPy's `curve_fit`, x may also be a grid whose points a flat y runs through. `can_omit` says
    whether the caller has the option `nan_policy` to offer.
    """
    rows = access.common_rows(y, x)
    if (is_complex := access.is_complex(y)) and not takes_complex:
        raise ComplexDataError(
            "y is complex, and only us.fit and us.fit_together take that, with a model such as "
            "lambda x, R, L: R + 1j*x*L. Here, pass y.real, y.imag, abs(y) or np.angle(y)."
        )
    if any(map(access.is_complex, x.values() if isinstance(x, Mapping) else [x])):
        raise ComplexDataError(
            "x is complex, but must be real: pass x.real, x.imag, abs(x) or np.angle(x). For s = 1j*w, pass w, and "
            "multiply by 1j in the model."
        )
    parts: list[Any] = [
        _series(part, getattr(y, "name", None)) for part in (access.complex_parts(y) if is_complex else [y])
    ]
    y = parts[0]
    if not y.ndim or not y.size:
        raise FitError("y must be a list or an array with at least one point.")
    grid = _grid(x, y.size) if several == "first" and y.ndim == 1 and getattr(x, "ndim", 0) != 1 else None
    shape = grid or y.shape
    kind = _kind(x, shape, several)
    names = tuple(map(str, x.keys())) if kind == "dict" else ()
    # Some may be scalars until they get the shape of y.
    predictors: list[Any] = [
        _series(each, getattr(each, "name", None)) for each in _split(x, kind, list(x.keys()) if kind == "dict" else ())
    ]
    if not predictors:
        raise FitError("x holds no predictor.")
    names = names or (("x",) if kind == "single" else tuple(f"x[{i}]" for i in range(len(predictors))))
    for i, (name, each) in enumerate(zip(names, predictors, strict=True)):
        if each.shape != shape:
            # A constant column of a design, or an open mesh.
            spreads = kind != "single" and each.ndim in (0, len(shape)) and (len(shape) > 1 or not each.ndim)
            if not spreads or any(length not in (1, full) for length, full in zip(each.shape, shape, strict=False)):
                raise FitError(f"The lengths differ: {name} has {_extent(each.shape)}, and y has {_extent(y.shape)}.")
            predictors[i] = _broadcast(each, shape)
    kept = _without_nan([*predictors, *parts]) if omits_nan(nan_policy, FitError) else None
    for name, each in (*zip(names, predictors, strict=True), *((y_name, part) for part in parts)):
        _require_finite(name, each, kept, can_omit)
    series = [*predictors, *parts]
    if kept is not None:
        series = [access.labelled(each[kept.reshape(each.shape)], each.unit, each.name) for each in series]
        rows = rows[kept] if rows is not None and kept.shape == rows.shape else None
    series = [access.with_rows(each, rows) for each in series]
    predictors, parts = series[: len(names)], series[len(names) :]
    units, measured = tuple(each.unit for each in predictors), [each.value for each in predictors]
    return Data(Layout(kind, names, units, measured, kept, grid), predictors, *parts)


def _grid(x: object, size: int) -> tuple[int, ...] | None:
    """The shape of x's points, if they are so many and have several axes."""
    items = list(x.values()) if isinstance(x, Mapping) else x
    if isinstance(items, list | tuple):
        if not items or (len(items) == size and not isinstance(x, Mapping)):
            return None
        shapes = [np.shape(access.operand(item, texts=True)) for item in items]
        found = tuple(map(max, itertools.zip_longest(*shapes, fillvalue=1)))
        options = [found, (len(items), *found)] if isinstance(x, list) else [found]
    else:
        found = getattr(x, "shape", ())
        options = [found[1:], found[:-1], found]
    shape = next((each for each in options if math.prod(each) == size), ())
    return shape if len(shape) > 1 else None


def _without_nan(series: Sequence[Measurement]) -> np.ndarray | None:
    """The points to keep, in the shape of the last series; None for all."""
    missing = [np.isnan(each.value) | np.isnan(access.quiet_u(each)) for each in series]
    kept: np.ndarray = ~np.any([each.reshape(series[-1].shape) for each in missing], axis=0)
    if not kept.any():
        raise FitError("Every point has a NaN, so none is left.")
    return None if kept.all() else kept


def _series(given: object, name: object) -> Measurement:
    series = access.as_measurement(given, texts=True)
    return access.labelled(series, series.unit, name) if series.name is None and isinstance(name, str) else series


def _extent(shape: tuple[int, ...]) -> str:
    return f"{shape[0]} points" if len(shape) == 1 else f"the shape {shape}"


def _kind(x: object, shape: tuple[int, ...], several: str | None) -> str:
    if several is None:
        return "single"
    if isinstance(x, Mapping) or hasattr(x, "columns"):
        return "dict"
    if isinstance(x, list | tuple):
        items = [access.operand(item, texts=True) for item in x]
        is_open_mesh = len(shape) > 1 and all(len(np.shape(item)) in (0, len(shape)) for item in items)
        if not is_open_mesh and not any(np.shape(item) == shape for item in items):
            return "single" if np.shape(items[0] if items else 0) == shape[1:] else "last"
        alike = len({(np.shape(item), getattr(item, "unit", None)) for item in items}) == 1
        if isinstance(x, tuple) or not alike:
            return "tuple"
        found = (len(items), *shape)
    else:
        found = np.shape(access.operand(x, texts=True))
    kinds = [kind for kind, points in (("first", found[1:]), ("last", found[:-1])) if points == shape]
    return several if several in kinds else kinds[0] if kinds else "single"


def _split(x: Any, kind: str, names: Sequence[object]) -> list[object]:
    if kind == "single":
        return [x]
    if kind == "dict" and hasattr(x, "keys"):
        for missing in (name for name in names if name not in x):
            raise FitError(f"The predictor {missing!r} is missing; this fit has {', '.join(map(repr, names))}.")
        return [x[name] for name in names]
    if kind != "last" and isinstance(x, list | tuple):
        return list(x)
    array = access.operand(x, texts=True)
    if not isinstance(array, (MeasurementArray, np.ndarray)) or not array.ndim:
        raise FitError("This fit has several predictors. Give them in the form in which the fit got them.")
    return [array[..., i] for i in range(array.shape[-1])] if kind == "last" else list(array)


def _broadcast(x: Measurement, shape: tuple[int, ...]) -> Measurement:
    return x if x.shape == shape else access.rearranged(x, lambda values: np.broadcast_to(values, shape))


def _require_finite(name: str, series: Measurement, kept: np.ndarray | None, can_omit: bool) -> None:
    checked = [(name, np.asarray(series.value))]
    if access.jacobian_of(series).terms:
        checked.append((f"the uncertainty of {name}", np.asarray(access.quiet_u(series))))
    for what, numbers in checked:
        fine = np.isfinite(numbers) if kept is None else ~kept.reshape(numbers.shape) | np.isfinite(numbers)
        for place in np.argwhere(~fine)[:1] if np.count_nonzero(fine) < fine.size else ():
            found = "NaN" if np.isnan(numbers[tuple(place)]) else "infinite"
            remedy = "leave such points out, as in y[np.isfinite(y)] and the same for x"
            if found == "NaN" and can_omit:
                remedy = 'leave such points out with nan_policy="omit"'
            what = what.replace("the", "The", 1) if what.startswith("the ") else what
            raise FitError(f"{what} is {found} at index {', '.join(map(str, place))}. Correct it, or {remedy}.")
