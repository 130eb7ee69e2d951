import io
import json
import shlex
import sys
from typing import NamedTuple

import pytest

from unsicher import settings
from unsicher.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command line in this process."""

    def run(line, stdin=""):
        with monkeypatch.context() as patch:
            patch.setattr(settings, "_defaults", settings.Options())
            patch.setattr(sys, "path", list(sys.path))
            patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode()), "utf-8"))
            try:
                code = main(shlex.split(line))
            except SystemExit as exit:
                code = exit.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def figures(run):
    """The JSON of a command that succeeds."""

    def figures(line, stdin=""):
        code, out, err = run(f"{line} --json", stdin)
        assert code == 0, err
        return json.loads(out, parse_constant=lambda word: pytest.fail(f"{word} is no JSON"))

    return figures


@pytest.fixture
def line_file(tmp_path):
    """With u(U) = 0.5 V, the slope is 2 ± √0.05 and the intercept 1 ± √0.175."""
    path = tmp_path / "line.csv"
    path.write_text("t in s;U in V;w in mV;note\n0;1,1;500;a\n1;2,9;500;b\n2;4,9;500;c\n3;7,1;500;d\n")
    return path
