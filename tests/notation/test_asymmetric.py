from math import inf

import pytest

import unsicher as us
from tests.latex import compile_latex, page_text
from unsicher import Measurement


def limits(value, above, below, unit=None):
    return us.Profile("a", value, value - below, value + above, 0.6827, Measurement(1, unit=unit).unit)


@pytest.mark.parametrize(
    ("numbers", "words", "text"),
    [
        ((2.0505, 0.5745, 0.4061), "", "2.1 +0.6 −0.5"),
        ((2.0505, 0.5745, 0.4061), "nearest comma", "2,05 +0,57 −0,41"),
        ((2.0505, 3.21, 0.123, "ms"), "", "(2.05 +3.21 −0.13) ms"),
        ((2.0505e-7, 5.7e-8, 4.1e-8, "s"), "", "(2.1 +0.6 −0.5) × 10⁻⁷ s"),
        ((2.0505e-6, 5.7e-7, 4.1e-7, "s"), "prefix", "(2.1 +0.6 −0.5) µs"),
        ((2.0505e-7, inf, 4.1e-8), "ascii", "(2.1 +inf -0.5)e-7"),
        ((-2.0505, 0.5745, inf, "m^2"), "html", "(−2.1 +0.6 −inf) m<sup>2</sup>"),
        ((2.0505, inf, 0.4061, "s"), "latex comma", r"$(2{,}1^{+\infty}_{-0{,}5})\,\mathrm{s}$"),
        ((2.0505, 0.5745, 0.4061), "siunitx", r"\ensuremath{2.1^{+0.6}_{-0.5}}"),
        ((2.0505, 0.5745, 0.4061), "markdown concise", "2.1 +0.6 −0.5"),
        ((0, 0.0369, 0), "", "0.00 +0.04 −0"),
        ((2.0505, inf, inf), "", "2.05 +inf −inf"),
        ((2.0505, 0, 0), "", "2.0505 +0 −0"),
    ],
)
def test_text(numbers, words, text):
    assert limits(*numbers).format(*words.split()) == text


@pytest.mark.parametrize("markup", ["latex", "siunitx"])
def test_latex_compiles(markup, tmp_path):
    text = page_text(compile_latex(limits(2.05e-7, inf, 4.1e-8, "ohm").format(markup), tmp_path))
    assert all(piece in text for piece in ("2.1", "+∞", "0.5"))
