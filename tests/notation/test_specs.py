import pytest

import unsicher as us
from unsicher import Measurement as M


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        ("", "12.35 ± 0.06"),
        ("pdg concise", "12.35(6)"),
        ("nearest 3 comma", "12,3456 ± 0,0571"),
        (".3f", "12.346 ± 0.057"),
        (".0f", "12 ± 0"),
        ("f", "12.345600 ± 0.057100"),
        (".2e", "(1.23 ± 0.01) × 10¹"),
        (".3e ascii", "(1.235 +/- 0.006)e1"),
        (".5g", "12.346 ± 0.057"),
        (".4", "12.35 ± 0.06"),
        (".1%", "(1234.6 ± 5.7) %"),
        (".2u", "12.346 ± 0.057"),
        (".1ue", "(1.235 ± 0.006) × 10¹"),
        (".2u concise", "12.346(57)"),
        ("pdg e", "(1.235 ± 0.006) × 10¹"),
        ("+", "+12.35 ± 0.06"),
        ("+.1e", "(+1.2 ± 0.0) × 10¹"),
        ("14", "  12.35 ± 0.06"),
        ("<14", "12.35 ± 0.06  "),
        (" >14", "  12.35 ± 0.06"),
        ("*^14.1f", "**12.3 ± 0.1**"),
        (">10 concise", "  12.35(6)"),
    ],
)
def test_specs(spec, text):
    assert format(M(12.3456, 0.0571), spec) == text


def test_a_precision_keeps_the_unit_and_the_places_of_a_small_u():
    assert f"{M(456.7, 0.1, 'V'):.2e}" == "(4.57 ± 0.00) × 10² V"
    assert f"{M(2, 0, 'V'):.2f}" == "(2.00 ± 0.00) V"


def test_a_precision_stops_where_floats_do():
    assert f"{M(1.5, 1e-30):.40f}" == "1.500000000000000 ± 0.000000000000001"


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("pgd", "Cannot use 'pgd'"),
        ("d", "Cannot use 'd'"),
        ("010.2f", "Cannot use"),
        (".2f .3f", "Cannot use '.3f'"),
        ("din pdg", "sets rounding twice"),
        ("pdg .2f", "last digit twice"),
        ("nearest 0", "digits must be from 1"),
        (".1%", "for plain numbers"),
    ],
)
def test_bad_specs(spec, cause):
    with pytest.raises(us.UnsicherError, match=cause):
        format(M(1, 0.1, "V"), spec)
