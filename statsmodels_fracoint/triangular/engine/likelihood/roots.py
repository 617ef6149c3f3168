"""What it costs to keep an equation's autoregression away from a unit root.

An order one too low and a unit root describe the same process. So without a limit on the root, the
interval of a random walk's order would reach zero however long the sample.
"""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.descent import descend
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance
from statsmodels_fracoint.triangular.engine.likelihood.search import Search

LARGEST_ROOT = 0.95


def root_costs(search: Search, fits: Fits, equations: Array) -> Array:
    """What each fit's deviance gains if those `equations`' own lags may sum to `LARGEST_ROOT`."""
    costs = np.zeros(len(fits.case))
    for at, model, points in search.by_model(fits):
        start, region = points.copy(), search.region(fits.take(at), model)
        _, to, source = model.positions
        for i in set(equations) & set(to):
            lags = points.shape[-1] - len(to) + np.flatnonzero((to == i) & (source == i))
            excess = np.fmax(points[:, lags].sum(axis=-1) - LARGEST_ROOT, 0.0)
            # The first lag takes up the excess, and from then on any change in the others.
            start[:, lags[0]] -= excess
            region.span[:, lags[0]] -= region.span[:, lags].sum(axis=1) * (excess > 0)[:, None]
        if len(moved := np.flatnonzero((start < points).any(axis=-1))):
            deviance, due = Deviance(search.samples, model), at[moved]
            rows = search.cases.rows[fits.case[due]]
            ceiling, tolerance = np.full(len(rows), np.inf), search.effort.tolerance
            found = descend(deviance, rows, start[moved], region.take(moved), ceiling, tolerance)
            costs[due] = found.value - deviance.expand(rows, points[moved]).value
    return np.maximum(costs, 0.0)
