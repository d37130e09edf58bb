import numpy as np
import pytest

from bridgelife._core.arrays import entries, limits_passed, sorted_by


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


@pytest.mark.parametrize("size", [0, 1, 5000])
def test_the_order_is_lexsort_s_ties_included(size):
    rng = np.random.default_rng(0)
    first, second = rng.integers(5, size=(2, size), dtype=np.int8)
    last = rng.integers(200, size=size) / 7
    assert (
        sorted_by(first, second, last=last).tolist() == np.lexsort((last, second, first)).tolist()
    )
