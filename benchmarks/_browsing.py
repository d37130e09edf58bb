"""A stopwatch in a browser's tab."""

from playwright.sync_api import Browser, Page

from tests.dashboard.browser import new_viewer

# A view is ready when its script has run and is at rest, and every chart is drawn.
_STOPWATCH = """
window.startWatch = (from, hasRun) => {
    const resting = () => document.querySelector('[data-test-script-state=notRunning]');
    const runs = new MutationObserver(() => { hasRun = true; });
    runs.observe(document, {subtree: true, attributeFilter: ['data-test-script-state']});
    const timer = setInterval(() => {
        const busy = document.querySelector(`[data-testid=stSkeleton], [data-stale=true],
            [data-testid=stPlotlyChart]:not(:has(.main-svg))`);
        if (hasRun && document.querySelector('h1') && resting() && !busy) {
            window.waited = (performance.now() - from) / 1000;
            window.drawnAt = Date.now() / 1000;
            clearInterval(timer);
            runs.disconnect();
        }
    }, 25);
};
startWatch(0, true);
"""


def watched_viewer(browser: Browser) -> Page:
    """With no animation: lacking a graphics card, a spinner takes one of the server's cores."""
    tab = new_viewer(browser)
    tab.set_default_timeout(300_000)
    tab.add_init_script(_STOPWATCH)
    return tab


def start_watch(tab: Page, event: str) -> None:
    """Time the tab from its next ``event``, so that the driver's own delays are left out."""
    tab.evaluate(
        """event => {
            window.waited = null;
            addEventListener(event, () => startWatch(performance.now(), false),
                {once: true, capture: true});
        }""",
        event,
    )


def submit(tab: Page, label: str, text: str) -> None:
    box = tab.get_by_label(label, exact=True)
    box.fill(text)
    start_watch(tab, "keydown")
    box.press("Enter")


def wait(tab: Page) -> float:
    """The seconds that the tab waited for its view."""
    seconds = tab.wait_for_function("window.waited", polling=100).json_value()
    if tab.get_by_test_id("stException").count():
        raise RuntimeError(f"{tab.url} shows an error.")
    return seconds
