"""Streamlit's own command, with a head start on the first page. ``bridgelife serve`` runs it."""

import threading
import time
from contextlib import suppress

from streamlit.web import cli

_LOOK_EVERY_S = 2


def _keep_ready() -> None:
    """Fit each data version as it becomes current, rather than when its first viewer arrives."""
    import bridgelife.dashboard._libraries  # noqa: F401
    from bridgelife._errors import InputError
    from bridgelife.dashboard import _data
    from bridgelife.planning._needs import estimate_needs
    from bridgelife.planning._scenario import Scenario

    tried = None
    while True:
        # A page that meets the same trouble explains it.
        with suppress(InputError):
            if (version := _data.current_version()) != tried:
                tried = version
                estimate_needs(_data.open_version(version), Scenario())
        time.sleep(_LOOK_EVERY_S)


if __name__ == "__main__":
    threading.Thread(target=_keep_ready, daemon=True).start()
    cli.main(prog_name="streamlit")
