"""The need under the other policy, and by the deterministic methods that agencies often use."""

from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.vocabulary import Floats
from bridgelife._core.wording import count_of, money
from bridgelife._data.network import Network
from bridgelife._planning.costs.costs import REHABILITATE, REPLACE, WORKS
from bridgelife._planning.needs.exact_work import chances_due, work_from_chances
from bridgelife._planning.needs.expectation import expect_work, expected_by_year
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.plan import resolve
from bridgelife._planning.scenario.dollars import dollars_of
from bridgelife._planning.scenario.scenario import CHOICES, Scenario
from bridgelife._planning.treatments.thresholds import ThresholdPolicy


@dataclass(frozen=True)
class PolicyComparison:
    """The policies ``replace`` and ``rehabilitate`` side by side, in the scenario's dollars.

    Attributes
    ----------
    table
        A row a policy: ``policy``, ``label``, the total's ``mean``, ``p10``, ``p50``, ``p90`` and
        ``expected``, and the expected number of jobs under the name of each work.
    saving
        The expected need under ``replace`` less that under ``rehabilitate``. It can be negative.
    rehabilitation_share, break_even_share
        What the rehabilitations cost as a share of replacing the same bridges, and the share at
        which the policies would cost the same. None if nothing would be rehabilitated.
    """

    table: pd.DataFrame
    saving: float
    rehabilitation_share: float | None
    break_even_share: float | None
    statement: str


@remembered
def replacement_need(network: Network, scenario: Scenario) -> float:
    """The expected need under ``replace``, in the scenario's dollars. It takes no trials."""
    plan = resolve(network, replace(scenario, policy="replace"))
    plan.require_prices()
    return float(expected_by_year(plan) @ dollars_of(scenario).factors())


def compare_policies(network: Network, scenario: Scenario) -> PolicyComparison:
    """Replacing against rehabilitating: what the second saves, and its break-even cost."""
    policies, rows = ("replace", "rehabilitate"), []
    scenarios = [replace(scenario, policy=policy) for policy in policies]
    estimates = in_parallel(partial(estimate_needs, network), scenarios, "Trying each policy")
    for policy, needs in zip(policies, estimates, strict=True):
        costed = needs.require_money()
        jobs = dict(zip(WORKS, needs.by_work["expected_jobs"], strict=True))
        total = {**asdict(costed.total), "expected": costed.expected}
        rows.append({"policy": policy, "label": CHOICES["policy"][policy], **total, **jobs})
    table = pd.DataFrame(rows)
    saving = float(table["expected"].iloc[0] - table["expected"].iloc[1])

    plan, dollars = resolve(network, replace(scenario, policy="rehabilitate")), dollars_of(scenario)
    prices = plan.require_prices().dollars
    rehabilitations = expect_work(plan).by_work_and_bridge(dollars.factors())[REHABILITATE]
    spent, if_replaced = (float(rehabilitations @ prices[w]) for w in (REHABILITATE, REPLACE))
    if if_replaced < 1:
        same = "No deck is expected to wear out before its bridge, so the policies cost the same."
        return PolicyComparison(table, saving, None, None, same)
    share, break_even = spent / if_replaced, (spent + saving) / if_replaced
    verdict = f"saves {money(saving)}" if saving >= 0 else f"costs {money(-saving)} more"
    statement = (
        f"Rehabilitating {verdict} over {count_of(scenario.horizon, 'year')}, in "
        f"{dollars.label()}. It pays if a rehabilitation, deck included, costs under "
        f"{break_even:.0%} of a replacement; these costs put it at {share:.0%}. "
        "Work after the horizon is not counted."
    )
    return PolicyComparison(table, saving, share, break_even, statement)


@remembered
def deterministic_needs(network: Network, scenario: Scenario) -> pd.DataFrame:
    """A row a method: ``method``, ``label``, ``jobs``, ``need`` and the ``chance_short`` of it.

    The methods are ``fixed_life``, which is left out where no age is known, and ``median``.
    """
    costed = estimate_needs(network, scenario).require_money()
    plan, factors = resolve(network, scenario), dollars_of(scenario).factors()
    bridges, prices = plan.stock.bridges, plan.require_prices().dollars
    methods = {}
    if bridges["built"].notna().any():
        methods["fixed_life"] = _at_fixed_life(bridges, scenario.fixed_life, plan.years)
    policy = ThresholdPolicy(scenario.thresholds, scenario.policy == "rehabilitate", scenario.delay)
    ends_at_median = chances_due(plan.stock, plan.outlook, policy, plan.horizon) >= 0.5
    methods["median"] = (
        "Every component lasts its median remaining life",
        work_from_chances(ends_at_median.astype(np.float32), 0.0, policy.can_rehabilitate(bridges)),
    )
    rows = []
    for method, (label, work) in methods.items():
        need = float(np.einsum("wyb,wb->y", work, prices) @ factors)
        rows.append((method, label, round(work.sum()), need, costed.chance_above(need)))
    return pd.DataFrame(rows, columns=["method", "label", "jobs", "need", "chance_short"])


def _at_fixed_life(bridges: pd.DataFrame, life: int, years: range) -> tuple[str, Floats]:
    built = bridges["built"].fillna(np.round(bridges["built"].median())).to_numpy()
    since_first = np.array(years)[:, None] - (built + life).clip(years[0])
    work = np.zeros((len(WORKS), *since_first.shape))
    work[REPLACE] = (since_first >= 0) & (since_first % life < 1)
    label = f"Every bridge is replaced {life} years after it was built or rebuilt"
    if unknown := int(bridges["built"].isna().sum()):
        label += f" ({unknown:,} of unknown age take the median age)"
    return label, work
