import contextlib
import itertools
import math
import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unsicher as us
from unsicher import Measurement as M
from unsicher.notation import try_number, write_measurement
from unsicher.settings import CHOICES, current
from unsicher.units import as_unit

UNITS = [None, "V", "kg", "1/s", "°C", "%", "µF", "m/s^2", "cm", "eV", "e", "kΩ", "J/(kg K)", "°", "ppm", "V/√Hz"]
any_options = {name: st.sampled_from(choices) for name, choices in CHOICES.items()}
any_options["digits"] = st.none() | st.integers(1, 15)
sizes = st.builds(lambda m, e: m * 10.0**e, st.floats(1, 10), st.integers(-8, 8) | st.integers(-140, 140))
values = st.just(0.0) | sizes | sizes.map(lambda x: -x)


@settings(max_examples=1000)
@given(values, sizes, st.sampled_from(["din", "up"]))
def test_the_printed_u_is_never_below_the_true_one(value, u, rounding):
    text = M(value, u).format(rounding, markup="ascii", exponent="scientific")
    value_text, u_text, exponent = re.fullmatch(r"\(?(\S+) \+/- ([^)]+)\)?(e.*)?", text).groups("")
    printed_value, printed_u = Decimal(value_text + exponent), Decimal(u_text + exponent)
    step = Decimal(1).scaleb(printed_u.as_tuple().exponent)
    assert Decimal(u) * Decimal("0.99999999999") <= printed_u
    assert printed_u - step < Decimal(u)
    assert printed_value.as_tuple().exponent == printed_u.as_tuple().exponent
    assert abs(printed_value - Decimal(repr(value))) <= step / 2
    assert len(printed_value.as_tuple().digits) <= 16


@pytest.mark.parametrize(("notation", "exponent"), list(itertools.product(CHOICES["notation"], CHOICES["exponent"])))
@settings(max_examples=60)
@given(
    values,
    st.just(0.0) | sizes | st.floats(1e-6, 2).map(lambda share: -share),
    st.sampled_from(UNITS),
    st.fixed_dictionaries(
        {name: any_options[name] for name in ("rounding", "digits", "decimal")}
        | {"markup": st.sampled_from(["unicode", "ascii"])}
    ),
)
def test_what_is_written_reads_back(notation, exponent, value, u, unit, options):
    x = M(value, u if u >= 0 else abs(u * value), None if notation == "relative" else unit)
    back = M(x.format(notation=notation, exponent=exponent, **options))
    assert back.unit is x.unit or exponent == "prefix"
    back = back.to(x.unit)
    # The coarsest rounding keeps one digit of u, and nothing is finer than the spacing of floats.
    step = max(10.0 ** (math.floor(math.log10(x.u * 1.000001)) + 1) if x.u else 0, 10 * math.ulp(value))
    assert abs(back.value - value) <= step
    assert x.u / 1.5 <= back.u <= 2 * x.u + 10 * math.ulp(value)
    plain = M(x.format(exponent="scientific", **options))
    assert back.value == pytest.approx(plain.value, rel=1e-15, abs=0)
    if notation in ("plusminus", "concise"):
        assert back.u == pytest.approx(plain.u, rel=1e-15, abs=0)
    elif options["rounding"] in ("din", "up"):
        assert back.u >= x.u * (1 - 1e-11)


@settings(max_examples=1000)
@given(
    st.floats(), st.floats(min_value=0) | st.just(math.nan), st.sampled_from(UNITS), st.fixed_dictionaries(any_options)
)
def test_printing_never_raises(value, u, unit, options):
    text = write_measurement(value, u, as_unit(unit), current(**options))
    assert text.count("(") == text.count(")") and text.count("{") == text.count("}")
    assert text.isascii() or options["markup"] != "ascii"


PIECES = [*"0159.,()±%e-+*/^·×⁻³√°Δ \u00a0\n", "10", "+/-", "**", "nan", "inf", "m", "kΩ", "°C", "(1 ± ", "1.5", "999"]


@settings(max_examples=1500)
@given(
    st.text() | st.lists(st.sampled_from(PIECES)).map("".join), st.sampled_from(["", "1 ", "1 ± ", "(1 ± 2)", "1 m"])
)
def test_the_parser_raises_only_its_own_error(text, start):
    with contextlib.suppress(us.ParseError):
        x = M(start + text)
        assert x.u >= 0 or math.isnan(x.value)


@given(st.floats(allow_nan=False))
def test_every_float_reads_back_exactly(x):
    assert try_number(repr(x)) == try_number(repr(x).replace(".", ","), ",") == x
