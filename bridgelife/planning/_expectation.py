"""The exact expected work on every bridge, at the fitted parameters and the middle pace."""

import numpy as np
from numpy.typing import NDArray

from bridgelife._network import Network
from bridgelife._vocabulary import Floats
from bridgelife.planning._dependence import choose_dependence
from bridgelife.planning._outlook import in_parts, outlook_for, planned_bridges, remember_step
from bridgelife.planning._pricing import Prices
from bridgelife.planning._scenario import Scenario
from bridgelife.planning._work import Chances, can_rehabilitate, delayed, due_at_once, expected_work
from bridgelife.planning._worlds import DUE_SETTINGS

WORK_SETTINGS = (*DUE_SETTINGS, "delay", "dependence", "policy")


def fitted_due(network: Network, scenario: Scenario) -> Chances:
    """Every planned bridge's chances of falling due: ``due`` of `_work`."""
    at_once = remember_step(
        network, "due", scenario, DUE_SETTINGS, lambda: _due_at_once(network, scenario)
    )
    return delayed(at_once, planned_bridges(network, scenario), scenario)


def fitted_work(network: Network, scenario: Scenario) -> Floats:
    """Shape (works, years, bridges): the chance of each work in each year."""

    def compute() -> Floats:
        return _work(network, scenario, fitted_due(network, scenario))

    return remember_step(network, "work", scenario, WORK_SETTINGS, compute)


def passing_work(network: Network, scenario: Scenario) -> Floats:
    """`fitted_work` for a scenario that is wanted once, and so should not displace others."""
    due = delayed(_due_at_once(network, scenario), planned_bridges(network, scenario), scenario)
    return _work(network, scenario, due)


def yearly_dollars(work: Floats, prices: Prices) -> Floats:
    """Shape (works, years): what ``work`` costs, in today's dollars."""
    return np.einsum("wyb,wb->wy", work, prices.dollars)


def _due_at_once(network: Network, scenario: Scenario) -> NDArray[np.float32]:
    bridges = planned_bridges(network, scenario)
    outlook = outlook_for(network, scenario, bridges)
    parts = [
        due_at_once(outlook, outlook.cohort(rows, and_renewed=True)) for rows in in_parts(bridges)
    ]
    return np.concatenate(parts, axis=-1)


def _work(network: Network, scenario: Scenario, due: Chances) -> Floats:
    bridges = planned_bridges(network, scenario)
    strength = choose_dependence(network, scenario).strength
    return expected_work(due, strength, can_rehabilitate(bridges, scenario))
