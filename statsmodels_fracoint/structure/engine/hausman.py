"""Hausman-type statistics for the null of no cointegration, from local Whittle theory.

Without cointegration, the multivariate estimate of a common order is efficient and agrees
with the univariate ones. With it, the multivariate estimate falls towards the errors' order.
Each function takes series `u`, (..., p, n), that are stationary, as `prefilter` leaves them,
and their local Whittle estimates `d`, (..., p).
"""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import inverse
from statsmodels_fracoint.core.numerics.spectra import fourier_transform
from statsmodels_fracoint.memory.engine.multivariate import multivariate_local_whittle
from statsmodels_fracoint.memory.engine.whittle import centred_log_frequencies, local_whittle
from statsmodels_fracoint.structure.engine.long_run import (
    correlation,
    mean_periodogram,
    unit_scaling,
)

_BOUNDS = (-3.0, 3.0)


def separate_orders(u: Array, bandwidth: int) -> Array:
    """The local Whittle estimate of each series."""
    return local_whittle(u.reshape(-1, u.shape[-1]), bandwidth, *_BOUNDS)[0].reshape(u.shape[:-1])


def common_order(u: Array, bandwidth: int) -> Array:
    """The multivariate local Whittle estimate of one order for all the series, (...)."""
    return multivariate_local_whittle(u, bandwidth, *_BOUNDS, equal=True).d[..., 0]


def marinucci_robinson(d: Array, common: Array, bandwidth: int) -> Array:
    """The chi-square(1) statistic of each series: 8m (common - d)^2 if there are two."""
    count = d.shape[-1]
    return 4 * bandwidth * count / (count - 1) * (common[..., None] - d) ** 2


def robinson_score(u: Array, d: Array, bandwidth: int, *, real: bool, pooled: bool) -> Array:
    """The signed root of Robinson's (2008) statistic; cointegration makes it positive.

    X is `real` and `pooled`, X* is only `pooled`, and X** is neither. Pooling the orders adds
    a term that is negligible only if the series are correlated.
    """
    log_frequencies = centred_log_frequencies(bandwidth)
    orders = d.mean(axis=-1, keepdims=True) if pooled else d
    w = fourier_transform(u, bandwidth)[..., 1:] * np.exp(orders[..., None] * log_frequencies)
    level, slope = mean_periodogram(w), mean_periodogram(w, log_frequencies)
    if real:
        level, slope = level.real, slope.real
    correlations = correlation(level)
    score = np.einsum("...ab,...ba->...", inverse(correlations), slope * unit_scaling(level)).real
    variance = 2 * (np.abs(np.triu(correlations, 1)) ** 2).sum(axis=(-2, -1))
    return score * np.sqrt(bandwidth / variance)
