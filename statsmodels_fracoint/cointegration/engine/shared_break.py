"""Whether both sides of a relation break at one date, by more than their orders explain.

Such a break is a persistent component that their deviation lacks, so it feigns a gap in the orders.
"""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.drift import drift_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_terms
from statsmodels_fracoint.core.numerics.linalg import (
    least_squares,
    norm,
    orthonormal_rows,
    project_out,
    residualize,
)

# The power of t that sets in at each kind of break.
_POWERS = {"level": 0, "trend": 1}
# With this share of the sample in each regime, the 5% point of the largest Wald statistic is 8.85
# (Andrews, 1993). At a known date, that has the second figure for its p-value.
_TRIM, _LEVEL = 0.15, 0.003


class SharedBreak(NamedTuple):
    """A break of some `kind` after so many `periods`, its `dummy`, and the less clear `pvalue`."""

    kind: str
    periods: int
    dummy: Array
    pvalue: float


def find_shared_break(z: Array, terms: Array, time: Array) -> SharedBreak | None:
    """The clearest break beyond the `terms` that the first series of `z` shares with its fit."""
    z = z - z[:, :1]
    sides = np.array([z[0], z[0] - residualize(z[0], np.vstack([terms, z[1:]]))])
    with np.errstate(all="ignore"):
        breaks = [likeliest_break(sides, np.vstack([time, terms]), time, kind) for kind in _POWERS]
    significant = [each for each in breaks if each.pvalue < _LEVEL]
    return min(significant, key=lambda each: each.pvalue, default=None)


def likeliest_break(series: Array, terms: Array, time: Array, kind: str) -> SharedBreak:
    """Date a break in all `series`, and test it in each at the order which that has without it."""
    power = _POWERS[kind]
    changes = np.diff(series, power)
    periods = power + _periods_before_shift(changes, difference_terms(terms, power)[0])
    elapsed = time - time[periods - 1]
    dummy = np.where(elapsed > 0, elapsed**power, 0.0)
    rows = np.vstack([terms, dummy])
    d = rough_orders(series - least_squares(changes, np.diff(rows, power))[0] @ rows, time)
    return SharedBreak(kind, periods, dummy, float(drift_pvalues(series, terms, dummy, d).max()))


def _periods_before_shift(x: Array, terms: Array) -> int:
    """Where a step beside the `terms` explains the largest total share of the rows of `x`."""
    basis, nobs = orthonormal_rows(terms), x.shape[-1]
    left, shortest = project_out(x, basis), int(_TRIM * nobs)
    periods = np.arange(shortest, nobs - shortest + 1)
    sums, spanned = (
        (rows.cumsum(axis=-1)[:, periods - 1] ** 2).sum(axis=0)
        for rows in (left / norm(left)[:, None], basis)
    )
    # A step that the terms hold already explains nothing.
    return int(periods[np.argmax(sums / np.maximum(periods - spanned, 1e-6))])
