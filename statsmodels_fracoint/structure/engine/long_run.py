"""The long-run covariance matrix G of several series, once their memory is removed."""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, transpose
from statsmodels_fracoint.core.numerics.detrending import difference_and_detrend
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, fourier_transform
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.memory.engine.multivariate import scale_transforms


def prefilter(x: Array, deterministic: Array, spec: MemorySpec, d: Array) -> tuple[Array, Array]:
    """Difference and detrend `x`, (..., p, n), as `spec` does at orders `d`, (..., p) or (..., 1).

    Returns the series and the orders taken out of them: `d` for exact local Whittle, and
    only ``spec.diff`` for local Whittle, which deals with the rest in the frequency domain.
    """
    x, deterministic = np.diff(x, spec.diff), np.diff(deterministic, spec.diff)
    if spec.method == "elw":
        return difference_and_detrend(x, deterministic, d - spec.diff), d
    return residualize(x, deterministic), np.full(d.shape, float(spec.diff))


def long_run_covariance(
    x: Array, deterministic: Array, spec: MemorySpec, d: Array, bandwidth: int
) -> Array:
    """The real part of the mean periodogram of (1 - L)^d x over frequencies 1 to `bandwidth`."""
    u, removed = prefilter(x, deterministic, spec, d)
    frequencies = fourier_frequencies(u.shape[-1], bandwidth)[1:]
    # This filter has a phase, which matters if the orders differ.
    w = scale_transforms(fourier_transform(u, bandwidth)[..., 1:], frequencies, d - removed)
    return mean_periodogram(w).real


def mean_periodogram(w: Array, weights: Array | float = 1.0) -> Array:
    """The mean of weights_j w_j w_j* for Fourier transforms `w`, (..., p, m)."""
    return (w * weights) @ transpose(w).conj() / w.shape[-1]


def unit_scaling(covariance: Array) -> Array:
    """The factors, entry by entry, that turn a covariance matrix into a correlation matrix."""
    scale = diagonal(covariance).real ** -0.5
    return scale[..., :, None] * scale[..., None, :]


def correlation(covariance: Array) -> Array:
    """The correlation form of a covariance matrix."""
    return covariance * unit_scaling(covariance)
