"""The other files here are users' scripts. mypy must accept each, and the types it asserts must hold when it runs."""

import runpy
import subprocess
import sys
import types
import typing
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import unsicher as us

SCRIPTS = sorted(path for path in Path(__file__).resolve().parent.glob("*.py") if not path.name.startswith("test_"))
# The field whose type is the parameter of a result's class.
PARAMETER_FIELDS = {us.Expanded: "value", us.WorstCase: "value", us.MonteCarlo: "value", us.Explanation: "result"}
PARAMETER_FIELDS[us.ComplexMeasurement] = "real"


def has_type(value, hint):
    # From NumPy 2.5 on, NDArray is an alias made by the `type` statement.
    if (alias := getattr(typing.get_origin(hint), "__value__", None)) is not None:
        hint = alias[typing.get_args(hint)]
    origin, parameters = typing.get_origin(hint), typing.get_args(hint)
    if hint is typing.Any:
        return True
    if hint is us.Measurement:
        return type(value) is us.Measurement
    if origin is None:
        return isinstance(value, hint)
    if origin in (typing.Union, types.UnionType):
        # `float | Any` stands for a float that may be None.
        return any(value is None if each is typing.Any else has_type(value, each) for each in parameters)
    if origin is np.ndarray:
        return isinstance(value, np.ndarray) and np.issubdtype(value.dtype, *typing.get_args(parameters[1]))
    if not isinstance(value, origin):
        return False
    if origin is list or (origin is tuple and parameters[-1] is Ellipsis):
        return all(has_type(item, parameters[0]) for item in value)
    if origin is tuple:
        return len(value) == len(parameters) and all(map(has_type, value, parameters))
    return has_type(getattr(value, PARAMETER_FIELDS[origin]), *parameters)


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.4.0", reason="older stubs leave more of NumPy as Any")
def test_mypy_accepts_the_scripts(tmp_path):
    # As for a user: without the project's settings, and without errors from inside the package.
    options = ["--strict", "--config-file=", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    command = [sys.executable, "-m", "mypy", *options, *SCRIPTS]
    checked = subprocess.run(command, cwd=Path(__file__).resolve().parents[2], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_the_asserted_types_hold_at_run_time(script, tmp_path, monkeypatch):
    def assert_type(value, hint):
        assert has_type(value, hint), f"{value!r} is a {type(value).__name__}, and no {hint}"
        return value

    plt.switch_backend("agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(typing, "assert_type", assert_type)
    try:
        runpy.run_path(str(script))
    finally:
        plt.close("all")


@pytest.mark.parametrize(
    ("value", "hint"),
    [
        (us.Measurement([1.0]), us.Measurement),
        (us.Measurement(1.0), us.MeasurementArray),
        (np.ones(1), float),
        (np.ones(1), float | typing.Any),
        (np.array([us.Measurement(1.0)]), np.ndarray[typing.Any, np.dtype[np.float64]]),
        ((1.0, np.ones(1)), tuple[float, float]),
        (us.worst_case([1.0]), us.WorstCase[float]),
    ],
)
def test_a_wrong_type_is_noticed(value, hint):
    assert not has_type(value, hint)
