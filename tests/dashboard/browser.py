"""A real server on loopback, and Chromium to look at it."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, nullcontext

from playwright.sync_api import sync_playwright

PATIENCE_MS = 120_000
PROGRAM = (sys.executable, "-m", "bridgelife")
# With no graphics card, spinners and fades take processor time from the server they wait for.
_NO_ANIMATION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("* { animation: none !important; transition: none !important }");
    document.adoptedStyleSheets.push(sheet);
}"""
# A page looks at rest until the server answers a change, which on a busy machine takes a while.
_NOTE_UNANSWERED = """{
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        window.askedAt = performance.now();
        const answered = () => (window.askedAt = window.restingSince = undefined);
        this.addEventListener("message", answered, { once: true });
        send.call(this, message);
    };
}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, **options):
    """Run a command until the block ends, once it accepts connections on ``port``."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=subprocess.STDOUT, **options)
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            while not _accepts(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"{command} did not start:\n{log.read()}")
                time.sleep(0.05)
            yield process
        except BaseException:
            log.seek(0)
            print(log.read())
            raise
        finally:
            process.terminate()
            process.wait(timeout=60)


def serve_command(store, port, program=PROGRAM):
    return [*program, "serve", "--store", str(store), "--port", str(port)]


@contextmanager
def serving(store, *flags, port=None, program=PROGRAM, **options):
    """The address of a dashboard on ``store``."""
    port = port or free_port()
    with listening([*serve_command(store, port, program), *flags], port, **options):
        yield f"http://127.0.0.1:{port}"


@contextmanager
def chromium(*more_flags, playwright=None):
    """A browser. A thread can run only one Playwright, so pass any that is running."""
    # The headless shell is the same engine without the windows, and takes less processor time.
    installed = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    path = os.environ.get("CHROMIUM") or installed
    if path is None:
        raise RuntimeError("Install Chromium, or set CHROMIUM to its path.")
    # A name that is not localhost makes the browser treat the page as plain, insecure http.
    flags = [
        "--disable-gpu",
        "--disable-quic",
        "--host-resolver-rules=MAP bridges.test 127.0.0.1",
        "--no-proxy-server",
        *more_flags,
    ]
    with nullcontext(playwright) if playwright else sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=flags)
        yield browser
        browser.close()


def new_viewer(browser, **options):
    """A tab that shares nothing with any other, at the size of a projector."""
    options.setdefault("viewport", {"width": 1280, "height": 720})
    profile = browser.new_context(**options)
    profile.set_default_timeout(PATIENCE_MS)
    profile.add_init_script(_NOTE_UNANSWERED)
    profile.add_init_script(_NO_ANIMATION)
    return profile.new_page()


def visit(tab, address):
    tab.goto(address)
    tab.locator(".st-key-footer, [data-testid=stException]").first.wait_for(state="attached")
    settle(tab)
    return tab


def move(tab, address):
    """Go to another address of the open dashboard, as Back does. It spares loading the scripts."""
    tab.evaluate(
        """address => {
            History.prototype.pushState.call(history, null, "", address);
            dispatchEvent(new PopStateEvent("popstate"));
        }""",
        address,
    )
    settle(tab)
    return tab


def settle(tab, quiet_ms=400):
    """Wait until the page's script has been at rest, with everything drawn, for a moment."""
    tab.evaluate("window.restingSince = undefined")
    tab.wait_for_function(
        """quiet => {
            const waiting = performance.now() - window.askedAt < 10_000;  // some get no answer
            const resting = !waiting
                && document.querySelector('[data-test-script-state="notRunning"]')
                && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]');
            window.restingSince = resting ? window.restingSince ?? performance.now() : undefined;
            return resting && performance.now() - window.restingSince >= quiet;
        }""",
        arg=quiet_ms,
        polling=25,
    )


def main_text(tab):
    return tab.get_by_test_id("stMain").inner_text()


def _accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
