"""Adding to a store, which copies what it can, gives what importing everything at once gives."""

import numpy as np
import pytest

from bridgelife import InputError
from bridgelife._data.history.connection import connect
from bridgelife._data.store.database import VersionReader
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from tests.data.ingest.importing import file

HEADER = "state,bridge_id,{},deck,year_built,year_reconstructed,latitude,longitude,length_m,salt\n"
# Files are numbered in the order of their import, so they are compared by name.
QUERIES = (
    "FROM records ORDER BY state, year, lineage",
    "FROM bridges ORDER BY bridge",
    "SELECT * EXCLUDE (files) FROM editions ORDER BY state, year",
    "SELECT * EXCLUDE (file) FROM files ORDER BY name",
    "SELECT name, f.* EXCLUDE (file) FROM findings f LEFT JOIN files USING (file) ORDER BY ALL",
)


def restless(state, year, *, log=False, seed=0):
    """Bridges that come, go, return, change their numbers and lose their reconstructions."""
    random = np.random.default_rng([year, seed, *state.encode()])
    rows = []
    for bridge in random.permutation(40)[: 15 if log else 32]:
        number = f"N{bridge}" if random.random() < 0.2 else f"{bridge:0{random.integers(1, 4)}}"
        rebuilt = 1990 + bridge % 9 if year % 2 and bridge % 3 else ""
        length = "long" if random.random() < 0.1 else 10 + bridge
        place = f"{41 + bridge / 100},-71.5"
        when = f"{year}-05-01" if log else year
        deck = random.integers(3, 9)
        rows.append(f"{state},{number},{when},{deck},1950,{rebuilt},{place},{length},{year}\n")
    header = HEADER.format("inspection_date" if log else "year")
    return file(header + "".join(rows), f"{state}-{year}-{seed}.csv")


def tables(store):
    with connect(store._file(store.current_version()), read_only=True) as connection:
        return [connection.sql(query).fetchall() for query in QUERIES]


@pytest.fixture
def reread(monkeypatch):
    """The stored editions that imports have read back."""
    keys, records = [], VersionReader.records
    monkeypatch.setattr(
        VersionReader, "records", lambda reader, e: keys.append(e.key) or records(reader, e)
    )
    return keys


@pytest.mark.slow
@pytest.mark.parametrize("log", [False, True], ids=["inventories", "logs"])
def test_later_years_and_new_states_read_no_stored_edition_again(log, reread, tmp_path):
    steps = [
        [("RI", 2010), ("RI", 2011), ("RI", 2015), ("VT", 2011)],
        [("RI", 2016), ("CT", 2015)],
        [("RI", 2017), ("RI", 2020), ("VT", 2012), ("CT", 2016)],
    ]
    files = [[restless(*key, log=log) for key in step] for step in steps]
    added, at_once = Store(tmp_path / "added"), Store(tmp_path / "at once")
    for step in files:
        import_files(added, step, replace=True)
    import_files(at_once, [one for step in files for one in step], replace=True)
    assert reread == []
    assert added.current_version() == at_once.current_version()
    assert tables(added) == tables(at_once)


def test_an_earlier_or_corrected_year_relinks_only_its_state(reread, tmp_path):
    kept = [*(restless("CT", year) for year in range(2010, 2015)), restless("RI", 2013)]
    later = [restless("RI", 2011), restless("RI", 2012, seed=1)]
    added, at_once = Store(tmp_path / "added"), Store(tmp_path / "at once")
    import_files(added, [*kept, restless("RI", 2012)])
    first = added._file(added.current_version())
    content = first.read_bytes()
    import_files(added, later, replace=True)
    import_files(at_once, [*kept, *later])
    assert {state for state, _ in reread} == {"RI"}
    assert tables(added) == tables(at_once)
    assert first.read_bytes() == content


def test_records_that_wait_on_disk_give_the_same(monkeypatch, tmp_path):
    parts = [file(f"state,bridge_id,year,deck\nCT,{n},2020,7\n", f"{n}.csv") for n in (1, 2, 3)]
    files = [restless("RI", 2010), restless("RI", 2011), *parts]
    import_files(in_memory := Store(tmp_path / "in memory"), files)
    monkeypatch.setattr("bridgelife._data.store.importing.staging._MOST_BYTES_IN_MEMORY", 0)
    import_files(on_disk := Store(tmp_path / "on disk"), files)
    assert tables(on_disk) == tables(in_memory)


def test_damage_is_not_copied_into_a_new_version(tmp_path):
    store = Store(tmp_path / "store")
    names = np.random.default_rng(0).integers(2**62, size=20_000)
    rows = "".join(f"RI,{number},2020,7,{name:x}{name}\n" for number, name in enumerate(names))
    import_files(store, [file("state,bridge_id,year,deck,name\n" + rows)])
    path = store._file(store.current_version())
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 0xFF
    path.write_bytes(content)
    with store._read(None) as reader:
        assert len(reader.editions()) == 1, "the damage should lie among the records"
    with pytest.raises(InputError, match="cannot be read"):
        import_files(store, [file("state,bridge_id,year,deck\nCT,1,2020,7\n")])
    assert len(store.versions()) == 1
