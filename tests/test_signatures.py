import functools
import inspect
import re
import sys
from pathlib import Path

import pytest

import unsicher as us
from unsicher import Measurement as M
from unsicher.signatures import read_signature

SOURCE = """
def line(x: Missing, a: "Array" | None, b: float = 1.0, *, scale: Gone = 1.0) -> Lost:
    return scale * (a * x + b)

def ratio(U: Missing, I: Missing):
    return U / I

class Line:
    def __call__(self, x: Missing, a, b=1.0, *, scale=1.0):
        return scale * (a * x + b)
"""


@pytest.fixture
def defined(monkeypatch):
    """Functions whose annotations fail. Before Python 3.14, a mock makes `inspect` fail on them as it does there."""
    names = {}
    if sys.version_info >= (3, 14):
        exec(SOURCE, names)
        return names
    exec("from __future__ import annotations" + SOURCE, names)
    monkeypatch.setattr(inspect, "signature", functools.partial(inspect.signature, eval_str=True))
    return names


@pytest.mark.parametrize(
    "model",
    [
        lambda names: names["line"],
        lambda names: names["Line"](),
        lambda names: names["Line"]().__call__,
        lambda names: functools.partial(names["line"], scale=1.0),
        lambda names: functools.wraps(names["line"])(lambda *given, **named: names["line"](*given, **named)),
    ],
)
def test_models_whose_annotations_fail(defined, model):
    with pytest.raises(NameError):
        inspect.signature(model(defined))
    parameters = read_signature(model(defined)).parameters
    assert list(parameters) == ["x", "a", "b", "scale"]
    assert parameters["b"].default == parameters["scale"].default == 1
    fit = us.fit(model(defined), [0, 1, 2], M([3, 5, 7], 0.1))
    assert fit.params.value == pytest.approx([2, 3])


def test_a_formula_whose_annotations_fail(defined):
    assert us.Formula(defined["ratio"])(U=M(6, 0.3), I=2).u == pytest.approx(0.15)


def test_no_other_file_asks_inspect_for_a_signature():
    files = Path(us.__file__).parent.rglob("*.py")
    pattern = r"inspect\.(signature|getfullargspec)\b|from inspect import"
    assert [path.name for path in files if re.search(pattern, path.read_text(encoding="utf-8"))] == ["signatures.py"]
