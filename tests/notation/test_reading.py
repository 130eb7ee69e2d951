import math
import subprocess
import sys

import pytest

import unsicher as us
from unsicher import Measurement as M
from unsicher.notation import parse_number, try_number


@pytest.mark.parametrize(
    ("text", "value", "u", "unit"),
    [
        ("7.5", 7.5, 0, None),
        (" 5 kg ", 5, 0, "kg"),
        ("5eV", 5, 0, "eV"),
        ("5 %", 5, 0, "%"),
        ("7.5+-0.3", 7.5, 0.3, None),
        ("7.5+/-.3", 7.5, 0.3, None),
        ("7,5 ± 0,3", 7.5, 0.3, None),
        ("7,5 ± 0.3", 7.5, 0.3, None),
        ("50 ± 2 g", 50, 2, "g"),
        ("50 g ± 2 %", 50, 1, "g"),
        ("-50 V ± 20 ppm", -50, 0.001, "V"),
        ("50 ppm ± 2 ppm", 50, 2, "ppm"),
        ("1.2 m ± 3 mm", 1.2, 0.003, "m"),
        ("20 °C ± 0.9 °F", 20, 0.5, "°C"),
        ("20°C ± 0.5 K", 20, 0.5, "°C"),
        ("-(0.0929 ± 0.0035) 1/s", -0.0929, 0.0035, "1/s"),
        ("1.23(4)e-5", 1.23e-5, 4e-7, None),
        ("2,001(3) s", 2.001, 0.003, "s"),
        ("36.0(2.5)", 36, 2.5, None),
        ("36.0(25)", 36, 2.5, None),
        ("7400(60) V", 7400, 60, "V"),
        ("1.054571800(13) × 10⁻³⁴", 1.0545718e-34, 1.3e-42, None),
        ("(1,2 ± 0,1)·10^3 V", 1200, 100, "V"),
        ("(1.2 +- 0.1)*10**(-3)", 0.0012, 0.0001, None),
        ("(7.40 +/- 0.06)e3 V", 7400, 60, "V"),
        ("1.2e3 ± 5e1", 1200, 50, None),
        ("1.2 ± 5e-2", 1.2, 0.05, None),
        ("1.2 × 10³ ± 5 × 10¹", 1200, 50, None),
        ("(85 ± 2) %", 85, 2, "%"),
        ("85 (1 ± 2 %)", 85, 1.7, None),
        ("-80 (1 ± 5 × 10⁻³) kg", -80, 0.4, "kg"),
        ("−3,5\u00a0±\u00a00,2\u202fm", -3.5, 0.2, "m"),
        ("0.093\u00a01/s", 0.093, 0, "1/s"),
        ("6.674\u200930(15)e-11", 6.6743e-11, 1.5e-15, None),
        ("1\u00a0234,5 ± 0,5", 1234.5, 0.5, None),
        ("1,234.5", 1234.5, 0, None),
        ("1.234,5", 1234.5, 0, None),
        ("1,234", 1.234, 0, None),
        ("-inf ± 1", -math.inf, 1, None),
    ],
)
def test_forms(text, value, u, unit):
    x = M(text)
    assert (x.value, x.u, x.unit and str(x.unit)) == (value, pytest.approx(u, rel=1e-15), unit)


def test_a_missing_value():
    x = M("(nan ± nan) V")
    assert math.isnan(x.value) and str(x.unit) == "V"


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("85 ± 2 %", "(85 ± 2) %", "85 (1 ± 2 %)"),
        ("85 % ± 2 %", "(85 ± 2) %", "85 (1 ± 2 %) %"),
        ("5 m ± 0.1", "(5 ± 0.1) m", "5 (1 ± 0.1) m"),
        ("78.35 kg ± 7.8 × 10⁻³", "(78.35 ± 7.8 × 10⁻³) kg", "78.35 (1 ± 7.8 × 10⁻³) kg"),
        ("1.2 ± 0.1 × 10³ V", "(1.2 ± 0.1) × 10³ V", "(1.2 ± 0.1 × 10³) V"),
        ("1,234 ± 0.5", "1.234 ± 0.5", "1234 ± 0.5"),
    ],
)
def test_an_ambiguous_text_shows_both_meanings(text, first, second):
    with pytest.raises(us.ParseError) as caught:
        M(text)
    assert f"{first!r} or {second!r}" in str(caught.value)
    assert M(first).relative != M(second).relative


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "at its end: expected a number"),
        ("five", "at 'five'"),
        ("5 ±", "at its end"),
        ("5 ± -1", "at '-1'.*negative"),
        ("5 ± nan", "NaN"),
        ("5 ± 1 ± 2", "at '± 2'"),
        ("(5 ± 1", "closing bracket"),
        ("5 0.1", "at '0.1'"),
        ("1 234", "at '234'"),
        ("5 - 3", "at '- 3'"),
        ("1.2.3", "groups of three"),
        ("12,34.5", "groups of three"),
        ("1e3e2", "at 'e2'"),
        ("1e999", "range of floats"),
        ("1 ± 1e-999", "range of floats"),
        ("5 m ± 1 s", "does not convert"),
        ("5 ± 1 parsnip", "Unknown unit 'parsnip'"),
        ("1 m**9**9**9", "Cannot read the unit"),
        ("__import__('os')", "expected a number"),
        ("1" * 1001, "1000 characters"),
        ("1" + "\u00a0111" * 200 + ".1.1", "groups of three"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(us.ParseError, match=cause):
        M(text)


def test_an_unknown_unit_is_a_unit_error_too():
    with pytest.raises(us.UnitError):
        M("5 parsnip")


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        ("1.234", None, 1.234),
        ("1.234", ",", 1234),
        ("1,234", ".", 1234),
        ("1.234.567", None, 1234567),
        ("1'234.5", None, 1234.5),
        (" −1,5E-3 ", None, -0.0015),
        ("2·10^3", None, 2000),
        ("-inf", None, -math.inf),
        ("1.5", ",", None),
        ("0,123", ".", None),
        ("1,234.567,8", None, None),
        ("24.12.2024", None, None),
        ("1_000", None, None),
        ("٣", None, None),
        ("1e400", None, None),
        ("5 V", None, None),
    ],
)
def test_plain_numbers(text, decimal, number):
    assert try_number(text, decimal) == number


def test_a_refused_number_shows_an_accepted_one():
    with pytest.raises(us.ParseError, match=r"'1\.5'.*1234,5"):
        parse_number("1.5", ",")


def test_numbers_without_units_never_load_pint():
    script = (
        "import sys, unsicher as us; x = us.Measurement('85 (1 ± 2 %)');"
        "[format(x, f'{m} {n} prefix') for m in ('latex', 'siunitx', 'ascii') for n in ('percent', 'concise')];"
        "us.table({'x': [x, x]}, 'siunitx'); assert 'pint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
