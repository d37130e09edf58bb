"""Activities through one life, and what they are worth (NCHRP Report 713, section 4.1.1.3).

Money is in constant dollars and a rate is a real one, as a fraction: 0.04 is 4%.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import scipy

from bridgelife._core.errors import InputError, require_between
from bridgelife._core.vocabulary import Floats

# No activity is carried out later than this.
LAST_YEAR = 200
MOST_DOLLARS = 1e12
LONGEST_NAME = 60
RATES = (0.001, 1.0)
_TRIAL_RATES = np.geomspace(*RATES, 30)


@dataclass(frozen=True)
class Activity:
    """Work that belongs to an ``option``, in today's dollars. It is done only while the bridge
    still stands.

    Attributes
    ----------
    year
        Years from the start. None is just in time: when the life would otherwise end.
    every
        The years between repeats; 0 for work that is done once.
    cost, benefit, years_added
        Each time that it is done. A benefit is any gain in dollars besides the longer life.
    """

    option: str
    name: str
    cost: float
    year: int | None = None
    every: int = 0
    years_added: float = 0.0
    benefit: float = 0.0

    def __post_init__(self) -> None:
        if not self.option.strip() or max(len(self.option), len(self.name)) > LONGEST_NAME:
            raise InputError(
                f"Each activity needs an option, and names of at most {LONGEST_NAME} characters."
            )
        if not isinstance(self.year or 0, Integral) or not isinstance(self.every, Integral):
            raise InputError("An activity's year, and the years between repeats, must be whole.")
        require_between("An activity's cost", self.cost, 0, MOST_DOLLARS)
        require_between("An activity's benefit", self.benefit, 0, MOST_DOLLARS)
        require_between("An activity's year", self.year or 0, 0, LAST_YEAR)
        require_between("The years between repeats", self.every, 0, LAST_YEAR)
        require_between("The years added", self.years_added, 0, LAST_YEAR / 2)
        if self.every and self.year is None:
            raise InputError(f"“{self.name}” repeats, so it needs a first year.")
        if 0 < self.every <= self.years_added:
            raise InputError(
                f"“{self.name}” would keep the bridge for ever. The years added each time must be "
                "fewer than the years between repeats."
            )


@dataclass(frozen=True, eq=False)
class CashFlow:
    """The ``costs`` and ``benefits`` of activities in their ``years``, and a ``replacement`` at
    the ``end``. A salvage value is a negative replacement.
    """

    years: Floats
    costs: Floats
    benefits: Floats
    end: float
    replacement: float

    def worth(self, rate: float) -> tuple[float, float, float]:
        """The present worth of the activities, of their benefits, and of a dollar at the end."""
        require_between("The discount rate", rate, *RATES)
        discount = (1 + rate) ** -self.years
        costs, benefits = float(self.costs @ discount), float(self.benefits @ discount)
        return costs, benefits, (1 + rate) ** -self.end

    def present_worth(self, rate: float) -> float:
        """Of all costs, less benefits."""
        costs, benefits, last_dollar = self.worth(rate)
        return float(costs - benefits + self.replacement * last_dollar)

    def perpetuity(self, rate: float) -> float:
        """The present worth of this life and of the same again for ever."""
        if not self.end:
            raise InputError("A life of no length cannot be repeated. Give it at least a year.")
        return self.present_worth(rate) / (1 - (1 + rate) ** -self.end)

    def annual_cost(self, rate: float) -> float:
        """The equivalent uniform annual cost."""
        return rate * self.perpetuity(rate)

    def rate_of_return(self) -> float:
        """The rate at which the benefits just repay the costs: see `break_even_rate`."""
        return break_even_rate(lambda rate: -self.present_worth(rate))


def cash_flow(activities: Iterable[Activity], life: float, replacement: float) -> CashFlow:
    """What is done to a bridge that would last ``life`` years if left alone."""
    require_between("The life, in years,", life, 0, LAST_YEAR)
    waiting, dated = [], []
    for activity in activities:
        if activity.year is None:
            waiting.append(activity)
        else:
            years = range(activity.year, LAST_YEAR + 1, activity.every or LAST_YEAR + 1)
            dated += [(float(year), activity) for year in years]
    dated.sort(key=lambda pair: pair[0])

    done, end = [], life
    for year, planned in (*dated, (np.inf, None)):
        while waiting and end < year:
            done.append((end, waiting[0].cost, waiting[0].benefit))
            end += waiting.pop(0).years_added
        if planned is None or end < year:
            break
        done.append((year, planned.cost, planned.benefit))
        end += planned.years_added
    when, costs, benefits = np.array(done, dtype=float).reshape(-1, 3).T
    return CashFlow(when, costs, benefits, end, replacement)


def break_even_rate(gain: Callable[[float], float]) -> float:
    """The rate at which a net present gain turns to a loss.

    Infinite if there is a gain at every rate in `RATES`. NaN if there is never one, or if it does
    not turn just once and that way round, so that no rate of return describes it.
    """
    gains = np.array([gain(rate) > 0 for rate in _TRIAL_RATES])
    if gains.all():
        return np.inf
    turns = np.flatnonzero(np.diff(gains))
    if len(turns) != 1 or not gains[0]:
        return np.nan
    return float(scipy.optimize.brentq(gain, *_TRIAL_RATES[turns[0] : turns[0] + 2]))
