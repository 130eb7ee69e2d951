"""The sizes of everyday units, under Pint's names, so that they work without loading it.

The table only saves time: a test holds each entry against Pint, and a unit that is missing here is looked up there.
"""

import re
from collections.abc import Mapping
from fractions import Fraction

from unsicher.units.pint_files import Entry
from unsicher.units.symbol import Symbol

_PI = Fraction("3.1415926535897932384626433832795028841971693993751")
_TAN_ARCSECOND = Fraction("4.8481368111333441675396429478852851658848753880815e-6")
_C, _E, _H = 299792458, Fraction("1.602176634e-19"), Fraction("6.62607015e-34")
_K_B, _N_A, _G_N = Fraction("1.380649e-23"), Fraction("6.02214076e23"), Fraction("9.80665")
_DAY, _YEAR, _ASTRONOMICAL_UNIT = 86400, 31557600, 149597870700
_INCH, _POUND, _MERCURY = Fraction("0.0254"), Fraction("0.45359237"), Fraction("13595.1") * _G_N

# By the SI unit in which they are given, with each power after its base.
# fmt: off
_SIZES: dict[str, dict[str, Fraction | int | str]] = {
    "": {
        "percent": "1e-2", "permille": "1e-3", "ppm": "1e-6", "count": 1, "bit": 1, "byte": 8, "pi": _PI,
        "refractive_index_unit": 1, "absorbance_unit": 1,
    },
    "rad": {
        "radian": 1, "turn": 2 * _PI, "degree": _PI / 180, "arcminute": _PI / 10800, "arcsecond": _PI / 648000,
        "grade": _PI / 200,
    },
    "rad2": {"steradian": 1},
    "rad s-1": {"revolutions_per_second": 2 * _PI, "revolutions_per_minute": _PI / 30},
    "m": {
        "meter": 1, "kilometer": 1000, "decimeter": "1e-1", "centimeter": "1e-2", "millimeter": "1e-3",
        "micrometer": "1e-6", "micron": "1e-6", "angstrom": "1e-10", "femtometer": "1e-15", "fermi": "1e-15",
        "inch": _INCH, "thou": _INCH / 1000, "css_pixel": _INCH / 96, "foot": 12 * _INCH, "yard": 36 * _INCH,
        "mile": 63360 * _INCH, "nautical_mile": 1852, "astronomical_unit": _ASTRONOMICAL_UNIT,
        "light_year": _C * _YEAR, "parsec": _ASTRONOMICAL_UNIT / _TAN_ARCSECOND,
    },
    "m2": {"hectare": 10000, "barn": "1e-28"},
    "m3": {"liter": "1e-3", "cubic_centimeter": "1e-6", "microliter": "1e-9", "lambda": "1e-9"},
    "m-1": {"reciprocal_centimeter": 100},
    "pixel": {"pixel": 1},
    "kg": {
        "metric_ton": 1000, "kilogram": 1, "gram": "1e-3", "milligram": "1e-6", "microgram": "1e-9",
        "pound": _POUND, "ounce": _POUND / 16,
    },
    "s": {
        "second": 1, "minute": 60, "hour": 3600, "day": _DAY, "week": 7 * _DAY, "month": _YEAR // 12, "year": _YEAR,
    },
    "s-1": {"hertz": 1, "becquerel": 1, "counts_per_second": 1, "baud": 1, "curie": "3.7e10"},
    "K": {"kelvin": 1, "degree_Celsius": 1, "degree_Fahrenheit": "5/9"},
    "mol": {"mole": 1, "micromole": "1e-6"},
    "mol-1": {"avogadro_constant": _N_A},
    "mol m-3": {"molar": 1000},
    "mol s-1": {"katal": 1, "enzyme_unit": Fraction("1e-6") / 60},
    "m s-1": {"kilometer_per_hour": "5/18", "mile_per_hour": 63360 * _INCH / 3600, "speed_of_light": _C},
    "m s-2": {"standard_gravity": _G_N, "galileo": "1e-2"},
    "kg m s-2": {"newton": 1, "dyne": "1e-5", "force_kilogram": _G_N, "force_pound": _POUND * _G_N},
    "kg m-1 s-2": {
        "pascal": 1, "bar": 100000, "standard_atmosphere": 101325, "torr": "101325/760",
        "technical_atmosphere": 10000 * _G_N, "pound_force_per_square_inch": _POUND * _G_N / _INCH**2,
        "meter_Hg": _MERCURY, "centimeter_Hg": _MERCURY / 100, "millimeter_Hg": _MERCURY / 1000,
        "meter_H2O": 1000 * _G_N, "centimeter_H2O": 10 * _G_N,
    },
    "kg m-1 s-1": {"poise": "1e-1", "centipoise": "1e-3"},
    "m2 s-1": {"stokes": "1e-4"},
    "kg m2 s-2": {"joule": 1, "electron_volt": _E, "erg": "1e-7", "calorie": "4.184", "watt_hour": 3600},
    "kg m2 s-3": {"watt": 1, "volt_ampere": 1, "metric_horsepower": 75 * _G_N},
    "kg m2 s-1": {"planck_constant": _H, "dirac_constant": _H / (2 * _PI)},
    "kg m2 s-2 K-1": {"boltzmann_constant": _K_B},
    "kg m2 s-2 K-1 mol-1": {"molar_gas_constant": _K_B * _N_A},
    "m2 s-2": {"gray": 1, "sievert": 1, "rem": "1e-2"},
    "A": {"ampere": 1},
    "A s": {"coulomb": 1, "ampere_hour": 3600, "elementary_charge": _E},
    "A s m": {"debye": Fraction("1e-21") / _C},
    "kg m2 s-3 A-1": {"volt": 1},
    "kg m2 s-3 A-2": {"ohm": 1},
    "kg-1 m-2 s3 A2": {"siemens": 1},
    "kg-1 m-2 s4 A2": {"farad": 1},
    "kg m2 s-2 A-2": {"henry": 1},
    "kg m2 s-2 A-1": {"weber": 1},
    "kg s-2 A-1": {"tesla": 1},
    "cd": {"candela": 1},
    "cd rad2": {"lumen": 1},
    "cd rad2 m-2": {"lux": 1},
}
# fmt: on
_ZEROS = {"degree_Celsius": Fraction("273.15"), "degree_Fahrenheit": Fraction("459.67") * 5 / 9}
_SI_UNITS = {name: si_unit for si_unit, sizes in _SIZES.items() for name in sizes}
# These change with each edition of CODATA, so they come from the installed Pint's files.
_MEASURED_MASSES = {
    "unified_atomic_mass_unit": "atomic_mass_constant",
    "dalton": "atomic_mass_constant",
    "electron_mass": "electron_mass",
    "proton_mass": "proton_mass",
}


def meaning(name: str, entries: Mapping[str, Entry]) -> Symbol | None:
    """The size, dimension and offset that Pint gives to one of its names; None if that is no everyday unit."""
    if name in _SI_UNITS:
        return _symbol(name, Fraction(_SIZES[_SI_UNITS[name]][name]), _SI_UNITS[name])
    constant = entries.get(_MEASURED_MASSES.get(name, ""))
    mass = constant and re.fullmatch(r"([0-9.]+e-[0-9]+) kg", constant.definition)
    return _symbol(name, Fraction(mass[1]), "kg") if mass else None


def _symbol(name: str, size: Fraction, si_unit: str) -> Symbol:
    powers = {base: Fraction(power or 1) for base, power in re.findall(r"([A-Za-z]+)(-?[0-9])?", si_unit)}
    angle = powers.pop("rad", Fraction(0))
    return Symbol(name, size, tuple(sorted(powers.items())), angle, _ZEROS.get(name, Fraction(0)))
