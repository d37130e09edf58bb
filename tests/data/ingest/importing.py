"""Short ways to import invented files."""

import gzip
import io
import zipfile
from pathlib import Path

from bridgelife._data.ingest.cleaning.clean import ReadOptions
from bridgelife._data.ingest.edition_year import EVERY_FILE, GivenYears
from bridgelife._data.ingest.files.sources import Source
from bridgelife._data.ingest.mapping import ColumnMapping, read_mapping
from bridgelife._data.ingest.read import read

CASES = Path(__file__).parent / "cases"


def file(content, name="bridges.csv"):
    return Source(name, content if isinstance(content, bytes) else content.encode())


def mapping_file(settings):
    return file(f"format = 1\n{settings}", "mapping.toml")


def cleaned(content, name="bridges.csv", *, mapping=None, year=None, **options):
    """One file's clean records, its report and its findings, without a store."""
    settings = ColumnMapping() if mapping is None else read_mapping(mapping_file(mapping))
    years = GivenYears({} if year is None else {EVERY_FILE: year})
    (reading,) = read(file(content, name), ReadOptions(years, mapping=settings, **options), print)
    report, findings = reading.close()
    assert report.rows_read == report.rows_kept + report.rows_set_aside
    return reading.records.drop_columns("row").to_pandas(), report, findings.to_pandas()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def gzipped(data):
    return gzip.compress(data, mtime=0)


def workbook_parts(rows, after=""):
    """The least that a workbook is, round the XML of one sheet's rows."""
    return {
        "xl/workbook.xml": '<workbook xmlns:r="r"><sheet name="A" r:id="1"/></workbook>',
        "xl/_rels/workbook.xml.rels": '<R><Relationship Id="1" Type="/worksheet" Target="a"/></R>',
        "xl/a": f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>",
    }


def sheet_row(*texts, after=""):
    cells = "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts)
    return f"<row>{cells}{after}</row>"
