"""The profile of each order, in which a root may stand in for it."""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.ratio import adjusted, at_orders, fit_null
from statsmodels_fracoint.triangular.engine.likelihood.roots import limit_roots
from statsmodels_fracoint.triangular.engine.sampling.inversion import ScoreCurve, extend, refine

# An order's other basin lies about one away, and is wider than this step.
_GRID = np.arange(-5, 6) / 4
_BEYOND = np.outer([-1, 1], [0.25, 0.5, 1])
_PRECISE = 0.01
_STANDARD_ERRORS = np.array([-4.5, -2.2, 2.2, 4.5])


def order_curve(likelihood: Likelihood, members: Array, factor: float, target: float) -> ScoreCurve:
    """The root of the likelihood ratio, over `factor`, along one sample's order of `members`."""
    i, best = members[0], likelihood.best
    centre, limits = best.points[0, i], order_limits(likelihood, i)
    scale = np.sqrt(likelihood.covariance[0, i, i]) or 0.1

    def score(which: Array, values: Array, most: Array) -> Array:
        return np.sqrt(order_ratios(likelihood, members, values, which) / factor)

    # An order this precise leaves no doubt of where its other basins lie.
    wide = centre + np.array([-1, 1]) if scale < _PRECISE else np.round(4 * centre) / 4 + _GRID
    # Zero is there for its p-value.
    values = np.r_[wide, centre + scale * _STANDARD_ERRORS, [0.0] * (limits[0] <= 0)]
    curve = ScoreCurve(np.array([centre]), np.zeros(1), limits)
    (curve,) = extend(score, [curve], [np.unique(np.clip(values, *limits))])
    # Where an end of the grid is accepted, the interval would otherwise run on to the limit.
    beyond = (curve.values[[0, -1], None] + _BEYOND)[curve.scores[[0, -1]] <= target]
    values = np.setdiff1d(np.clip(beyond, *limits), curve.values)
    return refine(score, extend(score, [curve], [values]), target, 0.01)[0]


def order_limits(likelihood: Likelihood, i: int) -> tuple[float, float]:
    """The values open to an order's interval: those of the search, and always zero and above."""
    orders = likelihood.choice.orders
    lower, upper = (float(ends[orders.parameter[i]]) for ends in orders.box)
    return max(lower, min(float(likelihood.floors[0, i]), 0.0)), upper


def order_ratios(
    likelihood: Likelihood, members: Array, values: Array, rows: Array | None = None
) -> Array:
    """The `adjusted` statistic for each case's value of the order that `members` share.

    Below the floor it includes what it would cost to keep their lags away from a unit root.
    """
    null = fit_null(likelihood, at_orders(members, values, len(likelihood.system)), rows)
    return adjusted(likelihood, null) + limit_roots(likelihood, null.search, null.best)[1]
