"""The Bayes factor of a relation: its Gaussian likelihood over that of none, each averaged.

The t ratios pay for a whole autoregression and for errors in the orders. An average over models
pays only for what the data need, and so has more power where the dynamics are simple (Andrews and
Ploberger, 1994). The bootstrap judges it like any statistic. But its draws are only like the data,
so the models without a relation must cover whatever could pass for one.

Each table of log likelihoods is (batch, the first series' filter, the second's).
"""

from typing import NamedTuple, Self

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.filters import Filtered, Filters
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.arrays import Array, pieces, transpose
from statsmodels_fracoint.core.numerics.linalg import residualize

# The priors' standard deviations: of a lag's coefficient, and of the slope around least squares,
# in shocks of the error per shock of the regressor.
_LAG_SPREAD, _SLOPE_SPREAD = 0.25, 2.0
# As for the ratios, the series on the left is more likely to adjust.
_SHARE_OF_Y = 0.75
# Series that could be related tend to have like dynamics. Each other model has the weight one.
_WEIGHT_OF_SHARED_LAG = 3.0
# Of the prior without a relation, for a smooth series and the same plus an error of its order.
_SHARE_WITHOUT_GAP = 0.25
# A slow root is an alternative to series of at least this order.
_LEAST_ORDER_FOR_ROOTS = 0.6


class _Products(NamedTuple):
    """The inner products of two series, with neither, the first, the second or both lagged."""

    neither: Array
    first: Array
    second: Array
    both: Array

    @classmethod
    def across(cls, a: Array, b: Array) -> Self:
        """For every filter of `a` with every filter of `b`."""
        b = transpose(b)
        now = a @ b
        last = a[..., -1:] * b[:, -1:]
        return cls(now, a[..., :-1] @ b[:, 1:], a[..., 1:] @ b[:, :-1], now - last)

    @classmethod
    def within(cls, a: Array, axis: int) -> Self:
        """For each filter of `a` with itself, to be repeated along an `axis` of the table."""
        now, lagged = np.vecdot(a, a), np.vecdot(a[..., 1:], a[..., :-1])
        parts = now, lagged, lagged, now - a[..., -1] ** 2
        return cls(*(np.expand_dims(part, axis) for part in parts))

    @property
    def roots(self) -> tuple[Array | float, Array | float]:
        """The coefficient of a series' own first lag: without one, and by least squares."""
        return 0.0, self.first / self.both

    def whitened(self, first: Array | float, second: Array | float) -> Array:
        """The product once each series has lost that multiple of its own lag."""
        return self.neither - second * self.second - first * (self.first - second * self.both)


class Odds:
    """The log Bayes factor against cointegration, for samples with these `terms`."""

    def __init__(self, terms: Terms) -> None:
        self._terms, self._filters = terms, Filters(terms)
        self._nobs = terms.line.shape[-1]
        self._unrelated_prior, self._related_prior, self._equal_prior = _priors(self._filters)
        self._positive_orders = slice(1, len(self._filters.orders))

    def __call__(self, z: Array) -> Array:
        """For the series `z`, (..., series, n)."""
        y, deviation = (part.reshape(-1, self._nobs) for part in self._terms.regress(z))
        drifts = np.broadcast_to(self._terms.clear_drift.any(axis=-1), z.shape[:-2]).ravel()
        floats = self._related_prior.shape[0] * self._nobs
        parts = [self._of(y[at], deviation[at], drifts[at]) for at in pieces(len(y), floats, 2**16)]
        return np.concatenate(parts).reshape(z.shape[:-2])

    def _of(self, y: Array, deviation: Array, drifts: Array) -> Array:
        filters, line = self._filters, self._terms.line[: self._terms.in_relation]
        y = residualize(y, line)
        # The slope of f on y.
        explained = 1 - np.vecdot(deviation, deviation) / np.vecdot(y, y)
        left, right = filters(y), filters(y - deviation)
        own_y, own_f = (filters.without_drift(series, drifts) for series in (left, right))
        error = left._replace(rows=left.rows - right.rows)
        reverse = right._replace(rows=right.rows - explained[:, None, None] * left.rows)
        related, without_gap = _mixed(
            self._triangular(error, right.rows, own_f),
            self._triangular(reverse, left.rows, own_y),
            _SHARE_OF_Y,
        )
        return _mixed(without_gap, self._unrelated(own_y, own_f), _SHARE_WITHOUT_GAP) - related

    def _unrelated(self, y: Filtered, f: Filtered) -> Array:
        """The series may have own lags or a shared one, or one some noise, or follow a VAR(1)."""
        yy, ff = _Products.within(y.rows, 2), _Products.within(f.rows, 1)
        yf = _Products.across(y.rows, f.rows)

        def determinant(a: Array | float, b: Array | float) -> Array:
            return yy.whitened(a, a) * ff.whitened(b, b) - yf.whitened(a, b) ** 2

        models = [
            (determinant(a, b), y_lags + f_lags)
            for y_lags, a in enumerate(yy.roots)
            for f_lags, b in enumerate(ff.roots)
        ]
        models += [(_determinant_with_noise(*own, yf), 1) for own in ((yy, ff), (ff, yy))]
        models += [(_determinant_given_lags(yy, ff, yf), 4)]
        shared = _shared_root(yy, ff, yf)
        tables = [self._fit(*model) for model in [*models, (determinant(shared, shared), 1)]]
        weights = [1.0] * len(models) + [_WEIGHT_OF_SHARED_LAG]
        return _average(tables, weights, y, f, self._unrelated_prior)

    def _triangular(self, error: Filtered, regressor: Array, driver: Filtered) -> Array:
        """The `error`, corrected by some of its `regressor`, is white; the `driver` may have a lag.

        The last two are one series, under the error's filters and under its own. The correction
        frees the slope from the bias of least squares. The first row has a gap in the orders. The
        second has none, so it is no relation, but has the lag that feigns one.
        """
        u, x, driver = error.rows, regressor, driver.take(self._positive_orders)
        uu, ux, xx = (np.vecdot(a, b)[..., None] for a, b in ((u, u), (u, x), (x, x)))
        own, rows, tables = _Products.within(driver.rows, 1), transpose(driver.rows), []
        now, lagged = (u @ rows, x @ rows), (u[..., 1:] @ rows[:, :-1], x[..., 1:] @ rows[:, :-1])
        for lags, root in enumerate(own.roots):
            dd = own.whitened(root, root)
            ud, xd = (a - root * b for a, b in zip(now, lagged, strict=True))
            ridge = dd / (self._nobs * _SLOPE_SPREAD**2)
            information = xx - xd**2 / dd + ridge
            left = uu - ud**2 / dd - (ux - ud * xd / dd) ** 2 / information
            tables.append(self._fit(left * dd, lags) - 0.5 * np.log(information / ridge))
        related = _average(tables, [1.0, 1.0], error, driver, self._related_prior)
        return np.array([related, _average(tables[1:], [1.0], error, driver, self._equal_prior)])

    def _fit(self, determinant: Array, coefficients: int) -> Array:
        """The log likelihood, with the covariance and so many lags' `coefficients` averaged out."""
        freedom, cost = self._nobs - self._terms.in_relation, np.log1p(self._nobs * _LAG_SPREAD**2)
        return -(freedom * np.log(determinant) + coefficients * cost) / 2


def _shared_root(aa: _Products, bb: _Products, ab: _Products) -> Array:
    """The coefficient, by GLS, of a first own lag that is the same in both series."""
    lagged = aa.first * bb.neither + bb.first * aa.neither - ab.neither * (ab.first + ab.second)
    return lagged / (aa.both * bb.neither + bb.both * aa.neither - 2 * ab.neither * ab.both)


def _determinant_with_noise(aa: _Products, bb: _Products, ab: _Products) -> Array:
    """That of the innovations if what a does not share with b has a lag, as noise in a gives it."""
    slope = ab.neither / bb.neither
    left = aa.neither - slope * ab.neither
    lagged = aa.first - slope * (ab.first + ab.second) + slope**2 * bb.first
    return bb.neither * (left - lagged**2 / left)


def _determinant_given_lags(aa: _Products, bb: _Products, ab: _Products) -> Array:
    """That of the two series' residuals on both their lags."""
    slope = ab.both / aa.both
    rest = bb.both - slope * ab.both
    # The products of a and b with a's lag, and with what b's lag adds to that.
    a1, b1 = aa.first, ab.first
    a2, b2 = ab.second - slope * a1, bb.first - slope * b1
    left_aa = aa.neither - a1**2 / aa.both - a2**2 / rest
    left_bb = bb.neither - b1**2 / aa.both - b2**2 / rest
    return left_aa * left_bb - (ab.neither - a1 * b1 / aa.both - a2 * b2 / rest) ** 2


def _average(
    tables: list[Array], weights: list[float], first: Filtered, second: Filtered, prior: Array
) -> Array:
    """The log of the mean likelihood: over `tables` by `weights`, and within by the `prior`."""
    masses = first.log_mass[..., :, None] + second.log_mass[..., None, :]
    logs = np.where(prior > 0, np.stack(tables) + masses, -np.inf)
    most = logs.max(axis=(0, 2, 3), keepdims=True)
    # Underflow is slow.
    relative = np.tensordot(_unit(np.array(weights)), np.exp(np.maximum(logs - most, -50.0)), 1)
    return most.ravel() + np.log((relative * prior).sum(axis=(1, 2)))


def _priors(filters: Filters) -> tuple[Array, Array, Array]:
    """The weights of the pairs of filters: without a relation, with one, and at equal orders.

    An order is one as often as not. A gap of k steps has the weight 1 / (1 + k)^2, and a
    relation's is at least two steps. Half of each prior goes to slow roots: of the error, or of
    unrelated series that revert by themselves, which would otherwise pass for a relation.
    """
    orders, roots = filters.orders, _unit(np.ones(len(filters.roots)))
    of_order = _unit(1 / len(orders) + (orders == 1))
    gaps = np.rint(filters.steps * (orders - orders[:, None]))
    of_pair, one_root = of_order / (1 + np.abs(gaps)) ** 2, np.outer(roots, of_order)
    unrelated = np.block([[3 * _unit(of_pair), one_root.T], [one_root, np.outer(roots, roots)]])
    fractional, slow = of_pair * (gaps > 1), one_root * (orders > _LEAST_ORDER_FOR_ROOTS)
    related = np.vstack([_unit(fractional), _unit(slow)])
    equal = np.vstack([np.diag(of_order), 0 * slow])
    return _unit(unrelated), _unit(related[:, 1:]), _unit(equal[:, 1:])


def _mixed(first: Array, second: Array, share: float) -> Array:
    """The log of a mixture, from the logs of its parts and the `share` of the `first`."""
    return np.logaddexp(np.log(share) + first, np.log1p(-share) + second)


def _unit(weights: Array) -> Array:
    return weights / weights.sum()
