import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unsicher as us
from tests.checks import assert_is, shown
from unsicher import Measurement

HALF_WIDTHS = {"normal": 1, "rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}


@given(
    absolute=st.sampled_from([0, 0.3]),
    relative=st.sampled_from([0, 0.01]),
    resolution=st.sampled_from([0, 0.1]),
    digits=st.sampled_from([0.5, 3]),
    distribution=st.sampled_from(list(HALF_WIDTHS)),
    shared=st.booleans(),
)
def test_each_reading_has_the_data_sheets_error(absolute, relative, resolution, digits, distribution, shared):
    sheet = {"absolute": absolute, "relative": relative, "resolution": resolution, "digits": digits * bool(resolution)}
    meter = us.Instrument("meter", distribution=distribution, shared=shared, **sheet)
    for values in (np.array([-20, 0, 5, 300]), -7, 12):
        limit = absolute + digits * resolution + relative * np.abs(values)
        x = meter.read(values)
        assert_is(x, values, limit / HALF_WIDTHS[distribution])
        assert x.u_systematic == pytest.approx(x.u)
        assert us.worst_case(x).limit == pytest.approx(limit)


@pytest.mark.parametrize(
    ("shared", "of_mean", "of_difference", "worst_difference"), [(True, 0.2, 0, 0), (False, 0.1, math.sqrt(0.08), 0.4)]
)
def test_what_sharing_changes(shared, of_mean, of_difference, worst_difference):
    ruler = us.Instrument("ruler", absolute=0.2, shared=shared)
    x = ruler.read([1, 2, 3, -4])
    assert x.mean().u == pytest.approx(of_mean)
    assert us.worst_case(x.mean()).limit == pytest.approx(0.2)
    for difference in (x[0] - x[3], x[0] - ruler.read(7)):
        assert difference.u == pytest.approx(of_difference)
        assert us.worst_case(difference).limit == pytest.approx(worst_difference)


def test_a_gain_cancels_in_a_ratio():
    meter = us.Instrument("meter", relative=0.01)
    assert (meter.read(8) / meter.read(2)).u == pytest.approx(0, abs=1e-16)


def test_opposite_signs_do_not_cancel():
    meter = us.Instrument("meter", relative=0.01)
    x = meter.read([5, -5, -5])
    assert (x[0] - x[1]).u == (meter.read(5) - meter.read(-5)).u == shown("0.0707107")
    assert (x[1] - x[2]).u == 0


@pytest.mark.parametrize("relative", [0, 0.01])
def test_rounding_is_each_readings_own(relative):
    meter = us.Instrument("meter", resolution=0.1, digits=2, relative=relative)
    difference = meter.read(5) - meter.read(5)
    assert difference.u == pytest.approx(0.1 / math.sqrt(6))
    assert us.worst_case(difference).limit == pytest.approx(0.1)


def test_calliper():
    calliper = us.Instrument("calliper", "mm", absolute=0.05, relative=1e-4)
    h, d = calliper.read(Measurement(40, 0.02, "mm")), calliper.read(Measurement(20, 0.03, "mm"))
    mu = h**2 / 12 + d**2 / 16
    assert (mu.u_random, mu.u_systematic, mu.u) == (shown("0.152980"), shown("0.490000"), shown("0.513325"))
    assert us.worst_case(mu, over="systematic").limit == shown("0.642980")


def test_units_are_converted():
    meter = us.Instrument("meter", "V", absolute="2 mV", relative="1 %")
    x = meter.read(Measurement(300, unit="mV", name="U"))
    assert_is(x, 300, 5)
    assert (str(x.unit), x.name, meter.read(1, name="V").name) == ("mV", "U", "V")
    assert (x - meter.read(0.3)).u == pytest.approx(0, abs=1e-14)
    assert str(us.Instrument("ruler", resolution="1 mm").read(3).unit) == "mm"


def test_a_thermometers_share_is_of_what_it_displays():
    thermometer = us.Instrument("thermometer", "°C", absolute="0.3 K", relative=0.01)
    assert_is(thermometer.read(20), 20, 0.5)
    assert_is(thermometer.read("293.15 K"), 293.15, 0.5)
    assert_is(thermometer.read("68 °F"), 68, 0.9)


def test_units_that_do_not_suit_are_refused():
    with pytest.raises(us.UnitError, match="meter reads values in V, not in s"):
        us.Instrument("meter", "V", absolute=1).read("3 s")
    ruler = us.Instrument("ruler", absolute=0.5)
    assert_is(ruler.read("3 mm"), 3, 0.5)
    with pytest.raises(us.UnitError, match="in mm and now in m"):
        ruler.read("3 m")


def test_a_missing_reading_leaves_the_others_alone():
    x = us.Instrument("meter", relative=0.1, resolution=1).read([10, np.nan, -20])
    np.testing.assert_allclose(x.u, [1.5, np.nan, 2.5])


def test_a_copy_is_the_same_instrument_and_a_twin_is_not():
    ruler, twin = us.Instrument("ruler", "mm", absolute=0.5), us.Instrument("ruler", "mm", absolute=0.5)
    assert us.correlation(ruler.read(1), pickle.loads(pickle.dumps(ruler)).read(2)) == pytest.approx(1)
    assert us.correlation(ruler.read(1), twin.read(1)) == 0
    assert repr(ruler) == "Instrument('ruler', 'mm', absolute=0.5)"
    with pytest.raises(AttributeError):
        ruler.absolute = 1


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ({"absolute": -1}, "absolute.*not negative"),
        ({"resolution": math.nan}, "resolution.*finite"),
        ({"absolute": [1, 2]}, "one finite number"),
        ({"relative": 2}, "0.01"),
        ({"relative": "2 V"}, "absolute="),
        ({"digits": 2}, "resolution="),
        ({"distribution": "flat"}, "rectangular"),
        ({"unit": "V", "absolute": "1 s"}, "dimensions differ"),
    ],
)
def test_bad_data_sheets(sheet, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.Instrument("meter", **sheet)


def test_a_share_of_a_temperature_needs_the_displayed_scale():
    reading = Measurement(20, unit="°C")
    assert_is(us.Instrument("probe", "°C", absolute="0.1 K", relative=0.01).read(reading), 20, 0.3)
    with pytest.raises(us.UnitError, match="unit that it displays"):
        us.Instrument("probe", absolute="0.1 K", relative=0.01).read(reading)
