"""Series with the data's own orders, dynamics, drift and correlation, but no relation."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import first_autocorrelation
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import gram, least_squares
from statsmodels_fracoint.core.numerics.varma import (
    fit_varma,
    lag_filter,
    log_det,
    recurse,
    shrink_roots,
)

_ROOT_LIMIT = 0.98
_ROWS_PER_COEFFICIENT = 4
# The 1% point of Dickey and Fuller's n (root - 1) around a trend.
_CLEARLY_BELOW_ONE = -29.5


@dataclass(frozen=True)
class UnrelatedWorld:
    """Differenced by its order `d`, each series is part of a stable vector autoregression.

    Its long-run covariance then has full rank, so no combination has a lower order than its parts.
    """

    d: Array
    ar: Array
    innovations: Array
    trends: Array

    @classmethod
    def fit(cls, z: Array, terms: Terms, lags: Array, sparing: Array | bool = False) -> Self:
        """The world of the series `z`, with `lags`, (...), or as many as the sample supports.

        Where it is `sparing`, each series has only its own first lag if BIC prefers that.
        """
        z = terms.without_dummies(z)
        # The draws must have the data's autoregression, to have their bias in the estimated orders.
        d = rough_orders(z, terms.line[1], shared_bias=False)
        d = np.where(_has_short_memory(z, terms, d), 0.0, d)
        return cls._at_orders(z, d, terms, lags, sparing)

    @classmethod
    def with_unit_roots(cls, z: Array, terms: Terms, lags: Array) -> Self:
        """The same if all series are I(1)."""
        return cls._at_orders(terms.without_dummies(z), np.ones(z.shape[:-1]), terms, lags, False)

    @classmethod
    def _at_orders(
        cls, z: Array, d: Array, terms: Terms, lags: Array, sparing: Array | bool
    ) -> Self:
        *batch, size, nobs = z.shape
        line, changes = _differenced(z, terms, d)
        lags = np.clip(lags, 1, max(1, nobs // (_ROWS_PER_COEFFICIENT * size)))
        ar = np.zeros((*batch, lags.max(), size, size))
        for count in np.unique(lags).tolist():
            chosen = np.broadcast_to(lags == count, batch)
            ar[chosen, :count] = fit_varma(changes[chosen], tuple(range(1, count + 1))).ar
        if np.any(sparing):
            ar = np.where(np.expand_dims(sparing, (-3, -2, -1)), _spared(ar, changes), ar)
        ar = shrink_roots(ar, _ROOT_LIMIT)
        return cls(d, ar, lag_filter(-ar, changes), line[..., 1:] * terms.line[1])

    def thinned(self, step: int) -> Self:
        """A world `step` times shorter, with the same course of volatility and as much drift."""
        count = self.innovations.shape[-1] // step
        blocks = self.innovations[..., : count * step].reshape(*self.d.shape, count, step)
        # The spread of a series grows as the power d - 1/2 of its length.
        trends = self.trends[..., step - 1 :: step] * step ** (0.5 - self.d[..., None])
        return replace(self, innovations=blocks.sum(axis=-1) / step**0.5, trends=trends)

    def samples(self, rng: np.random.Generator, size: int) -> Array:
        """Draws, (size, ..., series, n). Random signs keep each period's covariance."""
        *batch, _, nobs = self.innovations.shape
        signs = 2.0 * rng.integers(2, size=(size, *batch, 1, nobs)) - 1
        changes = recurse(self.ar, signs * self.innovations)
        return fractional_difference(changes, -self.d) + self.trends


def _differenced(z: Array, terms: Terms, d: Array) -> tuple[Array, Array]:
    """The coefficients of each series' line, and what its difference of order `d` leaves."""
    return least_squares(fractional_difference(z - z[..., :1], d), terms.own(d))


def _has_short_memory(z: Array, terms: Terms, d: Array) -> Array:
    """Whether each series clearly reverts, and a first lag fits it better in levels than at `d`.

    Estimates from the differences take a slow root for memory. That misleads only where both sides
    revert; if one does, it may be by a relation's error. One clear gain in fit is enough for all,
    as draws of unlike orders would be too lenient.
    """
    nobs = z.shape[-1]
    changes = np.stack([_differenced(z, terms, order)[1] for order in (np.zeros(d.shape), d)])
    roots = first_autocorrelation(changes)
    left = changes[..., 1:] - roots[..., None] * changes[..., :-1]
    in_levels, at_order = np.vecdot(left, left)
    reverts = nobs * (roots[0] - 1) < _CLEARLY_BELOW_ONE
    gain = np.where(reverts, nobs * np.log(at_order / in_levels), 0.0)
    applies = reverts[..., 0] & reverts[..., 1:].any(axis=-1) & (gain.max(axis=-1) > np.log(nobs))
    return (gain > 0) & applies[..., None]


def _spared(ar: Array, changes: Array) -> Array:
    """The first-order `ar` of the `changes`, or their own lags alone.

    Chance coefficients between the series, or those that a relation leaves, look like a relation
    to a statistic that favours simple dynamics.
    """
    size, nobs = changes.shape[-2:]
    own = np.zeros(ar.shape)
    own[..., 0, :, :] = first_autocorrelation(changes)[..., None] * np.eye(size)
    simple, full = (log_det(gram(lag_filter(-lags, changes))) for lags in (own, ar))
    suffices = nobs * (simple - full) < size * (size - 1) * np.log(nobs)
    return np.where(suffices[..., None, None, None], own, ar)
