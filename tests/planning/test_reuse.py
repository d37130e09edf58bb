"""A change repeats only the forecasts that it touches, and reuse changes no number."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from bridgelife import Scenario, Thresholds
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import network_from_records
from bridgelife._models.condition.model import ConditionModel
from bridgelife._models.interface import renewed
from bridgelife._planning.engine.shared_uncertainty import draw_paces
from bridgelife._planning.needs.exact_work import chances_due, exact_work, work_from_chances
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.plan import resolve

USUAL = Scenario(trials=20)


@pytest.fixture(scope="module")
def network():
    return network_from_records(generate(Truth(bridges=120, editions=8), seed=3))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "repeated"),
    [
        ({"thresholds": Thresholds(deck=4)}, {"deck"}),
        ({"thresholds": Thresholds(culvert=3, substructure=3)}, {"culvert", "substructure"}),
        ({"horizon": 7}, set()),
        ({"delay": 3, "policy": "rehabilitate"}, set()),
        ({"horizon": 16}, set(COMPONENTS)),
    ],
)
def test_which_components_are_forecast_again(network, changes, repeated, monkeypatch):
    estimate_needs(network, USUAL)
    asked, reached = set(), ConditionModel.reached

    def noted(model, *arguments, **options):
        asked.add(model.component)
        return reached(model, *arguments, **options)

    monkeypatch.setattr(ConditionModel, "reached", noted)
    estimate_needs(network, replace(USUAL, **changes))
    assert asked == repeated


@pytest.mark.parametrize("model", ["condition", "markov-beta", "age"])
def test_a_short_horizon_cut_from_the_usual_one_equals_one_forecast_alone(network, model):
    short = replace(USUAL, horizon=6, delay=2, policy="rehabilitate", model=model)
    plan = resolve(network, short)
    bridges, models = plan.stock.bridges, plan.outlook
    both = models.reached(pd.concat([bridges, renewed(bridges, 2025)]), 6)
    due = np.array(np.split(both, 2, axis=-1), dtype=np.float32)
    due = np.concatenate([chances_due(plan.stock, models, plan.policy, 2), due[:, :, :4]], axis=2)
    alone = work_from_chances(due, models.dependence, plan.policy.can_rehabilitate(bridges))
    assert alone.sum() > 1
    np.testing.assert_allclose(exact_work(plan.stock, models, plan.policy, 6), alone, atol=1e-12)


@pytest.mark.slow
def test_one_threshold_leaves_the_other_components_draws_alone(network):
    def from_parameters(deck):
        plan = resolve(replace(network), replace(USUAL, thresholds=Thresholds(deck=deck)))
        return [pace.from_parameters for pace in draw_paces(plan.outlook, plan.stock, 20, 0)]

    usual, lower = from_parameters(5), from_parameters(3)
    np.testing.assert_array_equal(lower[1:], usual[1:])
    assert not np.allclose(lower[0], usual[0])
