"""The rows of the regressions in ``adjustment``, and their inner products."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.arrays import Array, lag, stack_rows, transpose
from statsmodels_fracoint.core.numerics.convolution import convolve
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import (
    DEPENDENCE_TOLERANCE,
    gram,
    inverse_covariance,
    residualize,
)
from statsmodels_fracoint.core.numerics.varma import lagged_rows

# Where each kind of row starts in the moments. Add 0 for y, 1 for f and 2 for the deviation.
CHANGE, WEIGHTED, SUMMED, INTERCEPT, LAGGED = 0, 3, 6, 9, 10
DEVIATION = 2
_LEAST_SHARE = 0.01
# A sum that starts from the first value has the most power if that lies near the equilibrium, and
# one around its mean if it lies far off. Halfway between loses little in either case.
_SHARE_OF_MEAN = 0.5


class Moments(NamedTuple):
    """The inner products of all the rows that the regressions use, and the `changes` of y and f."""

    products: Array
    changes: Array

    @property
    def nobs(self) -> int:
        """The length of the rows."""
        return self.changes.shape[-1]

    def up_to(self, lags: int) -> "Moments":
        """The moments without any later lags."""
        stop = LAGGED + 3 * lags
        return self._replace(products=self.products[..., :stop, :stop])

    def given(self, lags: Array, series: list[int]) -> Array:
        """The products of the other rows' residuals on each member's `lags` of some `series`."""
        out = self.products[..., :LAGGED, :LAGGED].copy()
        for count in np.unique(lags).tolist():
            chosen = np.broadcast_to(lags == count, out.shape[:-2])
            used = lag_positions(count, series)
            products = self.products[chosen]
            cross = products[:, :LAGGED, used]
            precision = inverse_covariance(products[:, used[:, None], used])
            out[chosen] -= cross @ precision @ transpose(cross)
        return out


def loosened(z: Array, terms: Terms) -> Array:
    """`z` with a tiny deviation magnified, which keeps its order and saves the moments' digits."""
    y, deviation = terms.regress(z)
    share = np.diff(deviation).std(axis=-1) / np.diff(y).std(axis=-1)
    factor = np.where(share > DEPENDENCE_TOLERANCE, np.maximum(_LEAST_SHARE / share, 1), np.nan)
    first = z[..., 0, :] + (factor - 1)[..., None] * deviation
    return stack_rows(first[..., None, :], z[..., 1:, :])


def adjustment_moments(
    z: Array, terms: Terms, max_lags: int, shared: Array | None = None
) -> Moments:
    """The moments of the relation of the first series in `z` with the others.

    Where an order that the series may have `shared` is below y's rough one, all take that.
    """
    series = sides(z, terms)
    # The deviation takes the order of y, which it has if there is no cointegration.
    d = rough_orders(series[..., :2, :], terms.line[1])[..., [0, 1, 0]]
    if shared is not None:
        d = np.where(shared[..., None] < d[..., :1], shared[..., None], d)
    return moments_at(series, d, terms, max_lags)


def sides(z: Array, terms: Terms) -> Array:
    """The rows y, f and the deviation."""
    y, deviation = terms.regress(z)
    return np.stack([y, y - deviation, deviation], axis=-2)


def moments_at(series: Array, d: Array, terms: Terms, max_lags: int) -> Moments:
    """The moments of two `series` and a deviation, at the orders `d`."""
    own, nobs = terms.own(d), series.shape[-1]
    own[..., DEVIATION, terms.in_relation :, :] = 0.0
    changes = residualize(fractional_difference(series, d), own)
    weighted = convolve(changes, np.append(0.0, 1 / np.arange(1, nobs)))
    summed, intercept = lag(changes.cumsum(axis=-1), 1), own[..., :1, 0, :].cumsum(axis=-1)
    mean = np.vecdot(summed, intercept) / np.vecdot(intercept, intercept)
    summed -= _SHARE_OF_MEAN * mean[..., None] * intercept
    lagged = lagged_rows(changes, range(1, max_lags + 1))
    products = gram(stack_rows(changes, weighted, summed, intercept, lagged))
    return Moments(products, changes[..., :DEVIATION, :])


def lag_positions(count: int, series: list[int]) -> Array:
    """The rows of the first `count` lags of some `series`."""
    return (LAGGED + 3 * np.arange(count)[:, None] + series).ravel()
