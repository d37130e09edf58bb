"""A viewer with no browser, who speaks Streamlit's protocol to a server on loopback."""

import time
from contextlib import ExitStack
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.dashboard.browser import PATIENCE_MS


class LightViewer:
    """Opens ``link``. Each request returns at once, and `wait` reads the page that it brings."""

    def __init__(self, link):
        address = urlsplit(link)
        self.query, self._page, self._elements = address.query, address.path.strip("/"), {}
        self._asked = time.perf_counter()
        connection = connect(
            f"ws://{address.netloc}/_stcore/stream",
            origin=f"http://{address.netloc}",
            subprotocols=["streamlit"],
            proxy=None,
            max_size=None,
            max_queue=None,
            open_timeout=PATIENCE_MS / 1000,
        )
        self._open = ExitStack()
        self._socket = self._open.enter_context(connection)
        self._send(BackMsg())

    def close(self):
        self._open.close()

    def rerun(self):
        self._asked = time.perf_counter()
        self._send(BackMsg())

    def enter(self, label, number):
        self._asked, request = time.perf_counter(), BackMsg()
        box = next(box for box in self.shown("number_input") if box.label == label)
        request.rerun_script.widget_states.widgets.add(id=box.id, double_value=number)
        self._send(request)

    def wait(self, until=lambda: False):
        """Read until the page is whole, or ``until()`` holds. Gives the seconds waited."""
        while not until():
            message = ForwardMsg.FromString(self._socket.recv(PATIENCE_MS / 1000))
            match message.WhichOneof("type"):
                case "new_session":
                    self._elements = {}
                case "page_info_changed":
                    self.query = message.page_info_changed.query_string
                case "delta" if not message.delta.HasField("new_transient"):
                    self._elements[tuple(message.metadata.delta_path)] = message.delta.new_element
                case "script_finished" if message.script_finished == message.FINISHED_SUCCESSFULLY:
                    break
        if faults := self.shown("exception"):
            raise RuntimeError(f"{self._page}?{self.query} shows an error: {faults[0].message}")
        return time.perf_counter() - self._asked

    def shown(self, kind):
        """The page's elements of one kind, such as ``heading`` or ``progress``, from the top."""
        elements = (element for _, element in sorted(self._elements.items()))
        return [getattr(element, kind) for element in elements if element.HasField(kind)]

    def numbers(self):
        """The headings, the key figures and everything that is charted."""
        words = (element.body for kind in ("heading", "metric") for element in self.shown(kind))
        return (*words, *(chart.spec for chart in self.shown("plotly_chart")))

    def _send(self, request):
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = self.query
        self._socket.send(request.SerializeToString())
