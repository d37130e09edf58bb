"""A generator of inspection histories whose true parameters are known.

Every bridge is lived through from its construction, a year at a time. In a year, a component at
rating r drops one step with chance 1 − exp(−h), where h is `Truth.drop_rates` [r] times the effects
in `Truth`. The edition of a year holds each bridge's last inspection up to the year before.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from bridgelife._core.vocabulary import BEST_RATING, HIGHEST_POOR, Floats
from bridgelife._data.demo.stock import invent_detours_and_surfaces, invent_stock

_ITEMS = ("deck", "superstructure", "substructure", "culvert", "channel")
_DECK, _CULVERT, _CHANNEL = (_ITEMS.index(item) for item in ("deck", "culvert", "channel"))
_REFERENCE_AGE = 40
_REFERENCE_ADT = 2000
_SETTLING_YEARS = 3
_PACE_MEMORY = 0.9
_REPAIRED_RATING = 7
_POSTING_LOAD_T = 25


@dataclass(frozen=True, kw_only=True)
class Truth:
    """The parameters of a synthetic network. The defaults are near national rates."""

    bridges: int = 2500
    editions: int = 25
    last_year: int = 2025
    inspection_interval: int = 2
    # Yearly hazard of a drop from ratings 0 to 9, for a settled concrete deck of the reference age.
    drop_rates: tuple[float, ...] = (0, 0.02, 0.03, 0.04, 0.04, 0.04, 0.05, 0.07, 0.15, 0.35)
    # Multipliers for the deck, superstructure, substructure, culvert and channel.
    component_paces: tuple[float, ...] = (1.0, 0.85, 0.8, 0.6, 0.55)
    # Added to the log hazard: for ten years of age, a doubling of traffic, and steel.
    age_effect: float = 0.05
    traffic_effect: float = 0.04
    steel_effect: float = 0.15
    # A rating just reached is this much less likely to drop; the effect fades in a few years.
    settling: float = 0.5
    # Standard deviations of log hazard: a bridge's own, shared by its parts, and the network's.
    bridge_spread: float = 0.3
    pace_spread: float = 0.1
    # Yearly chances: a repair to 7 at ratings 0 to 9, and a rebuild of a poor bridge.
    repair_rates: tuple[float, ...] = (0.12, 0.12, 0.12, 0.1, 0.07, 0.015, 0, 0, 0, 0)
    rebuild_rate: float = 0.09
    # The chance that an inspector records a rating one step off.
    noise: float = 0.015

    def plain(self) -> Self:
        """The same network as a Markov chain: `drop_rates` and `component_paces` alone."""
        return replace(
            self,
            age_effect=0,
            traffic_effect=0,
            steel_effect=0,
            settling=0,
            bridge_spread=0,
            pace_spread=0,
            repair_rates=(0,) * len(self.repair_rates),
            rebuild_rate=0,
            noise=0,
        )


def generate(truth: Truth, seed: int) -> pd.DataFrame:
    """Clean records, one a bridge and edition."""
    rng = np.random.default_rng(seed)
    stock = invent_stock(truth.bridges, truth.last_year, rng)
    # A stream of their own, so that the records which links pin stay as they are.
    stock = stock.join(invent_detours_and_surfaces(stock, np.random.default_rng([seed, 1])))
    world = _World(truth, stock, rng)
    editions = []
    for year in range(int(stock["year_built"].min()), truth.last_year):
        world.live(year)
        world.inspect(year)
        if year + truth.editions >= truth.last_year:
            editions.append(world.edition(year + 1))
    reported = {name: np.concatenate([each[name] for each in editions]) for name in editions[0]}
    return world.stock.iloc[reported.pop("bridge")].reset_index(drop=True).assign(**reported)


class _World:
    """The true state of every bridge, and what inspectors last wrote down."""

    def __init__(self, truth: Truth, stock: pd.DataFrame, rng: np.random.Generator) -> None:
        count, shape = len(stock), (len(stock), len(_ITEMS))
        self.truth, self.rng, self.stock = truth, rng, stock.drop(columns="is_culvert")
        self.year_built = stock["year_built"].to_numpy()
        self.has = np.tile(~stock["is_culvert"].to_numpy()[:, None], len(_ITEMS))
        self.has[:, _CULVERT] = stock["is_culvert"]
        self.has[:, _CHANNEL] = stock["crossing"] != "Railway"
        self.own_log_pace = (
            truth.traffic_effect * np.log2(stock["adt"].to_numpy() / _REFERENCE_ADT)
            + truth.steel_effect * (stock["material"] == "steel").to_numpy()
            + rng.normal(0, truth.bridge_spread, count)
        )
        self.log_pace = rng.normal(0, truth.pace_spread)
        self.month = rng.integers(1, 13, count)
        self.strength_t = rng.lognormal(np.log(62), 0.25, count)

        self.origin = self.year_built.copy()
        self.rating = np.full(shape, BEST_RATING)
        self.since = np.tile(self.origin[:, None], len(_ITEMS))
        self.seen_rating = self.rating.copy()
        self.seen_origin = self.origin.copy()
        self.seen_year = self.origin.copy()

    def live(self, year: int) -> None:
        truth, rng = self.truth, self.rng
        innovation = rng.normal(0, truth.pace_spread * np.sqrt(1 - _PACE_MEMORY**2))
        self.log_pace = _PACE_MEMORY * self.log_pace + innovation

        standing = self.has & (self.origin < year)[:, None]
        poor = ((self.rating <= HIGHEST_POOR) & standing)[:, :_CHANNEL].any(axis=1)
        rebuilt = poor & (rng.random(len(poor)) < truth.rebuild_rate)
        repair_chance = np.asarray(truth.repair_rates)[self.rating]
        repaired = standing & (rng.random(standing.shape) < repair_chance)
        dropped = standing & (rng.exponential(size=standing.shape) < self._hazard(year))

        rating = np.where(repaired, _REPAIRED_RATING, self.rating - dropped)
        rating[rebuilt] = BEST_RATING
        self.since[(rating != self.rating) | rebuilt[:, None]] = year
        self.origin[rebuilt] = year
        self.rating = rating

    def inspect(self, year: int) -> None:
        due = (year - self.seen_year >= self.truth.inspection_interval) | (self.origin == year)
        noise = self.truth.noise
        slips = self.rng.choice([-1, 0, 1], self.rating.shape, p=[noise / 2, 1 - noise, noise / 2])
        self.seen_rating[due] = (self.rating + slips).clip(0, BEST_RATING)[due]
        self.seen_origin[due] = self.origin[due]
        self.seen_year[due] = year

    def edition(self, year: int) -> dict[str, np.ndarray]:
        """What is reported of each standing ``bridge``, which is a position in the stock."""
        ratings = np.where(self.has, self.seen_rating, np.nan)
        weakest = np.nanmin(ratings[:, _DECK + 1 : _CHANNEL], axis=1)
        capacity = np.round(self.strength_t * (weakest / BEST_RATING) ** 0.75, 1).clip(max=99)
        months = ((self.seen_year - 1970) * 12 + self.month - 1).astype(np.int64)
        reported = {
            "bridge": np.arange(len(ratings)),
            "year": np.full(len(ratings), year),
            "inspection_date": months.astype("datetime64[M]").astype("datetime64[s]"),
            "year_reconstructed": np.where(
                self.seen_origin > self.year_built, self.seen_origin, np.nan
            ),
            "operating_rating_t": capacity,
            "status": np.select(
                [weakest <= 1, capacity < _POSTING_LOAD_T], ["closed", "posted"], "open"
            ),
            **dict(zip(_ITEMS, ratings.T, strict=True)),
        }
        return {name: values[self.year_built < year] for name, values in reported.items()}

    def _hazard(self, year: int) -> Floats:
        truth = self.truth
        decades = (year - self.origin - _REFERENCE_AGE) / 10
        pace = np.exp(self.own_log_pace + self.log_pace + truth.age_effect * decades)
        settled = 1 - truth.settling * np.exp(-(year - 1 - self.since).clip(0) / _SETTLING_YEARS)
        rates = np.asarray(truth.drop_rates)[self.rating] * truth.component_paces
        return rates * settled * pace[:, None]
