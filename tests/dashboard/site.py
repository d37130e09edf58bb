"""One dashboard for many tests, since a new server and a new address each cost seconds."""

import os
from contextlib import ExitStack

from bridgelife._data.store.store import Store
from tests.dashboard.browser import free_port, serving
from tests.dashboard.stores import import_table

# Python runs this as it starts.
_NO_HEAD_START = """
import sys
if "bridgelife.dashboard._server" in sys.orig_argv:
    from bridgelife.dashboard import _head_start
    assert _head_start.PAGES
    _head_start.PAGES = ()
"""


def without_a_head_start(folder):
    """An environment in which a server works out only what a test asks of it."""
    (folder / "sitecustomize.py").write_text(_NO_HEAD_START)
    return os.environ | {"PYTHONPATH": str(folder)}


class Site:
    """A server at a fixed address, with the default flags, whose data can be swapped."""

    def __init__(self, folder):
        self.store, self._port = Store(folder), free_port()
        self.address = f"http://127.0.0.1:{self._port}"
        self._server, self._running = ExitStack(), False
        self._versions = {}

    def show(self, table):
        """Make ``table`` all of the current data, or with None the demo, and give the address."""
        content = None if table is None else table.to_csv()
        if content in self._versions:
            self.store.restore(self._versions[content])
        else:
            if self.store.current_version():
                self.store.restore("empty")
            if table is not None:
                self._versions[content] = import_table(self.store.path, table)
        self.start()
        return self.address

    def start(self):
        if not self._running:
            environment = without_a_head_start(self.store.path.parent)
            self._server.enter_context(serving(self.store.path, port=self._port, env=environment))
            self._running = True

    def stop(self):
        self._server.close()
        self._running = False
