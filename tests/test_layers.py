import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import unsicher

PACKAGE = Path(unsicher.__file__).parent
LAYERS = [
    {"errors", "extras", "signatures"},
    {"settings"},
    {"units"},
    {"core", "notation"},
    {"measurement"},
    {"statistics", "constants"},
    {"propagation"},
    {"fitting"},
    {"plot", "io", "reports"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
PEERS = {"uncertainties", "gvar", "lsqfit", "GTC"}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_run_down_the_layers(path):
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    assert own in LEVEL
    for name in imported(path):
        top, _, rest = name.partition(".")
        assert top not in PEERS
        if top == "unsicher":
            layer = rest.partition(".")[0]
            layer = layer if layer in LEVEL else "__init__"
            assert layer == own or LEVEL[layer] < LEVEL[own], f"{own} imports {name}"


def test_fitting_has_no_import_circle():
    """Neither among its files nor among its folders."""
    files = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (PACKAGE / "fitting").rglob("*.py")
    }
    by_file, by_folder = TopologicalSorter(), TopologicalSorter()
    for module, path in files.items():
        for name in imported(path):
            used = name if name in files else name.rpartition(".")[0]
            if used in files:
                by_file.add(module, used)
                if (folder := module.split(".")[:3]) != (other := used.split(".")[:3]):
                    by_folder.add(folder[-1], other[-1])
    assert len(list(by_file.static_order())) > len(list(by_folder.static_order())) > 5


def test_plain_calculations_load_nothing_heavy():
    script = (
        "import sys, unsicher as us; x = us.Measurement([1, 2, 4], 0.1); str(x - x.mean()); str(us.sin(x[0]) / x[1]);"
        "print(*{'scipy', 'sympy', 'pint', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
