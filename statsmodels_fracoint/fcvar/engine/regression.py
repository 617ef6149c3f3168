"""Reduced-rank regression from moments, with alpha and beta free or in given spans.

The moments are those of the short-run regressors, the long-run ones and the dependent series, in
that order. Arrays have one batch axis.
"""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, transpose
from statsmodels_fracoint.core.numerics.linalg import cholesky, gram, inverse
from statsmodels_fracoint.core.numerics.varma import log_det
from statsmodels_fracoint.fcvar.engine.spec import Relations, Shape, Spec
from statsmodels_fracoint.fcvar.engine.switching import errors_of, restricted_fit

# If less of a regressor than this is new, its moments have too few digits left.
_LEAST_PIVOT = 3e-7


class Regression(NamedTuple):
    """A fit. The residuals are `weights` times the variables, and `sigma` is their covariance."""

    alpha: Array
    beta: Array
    weights: Array
    sigma: Array

    def loglike(self, nobs: int) -> Array:
        """The Gaussian log-likelihood."""
        return gaussian_loglike(self.sigma, nobs)


class Canonical(NamedTuple):
    """The regression without restrictions, in canonical form.

    `ratios` holds l / (1 - l) for Johansen's eigenvalues l, largest first. The covariance of the
    vec of `beta` is block diagonal, with `spread` over T times each relation's ratio.
    """

    ratios: Array
    beta: Array
    spread: Array


def canonical_form(moments: Array, shape: Shape) -> Canonical:
    """The canonical form of each member of a batch."""
    rows, long_run = shape.beta_rows, slice(shape.short_run, None)
    factor, unmix = (part[:, long_run, long_run] for part in _factorize(moments))
    alpha, beta = _canonical(factor, unmix, rows, shape.series)
    ratios, beta = ((unmix[:, rows:, rows:] @ alpha) ** 2).sum(axis=1), beta[..., : shape.rank]
    return Canonical(ratios, beta, gram(transpose(unmix[:, :rows, :rows])) - gram(beta))


def regress(moments: Array, spec: Spec) -> Regression:
    """Maximise the likelihood over all the coefficients. Beta is not yet normalised."""
    shape, relations = spec.shape, spec.relations
    factor, unmix = _factorize(moments)
    partial = factor[:, shape.short_run :, shape.short_run :]
    if not shape.rank or _spans_everything(relations):
        partial_unmix = unmix[:, shape.short_run :, shape.short_run :]
        alpha, beta = _canonical(partial, partial_unmix, shape.beta_rows, shape.rank)
    else:
        alpha, beta = _within_spans(partial, relations, shape.rank)
    if not relations.closed_form:
        alpha, beta = restricted_fit(partial, relations, alpha, beta)
    errors = errors_of(partial, alpha, beta)
    return Regression(alpha, beta, errors @ unmix[:, shape.short_run :], gram(errors))


def gaussian_loglike(sigma: Array, nobs: int) -> Array:
    """The log-likelihood of `nobs` residuals whose covariance matrix is `sigma`."""
    return -nobs / 2 * (sigma.shape[-1] * np.log(2 * np.pi * np.e) + log_det(sigma))


def _factorize(moments: Array) -> tuple[Array, Array]:
    """The Cholesky factor and its inverse; NaN where the variables are nearly collinear."""
    scale = np.sqrt(diagonal(moments))
    factor = cholesky(moments / (scale[:, :, None] * scale[:, None, :]))
    factor[diagonal(factor).min(axis=-1) < _LEAST_PIVOT] = np.nan
    return factor * scale[:, :, None], inverse(factor) / scale[:, None, :]


def _spans_everything(relations: Relations) -> bool:
    return all(span.shape[0] == span.shape[1] for span in relations.spans[:2])


def _canonical(factor: Array, unmix: Array, regressors: int, rank: int) -> tuple[Array, Array]:
    """Johansen's alpha and beta, from the Cholesky factor of the regressors and the series."""
    cross = factor[:, regressors:, :regressors]
    whitened = np.nan_to_num(unmix[:, regressors:, regressors:] @ cross)
    leading = np.linalg.eigh(gram(transpose(whitened)))[1][..., ::-1][..., :rank]
    return cross @ leading, transpose(unmix[:, :regressors, :regressors]) @ leading


def _within_spans(partial: Array, relations: Relations, rank: int) -> tuple[Array, Array]:
    """The same with alpha and beta in given spans (Johansen 1995, sections 7.2 and 8.2).

    The combinations of the series that do not adjust become regressors of those that do.
    """
    alpha_span, beta_span, unmoved = relations.spans
    regressors, series = np.split(partial, [len(beta_span)], axis=1)
    rows = [unmoved.T @ series, beta_span.T @ regressors, alpha_span.T @ series]
    given = slice(unmoved.shape[1], None)
    factor, unmix = (part[:, given, given] for part in _factorize(gram(np.concatenate(rows, 1))))
    alpha, beta = _canonical(factor, unmix, beta_span.shape[1], rank)
    return alpha_span @ alpha, beta_span @ beta
