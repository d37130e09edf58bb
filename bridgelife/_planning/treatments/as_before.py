"""Carrying on: the same work as a history shows, on bridges in the same condition.

Which bridges get it is left to chance, since the history says how much was done and not why.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, HIGHEST_POOR, LOWEST_GOOD, Floats
from bridgelife._data.classes import is_culvert
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.past_work import KINDS, RENEWED
from bridgelife._planning.treatments.policy import NO_WORK, Calls, Done, Paths, Policy
from bridgelife._planning.treatments.work import Effect, Work

# A poor bridge is not treated in the year in which it turns poor, but in the next at the soonest.
_LEAD_YEARS = 1


@dataclass(frozen=True)
class Habit:
    """Work of one ``kind`` on bridges in one ``condition``, and its deck area in each year."""

    culvert: bool
    condition: int
    kind: str
    repaired_to: int
    area_m2: tuple[float, ...]

    @property
    def work(self) -> Work:
        """What it does not make new is repaired, if it holds the bridge in that condition."""
        effects = tuple(
            Effect(c, renews=True)
            if c in RENEWED[self.kind]
            else Effect(c, False, BEST_RATING, self.repaired_to, raises_from=self.condition)
            for c in COMPONENTS
        )
        work_type = "reconstruction" if self.kind == "replace" else "rehabilitation"
        return Work(f"past {self.kind}", KINDS[self.kind], work_type, effects, priced_as=self.kind)


def habits_of(amounts: pd.DataFrame, years: range) -> tuple[Habit, ...]:
    """From a table of `PastWork`. With no ``year`` in it, its amounts hold in every year."""
    habits = []
    for key, rows in amounts.groupby(["culvert", "condition", "kind", "repaired_to"]):
        culvert, condition, kind, repaired_to = np.array(key, dtype=object).tolist()
        if "year" in rows:
            area = rows.set_index("year")["area_m2"].reindex(years, fill_value=0.0).tolist()
        else:
            area = [float(rows["area_m2"].sum())] * len(years)
        habits.append(Habit(bool(culvert), int(condition), kind, int(repaired_to), tuple(area)))
    return tuple(habits)


@dataclass(frozen=True)
class AsBefore:
    """Does the work of ``habits``. What is left waiting is still judged by ``policy``.

    ``by_trial`` multiplies the amounts, with one factor for each trial or one for all.
    """

    policy: Policy
    habits: tuple[Habit, ...]
    relapse: float
    by_trial: tuple[float, ...] = (1.0,)
    statement = "The same work goes on as in the past, on bridges in the same condition."
    notes = ()

    @cached_property
    def works(self) -> tuple[Work, ...]:
        return (*self.policy.works, *(habit.work for habit in self.habits))

    def scaled(self, by_year: Floats, by_trial: Floats | None = None) -> "AsBefore":
        habits = (replace(h, area_m2=tuple((by_year * h.area_m2).tolist())) for h in self.habits)
        factors = self.by_trial if by_trial is None else tuple(by_trial.tolist())
        return replace(self, habits=tuple(habits), by_trial=factors)

    def begin(self, paths: Paths) -> "_Chooser":
        return _Chooser(self, paths)


class _Chooser:
    def __init__(self, policy: AsBefore, paths: Paths) -> None:
        self._paths, self._judge = paths, policy.policy.begin(paths)
        self._years_poor = np.where(self._lowest() == HIGHEST_POOR, _LEAD_YEARS, 0).astype(np.int8)
        self._by_trial = np.array(policy.by_trial)
        culverts = is_culvert(paths.stock.bridges).to_numpy()
        by_size = np.argsort(paths.stock.area_m2, kind="stable")
        groups: dict[tuple[bool, int], list[int]] = {}
        for place, habit in enumerate(policy.habits):
            groups.setdefault((habit.culvert, habit.condition), []).append(place)
        self._groups = [
            _Group(
                condition=condition,
                bridges=by_size[culverts[by_size] == culvert],
                works=len(policy.policy.works) + np.array(places),
                area_m2=np.array([policy.habits[place].area_m2 for place in places]).T,
                behind=np.zeros(paths.trials),
            )
            for (culvert, condition), places in groups.items()
        ]

    def wanted(self, year: int) -> Calls:
        return self._judge.wanted(year)

    def ready(self, year: int) -> Calls:
        condition = self._lowest()
        self._years_poor = (self._years_poor + 1) * (condition == HIGHEST_POOR)
        condition[(condition == HIGHEST_POOR) & (self._years_poor <= _LEAD_YEARS)] = NO_WORK
        calls = np.full(condition.shape, NO_WORK, dtype=np.int16)
        for group in self._groups:
            if (amounts := group.area_m2[year]).any():
                bridge, trial = self._pick(group, condition, amounts.sum() * self._by_trial)
                shares = amounts / amounts.sum()
                calls[bridge, trial] = self._paths.rng.choice(group.works, len(bridge), p=shares)
        return calls.ravel()

    def note(self, done: Done, year: int) -> None:
        self._judge.note(done, year)
        self._years_poor.reshape(-1)[done.path] = 0

    def _lowest(self) -> np.ndarray:
        """Shape (bridges, trials): each path's condition, as a key of `CONDITIONS`."""
        lowest = self._paths.rating.min(axis=0).clip(HIGHEST_POOR, LOWEST_GOOD)
        return lowest.reshape(-1, self._paths.trials)

    def _pick(
        self, group: "_Group", condition: np.ndarray, area_m2: Floats
    ) -> tuple[Positions, Positions]:
        """Bridges with about that much area in each trial, each with the same chance.

        They are taken at even steps through a list in order of size, which keeps the area close.
        What is over or short is made up in later years.
        """
        trials, area = self._paths.trials, self._paths.stock.area_m2[group.bridges]
        eligible = np.ascontiguousarray((condition[group.bridges] == group.condition).T)
        wanted, in_condition = area_m2 + group.behind, eligible @ area
        chance = (wanted / np.maximum(in_condition, np.finfo(float).tiny ** 0.5)).clip(0, 1)
        # Each eligible bridge adds its chance to a running sum, which starts at random below 1.
        # A bridge is picked when that sum reaches a whole number.
        listed, start = np.flatnonzero(eligible), self._paths.rng.random(trials)
        firsts = listed.searchsorted(np.arange(trials + 1) * len(area))
        picks = (start + np.diff(firsts) * chance).astype(np.intp)
        trial = np.arange(trials).repeat(picks)
        whole_number = 1 + np.arange(len(trial)) - (picks.cumsum() - picks)[trial]
        turn = np.ceil((whole_number - start[trial]) / chance[trial]).astype(np.intp) - 1
        row = listed[np.minimum(firsts[trial] + turn, firsts[trial + 1] - 1)] - trial * len(area)
        group.behind[:] = wanted - np.bincount(trial, area[row], trials)
        return group.bridges[row], trial


@dataclass(frozen=True)
class _Group:
    """The habits that draw on the same bridges. ``area_m2`` has shape (years, works)."""

    condition: int
    bridges: Positions
    works: Positions
    area_m2: Floats
    behind: Floats
