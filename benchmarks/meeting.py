"""A meeting: 25 viewers open one link and change it, and then one makes the largest requests.

One viewer is Chromium. The rest speak Streamlit's protocol without drawing, as though each had a
laptop that already holds Streamlit's scripts.
"""

import subprocess
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median

import click
import numpy as np
from playwright.sync_api import Browser, Page

from benchmarks import _browsing, _serving
from benchmarks._measure import megabytes, print_heading, print_row
from benchmarks._serving import Server
from bridgelife import Network, Store
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._planning.scenario import links
from bridgelife._planning.scenario.recommended import RECOMMENDED
from tests.dashboard.browser import PROGRAM, chromium
from tests.dashboard.light_viewer import LightViewer

VIEWERS = 25
# For each page, the pace in its link. Nobody has opened that link before.
PACES = {"needs": 1.1, "funding": 1.2}
HORIZON = "Years ahead"
# Each one's link, and the words on its progress bar once the long part has begun.
_LARGEST_FUNDING = "/funding?horizon=50&funding_trials=500"
LARGEST = {
    "need": ("/needs?horizon=50&trials=100000", "Simulating"),
    "funding": (_LARGEST_FUNDING, "Trying each strategy"),
    "budget search": (f"{_LARGEST_FUNDING}&funding_tab=target&target=0.05", "Searching"),
}
CLICKS, BETWEEN_CLICKS_S = 20, 0.2

# Python runs this as the server starts. It writes down each answer that is really computed.
_COUNTER = """
import os
from bridgelife._core.cache import Memo

def get(self, key, compute, get=Memo.get):
    name = getattr(key[0], "__name__", "") if isinstance(key, tuple) else ""

    def counted():
        with open(os.environ["COMPUTED"], "a") as log:
            print(name, key[1]().version, hash(key[2]), file=log)
        return compute()

    return get(self, key, counted if name in ("estimate_needs", "simulate_funding") else compute)

Memo.get = get
"""


class Room:
    """The viewers of one link. Each step gives all their waits, the browser's last."""

    def __init__(self, tab: Page, leaving: ExitStack) -> None:
        self._tab, self._leaving = tab, leaving
        self._threads = leaving.enter_context(ThreadPoolExecutor(VIEWERS))
        self._light: list[LightViewer] = []

    def open(self, link: str) -> list[float]:
        def arrive() -> float:
            viewer = self._leaving.enter_context(closing(LightViewer(link)))
            self._light.append(viewer)
            return viewer.wait()

        self._tab.goto(link, wait_until="commit")
        waits = self._served([arrive] * (VIEWERS - 1))
        self._tab.get_by_test_id("stSidebar").get_by_text("Forecast", exact=True).click()
        return waits

    def change_horizon(self, years: int) -> list[float]:
        def change(viewer: LightViewer) -> float:
            viewer.enter(HORIZON, years)
            return viewer.wait()

        before = self._light[0].numbers()
        _browsing.submit(self._tab, HORIZON, str(years))
        waits = self._served([lambda viewer=viewer: change(viewer) for viewer in self._light])
        if self._light[0].numbers() == before:
            raise RuntimeError("The change changed nothing.")
        return waits

    def _served(self, requests: Sequence[Callable[[], float]]) -> list[float]:
        waits = [*self._threads.map(lambda ask: ask(), requests), _browsing.wait(self._tab)]
        views = {viewer.numbers() for viewer in self._light}
        answers = {self._tab.inner_text("h1"), *(view[0].replace("\\", "") for view in views)}
        if len(views) > 1 or len(answers) > 1:
            raise RuntimeError(f"One link gave {len(views)} views, with the answers {answers}.")
        return waits


def report(
    step: str, server: Server, act: Callable[[], list[float]], aim: float | None = None
) -> None:
    before = server.cpu_seconds()
    waits = act()
    used, p95 = server.cpu_seconds() - before, float(np.quantile(waits, 0.95))
    measured = f"{median(waits):.1f} s, p95 {p95:.1f} s"
    print_row(step, measured, f"CPU {used:.1f} s", aim and p95, at_most=aim)
    print_row("  the browser among them", f"{waits[-1]:.1f} s")


def next_edition(network: Network, path: Path) -> Path:
    """A table in which no rating has changed."""
    columns = ["state", "bridge_id", "deck_area_m2", *COMPONENTS]
    network.inventory[columns].assign(year=network.years[-1] + 1).to_csv(path, index=False)
    return path


def meet(browser: Browser, server: Server, store: Path, page: str, *, importing: bool) -> None:
    network = Store(store).open()
    query = links.to_query(links.pinned(replace(RECOMMENDED, pace=PACES[page]), network))
    tab = _browsing.watched_viewer(browser)
    with tab.context, ExitStack() as leaving:
        room, link = Room(tab, leaving), f"{server.address}/{page}?{query}"
        report(f"{page}: all open one link", server, lambda: room.open(link), 6)
        report(f"{page}: all make one change", server, lambda: room.change_horizon(20), 4)
        report(f"{page}: all change it back", server, lambda: room.change_horizon(15))
        peak = server.peak_bytes()
        print_row("The server's peak memory so far, in GB", "", "", peak / 1e9, at_most=1.5)
        if importing:
            table = next_edition(network, store.with_name("edition.csv"))
            command = [*PROGRAM, "import", str(table), "--store", str(store)]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as import_:
                step = f"{page}: all make one change, during an import"
                report(step, server, lambda: room.change_horizon(10))
            if import_.returncode:
                raise RuntimeError("The import failed.")


def meetings(store: Path) -> None:
    print_heading(f"A meeting of {VIEWERS}: the median wait, and the 95th percentile")
    log = store.with_name("computed.txt")
    store.with_name("sitecustomize.py").write_text(_COUNTER)
    serving = _serving.dashboard(store, PYTHONPATH=str(store.parent), COMPUTED=str(log))
    with chromium() as browser, serving as server:
        server.rest()
        meet(browser, server, store, "needs", importing=False)
        meet(browser, server, store, "funding", importing=True)
        server.rest()
        print_row("Its peak once the new data are fitted too", megabytes(server.peak_bytes()))
    computed = Counter(log.read_text().splitlines())
    total, requests = computed.total(), f"{len(computed)} different requests"
    print_row("Answers computed", total, requests, total / len(computed), at_most=1)


def clicks(viewers: Sequence[LightViewer]) -> list[float]:
    """The waits for pages that are already computed."""
    waits = []
    for viewer in islice(cycle(viewers), CLICKS):
        time.sleep(BETWEEN_CLICKS_S)
        viewer.rerun()
        waits.append(viewer.wait())
    return waits


def beside_largest(server: Server, others: Sequence[LightViewer], name: str, finish: bool) -> None:
    (link, doing), usual = LARGEST[name], median(clicks(others))
    with ThreadPoolExecutor() as background, closing(LightViewer(server.address + link)) as asker:
        asker.wait(until=lambda: any(doing in bar.text for bar in asker.shown("progress")))
        whole = background.submit(asker.wait)
        waits = clicks(others)
        if whole.done() or not asker.shown("progress"):
            raise RuntimeError(f"The largest {name} was not under way for all of the clicks.")
        step, measured = f"Others' pages, during the largest {name}", median(waits)
        shown = f"{measured:.2f} s, worst {max(waits):.2f} s"
        print_row(step, shown, f"usually {usual:.2f} s", measured / usual, at_most=2)
        if finish:
            print_row("  the whole request", f"{whole.result():.0f} s")
    before = server.cpu_seconds()
    server.rest()
    if not finish:
        print_row("  work after its tab was closed", f"CPU {server.cpu_seconds() - before:.2f} s")
    print_row("  the server's peak memory so far", megabytes(server.peak_bytes()))


def largest_requests(store: Path, *, finish: bool) -> None:
    print_heading("One viewer's largest requests")
    with _serving.dashboard(store) as server, ExitStack() as leaving:
        server.rest()
        others = [LightViewer(f"{server.address}/{page}") for page in PACES]
        for viewer in others:
            leaving.enter_context(closing(viewer)).wait()
        for name in LARGEST:
            beside_largest(server, others, name, finish)


@click.command()
@_serving.store_option
@click.option("--only", type=click.Choice(["meetings", "largest"]), help="Run just this part.")
@click.option("--finish", is_flag=True, help="Time the largest requests to their ends.")
def main(store: Path | None, only: str | None, finish: bool) -> None:
    parts = {"meetings": meetings, "largest": partial(largest_requests, finish=finish)}
    for part in [only] if only else parts:
        with _serving.unfitted_copy(store) as copy:
            parts[part](copy)


if __name__ == "__main__":
    main()
