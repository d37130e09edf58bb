"""What is read off a simulation at the end of a year's work, with an entry for each trial."""

import numpy as np

from bridgelife._core.arrays import where_true
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.shares import good_and_poor
from bridgelife._planning.engine.simulation import Simulation, Year
from bridgelife._planning.treatments.work import WORK_TYPES


def condition(simulation: Simulation) -> dict[str, Floats]:
    """The shares of deck area, and the same on the NHS if any of it is."""
    stock = simulation.sample.stock
    area = stock.counted_m2
    areas = {"": area, "nhs_": area * stock.on_nhs}
    areas = {prefix: area for prefix, area in areas.items() if area.any()}
    good, poor = good_and_poor(simulation.fleet.rating, np.array(list(areas.values())))
    shares: dict[str, Floats] = {}
    for place, prefix in enumerate(areas):
        shares |= {f"{prefix}good": good[place], f"{prefix}poor": poor[place]}
    return shares


def every_measure(simulation: Simulation, result: Year, year: int) -> dict[str, Floats]:
    sample, trials = simulation.sample, simulation.trials
    late, (backlog, backlog_bridges) = simulation.under_way, simulation.backlog_totals(year)
    spent = _spent_by_work_type(simulation, result)
    measures = {
        "spent": np.sum([spent[f"spent_{name}"] for name in WORK_TYPES], axis=0),
        "jobs": result.finished.total(sample.weights.take(result.finished.bridge), trials),
        "late_commitments": late.total(late.committed.astype(float), trials),
        "backlog": backlog,
        "backlog_bridges": backlog_bridges,
    }
    return measures | condition(simulation) | spent


def _spent_by_work_type(simulation: Simulation, result: Year) -> dict[str, Floats]:
    jobs, paid = result.jobs, where_true(result.paid > 0)
    work_type = np.array([WORK_TYPES.index(work.work_type) for work in simulation.works], np.intp)
    on_nhs = simulation.sample.stock.on_nhs
    shape = (len(WORK_TYPES), 2, simulation.trials)
    cells = (work_type[jobs.work[paid]], on_nhs[jobs.bridge[paid]], jobs.trial[paid])
    sums = np.bincount(np.ravel_multi_index(cells, shape), result.paid[paid], np.prod(shape))
    spent: dict[str, Floats] = {}
    for name, (off, on) in zip(WORK_TYPES, sums.astype(float).reshape(shape), strict=True):
        spent |= {f"spent_{name}": off + on, f"nhs_spent_{name}": on}
    return spent
