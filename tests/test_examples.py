"""Run every example in the README, the docs and the docstrings, and compare its output."""

import doctest
import importlib
import pkgutil
import re
import shutil
import warnings
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import unsicher as us
from unsicher import settings

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = ["unsicher", *(module.name for module in pkgutil.walk_packages(us.__path__, "unsicher."))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


@pytest.fixture(autouse=True)
def clean_slate(tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(settings, "_defaults", settings.Options())
    with warnings.catch_warnings():
        yield
    importlib.import_module("matplotlib.pyplot").close("all")


def examples_of(page):
    text = page.read_text(encoding="utf-8")
    # Blank lines in place of all else keep the line numbers.
    lines = [""] * text.count("\n")
    for block in BLOCK.finditer(text):
        if block[1] == "pycon":
            start = text.count("\n", 0, block.start(2))
            lines[start : start + block[2].count("\n")] = block[2].splitlines()
    return doctest.DocTestParser().get_doctest("\n".join(lines), {"__name__": "__main__"}, page.name, str(page), 0)


def run(test):
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    text = page.read_text(encoding="utf-8")
    assert "python" not in [block[1] for block in BLOCK.finditer(text)], "write examples as pycon, so that they run"
    if (page.parent / "data").is_dir():
        shutil.copytree(page.parent / "data", "data")
    run(examples_of(page))


@pytest.mark.parametrize("name", [name for name in MODULES if not name.endswith("__main__")])
def test_docstrings(name):
    names = {"us": us, "np": np, "Measurement": us.Measurement}
    for test in doctest.DocTestFinder().find(importlib.import_module(name), globs=names):
        with warnings.catch_warnings():
            run(test)
