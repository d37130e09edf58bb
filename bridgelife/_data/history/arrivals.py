"""How each inspection's rating came about, as far as the records show."""

import numpy as np
import pandas as pd

from bridgelife._data.history.inspections import after_long_gap
from bridgelife._data.history.reratings import rerated


def describe_arrivals(seen: pd.DataFrame, states: "pd.Series[str]") -> pd.DataFrame:
    """The rows of `find_inspections`, given each bridge's state, with three more columns:

    rerated
        Whether its edition re-rated the whole stock, so that a change is neither wear nor work.
    watched
        Whether a change would have a known date: the inspection before was recent, and rated alike.
    raised
        Whether the rating rose by a repair, and not by a rebuild or a re-rating.
    """
    anew = rerated(seen, states)
    change, rose = seen["change"].array, np.diff(seen["rating"].to_numpy(), prepend=0) > 0
    comparable = (change != "first") & ~anew
    return seen.assign(
        rerated=anew,
        watched=comparable & ~after_long_gap(seen),
        raised=comparable & rose & (change != "rebuild"),
    )
