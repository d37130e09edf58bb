"""One bridge through time: padding, renumbering, rebuilds and logs of inspections."""

import json

import pandas as pd
import pytest

from bridgelife._data.network import inspections, network_from_records
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from tests.data.ingest import formats
from tests.data.ingest.importing import file, mapping_file

HEADER = "bridge_id,year,deck,year_built,length_m,latitude,longitude\n"


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def years_by_bridge(store):
    network = store.open()
    years = network.history.groupby("bridge")["year"].agg(list)
    return sorted(zip(network.details["bridge_id"], years, strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        pytest.param(
            ["00012a,2020,7,,,,", "  12A,2021,7,,,,"], [("12A", [2020, 2021])], id="padding"
        ),
        pytest.param(
            ["A,2020,7,1960,30,40,-100", "B,2021,7,1960,30.2,40.001,-100"],
            [("B", [2020, 2021])],
            id="renumbered",
        ),
        pytest.param(
            ["A,2020,3,1960,30,40,-100", "B,2021,9,2020,30,40,-100"],
            [("A", [2020]), ("B", [2021])],
            id="rebuilt under a new number",
        ),
        pytest.param(
            ["A,2020,3,1960,30,40,-100", "A,2021,9,2020,45,40,-100"],
            [("A", [2020, 2021])],
            id="rebuilt under its number",
        ),
        pytest.param(
            ["A,2020,7,1960,30,40,-100", "B,2021,7,1960,40,40,-100"],
            [("A", [2020]), ("B", [2021])],
            id="another length",
        ),
        pytest.param(
            ["A,2020,7,1960,30,40,-100", "B,2021,7,1960,30,40,-100", "C,2021,7,1960,30,40,-100"],
            [("A", [2020]), ("B", [2021]), ("C", [2021])],
            id="two candidates",
        ),
        pytest.param(
            ["A,2020,7,1960,30,40,-100", "A,2021,7,1930,90,41,-101"],
            [("A", [2020]), ("A", [2021])],
            id="number given to another bridge",
        ),
        pytest.param(
            ["012,2020,7,,,,", "12,2020,5,,,,", "12,2021,5,,,,", "012,2021,7,,,,"],
            [("012", [2020, 2021]), ("12", [2020, 2021])],
            id="two bridges apart only in padding",
        ),
    ],
)
def test_linking(rows, expected, store):
    import_files(store, [file(HEADER + "\n".join(rows) + "\n")])
    assert years_by_bridge(store) == expected
    today = [name for name, years in expected if years[-1] == 2021]
    assert sorted(store.open().inventory["bridge_id"]) == today


def test_a_state_that_deals_its_numbers_afresh_keeps_its_histories(store):
    records = formats.kansas(300, 2)
    last = records["year"] == records["year"].max()
    moved = (records["bridge_id"].astype(int) + 7).astype(str).where(last, records["bridge_id"])
    report = import_files(store, [file(formats.agency(records.assign(bridge_id=moved)))])
    history, truth = store.open().history, network_from_records(records).history
    assert history.groupby("bridge")["length_m"].nunique().max() == 1
    not_rebuilt = truth.duplicated(["bridge", "year_built"]).sum()
    assert history["bridge"].duplicated().sum() == not_rebuilt
    assert "were linked" in report.warnings[0]


def test_a_previous_number_links_a_renumbered_bridge_but_not_a_replaced_one(store):
    old = file("state,bridge_id,year,deck,year_built\nCO,001,2025,7,1960\nCO,002,2025,3,1950\n")
    new = [
        {"BL01": 8, "BID01": "X", "BID03": "1", "BW01": 1960, "BC01": "7"},
        {"BL01": 8, "BID01": "Y", "BID03": "2", "BW01": 2025, "BC01": "9"},
    ]
    import_files(store, [old, file(json.dumps(new), "CO26.json")])
    assert years_by_bridge(store) == [("002", [2025]), ("X", [2025, 2026]), ("Y", [2026])]


LOG = """\
bridge_id,inspection_date,deck,substructure
Gone,2010-05-13,4,4
Kept,2014-05-13,7,7
Kept,2016-05-13,6,
Late,2020-03-13,8,8
Late,2020-09-13,,5
"""


def test_a_log_keeps_a_bridge_with_its_last_ratings_for_a_stated_time(store):
    import_files(store, [file(LOG)])
    network = store.open()
    today = network.inventory.set_index("bridge_id")
    assert today[["deck", "substructure", "inspection_date"]].T.to_dict("list") == {
        "Kept": [6, 7, pd.Timestamp("2016-05-13")],
        "Late": [8, 5, pd.Timestamp("2020-09-13")],
    }
    assert len(inspections(network, "deck")) == 4
    assert "for 6 years" in network.notes[0]
    assert network.notes[1].endswith("for want of a recent inspection: 1.")


@pytest.mark.parametrize(("dates", "is_log"), [((2019, 2020), False), ((2020, 2020), True)])
def test_a_year_in_the_name_makes_an_inventory_but_not_of_one_years_log(dates, is_log, store):
    rows = "bridge_id,inspection_date,deck\nA,{}-05-13,7\nB,{}-05-13,6\n".format(*dates)
    import_files(store, [file(rows, "bridges 2020.csv")])
    network = store.open()
    assert (network.years, bool(network.notes)) == ((2020,), is_log)


def test_the_time_can_be_set(store):
    import_files(store, [file(LOG)], mapping=mapping_file("stays_years = 10"))
    assert len(store.open().inventory) == 3


def test_a_log_can_be_added_to(store):
    import_files(store, [file(LOG)])
    import_files(store, [file("bridge_id,inspection_date,deck\nNew,2021-05-13,9\n")])
    assert store.open().inventory["bridge_id"].tolist() == ["New", "Kept", "Late"]


def test_a_table_of_only_the_years_inspected_is_a_log(store):
    import_files(
        store, [file("bridge_id,deck 2018,deck 2019,deck 2020,deck 2021\nA,7,,6,\nB,,8,,8\n")]
    )
    network = store.open()
    assert network.inventory["deck"].tolist() == [6, 8]
    assert inspections(network, "deck")["year"].tolist() == [2018, 2020, 2019, 2021]
