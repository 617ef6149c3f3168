"""The covariance matrix of one sample's estimates, from the Hessian of the likelihood."""

from itertools import combinations

import numpy as np
from scipy import linalg

from statsmodels_fracoint.core.numerics.arrays import Array, pieces, transpose
from statsmodels_fracoint.core.numerics.linalg import inverse
from statsmodels_fracoint.core.numerics.varma import log_det
from statsmodels_fracoint.fcvar.engine.likelihood import Likelihood, centring, rows_of
from statsmodels_fracoint.fcvar.engine.process import Process
from statsmodels_fracoint.fcvar.engine.spec import Shape, matrix_rank

_COMPLEX_STEP = 1e-30
# Five-point differences in the orders: their offsets, and the weights of both derivatives.
_SPACING = 2e-3
_OFFSETS = _SPACING * np.arange(-2.0, 3.0)
_SLOPE = np.array([1, -8, 0, 8, -1]) / (12 * _SPACING)
_BEND = np.array([-1, 16, -30, 16, -1]) / (12 * _SPACING**2)
_LEAST_CURVATURE = 1e-11


def covariance(likelihood: Likelihood, process: Process, moves: Array) -> Array:
    """The covariance of the packed parameters, with the orders free to make the `moves`, (k, 2).

    It is zero for what is fixed, and NaN for what the likelihood does not identify. With b above
    1/2, beta converges faster than the rest and independently of it (Johansen and Nielsen 2012),
    so the rest is taken at a known beta.
    """
    shape, relations = likelihood.spec.shape, likelihood.spec.relations
    free = shape.series * (shape.short_run + shape.level)
    blocks = [
        transpose(part.basis).reshape(len(part.basis), part.offset.size)
        for part in (relations.alpha, relations.beta)
    ]
    directions = linalg.block_diag(moves, *blocks, np.eye(free))
    directions[np.abs(directions) < 1e-12] = 0.0
    own = process._replace(mu=process.mu - likelihood.origin[0])
    information = -likelihood.spec.nobs * _hessian(likelihood, own, directions, len(moves))
    cov, lost = _invert(information)
    if process.orders[1] > 0.5:
        is_beta = np.zeros(len(directions), bool)
        is_beta[len(moves) + len(blocks[0]) :][: len(blocks[1])] = True
        rest = np.ix_(~is_beta, ~is_beta)
        cov *= np.outer(is_beta, is_beta)
        cov[rest], lost[~is_beta] = _invert(information[rest])
    cov, unknown = directions.T @ cov @ directions, directions[lost].any(axis=0)
    cov[unknown], cov[:, unknown] = np.nan, np.nan
    return cov


def lost_levels(likelihood: Likelihood, process: Process) -> int:
    """How many combinations of the level leave no trace in the likelihood.

    At whole orders the filtered constant soon vanishes, so initial values hide the rest of it.
    """
    spec = likelihood.spec
    if not spec.shape.level or spec.orders.size:
        return 0
    moments = likelihood.moments(np.zeros(1, int), process.orders[None])[0]
    ones, terms = rows_of(spec.shape).ones, np.arange(spec.shape.terms)
    cross = moments[np.ix_(terms, ones)]
    explained = cross.T @ inverse(moments[np.ix_(terms, terms)]) @ cross
    own, loadings = moments[np.ix_(ones, ones)] - explained, process.loadings()
    information = spec.nobs * np.einsum("fij,fg,gik->jk", loadings, own, loadings)
    return spec.shape.series - matrix_rank(information)


def _hessian(likelihood: Likelihood, process: Process, directions: Array, moving: int) -> Array:
    """The Hessian per period along `directions`, of which the first `moving` change the orders."""
    shape, hessian = likelihood.spec.shape, np.empty((len(directions),) * 2)
    params = process.pack(shape)
    moments = likelihood.moments(np.zeros(1, int), process.orders[None])
    # The gradient is analytic in the coefficients, so a complex step differentiates it exactly.
    rest, filled = directions[moving:], hessian[moving:]
    for piece in pieces(len(rest), moments.size):
        gradient = _gradient(params + 1j * _COMPLEX_STEP * rest[piece], moments, shape)[0]
        filled[piece] = gradient.imag @ directions.T / _COMPLEX_STEP

    def along(move: Array) -> tuple[Array, float]:
        orders = process.orders + _OFFSETS[:, None] * move[:2]
        shifted = likelihood.moments(np.zeros(len(orders), int), orders)
        gradient, sigma = _gradient(np.tile(params, (len(orders), 1)), shifted, shape)
        return _SLOPE @ gradient @ directions.T, -_BEND @ log_det(sigma) / 2

    for i in range(moving):
        mixed, bend = along(directions[i])
        hessian[i], hessian[:, i], hessian[i, i] = mixed, mixed, bend
    for i, j in combinations(range(moving), 2):
        bend = along(directions[i] + directions[j])[1]
        hessian[i, j] = hessian[j, i] = (bend - hessian[i, i] - hessian[j, j]) / 2
    return (hessian + hessian.T) / 2


def _gradient(params: Array, moments: Array, shape: Shape) -> tuple[Array, Array]:
    """The gradient of -log det(sigma) / 2 in all but the orders, and sigma."""
    process, (_, series, ones) = Process.unpack(params, shape), rows_of(shape)
    pi = process.alpha @ transpose(process.beta)
    identity = np.broadcast_to(np.eye(shape.series), (len(params), shape.series, shape.series))
    weights = np.concatenate([-process.delta, -process.gamma, -pi, identity], axis=-1)
    centre = centring(process.mu, shape)
    errors = weights @ centre
    products = errors @ moments
    sigma = products @ transpose(errors)
    pull = inverse(sigma) @ products
    ends = np.cumsum([shape.terms, shape.lags * shape.series, shape.beta_rows])
    delta, gamma, pi, _ = np.split(pull @ transpose(centre), ends, axis=-1)
    mu = np.einsum("bif,bifj->bj", pull[:, :, ones], weights[:, :, series])
    alpha, beta = pi @ process.beta, transpose(pi) @ process.alpha
    return Process(0 * process.orders, alpha, beta, gamma, delta, mu).pack(shape), sigma


def _invert(information: Array) -> tuple[Array, Array]:
    """The inverse on the directions in which the likelihood bends down, and who has others."""
    size = len(information)
    if not np.isfinite(information).all():
        return np.zeros((size, size)), np.ones(size, bool)
    own = np.diag(information)
    scale = 1 / np.sqrt(np.where(own > 1e-20, own, np.inf))
    values, vectors = np.linalg.eigh(information * np.outer(scale, scale))
    kept = values > _LEAST_CURVATURE
    root = scale[:, None] * vectors[:, kept] / np.sqrt(values[kept])
    return root @ root.T, (vectors[:, ~kept] ** 2).sum(axis=1) > 1e-9
