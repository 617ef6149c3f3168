"""The classical statistics around any nonrandom terms, for which no table has their null laws."""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.cointegration.engine.design import Design
from statsmodels_fracoint.cointegration.engine.shin import ShinSpec
from statsmodels_fracoint.cointegration.engine.unit_root import (
    LagMoments,
    dickey_fuller,
    dickey_fuller_each,
    lag_products,
    phillips_z,
    select_lags,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormal_rows, project_out, residualize
from statsmodels_fracoint.core.numerics.trends import Powers


@dataclass(frozen=True)
class ClassicalSpec:
    """The settings. With a `criterion`, `lags` is the most that it tries."""

    design: Design
    powers: Powers
    lags: int
    criterion: str | None
    bandwidth: int

    def unit_root(self, z: Array) -> Array:
        """ADF, Zt and Za, (..., 3), for the first series of `z`, (..., k, n), on the others."""
        nobs = z.shape[-1]
        z = project_out(z, orthonormal_rows(self.design.terms(self.powers, nobs))[None])
        resid = residualize(z[..., 0, :], z[..., 1:, :])
        count = max(self.lags, self.bandwidth) + 2
        head, tail = (np.moveaxis(side[..., :count], -1, 0) for side in (resid, resid[..., ::-1]))
        moments = LagMoments(lag_products(resid, count), head, tail, nobs)
        if self.criterion:
            adf = dickey_fuller_each(moments, select_lags(moments, self.criterion, self.lags))
        else:
            adf = dickey_fuller(moments, self.lags)
        return np.stack([adf, *phillips_z(moments, self.bandwidth)], axis=-1)

    def stationarity(self, y: Array) -> Array:
        """The KPSS statistic of each of `y`, (..., n)."""
        spec = ShinSpec(self.powers, self.bandwidth, dynamic=False, design=self.design)
        return spec.statistic(y, np.empty((*y.shape[:-1], 0, y.shape[-1])))

    def draw_unit_root(self, count: int, nobs: int, rng: np.random.Generator, size: int) -> Array:
        """`unit_root` for `count` independent random walks."""
        return self.unit_root(self.design.walks(rng.standard_normal((size, count, nobs))))

    def draw_stationarity(self, nobs: int, rng: np.random.Generator, size: int) -> Array:
        """`stationarity` for white noise."""
        return self.stationarity(rng.standard_normal((size, nobs)))
