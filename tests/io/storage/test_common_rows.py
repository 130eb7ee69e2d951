"""Scalars that share long rows of sensitivities. Their files must grow linearly, and keep every covariance."""

import json

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_same
from tests.io.storage import by_the_book
from unsicher import Measurement as M


def scalars(n, seed=0, decades=1):
    random = np.random.default_rng(seed)
    return [
        M(10 + value, u)
        for value, u in zip(random.normal(size=n), 0.1 ** random.uniform(1, 1 + decades, n), strict=True)
    ]


def centred(xs):
    mean = sum(xs) / len(xs)
    return [x - mean for x in xs]


def printed(n):
    results = centred(scalars(n))
    str(results)
    return results


def shares(n):
    total = sum(xs := [x**20 for x in scalars(n)])
    return [x / total for x in xs]


def weighted(n):
    xs = scalars(n, decades=12)
    mean = sum(x / x.u**2 for x in xs) / sum(1 / x.u**2 for x in xs)
    return [x - mean for x in xs]


def standardised(n):
    deviations = centred(scalars(n))
    spread = us.sqrt(sum(d * d for d in deviations) / n)
    return [d / spread for d in deviations]


def line_by_hand(n, residuals):
    xs, ys = [M(i + 1, 0.01) for i in range(n)], [y + 2 * i for i, y in enumerate(scalars(n))]
    sx, sy, sxx, sxy = sum(xs), sum(ys), sum(x * x for x in xs), sum(x * y for x, y in zip(xs, ys, strict=True))
    a = (n * sxy - sx * sy) / (n * sxx - sx * sx)
    b = (sy - a * sx) / n
    return [y - (a * x + b) if residuals else a * x.value + b for x, y in zip(xs, ys, strict=True)]


def line_by_fit(n):
    a, b = us.fit_line(list(range(n)), ys := [M(i + 0.1 * (-1) ** i, 0.1) for i in range(n)]).params
    return [y - (a * x + b) for x, y in enumerate(ys)]


def two_terms(n):
    background, gain = sum(scalars(n, 1)) / n, sum(scalars(n, 2)) / n
    return [(x - background) * gain for x in scalars(n)]


def mean_of_a_part(n):
    xs = scalars(n)
    overall, first = sum(xs) / n, sum(xs[: n // 4]) / n
    return [x - overall - i * first / n for i, x in enumerate(xs)]


def groups_in_turn(n):
    return [x for row in zip(*(centred(scalars(n // 3, seed)) for seed in range(3)), strict=True) for x in row]


KINDS = {
    "centred": lambda n: centred(scalars(n)),
    "printed": printed,
    "shares": shares,
    "weighted": weighted,
    "standardised": standardised,
    "residuals by hand": lambda n: line_by_hand(n, residuals=True),
    "predictions by hand": lambda n: line_by_hand(n, residuals=False),
    "residuals of a fit": line_by_fit,
    "two terms": two_terms,
    "mean of a part": mean_of_a_part,
    "groups in turn": groups_in_turn,
    "elements": lambda n: list((x := M(np.arange(n), 0.1)) - x.mean()),
    "sum of elements": lambda n: centred(list(M(np.arange(n), 0.1))),
    "mean taken each time": lambda n: (lambda xs: [x - xs.mean() for x in xs])(M(np.arange(n), 0.1)),
    "means of arrays": lambda n: centred([M(np.arange(8), 0.1).mean() for _ in range(n)]),
    "tiny": lambda n: [1e-120 * x for x in centred(scalars(n))],
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_file_grows_linearly_and_keeps_all_covariances(kind, path):
    sizes = []
    for n in (120, 360):
        us.save(path, results := KINDS[kind](n))
        sizes.append(path.stat().st_size)
    assert sizes[1] < 4 * sizes[0]
    loaded, document = us.load(path), json.loads(path.read_text(encoding="utf-8"))
    assert document["version"] == 1
    assert [x.value for x in loaded] == [x.value for x in results]
    chosen = slice(None, None, 7)
    u = np.array([x.u for x in results[chosen]])
    expected = us.covariance(M(results[chosen])) / np.outer(u, u)
    by_the_format = by_the_book.covariance(document, [item["measurement"] for item in document["data"][chosen]])
    for found in (us.covariance(M(loaded[chosen])), by_the_format):
        np.testing.assert_allclose(found / np.outer(u, u), expected, rtol=0, atol=1e-12)
    assert np.all((M(loaded[chosen]) - M(results[chosen])).u <= 1e-12 * u)


def test_deviations_from_a_mean_in_dicts_and_nested_lists(path):
    n = 600
    xs = [M(i, 0.5, "V") for i in range(n)]
    deviations = centred(xs)
    us.save(path, {f"run {i}": [(d,)] for i, d in enumerate(deviations)})
    assert path.stat().st_size < 600 * n
    loaded = [item[0][0] for item in us.load(path).values()]
    np.testing.assert_allclose(us.covariance(M(loaded)), 0.25 * (np.eye(n) - 1 / n), rtol=1e-12)
    assert [loaded[5].sensitivity(xs[i]) for i in (0, 5, 6)] == pytest.approx([-1 / n, 1 - 1 / n, -1 / n], rel=1e-12)
    assert loaded[::20] == deviations[::20]
    us.save(path, loaded)
    assert path.stat().st_size < 600 * n


def test_small_arrays_that_share_a_mean(path):
    sizes = []
    for n in (100, 300):
        mean = sum(scalars(n)) / n
        us.save(path, pairs := [M([i, 2 * i], 0.1) * mean for i in range(n)])
        sizes.append(path.stat().st_size)
    assert sizes[1] < 4 * sizes[0]
    for loaded, pair in list(zip(us.load(path), pairs, strict=True))[::30]:
        assert_same(loaded, pair, 1e-12)


def test_rows_that_only_look_alike_stay_apart(reloaded):
    xs, random = scalars(100), np.random.default_rng(1)
    weights = 1 + 1e-10 * random.normal(size=(20, 100))
    loaded = reloaded([sum(float(w) * x for w, x in zip(row, xs, strict=True)) for row in weights])
    np.testing.assert_allclose([[y.sensitivity(x) for x in xs] for y in loaded], weights, rtol=1e-13)


@pytest.mark.parametrize("odd", [M(np.nan, 0.1), M(1, np.inf), M(1, 0), M(1, 1e150), M(1, 1e-150)])
def test_an_odd_input_among_them(reloaded, odd):
    results = centred([odd, *scalars(60)])
    loaded = reloaded(results)
    np.testing.assert_allclose([x.u for x in loaded], [x.u for x in results], rtol=1e-12)
    assert loaded[9].sensitivity(odd) == pytest.approx(-1 / 61, rel=1e-12)
