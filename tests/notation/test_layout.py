import math

import pytest

from unsicher.notation import Printable
from unsicher.notation.cells import LabelCell, NumberCell, RawCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import current
from unsicher.units import as_unit

HEADER = ["run", LabelCell("U", as_unit("V")), "n"]
ROWS = [["a_1", ValueCell(1.234, 0.05), NumberCell(0.5, 3)], [None, ValueCell(-112.3, 1.5), NumberCell(12)]]
EXPECTED = {
    "unicode": """
run  U / V           n
───  ──────────────  ──────
a_1     1.23 ± 0.05   0.500
     -112.3 ± 1.5    12""",
    "ascii": """
run  U / V             n
---  ----------------  ------
a_1     1.23 +/- 0.05   0.500
     -112.3 +/- 1.5    12""",
    "markdown": r"""
| run  | U / V          | n      |
| ---- | -------------: | -----: |
| a\_1 |    1.23 ± 0.05 |  0.500 |
|      | -112.3 ± 1.5   | 12     |""",
    "latex": r"""
\begin{tabular}{lll}
\hline
run & U / $\mathrm{V}$ & n \\
\hline
a\_1 & \hphantom{$-00$}$1.23 \pm 0.05$ & \hphantom{$0$}$0.500$ \\
 & $-112.3 \pm 1.5$ & $12$ \\
\hline
\end{tabular}""",
    "siunitx": r"""
\begin{tabular}{l S[table-format=-3.2(3)] S[table-format=2.3]}
\hline
run & {U / \unit{\volt}} & {n} \\
\hline
a\_1 & 1.23 \pm 0.05 & 0.500 \\
 & -112.3 \pm 1.5 & 12 \\
\hline
\end{tabular}""",
    "csv": """
run,U / V,u(U) / V,n
a_1,1.23,0.05,0.500
,-112.3,1.5,12""",
}


@pytest.mark.parametrize("markup", EXPECTED)
def test_each_markup(markup):
    assert write_table(HEADER, ROWS, current(markup=markup)) == EXPECTED[markup][1:]


def test_html_indents_to_the_decimal_sign():
    text = write_table(HEADER, ROWS, current(markup="html"))
    assert 'text-indent:3ch">1.23 ± 0.05</td>' in text and 'left">−112.3 ± 1.5</td>' in text


def test_without_a_header_or_rows():
    assert write_table(None, [["a", RawCell("*b*")]], current()) == "a  *b*"
    assert write_table(["a", "b"], [], current()) == "a  b\n─  ─"
    assert write_table(None, [], current()) == ""


def test_wide_characters_keep_the_columns_in_line():
    assert write_table(None, [["電圧", "x"], ["abcd", "y"]], current()) == "電圧  x\nabcd  y"


def test_csv_has_only_numbers_and_dead_text():
    rows = [[ValueCell(7400.5, 60, as_unit("V"))], [NumberCell(-math.inf)], ["=1;2"]]
    lines = ["'@x;u(@x);unit of @x", "7,40e3;6e1;V", "'-inf;;", '"\'=1;2";;']
    assert write_table(["@x"], rows, current(markup="csv", decimal=",")).split("\n") == lines


class Report(Printable):
    def _written(self, style):
        return f"in {style.markup}"


class Derivation(Report):
    _notebook_markup = "markdown"


def test_a_printable_result_shows_one_markup_in_notebooks():
    assert str(Report()) == repr(Report()) == "in unicode"
    assert (Report()._repr_html_(), Report()._repr_markdown_(), Report()._repr_latex_()) == ("in html", None, None)
    assert (Derivation()._repr_html_(), Derivation()._repr_markdown_()) == (None, "in markdown")
