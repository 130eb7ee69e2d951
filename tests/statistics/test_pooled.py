import numpy as np
import pandas as pd
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement

# The squares about the three means sum to 2 + 8 + 0, with 2 + 1 + 0 degrees of freedom.
SERIES = [[1, 2, 3], [10, 14], [7]]
U = np.sqrt(10 / 3 / np.array([3, 2, 1]))


def test_one_deviation_for_all():
    means = us.pooled_readings(SERIES, "V", name="U")
    assert_is(means, [2, 12, 7], U)
    assert (str(means.unit), means.name, us.covariance(means[0], means[1])) == ("V", "U", 0)
    assert (means[2].dof, (means[0] - means[1]).dof) == (3, 3)


def test_two_series_give_students_test():
    from scipy.stats import ttest_ind

    first, second = [5.1, 4.9, 5.3, 5.0], [5.4, 5.6, 5.2]
    assert us.compare(*us.pooled_readings([first, second])).p_value == pytest.approx(ttest_ind(first, second).pvalue)


def test_other_forms():
    assert_is(us.pooled_readings(dict(zip("abc", SERIES, strict=True)))["b"], 12, U[1])
    assert_is(us.pooled_readings(iter(SERIES), name=["a", "b", "c"])["c"], 7, U[2])
    assert_is(us.pooled_readings(np.array([[1, 3], [5, 7]])), [2, 6], 1)
    assert_is(us.pooled_readings(pd.DataFrame({"a": [1, 3], "b": [5, 7]})), [2, 6], 1)
    assert_is(us.pooled_readings([Measurement([1, 3], unit="m"), ["500 cm", "700 cm"]]), [2, 6], 1)


def test_an_instrument_is_shared():
    means = us.pooled_readings(SERIES, instrument=us.Instrument("ruler", "mm", absolute=0.5))
    assert_is(means, [2, 12, 7], np.hypot(U, 0.5))
    assert (str(means.unit), us.covariance(means[0], means[1])) == ("mm", pytest.approx(0.25))


@pytest.mark.parametrize(("series", "cause"), [([[1, 1], [2, 2]], "all equal"), ([[1, 2], range(20)], "series 1")])
def test_warnings(series, cause):
    with pytest.warns(us.FitWarning, match=cause):
        us.pooled_readings(series)


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        ([], "no series"),
        ([1, 2, 3], "from_readings"),
        ([[1, 2], []], "series 1.*no readings"),
        ([[1, 2], [3, np.nan]], "series 1.*NaN"),
        ([[[1, 2], [3, 4]]], "flat list"),
        ([Measurement([1, 2], 0.1)], "uncertainties of their own"),
        ([Measurement([1, 2], unit="m"), [1, 2]], "some of the series"),
        ([Measurement([1, 2], unit="m"), Measurement([1, 2], unit="s")], "one dimension"),
    ],
)
def test_bad_input(series, cause):
    with pytest.raises(us.UnsicherError, match=cause):
        us.pooled_readings(series)
