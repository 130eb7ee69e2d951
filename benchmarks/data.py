"""Readings, Monte Carlo, files, and whole processes."""

import atexit
import compileall
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import unsicher as us
from benchmarks.harness import OURS, Growth, Race
from benchmarks.peers import formula


def readings() -> Race:
    numbers = np.random.default_rng(0).normal(10, 1, 10**7)

    def ours() -> tuple[Any, ...]:
        mean = us.from_readings(numbers)
        return mean.value, mean.u

    contenders = {OURS: ours, "NumPy": lambda: (numbers.mean(), numbers.std(ddof=1) / np.sqrt(numbers.size))}
    return Race("`from_readings`, 10⁷ numbers", contenders, {"NumPy": 3})


def monte_carlo() -> Race:
    inputs = [(2.0, 0.1), (0.7, 0.01), (1.3, 0.02)]

    def ours() -> tuple[Any, ...]:
        result = us.monte_carlo(partial(formula, np), *(us.Measurement(*pair) for pair in inputs), seed=0)
        return result.value, result.u

    def by_hand() -> tuple[Any, ...]:
        random = np.random.default_rng(0)
        samples = formula(np, *(random.normal(*pair, 10**6) for pair in inputs))
        return samples.mean(), samples.std(ddof=1)

    return Race("Monte Carlo of f, 10⁶ samples", {OURS: ours, "NumPy": by_hand}, {"NumPy": 1.5}, tolerance=5e-3)


@cache
def _file(rows: int, decimal: str, with_text: bool = False) -> Path:
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    frame = pd.DataFrame(np.random.default_rng(0).uniform(0, 100, (rows, 3)).round(5), columns=["t", "U", "I"])
    if with_text:
        frame["state"] = np.where(frame["U"] > 50, "on", "off")
    frame.to_csv(folder / "data.csv", index=False, sep=";" if decimal == "," else ",", decimal=decimal)
    return folder / "data.csv"


def table(label: str, decimal: str, with_text: bool = False) -> Race:
    path, separator = partial(_file, 10**6, decimal, with_text), ";" if decimal == "," else ","
    contenders = {
        OURS: lambda: (us.read_table(path())["U"].value,),
        "pandas": lambda: (pd.read_csv(path(), sep=separator, decimal=decimal)["U"].to_numpy(),),
    }
    return Race(f"`read_table`, 10⁶ rows with {label}", contenders, {"pandas": 3})


def _reading(rows: int) -> Callable[[], Any]:
    return partial(us.read_table, _file(rows, "."))


_CALC = ("R = U/I", "U=238,46+-7,34 V", "I=923.9(8.1) mA", "--to", "ohm")
_LINE_FIT = """import unsicher as us
I = us.Measurement([10.0, 20.0, 30.0, 40.0, 50.0], unit="mA")
U = us.Measurement([1.02, 1.98, 3.05, 3.96, 5.01], 0.04, "V")
print(us.fit_line(I, U))"""


def _python(*arguments: str) -> tuple[()]:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return ()


def process(name: str, arguments: tuple[str, ...], target: float) -> Race:
    contenders = {OURS: partial(_python, *arguments), "importing NumPy": partial(_python, "-c", "import numpy")}
    return Race(f"{name}, whole process", contenders, {"importing NumPy": target})


def benchmarks() -> Iterator[Race | Growth]:
    yield readings()
    yield monte_carlo()
    yield table("decimal points", ".")
    yield table("decimal commas", ",")
    yield table("a text column", ".", with_text=True)
    yield Growth("`read_table`, 10⁶ rows", _reading, 10**6)
    # As after an installation, whatever this environment says about writing bytecode.
    compileall.compile_dir(Path(us.__file__).parent, quiet=1)
    modules = {OURS: "unsicher", "NumPy": "numpy", "gvar": "gvar"}
    imports = {name: partial(_python, "-c", f"import {module}") for name, module in modules.items()}
    yield Race("start Python and import", imports, {"NumPy": 1.5})
    yield process("`unsicher calc` with units", ("-m", "unsicher", "calc", *_CALC), 2.5)
    yield process("a printed line fit with units", ("-c", _LINE_FIT), 5)
