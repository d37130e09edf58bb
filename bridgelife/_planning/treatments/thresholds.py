"""The policies ``replace`` and ``rehabilitate``: the method of NCHRP Report 713.

A bridge is replaced when its superstructure, substructure or culvert falls due, and starts anew.
A deck that falls due in an earlier year is replaced alone. Under ``rehabilitate``, the first such
deck in a bridge's life comes with a rehabilitation that puts the rest off.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, Thresholds
from bridgelife._core.wording import count_of
from bridgelife._planning.costs.costs import DECK, REHABILITATE, REPLACE, WORKS
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.policy import NEVER, NO_WORK, Calls, Done, Paths
from bridgelife._planning.treatments.work import Effect, Work

STRUCTURE = COMPONENTS[1:]
# Years added to a superstructure, substructure and culvert (NCHRP Report 713, section 6.3.2.2).
# The report has no figure for a culvert that carries a deck; it is given the substructure's.
YEARS_ADDED = np.array([25, 20, 20])


@dataclass(frozen=True)
class ThresholdPolicy:
    """Work falls due ``delay`` years after a threshold is reached. The backlog is due at once."""

    thresholds: Thresholds
    rehabilitates: bool = False
    delay: int = 0
    relapse = 1.0
    notes = ()

    @cached_property
    def works(self) -> tuple[Work, ...]:
        """In the order of `WORKS`."""
        new_deck = Effect("deck", renews=True)
        all_new = tuple(Effect(component, renews=True) for component in COMPONENTS)
        held = tuple(
            Effect(part, False, BEST_RATING, self.thresholds[part] + 1, 1.0, int(years))
            for part, years in zip(STRUCTURE, YEARS_ADDED, strict=True)
        )
        kinds = {
            "replace": ("reconstruction", all_new),
            "deck": ("rehabilitation", (new_deck,)),
            "rehabilitate": ("rehabilitation", (new_deck, *held)),
        }
        return tuple(Work(name, WORKS[name], *kinds[name], priced_as=name) for name in WORKS)

    @property
    def statement(self) -> str:
        deck = "a new deck" + (", the first with a rehabilitation," if self.rehabilitates else "")
        when = f"{count_of(self.delay, 'year')} after" if self.delay else "when"
        return (
            f"A bridge gets {deck} {when} its deck reaches the threshold, and is replaced {when} "
            "any other component does; no repairs or preservation are counted."
        )

    def can_rehabilitate(self, bridges: pd.DataFrame) -> NDArray[np.bool_]:
        """There must be more to a bridge than a deck."""
        return bridges[list(STRUCTURE)].notna().any(axis="columns").to_numpy() & self.rehabilitates

    def begin(self, paths: Paths) -> "_Chooser":
        return _Chooser(self, paths)


class _Chooser:
    def __init__(self, policy: ThresholdPolicy, paths: Paths) -> None:
        self._delay, self._rating = policy.delay, paths.rating
        self._limits = np.array([[policy.thresholds[c]] for c in COMPONENTS], dtype=np.int8)
        self._can_rehabilitate = policy.can_rehabilitate(paths.stock.bridges).repeat(paths.trials)
        self._deck_work = np.where(self._can_rehabilitate, REHABILITATE, DECK).astype(np.int16)
        self._due_in = np.where(self._worn(), 0, NEVER).astype(np.int16)

    def wanted(self, year: int) -> Calls:
        return self._work_for(self._worn())

    def ready(self, year: int) -> Calls:
        self._due_in[self._worn() & (self._due_in >= NEVER)] = year + self._delay
        return self._work_for(self._due_in <= year)

    def note(self, done: Done, year: int) -> None:
        for work, paths in done.by_work():
            self._note(work, paths, year)

    def _note(self, work: Work, done: Positions, year: int) -> None:
        for effect in work.effects:
            due_in = self._due_in[effect.index]
            if effect.slows_years:
                due_in[done] = np.maximum(due_in[done], year + 1) + effect.slows_years
            else:
                sound = self._rating[effect.index, done] > self._limits[effect.index]
                due_in[done[sound]] = NEVER
        if work.name == "rehabilitate":
            self._deck_work[done] = DECK
        elif work.renewed >= set(STRUCTURE):
            self._deck_work[done[self._can_rehabilitate[done]]] = REHABILITATE

    def _worn(self) -> NDArray[np.bool_]:
        return self._rating <= self._limits

    def _work_for(self, due: NDArray[np.bool_]) -> Calls:
        """``due`` has shape (components, paths)."""
        calls = np.full(due.shape[1], NO_WORK, dtype=np.int16)
        np.copyto(calls, self._deck_work, where=due[0])
        calls[due[1:].any(axis=0)] = REPLACE
        return calls
