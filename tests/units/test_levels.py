import math
import pickle

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement as M
from unsicher.units import as_unit, conversion

LN10 = math.log(10)


@pytest.mark.parametrize(
    ("level", "unit", "at_20_decibels", "per_decade"),
    [
        ("dBm", "mW", 100, 10),
        ("dBW", "J/s", 100, 10),
        ("dBV", "V", 10, 20),
        ("dBmV", "V", 0.01, 20),
        ("dBuV", "µV", 10, 20),
        ("dBu", "V", 10 * math.sqrt(1e-3 * 600), 20),
    ],
)
def test_levels_convert_there_and_back(level, unit, at_20_decibels, per_decade):
    x, u = M(20, 0.3, level, name="L"), at_20_decibels * LN10 * 0.3 / per_decade
    assert_is(x.to(unit), at_20_decibels, u)
    assert_is(M(at_20_decibels, u, unit).to(level), 20, 0.3)
    assert_same(x.to_si().to(level), x)
    assert x.to(unit).name == x.to(unit).to(level).name == "L"
    assert pickle.loads(pickle.dumps(x)).unit is x.unit is M(f"{x:ascii}").unit


def test_arrays_and_vectors():
    x = M([-30, 0, 10], 0.1, "dBm")
    assert_is(x.to_si(), np.array([1e-6, 1e-3, 1e-2]), np.array([1e-6, 1e-3, 1e-2]) * LN10 / 100)
    assert_same(x.to("mW").to("dBm"), x)
    assert_is(M([x[1], M(100, 0, "mW")])[1], 20, 0)
    pair = us.from_covariance([30, 2], [[0.01, 0.01], [0.01, 0.04]], ["dBm", "mV"]).to_si()
    assert us.covariance(pair[0], pair[1]) == pytest.approx(0.01 * LN10 / 10 * 1e-3)


def test_levels_of_one_kind_differ_by_an_offset():
    assert_is(M(30, 0.2, "dBm").to("dBW") + M(1, 0, "dB"), 1, 0.2)
    assert_is(M(4, 0.2, "dBu").to("dBV"), "1.78", 0.2)
    assert M(29, 0.2, "dBm") < M(0, 0.2, "dBW") < M(31, 0.2, "dBm")


@pytest.mark.parametrize("shape", [(), (2,)])
def test_gains_and_losses(shape):
    level, loss = M(np.full(shape, 10.0), 0.3, "dBm"), M(250, 0.4, "dB")
    for found, value, unit in [
        (level - loss, -240, "dBm"),
        (level + loss, 260, "dBm"),
        (loss + level, 260, "dBm"),
        (level - M(0.2, 0.2, "dB/m") * M(200, 0, "cm"), 9.6, "dBm"),
        (level - M(4, 0.4, "dBm"), 6, "dB"),
        (level - M(-26, 0.4, "dBW"), 6, "dB"),
    ]:
        assert_is(found, value, 0.5)
        assert found.unit is as_unit(unit)


@pytest.mark.parametrize("shape", [(), (2,)])
@pytest.mark.parametrize(
    "meaningless",
    [
        *("x + x", "2 * x", "x / 2", "x * x", "x / x", "1 / x", "x**2", "x + 3", "gain - x", "sum([x, x])"),
        *(
            "np.sum(M([x, x]))",
            "np.hypot(x, x)",
            "x * M(1, 0, 's')",
            "x < gain",
            "np.append(x, gain)",
        ),
        *("x - M(1, 0, 'dBV')", "x + M(1, 0, 'mW')", "x < M(1, 0, 'mW')", "x.to('dBV')", "x.to('V')", "x.to('dB')"),
        *("gain.to('dBm')", "M(1, 0.1).to('dBm')", "M(1, 0.1, 'V').to('dBm')", "M(1, 0.1, 'dBm/Hz')"),
        *("M(1, unit='dBm', relative=0.1)", "us.propagate(math.sqrt)(x)"),
    ],
)
def test_what_has_no_meaning_is_refused(meaningless, shape):
    names = {"x": M(np.full(shape, 10.0), 0.3, "dBm"), "gain": M(3, 0.1, "dB")}
    with pytest.raises(us.UnitError, match="level"):
        eval(meaningless, globals(), names)


@pytest.mark.parametrize(("source", "target"), [("dBm", "mW"), ("V", "dBu"), ("dB", "dBm"), ("dBm", "dBV")])
def test_no_factor_is_given_where_there_is_none(source, target):
    with pytest.raises(us.UnitError, match="no factor"):
        conversion(as_unit(source), as_unit(target))


def test_an_uncertainty_in_decibels(tmp_path):
    assert_is(M(4, "0.2 dB", "dBu"), 4, 0.2)
    assert_is(M("4 dBu ± 0.2 dB"), 4, 0.2)
    with pytest.raises(us.UnitError, match="mW to dB"):
        M(1, "1 mW", "dBm")
    with pytest.raises(us.ParseError, match="does not convert"):
        M("4 dBu ± 2 %")
    (path := tmp_path / "levels.csv").write_text("L / dBu,dL / dB\n4,0.2\n6,0.3\n")
    assert_is(us.read_table(path)["L"][1], 6, 0.3)


def test_a_power_that_is_not_positive_has_no_level():
    with pytest.warns(RuntimeWarning):
        assert np.isnan(M([-1, 1], 0.1, "mW").to("dBm").value[0])


def test_a_line_through_levels():
    length = M([0, 1, 2, 3], 0, "km")
    fit = us.fit_line(length, M([3, 1, -1, -3], 0.1, "dBm"))
    assert (fit.slope.unit, fit.intercept.unit) == (as_unit("dB/km"), as_unit("dBm"))
    assert fit(M(1.5, 0, "km")).to("mW").value == pytest.approx(1)
    detector = us.fit_line(M([0, 10, 20], 0, "dBm"), M([1, 2, 3], 0.1, "V"))
    assert detector(M(10, 0, "mW")).value == pytest.approx(2)


def test_monte_carlo_of_a_level_is_lognormal():
    found = us.monte_carlo(lambda level: level.to("mW"), M(0, 1, "dBm"), seed=1)
    assert np.mean(found.samples) == pytest.approx(math.exp((LN10 / 10) ** 2 / 2), rel=2e-3)


def test_an_instrument_has_no_relative_error_of_a_level():
    with pytest.raises(us.UnitError, match="in dB"):
        us.Instrument("power meter", "dBm", relative=0.02)
