"""What it costs to keep an equation's autoregression away from a unit root.

An order one too low and a unit root describe the same process. So without a limit on the root, the
interval of a random walk's order would reach zero however long the sample.
"""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.descent import descend
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.search import Search

LARGEST_ROOT = 0.95


def lowest_with_any_root(likelihood: Likelihood) -> Array:
    """Down to where each order may have any root: to its floor, and always well below one."""
    return np.minimum(likelihood.floors, 0.75)


def limit_roots(likelihood: Likelihood, search: Search, fits: Fits) -> tuple[Fits, Array]:
    """The `fits` under a null with their roots limited, and what that adds to each deviance.

    An equation that is held below its floor may have own lags that sum to `LARGEST_ROOT`.
    """
    cases = search.cases.take(fits.case)
    is_low = cases.known < lowest_with_any_root(likelihood)[cases.rows]
    limited, costs = fits._replace(points=fits.points.copy()), np.zeros(len(fits.case))
    for at, model, points in search.by_model(fits) if is_low.any() else ():
        start, region = points.copy(), search.region(fits.take(at), model)
        _, to, source = model.positions
        for i in np.unique(to[to == source]):
            lags = points.shape[-1] - len(to) + np.flatnonzero((to == i) & (source == i))
            excess = np.fmax(points[:, lags].sum(axis=-1) - LARGEST_ROOT, 0.0) * is_low[at, i]
            # The first lag takes up the excess, and from then on any change in the others.
            start[:, lags[0]] -= excess
            region.span[:, lags[0]] -= region.span[:, lags].sum(axis=1) * (excess > 0)[:, None]
        if len(moved := np.flatnonzero((start < points).any(axis=-1))):
            deviance, due = Deviance(search.samples, model), at[moved]
            rows = cases.rows[due]
            ceiling, tolerance = np.full(len(rows), np.inf), search.effort.tolerance
            found = descend(deviance, rows, start[moved], region.take(moved), ceiling, tolerance)
            costs[due] = found.value - deviance.expand(rows, points[moved]).value
            limited.points[due, : points.shape[-1]] = found.points
    return limited, np.maximum(costs, 0.0)
