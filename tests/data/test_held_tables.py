import gc

import pyarrow as pa

from bridgelife._data.history.connection import HeldTable


def test_a_table_that_nobody_holds_is_dropped_and_the_others_stay():
    kept, abandoned = (HeldTable(pa.table({"year": [year]})) for year in (2020, 2021))
    name = abandoned.name
    del abandoned
    gc.collect()
    HeldTable(pa.table({"year": [2022]}))
    assert (name,) not in kept.database.cursor().sql("SHOW TABLES").fetchall()
    assert kept.database.cursor().sql(f"FROM {kept.name}").fetchall() == [(2020,)]
