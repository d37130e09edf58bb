"""Our rows, read back by openpyxl."""

import io

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from bridgelife._reports.spreadsheet import DOLLARS, Sheet, to_xlsx


def read_back(*sheets):
    return load_workbook(io.BytesIO(to_xlsx(sheets)))


def test_each_kind_of_value_keeps_its_kind_and_a_gap_moves_no_cell():
    columns = {
        "cost": [1234.5, np.nan, -1e-7],
        "year": pd.array([None, 2030, 0], dtype="Int64"),
        "safe": [True, False, True],
        "name": ["=1+1", None, " <a> & '007' "],
        "value": pd.Series([1, True, "1"], dtype=object),
        "far": [np.inf, 0.0, 1e300],
    }
    page = read_back(Sheet("One", pd.DataFrame(columns, index=range(3)), {"cost": "dollars"}))[
        "One"
    ]
    rows = list(page.iter_rows(min_row=2))
    assert [[cell.value for cell in row] for row in rows] == [
        [1234.5, None, True, "=1+1", 1, None],
        [None, 2030, False, None, True, 0],
        [-1e-7, 0, True, " <a> & '007' ", "1", 1e300],
    ]
    assert [row[4].data_type for row in rows] == ["n", "b", "s"]
    assert (rows[0][3].data_type, rows[0][0].number_format) == ("s", DOLLARS)


def test_every_row_of_a_long_sheet_is_there_beside_an_empty_sheet():
    numbers = pd.DataFrame({"number": range(4321)})
    book = read_back(Sheet("None", numbers[:0]), Sheet("Many", numbers))
    assert [cell.value for cell in book["None"]["A"]] == ["Number"]
    assert [cell.value for cell in book["Many"]["A"]] == ["Number", *range(4321)]


def test_a_value_that_no_cell_can_hold_is_refused():
    with pytest.raises(TypeError, match="cannot hold a tuple"):
        to_xlsx([Sheet("One", pd.DataFrame({"pair": [(1, 2)]}))])
