"""One bridge through time: link each edition's records to the bridges seen before."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bridgelife._core.vocabulary import Floats
from bridgelife._data.ingest.records import SCHEMA
from bridgelife._data.ingest.table import Mask, Positions

_Pairs = tuple[Positions, Positions]

EVIDENCE = ["bridge_id", "number", "year", "latitude", "longitude", "year_built", "length_m"]
_NONE_KNOWN = SCHEMA.append(pa.field("lineage", pa.int32())).empty_table()
_EARTH_RADIUS_M = 6_371_000
# The near pass tells twins apart. Old positions are to a tenth of a minute, or 185 m.
_SAME_PLACE_M = (5, 250)
_ELSEWHERE_M = 2000
_LENGTH_TOLERANCE = 0.02
_LENGTH_TOLERANCE_M = 0.5
_MOST_CANDIDATES = 8


class Linker:
    """Gives each of a state's bridges a ``lineage`` number. Feed it the editions in order.

    ``known`` is all that it remembers: each bridge's lineage and latest record, the most recently
    seen first, and within a year in `bridge_order`.
    """

    def __init__(self, known: pa.Table = _NONE_KNOWN) -> None:
        self.known = known.select([*EVIDENCE, "lineage"])

    def link(self, records: pa.Table, *, is_log: bool) -> tuple[Positions, int]:
        """Each record's lineage, and how many were linked although their number changed.

        In a log a bridge's absence means nothing, so a new number is never taken for an old one.
        """
        new = records.select([*EVIDENCE, "previous_number"])
        match = np.full(len(new), -1)
        last_year = pc.max(self.known["year"]).as_py()
        places = [partial(_by_place, radius_m=r, last_year=last_year) for r in _SAME_PLACE_M]
        # A number whose bridge has changed gives way to a better claim, or stands if there is none.
        rules: list[Callable[[pa.Table, pa.Table], _Pairs]] = [
            *(partial(by, strict=True) for by in (_by_id, _by_number)),
            _by_previous_number,
            *(() if is_log else places),
            *(partial(by, strict=False) for by in (_by_id, _by_number)),
        ]
        for pair in rules:
            self._extend(match, new, pair)

        linked = match >= 0
        lineage = (len(self.known) + np.cumsum(~linked) - 1).astype(np.int32)
        lineage[linked] = self.known["lineage"].to_numpy()[match[linked]]
        before = self.known["number"].take(match[linked])
        renumbered = pc.sum(pc.not_equal(new["number"].filter(linked), before), min_count=0)
        latest = new.select(EVIDENCE).append_column("lineage", pa.array(lineage))
        self.known = pa.concat_tables([latest, self.known.filter(self._unclaimed(match))])
        return lineage, renumbered.as_py()

    def _extend(
        self, match: Positions, new: pa.Table, pair: Callable[[pa.Table, pa.Table], _Pairs]
    ) -> None:
        """Pair what is still unpaired, wherever there is one candidate each way."""
        rows, candidates = np.flatnonzero(match < 0), np.flatnonzero(self._unclaimed(match))
        if rows.size and candidates.size:
            left, right = pair(new.take(rows), self.known.take(candidates))
            sole = (np.bincount(left)[left] == 1) & (np.bincount(right)[right] == 1)
            match[rows[left[sole]]] = candidates[right[sole]]

    def _unclaimed(self, match: Positions) -> Mask:
        unclaimed = np.ones(len(self.known), bool)
        unclaimed[match[match >= 0]] = False
        return unclaimed


def _by_id(new: pa.Table, old: pa.Table, *, strict: bool) -> _Pairs:
    return _unless_reused(new, old, _equal(new["bridge_id"], old["bridge_id"]), strict=strict)


def _by_number(new: pa.Table, old: pa.Table, *, strict: bool) -> _Pairs:
    left, right = _equal(new["number"], old["number"])
    rivals = old.select(["number", "year"]).to_pandas().duplicated(keep=False).to_numpy()
    return _unless_reused(new, old, (left[~rivals[right]], right[~rivals[right]]), strict=strict)


def _by_previous_number(new: pa.Table, old: pa.Table) -> _Pairs:
    """The SNBI's previous number, unless it is that of an older bridge which this one replaced."""
    left, right = _equal(new["previous_number"], old["number"])
    replaced = _floats(new, "year_built")[left] > _floats(old, "year_built")[right]
    return left[~replaced], right[~replaced]


def _by_place(new: pa.Table, old: pa.Table, *, radius_m: float, last_year: int) -> _Pairs:
    """Bridges of the last edition that agree in position, year built and length."""
    from scipy.spatial import KDTree  # slow to load, and needed only when numbers change

    # A year's difference in construction counts as further than any radius.
    here, there = (
        np.column_stack([_points_m(table), _floats(table, "year_built") * _ELSEWHERE_M])
        for table in (new, old)
    )
    rows = np.flatnonzero(np.isfinite(here).all(axis=1))
    candidates = np.flatnonzero(
        np.isfinite(there).all(axis=1) & (_floats(old, "year") == last_year)
    )
    distance, nearest = KDTree(there[candidates]).query(
        here[rows], k=_MOST_CANDIDATES, distance_upper_bound=radius_m
    )
    near = np.isfinite(distance)
    near[near[:, -1]] = False  # a crowd on one spot is a placeholder, not a position
    left, right = rows[np.nonzero(near)[0]], candidates[nearest[near]]
    agree = _length_gap(new, old, (left, right)) <= 1
    return left[agree], right[agree]


def _equal(new: pa.ChunkedArray, old: pa.ChunkedArray) -> _Pairs:
    found = pc.index_in(new, old.combine_chunks(), skip_nulls=True).fill_null(-1).to_numpy()
    return np.flatnonzero(found >= 0), found[found >= 0]


def _unless_reused(new: pa.Table, old: pa.Table, pairs: _Pairs, *, strict: bool) -> _Pairs:
    """Leave out pairs that differ in place, age and length: in any if ``strict``, else in all."""
    left, right = pairs
    differences = [
        np.linalg.norm(_points_m(new)[left] - _points_m(old)[right], axis=1) > _ELSEWHERE_M,
        np.abs(_floats(new, "year_built")[left] - _floats(old, "year_built")[right]) > 0,
        _length_gap(new, old, pairs) > 1,
    ]
    reused = np.any(differences, axis=0) if strict else np.all(differences, axis=0)
    return left[~reused], right[~reused]


def _length_gap(new: pa.Table, old: pa.Table, pairs: _Pairs) -> Floats:
    """The difference in length, in tolerances."""
    length, before = _floats(new, "length_m")[pairs[0]], _floats(old, "length_m")[pairs[1]]
    return np.abs(length - before) / np.maximum(_LENGTH_TOLERANCE * before, _LENGTH_TOLERANCE_M)


def _points_m(records: pa.Table) -> Floats:
    north, east = (np.radians(_floats(records, name)) for name in ("latitude", "longitude"))
    axes = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return _EARTH_RADIUS_M * np.column_stack(axes)


def _floats(records: pa.Table, name: str) -> Floats:
    return records[name].to_numpy().astype(float)
