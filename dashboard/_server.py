"""Streamlit's own command, kept off the internet and with a head start on the first page.

``bridgelife serve`` runs it.
"""

import atexit
import logging
import os
import sys
import threading
import time

from streamlit import net_util
from streamlit.web import cli

_LOOK_EVERY_S = 2
_stopping = threading.Event()


def _keep_ready() -> None:
    """Work out what pages open on after each import or new defaults, before a viewer asks."""
    import bridgelife.dashboard._libraries  # noqa: F401
    from bridgelife._core.errors import InputError
    from bridgelife.dashboard import _head_start

    tried, to_do = None, list[_head_start.Page]()
    while True:
        try:
            if (latest := _head_start.latest()) != tried:
                tried, to_do = latest, list(_head_start.PAGES)
            # One page at each look, which leaves the machine to the first viewer's browser between.
            if to_do:
                _head_start.make_ready(to_do.pop(0), latest[0])
        except InputError:
            pass  # a page that meets the same trouble explains it
        except Exception:
            if not _stopping.is_set():
                logging.getLogger("bridgelife").exception("No head start on %s.", tried)
        time.sleep(_LOOK_EVERY_S)


def _forbid_address_lookups() -> None:
    """Streamlit would ask outside hosts for our address when a request's Host and Origin differ.

    No setting stops that, short of accepting every origin.
    """
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _leave(status: int) -> None:
    """Python's own teardown aborts the process if it finds a thread inside DuckDB or NumPy."""
    sys.stdout.flush()
    os._exit(status)


def _serve() -> None:
    _forbid_address_lookups()
    status = 1
    # Registered first so that it runs last: after pages' threads have ended, and other clean-ups.
    atexit.register(lambda: _leave(status))
    threading.Thread(target=_keep_ready, daemon=True).start()
    try:
        cli.main(prog_name="streamlit")
    except SystemExit as stop:
        status = int(bool(stop.code))
        raise
    finally:
        # A fit that is cut short fails in ways that are nobody's concern.
        _stopping.set()
        threading.excepthook = lambda _: None


if __name__ == "__main__":
    _serve()
