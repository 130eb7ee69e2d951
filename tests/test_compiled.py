"""The compiled form and the sources do the same, and a binary never hides an edit.

`.ci/run` also runs all other tests in both forms.
"""

import os
import shutil
import subprocess
import sys
from enum import StrEnum
from pathlib import Path

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M
from unsicher import binaries

needs_binaries = pytest.mark.skipif(not us.compiled, reason="the package runs uncompiled")
PACKAGE = Path(binaries.PACKAGE)
SOURCES = [
    path.relative_to(PACKAGE).as_posix()
    for folder, names in binaries.COMPILED_FILES.items()
    for name in names
    for path in sorted((PACKAGE / folder).glob(f"{name}.p*"))
]
# Every operator on every pair of awkward operands, with each result to the last bit, each error and each warning.
OUTCOMES = """
import itertools, math, operator, warnings
import numpy as np
from unsicher import Measurement as M

numbers = [0, 0.0, -0.0, 1, 2, -3, 0.1, 1e-200, 1e200, 10**400, math.inf, math.nan, True, np.float32(0.1), "1", None]
scalars = [M(x, u) for x in (0, -0.7, 1.3, 1e-160, 1e160, math.inf, math.nan) for u in (0, 0.1)]
scalars += [M(20, 0.3, unit) for unit in ("m", "cm", "°", "%", "°C", "K")] + [M([0, 1.5, math.nan], 0.1)]
for name in ("add", "sub", "mul", "truediv", "pow"):
    for x, y in itertools.product(numbers + scalars, scalars):
        for pair in ((x, y), (y, x)):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    result = getattr(operator, name)(*pair)
                    found = type(result.value), np.array([result.value, result.u]).tolist(), result.unit
                except Exception as error:
                    found = repr(error)
            print(name, found, [str(each.message) for each in caught])
x, b = M(1, 0.1), M(0.7, 0.01)
for _ in range(3000):
    x = x * 0.9999 + b * x / (b + x)
print(x.value, x.u)
"""


def run(script, folder=PACKAGE.parent, **variables):
    environment = os.environ | {"PYTHONIOENCODING": "utf-8", "PYTHONPATH": str(folder)} | variables
    command = [sys.executable, "-c", script]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=True
    ).stdout


def test_the_sources_can_be_asked_for():
    assert run("import unsicher; print(unsicher.compiled)", UNSICHER_COMPILED="0") == "False\n"


@needs_binaries
def test_both_forms_agree_to_the_last_bit():
    assert run(OUTCOMES).splitlines() == run(OUTCOMES, UNSICHER_COMPILED="0").splitlines()


@needs_binaries
def test_an_edit_is_never_hidden(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "unsicher")
    script = "import unsicher as us; print(us.compiled, us.Measurement(3, 0.1) * 2)"
    for name in SOURCES:
        path = tmp_path / "unsicher" / name
        text = path.read_bytes()
        path.write_bytes(text + b"# edited\n")
        assert run(script, tmp_path) == "False 6.00 ± 0.20\n", name
        path.write_bytes(text)
    assert run(script, tmp_path) == "True 6.00 ± 0.20\n"


def test_cython_is_not_needed_to_run():
    script = "import sys; sys.modules['cython'] = sys.modules['Cython'] = None; import unsicher as us; "
    assert run(script + "print(us.Measurement(3, 0.1) ** 2)") == "9.0 ± 0.6\n"


@pytest.mark.parametrize("step", ["total + x", "x + total"])
def test_a_long_tape_is_freed_without_recursion(step):
    """In a thread with a small stack, and in a process of its own, since a failure is a crash."""
    script = f"""
import threading
from unsicher import Measurement as M

def work():
    total, x = sum(M(1, 0.1) for _ in range(40_000)), M(1, 0.1)
    total.u
    for _ in range(150_000):
        total = {step}
    print(total.value)

threading.stack_size(2**21)
threading.Thread(target=work).start()
"""
    assert run(script) == "190000.0\n"


@pytest.mark.parametrize("name", [np.str_("U"), StrEnum("Names", {"U": "U"}).U])
def test_a_name_may_be_any_kind_of_text(name):
    x = M(2, 0.1, name=name)
    for each in (x, (2 * x).named(name), x.with_unit("V").to("mV"), M([1, 2], 0.1).named(name)):
        assert each.name == "U"
    assert_is(x.without_unit(), 2, 0.1)
