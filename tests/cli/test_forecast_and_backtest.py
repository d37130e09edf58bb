import json

import pandas as pd
import pytest
from click.testing import CliRunner

from bridgelife._cli.main import main
from bridgelife._models.registry import MODELS

TABLE = """bridge_id,year,year_built,deck
007,2018,1970,6
007,2020,1970,5
1E5,2018,1990,7
1E5,2020,1990,7
"""


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    (folder / "table.csv").write_text(TABLE)
    assert run("import", folder / "table.csv", "--store", folder / "store").exit_code == 0
    return folder / "store"


def test_forecast_writes_a_row_a_bridge_with_ids_as_text(store, tmp_path):
    out = tmp_path / "forecast.csv"
    result = run("forecast", "--store", store, "--component", "deck", "--horizon", 3, "--out", out)
    table = pd.read_csv(out, dtype={"bridge_id": str}).set_index("bridge_id")
    assert result.exit_code == 0
    assert out.read_bytes().startswith(b"state,bridge_id,p_reached,p_at_or_below,")
    assert table.loc["007", ["p_reached", "p_at_or_below", "year"]].tolist() == [1, 1, 2023]
    assert 0 < table.loc["1E5", "p_reached"] < 0.1


def test_as_maintained_lets_a_bridge_recover(tmp_path):
    out = tmp_path / "forecast.csv"
    run("forecast", "--demo", "--component", "deck", "--as-maintained", "--out", out)
    table = pd.read_csv(out)
    assert (table["p_at_or_below"] <= table["p_reached"]).all()
    assert table.query("rating <= 4")["p_at_or_below"].max() < 0.9


@pytest.mark.parametrize(("model", "kind"), [("condition", "as maintained"), ("age", "untreated")])
def test_as_maintained_needs_no_history_but_a_model_that_knows_repairs(
    store, tmp_path, model, kind
):
    out = tmp_path / "forecast.csv"
    options = ["--component", "deck", "--model", model, "--as-maintained", "--out", out]
    result = run("forecast", "--store", store, *options)
    assert ("untreated, not as maintained" in result.stderr) == (kind == "untreated")
    assert set(pd.read_csv(out)["forecast"]) == {kind}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--horizon", 0], "between 1 and 100"),
        (["--threshold", 9], "from 0 to 8"),
        (["--component", "culvert"], "has a culvert rating"),
        (["--out", "missing/forecast.csv"], "cannot be written"),
    ],
)
def test_forecast_refuses_bad_input(store, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    result = run("forecast", "--store", store, "--component", "deck", "--out", "f.csv", *options)
    assert result.exit_code == 2
    assert message in result.stderr


def test_backtest_json_has_every_model_of_each_rated_component(store):
    result = run("backtest", "--store", store, "--origin", 2018, "--horizon", 2, "--json")
    results = json.loads(result.stdout)["results"]
    assert [(row["component"], row["model"]) for row in results] == [("deck", m) for m in MODELS]
    assert {"auc", "brier_skill", "predicted", "observed", "p05", "p95"} <= set(results[0])
    assert (results[0]["threshold"], results[0]["observed"], results[0]["auc"]) == (5, 1, 1)


def test_backtest_prints_a_verdict_even_when_nothing_failed(store):
    result = run("backtest", "--store", store, "--origin", 2018, "--horizon", 2, "--threshold", 3)
    assert "0 did" in result.stdout


def test_backtest_names_the_windows_that_are_possible(store):
    result = run("backtest", "--store", store, "--origin", 2018, "--horizon", 5)
    assert result.exit_code == 2
    assert "choose a horizon of 2" in result.stderr


@pytest.mark.slow
def test_backtest_scores_money_only_when_asked():
    window = ["--demo", "--origin", 2020, "--horizon", 5, "--model", "national", "--json"]
    plain, priced = (json.loads(run("backtest", *window, *o).stdout) for o in ([], ["--money"]))
    need, replay = priced.pop("need"), priced.pop("replay")
    assert 0 < replay["poor_p05"] < replay["poor_p50"] < replay["poor_p95"] < 1
    summary = json.loads(run("summary", "--demo", "--json").stdout)
    assert replay["poor_observed"] == pytest.approx(summary["poor_area_percent"] / 100)
    assert priced == plain
    assert 0 < need["p05"] < need["p50"] < need["p95"]
    assert need["observed"] > 0
    assert sum(row["observed"] for row in plain["shares"]) == pytest.approx(2)
    assert set(plain["results"][0]["deck_area_m2"]) == {"predicted", "p05", "p95", "observed"}


@pytest.mark.parametrize(
    ("options", "message"), [(["--money"], "deck area"), (["--costs", "x.toml"], "Add --money")]
)
def test_backtest_says_why_it_cannot_score_money(store, options, message):
    result = run("backtest", "--store", store, "--origin", 2018, "--horizon", 2, *options)
    assert result.exit_code == 2
    assert message in result.stderr
