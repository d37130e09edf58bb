"""A network of bridges and its inspection history: what every model reads."""

import functools
import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.cache import Memo
from bridgelife._core.errors import InputError, tuple_of
from bridgelife._core.vocabulary import COMPONENTS, RATED_ITEMS
from bridgelife._data.columns import DETAIL_COLUMNS, FILTER_COLUMNS, HISTORY_COLUMNS
from bridgelife._data.geography.counties import county_names
from bridgelife._data.history.arrivals import describe_arrivals
from bridgelife._data.history.history import History
from bridgelife._data.history.inspections import (
    find_inspections,
    find_origins,
    origins_at,
    record_times,
)

T = TypeVar("T")
P = ParamSpec("P")
Settings = TypeVar("Settings")

# Pairs of a column and the labels to keep. A tuple, so that it can key a cache.
Filters = tuple[tuple[str, tuple[str, ...]], ...]
# Given a result's name and how to compute it, gives the result. It outlasts the process.
Disk = Callable[[str, Callable[[], Any]], Any]
# Marks the name of a result that depends on settings, of which there can be any number.
BY_SETTINGS = "@"

UNKNOWN = "Unknown"
_MOST_FILTER_LABELS = 1000
_MOST_NUMERIC_LABELS = 30
_KEPT_TABLES = 256
_KEPT_SELECTIONS = 16


def _no_disk(_name: str, compute: Callable[[], T]) -> T:
    return compute()


@dataclass(frozen=True, eq=False)
class Network:
    """Bridges and their history, from one data version. Treat its tables as read-only.

    Attributes
    ----------
    details
        One row for each bridge ever seen, with its latest description. The index, ``bridge``, is
        an integer key that follows a bridge through renumbering.
    editions
        The editions held for each state, oldest first.
    version
        The data version.
    synthetic
        Whether the bridges are generated and not real.
    notes
        What a reader of any result should know about these data, such as a converted scale.
    """

    _history: History = field(repr=False)
    details: pd.DataFrame = field(repr=False)
    editions: Mapping[str, tuple[int, ...]] = field(repr=False)
    version: str
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    # What this is a selection of. Its tables have the same rows for the same bridges.
    _whole: "Network | None" = field(default=None, repr=False)
    _disk: Disk = field(default=_no_disk, repr=False)
    _tables: Memo = field(default_factory=lambda: Memo(_KEPT_TABLES), init=False, repr=False)
    _subsets: Memo = field(default_factory=lambda: Memo(_KEPT_SELECTIONS), init=False, repr=False)

    @property
    def years(self) -> tuple[int, ...]:
        """Every edition held for any state, oldest first."""
        return tuple(sorted({year for years in self.editions.values() for year in years}))

    @property
    def own_columns(self) -> tuple[str, ...]:
        """The agency's own columns: numbers are covariates, and any with few values a filter."""
        return tuple(self._history.own_columns)

    @property
    def history(self) -> pd.DataFrame:
        """One row a bridge and edition, in that order, with the history columns and the agency's.

        It is read into memory at first use, at about 85 bytes a row. No analysis needs that.
        """
        return self._tables.get("history", self._history.records)

    @property
    def inventory(self) -> pd.DataFrame:
        """Today's bridges, those in their state's latest edition, indexed by ``bridge``.

        It has the latest value of every column, and on the clock of `inspections`:

        built
            The year of construction or reconstruction; NaN where the age is unknown.
        county_name
            ``county`` by name where it is a code, with its state if there are several: "Kent, DE".
        inspected
            When the ratings were last observed.
        <item>_since, <item>_since_known
            When each rated item was first seen at its present rating, and whether it was seen to
            arrive then. If not, as after a long gap, it may have had that rating for longer.
        <item>_repaired
            Whether its present rating was reached by a rise that was no rebuild or re-rating.
        """
        return self._kept("inventory", self._inventory)

    def select(self, filters: Filters | Mapping[str, Iterable[str]]) -> "Network":
        """The bridges, past ones included, whose latest labels match every filter.

        A county answers to its code and to its name. Either alone matches in every state, and a
        name such as "Kent, DE" in just one.
        """
        chosen = as_filters(filters)
        return self._subsets.get(chosen, lambda: self._select(chosen)) if chosen else self

    def as_of(self, year: int) -> "Network":
        """The network as it was known when the edition of ``year`` was the latest."""

        def cut() -> Network:
            editions = {s: tuple(y for y in ys if y <= year) for s, ys in self.editions.items()}
            held = {state: years for state, years in editions.items() if years}
            return replace(self._with(self._history.until(year)), editions=held)

        return self._subsets.get(year, cut)

    def labels(self, column: str) -> "pd.Series[str]":
        """Each bridge's latest value of a column as text, the way that filters name it."""
        if column not in (*FILTER_COLUMNS, *DETAIL_COLUMNS, "county_name", *self.own_columns):
            choices = ", ".join(self.filter_options()) or "none"
            raise InputError(f"There is no column {column!r} to filter by. There are: {choices}.")
        return self._tables.get(("labels", column), lambda: _as_labels(self._latest()[column]))

    def filter_options(self) -> dict[str, tuple[str, ...]]:
        """For each column that divides today's bridges into groups, the labels of the groups."""

        def options() -> dict[str, tuple[str, ...]]:
            found = {}
            for column in (*FILTER_COLUMNS, *self.own_columns):
                labels = self.labels(column).loc[self.inventory.index].unique()
                if len(labels) > 1 and (
                    column in FILTER_COLUMNS or self._groups(column, len(labels))
                ):
                    found[column] = tuple(sorted(labels))
            return found

        return self._kept("filter_options", options)

    def _kept(self, name: str, compute: Callable[[], T]) -> T:
        return self._tables.get(name, lambda: self._disk(name, compute))

    def _origins(self) -> pd.DataFrame:
        return self._tables.get("origins", lambda: find_origins(self._history))

    def _latest(self) -> pd.DataFrame:
        def join() -> pd.DataFrame:
            if self._whole is not None:
                return self._own_rows(self._whole._latest())
            records = self._history.latest()
            records["built"] = origins_at(records, self._origins())
            latest = self.details.join(records.set_index("bridge"), how="inner")
            if "county_name" in self.own_columns:
                return latest
            names = county_names(latest)
            if len(self.editions) > 1:
                names = _with_state(names, latest["state"])
            return latest.assign(county_name=names)

        return self._kept("latest", join)

    def _spellings(self, column: str) -> "list[pd.Series[str]]":
        """The labels by which a filter may ask for each bridge."""

        def of_counties() -> "list[pd.Series[str]]":
            latest = self._latest()
            names = latest["county_name"].astype("str")
            if len(self.editions) > 1:
                names = names.str.replace(r", [A-Z]{2}$", "", regex=True)
            return [self.labels("county_name"), names, _with_state(names, latest["state"])]

        others = self._tables.get("county spellings", of_counties) if column == "county" else []
        return [self.labels(column), *others]

    def _matches(self, column: str, labels: Collection[str]) -> NDArray[np.bool_]:
        return np.logical_or.reduce([texts.isin(labels) for texts in self._spellings(column)])

    def _inventory(self) -> pd.DataFrame:
        if self._whole is not None:
            return self._own_rows(self._whole.inventory)
        latest = self._latest()
        last_edition = {state: years[-1] for state, years in self.editions.items()}
        bridges = latest[latest["year"] == latest["state"].map(last_edition)]
        inspected = pd.Series(record_times(bridges), index=bridges.index)
        stays: dict[str, pd.Series[Any]] = {}
        for item in RATED_ITEMS:
            rated = bridges[item].notna()
            if not rated.any():
                stays[f"{item}_since"] = pd.Series(np.nan, bridges.index)
                stays[f"{item}_since_known"] = stays[f"{item}_repaired"] = rated
                continue
            # Appraisals are seldom analyzed, so their inspections are not worth their memory.
            seen = (inspections if item in COMPONENTS else inspections_from)(self, item)
            changes = describe_arrivals(seen, self.details["state"])[seen["change"] != "same"]
            arrivals = changes.drop_duplicates("bridge", keep="last")
            arrival = arrivals.set_index("bridge").reindex(bridges.index)
            stays[f"{item}_since"] = arrival["time"].where(rated)
            stays[f"{item}_since_known"] = rated & arrival["watched"].eq(True)
            stays[f"{item}_repaired"] = rated & arrival["raised"].eq(True)
            inspected = inspected.clip(lower=stays[f"{item}_since"])
        # A copy holds like columns together, which makes every later choice of rows quicker.
        return bridges.assign(inspected=inspected, **stays).copy()

    def _select(self, filters: Filters) -> "Network":
        matches = np.logical_and.reduce([self._matches(*choice) for choice in filters])
        return self._only(self._latest().index[matches])

    def _only(self, bridges: Iterable[int]) -> "Network":
        return replace(self._with(self._history.of(bridges)), _whole=self)

    def _with(self, history: History) -> "Network":
        details = self.details[self.details.index.isin(history.bridges)]
        return replace(self, _history=history, details=details, _whole=None, _disk=_no_disk)

    def _own_rows(self, by_bridge: pd.DataFrame) -> pd.DataFrame:
        return by_bridge[by_bridge.index.isin(self.details.index)]

    def _groups(self, column: str, labels: int) -> bool:
        """Whether an agency's own column names groups, unlike a measurement or a remark."""
        numeric = pd.api.types.is_numeric_dtype(self._history.own_columns[column])
        return labels <= (_MOST_NUMERIC_LABELS if numeric else _MOST_FILTER_LABELS)


def network_from_records(
    records: pd.DataFrame, version: str = "unsaved", *, synthetic: bool = False
) -> Network:
    """Build a network from clean records. Only ``bridge_id`` and ``year`` are required."""
    known = HISTORY_COLUMNS | DETAIL_COLUMNS
    own = [column for column in records.columns if column not in known]
    table = records.reindex(columns=[*known, *own]).astype(known).fillna({"state": ""})
    table["bridge"] = table.groupby(["state", "bridge_id"]).ngroup().astype("int32")
    table = table.sort_values(["bridge", "year"], ignore_index=True)
    latest = table.drop_duplicates("bridge", keep="last").set_index("bridge")
    editions = {
        str(state): tuple(sorted(years.tolist()))
        for state, years in table.groupby("state")["year"].unique().items()
    }
    history = History.in_memory(table[["bridge", "state", *HISTORY_COLUMNS, *own]])
    return Network(history, latest[list(DETAIL_COLUMNS)], editions, version, synthetic)


def kept(function: Callable[Concatenate[Network, P], T]) -> Callable[Concatenate[Network, P], T]:
    """For what follows from the records alone: compute it once, and keep it in the store.

    Any arguments after the network go into a file's name, so they must be plain words.
    """

    @functools.wraps(function)
    def from_store(network: Network, /, *args: P.args, **kwargs: P.kwargs) -> T:
        name = "-".join(map(str, (function.__name__.lstrip("_"), *args, *kwargs.values())))
        return network._kept(name, lambda: function(network, *args, **kwargs))

    return from_store


def kept_on_disk(function: Callable[[Network, Settings], T]) -> Callable[[Network, Settings], T]:
    """For a slow result of some settings: keep the latest few in the store, for the next start.

    The settings' ``repr`` must tell them apart, as a frozen dataclass's does.
    """

    @functools.wraps(function)
    def from_store(network: Network, scenario: Settings) -> T:
        digest = hashlib.sha256(repr(scenario).encode()).hexdigest()[:32]
        name = f"{function.__name__}{BY_SETTINGS}{digest}"
        return network._disk(name, lambda: function(network, scenario))

    return from_store


def history_of(network: Network) -> History:
    """The records where they lie, to be asked for an aggregate."""
    return network._history


def latest_records(network: Network) -> pd.DataFrame:
    """Each bridge ever seen, as its last edition describes it, indexed by ``bridge``."""
    return network._latest()


@kept
def inspections(network: Network, component: str) -> pd.DataFrame:
    """The real inspections of a rated item: see `find_inspections`."""
    if network._whole is None:
        return inspections_from(network, component)
    seen = inspections(network._whole, component)
    return seen[seen["bridge"].isin(network.details.index)].reset_index(drop=True)


def inspections_from(network: Network, ratings: str | pd.DataFrame) -> pd.DataFrame:
    """`inspections` of a column, or of a table of ratings by record. They are not kept."""
    return find_inspections(network._history, network._origins(), ratings)


def only_states(network: Network, states: Iterable[str]) -> Network:
    """A selection that is not remembered, so that its tables go when it does."""
    chosen = network.details["state"].isin(states)
    return network if chosen.all() else network._only(network.details.index[chosen])


def named(column: str) -> str:
    """The column that has a filter's labels as people read them: counties by name."""
    return "county_name" if column == "county" else column


def absent_labels(network: Network, column: str, labels: Iterable[str]) -> list[str]:
    """Those of a filter's labels that match no bridge, in order."""
    known = network._tables.get(
        ("known labels", column),
        lambda: {label for texts in network._spellings(column) for label in texts.unique()},
    )
    return sorted(set(labels) - known)


def label_names(network: Network, column: str, labels: Collection[str]) -> list[str]:
    """A filter's labels as people read them. A county's code can be that of several states'."""
    if named(column) == column or not labels:
        return list(labels)
    names = network.labels(named(column))[network._matches(column, labels)].unique()
    return sorted([*names, *absent_labels(network, column, labels)])


def as_filters(filters: Filters | Mapping[str, Iterable[str]]) -> Filters:
    """Filters in one order, without empty ones, so that equal choices compare equal."""
    try:
        given = dict(filters)
    except (TypeError, ValueError):
        raise InputError(
            f"Filters give each column's labels, as in {{'nhs': ['NHS']}}, not {filters!r:.60}."
        ) from None
    pairs = []
    for column, labels in given.items():
        listed = [labels] if isinstance(labels, str) else labels
        pairs.append((column, tuple(sorted(set(tuple_of(f"The filter {column}", listed, str))))))
    return tuple(sorted(pair for pair in pairs if pair[1]))


def _with_state(names: "pd.Series[str]", states: "pd.Series[str]") -> "pd.Series[str]":
    return names.mask((names != "") & (states != ""), names + ", " + states)


def _as_labels(values: "pd.Series[str] | pd.Series[float]") -> "pd.Series[str]":
    if values.name == "nhs":
        text = values.map({1.0: "NHS", 0.0: "Not NHS"})
    elif pd.api.types.is_numeric_dtype(values):
        text = values.map("{:.12g}".format, na_action="ignore")
    else:
        text = values
    return text.astype("str").replace("", UNKNOWN).fillna(UNKNOWN)
