"""The catalog, the choice among its treatments, and the waits and limits that bind it."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from bridgelife import (
    Catalog,
    InputError,
    NotEnoughDataError,
    Scenario,
    Treatment,
    estimate_needs,
    needs_by_bridge,
    needs_tornado,
    read_treatments,
    simulate_funding,
)
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._planning.engine.jobs import Commitments
from bridgelife._planning.engine.purse import Unlimited
from bridgelife._planning.funding.spending import begin
from bridgelife._planning.plan import resolve
from bridgelife._planning.scenario import links
from bridgelife._planning.scenario.recommended import RECOMMENDED
from bridgelife._planning.treatments.catalog.catalog_file import (
    STANDARD_TREATMENTS,
    write_treatments,
)
from bridgelife._planning.treatments.catalog.catalog_table import catalog_table, with_table
from bridgelife._planning.treatments.long_run import Part, Terms, long_run_costs
from tests.planning.fakes import (
    CULVERT,
    AgeOnly,
    Clockwork,
    network_of,
    scenario,
    steps,
    varied_network,
)


def for_culverts(name, **fields):
    return Treatment(
        name=name, label=name, work_type="rehabilitation", structure="culvert", **fields
    )


NEW = for_culverts("new", renews=("culvert",), share=1.0, lead_years=0)
MEND = for_culverts(
    "mend", culvert=(4, 4), raises=("culvert",), raises_by=2, share=0.1, lead_years=0, most_times=1
)
SEAL = for_culverts(
    "seal",
    culvert=(7, 7),
    slows=("culvert",),
    slows_by=0.5,
    slows_years=8,
    share=0.001,
    lead_years=0,
    repeat_after=50,
)


def spending(network, *treatments, relapse=1.0, **settings):
    """Thousands of dollars by year of the plan, for a bridge whose future is certain."""
    catalog = Catalog(treatments=treatments, relapse=relapse, poor_year_cost=0)
    chosen = scenario(policy="preserve", treatments=catalog, horizon=30, **settings)
    by_year = estimate_needs(network, chosen).money.by_year
    np.testing.assert_allclose(by_year["p10"], by_year["expected"], atol=1e-6)
    return {year: round(cost / 1000, 1) for year, cost in enumerate(by_year["expected"]) if cost}


def test_a_cheap_repair_is_used_up_to_its_limit_and_again_on_the_new_culvert(use_model):
    # Poor 6 years after a 7, 4 after a repair to 6, and 10 after it is new.
    use_model(Clockwork, step=steps(culvert=2))
    assert spending(network_of(CULVERT), NEW, MEND) == {5: 10, 9: 100, 19: 10, 23: 100}
    dear = replace(MEND, share=0.9)
    assert spending(network_of(CULVERT), NEW, dear) == {5: 100, 15: 100, 25: 100}


def test_a_repaired_component_relapses_faster(use_model):
    use_model(Clockwork, step=steps(culvert=2))
    assert spending(network_of(CULVERT), NEW, MEND, relapse=2) == {
        5: 10,
        7: 100,
        17: 10,
        19: 100,
        29: 10,
    }


def test_work_waits_out_its_lead_time_but_the_backlog_has_waited(use_model):
    use_model(Clockwork, step=steps(culvert=3))
    slow = replace(NEW, lead_years=3)
    assert spending(network_of(CULVERT), slow) == {11: 100, 29: 100}
    assert spending(network_of(CULVERT | {"culvert": 4}), slow, delay=1) == {0: 100, 19: 100}


def test_the_backlog_stays_due_at_once_when_wear_changes_its_work(use_model):
    use_model(Clockwork, step=steps(culvert=1))
    assert (
        spending(network_of(CULVERT | {"culvert": 4}), replace(NEW, lead_years=4), MEND)[0] == 100
    )


def test_poor_bridges_that_no_treatment_suits_are_counted(use_model):
    use_model(Clockwork, step=steps())
    chosen = scenario(policy="preserve", treatments=Catalog(treatments=[NEW]))
    notes = estimate_needs(network_of({"deck": 3}, {}), chosen).notes
    assert any("No work is counted for 1 poor bridge," in note for note in notes)


def test_slowing_by_half_for_eight_years_adds_four(use_model):
    use_model(Clockwork, step=steps(culvert=5))
    assert spending(network_of(CULVERT), NEW) == {14: 100}
    assert list(spending(network_of(CULVERT), NEW, SEAL).items())[:2] == [(0, 0.1), (18, 100)]


@pytest.mark.parametrize("repair_price", [0.05, 0.25, 0.6])
def test_the_long_run_costs_are_those_of_the_best_of_all_policies(repair_price):
    """Every rule of one treatment a rating is valued by solving its own linear equations."""
    drop = {9: 0.3, 8: 0.2, 7: 0.1, 6: 0.08, 5: 0.07, 4: 0.06, 3: 0.0}
    repair = for_culverts("mend", culvert=(3, 6), raises=("culvert",), raises_by=1, share=1)
    treatments, terms = [NEW, repair], Terms(0.04, left_poor=0.1, awaiting_work=0.02)

    def cost_of(rule):
        moves, costs = np.zeros((7, 7)), np.zeros(7)
        for rating, action in zip(range(3, 10), (*rule, "wait", "wait", "wait"), strict=True):
            after = {"wait": rating, "new": 9, "mend": rating + 1}[action]
            lead = 0.02 * (rating <= 4)
            price = {"wait": 0, "new": 1, "mend": repair_price + lead}[action]
            costs[rating - 3] = price + 0.1 * (after <= 4)
            moves[rating - 3, after - 3] += 1 - drop[after]
            moves[rating - 3, max(after - 4, 0)] += drop[after]
        return np.linalg.solve(np.eye(7) - moves / 1.04, costs)

    best = np.min(
        [cost_of(r) for r in itertools.product(["wait", "new", "mend"], repeat=4)], axis=0
    )
    drops = {"culvert": np.array([[drop[rating] for rating in range(3, 10)]] * 2)}
    (found,) = long_run_costs([Part("culvert", ())], drops, treatments, [1, repair_price], [terms])
    least = np.minimum(found.waiting, found.treating.min(axis=0))
    np.testing.assert_allclose(least[:7], best, atol=1e-4)


@pytest.fixture(scope="module")
def network():
    return varied_network(120)


def test_no_wait_limit_or_range_of_ratings_is_ever_broken(network):
    eager = replace(STANDARD_TREATMENTS, poor_year_cost=0.5)
    cheap = [
        replace(t, share=t.share / 20, repeat_after=6, most_times=2, materials=())
        if t.most_times
        else t
        for t in eager.treatments
    ]
    catalog = replace(eager, treatments=cheap)
    plan = resolve(
        network,
        scenario(model="national", policy="preserve", treatments=catalog, horizon=50, pace=2),
    )
    simulation, done, repeats = begin(plan, plan.policy, 10, Commitments()), {}, 0

    class Watching(Unlimited):
        def pay(self, year, jobs):
            self.rating = simulation.fleet.rating.copy()
            return super().pay(year, jobs)

    purse = Watching()
    for year in range(50):
        jobs = simulation.run_year(year, purse).finished
        assert len(set(jobs.path)) == jobs.size
        for path, treatment in zip(jobs.path, (cheap[work] for work in jobs.work), strict=True):
            for component, rating in zip(COMPONENTS, purse.rating[:, path], strict=True):
                low, high = treatment.ratings(component)
                assert rating == 10 or low <= rating <= high
            earlier = done.setdefault((path, treatment.name), [])
            assert not earlier or year - earlier[-1] >= treatment.repeat_after
            assert len(earlier) < (treatment.most_times or 99)
            repeats += bool(earlier)
            earlier.append(year)
            for other in cheap:
                touched = {*other.renews, *other.raises, *other.slows}
                if other is not treatment and touched <= set(treatment.renews):
                    done.pop((path, other.name), None)
    assert repeats > 500
    assert {name for _, name in done} >= {
        "thin-overlay",
        "rigid-overlay",
        "paint",
        "culvert-repair",
    }


def test_the_tables_of_the_need_add_up_and_agree_with_its_trials(network):
    chosen = scenario(model="national", policy="preserve", trials=400)
    needs = estimate_needs(network, chosen)
    for table in (needs.by_work, needs.by_work_type, needs_by_bridge(network, chosen)):
        assert table["expected"].sum() == pytest.approx(needs.money.expected)
    assert needs.by_work_type["work_type"].tolist() == [
        "preservation",
        "rehabilitation",
        "reconstruction",
    ]
    # The two come from separate trials, 400 and 250 of them.
    error = needs.money.totals.std() * (1 / 400 + 1 / 250) ** 0.5
    assert abs(needs.money.total.mean - needs.money.expected) < 4 * error
    assert any("standard error" in note for note in needs.notes)


def test_lead_times_keep_some_bridges_poor_even_with_unlimited_funds(network):
    summary = simulate_funding(network, scenario(model="national", policy="preserve")).summary
    poor = summary.set_index("strategy")["poor"]
    assert 0 < poor["unlimited"] < poor["nothing"] / 3


def test_the_tornado_moves_with_the_pace_and_says_that_thresholds_do_not_count(network):
    table = needs_tornado(network, scenario(model="national", policy="preserve", horizon=8))
    levers = table.set_index("lever")
    assert levers["need_low"]["pace"] < levers["need_base"]["pace"] < levers["need_high"]["pace"]
    assert levers["ignored"]["deck_threshold"]


def test_an_age_only_model_is_refused_and_a_link_that_names_one_still_opens(use_model):
    use_model(AgeOnly)
    with pytest.raises(NotEnoughDataError, match="age alone"):
        estimate_needs(network_of({}), scenario(policy="preserve"))
    opened, notices = links.read_scenario({"model": ("age",)}, network_of({}), RECOMMENDED)
    assert (opened.policy, notices) == ("replace", [])


def test_a_catalog_survives_its_file_its_table_and_a_link():
    own = Catalog(name='Ours "é"', treatments=(NEW, MEND, SEAL), relapse=3.0)
    for catalog in (STANDARD_TREATMENTS, own):
        assert read_treatments(write_treatments(catalog).encode(), "ours.toml") == catalog
        assert with_table(catalog, catalog_table(catalog)) is catalog
        chosen = Scenario(policy="preserve", treatments=catalog)
        parameters = links.from_query(links.to_query(links.every_setting(chosen)))
        assert links.read_scenario(parameters, network_of({})) == (chosen, [])
    assert links.encode(STANDARD_TREATMENTS) == "standard"


def test_an_edited_figure_is_no_longer_put_down_to_its_source():
    table = catalog_table(STANDARD_TREATMENTS)
    table.loc[table["name"] == "deck", ["share", "deck"]] = 1.2, "0 – 4"
    edited = with_table(STANDARD_TREATMENTS, table)
    deck = next(treatment for treatment in edited.treatments if treatment.name == "deck")
    assert (deck.share, deck.deck) == (1.2, (0, 4))
    assert set(deck.assumed) == {"lead_years", "share", "deck"}


ENTRY = 'name = "a"\nlabel = "A"\nwork_type = "preservation"\nshare = 0.1\n'


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("", "it does nothing"),
        ('renews = ["roof"]', "renews cannot be 'roof'"),
        ('raises = ["deck"]', "raises and raises_by go together"),
        ('slows = ["deck"]\nslows_by = 0.5', "go together"),
        ('renews = ["deck"]\ndeck = [6, 5]', "lowest and then its highest"),
        ('renews = ["deck"]\ndeck = "rating < 5"', "deck must be a list"),
        ('renews = ["deck"]\nlead_years = 40', "lead_years must be between 0 and 10"),
        ('renews = ["deck"]\nlead = 2', "no setting 'lead'"),
        (f'renews = ["deck"]\n[[treatments]]\n{ENTRY}renews = ["deck"]', "Two treatments have"),
        ("renews = [", "is not a treatment file"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(entry, message):
    with pytest.raises(InputError, match=f"ours.toml.*{message}"):
        read_treatments(f"version = 1\n[[treatments]]\n{ENTRY}{entry}".encode(), "ours.toml")


def test_a_newer_file_is_refused():
    with pytest.raises(InputError, match=r"in format 2.*Upgrade"):
        read_treatments(b"version = 2", "ours.toml")
