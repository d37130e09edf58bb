"""Kinds of bridge, each of which is weighed once, at its typical rates and prices.

The states of all the kinds lie end to end, so that one table serves a whole network.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.compiled import compiled, unsigned
from bridgelife._core.vocabulary import COMPONENTS, Floats
from bridgelife._planning.costs.pricing import Prices
from bridgelife._planning.forecast.curves import Question, repaired_curves, typical_curves
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.stock import UNRATED, Positions, Ratings, Stock
from bridgelife._planning.treatments.catalog.catalog import Catalog
from bridgelife._planning.treatments.long_run import (
    RATINGS,
    LongRunCosts,
    Part,
    Terms,
    long_run_costs,
)
from bridgelife._planning.treatments.work import price_works

# The years of a forecast from which a yearly chance of dropping is read.
_STAY_YEARS = 20
_RATINGS_OR_NONE = UNRATED + 1
_COMPONENTS = len(COMPONENTS)

# With a row for each component.
Conditions = NDArray[np.uint8]


@dataclass(frozen=True)
class Kind:
    """Bridges with the same components, which the same treatments suit.

    ``suited`` are positions in the catalog. ``shares`` has the price of each treatment of the
    catalog, as a share of a new bridge.
    """

    parts: tuple[Part, ...]
    suited: list[int]
    shares: Floats

    @property
    def size(self) -> int:
        return math.prod(part.size for part in self.parts)


@dataclass(frozen=True, eq=False)
class Kinds:
    """``drops`` has each component's yearly chances, as `long_run_costs` takes them."""

    catalog: Catalog
    by_key: Mapping[int, Kind]
    drops: Mapping[str, Floats]

    @property
    def shares(self) -> Floats:
        """Shape (treatments, states)."""
        kinds = self.by_key.values()
        return np.array([kind.shares for kind in kinds]).T.repeat([k.size for k in kinds], axis=1)


def condition_of(rating: int, repaired: bool, slowing: int | np.uint8) -> int:
    """A component's slowing, whether it was repaired, and its rating, as one small number.

    That is their flat position in a table of shape (slowings, 2, ratings).
    """
    return (int(slowing) * 2 + repaired) * _RATINGS_OR_NONE + rating


def conditions(rating: Ratings, repaired: np.ndarray) -> Conditions:
    """With no slowing in force."""
    codes = np.empty(rating.shape, np.uint8)
    _without_slowing(rating.ravel(), repaired.ravel(), codes.ravel())
    return codes


@compiled
def _without_slowing(rating: Ratings, repaired: NDArray[np.bool_], codes: Conditions) -> None:
    for place in range(len(codes)):
        codes[place] = condition_of(rating[place], repaired[place], 0)


class States(NamedTuple):
    """Finds the states of a stock's bridges among those of all the kinds.

    Each bridge has its ``kind``, and that kind's ``first`` state. ``offsets``, of shape (kinds,
    components, conditions), says how far from that each component's condition moves the state.
    """

    kind: NDArray[np.uint16]
    first: Positions
    offsets: NDArray[np.int32]

    def of(self, bridge: Positions, condition: Conditions) -> Positions:
        """``condition`` has a column for each ``bridge``, which may be named more than once."""
        own = self._replace(kind=self.kind[bridge], first=self.first[bridge])
        return own.along(np.arange(len(bridge)), condition, trials=1)

    def along(self, paths: Positions, condition: Conditions, trials: int) -> Positions:
        """``condition`` has a column for every path, and not only for these."""
        states = np.empty(len(paths), np.intp)
        _find_states(self, paths, condition, trials, states)
        return states


@compiled
def _find_states(
    table: States, paths: Positions, condition: Conditions, trials: int, states: Positions
) -> None:
    for place in range(len(paths)):
        path = unsigned(paths[place])
        bridge = path // unsigned(trials)
        state, kind = table.first[bridge], table.kind[bridge]
        for part in range(_COMPONENTS):
            state += table.offsets[kind, part, condition[part, path]]
        states[place] = state


@remembered
def states_of(kinds: Kinds, stock: Stock) -> States:
    slowings = 1 + max(len(part_of(kinds.catalog, c).slowings) for c in COMPONENTS)
    slowing, repaired, rating = np.indices((slowings, 2, _RATINGS_OR_NONE)).reshape(3, -1)
    offsets = np.zeros((len(kinds.by_key), len(COMPONENTS), len(rating)), dtype=np.int32)
    for own, kind in zip(offsets, kinds.by_key.values(), strict=True):
        stride = 1
        for part in reversed(kind.parts):
            has_past = not part.plain
            states = part.state_of(slowing * has_past, repaired * has_past, rating)
            own[COMPONENTS.index(part.component)] = stride * states
            stride *= part.size
    kind_of = np.searchsorted(list(kinds.by_key), _keys(kinds.catalog, stock)).astype(np.uint16)
    firsts = np.cumsum([0, *(kind.size for kind in kinds.by_key.values())])
    return States(kind_of, firsts[kind_of], offsets)


@remembered
def kinds_of(catalog: Catalog, stock: Stock, outlook: Outlook, prices: Prices) -> Kinds:
    drops = {
        model.component: _yearly_drops(
            Question(model, outlook.start_year, _STAY_YEARS), stock, catalog.relapse
        )
        for model in outlook.models
    }
    dollars = price_works(tuple(treatment.work for treatment in catalog.treatments), prices)
    keys, by_key = _keys(catalog, stock), {}
    for key in np.unique(keys).tolist():
        members, suits = keys == key, key >> len(COMPONENTS)
        rated = [component for bit, component in enumerate(COMPONENTS) if key >> bit & 1]
        suited = [place for place in range(len(catalog.treatments)) if suits >> place & 1]
        shares = dollars[:, members].sum(axis=1) / prices.of("replace")[members].sum()
        by_key[key] = Kind(_parts(catalog, rated, suited), suited, shares)
    return Kinds(catalog, by_key, drops)


def weigh(kinds: Kinds, *every_terms: Terms) -> list[LongRunCosts]:
    """For every kind's states, with a row of ``treating`` for each treatment of the catalog."""
    treatments, states = kinds.catalog.treatments, sum(k.size for k in kinds.by_key.values())
    weighed = [
        LongRunCosts(np.empty(states), np.full((len(treatments), states), np.inf))
        for _ in every_terms
    ]
    first = 0
    for kind in kinds.by_key.values():
        suited = [treatments[place] for place in kind.suited]
        prices, own = kind.shares[kind.suited].tolist(), slice(first, first + kind.size)
        of_kind = long_run_costs(kind.parts, kinds.drops, suited, prices, every_terms)
        for whole, costs in zip(weighed, of_kind, strict=True):
            whole.waiting[own], whole.treating[kind.suited, own] = costs.waiting, costs.treating
        first += kind.size
    return weighed


@remembered
def _keys(catalog: Catalog, stock: Stock) -> NDArray[np.int64]:
    """For each bridge, a bit for each component that it has and each treatment that suits it."""
    bridges = stock.bridges
    traits = [bridges[component].notna().to_numpy() for component in COMPONENTS]
    traits += [treatment.suits(bridges) for treatment in catalog.treatments]
    return 2 ** np.arange(len(traits), dtype=np.int64) @ np.array(traits)


def _parts(catalog: Catalog, rated: list[str], suited: list[int]) -> tuple[Part, ...]:
    """The rare bridge with every component would have more states than all others together.

    So there, a component that no treatment repairs or slows is known by its rating alone.
    """
    treatments = [catalog.treatments[place] for place in suited]
    tended = {component for t in treatments for component in (*t.raises, *t.slows)}
    return tuple(
        part_of(catalog, component)
        if component in tended or len(rated) < len(COMPONENTS)
        else Part(component, (), plain=True)
        for component in rated
    )


def part_of(catalog: Catalog, component: str) -> Part:
    slowings = {(t.slows_by, t.slows_years) for t in catalog.treatments if component in t.slows}
    return Part(component, tuple(sorted(slowings)))


def _yearly_drops(question: Question, stock: Stock, relapse: float) -> Floats:
    """Shape (2, `RATINGS`): the yearly chance of a drop, for an original and a repaired rating."""
    ratings = tuple(RATINGS[1:].tolist())
    drops = np.zeros((2, len(RATINGS)))
    original = typical_curves(question, stock, ratings)
    repaired = repaired_curves(question, stock, ratings, relapse)
    for row, curves in zip(drops, (original, repaired), strict=True):
        left = curves[:, 0, ratings, np.arange(len(ratings))].T
        years_at_risk = 1 + (1 - left[:, :-1]).sum(axis=1)
        row[1:] = left[:, -1] / years_at_risk
    return drops
