import sys

import pytest

from unsicher.cli import calc

COLUMNS = "The file has the columns [0] 't' (s), [1] 'U' (V), [2] 'w' (mV), [3] 'note' (text)."
LINE = "fit line.csv --x t --y U"


def assert_refused(outcome, code, words):
    assert (outcome.code, outcome.out) == (code, "")
    assert outcome.err.startswith("unsicher: error: ")
    assert outcome.err.count("\n") == 1
    assert words in outcome.err


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("clac x", 2, "Did you mean calc?"),
        ("--json", 2, "no option --json"),
        ("calc", 2, "FORMULA"),
        ("calc x x=1 --bud", 2, "--bud"),
        ("calc x x=1 V", 2, "Put each in quotes"),
        ("calc x x=1 x=2", 2, "two values for x"),
        ("calc x x=1 y=2", 2, "no variable y"),
        ("calc x*y x=1", 1, "needs a value for y"),
        ("calc 2,5*x x=1", 1, "decimal point"),
        ("calc 1/x x=0+-1", 1, "divides by zero"),
        ("calc sqrt(x) x=-1+-0.1", 1, "no finite result"),
        ("calc exp(x) x=1e4+-1", 1, "no finite result"),
        ("calc x x=1 --to m", 1, "give the values their units"),
        ('calc x+2 "x=1 m"', 1, '"d=2 m"'),
        ('calc 2*x "x=20 °C"', 1, "give it in K"),
        ('calc x "x=1 Wuppdi"', 1, "--define-unit 'Wuppdi'"),
        ("calc x x=1 --seed 1", 2, "belongs to --monte-carlo"),
        ("calc x x=1+-1 --monte-carlo --samples 10.000", 2, "whole number"),
        ("calc a*b a=1+-1 b=1+-1 --correlation a c 0.5", 2, "The variables are a, b"),
        ("calc a*b a=1+-1 b=1+-1 --correlation a b -1,83", 2, "from -1 to 1"),
        ("calc a*b a=1+-1 b=1+-1 --correlation a b 0 --correlation b a 1", 2, "two correlations"),
        ('round "85 ± 2 %"', 1, "two ways"),
        ("round 1+-1 --rounding down", 2, "nearest"),
        ("round 1+-1 --decimal x", 2, "point or comma"),
        ("stats 2024-05.csv", 1, "2024-05.csv: No such file"),
        ("stats 1,5", 1, "single reading"),
        ("stats 1 2 m", 2, "--unit"),
        ("stats line.csv", 2, COLUMNS),
        ("stats line.csv V", 2, COLUMNS),
        ("stats line.csv U --encoding morse", 1, "--encoding morse"),
        ("fit line.csv", 2, COLUMNS),
        ("fit line.csv --x t --y u", 2, f"Did you mean 'U'? {COLUMNS}"),
        ("fit line.csv --x 9 --y U", 2, COLUMNS),
        ("fit line.csv --x note --y U", 2, "holds text"),
        ("fit line.csv --x t --y U*q", 2, "no column 'q'"),
        ("fit line.csv --x t --y U*t --uy 1", 2, "belongs to one column"),
        ("fit line.csv --x t --y U*t --ux 1", 2, "both use the column t"),
        (f"{LINE} --uy dU", 2, COLUMNS),
        (f"{LINE} --uy -0,5", 2, "negative"),
        (f'{LINE} --uy "1 s"', 1, "the column is in V"),
        (f"{LINE} --model exponentiel", 2, "no model 'exponentiel'"),
        (f"{LINE} --model power-law", 2, "no model 'power-law'"),
        (f"{LINE} --model a*z^b", 1, "by the name of its column"),
        (f"{LINE} --model a*x --through-origin", 2, "for a line"),
        (f"{LINE} --likelihood poisson", 2, "needs a --model"),
        (f"{LINE} --model a*x a=1", 2, "--fixed"),
        (f"{LINE} --derive g=1/m", 2, "knows only slope, intercept"),
        (f"{LINE} --derive slope=intercept", 2, "Two quantities"),
        (f"{LINE} --to V", 2, "follows the --derive"),
        (f"{LINE} --plot figure", 2, ".pdf"),
        (f"{LINE} --plot missing/figure.pdf", 2, "no folder missing"),
        (f"{LINE} --save ./line.csv", 2, "overwrite the data file"),
        (f"{LINE} --plot a.pdf --save a.pdf", 2, "overwrite the file of --plot"),
    ],
)
def test_one_message_and_no_file_is_touched(run, line_file, line, code, words):
    before = line_file.read_bytes()
    assert_refused(run(line), code, words)
    assert (list(line_file.parent.iterdir()), line_file.read_bytes()) == ([line_file], before)


@pytest.mark.parametrize(
    ("options", "data", "code", "words"),
    [
        ("--y N", "d;N\n0,5;1.234\n1,0;987\n", 1, "--file-decimal comma"),
        ("--y dN", "d,N,dN\n1,2,3\n4,5,6\n", 2, "--no-pair"),
        ("--y N --uy 2%", "d,N in %\n1,2\n4,5\n", 2, "two ways"),
        ("--y t/s", "d,t/s,s/m\n1,2,3\n4,5,6\n", 2, "without its unit: t."),
        ("--y N", "", 1, "empty"),
    ],
)
def test_mistakes_in_a_file(run, options, data, code, words):
    assert_refused(run(f"fit - --x d {options}", data), code, words)


def test_a_plot_without_matplotlib_names_the_extra(run, monkeypatch):
    for module in ("matplotlib", "matplotlib.figure"):
        monkeypatch.setitem(sys.modules, module, None)
    assert_refused(run("stats 1 2 4 --plot a.pdf"), 1, '".[plot]"')


@pytest.mark.parametrize(("error", "code", "words"), [(KeyboardInterrupt, 130, "interrupted"), (KeyError, 1, "report")])
def test_no_traceback_whatever_happens(run, monkeypatch, error, code, words):
    def fail(arguments):
        raise error

    monkeypatch.setattr(calc, "run", fail)
    outcome = run("calc x x=1")
    assert (outcome.code, outcome.err.count("\n")) == (code, 1)
    assert words in outcome.err
