"""The filters for warnings belong to the whole process, so the package must leave them alone."""

import math
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement as M


def test_the_package_never_swaps_the_filters():
    files = Path(us.__file__).parent.rglob("*.py")
    assert [path.name for path in files if "catch_warnings" in path.read_text(encoding="utf-8")] == []


def simulate():
    readings = us.from_readings([1.0, 1.2, 0.9, 1.1, 1.0])
    pair = us.from_covariance([2, 5], [[0.09, 0.03], [0.03, 0.16]], ["V", "mA"])
    for function, *arguments in [
        (math.hypot, readings, M(1, 0.1, distribution="triangular")),
        ("U / I", pair[0], pair[1]),
        (np.cumsum, M([1, 2], 0.1, "m", distribution="arcsine")),
        (lambda x: math.sqrt(x), M(4, 0.1, "m^2", distribution="rectangular")),
    ]:
        found = us.monte_carlo(function, *arguments, samples=2000, seed=1)
        found.interval(), found.linear_ok, str(found)


def test_nor_do_the_libraries_that_monte_carlo_calls(monkeypatch):
    simulate()  # imports may
    entered = []
    with monkeypatch.context() as patch:
        patch.setattr(warnings.catch_warnings, "__enter__", lambda self: entered.append(self))
        patch.setattr(warnings.catch_warnings, "__exit__", lambda *_: None)
        simulate()
    assert entered == []


def test_other_threads_still_warn_while_short_cuts_are_tried():
    simulate()
    filters, all_probing, resume = list(warnings.filters), threading.Barrier(3, timeout=20), threading.Event()

    def function(x):
        if isinstance(x, np.ndarray) and not resume.is_set():
            all_probing.wait()
            resume.wait(20)
        return 2 * x

    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(us.monte_carlo, function, M(1, 0.1), samples=1000, seed=seed) for seed in (1, 2)]
        try:
            all_probing.wait()
            # The tests turn warnings into errors.
            with pytest.raises(us.NonlinearityWarning):
                M(0, 3) ** 2
            with pytest.raises(UserWarning):
                warnings.warn("from elsewhere", stacklevel=1)
        finally:
            resume.set()
    assert [run.result().u for run in runs] == pytest.approx([0.2, 0.2], rel=0.1)
    assert warnings.filters == filters


def test_a_short_cut_that_is_only_tried_shows_no_warnings():
    def total(x):
        if np.ndim(x) > 1:
            warnings.warn("a library that dislikes this shape", stacklevel=1)
        return np.sum(x)

    with warnings.catch_warnings(record=True, action="always") as caught:
        assert us.monte_carlo(total, M([1, 2], 0.1), samples=1000, seed=1).value == pytest.approx(3, abs=0.03)
    assert caught == []
