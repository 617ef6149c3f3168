"""Whether series break at one date, or bend alike, by more than their orders explain.

Such a break is a persistent component that their deviation lacks, so it feigns a gap in the orders.
Here the `terms` must span a line in `time`, or else a drift would pass for a break.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.drift import term_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import orders_beside
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_terms
from statsmodels_fracoint.core.numerics.linalg import (
    norm,
    orthonormal_rows,
    project_out,
    residualize,
)

# With this share of the sample in each regime, the 5% point of the largest Wald statistic is 8.85
# (Andrews, 1993). At a known date, that has the second figure for its p-value.
_TRIM, _SEARCHED_LEVEL = 0.15, 0.003
# A curve has no date to search for.
_CURVE_LEVEL = 0.05
# Two lines leave a random walk about twice this share of what one does.
_LEFT_BY_TWO_LINES, _ROWS_IN_A_LOOK = 0.2, 500


class Break(NamedTuple):
    """The `power` of t that sets in after so many `periods`, and its `dummy`."""

    power: int
    periods: int
    dummy: Array

    @property
    def kind(self) -> str:
        """What changes at the date, or that the trend bends throughout."""
        return ("level", "trend", "curve")[self.power]

    @property
    def level(self) -> float:
        """The p-value below which it is significant at 5%."""
        return _SEARCHED_LEVEL if self.periods else _CURVE_LEVEL

    def pvalue(self, series: Array, terms: Array, time: Array) -> float:
        """The largest of the `series`, each tested at the order that it has without the break."""
        d = orders_beside(series, np.vstack([terms, self.dummy]), time, min(self.power, 1))
        return float(term_pvalues(series, terms, self.dummy[None], time, d).max())


def find_shared_break(z: Array, deterministic: Array, time: Array) -> Break | None:
    """The clearest significant break that the first series of `z` shares with its fit."""
    z, terms = z - z[:, :1], np.vstack([time, deterministic])
    sides = np.array([z[0], z[0] - residualize(z[0], np.vstack([deterministic, z[1:]]))])
    with np.errstate(all="ignore"):
        significant = {
            pvalue: each
            for each in likeliest_breaks(sides, terms, time)
            if (pvalue := each.pvalue(sides, terms, time)) < each.level
        }
    return significant[min(significant)] if significant else None


def likeliest_breaks(series: Array, terms: Array, time: Array) -> Iterator[Break]:
    """One in the level of all `series` and one in their trend, dated by least squares; a curve."""
    for power in (0, 1):
        rows = difference_terms(terms, power)[0]
        periods = power + periods_before_shift(np.diff(series, power), rows)
        elapsed = time - time[periods - 1]
        yield Break(power, periods, np.where(elapsed > 0, elapsed**power, 0.0))
    yield Break(2, 0, (time - time[0]) ** 2.0)


def may_be_mostly_break(x: Array) -> bool:
    """A quick look at one series: whether two straight lines leave far less of it than one."""
    x = x[:: max(1, len(x) // _ROWS_IN_A_LOOK)] - x[0]
    both_ways, count = np.array([x, x[::-1]]), np.arange(1.0, len(x) + 1)
    # What a line leaves of the first `count` values, and of the last.
    sums = both_ways.cumsum(axis=-1)
    tilts = (count * both_ways).cumsum(axis=-1) - sums * (count + 1) / 2
    left = (both_ways**2).cumsum(axis=-1) - sums**2 / count
    first, last = left - 12 * tilts**2 / np.maximum(count**3 - count, 1)
    return bool((first[:-1] + last[-2::-1]).min() < _LEFT_BY_TWO_LINES * first[-1])


def periods_before_shift(x: Array, terms: Array) -> int:
    """Where a step beside the `terms` explains the largest total share of the rows of `x`."""
    basis, nobs = orthonormal_rows(terms), x.shape[-1]
    left, shortest = project_out(x, basis), max(int(_TRIM * nobs), 1)
    periods = np.arange(shortest, nobs - shortest + 1)
    sums, spanned = (
        (rows.cumsum(axis=-1)[:, periods - 1] ** 2).sum(axis=0)
        for rows in (left / norm(left)[:, None], basis)
    )
    # A step that the terms hold already explains nothing.
    return int(periods[np.argmax(sums / np.maximum(periods - spanned, 1e-6))])
