import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement as M


def test_a_vector():
    x = M([1.0, 2.0, 6.0], 0.3)
    assert str(x - x[0]) == repr(x - x[0]) == "[0 ± 0, 1.0 ± 0.5, 5.0 ± 0.5]"


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        ("", "[1.5 ± 0.3, (7.40 ± 0.06) × 10³] V"),
        ("comma concise", "[1,5(3); 7,40(6) × 10³] V"),
        ("prefix", "[(1.5 ± 0.3) V, (7.40 ± 0.06) kV]"),
        ("percent none", "[1.5 V ± 20 %, 7400 V ± 0.9 %]"),
        (">10.0f", "[     2 ± 0,  7400 ± 60] V"),
        ("latex none", r"[1.5 \pm 0.3,\ 7400 \pm 60]\,\mathrm{V}"),
        ("siunitx none", r"\ensuremath{[\num{1.5 \pm 0.3},\ \num{7400 \pm 60}]\,\unit{\volt}}"),
    ],
)
def test_options_apply_to_each_element(spec, text):
    assert format(M([1.5, 7400], [0.3, 60], "V"), spec) == text


@pytest.mark.parametrize("shape", [(0,), (2, 0), (1,), (20,), (2, 3), (2, 2, 2), (1001,), (40, 40), (2, 600)])
def test_layout_and_shortening_are_numpys(shape):
    values = np.arange(np.prod(shape)).reshape(shape)
    expected = np.array2string(values, separator=", ", formatter={"int": "{} ± 3".format})
    assert str(M(values, 3)) == ("[[],\n []]" if shape == (2, 0) else expected)


def test_numpys_print_options_hold():
    with np.printoptions(threshold=3, edgeitems=1):
        assert str(M([1, 2, 3, 4], 0.5)) == "[1.0 ± 0.5, ..., 4.0 ± 0.5]"


def test_notebooks_typeset_in_the_chosen_notation():
    with us.options(notation="concise", markup="ascii"):
        assert M(9.81, 0.03, "m/s^2")._repr_latex_() == r"$9.81(3)\,\mathrm{m/s^{2}}$"
    matrix = r"$\left[\begin{array}{cc} 1 \pm 3 & 2 \pm 3 \\ 3 \pm 3 & 4 \pm 3 \end{array}\right]$"
    assert M([[1, 2], [3, 4]], 3)._repr_latex_() == matrix
    assert M(np.ones(10**5), 3)._repr_latex_().count(r"\pm") == 6
