import threading

import pytest

from bridgelife._data.ingest.files.read_ahead import Job, ReadAhead

LARGE = 10**9


def test_results_and_errors_come_in_turn_whichever_is_ready_first():
    second_is_done = threading.Event()

    def jobs():
        yield Job(1, lambda: second_is_done.wait(10) and "first")
        yield Job(1, lambda: second_is_done.set() or "second")
        raise OSError("the third cannot be opened")

    with ReadAhead([jobs(), iter([]), iter([Job(1, lambda: "last")])]) as ahead:
        results = ahead.results(0)
        assert [next(results), next(results)] == ["first", "second"]
        with pytest.raises(OSError, match="the third"):
            next(results)
        assert [list(ahead.results(group)) for group in (1, 2)] == [[], ["last"]]


@pytest.mark.parametrize(("size", "most_opened"), [(1, 3), (LARGE, 1)])
def test_few_files_are_opened_ahead_and_a_group_that_is_left_is_dropped(size, most_opened):
    opened = []

    def jobs():
        for number in range(100):
            opened.append(number)
            yield Job(size, lambda: "unwanted")

    with ReadAhead([jobs(), iter([Job(1, lambda: "wanted")])]) as ahead:
        next(ahead.results(0))
        assert list(ahead.results(1)) == ["wanted"]
    assert len(opened) == most_opened
