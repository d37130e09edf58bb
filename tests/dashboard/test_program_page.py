"""Editing the program on its page."""

import json

import pytest

from tests.dashboard.pages import run_page, words
from tests.dashboard.stores import agency_table, import_table

PROGRAM = "funding_tab=programme&budget=3000000&funding_trials=20&horizon=5&model=national"


@pytest.fixture(scope="module")
def shared_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("program") / "store"
    import_table(folder, agency_table(bridges=40, editions=1))
    return folder


@pytest.fixture
def app(shared_store, monkeypatch):
    monkeypatch.setenv("BRIDGELIFE_STORE", str(shared_store))
    return run_page("funding", PROGRAM)


def labeled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def in_the_link(app, name):
    value = app.query_params[name]
    return json.loads(value if isinstance(value, str) else value[0])


@pytest.mark.slow
def test_a_project_is_moved_dropped_and_restored_and_the_link_keeps_each(app):
    number = labeled(app.selectbox, "Project").options[0].split(":")[0].split(" ·")[0]
    last = int(labeled(app.selectbox, "Year").options[-1])
    labeled(app.selectbox, "Year").select(last)
    labeled(app.button, "Pin to this year").click().run()
    (moved,) = in_the_link(app, "committed")
    assert (moved["bridge_id"], moved["year"]) == (number, last)
    assert f"Fixing bridge {number} to {last} moves" in words(app)

    labeled(app.button, "Drop").click().run()
    (dropped,) = in_the_link(app, "committed")
    assert (dropped["bridge_id"], dropped["work"]) == (number, "no work")

    labeled(app.button, "Undo").click().run()
    assert in_the_link(app, "committed") == []


def test_road_users_values_are_edited_and_an_impossible_one_is_refused(app):
    labeled(app.number_input, "Speed on a detour, in mph").set_value(25.0)
    labeled(app.button, "Apply these values").click().run()
    assert in_the_link(app, "consequences")["detour_mph"] == 25
    labeled(app.number_input, "Speed on a detour, in mph").set_value(0.0)
    labeled(app.button, "Apply these values").click().run()
    assert "must be between 5 and 80" in words(app)
    assert in_the_link(app, "consequences")["detour_mph"] == 25
