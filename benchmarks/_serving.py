"""The servers that the page benchmarks measure: ours on a large state, and an empty page."""

import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from tests.dashboard.browser import free_port, listening, serve_command
from tests.dashboard.stores import agency_table, import_table

BRIDGES, EDITIONS = 25_000, 34
_LARGE_STATE = Path(__file__).parents[1] / "build" / "large-state"
_EMPTY_PAGE = """
import streamlit as st
st.title(f"Empty page {st.number_input('Years ahead', value=15)}")
"""
# Longer than the head start's pause.
_QUIET_S, _QUIET_CPU_S = 3, 0.05

store_option = click.option(
    "--store",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help=f"Measure a copy of this store, and not {BRIDGES:,} invented bridges in {EDITIONS} "
    "editions, which are built once and kept under build/.",
)


@dataclass(frozen=True)
class Server:
    """A running server, as Linux reports it."""

    address: str
    process_id: int

    def cpu_seconds(self) -> float:
        user_ticks, system_ticks = map(int, self._read("stat").rpartition(")")[2].split()[11:13])
        return (user_ticks + system_ticks) / os.sysconf("SC_CLK_TCK")

    def peak_bytes(self) -> int:
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", self._read("status"))[0])

    def rest(self) -> None:
        """Wait until it has no work in hand."""
        while True:
            before = self.cpu_seconds()
            time.sleep(_QUIET_S)
            if self.cpu_seconds() - before <= _QUIET_CPU_S:
                return

    def _read(self, name: str) -> str:
        return Path("/proc", str(self.process_id), name).read_text()


@contextmanager
def unfitted_copy(store: Path | None) -> Iterator[Path]:
    """A copy of ``store``, or else of the large state, without its kept results."""
    if store is None and not (_LARGE_STATE / "catalog.json").exists():
        _LARGE_STATE.parent.mkdir(exist_ok=True)
        import_table(_LARGE_STATE, agency_table(BRIDGES, EDITIONS))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "store")
        shutil.copytree(store or _LARGE_STATE, copy, ignore=shutil.ignore_patterns("cache"))
        yield copy


@contextmanager
def dashboard(store: Path, **environment: str) -> Iterator[Server]:
    port = free_port()
    with _server(serve_command(store, port), port, env=os.environ | environment) as server:
        yield server


@contextmanager
def empty_page() -> Iterator[Server]:
    """A Streamlit page with one title and one input."""
    port = free_port()
    flags = ["--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true"]
    flags += ["--browser.gatherUsageStats=false", "--browser.serverAddress=127.0.0.1"]
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "empty.py")
        script.write_text(_EMPTY_PAGE)
        command = [sys.executable, "-m", "streamlit", "run", str(script), *flags]
        with _server(command, port) as server:
            yield server


@contextmanager
def _server(command: list[str], port: int, **options: Any) -> Iterator[Server]:
    with listening(command, port, **options) as process:
        yield Server(f"http://127.0.0.1:{port}", process.pid)
