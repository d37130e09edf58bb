"""The Overview's tabs, counties by name, and the Network page on one edition."""

import re

import pytest

from tests.dashboard.pages import plain, run_page, words
from tests.dashboard.stores import agency_table, import_table

FEW_TRIALS = "funding_trials=20&trials=200"


@pytest.mark.slow
def test_the_demos_map_says_that_its_positions_are_invented(store):
    assert "Invented positions" in words(run_page("overview", FEW_TRIALS))


@pytest.mark.slow
def test_the_changes_on_the_demo_are_explained_and_listed(store):
    app = run_page("overview", f"overview_tab=changes&filter.district=North&{FEW_TRIALS}")
    assert re.search(r"From 2024 to 2025.*need over 15 years went from \$", words(app), re.DOTALL)
    counts, listed = (table.value for table in app.dataframe)
    assert len(listed) == counts.set_index("Since 2024").loc["Newly poor", "Bridges"]
    assert (listed["Lowest rating, 2025"] <= 4).all()


@pytest.mark.slow
def test_a_bridge_that_is_gone_is_named_and_the_trend_opens_where_no_map_can(store):
    table = agency_table(bridges=60, editions=2).drop(columns=["latitude", "deck_area_m2"])
    import_table(store, table.query("bridge_id != 'B000005' or year == 2024"))
    app = run_page("overview", f"overview_tab=changes&changed=gone&{FEW_TRIALS}")
    assert [line[:7] for line in app.dataframe[1].value["Bridge"]] == ["B000005"]
    assert "no bridge has a deck area" in plain(app.info)[0]
    assert "Only the past is shown" in words(run_page("overview", FEW_TRIALS))


class TestOneEditionWithCountyCodes:
    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def imported(cls, tmp_path_factory):
        table, store = agency_table(editions=1), tmp_path_factory.mktemp("one") / "store"
        codes = table["district"].map({"North": "001", "South": "031"}).fillna("041")
        import_table(store, table.assign(state="CO", county=codes))
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("BRIDGELIFE_STORE", str(store))
            yield

    @pytest.mark.slow
    def test_a_link_with_a_code_shows_what_one_with_the_name_does(self):
        by_code, by_name = (
            run_page("overview", f"overview_tab=next&filter.county={county}&{FEW_TRIALS}")
            for county in ("31", "Denver")
        )
        assert not by_code.warning
        assert words(by_code) == words(by_name)
        assert "(county: Denver)" in words(by_code)
        assert set(by_code.dataframe[0].value["County"]) == {"Denver"}
        box = by_code.multiselect(key="set-filter.county-0")
        assert (box.value, box.options) == (["Denver"], ["Adams", "Denver", "El Paso"])

    def test_network_opens_on_a_life_with_its_caution_and_the_next_step(self):
        app = run_page("network", "group=county")
        answer = r"From new, the deck rating takes about \d\d years to fall to 5"
        assert re.fullmatch(answer, plain(app.title)[0])
        assert re.search("Other states' rates.*bridgelife fetch CO", words(app), re.DOTALL)
        assert list(app.dataframe[0].value["Group"])[1:] == ["Adams", "Denver", "El Paso"]

    def test_network_still_answers_with_a_model_that_needs_a_history(self):
        assert run_page("network", "model=weibull").title


@pytest.mark.parametrize("tab", ["survival", "tornado"])
def test_a_regression_is_shown_as_one_life(store, tab):
    app = run_page("published", f"published=nchrp-pavement-overlay&published_tab={tab}")
    assert plain(app.title) == ["The life is 16.2 years"]
    assert app.get("plotly_chart")
