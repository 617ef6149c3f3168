"""What is nonrandom in each series: its level, any drift, and the dummies."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from statsmodels_fracoint.cointegration.engine.drift import drift_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.core.numerics.arrays import Array, transpose
from statsmodels_fracoint.core.numerics.detrending import filter_terms
from statsmodels_fracoint.core.numerics.fractional import reverse_sum
from statsmodels_fracoint.core.numerics.linalg import (
    orthonormal_rows,
    orthonormalize,
    project_out,
    residualize,
)

# Dummies are first fitted at an order that suits stationary series and random walks alike.
_PILOT_ORDER = 0.75
# Missing a drift costs the test its level, and allowing for a false one little.
_POSSIBLE_DRIFT, _CLEAR_DRIFT = 0.05, 0.01
# A random walk whose order is estimated too low seems to drift.
_ORDER_MARGIN = 0.3
# Above this order, a drift too small to detect can still tie two series together.
_ORDER_HIDING_DRIFT = 0.75


@dataclass(frozen=True)
class Terms:
    """The `line`, a constant and t, and the `dummies`, which are all other nonrandom columns.

    The relation has the first `in_relation` rows of the line. `weights` turn each series into its
    dummies' coefficients. `drifts`, (...), is whether any series may have a trend, and
    `clear_drift`, (..., series), which surely has one although the relation has none.
    """

    line: Array
    in_relation: int
    dummies: Array
    weights: Array
    drifts: Array
    clear_drift: Array

    @classmethod
    def fit(cls, z: Array, deterministic: Array, time: Array | None = None) -> Self:
        """The terms of series `z` whose relation has a constant and `deterministic`, (k, n)."""
        nobs = z.shape[-1]
        line = np.vstack([np.ones(nobs), np.arange(1, nobs + 1) if time is None else time])
        trend = not orthonormalize(np.vstack([line[0], deterministic, line[1]])).independent[-1]
        dummies = deterministic[orthonormalize(np.vstack([line, deterministic])).independent[2:]]
        weights = dummies
        if len(dummies):
            pilot = _without(z, dummies, _weights(line, dummies, np.array(_PILOT_ORDER)))
            weights = _weights(line, dummies, rough_orders(pilot, line[1]))
        drifts, clear = np.ones(z.shape[:-2], bool), np.zeros(z.shape[:-1], bool)
        if not trend:
            rows = _without(z - z[..., :1], dummies, weights)
            orders = rough_orders(rows, line[1])
            rows, d = rows.reshape(-1, nobs), orders.ravel()
            lax, strict = (
                drift_pvalues(rows, dummies[:0], line[1], order).reshape(clear.shape)
                for order in (d, np.clip(1, d, d + _ORDER_MARGIN))
            )
            hidden = np.minimum(orders[..., 0], orders[..., 1:].max(axis=-1)) > _ORDER_HIDING_DRIFT
            drifts, clear = hidden | (lax.min(axis=-1) < _POSSIBLE_DRIFT), strict < _CLEAR_DRIFT
        return cls(line, 1 + trend, dummies, weights, drifts, clear)

    def thinned(self, step: int, d: Array) -> Self:
        """The terms at every `step`-th period, for series of orders `d`."""
        line, dummies = (rows[:, step - 1 :: step] for rows in (self.line, self.dummies))
        line = line / [[1], [step]]
        weights = _weights(line, dummies, d) if len(dummies) else dummies
        return replace(self, line=line, dummies=dummies, weights=weights)

    def without_dummies(self, z: Array) -> Array:
        """The series less the part that the dummies explain."""
        return _without(z, self.dummies, self.weights)

    def regress(self, z: Array) -> tuple[Array, Array]:
        """The first series without its dummies, and its least-squares deviation from the others."""
        z = self.without_dummies(z - z[..., :1])
        left = project_out(z, self._fitted_in_relation)
        return z[..., 0, :], residualize(left[..., 0, :], left[..., 1:, :])

    def own(self, d: Array) -> Array:
        """The differences of order `d`, (..., k), of the line that series have on their own.

        If one series drifts, all are given a trend. Otherwise that row is zero.
        """
        filtered = filter_terms(self.line, d)
        filtered[..., 1, :] *= self.drifts[..., None, None]
        return filtered

    @cached_property
    def _fitted_in_relation(self) -> Array:
        """An orthonormal basis of the relation's line, and of dummies that last, as breaks do.

        The series' own coefficients of those are imprecise, and what they leave would give the
        deviation a break. Seasons and outliers are fitted better by differences.
        """
        lasts = np.diff(self.dummies).var(axis=-1) < self.dummies.var(axis=-1)
        return orthonormal_rows(np.vstack([self.line[: self.in_relation], self.dummies[lasts]]))


def _weights(line: Array, dummies: Array, d: Array) -> Array:
    """Rows, (..., k, n), that give the dummies' coefficients in a regression differenced by d."""
    basis = orthonormalize(filter_terms(np.vstack([line, dummies]), d))
    on_differences = (transpose(basis.transform) @ basis.vectors)[..., len(line) :, :]
    return reverse_sum(on_differences, -d[..., None])


def _without(z: Array, dummies: Array, weights: Array) -> Array:
    if not len(dummies):
        return z
    return z - np.vecdot(weights, (z - z[..., :1])[..., None, :]) @ dummies
