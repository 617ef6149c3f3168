"""A series under every filter that might leave it white: fractional differences, and slow roots."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.arrays import Array, lag
from statsmodels_fracoint.core.numerics.convolution import Convolution
from statsmodels_fracoint.core.numerics.fractional import filter_weights, whole_difference
from statsmodels_fracoint.core.numerics.linalg import norm

# A lag makes up the rest of a higher order.
_HIGHEST_ORDER = 1.75
# The roots are 1 - c/n, from where a test begins to have power to where it can hardly miss.
_DISTANCES_FROM_ONE = np.array([10, 16, 25, 40, 64])
# The prior's standard deviation of a far start, in those of the stationary series.
_START_SPREAD = 3.0
# The prior's standard deviation of a drift, in shocks per period.
_DRIFT_SPREAD = 0.25


class Filtered(NamedTuple):
    """The `rows` of a series, (batch, filters, n), and the log prior mass that its terms leave."""

    rows: Array
    log_mass: Array

    def take(self, filters: slice) -> "Filtered":
        """The series under some of the filters."""
        return Filtered(self.rows[:, filters], self.log_mass[..., filters])


class Filters:
    """First the `orders`, a grid of `steps` to the unit, and then the `roots`, for some `terms`.

    The grid is about two standard errors wide, which is fine enough to integrate over. Each root
    starts in equilibrium, and every other one comes again with a start that may lie far off.
    """

    def __init__(self, terms: Terms) -> None:
        nobs = terms.line.shape[-1]
        self.steps = round(nobs**0.4)
        self.orders = np.arange(int(_HIGHEST_ORDER * self.steps) + 1) / self.steps
        roots = 1 - _DISTANCES_FROM_ONE[nobs > _DISTANCES_FROM_ONE] / nobs
        self.roots = np.r_[roots, roots[::2]]
        loose = np.sqrt(1 - roots[::2] ** 2) / _START_SPREAD
        self._first_weights = np.r_[np.ones(len(self.orders) + len(roots)), loose]
        self._fractions = Convolution(filter_weights(self.orders[1 : self.steps], nobs))
        self._has_trend = terms.in_relation > 1
        constant, trend = self._filter(terms.line)
        self._constant = constant / norm(constant)[:, None]
        trend = _less(trend, self._constant)
        self._trend = trend / norm(trend)[:, None]
        volume = norm(constant) * (norm(trend) if self._has_trend else 1.0)
        self._log_mass = np.log(self._first_weights / volume)
        self._drift_cost = 0.5 * np.log1p((_DRIFT_SPREAD * norm(trend)) ** 2)

    def __call__(self, series: Array) -> Filtered:
        """The `series`, (batch, n), under each filter, and without the terms of the relation."""
        rows = _less(self._filter(series), self._constant)
        return Filtered(_less(rows, self._trend) if self._has_trend else rows, self._log_mass)

    def without_drift(self, series: Filtered, drifts: Array) -> Filtered:
        """The filtered `series` less a trend of its own, where it `drifts`, (batch,)."""
        if self._has_trend or not drifts.any():
            return series
        rows = np.where(drifts[:, None, None], _less(series.rows, self._trend), series.rows)
        return Filtered(rows, series.log_mass - drifts[:, None] * self._drift_cost)

    def _filter(self, series: Array) -> Array:
        level, steps, count = series[:, None], self.steps, len(self.orders)
        out = np.empty((len(series), count + len(self.roots), series.shape[-1]))
        out[:, :1], out[:, 1:steps] = level, self._fractions(level)
        whole_difference(out[:, : count - steps], out[:, steps:count])
        out[:, count:] = level - self.roots[:, None] * lag(level, 1)
        out[..., 0] *= self._first_weights
        return out


def _less(rows: Array, unit: Array) -> Array:
    return rows - np.vecdot(rows, unit)[..., None] * unit
