import gc
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from bridgelife._core.cache import Memo, bytes_of, remembered


@dataclass(eq=False)
class Holder:
    held: object


@pytest.mark.parametrize("size", [1, 3], ids=["kept", "too large to keep"])
def test_viewers_who_ask_at_once_share_one_computation(size):
    memo, computed_by = Memo(2, lambda _: size), []

    def slow():
        computed_by.append(threading.get_ident())
        time.sleep(0.3)
        return 42

    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: memo.get("key", slow), range(8)))
    assert answers == [42] * 8
    assert len(computed_by) == 1


def test_the_memo_forgets_the_least_recently_used():
    memo = Memo(2)
    for key in "abac":
        memo.get(key, lambda: "old")
    assert [memo.get(key, lambda: "new") for key in "acb"] == ["old", "old", "new"]


def computed(memo, requests):
    """Which of the requests, each a key and its size in bytes, were not remembered."""
    missed = []
    for key, size in requests:
        memo.get(key, lambda key=key, size=size: missed.append(key) or np.zeros(size, np.int8))
    return "".join(missed)


def test_the_least_recently_used_make_room_in_bytes():
    assert computed(Memo(100, bytes_of), [(key, 40) for key in "abacab"]) == "abcb"


def test_a_result_larger_than_the_room_displaces_nothing():
    assert computed(Memo(100, bytes_of), [("a", 10), ("b", 500), ("a", 10)]) == "ab"


def test_arrays_are_found_wherever_a_result_holds_them():
    table = pd.DataFrame({"x": np.zeros(10)}, index=np.arange(10) ** 2)
    result = {"sample": Holder(np.zeros(3)), "tables": [table, "words", b"{}"]}
    assert bytes_of(result) == 8 * (3 + 10 + 10) + 2


def test_equal_arguments_share_a_result_however_they_are_written():
    calls = []

    @remembered
    def add(first, second=2):
        calls.append((first, second))
        return first + second

    assert [add(1), add(1, 2), add(second=2, first=1), add(1, 3)] == [3, 3, 3, 4]
    assert calls == [(1, 2), (1, 3)]


def test_a_failure_is_not_remembered():
    answers = iter([0, 2])
    inverse = remembered(lambda: 1 / next(answers))
    with pytest.raises(ZeroDivisionError):
        inverse()
    assert inverse() == 0.5


def test_being_asked_about_does_not_keep_a_network_alive():
    holder = Holder(3)
    doubled = remembered(lambda holder: 2 * holder.held)
    assert doubled(holder) == 6
    watched = weakref.ref(holder)
    del holder
    gc.collect()
    assert watched() is None
    assert doubled(Holder(4)) == 8
