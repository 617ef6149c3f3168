"""Robinson and Yajima's (2002) statistics for the equality of integration orders.

Both take estimates `d`, (..., p), and the long-run correlations of the series, (..., p, p).
Cointegration makes the variance of a contrast zero; `trimming` keeps it away from there.
"""

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import quadratic_form
from statsmodels_fracoint.memory.engine.whittle import information_ratio


def default_trimming(nobs: int) -> float:
    """Nielsen and Shimotsu's (2007) 1 / log n."""
    return float(1 / np.log(nobs))


def pairwise_equality(d: Array, correlations: Array, bandwidth: int, trimming: float) -> Array:
    """The standard normal statistic T_ab for each pair, as an antisymmetric matrix."""
    spread = np.sqrt(np.maximum(1 - correlations**2, 0) / 2) + trimming
    own = np.eye(d.shape[-1], dtype=bool)
    return bandwidth**0.5 * (d[..., :, None] - d[..., None, :]) / np.where(own, 1.0, spread)


def joint_equality(d: Array, correlations: Array, bandwidth: int, trimming: float) -> Array:
    """The chi-square(p - 1) statistic T_0, from the contrasts with the last series."""
    identity = np.eye(d.shape[-1] - 1)
    contrasts = np.column_stack([identity, -np.ones(len(identity))])
    variance = contrasts @ (correlations**2 / 4) @ contrasts.T + trimming**2 * identity
    return bandwidth * quadratic_form(d @ contrasts.T, variance)


def joint_equality_pvalue(statistic: Array, count: int, bandwidth: int) -> Array:
    """The p-value of T_0 for `count` series, allowing for a finite bandwidth."""
    return special.chdtrc(count - 1, information_ratio(bandwidth) * statistic)
