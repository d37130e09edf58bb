"""Load rating: the IABSE paper's tables, simulations with known truth, and Colorado's file."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bridgelife._core.errors import InputError, NotEnoughDataError
from bridgelife._core.vocabulary import TONNES_PER_US_TON
from bridgelife._data.network import network_from_records
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from bridgelife._models.capacity.load_chain import LoadChain
from bridgelife._models.capacity.load_fit import connecticut_load_model
from bridgelife._models.capacity.load_study import study_load_ratings

CONNECTICUT = connecticut_load_model()
LEVELS, SCALES, SHAPE = (60.0, 45.0, 30.0), np.array([30.0, 60.0, 120.0]), 1.5


@cache
def usual():
    return simulated()


def simulated(count=6000, years=(2020,), **columns):
    """Bridges that each fall to every level at one and the same percentile of its Weibull age."""
    rng = np.random.default_rng(4)
    built = 2020 - rng.integers(1, 90, count)
    falls = SCALES * rng.exponential(size=(count, 1)) ** (1 / SHAPE)
    editions = [
        pd.DataFrame(
            {"bridge_id": np.arange(count).astype(str), "year": year, "year_built": built}
        ).assign(operating_rating_t=70 - 15 * (falls <= (year - built)[:, None]).sum(1), **columns)
        for year in years
    ]
    return network_from_records(pd.concat(editions))


def study_of(network, bridge=None, **options):
    return study_load_ratings(network, bridge, levels_t=LEVELS, posting_t=30.0, **options)


def test_table_1_cuts_us_tons_into_eleven_states_that_include_their_upper_limit():
    tons = np.array([98, 97.5, 82.6, 82.5, 70, 67.5, 47.5, 42.6, 42.5, 0])
    stored = (tons * TONNES_PER_US_TON).astype("float32")
    assert (CONNECTICUT.chain.state_of(stored) + 1).tolist() == [1, 2, 2, 3, 5, 6, 10, 10, 11, 11]


def test_table_3_staying_ten_years_in_states_5_to_7():
    staying = np.diag(CONNECTICUT.interval_matrix(10))
    assert staying[4:7] == pytest.approx([0.636, 0.769, 0.904], abs=5e-4)
    assert CONNECTICUT.holding_times().loc[10].to_numpy() == pytest.approx(staying)


def test_table_3_moves_from_states_5_to_7():
    matrix = CONNECTICUT.interval_matrix(10)
    printed = {(5, 6): 0.323, (5, 7): 0.039, (6, 7): 0.221, (6, 8): 0.010, (7, 8): 0.094}
    assert {move: matrix.loc[move] for move in printed} == pytest.approx(printed, abs=0.004)


def test_table_3_corrected_for_the_other_states():
    staying = np.diag(CONNECTICUT.interval_matrix(10))
    assert staying[:4] == pytest.approx([0.123, 0.328, 0.447, 0.541], abs=5e-4)
    assert staying[7:] == pytest.approx([0.939, 0.900, 0.635, 1], abs=5e-4)


@pytest.mark.parametrize("years", [1, 10, 60])
def test_the_interval_matrix_against_a_simulation_of_the_holding_times(years):
    rng, a, k = np.random.default_rng(1), CONNECTICUT.chain.a, CONNECTICUT.chain.k
    trials = 200_000
    arrivals = (rng.exponential(size=(trials, 9)) / a[:-1]) ** (1 / k[:-1])
    arrivals = np.column_stack([np.zeros(trials), arrivals])
    stays = (arrivals**k + rng.exponential(size=(trials, 10)) / a) ** (1 / k) - arrivals
    matrix = CONNECTICUT.interval_matrix(years).to_numpy()
    for start in range(10):
        state = start + (stays[:, start:].cumsum(axis=1) <= years).sum(axis=1)
        assert matrix[start] == pytest.approx(np.bincount(state, minlength=11) / trials, abs=0.004)


@pytest.mark.parametrize("seed", range(5))
def test_rows_sum_to_1_and_no_rating_rises_even_where_curves_cross(seed):
    rng = np.random.default_rng(seed)
    crossing = LoadChain(
        np.arange(80.0, 20, -10), 10 ** rng.uniform(-6, 0, 6), rng.uniform(0.1, 3, 6)
    )
    for chain in (CONNECTICUT.chain, crossing):
        for matrices in (chain.interval_probabilities(100), chain.yearly_moves(300)):
            assert matrices.sum(axis=-1) == pytest.approx(1, abs=1e-9)
            assert matrices.min() > -1e-12
            assert not np.tril(matrices, -1).any()


def test_one_edition_recovers_known_curves():
    table = study_of(usual()).model.table
    assert table["k"].to_numpy() == pytest.approx(SHAPE, rel=0.08)
    assert (table["a"] ** (-1 / table["k"])).to_numpy() == pytest.approx(SCALES, rel=0.06)


def test_ratings_cut_off_at_the_federal_ceiling_give_the_curves_of_the_whole_ratings():
    records = usual().inventory[["bridge_id", "year", "year_built", "operating_rating_t"]]
    tons = 2 * records["operating_rating_t"]  # 140, 110, 80 and 50
    whole, cut = (
        study_load_ratings(
            network_from_records(records.assign(operating_rating_t=ratings).reset_index(drop=True)),
            levels_t=[120, 99.9, 90],
            posting_t=60.0,
        ).model
        for ratings in (tons, tons.clip(upper=99.9))
    )
    pd.testing.assert_frame_equal(cut.table[2:], whole.table[2:])
    assert whole.chain.levels_t.tolist() == [120, 99.9, 90, 60]
    assert cut.chain.levels_t.tolist() == [90, 60]
    assert cut.table["remark"][:2].str.contains("at least 99.9").all()
    assert f"For {(tons > 99.9).sum():,} bridges the rating is 99.9" in str(cut.notes)


def test_the_forecast_by_age_counts_the_falls_that_then_happen():
    check = study_of(simulated(years=(2020, 2030))).check().iloc[0]
    assert check["origin"] == 2020
    assert check["observed"] > 300
    assert check["expected"] == pytest.approx(check["observed"], rel=0.12)


def test_editions_over_ten_years_apart_are_checked_too():
    check = study_of(simulated(years=(2015, 2030))).check().iloc[0]
    assert check["origin"] == 2015
    assert check["p05"] < check["observed"] < check["p95"]


def test_the_band_is_the_forecast_at_the_stated_hazards():
    forecast = study_of(usual()).forecast(2025)
    factors = np.exp(1.645 * 1.2 * np.array([[-1], [1]]))
    limits = (1 - (1 - forecast.at_risk.to_numpy()) ** factors).sum(axis=1)
    assert forecast.band.loc[2025].to_numpy() == pytest.approx(limits, rel=0.15)
    assert forecast.band.loc[2020].tolist() == [0, 0]


def test_the_papers_forecast_is_equation_2():
    network = simulated(200)
    forecast = study_load_ratings(network, published=True).forecast(2030, method="semi-markov")
    today = forecast.states.loc[2020].to_numpy()
    # 70, 55, 40 and 25 metric tons are 77.2, 60.6, 44.1 and 27.6 US tons.
    assert np.flatnonzero(today).tolist() == [3, 6, 9, 10]
    later = today @ CONNECTICUT.interval_matrix(10).to_numpy()
    assert forecast.states.loc[2030].to_numpy() == pytest.approx(later)
    assert forecast.already + forecast.newly == pytest.approx(200 * later[-1])


def test_a_bridge_takes_a_wider_group_where_its_own_is_too_small():
    network = simulated(material="steel", design_load=["H15"] * 10 + ["HS20"] * 5990)
    groups = {}
    for design_load, bridges in network.inventory.groupby("design_load"):
        study = study_of(network, bridges.iloc[:1])
        groups[design_load] = study.model.group
        assert len(study.forecast(2040).chances) == 1
    assert groups == {"H15": "steel bridges", "HS20": "steel HS20 bridges"}


def test_the_posting_level_replaces_a_cut_beside_it():
    study = study_load_ratings(usual(), levels_t=LEVELS, posting_t=45.04)
    assert study.model.table["level_t"].tolist() == [60, 45.04, 30]
    with pytest.raises(InputError, match="apart"):
        study_load_ratings(usual(), levels_t=[45, 45.04])


def test_what_cannot_be_fitted_is_explained():
    with pytest.raises(NotEnoughDataError, match=r"needs 50 bridges .* there are 30"):
        study_of(simulated(30))
    records = usual().inventory[["bridge_id", "year", "year_built", "operating_rating_t"]]
    records = records.reset_index(drop=True)
    shuffled = np.random.default_rng(0).permutation(records["year_built"])
    with pytest.raises(NotEnoughDataError, match="not clearly rated lower"):
        study_of(network_from_records(records.assign(year_built=shuffled)))
    with pytest.raises(NotEnoughDataError, match="item 64"):
        study_of(network_from_records(records.drop(columns="operating_rating_t")))
    with pytest.raises(NotEnoughDataError, match="Fewer than 10 are at or below it"):
        study_load_ratings(usual(), posting_t=5.0).forecast(2030)
    with pytest.raises(InputError, match=r"one of the model's, in metric tons: 88\.451"):
        study_load_ratings(usual(), posting_t=30.0, published=True).forecast(2030)


def test_colorado(real_data, tmp_path):
    path, store = real_data / "fhwa/CO22.txt", Store(tmp_path / "store")
    import_files(store, [path])
    study = study_load_ratings(store.open(), material="steel", design_load="HS20")
    forecast = study.forecast(2037)

    columns = ["STRUCTURE_KIND_043A", "DESIGN_LOAD_031", "OPERATING_RATING_064"]
    raw = pd.read_csv(path, usecols=columns, dtype={"DESIGN_LOAD_031": str}, quoting=3)
    group = raw["STRUCTURE_KIND_043A"].isin([3, 4]) & (raw["DESIGN_LOAD_031"] == "5")
    tons = raw.loc[group, "OPERATING_RATING_064"]
    assert forecast.already == (tons <= 35 * TONNES_PER_US_TON).sum() > 50
    assert forecast.states.sum(axis="columns").to_numpy() == pytest.approx(1)
    assert forecast.posted.is_monotonic_increasing
    fitted = study.model.curves().iloc[:, -1]
    # The curve misses the first ten years, where it has 99% above the level and the file has 84%.
    seen = study.model.observed.query("level_t < 32 and 10 < age < 70")
    assert np.interp(seen["age"], fitted.index, fitted) == pytest.approx(seen["above"], abs=0.1)
    assert any("cannot tell wear" in note for note in forecast.notes)
    with pytest.raises(NotEnoughDataError, match="cannot be checked"):
        study.check()


def test_marylands_strongest_bridges_count(real_data, tmp_path):
    path, store = real_data / "fhwa/MD22.txt", Store(tmp_path / "store")
    import_files(store, [path])
    model = study_load_ratings(store.open(), material="steel").model
    level = 82.5 * TONNES_PER_US_TON
    fitted = model.curves().loc[50].iloc[np.abs(model.chain.levels_t - level).argmin()]

    raw = pd.read_csv(path, quoting=3, low_memory=False)
    buried = (raw["CULVERT_COND_062"] != "N") & (raw["OPERATING_RATING_064"] == 99.9)
    steel = raw[raw["STRUCTURE_KIND_043A"].isin([3, 4]) & ~buried].dropna(
        subset="OPERATING_RATING_064"
    )
    ages = 2022 - steel[["YEAR_BUILT_027", "YEAR_RECONSTRUCTED_106"]].max(axis="columns")
    ages, above = ages.clip(lower=0.5).to_numpy(), steel["OPERATING_RATING_064"] > level
    sample = stats.CensoredData(left=ages[~above], right=ages[above])
    shape, _, scale = stats.weibull_min.fit(sample, 1, floc=0, scale=50)
    assert fitted == pytest.approx(stats.weibull_min.sf(50, shape, scale=scale), abs=0.002)
    assert fitted == pytest.approx(0.45, abs=0.005)
