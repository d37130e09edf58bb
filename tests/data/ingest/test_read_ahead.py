import threading

import pytest

from bridgelife._data.ingest.files.read_ahead import Job, ReadAhead

LARGE = 10**9


def job(begin, size=1):
    return Job(size, begin, finish=lambda begun: begun())


def test_the_next_is_begun_early_but_results_and_errors_come_in_turn():
    second_is_begun = threading.Event()

    def jobs():
        yield Job(1, lambda: "first", finish=lambda begun: second_is_begun.wait(10) and begun())
        yield job(lambda: second_is_begun.set() or "second")
        raise OSError("the third cannot be opened")

    with ReadAhead([jobs(), iter([]), iter([job(lambda: "last")])]) as ahead:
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
            yield job(lambda: "unwanted", size)

    with ReadAhead([jobs(), iter([job(lambda: "wanted")])]) as ahead:
        next(ahead.results(0))
        assert list(ahead.results(1)) == ["wanted"]
    assert len(opened) == most_opened
