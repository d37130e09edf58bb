"""Small networks, and models whose answers can be worked out on paper."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._data.network import network_from_records
from bridgelife._models.interface import Basis
from bridgelife._models.registry import ModelChoice
from bridgelife._planning.costs.costs import Costs, Rate
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.spending import begin_spending
from bridgelife._planning.scenario.scenario import Scenario

NEVER = 1000
EDITION = 2020
START = EDITION + 1
# On the default 100 m²: $100k to replace, $30k for a deck and $50k to rehabilitate.
COSTS = Costs(
    price_year=START,
    rates=(Rate("replace", 1000.0), Rate("deck", 300.0), Rate("rehabilitate", 500.0)),
    uncertainty=0.0,
)
CULVERT = {"deck": np.nan, "superstructure": np.nan, "substructure": np.nan, "culvert": 7}
_read = {}


@dataclass(frozen=True)
class AgeOnly:
    """Ends at a constant ``hazard`` a year, whatever the rating above the threshold."""

    component: str
    threshold: int
    hazard: float = 0.0
    pace_spread: float = 0.0
    hazard_spread: float = 0.0
    inputs: tuple = ()
    basis = Basis("history", "A model for tests.")
    can_maintain = False

    def reached(self, bridges, start_year, years, *, pace=1.0, maintained=False):
        hazard = np.full((len(bridges), 1), self.hazard * pace)
        if "adt" in self.inputs:
            hazard *= column(bridges, "adt") / 1000
        ended = column(bridges, self.component) <= self.threshold
        return np.where(ended, 1.0, -np.expm1(-hazard * elapsed(bridges, start_year, years)))

    def draw(self, rng):
        return replace(self, hazard=self.hazard * np.exp(self.hazard_spread * rng.normal()))


class Sudden(AgeOnly):
    """The same, keeping its rating until it falls straight to the threshold."""

    def ratings(self, bridges, start_year, years, *, pace=1.0, maintained=False):
        reached = self.reached(bridges, start_year, years, pace=pace)[..., None]
        now = bridges[self.component].to_numpy().astype(int)
        after = np.eye(10)[np.minimum(now, self.threshold), None]
        return (1 - reached) * np.eye(10)[now, None] + reached * after


@dataclass(frozen=True)
class Clockwork(AgeOnly):
    """Loses one rating in every ``step`` years, without fail."""

    step: float = 2.0

    def ratings(self, bridges, start_year, years, *, pace=1.0, maintained=False):
        lost = pace * elapsed(bridges, start_year, years) // self.step
        return np.eye(10)[(column(bridges, self.component) - lost).clip(0).astype(int)]

    def reached(self, bridges, start_year, years, *, pace=1.0, maintained=False):
        ratings = self.ratings(bridges, start_year, years, pace=pace)
        return ratings[..., : self.threshold + 1].sum(axis=-1)


def column(bridges, name):
    return bridges[name].to_numpy()[:, None]


def elapsed(bridges, start_year, years):
    return start_year + np.arange(years) - column(bridges, "inspected")


def choice(kind, settings):
    """A registry entry. A setting that is a dictionary has a value for each component."""

    def fit(network, component, threshold):
        own = {
            name: value.get(component, 0.0) if isinstance(value, dict) else value
            for name, value in settings.items()
        }
        return kind(component, threshold, **own)

    return ModelChoice("Fake", "A model for tests.", fit)


def network_of(*bridges):
    """One edition of bridges "0", "1", ..., each a dictionary of what differs from the usual."""
    usual = {"year": EDITION, "year_built": 1980, "deck_area_m2": 100.0, "nhs": 0}
    usual |= {"deck": 7, "superstructure": 7, "substructure": 7}
    rows = [usual | {"bridge_id": str(number)} | own for number, own in enumerate(bridges)]
    # Reading the records is most of what a small case costs, so equal ones are read once. The
    # network is a new one all the same, and shares no model or result with any other.
    if (key := repr(rows)) not in _read:
        _read[key] = network_from_records(pd.DataFrame(rows))
    return anew(_read[key])


def anew(network):
    """A network with the same inventory, on which nothing has been fitted or remembered."""

    def inventory_alone(name, compute):
        return network.inventory if name == "inventory" else compute()

    return replace(network, _disk=inventory_alone)


def varied_network(size, seed=0):
    """Bridges of very unequal sizes in every condition, a fifth of them culverts."""
    rng = np.random.default_rng(seed)
    bridges = []
    for _ in range(size):
        ratings = rng.choice([4, 5, 6, 7, 8], 3, p=[0.05, 0.1, 0.3, 0.35, 0.2])
        bridge = dict(zip(("deck", "superstructure", "substructure"), ratings, strict=True))
        if rng.random() < 0.2:
            bridge = CULVERT | {"culvert": ratings[0]}
        bridges.append(
            bridge
            | {"deck_area_m2": rng.lognormal(5.5, 1.1), "nhs": int(rng.random() < 0.4)}
            | {"year_built": rng.integers(1930, 2015), "district": f"D{rng.integers(3)}"}
        )
    return network_of(*bridges)


def scenario(**settings):
    """The fake model and round costs, with nothing uncertain but the bridges, unless told."""
    plain = {"model": "fake", "costs": COSTS, "shared_uncertainty": False, "dependence": "none"}
    return Scenario(**plain | {"trials": 20, "funding_trials": 20} | settings)


def steps(deck=NEVER, **others):
    """Each component's `Clockwork` step. Those that are not named never deteriorate."""
    return dict.fromkeys(COMPONENTS, NEVER) | {"deck": deck} | others


def finished(network, chosen, years=1):
    """The bridges whose jobs are finished in each year of the first trial."""
    funding = resolve_funding(network, chosen)
    simulation, purse = begin_spending(funding.spending, funding.budget)
    numbers = simulation.sample.stock.bridges["bridge_id"].astype(int).to_numpy()
    done = (simulation.run_year(year, purse).finished for year in range(years))
    return [sorted(numbers[jobs.bridge[jobs.trial == 0]].tolist()) for jobs in done]
