"""The standard error of Whittle's estimates when large shocks come in clusters.

The score is a weighted sum of products of shocks, so given their sizes its variance is a weighted
sum of products of squares. That holds for a change in variance and for GARCH alike.
"""

from functools import lru_cache

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies
from statsmodels_fracoint.memory.engine.whittle import centred, log_gain

# With a standard error this many times too small, a 95% interval covers 90%.
UNDERSTATED = 1.2
# Enough to measure a kurtosis, at little cost beside the estimate.
_MOST_SCREENED = 8192
# Gaussian shocks have 3, and a variance that raises the standard error by a fifth gives 4.3.
_SCREENED_KURTOSIS = 3.6


def sandwich_error(shocks: Array, bandwidth: int) -> Array:
    """The standard error for each row of `shocks`, at least that of shocks of one variance."""
    gains = _gains(shocks.shape[-1], bandwidth)
    return np.sqrt(np.maximum(clustering(shocks, bandwidth), 1) / (4 * gains @ gains))


def clustering(shocks: Array, bandwidth: int) -> Array:
    """The variance of the score in this band, as a multiple of that for independent shocks."""
    power = np.abs(np.fft.rfft(shocks**2)) ** 2
    return power @ _kernel(shocks.shape[-1], bandwidth) / power[..., 0]


@np.errstate(all="ignore")
def burst_factors(x: Array, terms: Array) -> Array:
    """By what bursts or outliers multiply a standard error, for each row; one if by little.

    It needs no order. It takes all frequencies, as an outlier makes two large changes in a row.
    """
    changes = residualize(np.diff(x), np.diff(terms))
    changes -= changes.mean(axis=-1, keepdims=True)
    # Autocorrelation alone would put large changes side by side.
    now, before = changes[:, 1:], changes[:, :-1]
    shocks = now - (np.vecdot(now, before) / np.vecdot(changes, changes))[:, None] * before
    factors = np.sqrt(clustering(shocks, (shocks.shape[-1] - 1) // 2))
    return np.where(factors > UNDERSTATED, factors, 1.0)


def may_cluster(x: Array) -> Array:
    """Whether the second differences of each row of `x` have the heavy tails that clusters make."""
    step = 1 + x.shape[-1] // _MOST_SCREENED
    squares = np.square(x[:, 2::step] - 2 * x[:, 1:-1:step] + x[:, :-2:step])
    shares = squares / squares.sum(axis=-1, keepdims=True)
    return np.vecdot(shares, shares) > _SCREENED_KURTOSIS / squares.shape[-1]


def _gains(nobs: int, bandwidth: int) -> Array:
    return centred(log_gain(fourier_frequencies(nobs, bandwidth)[1:]))


@lru_cache(4)
def _kernel(nobs: int, bandwidth: int) -> Array:
    """The transform of the lags' squared weights in the score, which sum to one."""
    weights = np.fft.fft(np.r_[0, _gains(nobs, bandwidth)], nobs).real ** 2
    kernel = np.fft.rfft(weights).real / weights.sum()
    kernel[1 : (nobs + 1) // 2] *= 2
    return kernel
