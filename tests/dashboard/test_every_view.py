"""Every view of every page, on every kind of network. List a new page or tab here."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from bridgelife._models.condition.forecasts import bands
from bridgelife._models.registry import MODELS
from bridgelife._planning.engine import shared_uncertainty
from bridgelife._planning.engine.shares import SIMULATED_BRIDGES
from bridgelife._planning.needs import expectation
from tests.dashboard.pages import has_points, plain, run_page, words
from tests.dashboard.stores import agency_table, import_table

pytestmark = pytest.mark.slow

# For each page, the parameter that chooses a view, and its values.
MANAGER = {
    "overview": ("overview_tab", "map trend changes groups now next"),
    "network": ("network_tab", "survival condition forecast by-age"),
    "bridge": ("bridge_tab", "sheet ratings life age all"),
    "sensitivity": ("life", "remaining new"),
    "needs": ("needs_tab", "years confidence where policies levers treatments costs"),
    "funding": ("funding_tab", "condition value federal target programme past compare"),
    "federal": ("federal_tab", "condition targets penalty gaps spending"),
    "prices": ("prices_tab", "in-use projects edit defaults"),
    "track-record": ("units", "metric"),
    "data": ("data_tab", "loaded problems gaps versions import"),
}
ANALYST = {
    "models": ("models_tab", "fit effects cox groups correlations tables shortcut"),
    "load-rating": ("load_tab", "forecast curves stays matrix"),
    "reliability": ("reliability_tab", "index regressions records"),
    "life-cycle": ("cycle_tab", "options timing risk extension neighbours value"),
}
REAL_FILES = {
    "massachusetts": "history/massachusetts_2000_2016.csv",
    "colorado": "fhwa/CO22.txt",
    "guam": "fhwa/GU22.txt",
}
# What the real records cannot answer for an analyst: a page, or one of its tabs.
UNANSWERED = {
    "massachusetts": {"load-rating", "tables", "neighbours"},
    "colorado": {"cox", "groups", "tables"},
    "guam": {"models", "forecast", "reliability"},
}
FEW_TRIALS = "funding_trials=20&trials=200"
# The demo is seen over the usual 15 years. These take in a whole program and a federal period.
FEW_YEARS = "horizon=5"
LAST_YEARS = {"massachusetts": "origin=2013&years=3", "ontario": "origin=2010&years=3"}


def views_of(page, query, only=None):
    """Each tab and its app, once that is found to have no missing number and no empty chart."""
    parameter, tabs = (MANAGER | ANALYST)[page]
    for tab in tabs.split():
        if only is None or tab in only:
            app = run_page(page, f"{parameter}={tab}&{query}")
            assert not re.search(r"\b(nan|inf|NaN|NaT|<NA>)\b", words(app)), (tab, words(app))
            for chart in app.get("plotly_chart"):
                assert any(map(has_points, json.loads(chart.proto.spec)["data"])), (page, tab)
            yield tab, app


def check_for_a_manager(page, query="", *, only=None, reason_allowed=False):
    """Each view gives its answer, or else a reason where one is allowed."""
    for tab, app in views_of(page, f"{query}&{FEW_TRIALS}", only):
        said = words(app)
        assert not re.search(r"\b(1[6-9]\d|[2-9]\d\d|\d,\d{3}) years", said), (page, tab, said)
        assert app.title or (app.info and reason_allowed), (page, tab, said)


def check_for_an_analyst(page, query="", *, unanswered=()):
    """Each view gives its answer, or a reason if and only if it is among ``unanswered``."""
    for tab, app in views_of(page, query):
        refused = page in unanswered or tab in unanswered
        assert (app.info and not app.title) if refused else app.title, (page, tab, words(app))


@pytest.fixture(scope="class", autouse=True)
def store(tmp_path_factory):
    """One store for a whole class of tests, which so share its fitted models."""
    folder = tmp_path_factory.mktemp("views") / "store"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRIDGELIFE_STORE", str(folder))
        yield folder


@pytest.fixture(scope="class")
def few_draws():
    """Like `FEW_TRIALS`, for the draws of a model's parameters and the expectation's own trials.

    Not for the demo, whose remembered results other tests take.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shared_uncertainty, "PARAMETER_DRAWS", 3)
        patch.setattr(bands, "_PARAMETER_DRAWS", 3)
        patch.setattr(expectation, "_MOST_TRIALS", expectation._FEWEST_TRIALS)
        yield


class TestTheDemo:
    @pytest.mark.parametrize("page", MANAGER)
    def test_answers_a_manager(self, page):
        check_for_a_manager(page)

    @pytest.mark.parametrize("page", ANALYST)
    def test_answers_an_analyst(self, page):
        check_for_an_analyst(page)

    @pytest.mark.parametrize("page", ["life-cycle", "load-rating"])
    def test_answers_an_analysts_other_choices(self, page):
        check_for_an_analyst(page, "cycle_for=new&value_of=network&load_for=bridge")

    @pytest.mark.parametrize("page", [*MANAGER, "glossary"])
    def test_is_marked_as_invented(self, page):
        assert re.search("Synthetic demo.*bridgelife import", words(run_page(page, FEW_TRIALS)))


@pytest.mark.usefixtures("few_draws")
class TestARealFile:
    @pytest.fixture(scope="class", params=REAL_FILES)
    @classmethod
    def name(cls, request, real_data, store):
        if Store(store).current_version():
            Store(store).restore("empty")
        path = real_data / REAL_FILES[request.param]
        if request.param == "massachusetts":
            # It is here for its history.
            table = pd.read_csv(path, dtype=str, keep_default_na=False)
            import_table(store, table[table["bridge_id"].isin(table["bridge_id"].unique()[::3])])
        elif request.param == "colorado":
            # It is here for its size, and a third of it is still simulated through a sample.
            heading, *rows = path.read_bytes().splitlines(keepends=True)
            assert len(rows[::3]) > SIMULATED_BRIDGES
            (third := store.with_name(path.name)).write_bytes(b"".join([heading, *rows[::3]]))
            import_files(Store(store), [third])
        else:
            import_files(Store(store), [path])
        return request.param

    @pytest.mark.parametrize("page", MANAGER)
    def test_answers_a_manager(self, name, page):
        no_history = page == "track-record" and name != "massachusetts"
        excused = no_history or (page, name) == ("federal", "guam")
        check_for_a_manager(page, f"{FEW_YEARS}&{LAST_YEARS.get(name, '')}", reason_allowed=excused)

    @pytest.mark.parametrize("page", ANALYST)
    def test_answers_an_analyst(self, name, page):
        check_for_an_analyst(page, unanswered=UNANSWERED[name])

    def test_of_one_edition_owns_up_to_borrowed_rates(self, name):
        said = words(run_page("bridge", f"{FEW_YEARS}&{FEW_TRIALS}"))
        assert ("Other states" in said) == (name != "massachusetts")


@pytest.mark.usefixtures("few_draws")
class TestOntariosIndex:
    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def imported(cls, real_data, store, pytestconfig):
        mapping = pytestconfig.rootpath / "data" / "example_mapping.toml"
        import_files(Store(store), [real_data / "exports/ontario_bci.csv"], mapping=mapping)

    @pytest.mark.parametrize("page", MANAGER)
    def test_runs_through_every_page_with_its_classes_stated(self, page):
        query = f"{FEW_YEARS}&{LAST_YEARS['ontario']}"
        check_for_a_manager(page, query, reason_allowed=page == "federal")
        said = words(run_page(page, f"{query}&{FEW_TRIALS}"))
        assert re.search("Bridge Condition Index.*70", said)


@pytest.mark.usefixtures("few_draws")
class TestFilters:
    """Most match one bridge, or none."""

    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def imported(cls, store):
        table = agency_table()
        today = table[table["year"] == table["year"].max()]
        picks = {
            "sound": today[["deck", "superstructure", "substructure"]].min(axis="columns") > 6,
            "due": today["superstructure"] <= 4,
            "culvert": today["culvert"] > 5,
        }
        groups = {today.loc[rows, "bridge_id"].iloc[0]: name for name, rows in picks.items()}
        crew = table["bridge_id"].map(groups).fillna("others")
        shift = np.where(table["bridge_id"] == "B000007", "one", "rest")
        import_table(store, table.assign(operating_rating_t=50, crew=crew, shift=shift))

    @pytest.mark.parametrize("which", ["sound", "due", "culvert", "nobody"])
    def test_answers_a_manager(self, which):
        explained = {"nobody": MANAGER, "due": ["sensitivity", "track-record"]}.get(which, [])
        for page in MANAGER:
            excused = page in (*explained, "federal")  # the one bridge may be off the NHS
            check_for_a_manager(page, f"filter.crew={which}&{FEW_YEARS}", reason_allowed=excused)

    @pytest.mark.parametrize("page", ANALYST)
    def test_answers_an_analyst(self, page):
        unanswered = {"models", "load-rating", "reliability", "neighbours"}
        check_for_an_analyst(page, "filter.shift=one", unanswered=unanswered)
        assert "No bridges match" in plain(run_page(page, "filter.crew=nobody").info)[0]

    @pytest.mark.parametrize("model", MODELS)
    def test_answers_with_every_model(self, model):
        query = f"model={model}&filter.district=North&horizon=1"
        tabs = ("ratings", "life", "remaining", "forecast", "by-age", "years", "federal")
        for page in MANAGER:
            excused = page in ("funding", "network")
            check_for_a_manager(page, query, only=tabs, reason_allowed=excused)


@pytest.mark.usefixtures("few_draws")
class TestATableOfRatingsAndNothingElse:
    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def imported(cls, store):
        import_table(store, agency_table()[["bridge_id", "year", "deck"]])

    @pytest.mark.parametrize("page", MANAGER)
    def test_answers_a_manager(self, page):
        excused = page in ("funding", "federal", "prices")
        check_for_a_manager(page, FEW_YEARS, reason_allowed=excused)

    @pytest.mark.parametrize("page", ANALYST)
    def test_tells_an_analyst_what_is_missing(self, page):
        check_for_an_analyst(page, unanswered=ANALYST)

    def test_gives_dollars_only_from_a_price_that_is_typed_in(self):
        assert "$" not in plain(run_page("needs", FEW_TRIALS).title)[0]
        assert "$" in plain(run_page("life-cycle", "fix_price=true").title)[0]
