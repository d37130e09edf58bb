"""Who stands still for whom. The work here is endless, and counts its steps."""

import threading
import time
from contextlib import suppress

import pytest

from bridgelife._core import parallel, turns
from bridgelife._core.cache import Memo
from bridgelife._core.progress import Listener, checkpoint, listening, steps
from bridgelife._core.turns import Turn

PATIENCE_S = 20


class DroppedError(BaseException):
    pass


class Worker(Turn):
    """A turn in a thread of its own, which runs ``work`` until it is dropped."""

    def __init__(self, work=None, *, cpu_s=0.0, unasked=False):
        self.steps, self.looks, self.result, self._wanted = 0, 0, None, True
        self._thread = threading.Thread(target=self._run, args=(work, cpu_s, unasked), daemon=True)
        self._thread.start()
        eventually(lambda: self.looks)

    def _run(self, work, cpu_s, unasked):
        super().__init__(unasked=unasked)
        self._cpu_at_start -= cpu_s
        with suppress(DroppedError), self.taken():
            self.result = (work or Worker.for_ever)(self)

    def for_ever(self):
        while True:
            checkpoint()
            self.steps += 1
            time.sleep(0.001)

    def attend(self):
        self.looks += 1
        if not self._wanted:
            raise DroppedError

    def drop(self):
        self._wanted = False
        self._thread.join(PATIENCE_S)
        assert not self._thread.is_alive()

    def advances(self):
        """Whether it takes steps, once it has had time to notice the others."""
        self._look_again()
        before = self.steps
        self._look_again()
        return self.steps > before

    def _look_again(self):
        enough = self.looks + 3
        eventually(lambda: self.looks >= enough)


def eventually(holds):
    deadline = time.monotonic() + PATIENCE_S
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def start(monkeypatch):
    monkeypatch.setattr(turns, "_LOOK_EVERY_S", 0.005)
    workers = []
    yield lambda *work, **options: workers.append(Worker(*work, **options)) or workers[-1]
    for worker in workers:
        worker.drop()


QUICK, UNASKED = {}, {"unasked": True}
SLOW, LONG = {"cpu_s": turns.SLOW_AFTER_S}, {"cpu_s": turns.LONG_AFTER_S}
LONGER = {"cpu_s": 2 * turns.LONG_AFTER_S}


@pytest.mark.parametrize(
    ("lower", "higher"),
    [(SLOW, QUICK), (LONG, QUICK), (LONG, SLOW), (LONGER, LONG), (UNASKED, LONGER)],
)
def test_longer_work_stands_still_until_shorter_work_is_done(start, lower, higher):
    longer, shorter = start(**lower), start(**higher)
    assert (longer.advances(), shorter.advances()) == (False, True)
    shorter.drop()
    assert longer.advances()


def test_ordinary_changes_are_worked_on_side_by_side(start):
    assert [worker.advances() for worker in (start(**SLOW), start(**SLOW))] == [True, True]


def test_long_work_is_done_in_order_and_the_rest_know_that_they_are_queued(start):
    first, second, third = (start(**LONG) for _ in range(3))
    assert [worker.advances() for worker in (first, second, third)] == [True, False, False]
    assert [worker.queued for worker in (first, second, third)] == [False, True, True]
    first.drop()
    assert (second.advances(), third.advances(), second.queued) == (True, False, False)


@pytest.mark.parametrize("rank", [LONG, UNASKED])
def test_work_does_not_stand_still_for_a_viewer_who_is_waiting_for_it(start, rank):
    memo = Memo(1)
    worker = start(lambda self: memo.get("key", self.for_ever), **rank)
    waiter = start(lambda _: memo.get("key", lambda: "its own"))
    assert worker.advances()
    assert (worker.awaited, waiter.worker, waiter.result) == (True, worker, None)


def test_unasked_work_that_is_waited_for_goes_before_long_work(start):
    memo = Memo(1)
    unasked = start(lambda self: memo.get("key", self.for_ever), **UNASKED)
    long = start(**LONG)
    start(lambda _: memo.get("key", lambda: None))
    assert (unasked.advances(), long.advances()) == (True, False)


def test_a_waiting_viewer_gets_the_result_though_its_computation_was_dropped(start):
    memo = Memo(1)
    worker = start(lambda self: memo.get("key", self.for_ever))
    waiter = start(lambda _: memo.get("key", lambda: 42))
    worker.drop()
    eventually(lambda: waiter.result == 42)


def test_a_viewer_can_stop_waiting_and_the_work_goes_on(start):
    memo = Memo(1)
    worker = start(lambda self: memo.get("key", self.for_ever))
    start(lambda _: memo.get("key", lambda: None)).drop()
    assert (worker.advances(), worker.awaited) == (True, False)


def test_nobody_stands_still_for_long_for_work_that_does_not_report(start, monkeypatch):
    with Turn().taken():
        long = start(**LONG)
        assert not long.advances()
        monkeypatch.setattr(turns, "SILENT_AFTER_S", 0.01)
        eventually(lambda: long.steps)


def test_an_inner_loop_fills_in_the_progress_of_the_outer_one():
    listener = Listener()
    with listening(listener):
        seen = [listener.progress() for _ in steps("ab", "outer") for _ in steps("xy", "inner")]
    assert seen == [("outer", share) for share in (0, 0.25, 0.5, 0.75)]
    assert listener.progress() == ("", 0)


def test_long_work_goes_on_for_a_quick_turn_whose_parallel_worker_awaits_it(start, monkeypatch):
    monkeypatch.setattr(parallel, "usable_cores", lambda: 2)
    memo, begun = Memo(1), threading.Event()

    def ask(turn):
        def endless():
            begun.set()
            turn.for_ever()

        parallel.both(lambda: memo.get("key", endless), lambda: None, "")

    longer = start(ask, **LONG)
    assert begun.wait(PATIENCE_S)
    start(ask)
    eventually(lambda: longer.awaited)
    steps_then = longer.steps
    eventually(lambda: longer.steps > steps_then + 50)


def test_the_time_of_parallel_workers_counts_toward_a_turn_s_rank(start, monkeypatch):
    monkeypatch.setattr(parallel, "usable_cores", lambda: 2)
    used_s = []

    def busy(_):
        while time.thread_time() < 0.05:
            checkpoint()
        checkpoint()

    def divide(turn):
        parallel.in_parallel(busy, range(2), "")
        checkpoint()
        used_s.append(turn._cpu_used)

    start(divide)
    eventually(lambda: used_s)
    assert used_s[0] >= 0.05
