"""Each way through a function loads only what it needs, since a short script spends most of its time on imports."""

import subprocess
import sys

import pytest

MONTE_CARLO = "unsicher.propagation.monte_carlo"
HEAVY = {"sympy", "scipy", MONTE_CARLO, "unsicher.propagation.formulas.explanation"}


@pytest.mark.parametrize(
    ("work", "needed"),
    [
        ("str(us.Formula('y = 2*x')(x))", set()),
        ("from unsicher.cli import main; main(['calc', 'y = 2*x', 'x=1+-0.1'])", set()),
        ("str(us.propagate(math.exp)(x))", set()),
        ("str(us.fit_line([1, 2, 3], [2.0, 3.1, 3.9]).slope)", set()),
        ("us.monte_carlo('2*x', x, samples=100)", {MONTE_CARLO}),
        ("us.Formula('2*x').gradient", {"sympy"}),
    ],
)
def test_only_what_is_needed_is_loaded(work, needed):
    script = f"import math, sys, unsicher as us; x = us.Measurement(1, 0.1); {work}; print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert HEAVY & set(output.split()) == needed
