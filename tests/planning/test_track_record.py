"""The need in dollars and the shares of classes, forecast in the past and checked."""

import numpy as np
import pandas as pd
import pytest

from bridgelife import NotEnoughDataError, Scenario, Thresholds, backtest
from bridgelife._data.network import network_from_records
from bridgelife._planning.costs.pricing import require_prices
from bridgelife._planning.track_record.class_record import backtest_classes
from bridgelife._planning.track_record.new_need import backtest_need
from tests.models.condition.builders import simulated

COSTS = Scenario().costs
# Each bridge's deck and substructure ratings in 2000, 2001 and 2002.
STORIES = {
    "sound": ([7, 7, 7], [7, 7, 7]),
    "deck only": ([6, 5, 8], [7, 7, 7]),
    "deck, then the rest": ([6, 5, 5], [5, 5, 4]),
    "both at once": ([6, 5, 5], [5, 4, 4]),
    "deck in the backlog": ([5, 5, 5], [5, 5, 4]),
    "bridge in the backlog": ([6, 5, 5], [4, 4, 4]),
}


def told(stories, **columns):
    rows = [
        {"bridge_id": name, "year": 2000 + offset, "deck": deck, "substructure": substructure}
        for name, ratings in stories.items()
        for offset, (deck, substructure) in enumerate(zip(*ratings, strict=True))
    ]
    return network_from_records(pd.DataFrame(rows).assign(**columns))


def unit_prices(network):
    prices = require_prices(network.inventory, network.inventory, COSTS, COSTS.price_year)
    return prices.of("replace")[0], prices.of("deck")[0]


def test_the_observed_need_is_each_new_bridge_and_each_deck_that_came_first():
    network = told(STORIES, deck_area_m2=500)
    bridge, deck = unit_prices(network)
    need = backtest_need(network, 2000, 2, Thresholds(), COSTS, "national")
    assert need.observed == pytest.approx(3 * bridge + 2 * deck)


def test_with_decks_alone_the_need_is_the_count_at_one_price():
    stories = {str(n): ([6, 6, 6 - (n % 9 == 0)], [np.nan] * 3) for n in range(3000)}
    network = told(stories, deck_area_m2=500, year_built=1970)
    need = backtest_need(network, 2000, 2, Thresholds(), COSTS, "national")
    count = backtest(network, "deck", 5, 2000, 2, "national")
    assert np.array([need.p05, need.p50, need.p95, need.observed]) == pytest.approx(
        unit_prices(network)[1] * np.array([count.p05, count.predicted, count.p95, count.observed]),
        rel=0.05,
    )


@pytest.mark.slow
def test_a_simulated_network_has_its_need_and_shares_foretold():
    need = backtest_need(simulated(), 2015, 10, Thresholds(), COSTS)
    assert need.in_band
    assert need.p50 == pytest.approx(need.observed, rel=0.3)
    shares = backtest_classes(simulated(), 2015, 10)
    assert len(shares) == 6
    assert shares["predicted"].to_numpy() == pytest.approx(shares["observed"], abs=0.06)


def test_the_observed_shares_go_by_the_lowest_rating_in_the_last_edition():
    network = told(STORIES, deck_area_m2=500)
    shares = backtest_classes(network, 2000, 2, "national").query("measure == 'bridges'")
    assert shares["observed"].tolist() == pytest.approx([2 / 6, 0, 4 / 6])


def test_without_dimensions_there_is_no_need_and_no_share_of_area():
    network = told(STORIES)
    with pytest.raises(NotEnoughDataError, match="deck area"):
        backtest_need(network, 2000, 2, Thresholds(), COSTS, "national")
    assert set(backtest_classes(network, 2000, 2, "national")["measure"]) == {"bridges"}
