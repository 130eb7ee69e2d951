"""Each private name of pandas that we rely on. A test here fails when pandas no longer uses it."""

import io
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.api.extensions import ExtensionArray, ExtensionDtype

import unsicher as us
from unsicher import Measurement as M
from unsicher.io.frames.arithmetic import Arithmetic
from unsicher.io.frames.column import MeasurementColumn, MeasurementDtype

# Each hook, and a use of pandas that must reach it.
HOOKS = {
    "_from_sequence": lambda s: pd.Series([1.0], dtype="measurement"),
    "_from_sequence_of_strings": lambda s: pd.read_csv(io.StringIO("a\n1.0(1)"), dtype="measurement"),
    "_from_scalars": lambda s: s.groupby([0, 0, 1]).agg(lambda group: group.iloc[0]),
    "_concat_same_type": lambda s: pd.concat([s, s]),
    "_values_for_argsort": lambda s: s.sort_values(),
    "_values_for_json": lambda s: s.to_frame().to_json(),
    "_reduce": lambda s: s.to_frame().sum(),
    "_accumulate": lambda s: s.cumsum(),
    "_quantile": lambda s: s.quantile(0.5),
    "_groupby_op": lambda s: s.groupby([0, 0, 1]).sum(),
    "_groupby_quantile": lambda s: s.groupby([0, 0, 1]).quantile(0.5),
    "_get_common_dtype": lambda s: pd.concat([s, pd.Series([1.0])]),
}
ATTRIBUTES = {"_readonly", "_is_numeric", "_metadata", "__pandas_priority__"}
SINCE = {"_groupby_quantile": "3.1.0", "_readonly": "3.0.0"}


@pytest.fixture
def series():
    return us.to_series(M([3, 1, 2], 0.1))


def require_version_for(name):
    if np.lib.NumpyVersion(pd.__version__) < SINCE.get(name, "2.2.0"):
        pytest.skip(f"pandas has {name} from version {SINCE[name]} on")


@pytest.mark.parametrize("name", HOOKS)
def test_pandas_calls_the_hook(name, series, monkeypatch):
    require_version_for(name)
    owner = MeasurementColumn if name in vars(MeasurementColumn) else MeasurementDtype
    hook, callers = vars(owner)[name], []

    class Watched:
        def __get__(self, instance, kind):
            callers.append(sys._getframe(1).f_globals["__name__"].partition(".")[0])
            return hook.__get__(instance, kind)

    monkeypatch.setattr(owner, name, Watched())
    HOOKS[name](series)
    assert "pandas" in callers


def test_readonly(series):
    require_version_for("_readonly")
    with pytest.raises(ValueError, match="read-only"):
        pd.Index(series).values[0] = 1.0


def test_is_numeric(series, monkeypatch):
    assert series.to_frame("a").mean(numeric_only=True).index.tolist() == ["a"]
    monkeypatch.setattr(MeasurementDtype, "_is_numeric", False)
    assert not pd.api.types.is_numeric_dtype(series.dtype)


def test_metadata():
    volts, amperes = (us.to_series(M([1], 0.1, unit)).dtype for unit in "VA")
    assert volts != amperes


def test_priority(series):
    """Ours lies between that of pandas' arrays and its containers, and we know pandas' objects by it."""
    ours = Arithmetic.__pandas_priority__
    assert ExtensionArray.__pandas_priority__ < ours < pd.Index.__pandas_priority__
    assert ours < min(pd.Series.__pandas_priority__, pd.DataFrame.__pandas_priority__)
    assert type(pd.array([1, 2, 3], dtype="Int64") * series.array) is MeasurementColumn


def test_an_assigned_series_is_asked_to_reindex():
    series, targets = pd.Series([1, 2]), []
    vars(series)["reindex"] = lambda target: targets.append(target) or pd.Series.reindex(series, target)
    df = pd.DataFrame(index=[1, 0])
    df["a"] = series
    assert [target.tolist() for target in targets] == [[1, 0]]


def test_the_lists_here_and_in_the_manual_are_complete():
    bases = {MeasurementColumn: ExtensionArray, Arithmetic: ExtensionArray, MeasurementDtype: ExtensionDtype}
    overridden = {name for ours, theirs in bases.items() for name in vars(ours) if hasattr(theirs, name)}
    assert {name for name in overridden if re.match("_[a-z]|__pandas", name)} <= {*HOOKS, *ATTRIBUTES}
    manual = (Path(__file__).parents[3] / "docs" / "pandas.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`(_\w+)`", manual)) == {*HOOKS, *ATTRIBUTES}
