"""Counties by name. Codes and names are those of the Census Bureau's list."""

import io

import pandas as pd
import pytest

from bridgelife import Scenario, Store, import_files, make_workbook
from bridgelife._data.network import absent_labels, label_names, network_from_records
from tests.dashboard.stores import agency_table, import_table
from tests.released.release import run_json


def network_of(*places, **columns):
    records = pd.DataFrame(places, columns=["state", "county"])
    numbers = [f"B{row}" for row in records.index]
    return network_from_records(records.assign(bridge_id=numbers, year=2024, deck=7, **columns))


def names(*places):
    return network_of(*places).inventory.sort_values("bridge_id")["county_name"].tolist()


def chosen(network, *labels):
    return sorted(network.select({"county": labels}).inventory["bridge_id"])


@pytest.mark.parametrize(
    ("state", "code", "name"),
    [
        ("CO", "31", "Denver"),
        ("CO", "8031", "Denver"),
        ("MD", "5", "Baltimore"),
        ("MD", "510", "Baltimore city"),
        ("PR", "97", "Mayagüez"),
        ("CT", "3", "Hartford"),
        ("CT", "110", "Capitol Planning Region"),
        ("AK", "66", "Copper River"),
        ("FL", "25", "Dade"),
        ("NE", "Adams County", "Adams County"),
        ("", "31", "31"),
        ("ONTARIO", "31", "31"),
    ],
)
def test_a_census_code_is_named_and_anything_else_stays(state, code, name):
    assert names((state, code)) == [name]


def test_an_agencys_own_numbering_is_not_taken_for_census_codes():
    # Pennsylvania numbers its counties 1 to 67, where the Census has 1, 3, 5 to 133.
    codes = [str(code) for code in range(1, 10)]
    assert names(*(("PA", code) for code in codes)) == codes


def test_a_stray_code_or_a_blank_does_not_unname_the_rest():
    network = network_of(*[("DE", "1")] * 20, ("DE", "998"), ("DE", None))
    assert set(network.labels("county_name")) == {"Kent", "998", "Unknown"}


def test_a_code_or_a_name_that_states_share_is_told_apart_by_its_state():
    network = network_of(("CO", "1"), ("DE", "1"), ("RI", "3"), ("RI", None))
    assert list(network.labels("county_name")) == ["Adams, CO", "Kent, DE", "Kent, RI", "Unknown"]
    assert chosen(network, "Kent, DE") == ["B1"]
    assert chosen(network, "Kent") == ["B1", "B2"]
    assert chosen(network, "Unknown") == ["B3"]
    assert label_names(network, "county", ["1", "77"]) == ["77", "Adams, CO", "Kent, DE"]
    assert absent_labels(network, "county", ["1", "Kent", "Kent, CO"]) == ["Kent, CO"]


def test_codes_keep_their_place_and_their_meaning():
    network = network_of(("CO", "1"), ("CO", "31"), ("DE", "1"))
    assert list(network.inventory["county"]) == list(network.labels("county")) == ["1", "31", "1"]
    assert network.filter_options()["county"] == ("1", "31")
    assert chosen(network, "1") == ["B0", "B2"]


def test_a_name_with_its_state_also_works_where_there_is_one_state():
    assert chosen(network_of(("CO", "1"), ("CO", "31")), "Denver, CO") == ["B1"]


def test_an_agencys_own_column_of_names_is_used():
    network = network_of(("PA", "1"), ("PA", "3"), county_name=["Adams", "Armstrong"])
    assert chosen(network, "Armstrong") == chosen(network, "3") == ["B1"]


@pytest.mark.slow
def test_a_command_and_a_workbook_take_a_code_and_give_the_name(tmp_path):
    table = agency_table(bridges=40, editions=1).assign(state="CO", county=["001", "031"] * 20)
    store = tmp_path / "store"
    import_table(store, table)
    by_code, by_name = (
        run_json("needs", "--store", store, "--trials", 200, "--filter", f"county={county}")
        for county in ("31", "Denver")
    )
    assert by_code["total"] == by_name["total"]

    scenario = Scenario(filters={"county": ["31"]}, trials=200, funding_trials=20, horizon=2)
    book = pd.read_excel(io.BytesIO(make_workbook(Store(store).open(), scenario)), None)
    assert book["By county"].iloc[:, :2].to_numpy().tolist() == [["Denver", 20]]
    assert "Denver" in book["Bridges"].to_numpy()


def test_every_county_in_four_federal_files_has_a_name(real_data, tmp_path):
    store = Store(tmp_path)
    import_files(store, [real_data / f"fhwa/{state}22.txt" for state in ("AK", "DE", "GU", "RI")])
    labels = store.open().labels("county_name")
    assert not labels.str.match(r"\d").any()
    assert {"Providence, RI", "Kent, RI", "Kent, DE", "Guam, GU"} < set(labels)
