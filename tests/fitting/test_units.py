"""The units of a model's parameters."""

import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_same
from unsicher import Measurement

T = np.linspace(0.5, 8, 16)
VOLTS = Measurement(np.random.default_rng(7).normal(5 * np.exp(-T / 2) + 1, 0.05), 0.05)
TIME, U = Measurement(T, unit="ms"), VOLTS.with_unit("V")
PLAIN = us.fit("a*exp(-x/tau) + c", T, VOLTS)


def units(fit):
    return [str(p.unit or "") for p in fit]


def of_floats(x, a, tau, c):
    return a * math.exp(-float(x) / float(tau)) + c


@pytest.mark.parametrize("start", [None, [5, 2, 1], {"tau": Measurement(2, unit="ms")}])
@pytest.mark.parametrize("model", ["a*exp(-x/tau) + c", of_floats])
def test_decay(model, start):
    fit = us.fit(model, TIME, U, start)
    assert units(fit) == ["V", "ms", "V"]
    assert_same(fit.params.without_unit(), PLAIN.params, 1e-6)
    assert_same(fit(Measurement(0.003, unit="s")), PLAIN(3).with_unit("V"), 1e-6)


@pytest.mark.parametrize("model", ["a*exp(-x/tau) + c", of_floats])
def test_starts_bounds_and_constants_convert(model):
    fit = us.fit(model, TIME, U, {"tau": "0.002 s"}, bounds={"tau": ("1 us", "1 s")}, fixed={"c": "1000 ± 10 mV"})
    expected = us.fit(model, T, VOLTS, fixed={"c": Measurement(1, 0.01)})["tau"]
    assert (fit["tau"].to("ms").value, fit["tau"].to("ms").u) == pytest.approx((expected.value, expected.u))
    with pytest.raises(us.UnitError, match="tau"):
        us.fit(model, TIME, U, {"tau": "2 V"})


@pytest.mark.parametrize(
    ("model", "start", "expected"),
    [
        ("a*x^2 + b*x + c", None, ["V/ms²", "V/ms", "V"]),
        ("a*exp(-k*x) + c", None, ["V", "1/ms", "V"]),
        ("a*x^n", None, ["V", ""]),
        (us.models.power_law, None, ["V", ""]),
        ("a*(1 + b/sqrt(x))", None, ["V", "ms^(1/2)"]),
        ("exp(phi - w*x)*c + c", [1.6, 0.5, 1], ["", "1/ms", "V"]),
        (lambda x, a, b, c: np.polyval([a, b, c], x), None, ["V/ms²", "V/ms", "V"]),
        (lambda x, a, x0, c: np.where(x < x0, a * (x - x0), 0) + c, [-1, 4.2, 1], ["V/ms", "ms", "V"]),
    ],
)
@pytest.mark.filterwarnings("ignore:The points scatter")
def test_inferred(model, start, expected):
    fit = us.fit(model, TIME, U, start)
    assert units(fit) == expected
    assert_same(fit.params.without_unit(), us.fit(model, T, VOLTS, start).params, 1e-6)


def test_constants_with_units():
    R = Measurement(10, 0.1, "kOhm")
    expected = (PLAIN["tau"].with_unit("ms") / R).to("nF")
    for fit in (
        us.fit("a*exp(-x/(R*C)) + c", TIME, U, fixed={"R": R}),
        us.fit(lambda x, a, C, c: a * np.exp(-x / (R * C)) + c, TIME, U),
        us.fit(lambda x, a, C, c: a * np.exp(-x / (R * C)) + c, TIME, U, {"C": "150 nF"}),
    ):
        assert_same(fit["C"].to("nF"), expected, 1e-6)


def test_a_fixed_number_takes_the_unit_of_its_place():
    fit = us.fit("a*exp(-(x/tau)^n) + c", TIME, U, fixed={"n": 1, "c": 1.0})
    assert units(fit) == ["V", "ms"]
    assert_same(fit.params.without_unit(), us.fit("a*exp(-x/tau) + 1", T, VOLTS).params, 1e-6)


def test_angles_in_degrees():
    angle = np.arange(0.0, 180, 10)
    fit = us.fit(
        "I0*cos(x - phi)^2",
        Measurement(angle, unit="°"),
        Measurement(4 * np.cos(np.radians(angle - 20)) ** 2, 0.1, "mW"),
        {"phi": 10},
    )
    assert units(fit) == ["mW", "°"]
    np.testing.assert_allclose(fit.params.value, [4, 20])


def test_temperatures_and_their_differences():
    celsius = VOLTS.with_unit("°C")
    amplitude, _, room = us.fit(us.models.exponential_offset, TIME, celsius)
    assert (amplitude.to("°F").value, room.to("K").value) == pytest.approx(
        (1.8 * PLAIN["a"].value, PLAIN["c"].value + 273.15)
    )
    assert units(us.fit("room + (T0 - room)*exp(-x/tau)", TIME, celsius)) == ["°C", "°C", "ms"]
    ambient = Measurement(1, 0.1, "°C")
    assert units(us.fit(lambda x, step, tau: ambient + step * np.exp(-x / tau), TIME, celsius)) == ["K", "ms"]


@pytest.mark.parametrize(("model", "unit"), [("a*exp(-x/2) + c", "ms"), ("a*exp(E/x)", "°C")])
@pytest.mark.filterwarnings("ignore:The points scatter")
def test_a_model_that_holds_only_in_one_unit_says_so(model, unit):
    with pytest.warns(us.FitWarning, match=f"plain numbers .x in {unit}, y in V"):
        fit = us.fit(model, Measurement(T, unit=unit), U)
    assert units(fit) == ["", ""]
    assert_same(fit.params, us.fit(model, T, VOLTS).params, 1e-6)


@pytest.mark.filterwarnings("ignore:The points scatter")
def test_a_constant_in_the_wrong_unit():
    mass = Measurement(2, 0.1, "kg")
    with pytest.raises(us.UnitError):
        us.fit(lambda x, a: a * x + mass, TIME, U)
    with pytest.raises(us.UnitError, match="c"):
        us.fit("a*x + c", TIME, U, fixed={"c": mass})


@pytest.mark.parametrize("fit", [us.fit_line, lambda x, y: us.fit("a*x + b", x, y)])
def test_parameters_against_celsius_count_from_its_zero(fit):
    slope, intercept = fit(Measurement([0, 50, 100], unit="°C"), Measurement([100, 120, 140], 0.1, "Ohm"))
    root = -intercept / slope
    assert (str(slope.unit), str(root.unit), root.value) == ("Ω/°C", "Δ°C", pytest.approx(-250))
    assert (Measurement("0 °C") + root).to("K").value == pytest.approx(23.15)
    with pytest.raises(us.UnitError, match="count from 0 °C"):
        slope * Measurement("25 °C")
