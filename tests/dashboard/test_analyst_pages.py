"""The analyst's pages: their numbers and their links."""

import json
import re

import pytest

from tests.dashboard.pages import has_points, plain, run_page, words
from tests.dashboard.stores import agency_table, import_table

pytestmark = pytest.mark.usefixtures("store")

TABLE_4_3 = [["Overlay", "Overlay", 15e3, 20, 20, 3.5, 0], ["Mend", "Deck", 200e3, 35, 0, 30, 0]]


def title(app):
    return plain(app.title)[0]


def table_with(app, column):
    return next(table.value for table in app.dataframe if column in table.value.columns)


@pytest.mark.slow
def test_the_documented_examples_run_and_the_documented_files_exist(request):
    root = request.config.rootpath
    manual, methods = (
        (root / "docs" / name).read_text(encoding="utf-8") for name in ("analyst.md", "methods.md")
    )
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)
    assert names["result"].options.table["annual_cost"].round().isin([2841, 3275]).sum() == 2
    paths = re.findall(r"`(\w+/\w+\.py)`", methods)
    assert paths
    assert [path for path in paths if not (root / "bridgelife" / path).exists()] == []


def test_the_effect_built_into_the_demo_is_found_and_others_can_be_left_out():
    app = run_page("models", "models_tab=effects&covariates=steel|adt")
    assert title(app).startswith("Being of steel shortens life by")
    assert sorted(table_with(app, "Trait")["Trait"]) == ["Steel", "Traffic"]
    assert "at least one trait" in words(run_page("models", "models_tab=cox&covariates="))


def test_anderson_darling_is_shown_only_for_the_shortcut_which_is_flagged():
    for end, complete in (("rating", False), ("ages_at_threshold_filtered", True)):
        app = run_page("models", f"end={end}&covariates=")
        assert ("Anderson-Darling" in table_with(app, "RMS gap (%)")) == complete
        assert ("Biased" in words(app)) == complete


def test_the_deck_papers_example_and_table_4():
    app = run_page("published", "survived=40&published_tab=tables&units=metric")
    assert plain(app.metric)[1:3] == ["50.8 years", "59.5 years"]
    lives = table_with(app, "Vehicles a day").set_index("Vehicles a day")
    assert lives.loc[5000, "1,000 m² (years)"] == pytest.approx(50.84, abs=0.005)


def test_the_reports_tornado_and_an_input_outside_its_range():
    app = run_page("published", "published=nchrp-bridge&published_tab=tornado")
    swings = table_with(app, "Change (years)")["Change (years)"].head(4).tolist()
    assert swings == pytest.approx([-4.05, -3.34, 2.64, -2.04], abs=0.005)
    colder = run_page("published", 'published=nchrp-bridge&inputs={"temperature_f":[49,40,60]}')
    assert title(colder) == "The median life is 56.9 years"
    hot = run_page("published", 'published=nchrp-bridge&inputs={"temperature_f":[120,40,60]}')
    assert "extrapolation" in plain(hot.warning)[0]


@pytest.mark.parametrize("name", ["sign", "pipe-culvert", "pavement-marking-as-printed"])
def test_each_kind_of_published_curve_is_drawn(name):
    for tab in ("survival", "expected"):
        app = run_page("published", f"published=nchrp-{name}&published_tab={tab}")
        assert has_points(json.loads(app.get("plotly_chart")[0].proto.spec)["data"][0])


def test_the_load_papers_table_3():
    app = run_page("load-rating", "curves=connecticut&load_tab=matrix")
    matrix = table_with(app, "From (US tons)").set_index("From (US tons)")
    assert matrix.loc["62.5–67.5", "62.5–67.5"] == pytest.approx(76.9, abs=0.05)
    assert matrix.sum(axis="columns").to_numpy() == pytest.approx(100)


def test_cuts_typed_in_us_tons_are_kept_in_metric_tons():
    app = run_page("load-rating", "load_tab=curves")
    next(box for box in app.text_input if "Cuts" in box.label).set_value("50, 70")
    next(button for button in app.button if button.label == "Apply these cuts").click().run()
    assert app.session_state["parameters"]["levels"] == ("63.502932|45.359237",)
    assert table_with(app, "k")["Level (US tons)"].tolist() == pytest.approx([70, 50, 35])


def test_degree_and_extent_are_offered_first_with_the_papers_limit(store):
    table = agency_table().dropna(subset="deck")
    import_table(store, table.assign(deck_degree=(10 - table["deck"]) // 2 + 1, deck_extent=2))
    app = run_page("reliability")
    assert (app.selectbox(key="set-rating-0").value, app.selectbox(key="set-limit-0").value) == (
        "deck_nci",
        2.5,
    )
    assert title(app).startswith("Work falls due at age")


def test_the_due_age_is_handed_to_the_life_cycle_page():
    app = run_page("reliability")
    age = re.search(r"age (\d+)", title(app))[1]
    next(button for button in app.button if "life-cycle" in button.label).click().run()
    assert f"Undated work is done at age {age}," in words(app)


def test_the_reports_table_4_3_from_a_link():
    link = "cycle_for=new&fix_life=true&life_years=50&fix_price=true&price=500000"
    app = run_page("life-cycle", f"{link}&activities={json.dumps(TABLE_4_3)}")
    assert title(app) == "“Overlay” costs least: $2.84k a year"
    assert table_with(app, "A year")["A year"].round().tolist() == [2841, 3026, 3275]
    assert not re.search("Example options|Assumed prices|at these prices", words(app))


@pytest.mark.parametrize(
    ("page", "query", "notice"),
    [
        ("models", "models_tab=groups&covariates=colour", "not among the choices"),
        ("published", "inputs=[1]", "a value, a low and a high"),
        ("published", 'inputs={"colour":[1,1,1]}', "no covariate 'colour'"),
        ("published", 'inputs={"adt":[1,1,NaN]}', "zero or more"),
        ("load-rating", "levels=50|heavy", "must be a number"),
        ("load-rating", "levels=" + "|".join(map(str, range(10, 50))), "number of levels"),
        ("load-rating", "curves=connecticut&posting=30", "not among the choices"),
        ("reliability", "least_reliability=90", "between 0.5 and 0.999"),
        ("life-cycle", "activities=[[1]]", "Each activity needs"),
        ("life-cycle", 'activities=[["A","B",-1,0,0,0,0]]', "cost must be between"),
        ("life-cycle", "activities=" + json.dumps(TABLE_4_3 * 16), "number of activities"),
    ],
    ids=lambda value: value[:30],
)
def test_a_value_that_cannot_be_honoured_gets_a_notice_and_an_answer(page, query, notice):
    app = run_page(page, query)
    assert any(notice in warning for warning in plain(app.warning)), plain(app.warning)
    assert app.title
