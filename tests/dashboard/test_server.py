"""The server's work between viewers, and how it stops."""

import http.client
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from http import HTTPStatus

import pytest

from tests.dashboard.browser import PATIENCE_MS, free_port, serve_command, serving
from tests.dashboard.stores import agency_table, import_table

pytestmark = pytest.mark.slow

# Python runs this as the server starts: the head start never ends, and is always inside DuckDB.
ENDLESS_FIT = """
import os, pathlib, duckdb
from bridgelife._planning.needs import needs

def for_ever(*_):
    pathlib.Path(os.environ["BEGUN"]).touch()
    connection = duckdb.connect()
    while True:
        connection.execute("SELECT sum(range) FROM range(100000)").fetchall()

needs.estimate_needs = for_ever
"""

# The first head start meets a fault that is no InputError.
ONE_FAILED_FIT = """
import os, pathlib
from bridgelife._planning.needs import needs

def fail_once(*arguments, estimate=needs.estimate_needs):
    begun = pathlib.Path(os.environ["BEGUN"])
    if not begun.exists():
        begun.touch()
        raise MemoryError
    return estimate(*arguments)

needs.estimate_needs = fail_once
"""

# Stands in for the network: each attempt to reach or look up another host is noted, and stopped.
NO_WAY_OUT = """
import os, sys

def stop(event, arguments):
    looking_up = event in ("socket.getaddrinfo", "socket.gethostbyname")
    if event in ("socket.connect", "socket.sendto") or (looking_up and arguments[0] != "127.0.0.1"):
        with open(os.environ["BEGUN"], "a") as attempts:
            print(event, arguments, file=attempts)
        raise OSError("There is no network.")

sys.addaudithook(stop)
"""


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


def appears(folder, pattern):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not any(folder.glob(pattern)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return any(folder.glob(pattern))


def starting_with(code, folder):
    (folder / "sitecustomize.py").write_text(code)
    return os.environ | {"PYTHONPATH": str(folder), "BEGUN": str(folder / "begun")}


def test_each_import_is_fitted_before_anyone_asks_even_after_a_failure(store, tmp_path):
    table = agency_table(bridges=60, editions=3)[["bridge_id", "year", "deck", "deck_area_m2"]]
    with serving(store, env=starting_with(ONE_FAILED_FIT, tmp_path)):
        assert appears(tmp_path, "begun")
        first, last = table["year"].min(), table["year"].max()
        for year in (first, last - 1, last):
            version = import_table(store, table[table["year"] <= year])
            assert appears(store / "cache" / version, "estimate_needs@*.zip")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_it_stops_cleanly_in_the_middle_of_a_fit(store, tmp_path):
    environment = starting_with(ENDLESS_FIT, tmp_path)
    command = serve_command(store, free_port())
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, env=environment | {"PYTHONUNBUFFERED": "1"}, **pipes) as server:
        try:
            assert any("URL:" in line for line in server.stdout)
            assert appears(tmp_path, "begun")
            server.send_signal(signal.SIGTERM)
            last_words = server.communicate(timeout=60)[0]
        finally:
            server.kill()
    assert (server.returncode, last_words.split()) == (0, ["Stopping..."])


def answer_to_a_page_from(origin, port):
    """The status with which the server answers a browser that opens its WebSocket."""
    headers = {
        "Origin": origin,
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


def test_a_page_of_another_origin_is_refused_without_asking_an_outside_host(store, tmp_path):
    port, attempts = free_port(), tmp_path / "begun"
    with serving(store, port=port, env=starting_with(NO_WAY_OUT, tmp_path)) as address:
        assert answer_to_a_page_from(address, port) == HTTPStatus.SWITCHING_PROTOCOLS
        assert answer_to_a_page_from("http://bridges.test", port) == HTTPStatus.FORBIDDEN
    assert not attempts.exists(), attempts.read_text()


def test_a_port_in_use_is_a_failure_that_says_so(store):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        ended = subprocess.run(
            serve_command(store, port), capture_output=True, text=True, timeout=60, check=False
        )
    assert ended.returncode == 1
    assert str(port) in ended.stderr
