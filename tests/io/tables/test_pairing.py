import re

import numpy as np
import pytest

import unsicher as us
from tests.io.tables.helpers import labels, read, read_doubting

NAMES = "dU|d_U|ΔU|Δ U|δU|delta U|Delta_U|u_U|uU|u(U)|σ(U)|σ_U|sigma_U|sigmaU|s_U|U_err|Uerr|U err|U_error|err_U|U_unc"
MORE_NAMES = "U_sigma|U_std|Fehler U|U Fehler|Unsicherheit von U|Fehler|±"


@pytest.mark.parametrize("name", f"{NAMES}|{MORE_NAMES}".split("|"))
@pytest.mark.parametrize(("unit", "u"), [("", 5), (" [mV]", 0.005), (" in %", 0.1)])
def test_names_and_units(name, unit, u):
    text = f"t;U [V];{name}{unit}\n0;-2;5"
    table = read(text)
    assert labels(table) == ["t", "U|V"]
    assert table["U"].u == pytest.approx([u])
    assert read(text, pair=False).columns == ["t", "U", name]
    assert read(text, pair=False)["U"].u.tolist() == [0]


@pytest.mark.parametrize(
    ("header", "u"),
    [
        ("dx;x;y", {"x": 1, "y": 0}),
        ("t;T;dT;dt", {"t": 4, "T": 3}),
        ("d;dd", {"d": 2}),
        ("m [kg];u(m)", {"m": 2}),
        ("Zeit t / s;Δt / s", {"Zeit t": 2}),
        ("T [°C];dT [K]", {"T": 2}),
        ("T [K];dT [°C]", {"T": 2}),
        ("T [°C];dT [°C]", {"T": 2}),
        ("m [t];dm [t]", {"m": 2}),
        ("U;dU;u(U)", {"U": 3, "dU": 0}),
        ("p [%];dp [%]", {"p": 2}),
        ("x;ux;d;Laenge;dL", {"x": 0, "ux": 0, "d": 0, "Laenge": 0, "dL": 0}),
        ("U;dU/dt", {"U": 0, "dU/dt": 0}),
    ],
)
def test_which_columns_pair(header, u):
    table = read(header + "\n" + ";".join(str(n + 1) for n in range(header.count(";") + 1)))
    assert {name: table[name].u[0] for name in table.columns} == u


def test_tables_side_by_side():
    with pytest.warns(us.TableWarning, match="U_2"):
        table = read("U;dU;;U;dU\n1;2;;3;4")
    assert (table["U"].u[0], table["U_2"].u[0]) == (2, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("U;dU\n1;-2", "negative"),
        ("U [V];dU [A]\n1;2", r"units differ \(A, V\)"),
        ("U;dU [mV]\n1;2", "units differ"),
        ("U;dU;U_err\n1;2;3", "'U_err' may hold it too"),
        ("U;I_err\n1;2", "no column has the matching name"),
        ("U;DU\n1;2", "call it dU"),
        ("U;dU\n1;", "empty"),
    ],
)
def test_doubtful_pairs_stay_apart(text, message):
    with pytest.warns(us.TableWarning, match=f"{message}.*pair=False"):
        table = read(text)
    assert len(table.columns) == text.split("\n")[0].count(";") + 1
    assert table["U"].u.tolist() == [0]


def test_a_missing_uncertainty_is_not_zero():
    with pytest.warns(us.TableWarning, match="Line 3: .*NaN"):
        table = read("n;U;dU\n1;1;0,1\n2;2;\n3;;")
    np.testing.assert_equal(table["U"].u, [0.1, np.nan, np.nan])
    assert np.isnan(table["U"][:2].sum().u)
    assert (2 * table["U"][0]).u == 0.2


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("U [V];dU [V]\n1;0,4\n1,4;0,9\n2,3;0,2\n2,5;0", "steps"),
        ("t [s];Δt [ms]\n0,1;\n0,3;200\n0,7;400", "steps"),
        ("t;dt\n0;0,5\n0,5;0,5\n1;0,5\n1,5;0,5", "steps"),
        ("T;ΔT\n20,5;0,5\n23;3\n24,5;4,5\n31;11", "differences from a fixed value"),
        ("x;delta x\n1;3\n5;1\n6;2", "deviations from the mean"),
    ],
)
def test_differences_that_are_named_like_uncertainties(text, meaning):
    _, doubts = read_doubting(text)
    assert re.search(f"{meaning}.*pair=False", doubts)
    assert len(read(text, pair=False).columns) == 2


@pytest.mark.parametrize(
    "text",
    [
        "U;dU\n1;0,1\n2;0,1\n3;0,1\n4;0,1",
        "U;dU\n1;0,02\n2;0,04\n3;0,06\n5;0,1",
        "l;Δl\n10;1\n11;1\n12;1\n13;1",
        "U;dU\n5;0\n5;0\n5;0\n5;0",
        "t;u(t)\n0;0,5\n0,5;0,5\n1;0,5\n1,5;0,5",
    ],
)
def test_uncertainties_that_are_no_differences(text):
    assert len(read(text).columns) == 1


def test_the_other_names_of_an_uncertainty_hide_no_column():
    assert read("Masse m;l;dl\ng;m;m\n5;2;0,1")["m"].value.tolist() == [5]
    with pytest.raises(KeyError, match="became an uncertainty"):
        read("U [V];dU, mV\n5;2")["dU, mV"]
