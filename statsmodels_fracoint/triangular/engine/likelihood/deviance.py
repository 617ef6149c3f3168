"""Minus twice the log likelihood, with its exact gradient and Hessian.

With the innovations' covariance concentrated out it is n log det(E E'), up to a constant. A point
lists each equation's order, the coordinates of `Samples`, and the lag model's coefficients.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from statsmodels_fracoint.core.numerics.arrays import (
    Array,
    diagonal,
    lag,
    pieces,
    submatrices,
    transpose,
)
from statsmodels_fracoint.core.numerics.linalg import cholesky, gram, inverse
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples

# Burned periods keep a trace of weight, to pin a term that the filter wipes from all the others.
_BURNED_WEIGHT = 1e-12


class Expansion(NamedTuple):
    """The deviance near some `points`.

    `metric` is the Hessian's Gauss-Newton part, which is never indefinite. `information` is what
    that would be if the innovations' covariance were known.
    """

    points: Array
    value: Array
    gradient: Array
    hessian: Array
    metric: Array
    information: Array

    def take(self, which: Array) -> "Expansion":
        """The expansions around some of the points."""
        return Expansion(*(part[which] for part in self))


class Deviance:
    """The deviance of some `samples` under one lag `model`.

    The derivative of the innovations in any parameter is a sum of atoms, each a filtered row at
    one lag times a column of the whitening matrix. So one table of lagged moments serves them all.
    An equation's moving average is undone first, as one more filter after that of its order.
    A mask may confine the `correlated` innovations to blocks of equations.
    """

    def __init__(self, samples: Samples, model: LagModel, correlated: Array | None = None) -> None:
        self.samples, self.model, self._correlated = samples, model, correlated
        size, owner = len(samples.system), samples.system.owner
        # At each lag the rows are the errors' derivatives in the point, and then the errors.
        self._owner = np.r_[np.arange(size), owner, model.averaged].astype(int)
        self._coordinates = np.arange(size, size + len(owner))
        self._width = len(self._owner) + size
        blocks = np.arange(1 + len(model.lags))[:, None]
        _, to, source = model.positions
        derived = (blocks * self._width + np.arange(len(self._owner))).ravel()
        self._errors = (blocks * self._width + len(self._owner) + np.arange(size)).ravel()
        self._rows = np.r_[derived, self._errors[model.regressors]]
        self._columns = np.r_[(blocks * size + self._owner).ravel(), to]
        self._signs = np.r_[np.ones(len(derived)), -np.ones(len(model.entries))]
        self._equations = np.r_[self._owner, :size]
        self._pairs = np.nonzero(source[:, None] == self._owner)

    def expand(self, rows: Array, points: Array, is_free: Array | bool = False) -> Expansion:
        """The deviance of the samples numbered `rows`, each around its own point.

        Where a point's lag coefficient `is_free`, it is first refitted to the errors there.
        """
        floats = self._width * (4 + len(self.model.lags)) * self.samples.z.shape[-1]
        is_free = np.broadcast_to(is_free, points.shape)
        parts = [
            self._expand(rows[at], points[at], is_free[at])
            for at in pieces(len(rows), floats, 2**19)
        ]
        return (
            parts[0]
            if len(parts) == 1
            else Expansion(*map(np.concatenate, zip(*parts, strict=True)))
        )

    def _expand(self, rows: Array, points: Array, is_free: Array) -> Expansion:
        samples, size, count = self.samples, self.model.size, len(self._owner)
        filtered = samples.filtered(rows, points[:, :size], derivatives=2)
        u = samples.errors(filtered, points[:, self._coordinates])
        averages = points[:, size + len(self._coordinates) : count]
        lagged = self._lagged(filtered, u, averages)
        # No lags reach the first period, so its weight applies to the errors themselves.
        weights, unweighted = samples.first_weight[rows, None], lagged[:, 0, :, 0].copy()
        lagged[:, 0, :, 0] *= weights
        stacked = lagged.reshape(len(rows), -1, lagged.shape[-1])
        moments = gram(stacked[..., samples.burn :])
        if samples.burn:
            moments += _BURNED_WEIGHT * gram(stacked[..., : samples.burn])
        of_errors, points = submatrices(moments, self._errors, self._errors), points.copy()
        if is_free[:, count:].any():
            points[:, count:] = self.model.refit(of_errors, points[:, count:], is_free[:, count:])
        whitener = self.model.whitener(points[:, count:])
        cov = whitener @ of_errors @ transpose(whitener)
        root = cholesky(cov if self._correlated is None else cov * self._correlated)
        whitener = inverse(root) @ whitener

        columns = whitener[..., self._columns] * self._signs
        overlaps = whitener @ submatrices(moments, self._errors, self._rows)
        # Each parameter's derivative of the whitened innovations, times those innovations.
        products = self._by_parameter(columns[:, :, None] * overlaps[:, None])
        if self._correlated is not None:
            products *= self._correlated[..., None]
        weighted = submatrices(moments, self._rows, self._rows) * gram(transpose(columns))
        squares = self._by_parameter(transpose(self._by_parameter(weighted)))
        flat = products.reshape(len(rows), size * size, -1)
        metric = squares - transpose(flat) @ flat
        hessian = metric - transpose(flat) @ products.swapaxes(1, 2).reshape(flat.shape)

        entry, other = self._pairs
        place, to, _ = self.model.positions[:, entry]
        bend = -(whitener[..., to] * overlaps[..., place * count + other]).sum(axis=1)
        hessian[:, count + entry, other] += bend
        hessian[:, other, count + entry] += bend
        adjoint = self._adjoint(whitener, lagged, averages, weights)
        lagged[:, 0, :, 0] = unweighted
        self._add_filter_curvature(hessian, adjoint, lagged[:, 0], filtered, u)
        twice = 2 * samples.nobs
        value = twice * np.log(diagonal(root)).sum(axis=-1)
        gradient = twice * np.trace(products, axis1=1, axis2=2)
        return Expansion(points, value, gradient, twice * hessian, twice * metric, twice * squares)

    def _lagged(self, filtered: Array, u: Array, averages: Array) -> Array:
        size, count = self.model.size, len(self._owner)
        out = np.empty((len(u), 1 + len(self.model.lags), self._width, u.shape[-1]))
        now, first = out[:, 0], size + len(self._coordinates)
        now[:, :size], now[:, count:] = u[:, 1], u[:, 0]
        for i, where in enumerate(self.samples.system.slices):
            own = filtered[:, 0, where.start + i : where.stop + i]
            np.negative(own, out=now[:, size + where.start : size + where.stop])
        for j, i in enumerate(self.model.averaged):
            rows = self._equations == i
            rows[first + j] = False
            now[:, rows] = _unaverage(now[:, rows], averages[:, j])
            earlier = lag(now[:, count + i, None], 1)
            now[:, first + j, None] = -_unaverage(earlier, averages[:, j])
        for place, k in enumerate(self.model.lags, 1):
            out[:, place, :, :k], out[:, place, :, k:] = 0.0, now[..., :-k]
        return out

    def _adjoint(self, whitener: Array, lagged: Array, averages: Array, weights: Array) -> Array:
        """The innovations filtered backwards: the deviance's derivative in each filtered error."""
        size, errors = self.model.size, lagged[:, :, len(self._owner) :]
        innovations = whitener @ errors.reshape(len(errors), -1, errors.shape[-1])
        innovations[..., : self.samples.burn] *= _BURNED_WEIGHT
        spread = transpose(whitener) @ innovations
        adjoint = spread[:, :size]
        adjoint[..., 0] *= weights
        for place, k in enumerate(self.model.lags, 1):
            adjoint[..., :-k] += spread[:, place * size : (place + 1) * size, k:]
        for j, i in enumerate(self.model.averaged):
            adjoint[:, i, None, ::-1] = _unaverage(adjoint[:, i, None, ::-1], averages[:, j])
        return adjoint

    def _add_filter_curvature(
        self, hessian: Array, adjoint: Array, now: Array, filtered: Array, u: Array
    ) -> None:
        """Second derivatives of the errors matter only through their products with `adjoint`."""
        orders, coordinates = np.arange(self.model.size), self._coordinates
        hessian[:, orders, orders] += np.vecdot(u[:, 2], adjoint)
        owner = self._owner[coordinates]
        mixed = (filtered[:, 1] @ transpose(adjoint))[:, self.samples.coefficient_rows, owner]
        hessian[:, owner, coordinates] -= mixed
        hessian[:, coordinates, owner] -= mixed
        for average, i in enumerate(self.model.averaged, len(orders) + len(coordinates)):
            own = np.flatnonzero(self._owner == i)
            mixed = np.vecdot(now[:, own, :-1], adjoint[:, i, None, 1:])
            hessian[:, average, own] -= mixed
            hessian[:, own, average] -= mixed

    def _by_parameter(self, atoms: Array) -> Array:
        """Add up each parameter's atoms along the last axis."""
        count, blocks = len(self._owner), 1 + len(self.model.lags)
        out = np.concatenate([atoms[..., :count], atoms[..., blocks * count :]], axis=-1)
        for place in range(1, blocks):
            out[..., :count] += atoms[..., place * count : (place + 1) * count]
        return out


def _unaverage(rows: Array, coefficient: Array) -> Array:
    """Solve y_t + coefficient y_{t-1} = x_t for the `rows`, (batch, k, n), as one banded system."""
    batch, count, periods = rows.shape
    band = np.ones((batch, periods, 2))
    band[:, :-1, 1], band[:, -1, 1] = coefficient[:, None], 0.0
    columns = rows.swapaxes(0, 1).copy()
    # The members follow each other in that system, so one's NaN would spread to the rest.
    failed = ~np.isfinite(rows.sum(axis=(1, 2)) + coefficient)
    columns[:, failed] = band[failed] = 0.0
    solved, _ = lapack.dtbtrs(
        band.reshape(-1, 2).T, columns.reshape(count, -1).T, "L", diag="U", overwrite_b=True
    )
    out = solved.T.reshape(count, batch, periods).swapaxes(0, 1)
    out[failed] = np.nan
    return out
