import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

T = Measurement(np.linspace(0, 4 * np.pi, 200), unit="s", name="t")
U = Measurement(-np.cos(T.value), 1e-4, "V", name="U")


@pytest.mark.parametrize("sign", [1, -1])
def test_tops_widths_and_labels_in_the_units_of_the_axes(sign):
    ax = us.plot.errorbar(Measurement(0, unit="ms"), Measurement(0, unit="mV"))
    us.plot.peaks(us.find_peaks(T, sign * U, dips=sign < 0), ax=ax)
    assert ax.lines[-1].get_xydata() == pytest.approx(1000 * np.array([[np.pi, sign], [3 * np.pi, sign]]), abs=1)
    ends = 500 * np.pi * np.array([[[1, 0], [3, 0]], [[5, 0], [7, 0]]])
    assert np.array(ax.collections[-1].get_segments()) == pytest.approx(ends, abs=2)
    assert [text.get_text()[:3] for text in ax.texts] == ["314", "942"]
    ax.figure.canvas.draw()
    assert all(ax.bbox.y0 < end < ax.bbox.y1 for text in ax.texts for end in text.get_window_extent().intervaly)


def test_no_peak_leaves_the_data():
    ax = us.plot.peaks(us.find_peaks(T[:40], U[:40]))
    assert (ax.get_xlabel(), ax.get_ylabel(), len(ax.texts)) == ("t / s", "U / V", 0)
    assert ax.lines[0].get_ydata() == pytest.approx(U.value[:40])


def test_only_a_result_is_drawn():
    with pytest.raises(TypeError, match=r"us\.find_peaks"):
        us.plot.peaks(U)
