"""What beginners write: each case works, or says what to write instead."""

import io

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


def column(heading, *cells):
    return us.read_table(io.StringIO("\n".join([f"n;{heading}", *(f"{i};{cell}" for i, cell in enumerate(cells))])))[1]


@pytest.mark.parametrize(
    ("slip", "meaning"),
    [
        (lambda: M(column("alpha", "19,1", "40,9"), 0.1, "°"), "radians"),
        (lambda: M(column("alpha", "1,5", "4,5"), 0.1, "°"), "radians"),
        (lambda: M(column("alpha", "1,5 ± 0,1", "4,5 ± 0,1"), unit="°"), "radians"),
        (lambda: M(column("loss", "12,5", "0,5"), 0.1, "%"), "a fraction"),
        (lambda: np.degrees(np.arcsin(M(0.33, 0.01))).to("°"), "radians"),
        (lambda: np.degrees(np.arcsin(M(0.33, 0.01))) - M(19, 1, "°"), "radians"),
        (lambda: us.compare(np.degrees(np.arcsin(M(0.33, 0.01))), M(19, 1, "°")), "radians"),
        (lambda: M(15, unit="°") + M(10) / 60, "radians"),
    ],
)
def test_a_number_that_is_in_the_unit_already(slip, meaning):
    with pytest.warns(UserWarning, match=f"counts as {meaning}") as caught:
        slip()
    assert len(caught) == 1


def test_results_in_radians_and_fractions_convert_quietly():
    assert_is(M(np.arcsin(M(0.5, 0.01)), unit="°"), 30, "0.661595")
    assert_is(M(M(1, 0.1) / 4, unit="%"), 25, 2.5)


def test_degrees_minutes_and_seconds():
    assert_is(M("15°30'"), 15.5, 0)
    assert_is(M("-15° 30′ 36″ ± 3′"), -15.51, 0.05)
    assert_is(M("15°7,5' ± 0,5'"), 15.125, 1 / 120)
    with pytest.raises(us.ParseError, match="below 60"):
        M("15°70'")


def test_advice():
    with pytest.raises(us.UnitError, match=r'\.to\("K"\)'):
        M(20.3, 0.1, "°C") + 273.15
    with pytest.raises(us.ParseError, match="stopwatch"):
        us.fit_line(["0:30", "1:00", "1:30"], [1, 2, 4])
    with pytest.raises(TypeError, match="name for each column"):
        us.table(M([1, 2], 0.1), M([1, 2], 0.1))
    with pytest.raises(us.FitError, match=r"Write exp\("):
        us.fit("a*e^(-x/tau)", [0, 1, 2], [4, 2, 1])
    with pytest.raises(AttributeError, match=r'fit\["tau"\]'):
        assert us.fit("a*exp(-x/tau)", [0, 1, 2], [4, 2, 1.1]).tau


def test_spellings():
    assert M(4.18, unit="J/(g°C)").to("J/(kg K)").value == pytest.approx(4180)
    assert str((M(4, unit="V/Hz") * us.constants.e).to_si().unit) == "J·s"
    assert us.read_table(io.StringIO("Masse m [g];s [cm]\n1;2\n3;4"))["m"].value.tolist() == [1, 3]


def test_a_model_by_its_name():
    assert us.fit("exponential", [0, 1, 2], M([4, 2, 1], 0.1))["tau"].value == pytest.approx(1 / np.log(2))


def test_a_line_by_its_attributes():
    fit = us.fit_line([0, 1, 2], M([1, 3, 5], 0.1, "V"))
    assert (fit.slope, fit.intercept) == tuple(fit)
    assert str(us.fit_line([1, 2], M([2, 4], 0.1, "V"), through_origin=True).intercept) == "(0 ± 0) V"


def test_a_fitted_power_names_the_unit_of_x():
    x = M([1, 2, 3, 4], unit="K")
    for model in ("a*x^n", us.models.power_law):
        assert "with x as a number in K" in str(us.fit(model, x, M([1, 4, 9, 16], 0.1, "mV")))
    assert "as a number" not in str(us.fit("a*x^2", x, M([1, 4, 9, 16], 0.1, "mV")))


@pytest.mark.parametrize("seed", range(3))
def test_a_resonance_has_positive_parts(seed):
    f = np.linspace(1e3, 2.4e3, 22)
    current = 2 / np.hypot(20, 2 * np.pi * f * 0.01 - 1 / (2 * np.pi * f * 1e-6))
    I = M(np.random.default_rng(seed).normal(current, 1e-3), 1e-3, "A").to("mA")
    model = "U/sqrt(R^2 + (2*pi*x*L - 1/(2*pi*x*C))^2)"
    fit = us.fit(model, M(f / 1e3, unit="kHz"), I, fixed={"U": "2 V"})
    np.testing.assert_allclose(fit.params.to_si().value, [20, 0.01, 1e-6], rtol=0.05)


def test_exact_columns_in_a_table():
    assert us.table({"x": [1.25, 1.5, 2.0]}).split()[2:] == ["1.25", "1.50", "2.00"]
    assert us.table({"n": [1234, 5], "x": [1 / 3, 2 / 3]}, exact_digits=3).split()[4:] == [
        "1234",
        "0.333",
        "5",
        "0.667",
    ]


def test_an_overload_is_no_reading():
    with pytest.warns(us.TableWarning, match="overload"):
        values = column("U", "1.5", "-9.9E37", "+9.91E+37", "1E38").value
    np.testing.assert_array_equal(values, [1.5, np.nan, np.nan, 1e38])
