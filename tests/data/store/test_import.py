import pandas as pd
import pytest

from bridgelife import InputError
from bridgelife._data.columns import DETAIL_COLUMNS, HISTORY_COLUMNS
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from tests.data.ingest.importing import file


def edition(year, bridges=range(20), deck=7, state="RI"):
    rows = "".join(f"{state},{number},{year},{deck}\n" for number in bridges)
    return file("state,bridge_id,year,deck\n" + rows, f"{state}-{year}.csv")


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "store")
    import_files(store, [edition(2020)])
    return store


def contents(store):
    return {path: path.read_bytes() for path in store.path.rglob("*.*")}


def test_importing_a_file_again_changes_nothing(store):
    before = contents(store)
    report = import_files(store, [edition(2020)])
    assert (report.changed, report.version) == (False, store.current_version())
    assert contents(store) == before


def test_overwriting_an_edition_needs_replace(store):
    before = contents(store)
    with pytest.raises(InputError, match=r"different data for RI 2020.*--replace"):
        import_files(store, [edition(2020, deck=4)])
    assert contents(store) == before
    report = import_files(store, [edition(2020, deck=4)], replace=True)
    assert report.editions["outcome"].tolist() == ["replaced"]
    assert set(store.open().history["deck"]) == {4}


def test_losing_over_a_tenth_of_the_bridges_needs_replace(store):
    with pytest.raises(InputError, match=r"would lose 15%.*--replace"):
        import_files(store, [edition(2021, range(17))])
    import_files(store, [edition(2021, range(18)), edition(2019, range(2))])
    import_files(store, [edition(2022, range(2))], replace=True)
    assert len(store.open().inventory) == 2


def test_an_extract_cannot_shrink_the_network_in_a_first_import_either(tmp_path):
    with pytest.raises(InputError, match="would lose 50%"):
        import_files(Store(tmp_path), [edition(2020), edition(2021, range(10))])
    with pytest.raises(InputError, match="would lose 95%"):
        import_files(Store(tmp_path), [file(edition(2020).data + b"RI,1,2021,7\n")])


def test_one_bad_file_stops_the_whole_import(store):
    before = contents(store)
    with pytest.raises(InputError, match="cut off"):
        import_files(store, [edition(2021), file(edition(2022).data[:-8])])
    assert contents(store) == before


def test_a_preview_says_what_would_happen_and_commits_nothing(store, tmp_path):
    before, files = contents(store), [edition(2020, deck=4)]
    preview = import_files(store, files, preview=True)
    assert "RI 2020" in preview.needs_replace[0]
    assert contents(store) == before
    assert preview.version == import_files(store, files, replace=True).version
    import_files(Store(tmp_path / "absent"), files, preview=True)
    assert not (tmp_path / "absent").exists()


@pytest.mark.slow
def test_the_order_of_imports_leaves_no_trace(store, tmp_path):
    others = [edition(2021, range(1, 22)), edition(2018, state="CT"), edition(2019, range(5, 30))]
    for other in others:
        import_files(store, [other])
    at_once = Store(tmp_path / "at-once")
    import_files(at_once, [*others[::-1], edition(2020)])
    first, second = store.open(), at_once.open()
    pd.testing.assert_frame_equal(first.history, second.history)
    pd.testing.assert_frame_equal(first.details, second.details)
    assert first.version == second.version
    assert first.inventory.groupby("state")["year"].max().to_dict() == {"CT": 2018, "RI": 2021}


def test_files_of_one_edition_are_combined_if_they_agree(store):
    north, south = edition(2021, range(12)), edition(2021, range(10, 20))
    with pytest.raises(InputError, match=r"line 2: .* differ on bridge 10"):
        import_files(store, [north, edition(2021, range(10, 20), deck=3)])
    report = import_files(store, [north, south])
    assert (report.rows_kept, report.rows_set_aside, len(store.open().inventory)) == (20, 2, 20)
    assert not import_files(store, [south]).changed


def test_a_network_has_the_stated_columns_and_then_the_agencys_own(store):
    header = 'state,bridge_id,year,deck,Salt,Built,deck since,"a"";b"\n'
    import_files(store, [file(header + "CT,1,2020,7,2.5,x,1,\nCT,2,2020,7,n/a,3,2,y\n")])
    import_files(store, [edition(2021)])
    network = store.open()
    own = {"a_b": "str", "agency_built": "str", "agency_deck_since": "float64", "salt": "float64"}
    assert (
        network.history.dtypes.astype(str).to_dict() == {"bridge": "int32"} | HISTORY_COLUMNS | own
    )
    assert network.details.dtypes.astype(str).to_dict() == DETAIL_COLUMNS
    assert network.inventory["salt"].dropna().tolist() == [2.5]


def test_progress_rises_to_the_end(store):
    shares = []
    import_files(
        store, [edition(2021), edition(2022)], progress=lambda _, done: shares.append(done)
    )
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_bridges_with_no_state_beside_those_with_one_are_warned_of(store):
    report = import_files(store, [file("bridge_id,year,deck\n1,2021,7\n")])
    assert "--state" in report.warnings[0]
