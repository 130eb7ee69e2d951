"""Measurements that are passed straight to Matplotlib."""

import pytest
from matplotlib import pyplot as plt

from unsicher import Measurement

CALLS = {
    "plot": plt.plot,
    "plot against": lambda y: plt.plot([1, 2, 3], y),
    "scatter": lambda y: plt.scatter(y, y),
    "errorbar": lambda y: plt.errorbar([1, 2, 3], y, yerr=0),
    "bar": lambda y: plt.bar([1, 2, 3], y),
    "hist": lambda y: plt.hist(y, orientation="horizontal", bins=[1, 2, 3]),
}


@pytest.mark.parametrize("call", [*CALLS.values(), plt.hist], ids=[*CALLS, "plain hist"])
@pytest.mark.parametrize("container", [lambda y: y, list], ids=["array", "list"])
@pytest.mark.parametrize(("u", "unit"), [(0.1, None), (0.1, "V"), (0, "V"), (0, "°"), (0, "%")])
def test_what_would_be_lost_points_to_us_plot(call, container, u, unit):
    with pytest.raises(TypeError, match=r"us\.plot"):
        call(container(Measurement([1, 2, 3], u, unit)))


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_exact_numbers_are_drawn(call):
    call(Measurement([1, 2, 3]))
    assert plt.gca().dataLim.y1 == 3
