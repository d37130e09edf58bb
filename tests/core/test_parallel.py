import threading
import time

import pytest

from bridgelife._core import parallel
from bridgelife._core.parallel import both, in_parallel
from bridgelife._core.progress import Listener, checkpoint, listening, steps

PATIENCE_S = 10


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(parallel, "usable_cores", lambda: 2)


class Calling(Listener):
    def __init__(self, call):
        super().__init__()
        self.working = call


def until_stopped(passed):
    """Work that goes on until it is dropped, and counts its checkpoints."""
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        checkpoint()
        passed.append(threading.get_ident())
        time.sleep(0.001)
    raise AssertionError("The work was never dropped.")


def test_the_pieces_run_at_once_and_their_results_keep_their_order():
    second_is_done = threading.Event()
    first, second = both(lambda: second_is_done.wait(PATIENCE_S), second_is_done.set, "")
    assert (first, second) == (True, None)
    assert in_parallel(str, range(9), "") == list("012345678")


def test_the_error_is_the_one_that_a_plain_loop_would_meet_first():
    def fail(delay):
        time.sleep(delay)
        raise ValueError(delay)

    with pytest.raises(ValueError, match=r"0\.1"):
        in_parallel(fail, [0.1, 0], "")


def test_nested_workers_stand_still_while_the_listener_holds_and_end_when_it_raises():
    passed, while_held, threads_before = [], [], threading.active_count()

    def hold_and_drop():
        if len(set(passed)) < 4:
            return
        time.sleep(0.2)
        before = len(passed)
        time.sleep(0.2)
        while_held.append(len(passed) - before)
        raise TimeoutError

    with listening(Calling(hold_and_drop)), pytest.raises(TimeoutError):
        in_parallel(lambda _: in_parallel(until_stopped, [passed] * 2, ""), range(50), "")
    assert while_held == [0]
    assert threading.active_count() <= threads_before


def test_the_listener_hears_in_its_own_thread_how_far_all_the_workers_have_come():
    heard, threads, half_seen = set(), set(), threading.Event()

    def note():
        threads.add(threading.get_ident())
        heard.add(listener.progress())
        if ("Everything", 0.5) in heard:
            half_seen.set()

    def pause_at(step):
        for number in steps(range(4), "A piece"):
            if number == step:
                half_seen.wait(PATIENCE_S)

    with listening(listener := Calling(note)):
        in_parallel(pause_at, [1, 3], "Everything")
    assert half_seen.is_set()
    assert threads == {threading.get_ident()}
