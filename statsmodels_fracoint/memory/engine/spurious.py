"""Qu's (2011) statistic against spurious long memory, for one series or several."""

import numpy as np
from scipy import linalg

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import inverse_covariance
from statsmodels_fracoint.core.numerics.search import minimize_between
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.memory.engine.multivariate import (
    JointEstimate,
    fit_transforms,
    scale_transforms,
)
from statsmodels_fracoint.memory.engine.whittle import (
    centred,
    centred_log_frequencies,
    fit_power_law,
    log_gain,
)

_BOUNDS = (-1.0, 3.0)
# An autoregressive root near one would stand in for a whole order of integration.
_PREWHITENING_BOUNDS = (-0.49, 1.0)


def qu_statistic(w: Array, nobs: int, trim: float) -> tuple[Array, JointEstimate]:
    """The statistic, and the orders behind it, from transforms (..., q, m) at j = 1, ..., m.

    For several series it is Sibbertsen, Leschinski and Busch's (2018), with equal weights.
    """
    size, bandwidth = w.shape[-2:]
    frequencies = fourier_frequencies(nobs, bandwidth)[1:]
    joint = fit_transforms(w, frequencies, *_BOUNDS)
    v = scale_transforms(w, frequencies, joint.d)
    powers = (v.conj() * (inverse_covariance(joint.spectrum) @ v)).real.sum(axis=-2)
    return _largest_partial_score(powers, size, trim), joint


def draw_statistics(
    rng: np.random.Generator, count: int, bandwidth: int, size: int, trim: float
) -> Array:
    """Draws under the null, where the whitened power of q series at a frequency is Gamma(q)."""
    powers, gains = rng.standard_gamma(size, (count, bandwidth)), centred_log_frequencies(bandwidth)
    powers *= np.exp(2 * fit_power_law(powers, gains, *_BOUNDS)[:, None] * gains)
    return _largest_partial_score(size * powers / powers.mean(axis=-1, keepdims=True), size, trim)


def prewhitening_filter(x: Array, lags: int, bandwidth: int) -> Array:
    """The transfer function, (m,), of the AR part of an ARFIMA(`lags`, d, 0) for one series.

    Whittle's likelihood is concentrated over the coefficients by the Yule-Walker equations.
    """
    nobs = len(x)
    frequencies = fourier_frequencies(nobs, nobs // 2)[1:]
    ordinates, gains = periodogram(x, nobs // 2), centred(log_gain(frequencies))

    def fit(d: float) -> tuple[Array, float]:
        spectrum = np.r_[0.0, ordinates * np.exp(2 * d * gains)]
        covariances = np.fft.irfft(spectrum, nobs)[: lags + 1]
        ar = linalg.solve_toeplitz(covariances[:-1], covariances[1:])
        return ar, np.log(covariances[0] - ar @ covariances[1:])

    def objective(_: Array, d: Array) -> Array:
        return np.array([fit(order)[1] for order in d.flat]).reshape(d.shape)

    ar = fit(minimize_between(objective, 1, *_PREWHITENING_BOUNDS, points=16)[0])[0]
    return np.fft.rfft(np.r_[1.0, -ar], nobs)[1 : bandwidth + 1]


def _largest_partial_score(powers: Array, size: int, trim: float) -> Array:
    bandwidth = powers.shape[-1]
    gains, share = centred_log_frequencies(bandwidth), round(trim * bandwidth, 9)
    # The two papers round the first frequency differently.
    first = max(1, int(np.floor(share) if size == 1 else np.ceil(share)))
    sums = (gains * (powers - size)).cumsum(axis=-1)[..., first - 1 :]
    return np.abs(sums).max(axis=-1) / np.sqrt(size * gains @ gains)
