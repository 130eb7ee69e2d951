import os
import select
import subprocess
import sys

import pytest


def test_piped_input_prints_each_expression(run):
    source = """\ufeffx = Measurement(4, 0.4)
def twice(y):

    return 2 * y
for _ in range(2):
    twice(x)
twice(sqrt(x))
us.set_options(decimal=",")
x * cos(pi) * np.ones(1)
pow(2, 3, 5)
"""
    assert run("--rounding up", source) == (0, "4.0 ± 0.2\n[-4,0 ± 0,4]\n3\n", "")


@pytest.mark.parametrize(
    ("source", "out", "message"),
    [("1\n\nx\n2", "1\n", "line 3: NameError"), ("1\n(", "", "line 2: SyntaxError"), ("return", "", "line 1: Syn")],
)
def test_piped_input_stops_at_an_error(run, source, out, message):
    outcome = run("", source)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, out, 1)
    assert message in outcome.err


def test_each_warning_is_one_line(run):
    outcome = run("", "Measurement(0, 3)**2\n" * 2)
    assert [line[:18] for line in outcome.err.splitlines()] == ["unsicher: warning:"] * 2


@pytest.mark.parametrize(("setup", "sign"), [("pass", "In ["), ("sys.modules['IPython'] = None", ">>> ")])
def test_in_a_terminal(tmp_path, setup, sign):
    near, far = pytest.importorskip("pty").openpty()
    script = f"import sys; {setup}; from unsicher.cli import main; sys.exit(main())"
    env = os.environ | {"IPYTHONDIR": str(tmp_path), "IPY_TEST_SIMPLE_PROMPT": "1", "PYTHONIOENCODING": "utf-8"}

    def screen_after(typed):
        os.write(near, typed.encode())
        screen = b""
        while sign.encode() not in screen:
            assert select.select([near], [], [], 120)[0], screen
            screen += os.read(near, 4096)
        return screen.decode()

    with subprocess.Popen([sys.executable, "-c", script], stdin=far, stdout=far, stderr=far, env=env) as process:
        try:
            banner = screen_after("").splitlines()
            assert "are ready" in banner[0]
            screen_after(banner[1].strip() + "\n")
            assert "(9.81 ± 0.04) m/s²" in screen_after(banner[2].strip() + "\n")
            refusal = screen_after("l + T\n")
            assert "UnitError: " in refusal
            assert "Traceback" not in refusal
            os.write(near, b"exit()\n")
            assert process.wait(120) == 0
        finally:
            process.kill()
            os.close(near)
            os.close(far)
