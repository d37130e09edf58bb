import html
import json
import re

import pytest
from click.testing import CliRunner

from bridgelife._cli.main import main
from bridgelife._core.wording import money
from tests.dashboard.stores import agency_table, import_table


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """A store, and its version before the latest."""
    folder, table = tmp_path_factory.mktemp("report") / "store", agency_table(120, editions=6)
    earlier = import_table(folder, table[table["year"] < 2024])
    import_table(folder, table[table["year"] >= 2024])
    return folder, earlier


def run(folder, *arguments):
    return CliRunner().invoke(main, [*map(str, arguments), "--store", str(folder)])


@pytest.mark.slow
def test_a_briefing_from_a_link_has_that_links_data_and_numbers(store, tmp_path):
    (folder, earlier), out = store, tmp_path / "briefing.html"
    link = f"https://bridges.example.org/needs?data={earlier}&horizon=8&seed=3&funding_trials=20"
    link += "&compare=name%3DLean%26budget%3D1234000"
    assert run(folder, "report", "--link", link, "--seed", 4, "--out", out).exit_code == 0
    needs = run(folder, "needs", "--data-version", earlier, "--horizon", 8, "--seed", 4, "--json")
    briefing = html.unescape(out.read_text(encoding="utf-8"))
    assert f"Plan for {money(json.loads(needs.stdout)['total']['p50'])} over 8 years" in briefing
    assert re.search(r"<td>Lean</td>\s*<td[^>]*>\$1.23M<", briefing)
    assert f"Data version {earlier}" in briefing
    (address,) = re.findall(r'(?:href|src)="([^"]*)"', briefing)
    assert re.match(f"https://bridges.example.org/needs.*data={earlier}.*&seed=4&", address)


@pytest.mark.slow
def test_a_briefing_says_where_its_budget_came_from(store, tmp_path):
    link = "http://here/?priority=carry-on&horizon=3&trials=20&funding_trials=20"
    assert run(store[0], "report", "--link", link, "--out", tmp_path / "out.html").exit_code == 0
    briefing = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert briefing.count("so it is what a year of the work of") == 1
    assert "spread evenly" not in briefing


@pytest.mark.parametrize(
    ("link", "message"),
    [("http://here/?horizon=99", "between 1 and 50"), ("ftp://here/", "must start with http")],
)
def test_a_link_that_cannot_be_honoured_writes_nothing(store, tmp_path, link, message):
    result = run(store[0], "report", "--link", link, "--out", tmp_path / "briefing.html")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.stderr
