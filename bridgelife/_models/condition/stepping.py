"""The compiled loop that carries bridges' chances of every rating forward, a year at a time.

The chances are held in layers, each with one row a rating and one column a bridge. The first layer
is the stay that the bridge is in now, whose length is known. Later stays pass through one layer a
phase. As maintained there are three more: a rating just repaired, one whose repair has held, and a
rebuilt bridge.

The busy loops run over the bridges of a batch, so that the processor takes several at once.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.compiled import compiled
from bridgelife._core.vocabulary import Floats
from bridgelife._models.condition.chains.age_chain import RATINGS
from bridgelife._models.condition.rates.hazard import (
    PHASE_STARTS,
    PHASES,
    WIDEST_SURPLUS,
    Indices,
    age_row,
    drift_by,
    phase,
)

Singles = NDArray[np.float32]

_PRESENT, _FRESH = 0, 1
_REPAIRED, _HELD, _REBUILT = range(PHASES + 1, PHASES + 4)
# Each phase is left at the rate that gives it its length on average.
_PHASE_ENDS = (1 / np.diff(PHASE_STARTS, prepend=0)).astype(np.float32)
# The other components change too, so what they say today fades: by half in 15 years.
_FADING_A_YEAR = math.log(2) / 15
# Small enough for a batch's working arrays to stay in the processor's cache.
_BATCH = 256
# Of what has just left each rating: that from the older layers, and that from the rebuilt one.
_OLDER, _NEWER = range(2)


class Start(NamedTuple):
    """What a forecast needs to know of each bridge. ``stay`` is how its present stay began."""

    rating: Floats
    built: Floats
    inspected: Floats
    since: Floats
    stay: Indices
    standing: Floats


class Exits(NamedTuple):
    """One hazard, as the factors that it is the product of.

    Attributes
    ----------
    own
        Each bridge's, from its traits and the pace.
    by_age, by_layer, by_stay
        Shapes (ratings, ages), (layers, ratings) and, for the present stay, as in `Hazard`.
    per_surplus, per_rating, drift_course
        Those of the `Hazard` and its `Companions`.
    """

    own: Floats
    by_age: Singles
    by_layer: Singles
    by_stay: Singles
    per_surplus: float
    per_rating: float
    drift_course: float


class Course(NamedTuple):
    """A `Walk`'s settings, and the shares of each kind of move, indexed [to, from]."""

    start_year: int
    maintained: bool
    lowest: int
    checked: Indices
    sound: int
    drops: Singles
    rises: Singles
    rebuilds: Singles


class Batch(NamedTuple):
    """Working space. The last axis of each array is for the bridges."""

    layers: Singles
    fallen: Singles
    repaired: Singles
    dropped: Singles
    factors: Singles
    ages: NDArray[np.uint8]

    @classmethod
    def empty(cls) -> "Batch":
        shapes = [(_REBUILT + 1, RATINGS), (), (2, RATINGS), (2, RATINGS), (6,)]
        layers, fallen, repaired, dropped, factors = (
            np.empty((*shape, _BATCH), np.float32) for shape in shapes
        )
        return cls(layers, fallen, repaired, dropped, factors, np.empty((2, _BATCH), np.uint8))


@compiled
def carry_forward(
    start: Start,
    every_row: Indices,
    drop: Exits,
    repair: Exits,
    course: Course,
    batch: Batch,
    fallen: Floats,
    held: Floats,
) -> None:
    """For those rows of ``start``, fill in the chance of having ``fallen``, (years, bridges).

    ``held``, of shape (years, ratings, bridges), gets the chances of as many of the lowest ratings
    as it has room for.
    """
    for first in range(0, len(every_row), _BATCH):
        rows = every_row[first : first + _BATCH]
        first_year = _begin(start, rows, course.start_year, batch)
        for year in range(first_year, course.start_year + len(fallen)):
            # A repair comes first, and rules out a drop in the same year.
            if course.maintained:
                _leave(start, rows, repair, course, year, batch, batch.repaired)
            _leave(start, rows, drop, course, year, batch, batch.dropped)
            _age(batch.layers, course.lowest, course.maintained, len(rows))
            _arrive(batch, course, len(rows))
            for checked in course.checked:
                if checked == year:
                    _set_aside(batch, course.sound, len(rows))
            column = year - course.start_year
            if column >= 0:
                _report(batch, rows, course.maintained, fallen[column], held[column])


def _begin(start: Start, rows: Indices, start_year: int, batch: Batch) -> int:
    """Put each bridge at its rating, and give the first year in which any of them moves."""
    batch.layers.fill(0)
    batch.fallen.fill(0)
    first_year = start_year
    for bridge, row in enumerate(rows):
        batch.layers[_PRESENT, int(start.rating[row]), bridge] = 1
        first_year = min(first_year, math.floor(start.inspected[row]) + 1)
    return first_year


def _leave(
    start: Start,
    rows: Indices,
    exits: Exits,
    course: Course,
    year: int,
    batch: Batch,
    left: Singles,
) -> None:
    """Move from the layers to ``left`` what leaves each rating in the year that ends then."""
    count, factors, age, rebuilt_age = len(rows), batch.factors, batch.ages[0], batch.ages[1]
    scale, present_stay, fading, standing = factors[0], factors[1], factors[2], factors[3]
    at_rating, hazard = factors[4], factors[5]
    for bridge, row in enumerate(rows):
        span = min(max(year - start.inspected[row], 0.0), 1.0)
        middle = year - span / 2
        ahead = max(middle - start.inspected[row], 0.0)
        scale[bridge] = exits.own[row] * span * drift_by(exits.drift_course, ahead)
        stay = start.stay[row], phase(middle - start.since[row]), int(start.rating[row])
        present_stay[bridge] = exits.by_stay[stay]
        fading[bridge], standing[bridge] = -_FADING_A_YEAR * ahead, start.standing[row]
        # A rebuild lies, on average, halfway between the inspection and now.
        age[bridge], rebuilt_age[bridge] = age_row(middle - start.built[row]), age_row(ahead / 2)
    for bridge in range(count):
        fading[bridge] = _exp(fading[bridge]) * np.float32(exits.per_surplus)

    left.fill(0)
    for rating in range(course.lowest, RATINGS):
        by_age, usual = exits.by_age[rating], np.float32(exits.per_rating * rating)
        for bridge in range(count):
            at_rating[bridge] = by_age[age[bridge]]
        for bridge in range(count):
            companions = _exp(fading[bridge] * _surplus(standing[bridge] - usual))
            at_rating[bridge] *= scale[bridge] * companions
        for bridge in range(count):
            hazard[bridge] = at_rating[bridge] * present_stay[bridge]
        for layer in range(_layers_in_use(course.maintained)):
            if layer == _REBUILT:
                for bridge in range(count):
                    at_rating[bridge] = by_age[rebuilt_age[bridge]] * scale[bridge]
            hazards = hazard if layer == _PRESENT else at_rating
            gone = left[_NEWER if layer == _REBUILT else _OLDER, rating]
            _thin(batch.layers[layer, rating], gone, hazards, exits.by_layer[layer, rating], count)


def _thin(chances: Singles, gone: Singles, hazards: Singles, times: np.float32, count: int) -> None:
    for bridge in range(count):
        leaving = -chances[bridge] * _expm1(-times * hazards[bridge])
        chances[bridge] -= leaving
        gone[bridge] += leaving


def _age(layers: Singles, lowest: int, maintained: bool, count: int) -> None:
    """The later phases go first, so that nothing passes through two in a year."""
    for rating in range(lowest, RATINGS):
        for earlier in range(PHASES - 2, -1, -1):
            source, to = layers[_FRESH + earlier, rating], layers[_FRESH + earlier + 1, rating]
            _pass_on(source, to, _PHASE_ENDS[earlier], count)
        if maintained:
            _pass_on(layers[_REPAIRED, rating], layers[_HELD, rating], _PHASE_ENDS[0], count)


def _arrive(batch: Batch, course: Course, count: int) -> None:
    """Put what has dropped, and what was repaired, where it goes."""
    layers = batch.layers
    for origin in range(2 if course.maintained else 1):
        dropped_into = _REBUILT if origin == _NEWER else _FRESH
        repaired_into = _REBUILT if origin == _NEWER else _REPAIRED
        for before in range(course.lowest, RATINGS):
            dropped, repaired = batch.dropped[origin, before], batch.repaired[origin, before]
            for after in range(RATINGS):
                followed = layers[dropped_into, after] if after >= course.lowest else batch.fallen
                _add(dropped, followed, course.drops[after, before], count)
                if course.maintained:
                    _add(repaired, layers[repaired_into, after], course.rises[after, before], count)
                    _add(repaired, layers[_REBUILT, after], course.rebuilds[after, before], count)


def _set_aside(batch: Batch, sound: int, count: int) -> None:
    """Count what is rated under ``sound`` as fallen, beyond any repair."""
    for layer in range(len(batch.layers)):
        for rating in range(sound):
            _pass_on(batch.layers[layer, rating], batch.fallen, np.float32(1), count)


def _report(batch: Batch, rows: Indices, maintained: bool, fallen: Floats, held: Floats) -> None:
    total = batch.factors[0]
    for bridge, row in enumerate(rows):
        fallen[row] = min(batch.fallen[bridge], 1.0)
    for rating in range(len(held)):
        total.fill(0)
        for layer in range(_layers_in_use(maintained)):
            _add(batch.layers[layer, rating], total, np.float32(1), len(rows))
        for bridge, row in enumerate(rows):
            held[rating, row] = total[bridge]


def _layers_in_use(maintained: bool) -> int:
    return _REBUILT + 1 if maintained else _REPAIRED


def _add(source: Singles, to: Singles, share: np.float32, count: int) -> None:
    if share:
        for bridge in range(count):
            to[bridge] += share * source[bridge]


def _pass_on(source: Singles, to: Singles, share: np.float32, count: int) -> None:
    for bridge in range(count):
        passed = share * source[bridge]
        source[bridge] -= passed
        to[bridge] += passed


def _surplus(above_usual: np.float32) -> np.float32:
    """It is 0 where no other component is rated."""
    widest = np.float32(WIDEST_SURPLUS)
    return np.float32(0) if math.isnan(above_usual) else min(max(above_usual, -widest), widest)


def _exp(power: np.float32) -> np.float32:
    return _expm1(power) + np.float32(1)


_HALVINGS = 4
_LEAST_POWER = np.float32(-18)
_TAYLOR = tuple(np.float32(1 / math.factorial(order)) for order in range(7, 0, -1))


def _expm1(power: np.float32) -> np.float32:
    """e^power − 1, for powers up to 8. The C library's cannot take several numbers at once.

    It sums the series for a sixteenth of the power, and doubles that by e^2x − 1 = u (u + 2).
    """
    small, value = max(power, _LEAST_POWER) * np.float32(0.5**_HALVINGS), np.float32(0)
    for coefficient in _TAYLOR:
        value = (value + coefficient) * small
    for _ in range(_HALVINGS):
        value *= value + np.float32(2)
    return value
