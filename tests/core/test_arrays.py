import numpy as np
import pytest

from bridgelife._core.arrays import entries, limits_passed, where_true


def test_entries_are_those_of_numpy_s_indexing_however_narrow_the_indices():
    rng = np.random.default_rng(0)
    table = rng.random((100, 7, 300))
    first, second = (rng.integers(size, size=500, dtype=np.int8) for size in (100, 7))
    third = rng.integers(300, size=500)
    assert entries(table, first, second, third).tolist() == table[first, second, third].tolist()
    assert entries(table.T, third, second, first).tolist() == table[first, second, third].tolist()


def test_a_value_on_a_limit_has_not_passed_it_as_in_searchsorted():
    values, limits = np.array([-1, 0, 0.5, 1, 2, 3, np.inf]), (0, 1, 2.5)
    assert limits_passed(values, limits).tolist() == np.searchsorted(limits, values).tolist()


@pytest.mark.parametrize(("size", "share"), [(0, 1), (1, 0), (1, 1), (5000, 0.1), (5000, 1)])
def test_the_true_places_are_flatnonzero_s(size, share):
    flags = np.random.default_rng(0).random(size) < share
    assert where_true(flags).tolist() == np.flatnonzero(flags).tolist()
