"""Run the ```console blocks of the README and the docs, and compare what they print.

A page's blocks run in order in one empty folder. `$ cat > FILE <<EOF` makes a file, `$ unsicher …` runs, also with
`<<EOF`, and other commands are skipped. In the output, `...` stands for any text, and stderr comes last.
"""

import doctest
import re
from pathlib import Path

import pytest

from tests.test_examples import BLOCK, PAGES
from unsicher.cli.program import COMMANDS

STEP = re.compile(r"^\$ (?P<line>[^\n]*?)(?: <<'?EOF'?\n(?P<input>.*?)^EOF)?\n(?P<output>.*?)(?=^\$ |\Z)", re.M | re.S)


def steps(page):
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if block[1] == "console":
            yield from STEP.finditer(block[2].replace(" \\\n", " "))


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda page: page.name)
def test_page(run, page):
    for step in steps(page):
        if file := re.fullmatch(r"cat > (\S+)", step["line"]):
            Path(file[1]).write_text(step["input"], encoding="utf-8")
        elif command := re.fullmatch(r"(?:python -m )?unsicher\b(.*)", step["line"]):
            code, out, err = run(command[1], step["input"] or "")
            expected, printed = step["output"].rstrip() + "\n", out + err
            assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), f"{step[0]}\n{printed}"
            assert bool(code) == ("error:" in expected)
        else:
            assert not re.search(r"\|\s*unsicher", step["line"]), "give piped input with <<EOF, so that it runs"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_examples_in_the_help_run(run, command):
    for name in ("pendulum.csv", "periods.csv"):
        Path(name).write_text("l/m,T/s\n0.4,1.27\n0.6,1.55\n0.8,1.80\n")
    code, out, _ = run(f"{command} --help")
    examples = out.partition("example:\n")[2].splitlines()
    assert code == 0
    assert examples
    for example in examples:
        outcome = run(example.strip().removeprefix("unsicher"))
        assert (outcome.code, outcome.err) == (0, "")
