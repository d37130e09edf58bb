import gzip
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from bridgelife import InputError
from bridgelife._data.history.connection import connect
from bridgelife._data.store.database import is_intact
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from tests.dashboard.stores import agency_table, import_table
from tests.data.ingest.importing import file
from tests.data.store.test_import import edition

FORMAT_1 = Path(__file__).parent / "format_1"
BLOCK_BYTES = 256 * 1024  # DuckDB keeps a checksum for each


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "store")
    for year in (2020, 2021, 2022):
        import_files(store, [edition(year)])
    return store


def test_reading_an_absent_store_creates_nothing(tmp_path):
    store = Store(tmp_path / "absent")
    assert (store.current_version(), store.versions(), store.prune(1)) == (None, (), ())
    with pytest.raises(InputError, match=r"is empty.*bridgelife import"):
        store.open()
    assert not store.path.exists()


def test_earlier_versions_stay_as_they_were(store):
    first, second, third = store.versions()
    assert (first.parent, second.parent, third.files) == (None, first.id, ("RI-2022.csv",))
    assert (third.editions, third.bridges, third.records) == (3, 20, 60)
    assert store.open(first.id).years == (2020,)


def test_restoring_undoes_an_import_and_can_itself_be_undone(store):
    first, _, third = store.versions()
    store.restore(first.id)
    import_files(store, [edition(2023)])
    assert store.open().years == (2020, 2023)
    store.restore("empty")
    assert store.current_version() is None
    store.restore(third.id)
    assert store.open().years == (2020, 2021, 2022)


def test_pruning_spares_the_current_version_and_the_newest(store):
    first, second, third = (version.id for version in store.versions())
    store.restore(first)
    assert store.prune(1) == (second,)
    assert {path.stem for path in store.path.glob("versions/*")} == {first, third}
    with pytest.raises(InputError, match="pruned"):
        store.open(second)


@pytest.mark.parametrize("version", ["", "../catalog", "/etc/x", "a" * 12 + "\n", "A" * 5000])
def test_text_from_a_link_never_names_a_path(version, tmp_path):
    for act in (Store(tmp_path).open, Store(tmp_path).restore):
        with pytest.raises(InputError, match="is not a data version"):
            act(version)


def test_a_newer_or_damaged_store_is_refused_and_left_alone(store):
    next(store.path.glob(f"versions/{store.current_version()}*")).write_text("damaged")
    with pytest.raises(InputError, match="--restore"):
        store.open()
    for content, cause in (('{"format": 2}', "Upgrade BridgeLife"), ("[", "cannot be read")):
        (store.path / "catalog.json").write_text(content)
        for act in (store.open, lambda: import_files(store, [edition(2023)])):
            with pytest.raises(InputError, match=cause):
                act()
    assert len(list(store.path.glob("versions/*"))) == 3


@pytest.mark.slow
def test_damage_found_only_as_the_records_are_read_is_explained(tmp_path):
    version = import_table(tmp_path, agency_table(3000, 20))
    path = tmp_path / "versions" / f"{version}.duckdb"
    healthy, messages = path.read_bytes(), []
    for position in range(BLOCK_BYTES // 2, len(healthy), BLOCK_BYTES):
        damaged = bytearray(healthy)
        damaged[position] ^= 0xFF
        path.write_bytes(damaged)
        try:
            assert len(Store(tmp_path).open().history)
        except InputError as error:
            messages.append(str(error))
            assert not is_intact(path)
    assert all("--restore" in message for message in messages)
    assert any("inspection history cannot be read" in message for message in messages)


def test_importing_again_mends_a_damaged_version(store):
    _, second, third = store.versions()
    path = store.path / "versions" / f"{third.id}.duckdb"
    path.write_bytes(path.read_bytes()[:BLOCK_BYTES])
    store.restore(second.id)
    assert import_files(store, [edition(2022)]).version == third.id
    assert len(store.open().history) == 60


def test_an_open_version_outlives_its_file(store):
    first = store.open(store.versions()[0].id)
    store.prune(1)
    assert first.history["year"].tolist() == [2020] * 20


def test_an_open_version_is_imported_again_without_replacing_its_file(store):
    """Windows would refuse to replace it."""
    _, second, third = store.versions()
    path = store.path / "versions" / f"{third.id}.duckdb"
    opened, before = store.open(), path.stat()
    store.restore(second.id)
    assert import_files(store, [edition(2022)]).version == third.id == store.current_version()
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    pd.testing.assert_frame_equal(opened.history, store.open().history)


def test_a_version_is_built_in_a_folder_with_the_stores_own_permissions(tmp_path):
    """On Windows a file keeps the permissions of the folder that it was made in."""
    store, modes = Store(tmp_path / "store"), set()

    def look(*_):
        modes.update(folder.stat().st_mode for folder in store.path.glob("unfinished-import-*"))

    import_files(store, [edition(2020)], progress=look)
    assert modes == {store.path.stat().st_mode}


def test_the_storage_version_is_the_releases_and_does_not_follow_the_library(store, tmp_path):
    released = tmp_path / "released.duckdb"
    released.write_bytes(gzip.decompress((FORMAT_1 / "version.duckdb.gz").read_bytes()))

    def storage_version(path):
        with duckdb.connect(path, read_only=True) as client:
            query = "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal"
            return client.sql(query).fetchall()[0][0]

    written = store.path / "versions" / f"{store.current_version()}.duckdb"
    assert storage_version(written) == storage_version(released) == "v2.0.0+"
    with connect(tmp_path / "new.duckdb") as writer:
        setting = writer.sql("SELECT current_setting('storage_compatibility_version')")
        assert setting.fetchall() == [("v2.0.0",)]


def test_quotes_in_a_stores_path_stay_text(tmp_path):
    store = Store(tmp_path / 'St. Mary\'s "bridges"; é')
    import_files(store, [edition(2020)])
    assert len(store.open().inventory) == 20


def test_threads_read_at_once(store):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: len(store.open().history), range(8))) == {60}


def test_a_store_of_format_1_still_opens_and_takes_imports(tmp_path):
    """format_1/ was written by release 0.1 from its bridges.csv. Never regenerate it."""
    version = json.loads((FORMAT_1 / "catalog.json").read_text())["current"]
    shutil.copy(FORMAT_1 / "catalog.json", tmp_path)
    (tmp_path / "versions").mkdir()
    frozen = gzip.decompress((FORMAT_1 / "version.duckdb.gz").read_bytes())
    (tmp_path / "versions" / f"{version}.duckdb").write_bytes(frozen)
    store = Store(tmp_path)

    today = store.open().inventory
    columns = ["bridge_id", "inspection_date", "deck", "deck_area_m2", "material", "salt"]
    assert today[columns].to_numpy().tolist() == [
        ["A1", pd.Timestamp("2021-05-13"), 6, 240.5, "steel", 2.5],
        ["B2", pd.Timestamp("2020-06-14"), 4, 80, "timber", 0],
    ]
    assert not import_files(store, [FORMAT_1 / "bridges.csv"]).changed
    import_files(store, [file("state,bridge_id,year,deck\nRI,A1,2022,5\nRI,B2,2022,4\n")])
    assert store.open().history["deck"].tolist() == [7, 6, 5, 4, 4, 4]
