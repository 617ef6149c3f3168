"""Fuller's (1977) modification of the likelihood's estimates.

With a small gap, almost any slope fits if the errors' innovations may be correlated strongly enough
with the regressors'. The maximum then has heavy tails, as with weak instruments. Fuller's constant
times -log(1 - correlation^2), added to the deviance, pulls such a slope back.
"""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import classical_orders
from statsmodels_fracoint.triangular.engine.likelihood.descent import descend
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance, Expansion
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples
from statsmodels_fracoint.triangular.engine.likelihood.search import Search
from statsmodels_fracoint.triangular.engine.likelihood.solver import FULL_PRECISION

# Of the two usual constants, 1 gives the least bias and 4 the least mean squared error.
FULLER = 4.0


class ModifiedDeviance(Deviance):
    """The deviance, of which `constant` periods' worth takes the blocks for uncorrelated."""

    def __init__(self, samples: Samples, model: LagModel, constant: float) -> None:
        super().__init__(samples, model)
        blocks = classical_orders(samples.system)
        self._apart = Deviance(samples, model, correlated=blocks[:, None] == blocks)
        self._share = constant / samples.nobs

    def expand(self, rows: Array, points: Array, is_free: Array | bool = False) -> Expansion:
        """As for the plain deviance. No lag is refitted, as a regression might lead uphill."""
        pairs = zip(super().expand(rows, points), self._apart.expand(rows, points), strict=True)
        return Expansion(*(joint + self._share * (apart - joint) for joint, apart in pairs))


def modified(search: Search, fits: Fits, constant: float) -> Fits:
    """The `fits` moved from their maxima, each within its own candidate."""
    if not constant:
        return fits
    points = fits.points.copy()
    for at, model, start in search.by_model(fits):
        deviance, own = ModifiedDeviance(search.samples, model, constant), fits.take(at)
        rows, ceiling = search.cases.rows[own.case], np.full(len(at), np.inf)
        found = descend(deviance, rows, start, search.region(own, model), ceiling, FULL_PRECISION)
        points[at, : start.shape[-1]] = found.points
    return fits._replace(points=points)
