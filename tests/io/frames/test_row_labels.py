"""Values stay in their rows: on the way into a frame, and where two columns are paired."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M

V = [3.0, 1.0, 5.0, 2.0, 4.0]


def frame():
    return pd.DataFrame({"v": V, "dv": np.divide(V, 10)})


VIEWS = {
    "default": lambda df: df,
    "sorted": lambda df: df.sort_values("v"),
    "reversed": lambda df: df[::-1].copy(),
    "filtered": lambda df: df[df.v > 1.5].copy(),
    "texts": lambda df: df.set_axis(list("edcba")),
    "duplicates": lambda df: df.set_axis([1, 0, 1, 0, 2]),
    "levels": lambda df: df.set_axis(pd.MultiIndex.from_arrays([list("aabbb"), [2, 1, 3, 2, 1]])),
    "dates": lambda df: df.set_axis(pd.date_range("2020", periods=5)[::-1]),
}
# Each gives v ± v/10 again.
STEPS = {
    "none": lambda x: x,
    "arithmetic": lambda x: np.sqrt(2 * x**2 / M(2, 0)),
    "arrays": lambda x: np.full(len(x), 2.0) * x - x,
    "units": lambda x: (x / 100).with_unit("m").to("cm").without_unit(),
    "name": lambda x: x.named("x"),
    "mean": lambda x: x - x.mean() + x.mean(),
    "functions": lambda x: us.hypot(us.exp(us.log(x)), 0, 0),
    "where": lambda x: np.where(x > 0, np.clip(x, 0, 100), 0),
    "more error": lambda x: M(x, 1e-12),
    "instrument": lambda x: us.Instrument("ruler", absolute=1e-12).read(x),
    "prediction": lambda x: us.fit_line([0, 1, 2], M([0, 1, 2], 1e-12))(x),
    "formula": lambda x: us.Formula("a*b")(a=1, b=x),
    "round trip": lambda x: us.from_series(us.to_series(x)),
}


def assert_in_their_rows(df):
    x = us.from_series(df["m"])
    np.testing.assert_allclose([x.value, x.u], [df.v, df.dv], rtol=1e-9)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("step", STEPS)
def test_a_result_goes_back_to_its_rows(view, step):
    df = VIEWS[view](frame())
    df["m"] = us.to_series(STEPS[step](M(df.v, df.dv)))
    assert_in_their_rows(df)


@pytest.mark.parametrize("view", VIEWS)
def test_every_way_from_a_column_keeps_its_labels(view):
    df = VIEWS[view](frame())
    column = us.to_series(M(V[: len(df)], 0.1), index=df.index)
    fit = us.fit_line(df.v, M(df.v.to_numpy(), 0.1))
    for x in (
        *(M(df.v), M(df.v.to_numpy(), df.dv), M(df.v, relative=0.1), M(column), M(df.v.astype(str))),
        *(us.from_series(df.v), us.from_series(column), us.sqrt(column), np.cumsum(M(column))),
        *(us.from_counts(df.v), us.from_limits(0, df.v), us.Instrument("ruler", absolute=1).read(df.v)),
        *(fit.residuals, fit(df.v), fit.inverse(df.v)),
    ):
        assert us.to_series(x).index.equals(df.index)


def test_a_part_goes_back_into_the_whole_frame():
    df = frame()
    part = df[df.v > 2.5]
    df["m"] = us.to_series(2 * M(part.v, part.dv))
    np.testing.assert_array_equal(us.from_series(df.m).value, [6, np.nan, 10, np.nan, 8])


def test_residuals_skip_the_rows_that_were_left_out():
    df = pd.DataFrame({"x": [0, 1, 2, 3], "y": [1, np.nan, 1, 4]})
    df["r"] = us.to_series(us.fit("a + 0*x", df.x, df.y, nan_policy="omit").residuals)
    np.testing.assert_allclose(us.from_series(df.r).value, [-1, np.nan, -1, 2])


def test_a_frame_may_be_sorted_after_the_calculation():
    df = frame()
    x = M(df.v, df.dv)
    assert_in_their_rows(df.sort_values("v").assign(m=us.to_series(x)))


def test_an_array_moves_by_position_on_a_default_index():
    df = frame()
    x = M(df.v, df.dv)
    for moved in (np.sort(x), x[::-1], np.roll(x, 1), np.diff(x)):
        np.testing.assert_array_equal(us.from_series(df.assign(m=us.to_series(moved)).m).value[:4], moved.value[:4])


def assigned(df, series):
    df["m"] = series
    return df


def located(df, series):
    df.loc[:, "m"] = series
    return df


def inserted(df, series):
    df.insert(0, "m", series)
    return df


@pytest.mark.parametrize("put", [assigned, located, inserted, lambda df, series: df.assign(m=series)])
def test_values_without_labels_warn_in_a_frame_with_labels(put):
    def unlabelled(df):
        return us.to_series(M(df.v.to_numpy(), df.dv.to_numpy()))

    assert_in_their_rows(put(frame(), unlabelled(frame())))
    df = VIEWS["sorted"](frame())
    with pytest.warns(UserWarning, match="placed by label") as caught:
        put(df, unlabelled(df))
    assert caught[0].filename == __file__
    for view in ("filtered", "texts", "duplicates"):
        df = VIEWS[view](frame())
        with pytest.warns(UserWarning, match="placed by position"):
            assert_in_their_rows(put(df, unlabelled(df)))
    # All rows were counted, and the filter selects some.
    assert_in_their_rows(put(VIEWS["filtered"](frame()), unlabelled(frame())))


def test_values_with_labels_warn_in_a_frame_whose_index_was_reset():
    df = VIEWS["filtered"](frame())
    with pytest.warns(UserWarning, match="placed by position"):
        assert_in_their_rows(df.reset_index(drop=True).assign(m=us.to_series(M(df.v, df.dv))))
    df = VIEWS["sorted"](frame())
    with pytest.warns(UserWarning, match="placed by position"):
        assert_in_their_rows(df.reset_index(drop=True).assign(m=us.to_series(M(df.v, df.dv))))
    assert_in_their_rows(frame().assign(m=us.to_series(M(df.v, df.dv), index=df.index)))


def test_the_result_is_an_ordinary_series():
    x = M([1, 2, 3], 0.1)
    series = us.to_series(x)
    assert type(series) is pd.Series
    assert series.reindex(pd.Index([2, 0, 1])).tolist() == [x[2], x[0], x[1]]
    pd.testing.assert_series_equal(pickle.loads(pickle.dumps(series)), series)
    series.index = [2, 0, 1]
    assert pd.DataFrame(index=[1, 2, 0]).assign(m=series).m.tolist() == [x[2], x[0], x[1]]


def test_a_given_index_wins():
    df = VIEWS["sorted"](frame())
    series = us.to_series(M(df.v, df.dv), index=range(5))
    assert us.from_series(frame().assign(m=series).m).value.tolist() == [1, 2, 3, 4, 5]


def test_a_column_does_not_keep_stale_labels():
    df = VIEWS["sorted"](frame())
    x = M(df.v, df.dv)
    column = (us.to_series(x) * x).reset_index(drop=True)
    assert us.to_series(us.from_series(column)).index.tolist() == [0, 1, 2, 3, 4]
    assert us.to_series(M(column.array)).index.tolist() == [0, 1, 2, 3, 4]


X = pd.Series(V, index=list("abcde"))
# Each takes X and a column that is 2·X row by row, and gives 2.
PAIRINGS = {
    "u": lambda x, y: (M(x, y).u / V).max(),
    "relative": lambda x, y: (M(x, relative=y).u / np.square(V)).max(),
    "further u": lambda x, y: (M(us.to_series(x), y).u / V).max(),
    "frames": lambda x, y: (M(x.to_frame("v"), y.to_frame("dv")).u[:, 0] / V).max(),
    "list": lambda x, y: (M([x, y]).value[1] / V).max(),
    "limits": lambda x, y: (2 * us.from_limits(x, y).value / V - 1).max(),
    "pearson": lambda x, y: 2 * us.pearson(x, y),
    "hypot": lambda x, y: (us.hypot(x, y) ** 2 / np.square(V) - 3).max(),
    "hypot of three": lambda x, y: (us.hypot(x, y, 0) ** 2 / np.square(V) - 3).max(),
    "atan2": lambda x, y: np.tan(us.atan2(y, us.to_series(x)).value).max(),
    "dist": lambda x, y: us.dist(x, y) / 55**0.5 + 1,
    "line": lambda x, y: us.fit_line(x, y)["slope"].value,
    "polynomial": lambda x, y: us.fit_polynomial(x, y, 2)["a1"].value,
    "design": lambda x, y: us.fit_linear(pd.DataFrame({"a": x, "b": 1.0}), y)["a"].value,
    "dict": lambda x, y: us.fit_linear({"c": 1, "a": y, "b": x**2}, 4 * x)["a"].value,
    "tuple": lambda x, y: us.fit(lambda p, a, b: a * p[0] + b * p[1], (y, x**2), 4 * x)["a"].value,
    "fixed": lambda x, y: us.fit("a*c + 0*x", x, 4 * x, fixed={"c": y})["a"].value,
    # Σ 2x² / Σ 2x = 55/15
    "weights": lambda x, y: us.fit("a + 0*x", x, x, weights=y)["a"].value * 6 / 11,
    "weighted mean": lambda x, y: us.weighted_mean(x, weights=y).value * 6 / 11,
    "prediction": lambda x, y: (us.fit_linear({"a": X**2, "b": X}, X)({"a": x, "b": y}).value / V).max(),
    "table": lambda x, y: pd.read_csv(io.StringIO(us.table({"x": x, "y": y}, "csv"))).eval("y / x").max(),
    "formula": lambda x, y: us.Formula("b/a")(a=x, b=y).value.max(),
}


@pytest.mark.parametrize("name", PAIRINGS)
def test_the_same_labels_are_paired_by_label(name):
    for y in (2 * X, (2 * X)[::-1], (2 * X).sort_values()):
        assert PAIRINGS[name](X, y) == pytest.approx(2)


@pytest.mark.parametrize("name", PAIRINGS)
@pytest.mark.parametrize(
    "labels",
    [list("bcdef"), range(5), list("aabbc"), pd.MultiIndex.from_arrays([V, V]), pd.date_range("2020", periods=5)],
    ids=["overlapping", "disjoint", "duplicates", "levels", "dates"],
)
def test_other_labels_are_paired_by_position_with_a_warning(name, labels):
    with pytest.warns(UserWarning, match="pandas indexes"):
        assert PAIRINGS[name](X, (2 * X).set_axis(labels)) == pytest.approx(2)


def test_a_black_box_gets_its_columns_as_they_are():
    with pytest.warns(UserWarning, match="pandas indexes"):
        found = us.propagate(lambda k, x, table: k * np.interp(x, table, table**2))(M(1, 0.1), X, X.sort_values())
    assert found.value.tolist() == np.square(V).tolist()


def test_an_index_that_was_made_up_labels_nothing():
    df = VIEWS["sorted"](frame())
    assert us.pearson(us.to_series(M(df.v)), us.to_series(M(2 * df.v.to_numpy()))) == pytest.approx(1)


def test_a_filter_keeps_the_labels():
    df = frame()
    x = M(df.v, df.dv)
    df["m"] = us.to_series(x[df.v > 2])
    assert df.m.isna().tolist() == (df.v <= 2).tolist()
    assert_in_their_rows(df[df.v > 2])
    assert us.to_series(M(X)[:]).index.equals(X.index)


def test_values_warn_in_a_frame_that_got_another_index():
    x = M(frame().v, frame().dv)
    with pytest.warns(UserWarning, match="placed by position"):
        assert_in_their_rows(frame().set_axis(range(1, 6)).assign(m=us.to_series(x)))


@pytest.mark.parametrize("rows", [2, 3])
def test_an_uncertainty_for_each_column(rows):
    values = pd.DataFrame({"a": [1.0] * rows, "b": [3.0] * rows})
    assert M(values, pd.Series({"b": 0.2, "a": 0.1})).u.tolist() == [[0.1, 0.2]] * rows


def test_equal_indexes_may_hold_duplicates():
    x = X.set_axis(list("aabbc"))
    assert us.pearson(x, 2 * x) == pytest.approx(1)
    with pytest.warns(UserWarning, match="pandas indexes"):
        us.pearson(x, x[::-1])


def test_points_are_drawn_by_label():
    from matplotlib.figure import Figure

    ax = us.plot.errorbar(X, (2 * X)[::-1], ax=Figure().subplots())
    np.testing.assert_array_equal(ax.lines[0].get_xydata(), np.outer(V, [1, 2]))


def test_a_covariance_is_ordered_by_label():
    matrix = pd.DataFrame([[4.0, 3.0], [3.0, 9.0]], ["a", "b"], ["a", "b"])
    b, a = us.from_covariance(pd.Series({"b": 2.0, "a": 1.0}), matrix)
    assert_is(a, 1, 2)
    assert_is(b - a, 1, 7**0.5)


def test_frames_with_the_same_columns_are_paired_by_those_too():
    values = pd.DataFrame({"a": [1.0, 2.0], "b": [3.0, 4.0]})
    np.testing.assert_array_equal(M(values, values[["b", "a"]][::-1]).u, values)


def test_arrays_go_by_position_and_warn_if_their_rows_were_reordered():
    x, y = M(X, 0.1), M(X[::-1], 0.1)
    with pytest.warns(UserWarning, match="pandas indexes"):
        assert (x - y).value.tolist() == [-1, -1, 0, 1, 1]
    with pytest.warns(us.FitWarning, match="pandas indexes"):
        us.fit_line(X, M((2 * X)[::-1], 5))
    with pytest.warns(us.FitWarning, match="pandas indexes"):
        us.fit_line(X, (2 * X)[::-1], weights=np.arange(1, 6))


def test_arrays_from_other_rows_are_sound():
    before, after = M(X[:2], 0.1), M(X[2:4], 0.1)
    assert (after - before).value.tolist() == [2, 1]
    assert (M(X[1:]) - M(X[:-1])).value.tolist() == [-2, 4, -3, 2]
    assert us.pearson(before, after) == pytest.approx(1)
    assert us.pearson(X.array, X[::-1].array) == pytest.approx(0.8)


def test_a_table_of_two_columns_with_one_name():
    df = pd.DataFrame([[1.5, 2.5], [3.5, 4.5]], columns=["U", "U"])
    assert us.table(df, "csv").split() == ["U,U", "1.5,2.5", "3.5,4.5"]
