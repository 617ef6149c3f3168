"""Quick estimates of the series' orders, close enough for a regression to correct the rest."""

import numpy as np
from scipy import fft

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import least_squares
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.memory.engine.whittle import centred, local_whittle, log_gain

# The orders of the differences.
_GRID = np.linspace(-1.5, 1.5, 61)
_CORRECTABLE_BIAS = 0.2
# A larger change would come from a root near one that stands in for a whole unit of the order.
_LARGEST_BIAS = 0.65
# Short-run dynamics show well enough in this many observations.
_LONGEST_STRETCH = 4096


def rough_orders(z: Array, time: Array, shared_bias: bool = True) -> Array:
    """Tapered local Whittle estimates from the differences, which ignore a level and a drift.

    The band is wide, as the test's regressions correct a bias better than they do noise, and a
    bias that all series of `z`, (..., series, n), share does little harm. Where an autoregression
    biases some far more than others, their orders are fitted together with it. Without
    `shared_bias` they lose that too, all by the same amount. Below one the joint fit is too noisy
    for that, unless BIC asks for both its lag and its order.
    """
    length = z.shape[-1] - 1
    while fft.next_fast_len(length) != length:
        length -= 1
    drift = (z[..., -1:] - z[..., :1]) / (time[-1] - time[0])
    changes = (np.diff(z) - drift * np.diff(time))[..., -length:].reshape(-1, length)
    d = local_whittle(changes, min(int(length**0.8), length // 2), _GRID[0], _GRID[-1], "hc")[0]
    joint, *gains = _beside_autoregression(changes[:, -_LONGEST_STRETCH:], d - _LARGEST_BIAS)
    d, bias, of_lag, of_order = (part.reshape(z.shape[:-1]) for part in (d, d - joint, *gains))
    uneven = np.ptp(np.maximum(bias, 0), axis=-1, keepdims=True) > _CORRECTABLE_BIAS
    bias = np.where((of_lag > 2) & (bias > _CORRECTABLE_BIAS), bias, 0.0)
    removable = np.where(np.minimum(of_lag, of_order) > np.log(length), bias, np.clip(d, 0, bias))
    common = 0.0 if shared_bias else removable.min(axis=-1, keepdims=True)
    return 1 + d - np.where(uneven, bias, common)


def orders_beside(z: Array, terms: Array, time: Array, diff: int = 1) -> Array:
    """The `rough_orders` of `z` without some `terms`, which are fitted in differences."""
    return rough_orders(z - least_squares(np.diff(z, diff), np.diff(terms, diff))[0] @ terms, time)


def _beside_autoregression(x: Array, lowest: Array) -> tuple[Array, Array, Array]:
    """Whittle's d for an ARFIMA(1, d, 0) on a grid; the likelihood ratios of the lag and of d."""
    nobs = x.shape[-1]
    frequencies = fourier_frequencies(nobs, nobs // 2)[1:]
    gains = np.exp(2 * np.outer(centred(log_gain(frequencies)), _GRID))
    ordinates = periodogram(x, nobs // 2)
    variance, covariance = ordinates @ gains, (ordinates * np.cos(frequencies)) @ gains
    with_lag = variance - covariance**2 / variance
    left = np.where(lowest[:, None] <= _GRID, with_lag, np.inf)
    rivals = variance.min(axis=-1), with_lag[:, np.abs(_GRID).argmin()]
    of_lag, of_order = nobs * np.log(rivals / left.min(axis=-1))
    return _GRID[left.argmin(axis=-1)], of_lag, of_order
