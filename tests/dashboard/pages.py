"""Running a page without a browser."""

import base64
import functools
import re
from importlib.resources import files

import numpy as np
from streamlit import config
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest, local_script_runner
from streamlit.util import calc_hash

from bridgelife._planning.scenario.links import from_query
from bridgelife.dashboard._navigation import script

# Each AppTest would read every installed package's metadata, which takes as long as a page.
manifest_scanner.scan_component_manifests = functools.cache(
    manifest_scanner.scan_component_manifests
)

# As under `bridgelife serve`.
config.set_option("runner.magicEnabled", False)
config.set_option("browser.gatherUsageStats", False)
# Collecting after each run would walk all that earlier tests have fitted.
config.set_option("runner.postScriptGC", False)

_poll_until_done = local_script_runner.require_widgets_deltas


def _wait_until_done(runner, timeout):
    """AppTest asks each millisecond whether the page is done, which slows it by a tenth."""
    runner._script_thread.join(timeout)
    _poll_until_done(runner, 1)


local_script_runner.require_widgets_deltas = _wait_until_done


def run_page(address, query=""):
    app = AppTest.from_file(str(files("bridgelife.dashboard") / "app.py"), default_timeout=120)
    app.switch_page(script(address))
    # Before a first run, AppTest takes a page's address to be its file's name.
    app._page_hash = calc_hash(address)
    app.query_params.update({name: list(values) for name, values in from_query(query).items()})
    app.run()
    assert app._finished_page_script_hash == calc_hash(address), f"Nothing answers at {address}"
    assert not app.exception, (app.exception[0].message, app.exception[0].stack_trace[-3:])
    return app


def plain(elements):
    """What Markdown elements say, once their escapes are read."""
    return [re.sub(r"\\(.)", r"\1", element.value).replace("\u2060", "") for element in elements]


def words(app):
    kinds = (app.title, app.subheader, app.markdown, app.caption, app.info, app.warning, app.metric)
    return "\n".join(line for elements in kinds for line in plain(elements))


def has_points(trace):
    values = trace.get("y", [])
    if isinstance(values, dict):
        return np.isfinite(np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])).any()
    return any(value is not None for value in values)
