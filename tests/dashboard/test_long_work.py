"""Long work on a real server: its progress is shown, and it is dropped once nobody wants it."""

import os
import time
from contextlib import ExitStack, closing

import pytest

from tests.dashboard.browser import PATIENCE_MS, serving
from tests.dashboard.light_viewer import LightViewer
from tests.dashboard.stores import agency_table, import_table

pytestmark = pytest.mark.slow

# Python runs this as the server starts. A need with a seed from 100 on takes until a file allows
# it to end, and notes each start and each drop.
HELD_BACK = """
import os, pathlib, time
from bridgelife._core import turns
from bridgelife._core.progress import steps
from bridgelife._planning.needs import needs

turns.SLOW_AFTER_S = turns.LONG_AFTER_S = 0

def note(event, seed):
    with open(pathlib.Path(os.environ["NOTES"], str(seed)), "a") as notes:
        print(event, file=notes)

def held_back(plan, *arguments, estimate=needs._estimate):
    if plan.seed >= 100:
        note("begun", plan.seed)
        try:
            for _ in steps(range(2000), "Holding back"):
                if pathlib.Path(os.environ["NOTES"], f"end-{plan.seed}").exists():
                    break
                time.sleep(0.02)
        except BaseException:
            note("dropped", plan.seed)
            raise
    return estimate(plan, *arguments)

needs._estimate = held_back
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("long-work")


@pytest.fixture(scope="module")
def address(folder):
    import_table(folder / "store", agency_table(60, 1))
    (folder / "sitecustomize.py").write_text(HELD_BACK)
    environment = os.environ | {"PYTHONPATH": str(folder), "NOTES": str(folder)}
    with serving(folder / "store", env=environment) as address:
        yield address


@pytest.fixture
def asking(address):
    """Gives a viewer who has asked for the need with a seed, and reads ``words`` on its bar."""
    with ExitStack() as viewers:

        def ask(seed, words="Holding back"):
            viewer = LightViewer(f"{address}/needs?policy=replace&trials=50&seed={seed}")
            viewers.enter_context(closing(viewer))
            viewer.wait(until=lambda: words in bar(viewer))
            assert words in bar(viewer)
            return viewer

        yield ask


def bar(viewer):
    return "".join(shown.text for shown in viewer.shown("progress"))


def notes(folder, seed, count):
    deadline, path = time.monotonic() + PATIENCE_MS / 4000, folder / str(seed)
    while len(path.read_text().split()) < count and time.monotonic() < deadline:
        time.sleep(0.02)
    return path.read_text().split()


def test_a_changed_setting_drops_the_work_and_its_bar(asking, folder):
    viewer = asking(100)
    viewer.query = viewer.query.replace("seed=100", "seed=1")
    viewer.rerun()
    viewer.wait()
    assert viewer.numbers()[0].startswith("Plan for")
    assert not bar(viewer)
    assert notes(folder, 100, 2) == ["begun", "dropped"]


def test_a_second_long_request_waits_until_the_first_ones_tab_is_closed(asking, folder):
    first = asking(101)
    second = asking(102, "Waiting for another viewer")
    first.close()
    second.wait(until=lambda: "Holding back" in bar(second))
    assert notes(folder, 101, 2) == ["begun", "dropped"]


def test_work_that_another_viewer_waits_for_is_finished_and_not_repeated(asking, folder):
    first, second = asking(103), asking(103)
    asked_at = second.shown("progress")[0].value
    first.close()
    # The work goes on for a while, which is time enough for the server to notice.
    second.wait(until=lambda: second.shown("progress")[0].value >= asked_at + 2)
    (folder / "end-103").touch()
    second.wait()
    assert second.numbers()[0].startswith("Plan for")
    assert notes(folder, 103, 1) == ["begun"]
