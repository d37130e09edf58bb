"""Showing a viewer how far long work has come, and dropping it when they have moved on."""

import time
from collections.abc import Callable
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import StopException

from bridgelife._core.turns import Turn

T = TypeVar("T")

SHOWN_AFTER_S = 1.0
_SHOWN_EVERY_S = 0.45
_QUEUED = "Waiting for another viewer's long request to finish"


class PageTurn(Turn):
    """One run of a page. Its progress bar goes in ``place``."""

    def __init__(self, place: DeltaGenerator) -> None:
        super().__init__()
        self._place = place
        self._next_showing = time.monotonic() + SHOWN_AFTER_S

    def attend(self) -> None:
        try:
            # Streamlit stops a run that is no longer wanted when it next touches its session.
            st.session_state.get("view")
            if time.monotonic() >= self._next_showing:
                self._show()
        except StopException:
            # It will say so again, so a result that others are waiting for can be finished first.
            if not self.awaited:
                raise

    def _show(self) -> None:
        self._next_showing = time.monotonic() + _SHOWN_EVERY_S
        worker = self.worker
        doing, share = worker.progress()
        if isinstance(worker, Turn) and worker.queued:
            self._place.progress(share, _QUEUED)
        elif doing:
            self._place.progress(share, f"{doing}: {share:.0%}")
        else:
            self._place.empty()


def in_turn(make: Callable[[], T]) -> Callable[[], T]:
    """For a slow download. It is made outside any run, so it gives way but shows no progress."""

    def made_in_turn() -> T:
        with Turn().taken():
            return make()

    return made_in_turn
