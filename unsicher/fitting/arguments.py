"""The arguments of `us.fit` that are about its model: constants, start values and bounds."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

import unsicher.fitting.common_models as models
from unsicher.errors import FitError, FitWarning, UnitError, warn
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.signature import Signature
from unsicher.fitting.solving.minimum import Bounds, Optimum
from unsicher.fitting.units.of_parameters import unit_like_data
from unsicher.measurement import Measurement, access
from unsicher.measurement.hints import ArrayInput
from unsicher.units import Unit


def checked_model(model: str | Callable[..., object]) -> str | Callable[..., object]:
    if isinstance(model, str) and model in models.__all__:
        model = getattr(models, model)
    if model is models.peaks:
        raise TypeError("Say how many peaks there are, as in us.fit(us.models.peaks(2), x, y).")
    if not callable(model) and not isinstance(model, str):
        raise TypeError("us.fit takes the model first, then x and y, as in us.fit('a*exp(-x/tau)', x, y).")
    return model


def checked_dict(fixed: object) -> Mapping[str, object]:
    if fixed is not None and not isinstance(fixed, Mapping):
        raise TypeError(f"fixed is a dict of values by name, such as {{'c': 0}}, not {fixed!r:.40}.")
    return fixed or {}


def listed_or_named(start: Any) -> list[object] | Mapping[str, object] | None:
    if hasattr(start, "to_dict") and all(isinstance(key, str) for key in start.index):  # a Series
        return dict(start.to_dict())
    if start is None or isinstance(start, Mapping):
        return start
    return list(start) if np.iterable(start) and not isinstance(start, str) else [start]


def units_of(given: Mapping[str, object]) -> dict[str, Unit]:
    """Of those that have one."""
    units = {
        name: access.unit_of(access.operand(x, texts=True))
        for name, x in given.items()
        if x is not None and type(x) is not float
    }
    return {name: unit for name, unit in units.items() if unit is not None}


def constants_of(signature: Signature, fixed: Mapping[str, object] | None) -> dict[str, object]:
    given = {signature.known(name, "fixed"): value for name, value in (fixed or {}).items()}
    if set(signature.names) <= set(given):
        raise FitError("The model has no parameter left to fit.")
    # Whole numbers stay whole, as the model may count with them.
    kept = {name for name, value in given.items() if name in signature.settings or type(value) is int}
    kept |= {name for name, value in given.items() if access.is_complex(value)}
    return {name: value if name in kept else access.operand(value, texts=True) for name, value in given.items()}


def of_kept_points(model: object, data: Data, constants: Mapping[str, object]) -> dict[str, object]:
    """A function may take any array, such as a table. A formula can only pair it with the points."""
    kept = {name: data.of_kept_points(value) for name, value in constants.items()}
    points = data.x_values[0].shape
    for name, value in kept.items() if isinstance(model, str) else ():
        shape = getattr(value, "shape", ())
        if any(ours not in (1, theirs) for ours, theirs in zip(shape[::-1], points[::-1], strict=False)):
            sizes = [" × ".join(map(str, each)) for each in (shape, points)]
            raise FitError(
                f"The fixed {name} has {sizes[0]} entries for {sizes[1]} points. Give one value, or one for each "
                "point in the shape of x."
            )
    return kept


def by_name(
    signature: Signature, fixed: Mapping[str, object], given: ArrayInput | None, what: str
) -> dict[str, object]:
    """The entries of a dict or a sequence for the parameters that are fitted."""
    free = [name for name in signature.names if name not in fixed]
    if given is None or isinstance(given, Mapping):
        named = {signature.known(name, what): value for name, value in (given or {}).items()}
    elif len(given) in (len(free), len(signature.names)):
        named = dict(zip(free if len(given) == len(free) else signature.names, given, strict=True))
    else:
        hint = " A model takes x and then each parameter by itself, as in f(x, a, b)." * (len(signature.names) == 1)
        raise FitError(f"{what} has {len(given)} entries for the {len(free)} parameters {', '.join(free)}.{hint}")
    return {name: named[name] for name in free if named.get(name) is not None}


def _number(model: FunctionModel, data: Data, name: str, given: object, what: str) -> float:
    """A start or a bound as the number that the model gets."""
    x = access.operand(given, texts=True)
    if isinstance(x, Measurement):
        try:
            target = model.units[name] if model.units is not None else x.unit and unit_like_data(x.unit, data)
            x = (x if x.unit is None else x.to(target)).value
        except UnitError as error:
            raise UnitError(f"The {what} of {name} has the wrong unit: {error}") from None
    if getattr(x, "ndim", 0) or math.isnan(x):
        raise FitError(f"The {what} of {name} must be one number, not {given!r:.40}.")
    return float(x)


def checked_bounds(model: FunctionModel, data: Data, bounds: ArrayInput | None) -> Bounds | None:
    if (bounds := bounds_as_pairs(bounds, len(model.names))) is None:
        return None
    low, high = np.full(len(model.names), -np.inf), np.full(len(model.names), np.inf)
    for name, pair in by_name(model.signature, model.fixed, bounds, "bounds").items():
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise FitError(f"The bounds of {name} are a pair (low, high), with None for no bound, not {pair!r:.40}.")
        position = model.names.index(name)
        for limits, limit in zip((low, high), pair, strict=True):
            limits[position] = limits[position] if limit is None else _number(model, data, name, limit, "bound")
        if not low[position] < high[position]:
            raise FitError(
                f"The lower bound of {name}, {low[position]:g}, must be below the upper one, {high[position]:g}. Give "
                "bounds as a dict of (low, high) by name; to hold a parameter, use fixed=."
            )
    return low, high


def bounds_as_pairs(bounds: ArrayInput | None, count: int) -> ArrayInput | None:
    """As SciPy has it, a tuple is (all lows, all highs). A list has a pair for each parameter."""
    if bounds is None:
        return None
    if not isinstance(bounds, Mapping | Sequence | np.ndarray) or isinstance(bounds, str):
        raise TypeError(f"bounds is a dict of (low, high) by name, such as {{'a': (0, None)}}, not {bounds!r:.40}.")
    if not isinstance(bounds, tuple) or len(bounds) != 2:
        return bounds
    sides = [list(side) if np.iterable(side) and not isinstance(side, str) else [side] * count for side in bounds]
    if len(sides[0]) != len(sides[1]):
        raise FitError("The lower and the upper bounds differ in length. Give bounds as a dict: {'a': (0, None)}.")
    return list(zip(*sides, strict=True))


def checked_starts(
    model: FunctionModel, data: Data, starts: Mapping[str, object], bounds: Bounds | None
) -> dict[int, float]:
    known = {}
    for position, name in enumerate(model.names):
        low, high = (bounds[0][position], bounds[1][position]) if bounds else (-np.inf, np.inf)
        if name in starts:
            known[position] = _number(model, data, name, starts[name], "start")
            require_within(name, known[position], low, high)
        elif name in model.signature.defaults:
            known[position] = float(np.clip(model.signature.defaults[name], low, high))
    return known


def require_within(name: str, start: float, low: float, high: float) -> None:
    if not low <= start <= high or math.isinf(start):
        raise FitError(f"The start of {name}, {start:g}, lies outside its bounds {low:g} and {high:g}.")


def at_bounds(model: Model, optimum: Optimum, bounds: Bounds | None) -> list[str]:
    if bounds is None:
        return []
    # Where a bound holds a parameter, the free step would take it further beyond than it is away.
    step = optimum.free_step
    below, above = optimum.p - bounds[0], bounds[1] - optimum.p
    held = (below <= 1e-3 * np.maximum(-step, 0)) | (above <= 1e-3 * np.maximum(step, 0))
    names = [name for name, is_held in zip(model.names, held, strict=True) if is_held]
    if names:
        warn(
            f"The fit ended with {' and '.join(names)} at a bound, where the uncertainties do not have their usual "
            "meaning. Widen the bounds, or fix what is at them.",
            FitWarning,
        )
    return names
