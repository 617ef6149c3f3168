"""The edges of the likelihood's confidence regions, at which the bootstrap's worlds are fitted."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.simulation.null import ChiSquare
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, solution
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, fit_null

_REGION_LEVEL = 0.001
_INTERVAL_RATIO = ChiSquare(1).critical_value(0.05)
# An interval may have no end, so the search for one stops at this multiple of the Hessian's.
_MOST_REACH = 2.0
_REACH_ROUNDS = 2


class ConfidenceRegions:
    """The regions around each sample's maximum of the `likelihood`."""

    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood = likelihood

    @cached_property
    def params(self) -> Array:
        """The estimates, (batch, k)."""
        return solution(self.likelihood.search, self.likelihood.best).params

    @cached_property
    def cov(self) -> Array:
        """The inverse Hessian of the `params`."""
        return self.likelihood.parameter_covariance()[0]

    def nearest_by_ratio(self, null: Restriction) -> Restriction:
        """For each sample, the `null` drawn back into the likelihood ratio's region."""
        free, edge, gap = self.likelihood, _edge(null), null.gap(self.params)
        ratios = fit_null(free, Hypothesis(null)).statistic
        rows, shares = np.flatnonzero(ratios > edge), np.ones(len(ratios))

        def reached(own: Array) -> Array:
            return fit_null(free, Hypothesis(_towards(null, gap[rows], own)), rows).statistic / edge

        if len(rows):
            shares[rows] = _reach(reached, self._hessian_shares(null)[rows], 1.0)
        return _towards(null, gap, shares)

    def nearest_by_hessian(self, null: Restriction) -> Restriction:
        """For each sample, the `null` drawn back into the Hessian's region."""
        return _towards(null, null.gap(self.params), self._hessian_shares(null))

    def ends(self) -> Array:
        """The parameters, (2, batch, k), near either end of the likelihood ratio's 95% interval.

        The Hessian's ends are only a start. Where the likelihood is lopsided, one of them is badly
        false. Its lags mimic the true relation, and every draw has a huge ratio.
        """
        free, steps = self.likelihood, self._to_hessian_ends()
        edge = len(free.system.relations) * _INTERVAL_RATIO

        def reached(reach: Array) -> Array:
            found = fit_null(free, *with_slopes(free, self.params + reach * steps))
            return found.statistic.reshape(reach.shape) / edge

        return self.params + _reach(reached, np.ones((*steps.shape[:-1], 1)), _MOST_REACH) * steps

    def _hessian_shares(self, null: Restriction) -> Array:
        """How much of the way from the estimates to the `null` lies in the Hessian's region."""
        return np.sqrt(_edge(null) / np.fmax(null.wald(self.params, self.cov), _edge(null)))

    def _to_hessian_ends(self) -> Array:
        """The steps, (2, batch, k), to both ends of the Hessian's interval in each relation.

        Several slopes move along their distance from least squares, which no change of units or
        of the regressors' order alters.
        """
        free, system = self.likelihood, self.likelihood.system
        own = slice(len(system), len(system) + len(system.owner))
        distance = free.best.points[:, own] * (system.regressor >= 0)
        is_shared = system.owner[:, None] == system.owner
        direction = np.vecdot(free.covariance[:, own, own] * is_shared, distance[:, None])
        variance = (direction * distance) @ is_shared
        step = direction * np.sqrt(_INTERVAL_RATIO / np.where(variance > 0, variance, np.inf))
        step = np.vecdot(free.samples.to_params, step[:, None])
        return np.stack([step, -step])


def with_slopes(likelihood: Likelihood, params: Array) -> tuple[Hypothesis, Array]:
    """That the slopes are those of `params`, (copies, batch, k), and the sample of each."""
    slopes = np.eye(len(likelihood.system.owner))[likelihood.system.regressor >= 0]
    null = Hypothesis(Restriction(slopes, np.concatenate(params) @ slopes.T))
    return null, np.tile(likelihood.cases.rows, len(params))


def _edge(null: Restriction) -> float:
    return ChiSquare(len(null.values)).critical_value(_REGION_LEVEL)


def _towards(null: Restriction, gap: Array, shares: Array) -> Restriction:
    """The restriction `shares` of the way to the `null`, from estimates that have that `gap`."""
    return null._replace(values=null.values + (1 - shares[:, None]) * gap)


def _reach(reached: Callable[[Array], Array], start: Array, most: float) -> Array:
    """About the distance, up to `most`, at which a roughly quadratic function has `reached` one."""
    for _ in range(_REACH_ROUNDS):
        start = start / np.fmax(np.sqrt(reached(start)), start / most)
    return start
