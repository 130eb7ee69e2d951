import contextlib
import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Hypothesis also draws the constants in whichever of our modules are loaded, which varies with the order of tests.
with contextlib.suppress(ImportError, AttributeError):
    from hypothesis.internal.conjecture import providers

    NO_CONSTANTS = providers._local_constants
    providers._get_local_constants = lambda: NO_CONSTANTS

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference():
    folder = Path(os.environ.get("UNSICHER_REFERENCE", ROOT.parent / "shared" / "reference")).resolve()
    if not folder.is_dir():
        pytest.skip("reference data not found; set UNSICHER_REFERENCE")
    return folder


@pytest.fixture(scope="session")
def published(reference):
    return json.loads((reference / "published.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def gum(reference):
    return json.loads((reference / "gum.json").read_text(encoding="utf-8"))


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time, and parallel workers must agree on the names of tests."""
    return argname if isinstance(val, bytes) else None
