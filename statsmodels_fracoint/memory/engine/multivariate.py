"""Shimotsu's (2007) local Whittle estimate of the orders of several series together."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, transpose
from statsmodels_fracoint.core.numerics.linalg import inverse_covariance
from statsmodels_fracoint.core.numerics.newton import descend
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, fourier_transform
from statsmodels_fracoint.memory.engine.whittle import centred, fit_power_law


class JointEstimate(NamedTuple):
    """The orders, (..., q), their covariance, and the matrix G, both (..., q, q)."""

    d: Array
    cov: Array
    spectrum: Array


def scale_transforms(w: Array, frequencies: Array, d: Array) -> Array:
    """Whiten `fourier_transform`s, (..., q, m), of series of orders `d`, (..., q).

    The factor is lambda^d exp(i (pi - lambda) d / 2): the conjugate of the paper's, as `w` is.
    """
    return w * np.exp(d[..., None] * _log_filter(frequencies))


def mean_cross_products(v: Array, other: Array | None = None) -> Array:
    """The mean over the band of Re(v other*), (..., q, q); by default of `v` with itself."""
    return (v @ transpose((v if other is None else other).conj())).real / v.shape[-1]


def multivariate_local_whittle(
    x: Array, bandwidth: int, lower: float, upper: float, equal: bool = False
) -> JointEstimate:
    """The orders of the series in `x`, (..., q, n), or with `equal` the one that they share."""
    frequencies = fourier_frequencies(x.shape[-1], bandwidth)[1:]
    w = fourier_transform(x, bandwidth)[..., 1:]
    return fit_transforms(w, frequencies, lower, upper, equal)


def fit_transforms(
    w: Array, frequencies: Array, lower: float, upper: float, equal: bool = False
) -> JointEstimate:
    """`multivariate_local_whittle` from the transforms, (..., q, m), by Newton's method."""
    *batch, size, bandwidth = w.shape
    w, log_gain = w.reshape(-1, size, bandwidth), centred(np.log(frequencies))
    log_filter = log_gain + 1j * _log_filter(frequencies).imag
    # The orders are `design` times the free parameters.
    design = np.ones((size, 1)) if equal else np.eye(size)
    own = fit_power_law(np.abs(w.reshape(-1, bandwidth)) ** 2, log_gain, lower, upper)
    point = own.reshape(-1, size) @ design / design.sum(axis=0)
    with np.errstate(all="ignore"):
        point, value, hessian = descend(
            lambda rows, at: _derivatives(w[rows], log_filter, design, at), point, lower, upper
        )
        point[~np.isfinite(value + hessian.sum(axis=(-1, -2)))] = np.nan
        d = point @ design.T
        spectrum = mean_cross_products(scale_transforms(w, frequencies, d))
        product = spectrum * inverse_covariance(spectrum)
        omega = 2 * (product + np.eye(size) + np.pi**2 / 4 * (product - np.eye(size)))
        # The sum of squared log gains tends to m, and gives better intervals in small samples.
        information = log_gain @ log_gain * design.T @ omega @ design
        cov = design @ inverse_covariance(information) @ design.T
    square = (*batch, size, size)
    return JointEstimate(d.reshape(*batch, size), cov.reshape(square), spectrum.reshape(square))


def _derivatives(
    w: Array, log_filter: Array, design: Array, point: Array
) -> tuple[Array, Array, Array]:
    """Log det G, with its gradient and Hessian; the log gains are centred, so that is all of R."""
    v = w * np.exp((point @ design.T)[..., None] * log_filter)
    dv = v * log_filter
    spectrum, first = mean_cross_products(v), mean_cross_products(dv, v)
    weights = inverse_covariance(spectrum)
    weighted = first @ weights
    own = diagonal(mean_cross_products(dv * log_filter, v) @ weights)
    hessian = (
        own[..., None] * np.eye(len(design))
        + weights * (mean_cross_products(dv) - weighted @ transpose(first))
        - weighted * transpose(weighted)
    )
    value = np.linalg.slogdet(spectrum)[1]
    return value, 2 * diagonal(weighted) @ design, 2 * design.T @ hessian @ design


def _log_filter(frequencies: Array) -> Array:
    return np.log(frequencies) + 0.5j * (np.pi - frequencies)
