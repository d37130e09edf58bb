import csv
import io
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from bridgelife._core.safe_csv import to_csv
from bridgelife._planning.scenario.recommended import RECOMMENDED
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife._reports.workbook import make_workbook
from tests.planning.fakes import network_of

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1", "\t=1+1"]
QUICK = Scenario(model="national", trials=20, funding_trials=20, horizon=3)


def test_text_in_a_workbook_stays_text():
    names = [*FORMULAS, "#N/A", "007"]
    bridges = [{"name": name, "owner": name, "deck": 3} for name in [*names, "bell\a"]]
    content = make_workbook(network_of(*bridges), QUICK)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f>" in archive.read(part) for part in archive.namelist())
    book = load_workbook(io.BytesIO(content))
    cells = [row[2] for row in book["Bridges"].iter_rows(min_row=2)]
    assert {cell.value for cell in cells} == {*names, "bell\N{REPLACEMENT CHARACTER}"}
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"Assumptions", "Yearly needs", "Percentiles", "Program"} <= set(book.sheetnames)


@pytest.mark.slow
def test_a_workbook_on_the_recommended_settings_holds_the_program_with_its_reasons():
    quick = replace(RECOMMENDED, model="national", trials=20, funding_trials=20, budget=1e7)
    content = make_workbook(network_of({"substructure": 3}), replace(quick, horizon=2))
    sheets = pd.read_excel(io.BytesIO(content), sheet_name=None)
    (reason,) = sheets["Program"]["Reason"]
    assert reason.startswith("Under the safety rule. The substructure is rated 3.")
    (paid,) = sheets["Program"].filter(like="Paid").sum()
    assert sheets["Program by year"].filter(like="Recommended").sum().item() == pytest.approx(paid)


def test_a_workbook_without_costs_says_why_and_keeps_the_forecasts():
    content = make_workbook(network_of({"deck_area_m2": np.nan}), QUICK)
    sheets = pd.read_excel(io.BytesIO(content), sheet_name=None)
    assert "Program" not in sheets
    assert sheets["Summary"]["Summary"].str.contains("Costs cannot be given").any()
    assert 0 < sheets["Bridges"]["Years left"].item() < 100


@pytest.mark.parametrize("dtype", ["str", "category", object])
def test_csv_defuses_formulas_and_leaves_numbers_alone(dtype):
    table = pd.DataFrame({"=a": pd.Series([*FORMULAS, "é", None], dtype=dtype), "n": -1.5})
    rows = list(csv.reader(io.StringIO(to_csv(table).decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["'=a", *(f"'{text}" for text in FORMULAS), "é", ""]
    assert {row[1] for row in rows[1:]} == {"-1.5"}
    assert to_csv(table.iloc[:0]).decode("utf-8-sig") == "'=a,n\r\n"
