import math

import pytest

from unsicher import Measurement as M
from unsicher.notation import escape, inline, join_blocks, write_label, write_number, write_unit
from unsicher.settings import current
from unsicher.units import PERCENT, as_unit

MASS = (78.34655, 0.612549, "kg")
G = (9.80542, 0.02344, "m/s^2")
VOLTAGE = (7400, 60, "V")


@pytest.mark.parametrize(
    ("arguments", "spec", "text"),
    [
        (MASS, "nearest comma", "(78,35 ± 0,61) kg"),
        (MASS, "nearest percent", "78.35 kg ± 0.78 %"),
        (MASS, "nearest relative", "78.35 kg ± 7.8 × 10⁻³"),
        (MASS[:2], "nearest percent", "78.35 (1 ± 0.78 %)"),
        (MASS[:2], "nearest relative", "78.35 (1 ± 7.8 × 10⁻³)"),
        (MASS[:2], "nearest relative none", "78.35 (1 ± 0.0078)"),
        ((-2, 1), "percent", "-2.0 (1 ± 50 %)"),
        ((5, 0), "percent", "5 (1 ± 0 %)"),
        ((0.2, 3, "V"), "percent", "(0 ± 3) V"),
        ((80, 4, "%"), "percent", "80 (1 ± 5 %) %"),
        (G, "up", "(9.81 ± 0.03) m/s²"),
        (G, "ascii", "(9.805 +/- 0.024) m/s^2"),
        (G, "html", "(9.805 ± 0.024) m/s<sup>2</sup>"),
        (G, "latex comma", r"(9{,}805 \pm 0{,}024)\,\mathrm{m/s^{2}}"),
        (G, "siunitx", r"\qty{9.805 \pm 0.024}{\metre\per\second\squared}"),
        (G, "siunitx concise", r"\qty{9.805(24)}{\metre\per\second\squared}"),
        (G[:2], "siunitx comma", r"\num[output-decimal-marker={,}]{9.805 \pm 0.024}"),
        ((6.33, 0.14), "concise", "6.33(14)"),
        ((36.0, 2.5), "concise", "36.0(2.5)"),
        ((258, 12), "concise", "258(12)"),
        ((4567, 0), "concise", "4567(0)"),
        ((1.0545718e-34, 1.3e-42), "concise", "1.054571800(13) × 10⁻³⁴"),
        ((-1.5e-7, 3e-8), "html", "(−1.5 ± 0.3) × 10<sup>−7</sup>"),
        (VOLTAGE, "ascii", "(7.40 +/- 0.06)e3 V"),
        (VOLTAGE, "latex", r"(7.40 \pm 0.06) \times 10^{3}\,\mathrm{V}"),
        (VOLTAGE, "siunitx", r"\qty{7.40 \pm 0.06e3}{\volt}"),
        (VOLTAGE, "none", "(7400 ± 60) V"),
        (VOLTAGE, "none concise", "7400(60) V"),
        (VOLTAGE, "prefix", "(7.40 ± 0.06) kV"),
        (VOLTAGE, "prefix percent", "7.40 kV ± 0.9 %"),
        ((36.0, 0.5), "scientific", "(3.60 ± 0.05) × 10¹"),
        ((74000, 600), "engineering", "(74.0 ± 0.6) × 10³"),
        ((740000, 60000), "engineering", "(0.74 ± 0.06) × 10⁶"),
        ((0.0473, 0.0004), "engineering", "(47.3 ± 0.4) × 10⁻³"),
        ((0.0473, 0.0004, "kg"), "prefix", "(47.3 ± 0.4) g"),
        ((0.0473, 0.0004, "mF"), "prefix ascii", "(47.3 +/- 0.4) uF"),
        ((473, 4, "cm"), "prefix", "(4.73 ± 0.04) m"),
        ((4730, 40, "V/m"), "prefix", "(4.73 ± 0.04) kV/m"),
        ((4730, 40, "m^2"), "prefix", "(4.73 ± 0.04) × 10³ m²"),
        ((4730, 40, "°C"), "prefix", "(4.73 ± 0.04) × 10³ °C"),
        ((4.73e40, 4e38, "V"), "prefix", "(47.3 ± 0.4) × 10³⁹ V"),
        ((math.inf, 0.5), "siunitx", r"\ensuremath{\infty \pm 0.5}"),
    ],
)
def test_forms(arguments, spec, text):
    assert format(M(*arguments), spec) == text


@pytest.mark.parametrize(
    ("x", "keywords", "text"),
    [
        (0.123456, {"digits": 3}, "0.123"),
        (2.0, {"digits": 3}, "2.00"),
        (0.9996, {"digits": 3}, "1.00"),
        (12345.0, {"digits": 3}, "1.23 × 10⁴"),
        (-6.2143e-5, {"digits": 2}, "-6.2 × 10⁻⁵"),
        (0.0, {"digits": 3}, "0"),
        (12345678, {"digits": 3}, "12345678"),
        (0.1, {"digits": 30}, "0.1000000000000000"),
        (2.5, {}, "2.5"),
        (45.25, {"places": 1, "unit": PERCENT}, "45.3 %"),
        (-1e-9, {"places": 1}, "0.0"),
        (math.inf, {"digits": 3}, "inf"),
    ],
)
def test_plain_numbers(x, keywords, text):
    assert write_number(x, current(), **keywords) == text


@pytest.mark.parametrize(
    ("unit", "ascii", "latex", "siunitx"),
    [
        ("kΩ", "kOhm", r"\mathrm{k{\Omega}}", r"\kilo\ohm"),
        ("µF", "uF", r"\mathrm{{\mu}F}", r"\micro\farad"),
        ("°C", "degC", r"\mathrm{{}^{\circ}C}", r"\degreeCelsius"),
        ("%", "%", r"\mathrm{\%}", r"\percent"),
        ("J/(kg K)", "J/(kg*K)", r"\mathrm{J/(kg\,K)}", r"\joule\per\kilo\gram\per\kelvin"),
        ("1/K^4", "1/K^4", r"\mathrm{K^{-4}}", r"\per\kelvin\tothe{4}"),
        ("V/√Hz", "V/Hz^(1/2)", r"\mathrm{V/Hz^{1/2}}", r"\mathrm{V/Hz^{1/2}}"),
        ("Δ°F", "delta_degF", r"\mathrm{\Delta{}^{\circ}F}", r"\mathrm{\Delta{}^{\circ}F}"),
    ],
)
def test_units(unit, ascii, latex, siunitx):
    written = [write_unit(as_unit(unit), current(markup=markup)) for markup in ("ascii", "latex", "siunitx")]
    assert written == [ascii, latex, rf"\unit{{{siunitx}}}"]


@pytest.mark.parametrize(
    ("unit", "markup", "text"),
    [
        (None, "unicode", "U_1"),
        ("V", "unicode", "U_1 / V"),
        ("m/s", "unicode", "U_1 / (m/s)"),
        ("1/s", "unicode", "U_1 / (1/s)"),
        ("m^2", "html", "U_1 / m<sup>2</sup>"),
        ("V", "latex", r"U\_1 / $\mathrm{V}$"),
    ],
)
def test_labels(unit, markup, text):
    assert write_label("U_1", as_unit(unit), current(markup=markup)) == text


@pytest.mark.parametrize(
    ("name", "markup", "text"),
    [
        (r"\input{a} 5% & $x_1$", "latex", r"\textbackslash{}input\{a\} 5\% \& \$x\_1\$"),
        ("<b onclick='x'>&", "html", "&lt;b onclick=&#x27;x&#x27;&gt;&amp;"),
        ("[a](b) *c* | <d>", "markdown", r"\[a\](b) \*c\* \| &lt;d&gt;"),
        ("=1+1", "csv", "'=1+1"),
        ("\t@SUM(A1)", "csv", "' @SUM(A1)"),
        ("a;-b", "csv", "a;'-b"),
        ("a-b", "csv", "a-b"),
        ("two\nlines\x1b", "unicode", "two lines "),
    ],
)
def test_names_stay_text(name, markup, text):
    assert escape(name, current(markup=markup)) == text


@pytest.mark.parametrize(
    ("markup", "text"), [("unicode", "a\n1"), ("latex", "a\n\n$1$"), ("html", "<p>a</p>\n<p>1</p>")]
)
def test_running_text(markup, text):
    style = current(markup=markup)
    assert join_blocks(["a", "", inline("1", style)], style) == text
