import numpy as np

from bridgelife._core.arrays import entries, limits_passed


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
