import json
import os
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from scipy.optimize import milp

from bridgelife._cli.main import main
from bridgelife._data.demo.network import demo_network
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.scenario import Scenario

EXAMPLES = Path(__file__).parents[2] / "data"
QUICK = ["--demo", "--model", "national", "--horizon", "5", "--trials", "40"]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def answer(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_the_command_the_workbook_and_python_give_the_same_numbers(tmp_path):
    printed = answer(
        "needs", *QUICK, "--seed", 7, "--filter", "nhs=NHS", "--workbook", tmp_path / "n.xlsx"
    )
    chosen = Scenario(model="national", horizon=5, trials=40, seed=7, filters={"nhs": ["NHS"]})
    money = estimate_needs(demo_network(), chosen).money
    assert printed["total"] == vars(money.total)
    assert sum(year["mean"] for year in printed["by_year"]) == pytest.approx(money.total.mean)
    assert printed["backlog"] == pytest.approx(
        printed["backlog_poor"]["dollars"] + printed["backlog_fair"]["dollars"]
    )
    sheet = pd.read_excel(tmp_path / "n.xlsx", "Yearly needs")
    assert sheet["Median, in today's dollars (2024 prices)"].tolist() == pytest.approx(
        money.by_year["p50"].tolist(), rel=1e-12
    )

    (tmp_path / "saved.json").write_text(json.dumps(printed["scenario"]))
    assert answer("needs", "--demo", "--scenario", tmp_path / "saved.json") == printed


@pytest.mark.slow
def test_funding_solves_with_the_example_files():
    files = [
        "--costs",
        EXAMPLES / "example_costs.toml",
        "--committed",
        EXAMPLES / "example_committed.csv",
    ]
    printed = answer("funding", *QUICK, *files, "--solve", "--no-carry-over")
    assert printed["summary"][0]["chance_on_target"] >= 0.9
    assert sum(project["committed"] for project in printed["programme"]) == 3
    assert printed["scenario"]["carry_over"] is False


def test_what_the_solver_prints_never_reaches_standard_output(monkeypatch, capfd):
    solved = []

    def talkative(*arguments, **options):
        solved.append(os.write(1, b"HighsMipSolverData"))
        return milp(*arguments, **options)

    monkeypatch.setattr("scipy.optimize.milp", talkative)
    answer("funding", *QUICK, "--budget", 1234567)
    os.write(1, b"restored")
    assert solved
    assert capfd.readouterr().out == "restored"


def test_the_plain_output_opens_with_the_answer():
    assert run("needs", *QUICK).stdout.startswith("Plan for $")
    assert run("funding", *QUICK, "--budget", "5e7").stdout.startswith("With $50M a year")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["needs", "--horizon", 51], "between 1 and 50"),
        (["needs", "--filter", "owner=Nobody"], "No bridge has the owner 'Nobody'"),
        (["needs", "--threshold", "deck"], "such as deck=4"),
        (["needs", "--costs", "absent.toml"], "absent.toml cannot be read"),
        (["needs", "--scenario", EXAMPLES / "example_costs.toml"], "not a usable scenario"),
        (["funding", "--budget", -1], "budget, in dollars, must be between 0"),
        (["funding", "--budget", 1, "--solve"], "Leave out"),
    ],
)
def test_bad_input_exits_2_with_its_cause(arguments, message):
    result = run(*arguments, "--demo")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_rhode_island_starts_over_the_federal_limit(real_data, tmp_path):
    assert run("import", real_data / "fhwa" / "RI22.txt", "--store", tmp_path).exit_code == 0
    printed = answer("funding", "--store", tmp_path, "--trials", 20, "--horizon", 3)
    assert printed["today"]["nhs_poor"] == pytest.approx(0.164, abs=0.0005)
    assert [row["chance"] for row in printed["nhs_risk"] if row["strategy"] == "nothing"] == [1] * 3


@pytest.mark.slow
def test_best_value_says_what_it_saves_and_follows_the_managers_rules():
    options = "--priority best-value --budget 2e7 --nhs-weight 2 --safety-first --budget-split "
    options += "district --budget-share North=0.4 --preservation-floor 0.1"
    printed = answer("funding", *QUICK, *options.split())
    assert "poor NHS deck area (67% of the weight)" in printed["objective"]
    assert printed["scenario"]["budget_shares"] == [["North", 0.4]]
    ends = {row["strategy"]: row["poor"] for row in printed["summary"]}
    poor = next(row for row in printed["savings"] if row["measure"] == "poor")
    assert (poor["worst_first"], poor["best_value"]) == (ends["worst-first"], ends["best-value"])
    assert max(row["budget"] for row in printed["budget_curve"]) == 6e7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--budget-share North=0.4", "needs --budget-split"),
        ("--budget-split district --budget-share Nort=0.4", "The labels include"),
        ("--budget-split district --budget-share North=40", "share of the budget must be"),
    ],
)
def test_a_share_of_the_budget_that_cannot_be_used_is_refused(options, message):
    result = run("funding", *QUICK, *options.split())
    assert result.exit_code != 0
    assert message in result.stderr
