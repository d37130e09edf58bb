"""How long a viewer waits on a large state, in Chromium, beside an empty Streamlit page."""

import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks import _browsing
from benchmarks._browsing import submit, wait
from benchmarks._measure import print_heading, print_row
from tests.dashboard.browser import chromium, serving, settle

REPEATS = 3
PAGES = ("Network", "Bridge", "Sensitivity", "Budget needs")
# Each is a question, its aim in seconds, and how long the viewer waited.
Waits = Iterator[tuple[str, float, float]]


def go_to(tab: Page, page: str) -> float:
    _browsing.start_watch(tab, "click")
    tab.get_by_test_id("stHeader").get_by_role("link", name=page, exact=True).first.click()
    return wait(tab)


def change(tab: Page, label: str, text: str) -> float:
    settle(tab)
    submit(tab, label, text)
    return wait(tab)


def first_view(tab: Page, address: str, start: str, started: float) -> Waits:
    tab.goto(address, wait_until="commit")
    wait(tab)
    drawn = time.time()
    yield f"{start}: the figures", 5, tab.evaluate("window.figuresAt") - started
    yield f"{start}: the whole first view", 5, drawn - started


def product(browser: Browser, store: Path) -> Waits:
    shutil.rmtree(store / "cache", ignore_errors=True)
    tab, started = _browsing.watched_viewer(browser), time.time()
    with serving(store) as address:
        yield from first_view(tab, address, "A start with nothing fitted", started)
        tab.context.close()

    tab, started = _browsing.watched_viewer(browser), time.time()
    with serving(store) as address:
        yield from first_view(tab, address, "A later start", started)
        for page in PAGES:
            yield f"Page change: {page}, not yet computed", 1, go_to(tab, page)
        for page in ("Overview", *PAGES):
            yield f"Page change: {page}, seen before", 1, go_to(tab, page)

        for section in ("Assumptions", "Forecast", "When a life ends"):
            tab.get_by_text(section, exact=True).click()
        for label, text in (
            ("How sure to be (%)", "80"),
            ("Years from need to work", "2"),
            ("Deck", "4"),
            ("Years ahead", "20"),
            ("Years ahead", "10"),
            ("Pace of deterioration", "1.2"),
        ):
            yield f"Needs: {label} = {text}", 2, change(tab, label, text)

        for label, text in (("Pace of deterioration", "1"), ("Years ahead", "15")):
            change(tab, label, text)

        yield "Funding: the first scenario", 5, go_to(tab, "Funding")
        yield "Funding: another budget", 5, change(tab, "Yearly budget (million dollars)", "500")
        tab.context.close()


def empty(browser: Browser, folder: Path) -> tuple[float, float]:
    """The waits for a first view and for a changed input."""
    tab, started = _browsing.watched_viewer(browser), time.perf_counter()
    with _browsing.empty_page(folder) as address:
        tab.goto(address, wait_until="commit")
        wait(tab)
        waits = time.perf_counter() - started, change(tab, "Years ahead", "16")
        tab.context.close()
    return waits


def main() -> None:
    waits, floors = defaultdict(list), []
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        _browsing.large_state(folder / "store")
        for _ in range(REPEATS):
            floors.append(empty(browser, folder))
            for question, aim, seconds in product(browser, folder / "store"):
                waits[question, aim].append(seconds)
    opened, rerun = map(median, zip(*floors, strict=True))
    print_heading(f"Pages, {_browsing.BRIDGES:,} bridges and {_browsing.EDITIONS} editions")
    for (question, aim), seconds in waits.items():
        beside = f"empty page {opened if 'start' in question else rerun:.2f} s"
        print_row(question, f"{median(seconds):.2f} s", beside, median(seconds), at_most=aim)


if __name__ == "__main__":
    main()
