"""Whether series have a fixed seasonal pattern, and of what period."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows
from statsmodels_fracoint.core.numerics.linalg import norm, orthonormalize, project_out, residualize

SEASON_LEVEL = 0.002
FEWEST_CYCLES = 3
# The periods tried where the dates name none: those of the calendar and the clock.
USUAL_PERIODS = (2, 3, 4, 5, 6, 7, 12, 24, 52)
_LAGS = 3


def find_season(z: Array, time: Array, terms: Array, periods: Sequence[int]) -> int | None:
    """Which of `periods` has a pattern in some series of `z`, (k, n), beyond the `terms`.

    This is the F test of seasonal dummies in each series' autoregression around a trend, with
    Bonferroni's allowance for the number of tests. Schwarz's criterion chooses among the periods.
    """
    nobs = z.shape[-1] - _LAGS
    periods = [period for period in periods if nobs >= FEWEST_CYCLES * period]
    z, changes = z - z[:, :1], np.diff(z)
    target = changes[:, _LAGS - 1 :]
    own = [z[:, _LAGS - 1 : -1], *(changes[:, _LAGS - 1 - j : -j] for j in range(1, _LAGS))]
    given = np.vstack([np.ones(len(time)), time, terms, np.roll(terms, 1, axis=-1)])[:, _LAGS:]
    plain = orthonormalize(stack_rows(given, np.stack(own, axis=1)))
    restricted = norm(project_out(target, plain.vectors))
    scores = {}
    for period in periods:
        seasons = time[_LAGS:] % period == np.arange(period)[:, None]
        seasons = seasons / np.sqrt(np.maximum(seasons.sum(axis=-1, keepdims=True), 1))
        left, rows = (part - part @ seasons.T @ seasons for part in (target, plain.vectors))
        basis = orthonormalize(rows, np.full(rows.shape[:-1], 1e3))
        fitted = period + basis.independent.sum(axis=-1)
        added = fitted - plain.independent.sum(axis=-1)
        with np.errstate(all="ignore"):
            share = (norm(project_out(left, basis.vectors)) / restricted) ** 2
            pvalues = special.betainc((nobs - fitted) / 2, added / 2, share)
            if ((added > 0) & (pvalues < SEASON_LEVEL / (len(periods) * len(z)))).any():
                scores[period] = np.minimum(nobs * np.log(share) + added * np.log(nobs), 0).sum()
    return min(scores, key=scores.__getitem__, default=None)


def seasonal_shares(
    z: Array, time: Array, terms: Array, periods: Sequence[int]
) -> dict[int, float]:
    """For each of `periods`, the most that its seasons explain of the changes of a series of `z`.

    That is an adjusted R-squared, after the changes of the `terms` and a drift.
    """
    changes = residualize(np.diff(z), np.diff(np.vstack([np.arange(len(time)), terms])))
    totals, count, shares = np.vecdot(changes, changes), len(time) - 1, {}
    for period in (period for period in periods if count >= FEWEST_CYCLES * period):
        seasons = time[1:].astype(int) % period
        sums = np.array([np.bincount(seasons, row) for row in changes])
        explained = sums**2 @ (1 / np.maximum(np.bincount(seasons), 1))
        share = float(np.max(explained / np.where(totals > 0, totals, np.inf)))
        shares[period] = 1 - (1 - share) * (count - 1) / (count - period)
    return shares
