"""Seeded damage to every format ends in an import or a refusal, with the store intact."""

import io
import json
import math
import random
import re
import zipfile

import pytest

from bridgelife import InputError
from bridgelife._data.classes import summarise
from bridgelife._data.ingest.mapping import read_mapping
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from tests.data.ingest import formats
from tests.data.ingest.importing import CASES, cleaned, file, gzipped, zipped
from tests.data.ingest.test_mapping import DATA

ROUNDS = 30
RECORDS = formats.kansas().query("bridge_id <= '000004'")
LATEST = RECORDS.query("year == year.max()")
SAMPLES = {
    "delimited": lambda: formats.delimited(LATEST),
    "fixed width": lambda: formats.fixed_width(LATEST),
    "SNBI": lambda: formats.snbi(LATEST),
    "GeoJSON": lambda: formats.geojson(LATEST),
    "ArcGIS JSON": lambda: formats.arcgis(LATEST, formats.snbi_fields),
    "InfoBridge": lambda: formats.infobridge(RECORDS),
    "agency": lambda: formats.agency(RECORDS, sep=";", decimal=","),
    "log": lambda: formats.agency(RECORDS.drop(columns="year").assign(salt=1.5)),
    "wide": lambda: formats.wide(RECORDS),
    "UTF-16": lambda: formats.agency(LATEST).decode().encode("utf-16"),
    "workbook": lambda: formats.workbook(Bridges=LATEST),
    "archive": lambda: zipped({"a.gz": gzipped(formats.delimited(LATEST))}),
}
SPLINTERS = [
    *(bytes([byte]) for byte in b"\"',;\t\r\n\0\xff-.e09N[]{}= "),
    *(b"", b"1e999", b"9" * 30, b"null", b"\r\n\r\n", b"\\ud800", b"1,234", b"2020", b"-0"),
    *("²".encode(), "٣".encode(), "\u2028".encode()),
]
IN_XML = [
    *(b"", b"0", b"-1", b"1e999", b"nan", b"9" * 30, b"s", b"d", b"b", b"e", b"hidden", b"14"),
    *(b"XFD1048576", b"A0", b"A1:XFD1048576", b"C9:A2", b"_xD800_", b"_x0000_", "٣".encode()),
]
IN_JSON = [
    None,
    [],
    {},
    [[]],
    [None],
    {"x": []},
    "",
    "[",
    "[1]",
    "\ud800",
    True,
    -1,
    1e308,
    math.nan,
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 2, 8])):
        at, length = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 4, 40])
        copied = data[(start := rng.randrange(len(data) + 1)) : start + rng.choice([3, 300])]
        data = data[:at] + rng.choice([*SPLINTERS, copied]) + data[at + length :]
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_imported_or_refused(name, tmp_path):
    rng, sample, store = random.Random(name), SAMPLES[name](), Store(tmp_path)
    import_files(store, [file(sample, "KS25")])
    refusals = []
    for round_number in range(ROUNDS):
        data, before = damaged(sample, rng), store.versions()
        try:
            # Storing takes far longer than reading, so only some rounds go that far.
            if round_number % 6:
                records, *_ = cleaned(data, "KS25")
                assert records["deck"].dropna().isin(range(10)).all()
                assert (records["deck_area_m2"].dropna() > 0).all()
            else:
                report = import_files(store, [file(data, "KS25")], replace=True)
                assert report.rows_read == report.rows_kept + report.rows_set_aside
                assert summarise(store.open()).bridges > 0
        except InputError as error:
            refusals.append(str(error))
            assert store.versions() == before
    assert all("KS25" in message for message in refusals)


def damaged_within(workbook, rng):
    """Damage to a zip's bytes ends at its checksum, and never reaches the XML."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name}
    name = rng.choice([name for name in parts if name.startswith("xl/")])
    if rng.random() < 0.2:
        return zipped(parts | {name: damaged(parts[name], rng)})
    for _ in range(rng.choice([1, 3])):
        value = rng.choice(list(re.finditer(rb'(?<==")[^"]*|(?<=[vt]>)[^<]+', parts[name])))
        parts[name] = parts[name][: value.start()] + rng.choice(IN_XML) + parts[name][value.end() :]
    return zipped(parts)


def reshaped(value, rng):
    """Valid JSON still, with values of other kinds here and there."""
    if rng.random() < 0.02:
        return rng.choice(IN_JSON)
    if isinstance(value, dict):
        return {key: reshaped(item, rng) for key, item in value.items() if rng.random() > 0.01}
    return [reshaped(item, rng) for item in value] if isinstance(value, list) else value


def well_formed_damage(name, rng):
    if name.endswith("xlsx"):
        return damaged_within((CASES / name).read_bytes(), rng)
    return json.dumps(reshaped(json.loads(SAMPLES[name]()), rng))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["merged-cells/ids.xlsx", "strict-xlsx/strict.xlsx", "SNBI", "GeoJSON", "ArcGIS JSON"]
)
def test_a_well_formed_file_of_nonsense_is_read_or_refused(name):
    rng, refusals = random.Random(name), []
    for _ in range(ROUNDS):
        try:
            records, *_ = cleaned(well_formed_damage(name, rng), "KS25")
            assert records["deck"].dropna().isin(range(10)).all()
            assert records["latitude"].dropna().between(-90, 90).all()
        except InputError as error:
            refusals.append(str(error))
    assert len(refusals) < ROUNDS
    assert all("KS25" in message for message in refusals)


def test_a_damaged_mapping_is_read_or_refused():
    rng, sample, outcomes = random.Random(1), (DATA / "example_mapping.toml").read_bytes(), set()
    for _ in range(500):
        try:
            outcomes.add(type(read_mapping(file(damaged(sample, rng)))).__name__)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"ColumnMapping", "refused"}
