import math

import pytest

import unsicher as us
from unsicher.notation import write_unit
from unsicher.settings import current
from unsicher.units import as_unit, conversion, si_unit
from unsicher.units.pint_adapter import entries


@pytest.mark.parametrize(
    ("spelling", "symbol", "factor", "si"),
    [
        ("Nm", "N·m", 1, "J"),
        ("kNm", "kN·m", 1e3, "J"),
        ("Vs", "V·s", 1, "Wb"),
        ("As", "A·s", 1, "C"),
        ("mAs", "mA·s", 1e-3, "C"),
        ("Pas", "Pa·s", 1, "Pa·s"),
        ("mPas", "mPa·s", 1e-3, "Pa·s"),
        ("Ohm", "Ω", 1, "Ω"),
        ("kOhm", "kΩ", 1e3, "Ω"),
        ("M\u2126", "MΩ", 1e6, "Ω"),
        ("m\u03a9", "mΩ", 1e-3, "Ω"),
        ("\u00b5F", "µF", 1e-6, "F"),
        ("\u03bcF", "µF", 1e-6, "F"),
        ("uF", "µF", 1e-6, "F"),
        ("Grad", "°", math.pi / 180, "rad"),
        ("Bar", "bar", 1e5, "Pa"),
        ("mBar", "mbar", 100, "Pa"),
        ("Torr", "Torr", 101325 / 760, "Pa"),
        ("mG", "mG", 1e-7, "T"),
        ("kp", "kp", 9.80665, "N"),
        ("dpt", "dpt", 1, "1/m"),
        ("Angström", "Å", 1e-10, "m"),
        ("U/min", "rpm", math.pi / 30, "rad/s"),
        ("Volt", "V", 1, "V"),
        ("kilometers", "km", 1e3, "m"),
        ("Grad Celsius", "°C", 1, "K"),
        ("V/mA", "V/mA", 1e3, "Ω"),
        ("g/cm3", "g/cm³", 1e3, "kg/m³"),
        ("kg*m**2 s^-2", "kg·m²/s²", 1, "J"),
        ("Am²", "A·m²", 1, "A·m²"),
        ("J/kgK", "J/(kg·K)", 1, "J/(kg·K)"),
        ("W/m²K", "W/(m²·K)", 1, "W/(m²·K)"),
        ("nV/sqrt(Hz)", "nV/Hz^(1/2)", 1e-9, "V/Hz^(1/2)"),
        ("s-1", "1/s", 1, "1/s"),
    ],
)
def test_lab_spellings(spelling, symbol, factor, si):
    unit = as_unit(spelling)
    assert (str(unit), str(si_unit(unit))) == (symbol, si)
    assert conversion(unit, as_unit(si))[0] == pytest.approx(factor, rel=1e-14)


@pytest.mark.parametrize(
    ("spelling", "advice"),
    [
        ("Kg", "Did you mean 'kg'"),
        ("parsnip", "define_unit"),
        ("grad", "gon"),
        ("Tm", "T·m"),
        ("W/mK", r"W/\(m·K\)"),
        ("J/kg K", "two ways"),
        ("ms^-1", "write m/s or 1/ms"),
        ("kg ms⁻²", r"write m/s\^2 or 1/ms\^2"),
        ("ms-2", "two ways"),
        ("neper", "Unknown unit"),
        ("dbm", "Did you mean 'dBm'"),
        ("m**9**9**9", "Cannot read"),
        ("2*m", "Cannot read"),
        ("(m", "Cannot read"),
        ("m^9999", "power beyond"),
        ("((((km^999)^999)^999)^999)", "power beyond"),
        ("Ym^999", "range of floats"),
        ("(" * 50 + "m" + ")" * 50, "levels of brackets"),
        ("m*" * 101, "200 characters"),
    ],
)
def test_refusals(spelling, advice):
    with pytest.raises(us.UnitError, match=advice):
        as_unit(spelling)


def test_every_unit_that_pint_names_reads_back():
    units = set()
    for name in entries():
        try:
            units.add(as_unit(name))
        except us.UnitError:
            continue
    assert len(units) > 300
    for unit in units - {None}:
        plain = write_unit(unit, current(markup="ascii"))
        assert plain.isascii()
        assert unit._is_difference or as_unit(str(unit)) is as_unit(plain) is unit


def test_a_revolution_is_not_guessed():
    with pytest.raises(us.UnitError, match="2π"):
        conversion(as_unit("rpm"), as_unit("Hz"))
    assert conversion(as_unit("1/min"), as_unit("Hz")) == (1 / 60, 0)
