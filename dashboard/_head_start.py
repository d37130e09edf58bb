"""What the main pages and the workbook open on, worked out before a viewer asks."""

from collections.abc import Callable

from bridgelife._core.turns import Turn
from bridgelife._data.network import Network
from bridgelife._data.store.agency_defaults import latest_revision
from bridgelife._data.store.store import Store
from bridgelife._planning.funding.funding import simulate_funding
from bridgelife._planning.life.remaining_life import remaining_life
from bridgelife._planning.needs.breakdown import needs_by_bridge
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.recommended import opening_scenario
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife.dashboard import _data
from bridgelife.dashboard._hosting import store_folder, tile_address
from bridgelife.dashboard._sections.money.needs import beside_replacement, yearly_charts
from bridgelife.dashboard._sections.overview.bridge_map import colored_map

Page = Callable[[Network, Scenario], object]


def _overview(network: Network, scenario: Scenario) -> None:
    estimate_needs(network, scenario)
    colored_map(network, scenario, "condition", tile_address())


def _needs(network: Network, scenario: Scenario) -> None:
    yearly_charts(network, scenario)
    beside_replacement(network, scenario)
    # The need may have come from disk. This makes the forecasts that its first change will use.
    needs_by_bridge(network, scenario)


PAGES: tuple[Page, ...] = (_overview, _needs, simulate_funding, remaining_life)


def latest() -> tuple[str, object]:
    """The data version and the revision of the defaults, which decide what pages open on."""
    return _data.current_version(), latest_revision(store_folder())


def make_ready(page: Page, version: str) -> None:
    with Turn(unasked=True).taken():
        network = _data.open_version(version)
        page(network, opening_scenario(network, Store(store_folder()))[0])
