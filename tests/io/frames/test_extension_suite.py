"""pandas' own tests of extension arrays, with a reason for each that a column of measurements does not pass."""

import inspect
import operator

import numpy as np
import pandas as pd
import pandas._testing as tm
import pytest
from pandas.tests.extension import base, conftest
from pandas.tests.extension.conftest import *  # noqa: F403

from unsicher import Measurement as M
from unsicher.io.frames.column import MeasurementColumn, MeasurementDtype

TEXT = "Text is rounded and holds no correlations, so it reads back as new inputs."
PLOT = "Matplotlib would drop the uncertainty; us.plot draws it."
EXCEPTIONS = {
    "test_EA_types": (AssertionError, TEXT),
    "test_json_roundtrip": (AssertionError, TEXT),
    "test_plot_on_x_axis": (TypeError, PLOT),
    "test_plot_on_y_axis": (TypeError, PLOT),
    "test_round": (TypeError, "Measurements are rounded only as text."),
}
pytestmark = [
    # The suite calculates x // x, which lies on a step.
    pytest.mark.filterwarnings("ignore:(floor_divide|remainder).*jumps:unsicher.NonlinearityWarning"),
    # pandas 2 writes pytest.raises(match="").
    pytest.mark.filterwarnings("ignore:matching against an empty string"),
]
LENGTH = 100 if "Length-100" in inspect.getsource(conftest) else 10
A, B, C = M(1.25, 0.01), M(2.5, 0.02), M(4.75, 0.03)


def column(items):
    return MeasurementColumn._from_sequence(items)


def each_of(choices):
    return pytest.fixture(params=choices)(lambda request: request.param)


# Before version 3.1, pandas has these only in its main conftest, which cannot be imported.
all_arithmetic_operators = each_of(tm.arithmetic_dunder_methods)
comparison_op = each_of([operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge])
all_numeric_reductions = each_of(
    ["count", "sum", "max", "min", "mean", "prod", "std", "var", "median", "kurt", "skew", "sem"]
)
all_boolean_reductions = each_of(["all", "any"])
all_numeric_accumulations = each_of(["cumsum", "cumprod", "cummin", "cummax"])
sort_by_key = each_of([None, lambda x: x])


@pytest.fixture(autouse=True)
def expect_the_exceptions(request):
    if request.node.originalname in EXCEPTIONS:
        error, reason = EXCEPTIONS[request.node.originalname]
        request.applymarker(pytest.mark.xfail(raises=error, reason=reason, strict=True))


@pytest.fixture
def dtype():
    return MeasurementDtype()


@pytest.fixture
def data():
    # The suite compares bits, and with AVX-512 NumPy's power rounds unlike Python's. These powers are exact.
    return column(M(2 + np.arange(float(LENGTH)), 1e-6))


@pytest.fixture
def data_for_twos():
    return column(np.full(LENGTH, 2.0))


@pytest.fixture
def data_missing():
    return column([np.nan, A])


@pytest.fixture
def data_for_sorting():
    return column([B, C, A])


@pytest.fixture
def data_missing_for_sorting():
    return column([B, np.nan, A])


@pytest.fixture
def data_for_grouping():
    return column([B, B, np.nan, np.nan, A, A, B, C])


class TestMeasurementColumn(base.ExtensionTests):
    series_scalar_exc = frame_scalar_exc = series_array_exc = divmod_exc = None

    def _supports_reduction(self, ser, op_name):
        return op_name not in ("skew", "kurt", "any", "all")

    def _supports_accumulation(self, ser, op_name):
        return True

    def check_reduce(self, ser, op_name, skipna):
        options = {} if op_name == "count" else {"skipna": skipna}
        expected = getattr(pd.Series(M(ser).value), op_name)(**options)
        assert M(getattr(ser, op_name)(**options)).value == pytest.approx(expected)

    def check_accumulate(self, ser, op_name, skipna):
        expected = getattr(pd.Series(M(ser).value), op_name)(skipna=skipna)
        np.testing.assert_allclose(M(getattr(ser, op_name)(skipna=skipna)).value, expected)
