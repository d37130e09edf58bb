"""Small stores of invented bridges, for pages to open."""

from functools import cache

from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store

_AGENCY_COLUMNS = [
    *("bridge_id", "year", "inspection_date", "year_built", "year_reconstructed"),
    *("deck", "superstructure", "substructure", "culvert", "deck_area_m2", "adt", "material"),
    *("nhs", "owner", "district", "latitude", "longitude"),
]


@cache
def _records(bridges, editions):
    return generate(Truth(bridges=bridges, editions=editions), seed=11)


def agency_table(bridges=300, editions=12):
    records = _records(bridges, editions)
    return records[_AGENCY_COLUMNS].assign(name=records["road"] + " bridge")


def import_table(store, table):
    """Import ``table`` into the folder ``store``, and return the new data version."""
    path = store.with_name("table.csv")
    table.to_csv(path, index=False)
    return import_files(Store(store), [path]).version
