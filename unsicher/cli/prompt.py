"""`unsicher` without a command: a Python prompt that is ready to calculate."""

import ast
import code
import inspect
import math
import sys
import traceback
from contextlib import suppress
from importlib.util import find_spec

import numpy as np

import unsicher as us
from unsicher.cli import console, doubts
from unsicher.extras import require
from unsicher.measurement import functions

BANNER = f"""unsicher {us.__version__}: Measurement, us, np, pi and sqrt, sin, exp, log, ... are ready. Try:
  l = Measurement(0.995, 0.002, "m"); T = Measurement("2,001(3) s")
  4 * pi**2 * l / T**2      # help(Measurement) tells more, and exit() leaves"""
_PIPED = "<stdin>"


def run() -> int:
    # As in python itself, modules in the current folder can be imported.
    sys.path.insert(0, "")
    # All input is on "line 1", so by default a warning would come only the first time.
    with doubts.passed_to(_show_warning, us.NonlinearityWarning, us.FitWarning, us.TableWarning):
        if not sys.stdin.isatty():
            return _run_piped(sys.stdin.buffer.read(), _names())
        console.write(BANNER, sys.stdout)
        (_run_ipython if find_spec("IPython") else _run_standard)(_names())
    return 0


def _names() -> dict[str, object]:
    # Python's own pow takes measurements too, and a modulus.
    mathematical = {
        name: item
        for name, item in vars(us).items()
        if callable(item) and getattr(functions, name, None) is item and not inspect.isclass(item) and name != "pow"
    }
    mathematical["ln"] = us.log
    return {"__name__": "__main__", "Measurement": us.Measurement, "us": us, "np": np, "pi": math.pi, **mathematical}


def _show_warning(message: str) -> None:
    sys.stdout.flush()
    console.tell("warning", message)


def _show_error(error: BaseException) -> None:
    """For the package's own errors, whose message says all that a traceback would."""
    console.write(f"{type(error).__name__}: {error}", sys.stderr)


def _run_piped(content: bytes, names: dict[str, object]) -> int:
    """Print the result of each expression, and stop at the first error."""
    try:
        source = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        source = content.decode(sys.stdin.encoding, "replace")
    try:
        for statement in ast.parse(source, _PIPED).body:
            # Only at the top level, so that a call within a loop stays quiet.
            if isinstance(statement, ast.Expr):
                exec(compile(ast.Interactive([statement]), _PIPED, "single"), names)
            else:
                exec(compile(ast.Module([statement], []), _PIPED, "exec"), names)
    except BrokenPipeError:
        raise
    except Exception as error:
        lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == _PIPED]
        line, text = (error.lineno, error.msg) if isinstance(error, SyntaxError) and not lines else (lines[-1], error)
        sys.stdout.flush()
        console.tell("error", f"line {line or 1}: {type(error).__name__}: {text}")
        return 1
    return 0


def _run_ipython(names: dict[str, object]) -> None:
    ipython = require("IPython.terminal.ipapp", "repl")
    app = ipython.TerminalIPythonApp.instance(user_ns=names, display_banner=False)
    app.initialize([])
    app.shell.set_custom_exc((us.UnsicherError,), lambda shell, kind, error, *rest, **more: _show_error(error))
    app.start()


class _Console(code.InteractiveConsole):
    def showtraceback(self) -> None:
        if isinstance(error := sys.exception(), us.UnsicherError):
            _show_error(error)
        else:
            super().showtraceback()


def _run_standard(names: dict[str, object]) -> None:
    # Windows has no readline, and its console keeps a history by itself.
    with suppress(ImportError):
        import readline
        import rlcompleter

        readline.set_completer(rlcompleter.Completer(names).complete)
        is_libedit = "libedit" in (readline.__doc__ or "")
        readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    _Console(names).interact(banner="", exitmsg="")
