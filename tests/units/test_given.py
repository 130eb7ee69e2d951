import json
import pickle
import subprocess
import sys

import numpy as np
import pint
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M
from unsicher.units import Unit, as_unit, unit_from_record, unit_to_record


@pytest.fixture(scope="module")
def registry():
    own = pint.UnitRegistry()
    own.define("smoot = 1.7018 m")
    return own


def test_pint_quantities_as_operands_in_either_order(registry):
    x, step = M(1, 0.1, "m"), 3 * registry.cm
    assert_is(x + step, 1.03, 0.1)
    assert_is(step + x, 103, 10)
    assert_is((step * x).to("m^2"), 0.03, 0.003)
    assert_is((np.array([1, 2]) * registry.s / x)[1].to("s/m"), 2, 0.2)
    assert (M(2, 0.1) * registry.cm).unit is (registry.cm * M(2, 0.1)).unit is as_unit("cm")
    assert step < x


def test_pint_quantities_as_arguments(registry):
    assert_is(M(3 * registry.cm, 1 * registry.mm), 3, 0.1)
    assert_is(M(36, 3.6, registry.km / registry.h).to(registry.m / registry.s), 10, 1)
    assert_is(M(registry.Quantity(20, "degC"), registry.Quantity(0.9, "delta_degF")), 20, 0.5)
    assert_is(M(2 * registry.smoot).to("m"), 3.4036, 0)
    assert_is(M(5 * registry.gauss).to("mT"), 0.5, 0)


def test_what_is_no_unit(registry):
    with pytest.raises(us.UnitError, match="a quantity, not a unit"):
        M(1, 0.1, 3 * registry.cm)
    with pytest.raises(us.UnitError, match="logarithmic"):
        M(registry.Quantity(3, "neper"))
    with pytest.raises(TypeError, match="not int"):
        M(1, 0.1, 5)


def test_own_units():
    us.define_unit("Skt")
    us.define_unit("RM", "20 mm")
    us.define_unit("RM", "0,02 m")
    assert_is(M("3.0(2) RM").to("cm"), 6, 0.4)
    assert str(M(4, 0.3, "Skt") * M(2, 0, "mA/Skt")) == "(8.0 ± 0.6) mA"
    with pytest.raises(us.UnitError, match="dimensions differ"):
        M(4, 0.3, "Skt").to(None)


@pytest.mark.parametrize(
    ("name", "definition", "cause"),
    [
        ("m", "2 ft", "already"),
        ("Vs", None, "already means"),
        ("two words", None, "cannot name a unit"),
        ("Nix", "0 m", "positive size"),
        ("Warm", "2 °C", "zero is arbitrary"),
        ("Riese", "1e999 m", "range of floats"),
    ],
)
def test_bad_definitions(name, definition, cause):
    with pytest.raises(us.UnitError, match=cause):
        us.define_unit(name, definition)


@pytest.mark.parametrize("text", ["kΩ", "°C", "ΔK", "Δ°F", "%", "V/√Hz", "°C/min", "Elle/s"])
def test_records_are_plain_data_and_give_the_same_unit(text):
    us.define_unit("Elle", "60 cm")
    unit = as_unit(text)
    assert unit_from_record(json.loads(json.dumps(unit_to_record(unit)))) is unit is pickle.loads(pickle.dumps(unit))


@pytest.mark.parametrize("record", [5, {}, {"terms": [["m", "1e999999999"]]}, {"terms": [["m s", "1"]]}])
def test_damaged_records(record):
    with pytest.raises(us.UnitError, match="damaged"):
        unit_from_record(record)


def test_a_new_process_knows_pickled_units_and_a_pint_imported_later():
    us.define_unit("Elle", "60 cm")
    data = pickle.dumps([M(5, 0.5, "Elle"), M(30, 0.3, "°C") - M(20, 0.4, "°C")])
    script = (
        "import pickle, sys, unsicher as us; x, step = pickle.load(sys.stdin.buffer); import pint;"
        "print(*(f'{y:ascii}' for y in (x.to('m'), step.to('degF'), pint.Quantity(2, 's') * x)), sep=';', end='')"
    )
    output = subprocess.run([sys.executable, "-c", script], input=data, capture_output=True, check=True).stdout
    assert output == b"(3.0 +/- 0.3) m;(18.0 +/- 0.9) delta_degF;(10.0 +/- 1.0) s*Elle"


@pytest.mark.parametrize("arguments", [(), ("m",), ((),)])
def test_a_unit_is_not_made_directly(arguments):
    with pytest.raises(TypeError, match=r'Measurement\(1, unit="m"\)\.unit'):
        Unit(*arguments)
    assert not [name for name in dir(Unit) if not name.startswith("_")]
