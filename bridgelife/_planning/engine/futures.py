"""All that is left to chance in a simulation. Every budget and priority meets the same futures.

Untreated ratings only fall. So one uniform number for a component's life, read through each year's
chances of the ratings, gives a valid path that ends just when the model says that it does. Each
piece of work starts a new life, with a new number.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import COMPONENTS, Floats
from bridgelife._planning.engine.sample import Sample
from bridgelife._planning.engine.shared_uncertainty import PACES_ASKED, Pace
from bridgelife._planning.engine.streams import Stream, even_normals
from bridgelife._planning.forecast.copula import draw_uniforms
from bridgelife._planning.forecast.curves import (
    TICKETS,
    Lots,
    Question,
    in_lots,
    new_curves,
    present_curves,
    repaired_curves,
)
from bridgelife._planning.forecast.deterioration import USUAL_HORIZON, Outlook
from bridgelife._planning.forecast.paced_model import LEVELS
from bridgelife._planning.stock import Positions, Stock
from bridgelife._planning.treatments.work import Work, repaired_ratings

_MOST_PATHS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class CurveTable:
    """One component's curves side by side, and where each kind of life finds its own.

    ``present`` and ``new`` have a curve's number for each bridge, and ``repaired`` for each
    rating. ``lots`` begins with a year of zeros, for lives that rest before their first year.
    """

    lots: Lots
    present: Positions
    new: Positions
    repaired: Positions
    may_rise: bool


@dataclass(frozen=True)
class Tickets:
    """Random numbers that all paths draw on. A path moves to the next ticket with each job.

    ``lives`` has shape (components, tickets). Each row holds evenly spaced uniform numbers, in the
    order of the copula and on the scale of `Lots`. ``normal`` is for the price of a job.
    """

    lives: NDArray[np.uint16]
    normal: Floats


@dataclass(frozen=True, eq=False)
class Futures:
    """Some trials of a sample. ``tables`` and ``paces`` are keyed by the index of a component.

    ``trial_numbers`` are the trials' places among all of them. Each ``batch`` has its own random
    numbers. Trials that were `picked` keep the numbers that they had among ``picked_from`` trials.
    """

    sample: Sample
    tables: dict[int, CurveTable]
    paces: dict[int, Pace]
    tickets: Tickets
    trial_numbers: Positions
    seed: int
    batch: int = 0
    picked_from: int = 0

    @property
    def trials(self) -> int:
        return len(self.trial_numbers)

    def rng(self, stream: Stream) -> np.random.Generator:
        return stream.rng(self.seed, self.batch)

    def picked(self, numbers: Positions) -> "Futures":
        """Just these trials. Repeating them lets one simulation try several budgets."""
        return replace(self, trial_numbers=numbers, picked_from=self.trials)

    def for_each_path(self, draw: Callable[[tuple[int, int]], np.ndarray]) -> np.ndarray:
        """Shape (bridges, trials): the random numbers that ``draw`` gives for a shape."""
        numbers = draw((len(self.sample.positions), self.picked_from or self.trials))
        return numbers[:, self.trial_numbers] if self.picked_from else numbers

    def batches(self) -> Iterator["Futures"]:
        """The same futures, a few trials at a time, which bounds the memory."""
        at_once = max(_MOST_PATHS_AT_ONCE // len(self.sample.positions), 1)
        for start in range(0, self.trials, at_once):
            numbers = self.trial_numbers[start : start + at_once]
            yield replace(self, trial_numbers=numbers, batch=start)

    def in_lockstep(self, share: float) -> "Futures":
        """With components wearing alike on that share of paths, and independently on the rest."""
        apart = _tickets(0.0, self.seed)
        alike = np.arange(TICKETS) < share * TICKETS
        lives = np.where(alike, apart.lives[0], apart.lives)
        return replace(self, tickets=replace(apart, lives=lives))

    def curve_steps(self) -> NDArray[np.int8]:
        """For each component and path, which of the paces that were asked it follows.

        A trial's pace lies between two of them. Its paths take one or the other, the nearer more
        often, which on average is a straight line between the two.
        """
        lots = self.for_each_path(lambda shape: self.rng(Stream.CURVES).random(shape, np.float32))
        steps = np.zeros((len(COMPONENTS), lots.size), np.int8)
        for index, pace in self.paces.items():
            last = len(pace.asked) - 1
            scores = pace.scores[self.trial_numbers]
            place = np.interp(scores, PACES_ASKED[[0, -1]], [0, last]).astype(np.float32)
            steps[index] = np.minimum((place + lots).astype(np.int8), last).ravel()
        return steps


@dataclass(frozen=True)
class Wear:
    """What a simulation needs to know of deterioration.

    ``works`` and ``relapse`` say which new and repaired lives can begin. `Question` explains the
    two flags.
    """

    outlook: Outlook
    years: int
    works: tuple[Work, ...] = ()
    relapse: float = 1.0
    every_rating: bool = True
    maintained: bool = False


def draw_futures(
    wear: Wear, stock: Stock, sample: Sample, paces: tuple[Pace, ...], seed: int
) -> Futures:
    """One trial for each entry of ``paces``, for a ``sample`` of ``stock``."""
    tables, by_index, years = {}, {}, _curve_length(wear.years)
    for model, pace in zip(wear.outlook.models, paces, strict=True):
        maintained = wear.maintained and model.can_maintain
        question = Question(
            model, wear.outlook.start_year, years, pace.asked, wear.every_rating, maintained
        )
        index = COMPONENTS.index(model.component)
        tables[index], by_index[index] = _curve_table(question, wear, stock, sample), pace
    tickets, trials = _tickets(wear.outlook.dependence, seed), len(paces[0].from_network)
    return Futures(sample, tables, by_index, tickets, np.arange(trials), seed)


def middle_future(wear: Wear, stock: Stock, sample: Sample, seed: int) -> Futures:
    """One trial, in which each rating falls in the year when that becomes more likely than not."""
    pace = Pace(np.zeros(1), np.zeros(1), 0.0)
    drawn = draw_futures(wear, stock, sample, (pace,) * len(wear.outlook.models), seed)
    even_odds = np.full_like(drawn.tickets.lives, TICKETS // 2 - 1)
    return replace(drawn, tickets=replace(drawn.tickets, lives=even_odds))


def _curve_length(years: int) -> int:
    """Short horizons share the usual one's curves, but a single year is not worth the other 14."""
    return max(years, USUAL_HORIZON) if years > 1 else 1


def _curve_table(question: Question, wear: Wear, stock: Stock, sample: Sample) -> CurveTable:
    component, paces = question.model.component, len(question.paces)
    blocks = [np.zeros((question.years, paces, LEVELS, 0), np.uint16)]

    def add(curves: list[Lots], rows: NDArray[np.bool_]) -> Positions:
        numbers = np.zeros(len(rows), dtype=np.intp)
        numbers[rows] = sum(block.shape[-1] for block in blocks) + np.arange(rows.sum())
        blocks.extend(curves)
        return numbers

    rated = sample.stock.bridges[component].notna().to_numpy()
    parts = [part for part in sample.parts if part.bridges[component].notna().any()]
    present = new = add([present_curves(question, part) for part in parts], rated)
    if any(component in work.renewed for work in wear.works):
        new = add([new_curves(question, part) for part in parts], rated)
    ratings = repaired_ratings(wear.works, component)
    typical = [in_lots(repaired_curves(question, stock, ratings, wear.relapse))] if ratings else []
    repaired = add(typical, np.isin(np.arange(LEVELS), ratings))
    curves = sum(block.shape[-1] for block in blocks)
    lots = np.zeros((1 + question.years, paces, LEVELS, curves), np.uint16)
    np.concatenate(blocks, axis=-1, out=lots[1:])
    return CurveTable(lots, present, new, repaired, question.maintained)


@remembered
def _tickets(dependence: float, seed: int) -> Tickets:
    rng = Stream.LIVES.rng(seed)
    drawn = draw_uniforms(rng, len(COMPONENTS), TICKETS, dependence)
    # Every trial uses these same numbers, so any unevenness in them would never average out.
    ranks = drawn.argsort(axis=1).argsort(axis=1)
    # A certainty is held as one short of `TICKETS`, and must still exceed every number.
    lives = np.minimum(ranks, TICKETS - 2).astype(np.uint16)
    return Tickets(lives, rng.permutation(even_normals(TICKETS)))
