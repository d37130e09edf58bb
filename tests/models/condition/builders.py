"""Small networks for the tests of rating-based models."""

from functools import cache

import numpy as np
import pandas as pd

from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import network_from_records

YEAR = 2020
# Items that take time to read, and that no forecast of a deck uses.
BELOW_THE_DECK = ["culvert", "channel"]


def edition(**columns):
    """A network of one edition, from columns of equal length or single values."""
    records = pd.DataFrame({name: np.atleast_1d(v) for name, v in _broadcast(columns).items()})
    return network_from_records(records.assign(bridge_id=_ids(len(records)), year=YEAR))


def histories(ratings, first_year=2000, component="deck", **columns):
    """A network from one list of yearly ratings a bridge; None is a year without a record."""
    rows = [
        {"bridge_id": bridge_id, "year": first_year + offset, component: rating, **columns}
        for bridge_id, series in zip(_ids(len(ratings)), ratings, strict=True)
        for offset, rating in enumerate(series)
        if rating is not None
    ]
    return network_from_records(pd.DataFrame(rows))


def median_years(reached):
    """The first year in which half have ended, for a forecast that starts a year from now."""
    return (reached < 0.5).sum(axis=1) + 1


def _ids(count):
    return [f"{number:06d}" for number in range(count)]


def _broadcast(columns):
    return dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))


@cache
def simulated(seed=0, **truth):
    return network_from_records(generate(Truth(**truth), seed))


@cache
def massachusetts(real_data):
    path = real_data / "history" / "massachusetts_2000_2016.csv"
    return network_from_records(pd.read_csv(path))


def rated(network, component="deck"):
    return network.inventory.dropna(subset=component)
