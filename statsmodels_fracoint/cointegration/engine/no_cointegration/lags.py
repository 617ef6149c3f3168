"""How many lags the regressions in ``adjustment`` need."""

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.moments import (
    CHANGE,
    DEVIATION,
    INTERCEPT,
    LAGGED,
    SUMMED,
    WEIGHTED,
    Moments,
    lag_positions,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import (
    cholesky,
    gram,
    inverse_covariance,
    orthonormalize,
)
from statsmodels_fracoint.core.numerics.varma import CRITERIA, lag_penalty, lagged_rows, log_det

# In shorter samples AIC does not see the noise either, and its lags only cost power.
_LONG_SAMPLE = 500
_LEVEL_OF_LAGS = 0.05
_HIGHEST_LAGS = 48
WEIGHTED_SUMS, DEVIATION_LEVEL = [WEIGHTED, WEIGHTED + 1], [SUMMED + DEVIATION, INTERCEPT]


def most_lags(nobs: int) -> int:
    """The most lags that a criterion tries: Schwert's shorter rule."""
    return max(1, min(int(4 * (nobs / 100) ** 0.25), nobs // 15))


def highest_lags(nobs: int) -> int:
    """The most lags that the user or a stale series may ask for."""
    return min(_HIGHEST_LAGS, nobs // 10)


def choose_lags(moments: Moments, criterion: str) -> Array:
    """The order of the autoregression, at least one.

    Both weighted sums enter both equations, so that cointegration itself does not call for lags.
    They also imitate noise, for which BIC then leaves too few. So in a long sample "auto" takes one
    more than BIC where AIC asks for any more. It also reaches to any lag that is significant alone.
    """
    by_name = criteria(moments, WEIGHTED_SUMS)

    def best(name: str) -> Array:
        return 1 + np.argmin(by_name[name], axis=-1)

    if criterion == "auto":
        sparing = np.minimum(best("aic"), best("bic") + (moments.nobs >= _LONG_SAMPLE))
        return np.maximum(sparing, _last_significant_lag(moments))
    return best(criterion)


def criteria(moments: Moments, given: list[int]) -> dict[str, Array]:
    """Each criterion, in units of deviance, of each order from one, beside the `given` rows."""
    last_rows = _contributions(moments, given)
    orders = np.arange(1, last_rows.shape[-1] // 2)
    fits = np.stack([log_det(gram(last_rows[..., 2 * lags :])) for lags in orders], axis=-1)
    nobs = moments.nobs
    return {name: nobs * (fits + orders * lag_penalty(name, 2, nobs)) for name in CRITERIA}


def _contributions(moments: Moments, given: list[int]) -> Array:
    """What each lag in turn adds to the fit of the two changes, and then their residuals' factor.

    These are the last rows of a Cholesky factor, so all orders share them.
    """
    most = (moments.products.shape[-1] - LAGGED) // 3
    rows = np.array([*given, *lag_positions(most, [0, 1]), CHANGE, CHANGE + 1])
    return cholesky(moments.products[..., rows[:, None], rows])[..., -2:, len(given) :]


def _last_significant_lag(moments: Moments) -> Array:
    """The longest lag of either series whose Wald test rejects, with Bonferroni's correction.

    A criterion charges for every coefficient up to that lag, and so misses a delayed response of
    one series to the other. Left out, that response passes for adjustment. The deviation's plain
    sum enters too, or else quick adjustment would make long lags significant.
    """
    given = WEIGHTED_SUMS + DEVIATION_LEVEL
    last_rows = _contributions(moments, given)
    freedom = moments.nobs - len(given) - last_rows.shape[-1]
    precision, effects = inverse_covariance(gram(last_rows[..., -2:])), last_rows[..., :-2]
    wald = freedom * (effects * (precision @ effects)).sum(axis=-2)
    lags = 1 + np.arange(wald.shape[-1]) // 2
    wald /= _volatility_factors(moments.changes, lags[-1])
    # Chi-square with two degrees of freedom has the tail exp(-x / 2).
    is_significant = wald > 2 * np.log(max((lags > 1).sum(), 1) / _LEVEL_OF_LAGS)
    return np.where(is_significant, lags, 1).max(axis=-1)


def _volatility_factors(changes: Array, most: int) -> Array:
    """By how much volatility that clusters inflates each lag's Wald statistic (White, 1980)."""
    squares = changes.shape[-1] * orthonormalize(changes).vectors ** 2
    now = squares.mean(axis=-2, keepdims=True)
    return np.maximum((now * lagged_rows(squares, range(1, most + 1))).mean(axis=-1), 1.0)
