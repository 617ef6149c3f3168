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
# A later start must gain this much, or rounding would choose among equal minima.
_OTHER_BASIN = 1e-3


class ModifiedDeviance(Deviance):
    """The deviance, of which `constant` periods' worth takes the blocks for uncorrelated."""

    def __init__(self, samples: Samples, model: LagModel, constant: float) -> None:
        super().__init__(samples, model)
        blocks = classical_orders(samples.system)
        self._apart = Deviance(samples, model, correlated=blocks[:, None] == blocks)
        self._share = constant / samples.nobs

    def expand(self, rows: Array, points: Array, is_free: Array | bool = False) -> Expansion:
        """As for the plain deviance. Only a VAR is refitted, as its lags minimise both parts."""
        near = super().expand(rows, points, is_free & self.model.is_coupled)
        pairs = zip(near, self._apart.expand(rows, near.points), strict=True)
        return Expansion(*(joint + self._share * (apart - joint) for joint, apart in pairs))


def modified(search: Search, fits: Fits, pilot: Array, constant: float) -> Fits:
    """The best `fits` of the cases moved from their maxima, each within its own candidate.

    A maximum that has strayed far lies in a narrow valley, which no descent leaves. So others
    start from least squares, at its orders and at the `pilot`'s.
    """
    if not constant:
        return fits
    orders = fits.points[:, : pilot.shape[-1]]
    starts = fits.join(*(search.starts(fits.model, fits.pattern, d) for d in (orders, pilot)))
    values = _OTHER_BASIN * (np.arange(len(starts.case)) // len(fits.case))
    for at, model, _ in search.by_model(starts):
        deviance = ModifiedDeviance(search.samples, model, constant)
        task = search.task(starts.take(at), ceiling=np.full(len(at), np.inf))
        found = descend(deviance, *task[1:], FULL_PRECISION)
        starts.points[at, : found.points.shape[-1]] = found.points
        values[at] += found.value
    return fits._replace(points=starts._replace(criterion=values).best().points)
