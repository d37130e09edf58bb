import io
import json
import os
import shutil
from dataclasses import dataclass, replace
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

from bridgelife import Scenario, Store, Thresholds
from bridgelife._data.network import inspections
from bridgelife._data.store.kept_results import ResultCache
from bridgelife._data.store.packing import pack, unpack
from bridgelife._planning.needs.needs import Spread, estimate_needs
from tests.dashboard.stores import agency_table, import_table

QUICK = Scenario(trials=200, horizon=5)


@pytest.fixture(scope="module")
def table():
    return agency_table(editions=5).assign(own_salt=lambda rows: rows["adt"] % 3, own_crew="North")


@pytest.fixture
def store(tmp_path, table):
    import_table(tmp_path / "store", table)
    return Store(tmp_path / "store")


@pytest.fixture
def source(tmp_path):
    (tmp_path / "records").touch()
    return tmp_path / "records"


def cache_of(source):
    return ResultCache(source.with_name("cache"), source, writing=True)


def never(*_):
    raise AssertionError("It was computed again.")


def assert_same_need(found, expected):
    assert (found.headline, found.notes) == (expected.headline, expected.notes)
    np.testing.assert_array_equal(found.money.totals, expected.money.totals)
    pd.testing.assert_frame_equal(found.by_work, expected.by_work, check_exact=True)


def test_a_later_run_has_the_same_numbers_without_a_query_or_a_forecast(store, monkeypatch):
    first = store.open(keep_results=True)
    expected, options = estimate_needs(first, QUICK), first.filter_options()

    monkeypatch.setattr("bridgelife._data.history.history.History._answers", never)
    monkeypatch.setattr("bridgelife._planning.forecast.paced_model.PacedModel.reached", never)
    later = store.open()
    assert_same_need(estimate_needs(later, QUICK), expected)
    assert later.filter_options() == options
    pd.testing.assert_frame_equal(later.inventory, first.inventory, check_exact=True)
    pd.testing.assert_frame_equal(inspections(later, "deck"), inspections(first, "deck"))


@pytest.fixture(scope="module")
def decks(tmp_path_factory, table):
    """A store with one component, which is quick to fit, and its network with nothing kept."""
    folder = tmp_path_factory.mktemp("decks") / "store"
    others = ["superstructure", "substructure", "culvert"]
    import_table(folder, table.drop(columns=others).dropna(subset="deck"))
    return folder, Store(folder).open()


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"delay": 2},
        {"seed": 5},
        {"horizon": 9},
        {"thresholds": Thresholds(deck=3)},
        {"filters": {"nhs": ["NHS"]}},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_other_assumptions_neither_take_nor_replace_the_kept_need(decks, tmp_path, changes):
    usual, other = QUICK, replace(QUICK, **changes)
    folder, unkept = decks
    store = Store(shutil.copytree(folder, tmp_path / "store"))
    expected = {scenario: estimate_needs(unkept, scenario) for scenario in (usual, other)}
    for scenario in (usual, other, usual):
        found = estimate_needs(store.open(keep_results=True), scenario)
        assert_same_need(found, expected[scenario])


def test_a_part_of_a_network_does_not_take_the_results_of_the_whole(store, table):
    whole = store.open(keep_results=True)
    assert len(whole.inventory) == 300
    year = whole.years[2]
    assert whole.as_of(year).inventory["year"].max() == year
    assert set(whole.select({"nhs": "NHS"}).inventory["nhs"]) == {1}


@pytest.mark.slow
def test_nothing_is_written_unasked(store):
    before = set(store.path.rglob("*"))
    estimate_needs(store.open(), QUICK)
    assert set(store.path.rglob("*")) == before


def test_pruning_takes_a_versions_results_with_it(store, table):
    store.open(keep_results=True).filter_options()
    latest = table[table["year"] == table["year"].max()]
    newer = import_table(store.path, latest.assign(year=latest["year"] + 1))
    store.open(keep_results=True).filter_options()
    store.prune(1)
    assert [path.name for path in store.path.glob("cache/*")] == [newer]


def test_other_code_or_other_records_compute_again(source, monkeypatch):
    assert cache_of(source)("answer", lambda: 1) == cache_of(source)("answer", never) == 1
    monkeypatch.setattr("bridgelife._data.store.kept_results._CODE", "a later release")
    assert cache_of(source)("answer", lambda: 2) == cache_of(source)("answer", never) == 2
    os.utime(source, (0, 0))
    assert cache_of(source)("answer", lambda: 3) == 3


DAMAGE = {
    "cut short": lambda content: content[:500],
    "one bit": lambda content: content[:40_000] + bytes([content[40_000] ^ 1]) + content[40_001:],
    "a smaller shape": lambda content: content.replace(b"(10000,)", b"(1000 ,)"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_result_is_reported_and_replaced(source, damage, caplog):
    values = np.arange(10_000.0)
    cache_of(source)("answer", lambda: values)
    path = source.with_name("cache") / "answer.zip"
    path.write_bytes(DAMAGE[damage](path.read_bytes()))

    np.testing.assert_array_equal(cache_of(source)("answer", lambda: values), values)
    assert "answer.zip cannot be read" in caplog.text
    np.testing.assert_array_equal(cache_of(source)("answer", never), values)


def test_a_folder_that_cannot_be_written_is_reported_once(source, caplog):
    source.with_name("cache").write_text("a file in the folder's place")
    cache = cache_of(source)
    assert (cache("one", lambda: 1), cache("two", lambda: 2)) == (1, 2)
    assert caplog.text.count("Results cannot be kept") == 1


def test_what_a_stopped_write_left_is_cleared_but_a_running_one_is_not(source):
    folder = source.with_name("cache")
    folder.mkdir()
    for name in ("stopped.1.draft", "running.2.draft", "answer.zip"):
        (folder / name).touch()
        if not name.startswith("running"):
            os.utime(folder / name, (0, 0))
    ResultCache(folder, source, writing=False)
    assert len(list(folder.iterdir())) == 3
    cache_of(source)
    assert {path.name for path in folder.iterdir()} == {"running.2.draft", "answer.zip"}


def repacked(result):
    with ZipFile(io.BytesIO(), "w") as archive:
        pack(result, archive)
        return unpack(archive)


def test_values_keep_their_types():
    result = {("a", 1): Spread(0.1, np.float32(2), float("inf"), None), "class": (True, "é")}
    found = repacked(result)
    assert found == result
    assert type(found["a", 1].p10) is np.float32
    with pytest.raises(TypeError, match="list cannot be kept"):
        repacked([1])


@dataclass
class Foreign:
    value: int


@pytest.mark.parametrize("name", [(__name__, "Foreign"), ("bridgelife", "Store")])
def test_a_file_can_name_only_a_kind_of_result(name):
    with ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("outline.json", json.dumps({"class": name, "fields": {}}))
        with pytest.raises(ValueError, match="no kind of result"):
            unpack(archive)
