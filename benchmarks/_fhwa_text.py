"""Synthetic networks written as FHWA writes the nation: a delimited file a year, 123 columns."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from filelock import FileLock

from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.ingest.states import us_state

_STATE_CODES = tuple(code for code in map("{:02}".format, [*range(57), 72]) if us_state(code))
_WRITERS = 2  # each holds a whole state's history

_HEADINGS = """
STATE_CODE_001 STRUCTURE_NUMBER_008 RECORD_TYPE_005A ROUTE_PREFIX_005B SERVICE_LEVEL_005C
ROUTE_NUMBER_005D DIRECTION_005E HIGHWAY_DISTRICT_002 COUNTY_CODE_003 PLACE_CODE_004
FEATURES_DESC_006A CRITICAL_FACILITY_006B FACILITY_CARRIED_007 LOCATION_009 MIN_VERT_CLR_010
KILOPOINT_011 BASE_HWY_NETWORK_012 LRS_INV_ROUTE_013A SUBROUTE_NO_013B LAT_016 LONG_017
DETOUR_KILOS_019 TOLL_020 MAINTENANCE_021 OWNER_022 FUNCTIONAL_CLASS_026 YEAR_BUILT_027
TRAFFIC_LANES_ON_028A TRAFFIC_LANES_UND_028B ADT_029 YEAR_ADT_030 DESIGN_LOAD_031 APPR_WIDTH_MT_032
MEDIAN_CODE_033 DEGREES_SKEW_034 STRUCTURE_FLARED_035 RAILINGS_036A TRANSITIONS_036B APPR_RAIL_036C
APPR_RAIL_END_036D HISTORY_037 NAVIGATION_038 NAV_VERT_CLR_MT_039 NAV_HORR_CLR_MT_040
OPEN_CLOSED_POSTED_041 SERVICE_ON_042A SERVICE_UND_042B STRUCTURE_KIND_043A STRUCTURE_TYPE_043B
APPR_KIND_044A APPR_TYPE_044B MAIN_UNIT_SPANS_045 APPR_SPANS_046 HORR_CLR_MT_047
MAX_SPAN_LEN_MT_048 STRUCTURE_LEN_MT_049 LEFT_CURB_MT_050A RIGHT_CURB_MT_050B ROADWAY_WIDTH_MT_051
DECK_WIDTH_MT_052 VERT_CLR_OVER_MT_053 VERT_CLR_UND_REF_054A VERT_CLR_UND_054B LAT_UND_REF_055A
LAT_UND_MT_055B LEFT_LAT_UND_MT_056 DECK_COND_058 SUPERSTRUCTURE_COND_059 SUBSTRUCTURE_COND_060
CHANNEL_COND_061 CULVERT_COND_062 OPR_RATING_METH_063 OPERATING_RATING_064 INV_RATING_METH_065
INVENTORY_RATING_066 STRUCTURAL_EVAL_067 DECK_GEOMETRY_EVAL_068 UNDCLRENCE_EVAL_069
POSTING_EVAL_070 WATERWAY_EVAL_071 APPR_ROAD_EVAL_072 WORK_PROPOSED_075A WORK_DONE_BY_075B
IMP_LEN_MT_076 DATE_OF_INSPECT_090 INSPECT_FREQ_MONTHS_091 FRACTURE_092A UNDWATER_LOOK_SEE_092B
SPEC_INSPECT_092C FRACTURE_LAST_DATE_093A UNDWATER_LAST_DATE_093B SPEC_LAST_DATE_093C
BRIDGE_IMP_COST_094 ROADWAY_IMP_COST_095 TOTAL_IMP_COST_096 YEAR_OF_IMP_097 OTHER_STATE_CODE_098A
OTHER_STATE_PCNT_098B OTHR_STATE_STRUC_NO_099 STRAHNET_HIGHWAY_100 PARALLEL_STRUCTURE_101
TRAFFIC_DIRECTION_102 TEMP_STRUCTURE_103 HIGHWAY_SYSTEM_104 FEDERAL_LANDS_105
YEAR_RECONSTRUCTED_106 DECK_STRUCTURE_TYPE_107 SURFACE_TYPE_108A MEMBRANE_TYPE_108B
DECK_PROTECTION_108C PERCENT_ADT_TRUCK_109 NATIONAL_NETWORK_110 PIER_PROTECTION_111
BRIDGE_LEN_IND_112 SCOUR_CRITICAL_113 FUTURE_ADT_114 YEAR_OF_FUTURE_ADT_115 MIN_NAV_CLR_MT_116
FED_AGENCY SUBMITTED_BY BRIDGE_CONDITION LOWEST_RATING DECK_AREA
"""
# Every item that an import does not read holds this, which gives rows their real 430 bytes.
_FILLER = "10"
_OWNERS = {
    "State highway agency": "01",
    "County highway agency": "02",
    "City or municipal highway agency": "04",
}
_MATERIALS = {"concrete": "1", "steel": "3", "prestressed": "5", "timber": "7"}
_DESIGN_LOADS = {"H15": "2", "H20": "4", "HS20": "5"}
_STATUSES = {"open": "A", "posted": "P", "closed": "K"}


class Totals(NamedTuple):
    """What a store must agree with before its speed counts."""

    rows: int
    bridges: int
    rating_sum: int
    traffic_sum: int

    @classmethod
    def of(cls, records: pd.DataFrame) -> Self:
        def total(column: str) -> int:
            return int(np.nansum(records[column].to_numpy(), dtype=float))

        bridges = records["bridge" if "bridge" in records else "bridge_id"].nunique()
        return cls(len(records), bridges, sum(map(total, COMPONENTS)), total("adt"))


def write_files(folder: Path, bridges: int, editions: int) -> Totals:
    """Write ``YYYY.txt`` for each edition. The states come in whatever order they are ready."""
    with ProcessPoolExecutor(_WRITERS, multiprocessing.get_context("spawn")) as writers:
        add_state = partial(_add_state, folder, editions)
        totals = list(writers.map(add_state, _STATE_CODES, _state_sizes(bridges)))
    return Totals(*map(sum, zip(*totals, strict=True)))


def _add_state(folder: Path, editions: int, code: str, bridges: int) -> Totals:
    records = generate(Truth(bridges=bridges, editions=editions), seed=int(code))
    headings, items = _HEADINGS.split(), _items(records, code)
    fields = [items.get(heading, _FILLER) for heading in headings]
    lines = pc.binary_join_element_wise(*fields, ",").combine_chunks()
    for year, rows in records.groupby("year").indices.items():
        edition = pa.ListArray.from_arrays([0, len(rows)], lines.take(rows))
        text = pc.binary_join(edition, "\r\n")[0].as_buffer()
        with FileLock(folder.with_suffix(".lock")), (folder / f"{year}.txt").open("ab") as file:
            if not file.tell():
                file.write(",".join(headings).encode() + b"\r\n")
            file.writelines([text, b"\r\n"])
    return Totals.of(records)


def _state_sizes(bridges: int) -> list[int]:
    """As uneven as real states: of 624,000 bridges, the largest of 52 has about 56,000."""
    weights = -np.log((np.arange(len(_STATE_CODES)) + 0.5) / len(_STATE_CODES))
    edges = np.round(bridges * np.cumsum(weights) / weights.sum())
    return np.diff(edges, prepend=0).clip(1).astype(int).tolist()


def _items(records: pd.DataFrame, state_code: str) -> dict[str, pa.ChunkedArray | str]:
    number, date = records["bridge_id"], records["inspection_date"].dt
    columns = {
        "STRUCTURE_NUMBER_008": number.str.rjust(15),
        "HIGHWAY_DISTRICT_002": pd.factorize(records["district"])[0] + 1,
        "COUNTY_CODE_003": pd.factorize(records["county"])[0] + 1,
        "FEATURES_DESC_006A": "'" + records["crossing"] + "'",
        "FACILITY_CARRIED_007": "'" + records["road"] + "'",
        "LOCATION_009": f"'MARKER {state_code}-" + number + "'",
        "LAT_016": _packed(records["latitude"]),
        "LONG_017": _packed(records["longitude"]),
        "DETOUR_KILOS_019": records["detour_km"].fillna(199),
        "OWNER_022": records["owner"].map(_OWNERS),
        "FUNCTIONAL_CLASS_026": np.where(records["rural"], "09", "19"),
        "YEAR_BUILT_027": records["year_built"],
        "ADT_029": records["adt"],
        "DESIGN_LOAD_031": records["design_load"].map(_DESIGN_LOADS),
        "APPR_WIDTH_MT_032": records["width_m"],
        "OPEN_CLOSED_POSTED_041": records["status"].map(_STATUSES),
        "STRUCTURE_KIND_043A": records["material"].map(_MATERIALS),
        "MAX_SPAN_LEN_MT_048": records["max_span_m"],
        "STRUCTURE_LEN_MT_049": records["length_m"],
        "DECK_WIDTH_MT_052": records["width_m"].where(records["culvert"].isna(), 0),
        "DECK_COND_058": records["deck"],
        "SUPERSTRUCTURE_COND_059": records["superstructure"],
        "SUBSTRUCTURE_COND_060": records["substructure"],
        "CHANNEL_COND_061": records["channel"],
        "CULVERT_COND_062": records["culvert"],
        "OPERATING_RATING_064": records["operating_rating_t"],
        # The generator rates neither of these, but a real file does, and they take memory.
        "DECK_GEOMETRY_EVAL_068": (records["width_m"] // 2).clip(2, 9),
        "SCOUR_CRITICAL_113": records["channel"],
        "DATE_OF_INSPECT_090": date.month * 100 + date.year % 100,
        "HIGHWAY_SYSTEM_104": records["nhs"],
        "YEAR_RECONSTRUCTED_106": records["year_reconstructed"].fillna(0),
        "PERCENT_ADT_TRUCK_109": records["truck_percent"],
    }
    table = pa.Table.from_pandas(pd.DataFrame(columns), preserve_index=False)
    texts = {name: table[name].cast(pa.string()).fill_null("N") for name in columns}
    return texts | {"STATE_CODE_001": state_code, "RECORD_TYPE_005A": "1"}


def _packed(degrees: "pd.Series[float]") -> "pd.Series[int]":
    """Degrees, minutes and hundredths of seconds, run together."""
    hundredths = (degrees.abs() * 360_000).round().astype(int)
    return hundredths // 360_000 * 10**6 + hundredths // 6000 % 60 * 10**4 + hundredths % 6000
