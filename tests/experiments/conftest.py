import doctest
import runpy
import shutil
from types import SimpleNamespace

import matplotlib
import matplotlib.pyplot as plt
import pytest

from tests.test_examples import ROOT, examples_of

FOLDER = ROOT / "docs" / "experiments"


@pytest.fixture(scope="session")
def data():
    return FOLDER / "data"


@pytest.fixture(scope="session")
def simulation(data):
    """The script that makes the data, and so holds their truth."""
    return SimpleNamespace(**runpy.run_path(data / "simulate.py"))


@pytest.fixture(scope="module")
def page(request, data, tmp_path_factory):
    """The variables that the page of the test module's name leaves behind."""
    examples = examples_of(FOLDER / f"{request.path.stem.removeprefix('test_')}.md")
    folder = tmp_path_factory.mktemp("page")
    shutil.copytree(data, folder / "data")
    matplotlib.use("agg")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        doctest.DebugRunner(optionflags=doctest.ELLIPSIS).run(examples, clear_globs=False)
    plt.close("all")
    return SimpleNamespace(**examples.globs)
