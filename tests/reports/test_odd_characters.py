"""Whatever a name holds, every file opens and every page draws."""

import csv
import io
import json
import sys

import pandas as pd
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from bridgelife._cli.main import main
from bridgelife._core.safe_csv import to_csv
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife._reports.spreadsheet import Sheet, to_xlsx
from tests.dashboard.pages import run_page, words

MARK = "\N{REPLACEMENT CHARACTER}"
NAME = "Mill\ufffe\uffff\x01Creek é橋"
SHOWN = f"Mill{MARK * 3}Creek é橋"


def allowed_in_xml(character):
    """The production Char of XML 1.0, section 2.2."""
    code = ord(character)
    return (
        code in (9, 10, 13) or 0x20 <= code <= 0xD7FF or 0xE000 <= code <= 0xFFFD or code > 0xFFFF
    )


def cells_of(*texts):
    book = to_xlsx([Sheet("Names", pd.DataFrame({"name": texts}, dtype=object))])
    return [cell.value for (cell,) in load_workbook(io.BytesIO(book))["Names"].iter_rows(min_row=2)]


def test_a_workbook_keeps_every_character_that_xml_allows_and_marks_the_rest():
    # An XML reader turns a carriage return into a line feed.
    everything = "".join(map(chr, range(sys.maxunicode + 1))).replace("\r", "")
    parts = [everything[start : start + 10_000] for start in range(0, len(everything), 10_000)]
    expected = "".join(c if allowed_in_xml(c) else MARK for c in everything)
    assert "".join(cells_of(*parts)) == expected


def test_text_too_long_for_an_excel_cell_is_visibly_cut():
    fits, cut, wide = cells_of("x" * 32_767, "x" * 32_768, "x" + "🌉" * 20_000)
    assert (fits, cut, wide) == ("x" * 32_767, "x" * 32_766 + "…", "x" + "🌉" * 16_382 + "…")


def test_a_csv_marks_them_in_headings_and_cells_and_hides_no_formula_behind_one():
    table = pd.DataFrame({NAME: [NAME, "\x00=1+1", "\ud800", "two\nlines"]}, dtype=object)
    rows = csv.reader(io.StringIO(to_csv(table).decode("utf-8-sig")))
    assert [text for (text,) in rows] == [SHOWN, SHOWN, f"{MARK}=1+1", MARK, "two\nlines"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command on a store whose poor bridge has the odd name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BRIDGELIFE_STORE", str(tmp_path / "store"))

    def run(*arguments):
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output

    rows = f"Q1,2024,4,1960,500,{NAME}\nQ2,2024,7,1990,500,Elm\n"
    table = "bridge_id,year,deck,year_built,deck_area_m2,name\n" + rows
    (tmp_path / "bridges.csv").write_text(table, encoding="utf-8")
    run("import", "bridges.csv")
    return run


def test_the_workbook_and_the_briefing_of_an_imported_name_and_a_saved_scenario(run, tmp_path):
    settings = Scenario(trials=20, funding_trials=20, horizon=3).to_data()
    settings["costs"]["name"] = "Half\ud800way"
    (tmp_path / "scenario.json").write_text(json.dumps(settings))
    run("report", "--scenario", "scenario.json", "--workbook", "needs.xlsx")
    sheets = pd.read_excel(tmp_path / "needs.xlsx", sheet_name=None)
    assert sorted(sheets["Bridges"]["Name"]) == ["Elm", SHOWN]
    assert "Half?way" in sheets["Assumptions"]["Value"].tolist()
    assert SHOWN in (tmp_path / "briefing.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_pages_mark_them(run):
    assert SHOWN in words(run_page("bridge", "bridge=Q1"))
    option = json.dumps([["Half\ud800way", "Overlay", 1000, 20, 0, 3, 0]])
    page = run_page("life-cycle", f"bridge=Q2&fix_life=true&activities={option}")
    assert any(f"Half{MARK}way" in table.value.to_string() for table in page.dataframe)
