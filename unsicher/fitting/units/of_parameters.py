"""Decide whether a model runs on values with units or on plain numbers, and what units its parameters have."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitWarning, UnitError, muted, warn
from unsicher.fitting.data import ComplexDataError, Data
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.model.signature import Signature
from unsicher.fitting.units.from_derivatives import scaled_units
from unsicher.fitting.units.from_operations import traced_units
from unsicher.fitting.units.products import product_unit, tidied
from unsicher.measurement import Measurement, access
from unsicher.units import Unit, conversion, difference_unit, has_offset, si_factor, unit_dimension
from unsicher.units.converting import doubt_about_turns


def model_for(signature: Signature, data: Data, fixed: dict[str, object], given: Mapping[str, Unit]) -> FunctionModel:
    """The model with units if it can run with them, as they then convert by themselves. `given` is from the start."""
    plain = FunctionModel(signature, fixed, data.layout, data.y.unit, None)
    if not any((*data.units, *given.values(), *map(access.unit_of, fixed.values()))) and _runs(plain, data):
        return plain
    failures = []
    for labelled, units in _candidates(signature, data, fixed, given):
        model = FunctionModel(signature, labelled, data.layout, data.y.unit, units)
        try:
            result = access.converted(access.as_measurement(model.raw(data.x_values, _trial(model))), data.y.unit)
        except ComplexDataError:
            raise
        except Exception as error:
            failures.append(error)
        else:
            if result.unit is data.y.unit or not has_offset(data.y.unit):
                return model
    model = FunctionModel(signature, {n: _like_data(x, data) for n, x in fixed.items()}, data.layout, data.y.unit, None)
    if not _runs(model, data):
        causes = "".join(f" ({error})" for error in failures[:1])
        raise UnitError(f"The units in the model do not work out{causes}. Check it, or give start values with units.")
    return model


def _trial(model: FunctionModel) -> Floats:
    return np.array([math.sqrt(n + 2) for n in range(len(model.names))])


@muted()
def _runs(model: FunctionModel, data: Data) -> bool:
    """Whether plain numbers suit the model. They do not if it uses constants with units."""
    try:
        result = model.raw(data.x_values, _trial(model))
        if isinstance(result, Measurement) and access.unit_of(result) is not None:
            access.converted(result, data.y.unit)
    except UnitError:
        return False
    except ComplexDataError:
        raise
    except (ArithmeticError, ValueError):
        pass  # the trial values may lie outside the model's domain
    return True


def _candidates(
    signature: Signature, data: Data, fixed: dict[str, object], given: Mapping[str, Unit]
) -> Iterator[tuple[dict[str, object], dict[str, Unit | None]]]:
    """Fixed values and units of parameters to try, the likeliest first."""
    free = [name for name in signature.names if name not in fixed]
    bare = [
        name
        for name in signature.names
        if isinstance(fixed.get(name), int | float | Measurement) and not access.unit_of(fixed[name])
    ]
    x = data.layout.packed([access.constant(each.value, each.unit) for each in data.given_x])
    # A fixed number without a unit is a pure number if it can be, and else in the unit that its place demands.
    for labelled in (
        chosen for count in range(min(len(bare), 4) + 1) for chosen in itertools.combinations(bare, count)
    ):
        try:
            units = traced_units(
                lambda traces: signature.call(x, {**fixed, **traces}), [*free, *labelled], given, data.y.unit
            )
        except Exception:
            continue  # the model does something that the stand-ins cannot follow
        units = {name: given.get(name) or tidied(unit, data.units) for name, unit in units.items()}
        constants = fixed | {name: access.as_measurement(fixed[name]).with_unit(units[name]) for name in labelled}
        yield constants, units
        if any(has_offset(unit) for unit in units.values()):
            yield constants, {name: given.get(name) or (difference_unit(unit)) for name, unit in units.items()}
    yield fixed, {name: given.get(name) for name in free}


def _like_data(x: object, data: Data) -> object:
    return x.to(unit_like_data(x.unit, data)) if isinstance(x, Measurement) and x.unit is not None else x


def unit_like_data(unit: Unit, data: Data) -> Unit | None:
    """A product of the data's units with this dimension, or else the unit itself."""
    own = [each for each in data.units if each is not None]
    products = (
        product_unit([(data.y.unit, of_y), (x_unit, of_x)])
        for of_y in (0, 1, -1)
        for of_x in (1, -1, 0, 2, -2, 3, -3)
        for x_unit in data.layout.units
    )
    if unit in own or not unit_dimension(unit):
        return unit if unit in own else next((each for each in own if not unit_dimension(each)), None)
    alike = (each for each in (*own, *products) if each and unit_dimension(each) == unit_dimension(unit))
    # A frequency is not like data in °/s.
    return next((each for each in alike if not doubt_about_turns(each, unit)), unit)


def guess_for(model: FunctionModel, data: Data, guess: Guess | None) -> Guess | None:
    """A guess gives numbers in the units of the data, and a start may have given its parameter another."""
    if guess is None or model.units is None:
        return guess
    units = {name: unit for name, unit in model.units.items() if unit and unit_dimension(unit)}
    factors = {name: conversion(unit_like_data(unit, data), unit)[0] for name, unit in units.items()}
    return lambda x, y: [{name: n * factors.get(name, 1.0) for name, n in each.items()} for each in guess(x, y)]


def parameter_units(model: FunctionModel, data: Data, p: Floats, given: Mapping[str, Unit]) -> list[Unit | None]:
    """The units of the fitted numbers."""
    if model.units is not None:
        return [model.units[name] for name in model.names]
    passed = {name: unit_like_data(unit, data) for name, unit in given.items()}
    if not any(data.units):
        return [passed.get(name) for name in model.names]
    constants = {
        name: x
        for name, x in model.fixed.items()
        if isinstance(x, Measurement) and access.unit_of(x) is not None and not x.shape
    }
    others = {name: x for name, x in model.fixed.items() if name not in constants}
    widened = FunctionModel(model.signature, others, data.layout, data.y.unit, None)
    numbers = dict(zip(model.names, p, strict=True)) | {name: x.value for name, x in constants.items()}
    found = scaled_units(widened, data, np.array([numbers[name] for name in widened.names]))
    if found is None:
        _warn_of_plain_numbers(data, [name for name in model.names if name not in given])
        return [passed.get(name) for name in model.names]
    units = dict(zip(widened.names, found, strict=True))
    for name, unit in (passed | {name: x.unit for name, x in constants.items()}).items():
        if _size(unit, name in given) != _size(units[name], name in given):
            raise UnitError(f"In this model {name} is in {units[name] or 'no unit'}, but it was given in {unit}.")
    return [units[name] for name in model.names]


def _size(unit: Unit | None, dimension_only: bool) -> object:
    dimension, factor = (unit_dimension(unit), si_factor(unit)) if unit else ((), 1)
    return dimension if dimension_only else (dimension, factor)


def _warn_of_plain_numbers(data: Data, unlabelled: list[str]) -> None:
    series = zip((*data.layout.names, "y"), data.units, strict=True)
    units = ", ".join(f"{name} in {unit}" for name, unit in series if unit is not None)
    result = f", and no unit could be found for {', '.join(unlabelled)}" if unlabelled else ""
    warn(
        f"The model does not hold in every unit. It got plain numbers ({units}){result}. Pass its constants with their "
        'units through fixed=, convert °C with .to("K"), or fit x.without_unit() and y.without_unit().',
        FitWarning,
    )
