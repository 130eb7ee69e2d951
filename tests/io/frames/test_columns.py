import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement as M

GAIN = M(1, 0.1)
OWN = M([3, 1, 4, 2], 0.2, "V")
U = (GAIN * OWN).named("U")
I = M([10, 20, 30, 40], 1, "mA")
T = M([20, 21, 22, 25], 0.3, "°C")


@pytest.fixture
def df():
    columns = {name: us.to_series(x) for name, x in {"U": U, "I": I, "T": T}.items()}
    return pd.DataFrame({"run": [1, 2, 3, 4], **columns})


def assert_holds(series, expected):
    found, expected = us.from_series(series), M(expected)
    assert (series.dtype, found.unit) == ("measurement", expected.unit)
    present = ~np.isnan(expected.value)
    assert series.notna().tolist() == present.tolist()
    assert_same(found[present], expected[present])


def test_there_and_back():
    series = us.to_series(U, index=list("abcd"))
    assert (series.name, str(series.dtype), us.from_series(series).name) == ("U", "measurement", "U")
    assert series["c"] == U[2]
    assert us.to_series(series.astype(object), name="V").index.tolist() == list("abcd")
    for same in (series, series.astype("measurement"), pickle.loads(pickle.dumps(series)), us.to_series(list(U))):
        assert_holds(same, U)
    assert_holds(pd.Series(U, dtype="measurement"), U)
    assert_holds(pd.DataFrame({"U": U}).astype("measurement")["U"], U)


def test_plain_numbers_are_exact_and_texts_are_new_inputs():
    numbers = us.from_series(pd.Series([1, None], dtype="Int64"))
    np.testing.assert_array_equal([numbers.value, numbers.u], [[1, np.nan], [0, 0]])
    texts = pd.Series(["1,5 ± 0,3 V", None, "500(400) mV"], dtype="measurement")
    assert_is(texts.sum().to("V"), 2, 0.5)


def test_the_names_of_a_vector_are_the_index():
    vector = us.from_covariance([1, 2], [[4, 3], [3, 9]], ["V/s", "V"], names=["slope", "offset"])
    assert us.to_series(vector).to_dict() == {"slope": vector[0], "offset": vector[1]}
    assert us.to_series(vector[1:]).index.tolist() == ["offset"]


@pytest.mark.parametrize("x", [U[0], M(np.ones((2, 2)), 0.1)])
def test_a_column_is_a_vector(x):
    with pytest.raises(us.UnsicherError, match="has the shape"):
        us.to_series(x)


def test_from_series_takes_one_column(df):
    with pytest.raises(TypeError, match="one column"):
        us.from_series(df)


def test_arithmetic_aligns_and_keeps_correlations(df):
    assert_holds(df.U / GAIN, OWN)
    assert_holds(GAIN / df.U, 1 / OWN)
    assert_holds(df.U / df.I[::-1], U / I)
    assert_holds(df.U - df.U.mean(), U - U.mean())
    assert_holds(I * df.U, I * U)
    assert_holds(df.run * df.U, np.arange(1, 5) * U)
    assert_holds(df.run.astype("Int64") * df.U, np.arange(1, 5) * U)
    assert_holds(np.log(df.U / df.U[0]), np.log(OWN / OWN[0]))
    assert_holds(np.hypot(df.U, 2 * df.U), 5**0.5 * U)
    assert_holds(df["T"].diff(), [np.nan, *(T[1:] - T[:-1])])
    assert (M("2500 mV") < df.U).tolist() == [True, False, True, False]
    assert (pd.Series([U[0], I[1], "a", None]) == df.U).tolist() == [True, False, False, False]
    with pytest.raises(us.UnitError):
        df.U + df.I


def test_a_row_keeps_each_unit(df):
    assert df.iloc[1].tolist() == [2, U[1], I[1], T[1]]
    assert df[["U", "I"]].mean().tolist() == [U.mean(), I.mean()]
    df["step"] = us.to_series(M([5, 5, 5, 5], 0.1, "K"))
    assert str(df[["T", "step"]].iloc[0]["step"].unit) == "K"


def test_a_row_with_a_missing_cell_gives_a_missing_result(df):
    df.loc[1, "U"] = None
    assert_holds(df.apply(lambda row: row.U / row.I, axis=1).astype("measurement"), (U / I) * [1, np.nan, 1, 1])


def test_assignment_converts_and_leaves_the_original_alone(df):
    before = df.copy()
    df.loc[0, "U"] = U[3].to("mV")
    df.loc[df.run > 2, "U"] /= GAIN
    df.loc[4, "U"] = U[0]
    assert_holds(df.U, [U[3], U[1], OWN[2], OWN[3], U[0]])
    assert_holds(before.U, U)


@pytest.mark.parametrize("value", [I[0], 5.0])
def test_assignment_refuses_another_dimension(df, value):
    with pytest.raises(us.UnitError):
        df.loc[0, "U"] = value
    assert_holds(df.U, U)


def test_an_empty_column_takes_the_first_unit():
    series = pd.Series(index=range(2), dtype="measurement")
    series[1] = I[0]
    assert_holds(series, [np.nan, I[0]])


def test_concat_and_merge(df):
    assert_holds(pd.concat([df.U, us.to_series(OWN.to("mV"))]), [*U, *OWN])
    assert_holds(pd.concat([df, df[["run"]][:1]]).U, [*U, np.nan])
    assert pd.concat([df.U, df.I]).tolist() == [*U, *I]
    other = pd.DataFrame({"run": [4, 9, 1], "own": us.to_series(OWN[[3, 1, 0]])})
    merged = df.merge(other, on="run", how="left")
    assert_holds(merged.U / merged.own, [GAIN, np.nan, np.nan, GAIN])


def test_gaps(df):
    gappy = df.U.where(df.run.isin([1, 4]))
    assert_holds(gappy.fillna(I[0] * M("1 kOhm")), [U[0], *[I[0] * M("1 kOhm")] * 2, U[3]])
    assert_holds(gappy.interpolate(), [U[0], (2 * U[0] + U[3]) / 3, (U[0] + 2 * U[3]) / 3, U[3]])
    assert_holds(gappy.interpolate(limit=1), [U[0], (2 * U[0] + U[3]) / 3, np.nan, U[3]])
    by_index = gappy.set_axis([10, 9, 2, 0]).interpolate("index")
    assert_holds(by_index, [U[0], 0.9 * U[0] + 0.1 * U[3], 0.2 * U[0] + 0.8 * U[3], U[3]])
    with pytest.raises(us.UnsicherError, match="straight lines"):
        gappy.interpolate("cubic")


STEPS = [
    lambda s: s[::-1],
    lambda s: s.iloc[1:],
    lambda s: s.shift(1),
    lambda s: s.ffill(),
    lambda s: s.bfill(limit=1),
    lambda s: s.dropna(),
    lambda s: s.sort_values(ascending=False),
    lambda s: s.reindex([2, 7, 0, 1]),
    lambda s: s.repeat(2),
    lambda s: s.mask(s.index % 3 == 1),
    lambda s: s.where(s.index % 2 == 0, s.shift(-1)),
    lambda s: s.drop_duplicates(),
    lambda s: s.cummax(),
    lambda s: s.cummin(skipna=False),
    lambda s: pd.concat([s, s.iloc[:2]]),
]


@given(steps=st.lists(st.sampled_from(STEPS), max_size=6))
def test_rows_move_as_in_a_column_of_floats(steps):
    series, floats = us.to_series(U), pd.Series(U.value)
    for step in steps:
        series, floats = step(series).reset_index(drop=True), step(floats).reset_index(drop=True)
    np.testing.assert_array_equal(us.from_series(series).value, floats)
    assert us.from_series(series).unit is U.unit
    by_value = dict(zip(U.value, U, strict=True))
    assert series.dropna().tolist() == [by_value[value] for value in floats.dropna()]


def test_cells_are_equal_if_they_are_the_same_quantity():
    a, b = M(5, 0.1), M(5, 0.1)
    series = us.to_series([a, b, None, (a + a) / 2, 7, None, 7])
    assert series.factorize()[0].tolist() == [0, 1, -1, 0, 2, -1, 2]
    assert series.duplicated().tolist() == [False, False, False, True, False, True, True]
    assert series.value_counts(sort=False).tolist() == [2, 1, 2]


def test_functions_of_cells_keep_their_own_kind_of_result(df):
    assert df.I.map(lambda x: x.u).dtype == float
    assert_same(us.from_series(df.I.map(lambda x: x**2)), I**2)


@pytest.mark.parametrize("drop", [lambda s: s.astype(float), lambda s: s.to_numpy(float), lambda s: s.corr(s)])
def test_nothing_drops_the_uncertainty(df, drop):
    with pytest.raises(TypeError, match="would drop the uncertainty"):
        drop(df.U)


def test_columns_print_by_din_1333_and_follow_the_options():
    series = us.to_series(M([6.3279, np.nan, 36.003], [0.057, 1, 0.148], "V"))
    lines = series.to_frame().to_string(header=False, index=False).splitlines()
    assert [line.strip() for line in lines] == ["(6.33 ± 0.06) V", "NaN", "(36.00 ± 0.15) V"]
    assert series[:2].to_frame().to_json(orient="values", force_ascii=False) == '[["(6.33 ± 0.06) V"],[null]]'
    with us.options(decimal=","):
        assert "(6,33 ± 0,06) V" in repr(series)


def test_a_table_of_pandas_is_refused_by_save_with_advice(df, tmp_path):
    for item in (df, df.U):
        with pytest.raises(TypeError, match=r"us\.from_series\("):
            us.save(tmp_path / "a.json", item)


@pytest.mark.parametrize(
    "imports", ["import pandas as pd, unsicher", "import unsicher as us, pandas as pd; us.to_series([])"]
)
def test_pandas_learns_the_name_of_the_dtype(imports):
    script = f"{imports}; assert pd.Series(['1.0(3)', '2.0(4)'], dtype='measurement').sum().u == 0.5"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_feather])
def test_arrow_files_are_refused_with_advice(df, write, tmp_path):
    pytest.importorskip("pyarrow")
    with pytest.raises(TypeError, match=r"store x\.value and x\.u"):
        write(df, tmp_path / "a")
