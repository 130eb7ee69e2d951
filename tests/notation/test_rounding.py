import decimal
import math

import pytest

from unsicher import Measurement as M


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((6.3279, 0.057), "6.33 ± 0.06"),
        ((36.03, 0.41), "36.0 ± 0.5"),
        ((6.3279, 0.134), "6.33 ± 0.14"),
        ((36.003, 0.148), "36.00 ± 0.15"),
        ((15.437, 0.297), "15.44 ± 0.30"),
        ((258.102, 8.26055, "Ω"), "(258 ± 9) Ω"),
        ((258.102, 11.5925, "Ω"), "(258 ± 12) Ω"),
        ((7400, 60, "V"), "(7.40 ± 0.06) × 10³ V"),
        ((3, 0.024), "3.000 ± 0.024"),
        ((5.4321, 0.14), "5.43 ± 0.14"),
        ((2.675, 0.07), "2.68 ± 0.07"),
        ((-12.25, 0.4), "-12.3 ± 0.4"),
        ((8.579617, 0.096), "8.58 ± 0.10"),
        ((-0.02, 3), "0 ± 3"),
        ((4567, 0), "4567 ± 0"),
        ((7400, 0), "7400 ± 0"),
        ((-0.0, 0), "0 ± 0"),
        ((0.1 + 0.2, 0), "0.3 ± 0"),
        ((2.5e9, 0), "(2.5 ± 0) × 10⁹"),
        ((0.001, 0.00005), "0.00100 ± 0.00005"),
        ((0.0009, 0.00005), "(9.0 ± 0.5) × 10⁻⁴"),
        ((999999, 3), "999999 ± 3"),
        ((999999.7, 3), "(1.000000 ± 0.000003) × 10⁶"),
        ((2, 450), "(0 ± 5) × 10²"),
        ((0, 2e-5), "(0.0 ± 2.0) × 10⁻⁵"),
        ((1, 0.30000000001), "1.0 ± 0.4"),
    ],
)
def test_din(arguments, text):
    assert str(M(*arguments)) == repr(M(*arguments)) == text


@pytest.mark.parametrize("u", [3 * 0.1, 0.7 - 0.4])
def test_float_noise_changes_neither_digit_nor_place(u):
    assert u != 0.3
    assert str(M(3, u)) == "3.0 ± 0.3"


@pytest.mark.parametrize(
    ("value", "u", "options", "text"),
    [
        (0.827, 0.119, {"rounding": "pdg"}, "0.83 ± 0.12"),
        (0.827, 0.354, {"rounding": "pdg"}, "0.83 ± 0.35"),
        (0.827, 0.355, {"rounding": "pdg"}, "0.8 ± 0.4"),
        (0.827, 0.367, {"rounding": "pdg"}, "0.8 ± 0.4"),
        (1.827, 0.949, {"rounding": "pdg"}, "1.8 ± 0.9"),
        (1.827, 0.967, {"rounding": "pdg"}, "1.8 ± 1.0"),
        (9.80542, 0.02344, {"rounding": "up"}, "9.81 ± 0.03"),
        (9.80542, 0.02344, {"rounding": "up", "digits": 3}, "9.8054 ± 0.0235"),
        (9.80542, 0.02344, {"rounding": "nearest"}, "9.805 ± 0.023"),
        (1.234, 0.097, {"rounding": "up"}, "1.2 ± 0.1"),
        (1.234, 0.097, {"rounding": "nearest", "digits": 1}, "1.2 ± 0.1"),
        (1.234, 0.0997, {"rounding": "nearest"}, "1.23 ± 0.10"),
        (1.249, 0.097, {"rounding": "up"}, "1.2 ± 0.1"),  # by way of 1.25 it would be 1.3
        (1.234, 0.0571, {"digits": 2}, "1.234 ± 0.058"),
        (1.234, 0.0571, {"rounding": "pdg", "digits": 2}, "1.234 ± 0.057"),
    ],
)
def test_other_rules(value, u, options, text):
    assert M(value, u).format(**options) == text


@pytest.mark.parametrize(
    ("value", "u", "text"),
    [
        (math.nan, 0.5, "nan ± 0.5"),
        (math.nan, math.nan, "nan ± nan"),
        (-math.inf, 0.5, "-inf ± 0.5"),
        (5.25, math.inf, "5.25 ± inf"),
        (1e300, 1e-300, "(1.000000000000000 ± 0.000000000000001) × 10³⁰⁰"),
        (9.5, 1e-20, "9.50000000000000 ± 0.00000000000001"),
        (429228004229873.0, 0.2, "(4.292280042298730 ± 0.000000000000002) × 10¹⁴"),
        (5e-324, 0, "(5 ± 0) × 10⁻³²⁴"),
    ],
)
def test_the_edges_of_floats(value, u, text):
    assert str(M(value, u)) == text


def test_the_users_decimal_context_has_no_effect():
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_DOWN, traps=[decimal.Inexact, decimal.Rounded]):
        assert str(M("-123456.789 ± 0.057")) == "-123456.79 ± 0.06"
        assert M("1234.5 (1 ± 1.25 %)").format(notation="percent") == "1235 (1 ± 1.3 %)"
