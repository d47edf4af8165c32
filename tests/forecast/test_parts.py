"""The forecast's quick routes against numpy and scipy."""

import numpy as np
import pytest
from breakqty._forecast import learning, promises
from breakqty._model import engine
from scipy import stats


def test_distinct_sizes_are_numpys():
    rng = np.random.default_rng(0)
    item = np.sort(rng.integers(0, 40, 500)).astype(np.uint32)
    size = rng.choice([0.25, 1, 3, 12, 1e9], item.size)
    pairs, places = np.unique(np.c_[item, size], axis=0, return_inverse=True)
    np.testing.assert_equal(engine.distinct_sizes(item, size), (places.ravel(), *pairs.T))


def test_gamma_levels_are_scipys_quantiles():
    shapes, levels = promises._SHAPES, promises._levels("service_level", 0.05, 3.0)
    assert levels == pytest.approx(stats.gamma.isf(0.05, shapes) / shapes, abs=1e-8)
    between = np.linspace(-6, 12, 200)
    expected = np.interp(between, np.log(shapes), levels)
    assert promises._looked_up(levels, between) == pytest.approx(expected)


def test_curvature_in_pieces_is_the_whole_product():
    rng = np.random.default_rng(0)
    rows, weight = rng.random((5, 5000)), rng.random(5000)
    assert learning.curvature(rows, weight) == pytest.approx((rows * weight) @ rows.T)
