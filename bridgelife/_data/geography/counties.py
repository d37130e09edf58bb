"""Names for the county codes in federal files."""

import functools

import pandas as pd

from bridgelife._data.geography.places import places

# Census codes are nearly all odd, so about half of an agency's own 1, 2, 3... would pass for them.
_LEAST_SHARE_KNOWN = 0.9


def county_names(bridges: pd.DataFrame) -> "pd.Series[str]":
    """Each bridge's ``county`` by name, where it is the Census Bureau's code in its ``state``.

    Anything else stays as it is: a name, an unknown code, and every code of a state whose counties
    are numbered in some other way.
    """
    state, county = bridges["state"], bridges["county"]
    names = (state + " " + county).map(_names_by_code())
    numbered = county.str.fullmatch(r"[1-9]\d*")
    share_known = names.notna()[numbered].groupby(state[numbered]).mean()
    census_states = share_known.index[share_known >= _LEAST_SHARE_KNOWN]
    return county.mask(names.notna() & state.isin(census_states), names.astype("str"))


@functools.cache
def _names_by_code() -> "pd.Series[str]":
    """Keyed as "CO 31" and as "CO 8031". An import drops a code's leading zeros."""
    counties = places()[places()["county"] != ""]
    names = {
        f"{state} {code.lstrip('0')}": name
        for state, county, fips, name in counties[["state", "county", "fips", "name"]].to_numpy()
        for code in (county, fips)
    }
    return pd.Series(names)
