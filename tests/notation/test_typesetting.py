import math

import numpy as np
import pytest

import unsicher as us
from tests.latex import compile_latex, page_text
from unsicher import Measurement as M

UNITS = ["m/s^2", "°C", "%", "kΩ", "µF", "°", "°^2", "Å", "‰", "J/(kg K)", "1/s", "V/√Hz", "Δ°F", "mbar", "E_h", "ml"]
SPECS = ["", "comma", "concise", "concise comma", "percent", "relative comma", "prefix", "engineering", "none", "+.2e"]
NAMES = ["a_1 & 5% #2 {x}", r"\undefined $ ^ ~", "[χ²] ≤ Δφ₁", '*Größe <|> "µ" ± 3°']


def page(markup):
    us.define_unit("Stück_$&#")
    results = [format(M(-1.2345e-5, 2.5e-7, unit), markup) for unit in [*UNITS, "Stück_$&#^2"]]
    for x in (M(7400, 60, "V"), M(36.0, 2.5), M(4567, 0), M(80, 4, "%"), M(math.nan, 1, "°C"), M(1, math.inf)):
        results.append(r" \quad ".join(format(x, f"{markup} {spec}") for spec in SPECS[:5]))
        results.append(r" \quad ".join(format(x, f"{markup} {spec}") for spec in SPECS[5:]))
    results += [format(M(np.ones(shape), 0.5, "V"), markup) for shape in [(3,), (2000,), (2, 2), (50, 50), (2, 1, 1)]]
    columns = {
        "U": M([1.234, -112.3, 12.5, math.nan], [0.05, 1.5, 0.12, 1], "V"),
        "C": M([1.2e-7, 3.3e-12, 0.5, 7400], [3e-9, 2e-13, 0.1, 60], "µF"),
        "n": [1, 20, 300.5, None],
    }
    mixed = [M(1.5, 0.1, "m"), M(-20, 3, "°C"), M(5, 1), 3]
    tables = [
        us.table(columns, markup),
        us.table(columns, markup, notation="concise", decimal=","),
        us.table({"name": NAMES, NAMES[0]: mixed}, markup),
    ]
    return "\n\n".join([f"${text}$" if markup == "latex" else text for text in results] + tables)


@pytest.mark.parametrize(("markup", "packages"), [("latex", []), ("siunitx", ["siunitx"])])
def test_everything_compiles(markup, packages, tmp_path):
    text = page_text(compile_latex(page(markup), tmp_path, packages))
    assert "7,40" in text and "36,0" in text and "undefined" in text and "&5%#2{x}" in text


def test_siunitx_shows_the_digits_that_were_written(tmp_path):
    results = [f"{M(7400, 60, 'V'):siunitx}", f"{M(36, 2.5, 'm'):siunitx concise}", f"{M(8.58, 0.096):siunitx comma}"]
    body = r"\sisetup{uncertainty-mode=separate}" + "; ".join(results)
    text = page_text(compile_latex(body, tmp_path, ["siunitx"]))
    assert text.startswith("(7.40±0.06)×103V;(36.0±2.5)m;8,58±0,10")
