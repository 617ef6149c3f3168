"""The null in which one side is the other plus an error of the same order, but other dynamics.

If the common part is smooth, the rough orders of both sides are too high, and their deviation seems
to have less memory. The regressions correct an order only in a series' own past, which is not
enough where one side predicts the other. If the error is noisy, a criterion chooses too few lags.
"""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.numerics.varma import AKAIKE_PENALTY
from statsmodels_fracoint.memory.engine.profiles import OrderProfiles, order_profiles

_STEPS = 40
_ORDERS = np.arange(-_STEPS // 2, 3 * _STEPS) / _STEPS
# Below one, a root in the source would also explain away an error that adjusts slowly.
_IS_OPEN = _ORDERS >= 1
# A larger root would stand in for a whole order.
_LARGEST_ROOT = 0.9
# The 5% point of chi-square with one degree of freedom.
_GAP_CRITICAL = 3.84


class SharedOrder(NamedTuple):
    """The one `order` of both sides, or infinity, and whether the error `is_noisy`."""

    order: Array
    is_noisy: Array


def shared_order(z: Array, terms: Terms) -> SharedOrder:
    """What explains the gap between an error and its source, with y on the left or with f."""
    y, deviation = terms.regress(z)
    y = residualize(y, terms.line[: terms.in_relation])
    f = y - deviation
    reverse = f - (np.vecdot(f, y) / np.vecdot(y, y))[..., None] * y
    series = np.stack([deviation, reverse, f, y], axis=-2)
    d = rough_orders(series[..., None, :], terms.line[1])[..., 0]
    changes = residualize(fractional_difference(series, d), terms.own(d))
    errors, sources = (
        order_profiles(changes[..., own, :], d[..., own], _ORDERS, _LARGEST_ROOT)
        for own in (slice(2), slice(2, 4))
    )
    order, is_noisy = _one_order(errors, sources), _is_noisy(errors, sources, z.shape[-1])
    return SharedOrder(order.min(axis=-1), np.asarray(is_noisy.any(axis=-1)))


def _one_order(error: OrderProfiles, source: OrderProfiles) -> Array:
    """The best one, if with the dynamics that AIC asks for it beats two orders without any."""
    both = np.where(_IS_OPEN, error.aic + source.aic, np.inf)
    two = error.plain.min(axis=-1) + source.plain.min(axis=-1) + AKAIKE_PENALTY
    return np.where(both.min(axis=-1) < two, _lowest_point(both), np.inf)


def _is_noisy(error: OrderProfiles, source: OrderProfiles, nobs: int) -> Array:
    """Whether BIC prefers a moving average to a lower order, and no gap is then significant."""
    noisy = np.where(_IS_OPEN, error.with_average + source.aic, np.inf).min(axis=-1)
    excess = noisy - source.aic.min(axis=-1)
    beats_memory = excess + np.log(nobs) < error.plain.min(axis=-1)
    return beats_memory & (excess + AKAIKE_PENALTY < error.aic.min(axis=-1) + _GAP_CRITICAL)


def _lowest_point(criterion: Array) -> Array:
    """The order that minimises the `criterion`, by a parabola. Long samples need that precision."""
    at = criterion.argmin(axis=-1)
    around = np.take_along_axis(criterion, (at[..., None] + [-1, 0, 1]) % len(_ORDERS), -1)
    shift = (around[..., 0] - around[..., 2]) / (2 * np.vecdot(around, [1, -2, 1]))
    return _ORDERS[at] + np.nan_to_num(shift) / _STEPS
