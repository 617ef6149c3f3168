"""Whittle's likelihood of each order, with and without short-run dynamics that pass for memory."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.core.numerics.varma import AKAIKE_PENALTY
from statsmodels_fracoint.memory.engine.whittle import log_gain

# A larger moving average could cancel a whole order.
_AVERAGES = np.linspace(0.1, 0.8, 8)[:, None]
# The models' spectra are smooth in log frequency, so neighbouring ordinates may be added up.
_BINS = 256


class OrderProfiles(NamedTuple):
    """Deviances, (..., orders): of white noise, the best positive AR(1) and negative MA(1)."""

    plain: Array
    with_root: Array
    with_average: Array

    @property
    def aic(self) -> Array:
        """The least of the three, if a coefficient pays Akaike's penalty."""
        dynamic = np.minimum(self.with_root, self.with_average)
        return np.minimum(self.plain, dynamic + AKAIKE_PENALTY)


def order_profiles(u: Array, d: Array | float, orders: Array, largest_root: float) -> OrderProfiles:
    """For series whose differences of order `d`, (...), are `u`, (..., n)."""
    nobs = u.shape[-1]
    frequencies = fourier_frequencies(nobs, nobs // 2)[1:]
    # Frequency pi has no mirror image.
    weights = np.append(np.ones(len(frequencies) - 1), 1.0 if nobs % 2 else 0.5)
    starts = np.unique(np.geomspace(1, len(weights), _BINS).astype(int)) - 1
    power = np.add.reduceat(weights * periodogram(u, len(weights)), starts, axis=-1)
    counts = np.add.reduceat(weights, starts)
    gains, cosines = (
        np.add.reduceat(weights * values, starts) / counts
        for values in (log_gain(frequencies), np.cos(frequencies))
    )
    gains -= np.average(gains, weights=counts)
    power *= np.exp(-2 * np.multiply.outer(d, gains))
    filters = np.exp(2 * np.outer(gains, orders))
    variance, covariance = power @ filters, (power * cosines) @ filters
    root = np.clip(covariance / variance, 0, largest_root)
    averaged = (power[..., None, :] / (1 + _AVERAGES * (_AVERAGES - 2 * cosines))) @ filters
    # Without frequency zero, the log gains of a lag polynomial do not add up to zero.
    return OrderProfiles(
        nobs * np.log(variance),
        nobs * np.log(variance + root * (root * variance - 2 * covariance)) + 2 * np.log1p(-root),
        (nobs * np.log(averaged) - 2 * np.log1p(-_AVERAGES)).min(axis=-2),
    )
