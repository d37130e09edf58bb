"""What has been done on each path, as far as it bears on what a catalog allows next."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.compiled import compiled
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._planning.stock import Positions, Ratings
from bridgelife._planning.treatments.catalog.catalog import Catalog
from bridgelife._planning.treatments.kinds import Conditions, condition_of, part_of
from bridgelife._planning.treatments.policy import NEVER, Calls, Done, Paths
from bridgelife._planning.treatments.work import Work

Years = NDArray[np.int16]


class _Slowings(NamedTuple):
    """Shape (components, paths): which of its part's slowings, and the first year without it."""

    number: NDArray[np.uint8]
    ends: Years


class _Marks(NamedTuple):
    """What each work leaves on the record.

    Attributes
    ----------
    slowing, slows_years, renews
        Shape (works, components). The slowing is 0 where the catalog knows of none.
    uses, frees
        Shape (works, treatments): whether it is that limited treatment, or starts its limits anew.
    repeat_after, most_times
        Those of each treatment; the second is 0 for no limit.
    """

    slowing: NDArray[np.uint8]
    slows_years: Years
    renews: NDArray[np.bool_]
    uses: NDArray[np.bool_]
    frees: NDArray[np.bool_]
    repeat_after: Years
    most_times: Years


class Record:
    """``allowed_from``, of shape (treatments, paths), is the first year for each treatment."""

    def __init__(self, paths: Paths, catalog: Catalog) -> None:
        self.paths, self._catalog, shape = paths, catalog, paths.rating.shape
        self._slowings = _Slowings(np.zeros(shape, np.uint8), np.zeros(shape, np.int16))
        self.allowed_from = np.zeros((len(catalog.treatments), shape[1]), np.int16)
        self._times = np.zeros(self.allowed_from.shape, np.int8)

    def note(self, done: Done, year: int) -> None:
        marks = _marks(self._catalog, done.works)
        _note(marks, done.path, done.work, year, self._slowings, self._times, self.allowed_from)

    def update_conditions(self, known: Conditions, changed: NDArray[np.bool_], year: int) -> None:
        """Bring ``known`` up to that year, and mark the paths on which it has ``changed``."""
        _update(self.paths.rating, self.paths.repaired, self._slowings, year, known, changed)


@lru_cache(maxsize=64)
def _marks(catalog: Catalog, works: tuple[Work, ...]) -> _Marks:
    shape, treatments = (len(works), len(COMPONENTS)), catalog.treatments
    slowing, slows_years = np.zeros(shape, np.uint8), np.zeros(shape, np.int16)
    for place, work in enumerate(works):
        for effect in work.effects:
            part = part_of(catalog, effect.component)
            # A committed rehabilitation slows wear in a way that the catalog has no state for.
            if (effect.slows_by, effect.slows_years) in part.slowings:
                slowing[place, effect.index] = part.slowing_of(effect)
                slows_years[place, effect.index] = effect.slows_years
    return _Marks(
        slowing,
        slows_years,
        renews=np.array([[c in work.renewed for c in COMPONENTS] for work in works]),
        uses=np.array([[t.limited and t.work == work for t in treatments] for work in works]),
        frees=np.array(
            [[t.limited and t.work.treated <= work.renewed for t in treatments] for work in works]
        ),
        repeat_after=np.array([t.repeat_after for t in treatments], np.int16),
        most_times=np.array([t.most_times or 0 for t in treatments], np.int16),
    )


@compiled
def _note(
    marks: _Marks,
    paths: Positions,
    works: Calls,
    year: int,
    slowings: _Slowings,
    times: NDArray[np.int8],
    allowed_from: Years,
) -> None:
    for job, path in enumerate(paths):
        work = works[job]
        for part, slowing in enumerate(marks.slowing[work]):
            if slowing:
                slowings.number[part, path] = slowing
                slowings.ends[part, path] = year + marks.slows_years[work, part] + 1
            elif marks.renews[work, part] and slowings.ends[part, path]:
                slowings.ends[part, path] = 0
        for treatment, most_times in enumerate(marks.most_times):
            entry = treatment, path
            if marks.uses[work, treatment]:
                times[entry] += 1
                used_up = times[entry] == most_times
                allowed_from[entry] = NEVER if used_up else year + marks.repeat_after[treatment]
            elif marks.frees[work, treatment]:
                times[entry] = allowed_from[entry] = 0


@compiled
def _update(
    rating: Ratings,
    repaired: NDArray[np.bool_],
    slowings: _Slowings,
    year: int,
    known: Conditions,
    changed: NDArray[np.bool_],
) -> None:
    # Everything is kept narrow, so that the processor takes many paths at once.
    now = np.int16(year)
    for part in range(len(rating)):
        own_rating, own_repaired, own = rating[part], repaired[part], known[part]
        number, ends = slowings.number[part], slowings.ends[part]
        for path in range(len(changed)):
            slowing = np.uint8(number[path] * (ends[path] > now))
            condition = np.uint8(condition_of(own_rating[path], own_repaired[path], slowing))
            changed[path] |= condition != own[path]
            own[path] = condition
