"""The one interface between models and everything that uses them.

A model is fitted to one component and threshold. Its methods take ``bridges``, rows of
`Network.inventory` in which that component is rated. A what-if is the same rows with a column
changed, and work done is the rows that `renewed` or `repaired` returns. Forecasts are for mid-year.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal, Protocol, Self, TypeVar, runtime_checkable

import numpy as np
import pandas as pd

from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, Floats
from bridgelife._core.wording import listed

T = TypeVar("T")

# While asking repeatedly: the last table that was read, who read it, and what they took from it.
_last_read: ContextVar[list[Any] | None] = ContextVar("last_read", default=None)


@dataclass(frozen=True)
class Basis:
    """What a model's numbers rest on, in words that a page can show beside them.

    ``warning`` is the one caution, if any, that is too grave to fold away.
    """

    source: Literal["history", "calibrated", "published"]
    statement: str
    cautions: tuple[str, ...] = ()
    warning: str | None = None


def standing_cautions(bases: Mapping[str, Basis]) -> dict[str, str]:
    """A short label and a reason for each kind of forecast that lacks a sound history."""
    labels = {"calibrated": "Other states' rates", "published": "National rates"}
    warnings = [basis.warning for basis in bases.values() if basis.warning]
    reasons = {"Suspect records": warnings[0]} if warnings else {}
    for source, label in labels.items():
        if components := [name for name, basis in bases.items() if basis.source == source]:
            whose = "" if len(components) == len(bases) else f"For the {listed(components)}: "
            first = bases[components[0]]
            reasons[label] = whose + " ".join([first.statement, *first.cautions[:1]])
    return reasons


class LifeModel(Protocol):
    """The chance that a component has reached its threshold by each future year."""

    @property
    def component(self) -> str: ...

    @property
    def threshold(self) -> int: ...

    @property
    def basis(self) -> Basis: ...

    @property
    def inputs(self) -> tuple[str, ...]:
        """The inventory columns that move the forecast."""

    @property
    def pace_spread(self) -> float:
        """The standard deviation of the log of the lasting pace that all bridges share."""

    @property
    def can_maintain(self) -> bool:
        """Whether the model knows about repairs. If not, it refuses ``maintained``."""

    def reached(
        self,
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
        maintained: bool = False,
    ) -> Floats:
        """Shape (bridges, years): the chance of having reached the threshold at any time by then.

        Column 0 is ``start_year`` and includes the time since the last inspection. A component
        already at or below the threshold has 1 throughout. ``pace`` multiplies the speed of
        deterioration from the last inspection on.
        """

    def draw(self, rng: np.random.Generator) -> Self:
        """The same model with parameters drawn from their uncertainty. Pace is not drawn."""


@runtime_checkable
class RatingModel(LifeModel, Protocol):
    """A model that also knows the ratings on the way."""

    def ratings(
        self,
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
        maintained: bool = False,
    ) -> Floats:
        """Shape (bridges, years, 10): the chance of each rating, 0 to 9, in each year."""


@contextmanager
def asking_repeatedly() -> Iterator[None]:
    """A promise to change no table meanwhile, so that a model may `read_once` the same one."""
    token = _last_read.set([None, None, None])
    try:
        yield
    finally:
        _last_read.reset(token)


def read_once(bridges: pd.DataFrame, reader: object, read: Callable[[], T]) -> T:
    """For a model: reading a few hundred rows takes longer than forecasting them."""
    if (last := _last_read.get()) is None:
        return read()
    table, its_reader, taken = last
    if table is not bridges or its_reader is not reader:
        taken = read()
        last[:] = bridges, reader, taken
    return taken


def renewed(
    bridges: pd.DataFrame, year: int, components: Iterable[str] = COMPONENTS
) -> pd.DataFrame:
    """The bridges with those of ``components`` that they have made new in ``year``.

    ``model.reached(renewed(bridges, y), y + 1, n)`` is the chance of wearing out within 1 to n
    years of a renewal.
    """
    changes: dict[str, float | pd.Series] = {"built": float(year), "inspected": float(year)}
    for component in components:
        rated = bridges[component].notna()
        changes[component] = bridges[component].mask(rated, BEST_RATING)
        changes[f"{component}_since"] = bridges[f"{component}_since"].mask(rated, year)
        changes[f"{component}_since_known"] = rated
        changes[f"{component}_repaired"] = False
    return bridges.assign(**changes)


def repaired(
    bridges: pd.DataFrame, year: int, component: str, rating: float | Floats
) -> pd.DataFrame:
    """The bridges just after a repair that left ``component``, if they have it, at ``rating``.

    They keep their age. A model with ``<component>_repaired`` among its ``inputs`` knows how much
    sooner a repaired rating falls; any other takes it to be as good as an original one.
    """
    rated = bridges[component].notna()
    changes: dict[str, float | pd.Series] = {
        "inspected": float(year),
        component: bridges[component].mask(rated, rating),
        f"{component}_since": bridges[f"{component}_since"].mask(rated, year),
        f"{component}_since_known": rated,
        f"{component}_repaired": rated,
    }
    return bridges.assign(**changes)
