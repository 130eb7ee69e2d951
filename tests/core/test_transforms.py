"""Running sums and Fourier transforms against dense Jacobians, which come from finite differences of plain NumPy."""

import json
import pickle

import numpy as np
import pytest
from numpy import fft

import unsicher as us
from tests.io.storage import by_the_book
from tests.measurement.numpy_functions.test_scaling import peak_memory
from unsicher import Measurement
from unsicher.core import variance

# Long enough not to be written out.
N = 240
_random = np.random.default_rng(0)
WEIGHTS, ORDER = _random.uniform(0.5, 1.5, N), _random.permutation(N)
FILTER = _random.normal(size=N) + 1j * _random.normal(size=N)
HALF = FILTER[: N // 2 + 1]


def areas(v):
    return (v[1:] + v[:-1]) / 20 * WEIGHTS[1:]


# Each takes the result so far and the original inputs, and keeps the length and about the size.
SUMS = {
    "sum": lambda v, x: np.cumsum(v) / 10,
    "weighted": lambda v, x: np.cumsum(v * WEIGHTS) / 10,
    "backwards": lambda v, x: np.cumsum(v[::-1])[::-1] / 10,
    "zero first": lambda v, x: np.cumsum(np.concatenate([[0], areas(v)])),
    "zero last": lambda v, x: np.concatenate([[0], np.cumsum(areas(v))]),
    "down": lambda v, x: np.cumsum(v.reshape(-1, 2), 0).ravel() / 10,
    "across": lambda v, x: np.cumsum(v.reshape(3, -1), 1).ravel() / 10,
}
SPECTRA = {
    "amplitude": lambda v, x: np.resize(abs(fft.rfft(v)), N) / 20,
    "real part": lambda v, x: fft.fft(v * WEIGHTS).real / 20,
    "of complex": lambda v, x: fft.ifft(v + 1j * x).imag * 20,
    "padded": lambda v, x: abs(fft.rfft(v, 2 * N + 1))[:N] / 20,
    "cut": lambda v, x: np.resize(fft.fft(v, N - 7, norm="ortho").imag, N),
    "rows": lambda v, x: abs(fft.fft(v.reshape(3, -1), norm="forward")).ravel() * 8,
    "filter": lambda v, x: fft.irfft(fft.rfft(v) * HALF),
    "complex filter": lambda v, x: abs(fft.ifft(fft.fft(v + 1j * x) * FILTER)),
    "inverse first": lambda v, x: fft.hfft(fft.ihfft(v) * HALF),
    "columns": lambda v, x: fft.irfft(fft.rfft(v.reshape(-1, 2), axis=0) * HALF[:61, None], 120, 0).ravel(),
    "forward twice": lambda v, x: fft.fft(fft.fft(v)).real / N,
}
OTHERS = {
    "centred": lambda v, x: v - v.mean(),
    "centred rows": lambda v, x: (v.reshape(3, -1) - v.reshape(3, -1).mean(1, keepdims=True)).ravel(),
    "with inputs": lambda v, x: v + WEIGHTS * x,
    "shifted": lambda v, x: v - np.roll(v, 17),
    "minus last": lambda v, x: v - v[-1] * WEIGHTS,
    "differences": lambda v, x: np.concatenate([v[:1], np.diff(v)]),
    "sine": lambda v, x: np.sin(v),
    "shuffled": lambda v, x: v[ORDER],
    "chosen": lambda v, x: np.where(WEIGHTS > 1, v, x),
    "smoothed": lambda v, x: np.convolve(v, WEIGHTS[:7], "same") / 7,
    "thinned": lambda v, x: np.repeat(v[::4], 4),
    "block means": lambda v, x: np.repeat(v.reshape(-1, 40).mean(1), 40),
    "interpolated": lambda v, x: np.interp(np.linspace(0.3, N - 1.4, N), np.arange(N), v),
}
STEPS = SUMS | SPECTRA | OTHERS


def with_root(names, seed=0):
    """The result of these steps on inputs with a shared gain, and a root of its covariance; the gain's column last."""
    random = np.random.default_rng(seed)
    values, u = random.normal(size=N), random.uniform(0.01, 0.02, N) * (random.random(N) > 0.05)

    def formula(x, gain):
        v = x * gain
        for name in names:
            v = STEPS[name](v, x)
        return v

    def moved(step):
        return formula(values + step[:N], 1.1 + step[N])

    slopes = np.array([(moved(step) - moved(-step)) / 2e-6 for step in 1e-6 * np.eye(N + 1)]).T
    y = formula(Measurement(values, u, dof=5), Measurement(1.1, 0.003, systematic=True))
    np.testing.assert_allclose(y.value, formula(values, 1.1), atol=1e-12)
    return y, slopes * np.r_[u, 0.003]


def assert_lengths(u, root):
    lengths = np.linalg.norm(root, axis=-1)
    np.testing.assert_allclose(u, lengths, rtol=1e-5, atol=1e-7 * lengths.max() + 1e-11)


@pytest.fixture
def rows(monkeypatch):
    """How many elements were worked out from their rows, each at the cost of a whole transform."""
    counts, recompute = [], variance._recompute
    monkeypatch.setattr(variance, "_recompute", lambda *given: (counts.append(given[1].size), recompute(*given)))
    return counts


@pytest.mark.parametrize("seed", range(60))
def test_random_compositions(seed):
    random = np.random.default_rng(seed)
    names = [random.choice(list(SUMS | SPECTRA)), *random.choice(list(STEPS), random.integers(4))]
    y, root = with_root(random.permutation(names), seed)
    assert_lengths(y.u, root)
    assert_lengths(y.u_random, root[:, :N])
    assert_lengths(pickle.loads(pickle.dumps(y)).u, root)
    assert_lengths((y[5] + y[77]).u, root[5] + root[77])
    np.testing.assert_allclose(us.covariance(y[::9]), root[::9] @ root[::9].T, 1e-5, 1e-6 * y.variance.max())
    chosen = y.u_random > 1e-2 * y.u.max()
    welch = 5 * np.sum(root[chosen] ** 2, axis=1) ** 2 / np.sum(root[chosen, :N] ** 4, axis=1)
    np.testing.assert_allclose(y.dof[chosen], welch, rtol=1e-3)


@pytest.mark.parametrize(
    "names",
    [
        *([name] for name in SUMS | SPECTRA if name != "forward twice"),
        *(["sum", name] for name in ("sum", "backwards", "weighted", "with inputs", "centred", "shifted", "shuffled")),
        *([name, "amplitude"] for name in ("centred", "smoothed", "interpolated", "differences")),
        *(["filter", name] for name in ("with inputs", "differences", "minus last")),
        ["centred", "zero first", "centred", "zero last", "with inputs"],
        ["zero last", "minus last", "zero last", "sum"],
        ["centred rows", "across", "across"],
        ["amplitude", "with inputs"],
    ],
    ids=", ".join,
)
def test_these_have_a_closed_form(names, rows):
    y, root = with_root(names)
    assert_lengths(y.u, root)
    assert max(rows) <= 8


@pytest.mark.parametrize("names", [["zero last", "centred", "sum"], ["centred", "filter"], ["rows", "down"]], ids=str)
def test_a_file_holds_transforms(names, tmp_path):
    y, root = with_root(names)
    us.save(tmp_path / "y.json", y)
    document = json.loads((tmp_path / "y.json").read_text(encoding="utf-8"))
    assert document["version"] == 2
    found = by_the_book.covariance(document, [document["data"]["measurement"]])
    np.testing.assert_allclose(found, root @ root.T, 1e-5, 1e-7 * found.max())
    assert (us.load(tmp_path / "y.json") == y).all()


def test_a_saved_running_sum_grows_with_its_length(tmp_path):
    y = np.cumsum(np.cumsum(Measurement(np.ones(20_000), 0.1))).reshape(-1, 100).mean(axis=1)
    us.save(tmp_path / "y.json", y)
    assert (tmp_path / "y.json").stat().st_size < 60 * 20_000
    np.testing.assert_array_equal(us.load(tmp_path / "y.json")[::50].u, y[::50].u)


def test_a_short_running_sum_needs_no_newer_format(tmp_path):
    us.save(tmp_path / "y.json", np.cumsum(Measurement(np.ones(100), 0.1)))
    assert json.loads((tmp_path / "y.json").read_text(encoding="utf-8"))["version"] == 1


@pytest.mark.parametrize(
    "change",
    [
        *({"transform": "wavelet"}, {"transform": "running_sum"}, {"transform": None}),
        *({"length": 3}, {"length": "240"}, {"shape": [N]}, {"shape": [0, N]}, {"shape": [1, 7]}),
        *({"terms": []}, {"terms": [{"shared": 0, "index": 0, "coefficient": 1}]}),
    ],
    ids=str,
)
def test_a_damaged_transform_is_refused(change, tmp_path):
    path = tmp_path / "y.json"
    us.save(path, fft.rfft(Measurement(WEIGHTS, 0.1)).real)
    document = json.loads(path.read_text(encoding="utf-8"))
    document["shared"][0] |= change
    path.write_text(json.dumps(document), encoding="utf-8")
    with pytest.raises(us.ParseError):
        us.load(path)


LONG = 100_000
COUNT = np.arange(1.0, LONG + 1)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (np.cumsum, COUNT),
        (np.cumprod, COUNT),
        (lambda x: np.cumsum(np.cumsum(x)), COUNT * (COUNT + 1) * (2 * COUNT + 1) / 6),
        (lambda x: np.cumsum(x) + x, COUNT + 3),
        (lambda x: np.cumsum(x - x.mean()), COUNT * (1 - COUNT / LONG)),
        (lambda x: np.cumsum(x.reshape(-1, 1000), axis=0), COUNT[:100, None] * np.ones(1000)),
        (lambda x: np.cumsum(x)[50:] - np.cumsum(x)[:-50], 50),
        (lambda x: np.diff(np.cumsum(np.cumsum(x)), 2), 1),
        (lambda x: np.diff(np.cumsum(x)) - x[1:], 0),
        (lambda x: np.cumsum(x) - np.cumsum(x), 0),
        (lambda x: np.cumsum(x) + np.cumsum(x[::-1])[::-1], LONG + 3),
        (lambda x: fft.rfft(x).imag[1:-1], LONG / 2),
        (lambda x: fft.irfft(fft.rfft(x) * (COUNT[: LONG // 2 + 1] <= 100)), 199 / LONG),
        (lambda x: fft.irfft(fft.rfft(x)) - x, 0),
        (
            lambda x: np.cumsum(np.repeat(Measurement(np.ones(2), 1.0), LONG // 2))[-3:],
            np.r_[-2:1] * (LONG + np.r_[-2:1]) + LONG**2 / 2,
        ),
    ],
)
def test_long_series_take_linear_memory(function, expected, rows):
    function(Measurement(np.ones(LONG), 1.0))  # SciPy's import is not counted
    x = Measurement(np.ones(LONG), np.ones(LONG))
    u, peak = peak_memory(lambda: function(x).u)
    np.testing.assert_allclose(u**2, expected, rtol=1e-8, atol=1e-20)
    assert peak < 1000 * LONG
    assert max(rows) <= 8


def test_errors_of_few_inputs_need_no_rows(rows):
    """Ten ranges of an instrument, each with its own offset."""
    u = np.cumsum(np.repeat(Measurement(np.zeros(10), 1.0), 1000) + Measurement(np.zeros(10_000), 1.0)).u
    whole, rest = np.divmod(COUNT[:10_000], 1000)
    np.testing.assert_allclose(u**2, whole * 1000**2 + rest**2 + COUNT[:10_000])
    assert max(rows) == 0


def test_without_a_form_the_blocks_keep_the_memory_limit():
    x = Measurement(np.ones(2000), 1.0)
    with us.options(memory_limit=2**22):
        u, peak = peak_memory(lambda: fft.rfft(np.cumsum(x)).real.u)
    np.testing.assert_allclose(u, np.linalg.norm(fft.rfft(np.tri(2000), axis=0).real, axis=1))
    assert peak < 2**23


@pytest.mark.parametrize("size", [1e-250, 1e250])
def test_extreme_sizes(size):
    x = Measurement(np.ones(N), size)
    np.testing.assert_allclose(np.cumsum(x).u / size, np.sqrt(COUNT[:N]))
    np.testing.assert_allclose((fft.rfft(x).real / size).u[1:-1], np.sqrt(N / 2))


def test_small_errors_survive_beside_huge_ones():
    u = np.geomspace(1e-200, 1, N)
    np.testing.assert_allclose(np.cumsum(Measurement(np.ones(N), u)).u, np.hypot.accumulate(u))
    sums = np.cumsum(Measurement(np.ones(N), np.r_[1e9, np.ones(N - 1)]))
    np.testing.assert_allclose((sums[50:] - sums[:-50]).u, np.sqrt(50))
    # A low-pass filter in one line, whose two factors each span 100 decades.
    growth = np.exp(COUNT[:N])
    filtered = np.tri(N) * growth / growth[:, None]
    twice = np.cumsum(np.cumsum(Measurement(np.ones(N), 1.0) * growth) / growth)
    np.testing.assert_allclose(twice.u, np.linalg.norm(np.cumsum(filtered, axis=0), axis=1))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_an_unknown_error_spoils_only_what_it_reaches(bad):
    with np.errstate(all="ignore"):
        x = Measurement(np.ones((2, N)), 1.0) * np.where(np.arange(2 * N) == 100, bad, 1.0).reshape(2, N)
        sums, spectra = np.cumsum(x, axis=1), fft.rfft(x).real
    np.testing.assert_allclose(sums.u, [np.where(COUNT[:N] > 100, bad, np.sqrt(COUNT[:N])), np.sqrt(COUNT[:N])])
    assert not np.isfinite(spectra.u[0]).any()
    np.testing.assert_allclose(spectra.u[1, 1:-1], np.sqrt(N / 2))


def test_a_long_chain_of_transforms():
    """Free motion of a wave packet: the steps are unitary, so equal and independent errors stay so."""
    z = us.ComplexMeasurement(Measurement(WEIGHTS[:140], 0.1), Measurement(np.zeros(140), 0.1))
    turns = np.exp(1j * WEIGHTS[:140])
    for _ in range(40):
        z = fft.fft(z * turns, norm="ortho")
    np.testing.assert_allclose(pickle.loads(pickle.dumps(z.real)).u, 0.1)


def test_one_element_serves_as_any_scalar():
    x = Measurement(np.ones(N), 0.1, "K", name="x")
    sums = np.cumsum(x)
    assert sums[9] == x[:10].sum()
    assert hash(sums[9]) == hash(x[:10].sum())
    np.testing.assert_allclose(sums[9].sensitivity(x), COUNT[:N] <= 10)
    assert sum(list(sums)).u == pytest.approx(0.1 * np.linalg.norm(COUNT[:N]))
    assert us.monte_carlo(lambda a, b: a - b, sums[99], sums[90], seed=0).u == pytest.approx(0.3, rel=0.02)
    assert (sums[-1] / N).to("°C").value == pytest.approx(-272.15)
    np.testing.assert_allclose(Measurement([sums[3], x[0], sums[8]]).u, [0.2, 0.1, 0.3])


def test_many_running_sums_in_one_array():
    stacked = np.stack([np.cumsum(Measurement(np.ones(N), 0.1 * k)) for k in range(1, 41)])
    np.testing.assert_allclose(stacked.u, np.outer(0.1 * COUNT[:40], np.sqrt(COUNT[:N])))


def test_readings_of_one_series_keep_their_degrees_of_freedom():
    means = us.pooled_readings(np.random.default_rng(0).normal(size=(N, 3)))
    np.testing.assert_allclose(np.cumsum(np.cumsum(means)).dof, 2 * N)


@pytest.mark.parametrize("size", [11, 99, 999])
def test_the_empty_first_bin_of_centred_data_does_not_warn(size):
    counts = np.random.default_rng(0).integers(-1000, 1000, size)
    y = Measurement(np.append(counts, -counts.sum()) + 50, np.linspace(0.1, 0.3, size + 1))
    assert abs(fft.rfft(y - y.mean()))[0] == 0
