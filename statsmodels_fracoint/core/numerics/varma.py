"""Vector ARMA filters, spectra and least-squares fits, with zeros before the sample.

The model is u_t = A_1 u_{t-1} + ... + e_t + M_1 e_{t-1} + ..., with the signs of statsmodels.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import (
    Array,
    diagonal,
    lag,
    pieces,
    stack_rows,
    transpose,
)
from statsmodels_fracoint.core.numerics.linalg import cholesky, gram, inverse, inverse_covariance

CRITERIA = ("aic", "bic", "hqic")
AKAIKE_PENALTY = 2.0
Lags = tuple[int, ...]
# Beyond this, squaring a companion matrix costs more than stepping through time.
_WIDEST_COMPANION = 100


@dataclass(frozen=True)
class Varma:
    """Innovation covariance, (..., r, r), and lag matrices, (..., p, r, r) and (..., q, r, r)."""

    cov: Array
    ar: Array
    ma: Array

    def innovations(self, u: Array) -> Array:
        """The e_t that produce `u`, (..., r, n)."""
        return recurse(-self.ma, lag_filter(-self.ar, u))

    def generate(self, innovations: Array) -> Array:
        """The u_t that `innovations`, (..., r, n), produce."""
        return recurse(self.ar, lag_filter(self.ma, innovations))

    def inverse_spectrum(self, frequencies: Array) -> Array:
        """The inverse of 2 pi times the spectral density, (..., len(frequencies), r, r)."""
        whitener = _polynomial(-self.ar, frequencies)
        if self.ma.shape[-3]:
            whitener = inverse(_polynomial(self.ma, frequencies)) @ whitener
        precision = inverse_covariance(self.cov)[..., None, :, :]
        return transpose(whitener).conj() @ precision @ whitener


def lag_filter(matrices: Array, x: Array) -> Array:
    """The series x_t + C_1 x_{t-1} + ... for lag `matrices` C."""
    out = x
    for j in range(matrices.shape[-3]):
        if matrices[..., j, :, :].any():
            out = out + matrices[..., j, :, :] @ lag(x, j + 1)
    return out


def recurse(matrices: Array, x: Array) -> Array:
    """Solve y_t = C_1 y_{t-1} + ... + x_t, doubling the lags covered on each pass."""
    if not matrices.any():
        return x
    size, nobs = x.shape[-2:]
    if size * matrices.shape[-3] > _WIDEST_COMPANION:
        return _recurse_in_time(matrices, x)
    power = companion(matrices)
    state = stack_rows(x, np.zeros((*power.shape[:-2], power.shape[-1] - size, nobs)))
    covered = 1
    while covered < nobs and (np.abs(power) > 1e-100).any():
        state[..., covered:] += power @ state[..., :-covered]
        power, covered = power @ power, 2 * covered
    return state[..., :size, :]


def _recurse_in_time(matrices: Array, x: Array) -> Array:
    """The same a period at a time, at a cost that depends only on the lags in use."""
    used, (*batch, longest, size, _) = _used_lags(matrices), matrices.shape
    weights = matrices[..., used - 1, :, :].swapaxes(-3, -2).reshape(*batch, size, -1)
    shape = np.broadcast_shapes(tuple(batch), x.shape[:-2])
    y = np.zeros((*shape, longest + x.shape[-1], size))
    y[..., longest:, :] = transpose(x)
    for t in range(longest, y.shape[-2]):
        y[..., t, :] += np.vecdot(weights, y[..., t - used, :].reshape(*shape, 1, -1))
    return transpose(y[..., longest:, :])


def _used_lags(matrices: Array) -> Array:
    return 1 + np.flatnonzero(matrices.any(axis=(*range(matrices.ndim - 3), -2, -1)))


def companion(matrices: Array) -> Array:
    """The companion form of lag matrices (..., p, r, r)."""
    *batch, order, size, _ = matrices.shape
    out = np.zeros((*batch, order * size, order * size))
    out[..., :size, :] = matrices.swapaxes(-3, -2).reshape(*batch, size, order * size)
    out[..., size:, :-size] = np.eye((order - 1) * size)
    return out


def largest_root(matrices: Array) -> Array:
    """The largest modulus among the inverse roots of I - C_1 z - ...: below one if stable."""
    if not matrices.shape[-3]:
        return np.zeros(matrices.shape[:-3])
    return np.abs(np.linalg.eigvals(np.nan_to_num(companion(matrices)))).max(axis=-1)


def shrink_roots(matrices: Array, limit: float) -> Array:
    """Scale all inverse roots of I - C_1 z - ... alike, so that none exceeds `limit`."""
    factor = limit / np.maximum(largest_root(matrices), limit)
    return matrices * (factor[..., None] ** np.arange(1, matrices.shape[-3] + 1))[..., None, None]


def lagged_rows(u: Array, lags: Sequence[int]) -> Array:
    """The lags of `u`, (..., r, n), stacked as (..., len(lags) * r, n)."""
    return np.concatenate([u[..., :0, :], *(lag(u, j) for j in lags)], axis=-2)


def lagged_moments(u: Array, lags: Sequence[int], skip: int = 0) -> Array:
    """Inner products of the `lagged_rows` from period `skip`, without holding them all at once."""
    longest, width = max(lags), len(lags) * u.shape[-2]
    total = np.zeros((*u.shape[:-2], width, width))
    for part in pieces(u.shape[-1] - skip, width):
        start, stop = part.start + skip, part.stop + skip
        first = max(0, start - longest)
        total += gram(lagged_rows(u[..., first:stop], lags)[..., start - first :])
    return total


def lag_matrices(coefficients: Array, lags: Lags) -> Array:
    """Arrange coefficients on `lagged_rows` as one matrix per lag, zero at the lags left out."""
    *batch, size, _ = coefficients.shape
    out = np.zeros((*batch, max(lags, default=0), size, size))
    for position, j in enumerate(lags):
        out[..., j - 1, :, :] = coefficients[..., position * size : (position + 1) * size]
    return out


def fit_varma(u: Array, lags: Lags, ma_lags: Lags = (), skip: int = 0) -> Varma:
    """Least squares on the given lags, leaving `skip` first periods out of the sums.

    Moving-average terms are lagged residuals of a long autoregression, as in Hannan and
    Rissanen (1982).
    """
    regressors = lagged_rows(u, lags)
    split = regressors.shape[-2]
    if ma_lags:
        size, nobs = u.shape[-2:]
        order = max(lags, default=0) + max(ma_lags) + int(np.log(nobs))
        long_var = fit_varma(u, tuple(range(1, max(1, min(order, nobs // (3 * size))) + 1)))
        regressors = stack_rows(regressors, lagged_rows(long_var.innovations(u), ma_lags))
    regressors, target = regressors[..., skip:], u[..., skip:]
    coefficients = target @ transpose(regressors) @ inverse_covariance(gram(regressors))
    return Varma(
        gram(target - coefficients @ regressors) / target.shape[-1],
        lag_matrices(coefficients[..., :split], lags),
        -shrink_roots(-lag_matrices(coefficients[..., split:], ma_lags), 0.99),
    )


def log_det(covariance: Array) -> Array:
    """Log determinant of positive definite matrices."""
    return 2 * np.log(diagonal(cholesky(covariance))).sum(axis=-1)


def lag_penalty(criterion: str, size: int, nobs: int) -> float:
    """What a criterion adds to the log determinant for each lag of a VAR in `size` series."""
    per_parameter = {"aic": AKAIKE_PENALTY, "bic": np.log(nobs), "hqic": 2 * np.log(np.log(nobs))}
    return float(per_parameter[criterion] * size**2 / nobs)


def select_var_order(u: Array, criterion: str, max_order: int, skip: int = 0) -> Array:
    """The order from 0 to `max_order` that minimises an information criterion."""
    size, nobs = u.shape[-2], u.shape[-1] - skip
    moments = lagged_moments(u, (*range(1, max_order + 1), 0), skip)
    # The Cholesky factor holds each lag's contribution to the fit, so all orders share it.
    last_rows = cholesky(moments)[..., -size:, :]
    penalty = lag_penalty(criterion, size, nobs)
    scores = [
        log_det(gram(last_rows[..., order * size :])) + order * penalty
        for order in range(max_order + 1)
    ]
    return np.argmin(scores, axis=0)


def _polynomial(matrices: Array, frequencies: Array) -> Array:
    """I + C_1 z + ... at z = exp(-i lambda)."""
    used, (*batch, _, size, _) = _used_lags(matrices), matrices.shape
    powers = np.exp(-1j * np.outer(frequencies, used))
    terms = powers @ matrices[..., used - 1, :, :].reshape(*batch, len(used), size * size)
    return np.eye(size) + terms.reshape(*batch, len(frequencies), size, size)
