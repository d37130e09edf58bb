"""The settings that pages open on, and what must not follow them."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from bridgelife import InputError, Project, Scenario, Store, recommended_scenario
from bridgelife._cli.main import main
from bridgelife._core.release import RELEASE
from bridgelife._planning.costs.built_in import STATE_COSTS, one_price
from bridgelife._planning.scenario import links
from bridgelife._planning.scenario.formats import FORMAT_1_SETTINGS
from bridgelife._planning.scenario.recommended import (
    RECOMMENDED,
    opening_scenario,
    save_as_defaults,
)
from tests.planning.fakes import START, network_of

NETWORK = network_of({"owner": "State"}, {"owner": "Town"})
OURS = replace(RECOMMENDED, costs=one_price(9000.0, START), filters={"owner": ["State"]}, horizon=9)


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def test_ours_stand_until_an_agency_saves_its_own_and_scenario_keeps_its_defaults(store):
    assert recommended_scenario(NETWORK, store).costs == STATE_COSTS != Scenario().costs
    save_as_defaults(store, replace(OURS, start_year=START + 1, committed=[Project("1", START)]))
    assert recommended_scenario(NETWORK, store) == OURS
    assert recommended_scenario(NETWORK) == RECOMMENDED
    save_as_defaults(store, RECOMMENDED)
    assert recommended_scenario(NETWORK, store) == RECOMMENDED
    (store.path / "defaults/2.json").unlink()
    assert recommended_scenario(NETWORK, store) == OURS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"version": 2}', "format 2.*Upgrade"),
        ('{"version": 1, "sett', "damaged"),
        ('{"version": 1, "saved": "", "settings": {"horizon": "20"}}', "damaged"),
        ('{"version": 1, "saved": "", "settings": {"later": ["1"]}}', "does not know later"),
        ('{"version": 1, "saved": "", "settings": {"filter.owner": ["Gone"]}}', "owner “Gone”"),
    ],
)
def test_defaults_that_cannot_be_honored_are_never_passed_over_in_silence(store, content, message):
    (store.path / "defaults").mkdir()
    (store.path / "defaults/1.json").write_text(content)
    with pytest.raises(InputError, match=message):
        recommended_scenario(NETWORK, store)
    assert len(opening_scenario(NETWORK, store)[1]) == 1


def test_a_link_is_pinned_by_its_data_or_by_a_whole_scenario():
    assert links.is_pinned({"data": ("demo",)})
    assert links.is_pinned(links.every_setting(Scenario()))
    assert not links.is_pinned({"horizon": ("10",), "release": (RELEASE,)})


def test_an_empty_filter_lifts_the_one_that_pages_open_on():
    lifted = links.read_scenario({"filter.owner": ("",)}, NETWORK, OURS)
    assert lifted == (replace(OURS, filters=()), [])


def test_only_a_link_pinned_by_another_release_is_said_to_be():
    assert links.release_notice(links.pinned(OURS, NETWORK)) is None
    assert links.release_notice({"horizon": ("10",)}) is None
    assert "made by BridgeLife 0.1.0" in links.release_notice({"data": ("demo",)})


@pytest.mark.parametrize(
    ("scenario", "version"), [(Scenario(horizon=9), 1), (RECOMMENDED, 2), (OURS, 2)]
)
def test_files_and_links_take_the_earliest_format_that_holds_them(scenario, version, tmp_path):
    data = scenario.to_data()
    assert (data["version"], Scenario.from_data(data)) == (version, scenario)
    assert version > 1 or set(data) == {"version", *FORMAT_1_SETTINGS}
    settings = links.every_setting(scenario)
    for parameters in (settings, {"compare": (links.to_query(settings),)}):
        assert links.shortened(parameters, tmp_path)["v"] == (str(version),)


@pytest.mark.slow
def test_commands_follow_saved_defaults_only_when_asked(tmp_path):
    def run(arguments):
        flags = [*arguments.split(), "--demo", "--json", "--store", str(tmp_path)]
        result = CliRunner().invoke(main, flags)
        return json.loads(result.stdout) if result.exit_code == 0 else result.stderr

    assert "Add --save" in run("defaults --seed 0")
    saved = run("defaults --save --filter district=North --horizon 2 --model national")
    assert saved["revision"] == 1
    followed = run("needs --recommended --trials 20")["scenario"]
    assert followed == saved["scenario"] | {"trials": 20}
    assert followed["costs"]["name"] == STATE_COSTS.name
    plain = run("needs --trials 20 --horizon 2 --model national")["scenario"]
    assert plain == Scenario(trials=20, horizon=2, model="national").to_data()
