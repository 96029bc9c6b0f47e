import numpy as np
import pytest
from scipy.spatial import KDTree

from explorer.layouts.discs import pack_discs


def falling_radii(count, seed):
    return -np.sort(-np.sqrt(np.floor(np.random.default_rng(seed).pareto(1.5, count)) + 1))


def least_gap(centres, radii):
    near = KDTree(centres).query_ball_point(centres, 2 * radii)
    pairs = np.array([(one, other) for one, others in enumerate(near) for other in others if other > one])
    return (np.linalg.norm(np.subtract(*centres[pairs.T]), axis=1) - radii[pairs].sum(axis=1)).min()


@pytest.mark.parametrize("count", [3, 4, 30, 900, 9000])
def test_discs_touch_without_overlap_and_fill_a_circle(count):
    for seed in range(5):
        radii = falling_radii(count, seed)
        centres = pack_discs(radii)
        assert least_gap(centres, radii * 1.000001) == pytest.approx(0, abs=1e-3)
        assert count < 900 or (radii**2).sum() / (np.linalg.norm(centres, axis=1) + radii).max() ** 2 > 0.68


def test_each_group_is_packed_on_its_own():
    groups = [falling_radii(count, count) for count in (1, 2, 50, 0, 7)]
    together = pack_discs(np.concatenate(groups), np.cumsum([0, *map(len, groups)]))
    assert np.array_equal(together, np.concatenate([pack_discs(each) for each in groups]))
