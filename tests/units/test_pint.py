"""Users' own registries, and each name of Pint that its documentation does not promise. docs/units.md lists them."""

import importlib
import math

import pint
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.fixture(scope="module")
def redefined():
    own = pint.UnitRegistry(on_redefinition="ignore")
    M(1 * own.calorie)
    for definition in [
        *("calorie = 4.1868 J", "year = 365 day", "hertz = 2 * pi * radian / second", "gauss = 2 T", "decibel = 0.1"),
        *("degree_Celsius = kelvin; offset: 273", "decibelmilliwatt = 1e-3 watt; logbase: 10; logfactor: 20"),
        *("maxwell = 1e-8 Wb", "school_year = 0.75 year", "own_dBV = volt; logbase: 10; logfactor: 20"),
    ]:
        own.define(definition)
    return own


@pytest.mark.parametrize(
    "name",
    ["calorie", "kilocalorie", "year", "light_year", "hertz", "gauss", "decibel", "degree_Celsius", "decibelmilliwatt"],
)
def test_a_redefined_unit_is_refused(redefined, name):
    with pytest.raises(us.UnitError, match=r"defines it otherwise|logarithmic"):
        M(redefined.Quantity(1.0, name))


def test_other_units_follow_the_users_definitions(redefined):
    assert_is(M(4 * redefined.school_year).to("d"), 3 * 365, 0)
    assert_is(M(4 * redefined.maxwell).to("nWb"), 40, 0)
    assert_is(M(redefined.Quantity(20, "own_dBV")).to("V"), 10, 0)


def test_pints_levels(registry):
    assert_is(M(registry.Quantity(20, "dBm"), registry.Quantity(1, "dB")).to("mW"), 100, 10 * math.log(10))
    assert_is(M(20, 1, "dBW") - registry.Quantity(20, "dBm"), 30, 1)
    with pytest.raises(us.UnitError, match="logarithmic"):
        M(registry.Quantity(0, "dBu"))  # 1 µW, where ours is 0.775 V


def test_plain_classes(registry):
    plain = importlib.import_module("pint.facets.plain")
    assert isinstance(registry.m, plain.PlainUnit)
    assert isinstance(2 * registry.m, plain.PlainQuantity)


def test_the_registry_of_a_quantity(registry):
    assert registry.m._REGISTRY is (2 * registry.m)._REGISTRY is registry


def test_the_upcast_types(registry):
    compat = importlib.import_module("pint.compat")
    assert M in compat.upcast_type_map.values()
    assert isinstance(2 * registry.m * M(1, 0.1), M)


def test_the_definitions(registry):
    assert registry._units["meter"].is_base
    assert registry._units["m"].name == "meter"
    kilometre = registry._units[registry.get_name("km")]
    assert (kilometre.is_base, kilometre.converter.scale, dict(kilometre.reference)) == (False, 1000, {"meter": 1})


def test_the_converters(registry):
    celsius, level = (registry._units[name].converter for name in ("degree_Celsius", "decibelmilliwatt"))
    assert (celsius.offset, celsius.is_logarithmic) == (273.15, False)
    assert (level.is_logarithmic, level.scale, level.logbase, level.logfactor) == (True, 1e-3, 10, 10)
