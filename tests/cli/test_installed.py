"""The program as a process of its own."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import numpy as np
import pytest

import unsicher as us

SCRIPT = shutil.which("unsicher", path=sysconfig.get_path("scripts"))
OHM = ["calc", "R = U/I", "U=238,46±7,34 V", "I=923.9(8.1) mA", "--to", "ohm"]


def launch(*words, encoding="utf-8", **streams):
    env = os.environ | {"PYTHONIOENCODING": encoding}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "input": ""} | streams
    return subprocess.run(words, env=env, encoding=encoding, timeout=300, **streams)


@pytest.mark.parametrize("program", [[SCRIPT], [sys.executable, "-m", "unsicher"]])
def test_both_ways_to_start(program):
    assert launch(*program, "--version").stdout == f"unsicher {us.__version__}\n"
    assert launch(*program, "round").returncode == 2


@pytest.mark.parametrize("encoding", ["cp850", "cp1252"])
def test_a_console_without_the_symbols_gets_ascii(encoding):
    out = launch(SCRIPT, *OHM, "--budget", encoding=encoding).stdout
    assert out.startswith("R = (258 +/- 9) Ohm\n")
    assert out.isascii()
    assert "\\" not in out


def test_ascii_for_other_markups_messages_and_the_prompt():
    assert launch(SCRIPT, "round", "1.5e-9+-3e-10", "--markup", "markdown", encoding="ascii").stdout == (
        "(1.5 +/- 0.3) x 10^-9\n"
    )
    assert "'9.81 +/- 0.03'" in launch(SCRIPT, "round", "x", encoding="ascii").stderr
    assert launch(SCRIPT, input="Measurement(1, 0.3)", encoding="cp850").stdout == "1.0 +/- 0.3\n"


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as an invalid argument")
@pytest.mark.parametrize("words", [["round", "1+-1"], ["--help"], []])
def test_a_closed_pipe_is_quiet(words):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as pipe:
        done = launch(SCRIPT, *words, stdout=pipe, input="1 + 1")
    assert (done.returncode, done.stderr) == (141, "")


def test_calc_without_units_loads_nothing_heavy():
    script = (
        "import sys; from unsicher.cli import main; assert main() == 0;"
        "print(*{'scipy', 'sympy', 'pint', 'pandas', 'matplotlib', 'IPython'} & set(sys.modules), file=sys.stderr)"
    )
    words = ["calc", "a*sin(b)", "a=1+-0.1", "b=2+-0.1", "--budget", "--worst-case", "--correlation", "a", "b", "0,2"]
    words += ["--monte-carlo"]
    assert launch(sys.executable, "-c", script, *words).stderr == "\n"


def test_fit_of_a_real_file(reference, tmp_path):
    path = reference / "lab-files" / "cassy_widerstand.txt"
    rows = [line.split() for line in path.read_text(encoding="latin-1").replace(",", ".").splitlines()[5:]]
    _, U, _, I = np.array([row for row in rows if row], dtype=float).T
    line, covariance = np.polyfit(I, U, 1, cov=True)
    options = ["--x", "I_A1", "--y", "U_B1", "--derive", "R = slope", "--to", "ohm", "--plot", "R.png", "--json"]
    (R,) = json.loads(launch(SCRIPT, "fit", path, *options).stdout)["derived"]
    assert (R["value"], R["u"], R["unit"]) == (pytest.approx(line[0]), pytest.approx(covariance[0, 0] ** 0.5), "Ω")
    assert (tmp_path / "R.png").read_bytes().startswith(b"\x89PNG")


def test_stats_of_a_real_file(reference):
    done = launch(SCRIPT, "stats", reference / "lab-files" / "millikan.csv", "U")
    # 225, 138, 113, 175 and 56 have the mean 141.4 and s/√5 = 28.5.
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "U = (141 ± 29) V")
    assert all(line.startswith("unsicher: warning: ") for line in done.stderr.splitlines())


def test_every_real_file_can_be_read(reference, figures):
    folder = reference / "lab-files"
    for entry in json.loads((folder / "index.json").read_text(encoding="utf-8"))["files"]:
        assert figures(f'stats "{(folder / entry["file"]).as_posix()}" 1')["n"] == entry["data_rows"]
