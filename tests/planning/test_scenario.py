import json
from dataclasses import fields, replace

import pytest

from bridgelife._core.errors import InputError
from bridgelife._core.vocabulary import Thresholds
from bridgelife._planning.consequences import Consequences
from bridgelife._planning.costs.built_in import INDIANA_COSTS
from bridgelife._planning.engine import shared_uncertainty
from bridgelife._planning.funding.funding import simulate_funding
from bridgelife._planning.funding.program.recommend import recommend_programme
from bridgelife._planning.life.remaining_life import remaining_life
from bridgelife._planning.needs.breakdown import needs_by_bridge
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.scenario import LIMITS, Project, Scenario
from bridgelife._planning.treatments.catalog.catalog_file import STANDARD_TREATMENTS
from tests.planning.fakes import COSTS, AgeOnly, Sudden, anew, network_of, scenario

CHANGES = {
    "filters": {"district": ["D1", "D0"]},
    "model": "national",
    "thresholds": Thresholds(deck=4),
    "start_year": 2023,
    "horizon": 3,
    "trials": 3,
    "seed": 1,
    "pace": 1.5,
    "traffic_growth": 0.02,
    "climate": "high",
    "temperature_f": 60.0,
    "precipitation_in": 10.0,
    "temperature_spread_f": 3.0,
    "precipitation_spread": 0.3,
    "dependence": "published",
    "shared_uncertainty": False,
    "policy": "rehabilitate",
    "treatments": replace(STANDARD_TREATMENTS, treatments=STANDARD_TREATMENTS.treatments[-3:]),
    "delay": 1,
    "costs": INDIANA_COSTS,
    "inflation": 0.05,
    "discount_rate": 0.1,
    "dollars": "year",
    "confidence": 0.6,
    "fixed_life": 50,
    "consequences": Consequences(person_hour=30.0, critical_rating=4),
    "budget": 1e5,
    "budget_growth": 0.1,
    "budget_by_year": ((2024, 5e6),),
    "carry_over": False,
    "automatic_budget": "as-now",
    "budget_split": "district",
    "budget_shares": (("D0", 0.5),),
    "preservation_floor": 0.2,
    "priority": "benefit",
    "fund_safety_first": True,
    "condition_weight": 2.0,
    "nhs_weight": 1.0,
    "users_weight": 3.0,
    "committed": (Project("3", 2024, cost=1e6),),
    "funding_trials": 21,
    "programme_years": 1,
    "target": 0.5,
    "target_bridges": "nhs",
    "target_year": 2023,
}


def test_every_setting_survives_json():
    assert set(CHANGES) == {field.name for field in fields(Scenario)}
    changed = Scenario(**CHANGES)
    again = Scenario.from_data(json.loads(json.dumps(changed.to_data())))
    assert (again, hash(again)) == (changed, hash(changed))
    assert Scenario.from_data({"version": 1}) == Scenario()


@pytest.mark.parametrize("name", LIMITS)
def test_every_limit_holds(name):
    limit = LIMITS[name]
    for value in (limit.low, limit.high):
        assert getattr(Scenario(**{name: value}), name) == value
    for value in (limit.low - 1, limit.high + 1, float("nan"), "1", 10**400):
        with pytest.raises(InputError, match=limit.label[:15]):
            Scenario(**{name: value})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"version": 3}, "Upgrade"),
        ({"horizons": 3}, "no setting 'horizons'"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": True}, "whole number"),
        ({"carry_over": "no"}, "true or false"),
        ({"policy": "patch"}, "Choose from replace, rehabilitate"),
        ({"filters": "owner"}, "must be a list"),
        ({"filters": [["owner"]]}, "2 parts"),
        ({"thresholds": {"deck": 9}}, "deck threshold"),
        ({"committed": [{"bridge_id": "1"}]}, "lacks its year"),
        ({"budget_shares": [["A", 0.6], ["B", 0.5]]}, "add up to 110"),
        ({"costs": None}, "table of settings"),
        ({"budget_by_year": [[2030, 1], [2030, 2]]}, "2030 more than once"),
    ],
)
def test_unusable_data_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_data({"version": 1} | data)


def test_settings_may_be_given_by_name_and_as_lists_and_dicts():
    rates = list(COSTS.rates)
    loose = Scenario(costs="indiana", thresholds={"deck": 4}, budget_by_year={2030: 5.0})
    strict = Scenario(
        costs=INDIANA_COSTS, thresholds=Thresholds(deck=4), budget_by_year=((2030, 5.0),)
    )
    assert (loose, hash(loose)) == (strict, hash(strict))
    assert hash(replace(COSTS, rates=rates)) == hash(COSTS)


@pytest.mark.parametrize("name", CHANGES)
@pytest.mark.parametrize("value", [[object()], {"what": object()}, "no such thing"])
def test_a_setting_of_the_wrong_kind_is_refused_by_name(name, value):
    with pytest.raises(InputError):
        Scenario(**{name: value})


def test_arguments_of_the_wrong_kind_are_refused_by_name():
    with pytest.raises(InputError, match="scenario cannot be a dict"):
        estimate_needs(network_of({}), {"horizon": 5})
    with pytest.raises(InputError, match="rates must be a list of Rate"):
        replace(COSTS, rates=[("replace", 400)])
    with pytest.raises(InputError, match="must be a number, not '400'"):
        replace(COSTS.rates[0], per_m2="400")


def test_the_start_year_must_suit_the_data(use_model):
    use_model(AgeOnly)
    with pytest.raises(InputError, match="from 2020 to 2040"):
        estimate_needs(network_of({}), scenario(start_year=2010))


@pytest.mark.slow
def test_a_remembered_result_is_never_given_for_another_scenario(use_model, monkeypatch):
    def results(network, chosen):
        needs, funding = estimate_needs(network, chosen), simulate_funding(network, chosen)
        tables = (
            needs.money.by_year,
            needs_by_bridge(network, chosen),
            remaining_life(network, chosen),
            funding.summary,
            recommend_programme(network, chosen).projects,
        )
        return needs.headline, *(table.to_numpy(dtype=str).tolist() for table in tables)

    monkeypatch.setattr(shared_uncertainty, "PARAMETER_DRAWS", 2)
    use_model(Sudden, hazard=0.05, pace_spread=0.3)
    base = scenario(shared_uncertainty=True, horizon=4, trials=2, climate="low", dollars="present")
    # Two components show all that four would, in half the time.
    used = network_of(
        *(
            {"deck": 4 + n % 4, "superstructure": float("nan"), "substructure": 4 + n % 5}
            | {"deck_area_m2": 50.0 * (n + 1), "nhs": n % 2, "district": f"D{n % 3}"}
            for n in range(12)
        )
    )
    for name, value in CHANGES.items():
        chosen = replace(base, **{name: value})
        results(used, base)
        assert results(used, chosen) == results(anew(used), chosen), name
