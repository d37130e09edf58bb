"""One synthetic network, written in every format, is the same network."""

import pandas as pd
import pytest

from bridgelife._data.classes import summarise
from bridgelife._data.network import network_from_records
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.scenario import Scenario
from tests.data.ingest import formats
from tests.data.ingest.importing import file, gzipped, zipped

RECORDS = formats.kansas()


def yearly(write, suffix="txt"):
    return [file(write(rows), f"KS{year % 100}.{suffix}") for year, rows in RECORDS.groupby("year")]


FORMATS = {
    "delimited": lambda: yearly(formats.delimited),
    "delimited, newest first": lambda: yearly(formats.delimited)[::-1],
    "fixed width": lambda: yearly(formats.fixed_width),
    "NTAD": lambda: yearly(formats.ntad, "csv"),
    "SNBI": lambda: yearly(formats.snbi, "json"),
    "delimited, then SNBI": lambda: [*yearly(formats.delimited)[:-1], yearly(formats.snbi)[-1]],
    "GeoJSON": lambda: yearly(formats.geojson, "geojson"),
    "GeoJSON, SNBI": lambda: yearly(lambda rows: formats.geojson(rows, formats.snbi_bridge)),
    "ArcGIS JSON": lambda: yearly(formats.arcgis, "json"),
    "ArcGIS JSON, SNBI": lambda: yearly(lambda rows: formats.arcgis(rows, formats.snbi_fields)),
    "InfoBridge": lambda: [file(formats.infobridge(RECORDS))],
    "agency": lambda: [file(formats.agency(RECORDS))],
    "agency, shuffled": lambda: [file(formats.agency(RECORDS.sample(frac=1, random_state=1)))],
    "agency, European": lambda: [file(formats.agency(RECORDS, sep=";", decimal=","))],
    "agency, a column a year": lambda: [file(formats.wide(RECORDS))],
    "workbook": lambda: [file(formats.workbook(Bridges=RECORDS), "bridges.xlsx")],
    "workbook, a sheet a year": lambda: [
        file(
            formats.workbook(
                Notes=pd.DataFrame({"About": ["Invented"]}),
                **{str(y): rows.drop(columns="year") for y, rows in RECORDS.groupby("year")},
            )
        )
    ],
    "gzip": lambda: yearly(lambda rows: gzipped(formats.delimited(rows)), "txt.gz"),
    "zip of zips": lambda: [
        file(zipped({f"{f.name}.zip": zipped({"a": f.data}) for f in yearly(formats.delimited)}))
    ],
}


@pytest.fixture(scope="module")
def expected():
    return network_from_records(RECORDS)


@pytest.fixture(scope="module")
def expected_version(tmp_path_factory):
    return import_files(Store(tmp_path_factory.mktemp("s")), FORMATS["agency"]()).version


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMATS)
def test_the_network_is_the_one_that_was_written(name, expected, expected_version, tmp_path):
    store = Store(tmp_path)
    report = import_files(store, FORMATS[name]())
    network = store.open()

    assert report.findings.empty
    pd.testing.assert_frame_equal(network.history, expected.history, check_exact=True)
    unpadded = [
        n.details.assign(bridge_id=n.details.bridge_id.astype(int)) for n in (network, expected)
    ]
    pd.testing.assert_frame_equal(*unpadded, check_exact=True)
    assert network.editions == expected.editions
    assert summarise(network) == summarise(expected)
    assert report.version == expected_version
    assert len(store.versions()) == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fixed width", "SNBI"])
def test_needs_do_not_depend_on_how_numbers_are_padded(name, expected, tmp_path):
    """Padding is all that tells the formats' networks apart, and these two differ most in it."""
    import_files(Store(tmp_path), FORMATS[name]())
    found, wanted = (
        estimate_needs(network, Scenario(trials=200)).money.total
        for network in (Store(tmp_path).open(), expected)
    )
    assert found == wanted
