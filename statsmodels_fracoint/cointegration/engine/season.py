"""Whether series have a fixed seasonal pattern, and of what period."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows
from statsmodels_fracoint.core.numerics.linalg import norm, orthonormalize, project_out

SEASON_LEVEL = 0.002
FEWEST_CYCLES = 3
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
