"""Why each job is called for: the ratings behind it, their chance, and all that in words."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.vocabulary import COMPONENTS, HIGHEST_POOR, HIGHEST_SCOUR_CRITICAL, Floats
from bridgelife._core.wording import count_of, listed
from bridgelife._planning.engine.fleet import Fleet
from bridgelife._planning.engine.futures import Wear, draw_futures
from bridgelife._planning.engine.sample import Sample
from bridgelife._planning.engine.shared_uncertainty import draw_paces
from bridgelife._planning.funding.program.schedule import RATED
from bridgelife._planning.funding.spending import Spending
from bridgelife._planning.stock import UNRATED, Positions, Ratings, latest_ratings
from bridgelife._planning.treatments.policy import Done, backlog_of
from bridgelife._planning.treatments.work import Work

# A chance then has a standard error of at most 2.5 points.
_TRIALS = 400
_BRIDGES_AT_ONCE = 2000
_SCOUR_REMAINS = "It is scour-critical, which this work does not mend."


def chances_needed(spending: Spending, jobs: pd.DataFrame) -> Floats:
    """For rows of `Schedule.jobs`: the chance that a cause has fallen that far by the first year.

    The bridge's earlier jobs are taken as done. A committed job has no chance, and gets NaN.
    """
    jobs = _as_first_called_for(spending, jobs)
    causes, today = _causes(spending.works, jobs), _today(spending, jobs)
    already = (causes & (today == jobs[RATED].to_numpy())).any(axis=1)
    first = ~jobs["position"].duplicated().to_numpy()
    chances = np.where(jobs["committed"], np.nan, 1.0)
    in_doubt = np.unique(jobs.loc[~(already & first) & ~jobs["committed"], "position"])
    for start in range(0, len(in_doubt), _BRIDGES_AT_ONCE):
        positions = in_doubt[start : start + _BRIDGES_AT_ONCE]
        rows = jobs["position"].isin(positions).to_numpy()
        chances[rows] *= _simulated_chances(spending, jobs[rows], causes[rows], positions)
    return chances


def reasons(spending: Spending, jobs: pd.DataFrame, safety: NDArray[np.bool_]) -> list[str]:
    """For rows of `Schedule.jobs`: what is wrong, and what the work does about it."""
    works, start, bridges = spending.works, spending.plan.years[0], spending.plan.stock.bridges
    jobs = _as_first_called_for(spending, jobs)
    ratings, today, causes = jobs[RATED].to_numpy(), _today(spending, jobs), _causes(works, jobs)
    scoured = bridges["scour"].to_numpy()[jobs["position"]] <= HIGHEST_SCOUR_CRITICAL
    lines = []
    for row, (work, year, committed) in enumerate(jobs[["work", "begins", "committed"]].to_numpy()):
        sentences = [
            "Committed." if committed else "Under the safety rule." if safety[row] else "",
            _fault(causes[row], ratings[row], today[row], start + year),
            _remedy(works[work], ratings[row], causes[row]),
            _SCOUR_REMAINS if scoured[row] and "substructure" not in works[work].renewed else "",
        ]
        lines.append(" ".join(filter(None, sentences)))
    return lines


def _as_first_called_for(spending: Spending, jobs: pd.DataFrame) -> pd.DataFrame:
    """Work that is due today rests on today's ratings, however far they fall while it waits."""
    due = backlog_of(spending.plan.policy, spending.plan.stock)[jobs["position"]] == jobs["work"]
    due = (due & ~jobs["position"].duplicated()).to_numpy()
    ratings = np.where(due[:, None], _today(spending, jobs), jobs[RATED])
    return jobs.assign(**dict(zip(RATED, ratings.T, strict=True)))


def _today(spending: Spending, jobs: pd.DataFrame) -> Ratings:
    return latest_ratings(spending.plan.stock.bridges.iloc[jobs["position"]]).T


def _causes(works: tuple[Work, ...], jobs: pd.DataFrame) -> NDArray[np.bool_]:
    """Shape (jobs, components): the lowest rated of the components that each job treats."""
    treats = np.array([[component in work.treated for component in COMPONENTS] for work in works])
    ratings = np.where(treats[jobs["work"]], jobs[RATED], UNRATED)
    return ratings == ratings.min(axis=1, keepdims=True)


def _simulated_chances(
    spending: Spending, jobs: pd.DataFrame, causes: NDArray[np.bool_], positions: Positions
) -> Floats:
    plan, works = spending.plan, spending.works
    sample = Sample((plan.stock.take(positions),), positions, np.ones(len(positions)))
    wear = Wear(plan.outlook, plan.horizon, works, plan.policy.relapse)
    paces = draw_paces(plan.outlook, plan.stock, _TRIALS, plan.seed)
    fleet = Fleet(draw_futures(wear, plan.stock, sample, paces, plan.seed))
    paths = np.add.outer(positions.searchsorted(jobs["position"]) * _TRIALS, np.arange(_TRIALS))
    calls_at, chances = np.where(causes, jobs[RATED], -1).T, np.empty(len(jobs))
    for year in range(jobs["begins"].max() + 1):
        fleet.deteriorate(year)
        begun = (jobs["begins"] == year).to_numpy()
        fallen = fleet.rating[:, paths[begun]] <= calls_at[:, begun, None]
        chances[begun] = fallen.any(axis=0).mean(axis=1)
        ended = (jobs["ends"] == year).to_numpy()
        work = jobs["work"].to_numpy(dtype=np.int16)[ended].repeat(_TRIALS)
        fleet.apply(Done(works, paths[ended].ravel(), work), year)
    return chances


def _fault(causes: NDArray[np.bool_], rating: Ratings, today: Ratings, year: int) -> str:
    already = causes & (rating == today)
    named = np.flatnonzero(already if already.any() else causes)
    parts, verb = listed([COMPONENTS[i] for i in named]), "is" if len(named) == 1 else "are"
    if already.any():
        return f"The {parts} {verb} rated {rating[named[0]]}."
    if (rating > today)[named].any():
        return f"After its earlier work, the {parts} {verb} likely to be at {rating[named[0]]}."
    now = listed(list(dict.fromkeys(str(today[i]) for i in named)))
    return f"The {parts}, now rated {now}, {verb} likely to be at {rating[named[0]]} by {year}."


def _remedy(work: Work, rating: Ratings, causes: NDArray[np.bool_]) -> str:
    after = work.ratings_after(rating)
    if rating.min() <= HIGHEST_POOR < after.min():
        return "This takes it out of poor condition."
    effect = next(effect for effect in work.effects if causes[effect.index])
    if effect.renews:
        return f"This renews it{' before it turns poor' if rating.min() > HIGHEST_POOR else ''}."
    if after[effect.index] > rating[effect.index]:
        return f"This lifts it to {after[effect.index]}, and puts off heavier work."
    if effect.slows_years:
        return f"This slows its wear for {count_of(effect.slows_years, 'year')}."
    return "This work cannot raise it further."
