"""How long a viewer waits on a large state, with the recommended settings, in Chromium."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import click
from playwright.sync_api import Browser, Page

from benchmarks import _serving
from benchmarks._browsing import start_watch, submit, wait, watched_viewer
from benchmarks._measure import Timing, print_heading, print_row
from benchmarks._serving import Server
from bridgelife._planning.treatments.catalog.catalog_file import (
    STANDARD_TREATMENTS,
    write_treatments,
)
from tests.dashboard.browser import chromium, settle

NEEDS, FUNDING = "Budget needs", "Funding"
EMPTY_START = "An empty Streamlit page, from a start"
FIRST_VIEW, MORE_THAN_EMPTY_S = "The first view, from a start", 3
PRICE = "What does a square foot of new bridge cost you, all in?"
# Each is a step, its aim in seconds if it has one, and the wait with the server's CPU time.
Waits = Iterator[tuple[str, float | None, Timing]]


def go_to(tab: Page, page: str) -> None:
    start_watch(tab, "click")
    tab.get_by_test_id("stHeader").get_by_role("link", name=page, exact=True).first.click()


def open_tab(tab: Page, name: str) -> None:
    start_watch(tab, "click")
    tab.get_by_role("tab", name=name).click()


def pick(tab: Page, label: str, option: str | None = None) -> None:
    """Choose ``option`` from a list, or else its last."""
    box = tab.get_by_role("combobox", name=label)
    # An open list closes when its page scrolls.
    box.scroll_into_view_if_needed()
    settle(tab)
    box.click()
    start_watch(tab, "click")
    tab.get_by_role("option", name=option).last.click()
    tab.keyboard.press("Escape")


def load_dearer_treatment(tab: Page) -> None:
    first, *rest = STANDARD_TREATMENTS.treatments
    dearer = replace(first, share=1.5 * first.share)
    text = write_treatments(replace(STANDARD_TREATMENTS, treatments=(dearer, *rest)))
    start_watch(tab, "change")
    tab.get_by_test_id("stMain").locator("input[type=file]").set_input_files(
        {"name": "treatments.toml", "mimeType": "text/plain", "buffer": text.encode()}
    )


def reset(tab: Page) -> None:
    start_watch(tab, "click")
    tab.get_by_role("button", name="Reset all settings").click()


def timed(tab: Page, server: Server, act: Callable[..., None], *arguments: str) -> Timing:
    settle(tab)
    before = server.cpu_seconds()
    act(tab, *arguments)
    return Timing(wait(tab), server.cpu_seconds() - before)


def workbook(tab: Page, server: Server) -> Timing:
    started, before = time.perf_counter(), server.cpu_seconds()
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Excel workbook").click()
    download.value.path()
    return Timing(time.perf_counter() - started, server.cpu_seconds() - before)


def first_view(tab: Page, server: Server, started: float) -> Timing:
    tab.goto(server.address, wait_until="commit")
    wait(tab)
    return Timing(tab.evaluate("window.drawnAt") - started, server.cpu_seconds())


def start_alone(browser: Browser, serving: AbstractContextManager[Server]) -> Timing:
    tab, started = watched_viewer(browser), time.time()
    with serving as server, tab.context:
        waited = first_view(tab, server, started)
        server.rest()
    return waited


def changes(tab: Page, server: Server) -> Waits:
    """Each starts from the opening settings. The two pages get different values, to share less."""
    step = partial(timed, tab, server)
    for section in ("Forecast", "When a life ends"):
        tab.get_by_test_id("stSidebar").get_by_text(section, exact=True).click()
    on_funding = [
        ("budget", 1.5, submit, "Yearly budget (million dollars)", "500"),
        ("priority", 1.5, pick, "Spend it on", "Worst first"),
    ]
    for page, own, (price, column, pace, deck, horizon) in (
        (NEEDS, [], ("400", "District", "1.2", "4", "20")),
        (FUNDING, on_funding, ("450", "Owner", "1.1", "3", "18")),
    ):
        step(go_to, page)
        for what, aim, *action in (
            *own,
            ("price", 1.5, submit, PRICE, price),
            ("filter", 1.5, pick, column),
            ("pace", 2.5, submit, "Pace of deterioration", pace),
            ("threshold", 2.5, submit, "Deck", deck),
            ("horizon", 2.5, submit, "Years ahead", horizon),
        ):
            before = tab.url
            yield f"{page}: a changed {what}", aim, step(*action)
            if tab.url == before:
                raise RuntimeError(f"The {what} did not change on {page}.")
            step(reset)
            if what in ("price", "horizon"):
                yield f"{page}: that {what} again, with nothing to compute", None, step(*action)
                step(reset)
    step(go_to, NEEDS)
    step(open_tab, "Treatments")
    yield f"{NEEDS}: a changed treatment", 2.5, step(load_dearer_treatment)
    yield f"{FUNDING}: opened with that treatment", 2.5, step(go_to, FUNDING)


def visit(browser: Browser, store: Path) -> Waits:
    yield EMPTY_START, None, start_alone(browser, _serving.empty_page())
    unfitted = start_alone(browser, _serving.dashboard(store))
    yield "The first view, on data never yet fitted", None, unfitted

    tab, started = watched_viewer(browser), time.time()
    with _serving.dashboard(store) as server, tab.context:
        yield FIRST_VIEW, None, first_view(tab, server, started)
        server.rest()
        step = partial(timed, tab, server)
        for seen in ("the first visit", "seen before"):
            for page in (NEEDS, FUNDING, "Overview"):
                if (page, seen) != ("Overview", "the first visit"):
                    yield f"{page}: {seen}", None, step(go_to, page)
        step(go_to, FUNDING)
        yield "The workbook", 8, workbook(tab, server)
        yield "Solving for a budget", 5, step(open_tab, "Budget for a target")
        step(go_to, NEEDS)
        yield "The tornado of the need", 5, step(open_tab, "What moves it")
        step(reset)
        yield from changes(tab, server)


@click.command()
@_serving.store_option
@click.option("--repeats", default=3, show_default=True, help="Each figure is their median.")
def main(store: Path | None, repeats: int) -> None:
    waits = defaultdict(list)
    with chromium() as browser:
        for _ in range(repeats):
            with _serving.unfitted_copy(store) as copy:
                for step, aim, timing in visit(browser, copy):
                    click.echo(f"{step}: {timing}", err=True)
                    waits[step, aim].append(timing)
    print_heading("Pages, until drawn, beside the server's CPU time")
    empty = median(timing.wall for timing in waits[EMPTY_START, None])
    for (step, aim), timings in waits.items():
        wall, cpu = map(median, zip(*timings, strict=True))
        most = round(empty + MORE_THAN_EMPTY_S, 2) if step == FIRST_VIEW else aim
        print_row(step, f"{wall:.2f} s", f"CPU {cpu:.2f} s", most and wall, at_most=most)


if __name__ == "__main__":
    main()
