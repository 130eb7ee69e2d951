"""The structure that docs/architecture.md describes."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import unsicher

PACKAGE = Path(unsicher.__file__).parent
LAYERS = [
    {"binaries", "errors", "extras", "signatures"},
    {"settings"},
    {"units"},
    {"core", "notation"},
    {"measurement"},
    {"statistics", "signals", "constants"},
    {"propagation"},
    {"fitting"},
    {"peaks"},
    {"plot", "io", "reports"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
PEERS = {"uncertainties", "gvar", "lsqfit", "GTC"}


FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(PACKAGE.rglob("*.py"))
}
every_file = pytest.mark.parametrize("module", FILES)


@cache
def tree(module):
    return ast.parse(FILES[module].read_text(encoding="utf-8"))


def layer_of(name):
    layer = name.partition(".")[2].partition(".")[0]
    return layer if layer in LEVEL or (layer and name in FILES) else "__init__"


def imported(module):
    """All imported names in full, also those inside functions, for type checkers, and by `import_module`."""
    for node in ast.walk(tree(module)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            yield from (each.value for each in node.args if isinstance(each, ast.Constant))


def used_files(module):
    found = (name if name in FILES else name.rpartition(".")[0] for name in imported(module))
    return {name for name in found if name in FILES}


@every_file
def test_imports_run_down_the_layers(module):
    own = layer_of(module)
    for name in imported(module):
        assert name.partition(".")[0] not in PEERS
    for name in used_files(module):
        assert layer_of(name) == own or LEVEL[layer_of(name)] < LEVEL[own], f"{own} imports {name}"


def test_files_import_in_no_circle():
    order = list(TopologicalSorter({module: used_files(module) for module in FILES}).static_order())
    assert order.index("unsicher.core.source") < order.index("unsicher.measurement.classes") < order.index("unsicher")


def test_folders_import_in_no_circle():
    """Among the files and folders of each folder."""
    graph = TopologicalSorter()
    for module in FILES:
        for used in used_files(module):
            one, other = module.split("."), used.split(".")
            depth = next((i for i, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]), None)
            if depth is not None:
                graph.add(".".join(one[: depth + 1]), ".".join(other[: depth + 1]))
    order = list(graph.static_order())
    steps = ["records", "classes", "access", "numpy_functions"]
    assert sorted(steps, key=lambda name: order.index(f"unsicher.measurement.{name}")) == steps


@every_file
def test_imports_stand_at_the_head(module):
    body = tree(module).body
    definitions = [node.lineno for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    imports = [node.lineno for node in body if isinstance(node, ast.Import | ast.ImportFrom)]
    assert max(imports, default=0) < min(definitions, default=10**6)


@every_file
def test_no_module_patches_another(module):
    nodes = list(ast.walk(tree(module)))
    theirs = {
        alias.asname or alias.name
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("unsicher")
        for alias in node.names
    }
    written = [node.value for node in nodes if isinstance(node, ast.Attribute) and not isinstance(node.ctx, ast.Load)]
    written += [node.args[0] for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "setattr"]
    assert theirs.isdisjoint(map(ast.unparse, written))
    # Nor does it offer a function by which another could.
    may_rebind = {"unsicher.core.source", "unsicher.settings"}  # the token after a fork, and the user's defaults
    assert module in may_rebind or not any(isinstance(node, ast.Global) for node in nodes)


@pytest.mark.parametrize("module", [name for name in FILES if layer_of(name) not in ("measurement", "__init__")])
def test_the_layers_above_see_measurements_through_access(module):
    # Beside it, only what is public, and the types of arguments.
    allowed = {f"unsicher.measurement{name}" for name in ("", ".access", ".functions", ".hints", ".function_hints")}
    assert {name for name in used_files(module) if layer_of(name) == "measurement"} <= allowed


def is_private(name):
    return name.startswith("_") and not name.endswith("_")


@cache
def private_members(layer):
    """What the files of a layer define or set."""
    names = set()
    for node in (node for module in FILES if layer_of(module) == layer for node in ast.walk(tree(module))):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            names.add(node.attr)
    return set(filter(is_private, names))


@every_file
def test_no_private_member_of_another_package(module):
    own, touched = layer_of(module), set()
    for node in ast.walk(tree(module)):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) not in ("self", "cls", "super()"):
            touched.add(node.attr)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "hasattr", "setattr"):
            touched.add(getattr(node.args[1], "value", "") if isinstance(node.args[1], ast.Constant) else "")
    foreign = set().union(*(private_members(layer) for layer in LEVEL if layer != own)) - private_members(own)
    # A name that two packages use does not tell whose member it is, so those of the basic classes are ruled out.
    for layer, kind in (("measurement", unsicher.MeasurementArray), ("units", unsicher.Unit)):
        foreign |= set() if layer == own else set(filter(is_private, dir(kind))) & private_members(layer)
    assert touched & foreign == set()
    ours = [name for name in imported(module) if name.startswith("unsicher.") and layer_of(name) != own]
    assert [name for name in ours if any(map(is_private, name.split(".")))] == []


def test_plain_calculations_load_nothing_heavy():
    script = (
        "import sys, unsicher as us; x = us.Measurement([1, 2, 4], 0.1); str(x - x.mean()); str(us.sin(x[0]) / x[1]);"
        "print(*{'scipy', 'sympy', 'pint', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
