"""Estimates under restrictions on alpha and beta that have no closed form.

Boswijk and Doornik's (2004) algorithm switches between alpha, beta and the covariance matrix.
Throughout, `partial` is the Cholesky factor of the moments of the long-run regressors and the
dependent series, once the short-run regressors are taken out. Arrays have one batch axis.
"""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, transpose
from statsmodels_fracoint.core.numerics.linalg import cholesky, gram, inverse, inverse_covariance
from statsmodels_fracoint.core.numerics.varma import log_det
from statsmodels_fracoint.fcvar.engine.spec import Relations

_STARTS = 12
_TRIAL_ROUNDS, _MAX_ROUNDS = 4, 300
_LAST_GAIN = 1e-13
_RIDGE = 1e-10


def restricted_fit(
    partial: Array, relations: Relations, alpha: Array, beta: Array
) -> tuple[Array, Array]:
    """The best alpha and beta in their sets, from estimates in wider ones.

    The likelihood often has several maxima. So a few rounds are run from the rotation of beta that
    comes nearest to the restrictions, and from other, fixed rotations; the best goes on.
    """
    (count, rows, rank), loose = beta.shape, relations.loose or relations
    whiten = inverse(cholesky(gram(errors_of(partial, alpha, beta))))
    turns = np.random.default_rng(0).standard_normal((_STARTS, rank, rank))
    starts = beta[:, None] @ turns
    # Each column is scaled to meet its normalisation as well as it can.
    offset = loose.beta.offset
    along = (starts * offset).sum(axis=-2) / np.maximum((offset**2).sum(axis=0), 1e-300)
    starts /= np.where(along != 0, along, 1.0)[..., None, :]
    starts[:, 0] = normalize(alpha, beta, relations)[1]
    starts = starts.reshape(-1, rows, rank)
    starts -= loose.beta.outside(starts - offset)
    each, whiten = (np.repeat(part, _STARTS, axis=0) for part in (partial, whiten))
    alpha = _best_alpha(each, whiten, loose, starts)
    alpha, beta, value = _switch(each, loose, alpha, starts, _TRIAL_ROUNDS)
    best = np.nan_to_num(value, nan=np.inf).reshape(count, _STARTS).argmin(axis=1)
    best += _STARTS * np.arange(count)
    return _switch(partial, loose, alpha[best], beta[best], _MAX_ROUNDS)[:2]


def normalize(alpha: Array, beta: Array, relations: Relations) -> tuple[Array, Array]:
    """Rotate beta as near to its restrictions as it will go, keeping alpha beta'."""
    count, _, rank = beta.shape
    if not rank:
        return alpha, beta
    finite = np.nan_to_num(beta)
    design = relations.rotations(finite)
    gap = relations.beta.outside(relations.beta.offset - finite).reshape(count, 1, -1)
    # As a change from the identity, so that what the restrictions leave open stays regular.
    rotation = np.eye(rank) + (gap @ np.linalg.pinv(design, 1e-11)).reshape(count, rank, rank)
    return alpha @ transpose(inverse(rotation)), beta @ rotation


def errors_of(partial: Array, alpha: Array, beta: Array) -> Array:
    """The residuals, as combinations of the orthonormal variables behind `partial`."""
    rows = beta.shape[1]
    return partial[:, rows:] - alpha @ (transpose(beta) @ partial[:, :rows])


def _switch(
    partial: Array, relations: Relations, alpha: Array, beta: Array, rounds: int
) -> tuple[Array, Array, Array]:
    """Improve alpha and beta in place. Returns them, and the log-determinant that they leave.

    Switching never loses but can crawl, so each round also tries a scoring step in alpha and beta
    together, and keeps the better of the two.
    """
    sigma = gram(errors_of(partial, alpha, beta))
    value = log_det(sigma)
    active = np.flatnonzero(np.isfinite(value))
    for _ in range(rounds):
        if not len(active):
            break
        own, whiten, before = partial[active], inverse(cholesky(sigma[active])), value[active]
        here = (own, whiten, relations, alpha[active], beta[active])
        for new_beta in (_best_beta(*here), _scored_beta(*here)):
            new_alpha = _best_alpha(own, whiten, relations, new_beta)
            new_sigma = gram(errors_of(own, new_alpha, new_beta))
            trial = (new_alpha, new_beta, new_sigma, log_det(new_sigma))
            better = trial[-1] < value[active]
            for kept, new in zip((alpha, beta, sigma, value), trial, strict=True):
                kept[active[better]] = new[better]
        active = active[before - value[active] > _LAST_GAIN]
    return alpha, beta, value


def _best_alpha(partial: Array, whiten: Array, relations: Relations, beta: Array) -> Array:
    offset, basis = relations.alpha
    directions = basis @ transpose(beta)[:, None]
    step = _gls(partial, whiten, directions, errors_of(partial, offset, beta))
    return offset + np.tensordot(step, basis, 1)


def _best_beta(
    partial: Array, whiten: Array, relations: Relations, alpha: Array, beta: Array
) -> Array:
    basis, rank = relations.beta.basis, beta.shape[-1]
    if relations.scalable:
        # With each scale free for a moment, a normalised entry can pass through zero.
        basis = np.concatenate([basis, relations.beta.offset * np.eye(rank)[:, None, :]])
    step = _gls(partial, whiten, alpha[:, None] @ transpose(basis), errors_of(partial, alpha, beta))
    moved = beta + np.tensordot(step, basis, 1)
    return moved / (1 + step[:, None, -rank:]) if relations.scalable else moved


def _scored_beta(
    partial: Array, whiten: Array, relations: Relations, alpha: Array, beta: Array
) -> Array:
    step = _gls(partial, whiten, relations.directions(alpha, beta), errors_of(partial, alpha, beta))
    return beta + np.tensordot(step[:, len(relations.alpha.basis) :], relations.beta.basis, 1)


def _gls(partial: Array, whiten: Array, directions: Array, errors: Array) -> Array:
    """The combination of `directions`, (batch, k, p, rows), that best explains the `errors`."""
    count, size, series, rows = directions.shape
    design = whiten[:, None] @ directions @ partial[:, None, :rows, :rows]
    design = design.reshape(count, size, series * rows)
    target = (whiten @ errors[..., :rows]).reshape(count, -1, 1)
    # The ridge picks one of the solutions where alpha and beta are not normalised.
    normal = gram(design) * (1 + _RIDGE * np.eye(size))
    return (inverse_covariance(normal) @ (design @ target))[..., 0]
