"""Run a notebook in a kernel of its own, and check what each cell displays."""

import base64
import json
import sys

import nbformat
import pytest
from nbclient import NotebookClient

CELLS = {
    "start": """
import unsicher as us
from unsicher import Measurement
l, T = Measurement(0.995, 0.002, "m", name="l"), Measurement(2.001, 0.003, "s", name="T")
U = Measurement([1.1, 2.9, 4.9, 7.1], 0.5, "V", name="U")
formula = us.Formula("g = 4*pi^2*l/T^2")
""",
    "measurement": "formula(l=l, T=T)",
    "array": "U",
    "table": "us.table({'U': U})",
    "file": "open('data.csv', 'w').write('t / s,I / mA\\n1,2.5\\n2,3.5\\n')\nus.read_table('data.csv')",
    "budget": "us.budget(formula(l=l, T=T))",
    "fit": "fit = us.fit_line([0, 1, 2, 3], U)\nfit",
    "explanation": "formula.explain(l=l, T=T)",
    "plot": "us.plot.fit(fit);",
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebook")
    # This very Python, whichever kernels the user has installed.
    (kernel := folder / "kernels" / "under-test").mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "test", "language": "python"}))
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in CELLS.values()])
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
            patch.setenv(variable, str(folder))
        patch.delenv("MPLBACKEND", raising=False)
        NotebookClient(notebook, kernel_name="under-test", timeout=120).execute(cwd=str(folder))
    return {name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)}


def display(outputs, cell):
    """The one thing that the cell shows; a warning would be a second."""
    (output,) = outputs[cell]
    return output["data"]


@pytest.mark.parametrize(
    ("cell", "kind", "pieces"),
    [
        ("measurement", "text/plain", ["(9.81 ± 0.04) m/s²"]),
        ("measurement", "text/latex", [r"(9.81 \pm 0.04)", r"\mathrm{m/s^{2}}"]),
        ("array", "text/plain", ["1.1 ± 0.5", "7.1 ± 0.5", "V"]),
        ("array", "text/latex", [r"1.1 \pm 0.5", r"7.1 \pm 0.5", r"\mathrm{V}"]),
        ("table", "text/html", ["<table", "U / V", "4.9 ± 0.5"]),
        ("file", "text/html", ["<table", "I / mA", "3.5"]),
        ("budget", "text/html", ["<table", "69.0 %", "31.0 %"]),
        ("fit", "text/html", ["<table", "slope", "(2.00 ± 0.23) V", "χ²"]),
        ("explanation", "text/latex", [r"\begin{align*}", r"\frac{\partial g}{\partial T}", r"(9.81 \pm 0.04)"]),
    ],
)
def test_results_are_typeset(outputs, cell, kind, pieces):
    shown = display(outputs, cell)[kind]
    assert [piece for piece in pieces if piece not in shown] == []


def test_a_plot_shows_once(outputs):
    assert base64.b64decode(display(outputs, "plot")["image/png"]).startswith(b"\x89PNG")


def test_the_import_is_silent(outputs):
    assert outputs["start"] == []
