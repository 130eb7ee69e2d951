"""A feature whose extra is missing says which one to install, and the rest works without it."""

import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from unsicher import extras

DECLARED = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))
START = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "python_calamine", "matplotlib", "IPython"]))
import unsicher as us
x = us.Measurement([1, 2], 0.1)
"""


@pytest.fixture
def without_extras(tmp_path):
    (tmp_path / "data.csv").write_text("a,b\n1,2\n3,4\n")
    with zipfile.ZipFile(tmp_path / "data.xlsx", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
    return lambda script: subprocess.run(
        [sys.executable, "-c", START + script], cwd=tmp_path, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("script", "extra"),
    [
        ("us.to_series(x)", "tables"),
        ("us.from_series(x)", "tables"),
        ("us.read_table('data.csv').to_pandas()", "tables"),
        ("us.read_table('data.xlsx')", "tables"),
        ("us.plot.errorbar(x, x)", "plot"),
        ("us.plot.fit(us.fit_line([1, 2], x))", "plot"),
    ],
)
def test_a_missing_extra_is_named(without_extras, script, extra):
    last_line = without_extras(script).stderr.splitlines()[-1]
    assert last_line.startswith("ModuleNotFoundError: ")
    assert f'pip install ".[{extra}]"' in last_line
    assert extra in DECLARED["project"]["optional-dependencies"]


def test_text_files_and_saving_need_no_extra(without_extras):
    done = without_extras("us.save('a.json', x * us.read_table('data.csv')['b']); print(us.load('a.json').value)")
    assert (done.stdout, done.stderr) == ("[2. 8.]\n", "")


def test_a_broken_installation_is_not_taken_for_a_missing_extra(tmp_path, monkeypatch):
    (tmp_path / "half_installed.py").write_text("import its_own_dependency")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ModuleNotFoundError, match=r"^No module named 'its_own_dependency'$"):
        extras.require("half_installed", "tables")
