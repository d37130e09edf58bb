"""What Overview, Budget needs and Funding open on, worked out before a viewer asks."""

import time
from contextlib import suppress

from bridgelife._core.errors import InputError
from bridgelife._core.turns import Turn
from bridgelife._data.store.agency_defaults import latest_revision
from bridgelife._data.store.store import Store
from bridgelife._planning.funding.funding import simulate_funding
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.recommended import opening_scenario
from bridgelife.dashboard import _data
from bridgelife.dashboard._hosting import store_folder, tile_address
from bridgelife.dashboard._sections.money.needs import beside_replacement, yearly_charts
from bridgelife.dashboard._sections.overview.bridge_map import colored_map

# Time for the first viewer's browser, which may share this machine, to draw the Overview.
_BEFORE_OTHER_PAGES_S = 4


def latest() -> tuple[str, object]:
    """The data version and the revision of the defaults, which decide what pages open on."""
    return _data.current_version(), latest_revision(store_folder())


def make_ready(version: str) -> None:
    with Turn(unasked=True).taken():
        network = _data.open_version(version)
        scenario, _ = opening_scenario(network, Store(store_folder()))
        estimate_needs(network, scenario)
        with suppress(InputError):  # the data may have no positions
            colored_map(network, scenario, "condition", tile_address())
        time.sleep(_BEFORE_OTHER_PAGES_S)
        yearly_charts(network, scenario)
        beside_replacement(network, scenario)
        simulate_funding(network, scenario)
