"""Funding's opening view, its rules, and what best value saves."""

import pytest

from tests.dashboard.pages import plain, run_page, words

QUICK = "funding_trials=20&horizon=3&filter.district=North"


@pytest.mark.slow
def test_it_opens_on_carrying_on_and_a_typed_budget_goes_to_best_value(store):
    app = run_page("funding", QUICK)
    assert plain(app.title)[0].startswith("Carrying on as now")
    assert "Best value, with the same money, ends at" in words(app)
    assert "Safety comes first" in words(app)
    (budget,) = (box for box in app.number_input if box.label.startswith("Yearly budget"))
    budget.set_value(3.0).run()
    assert plain(app.title)[0].startswith("With $3M a year")


def test_the_rules_travel_in_the_link_and_a_new_split_drops_the_old_shares(store):
    rules = 'budget=3e6&users_weight=1&budget_split=nhs&budget_shares=[["NHS",0.7]]'
    app = run_page("funding", f"{QUICK}&{rules}&funding_tab=value&curve_table=true")
    assert "road users' costs (50% of the weight)" in words(app)
    assert not app.warning
    (split,) = (box for box in app.selectbox if box.label == "Separate budgets")
    split.set_value("owner").run()
    assert app.session_state["view"].scenario.budget_shares == ()
    assert not app.warning
