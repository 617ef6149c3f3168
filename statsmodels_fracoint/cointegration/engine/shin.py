"""The KPSS statistic of cointegrating residuals: Shin's, and Hao's at each date of a shift."""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.cointegration.engine.design import PLAIN, Design
from statsmodels_fracoint.cointegration.engine.shift_regression import break_dates, fit_shifts
from statsmodels_fracoint.cointegration.engine.unit_root import bartlett_sum, lag_products
from statsmodels_fracoint.cointegration.engine.whitening import whiten, whitening
from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows
from statsmodels_fracoint.core.numerics.linalg import gram, orthonormalize
from statsmodels_fracoint.core.numerics.trends import Powers


@dataclass(frozen=True)
class ShinSpec:
    """The settings. A `dynamic` regression adds the differences of x, with `lags` and `leads`."""

    powers: Powers
    bandwidth: int
    dynamic: bool = True
    lags: int = 0
    leads: int = 0
    design: Design = PLAIN

    @property
    def differences(self) -> int:
        """The number of differences of each regressor in the regression."""
        return self.lags + self.leads + 1 if self.dynamic else 0

    def periods(self, nobs: int) -> range:
        """The observations that have all their leads and lags."""
        return range(self.lags + self.dynamic, nobs - self.leads)

    def terms(self, nobs: int) -> tuple[Array, Array]:
        """The terms in the `periods`, and which these are: a dummy may lie wholly outside."""
        periods = self.periods(nobs)
        terms = self.design.terms(self.powers, nobs)[:, periods.start : periods.stop]
        kept = orthonormalize(terms).independent
        return terms[kept], kept

    def rows(self, y: Array, x: Array) -> Array:
        """The terms, `x`, its differences from the longest lag on, and last `y`."""
        periods = self.periods(y.shape[-1])
        # The differences of a step, or of a trend across a gap, are not among the terms.
        changes = np.diff(x if self.design.is_plain else self.design.cleared(x, self.powers))
        kept = slice(periods.start, periods.stop)
        shifted = (changes[..., j : j + len(periods)] for j in range(self.differences))
        return stack_rows(self.terms(y.shape[-1])[0], x[..., kept], *shifted, y[..., None, kept])

    def statistic(self, y: Array, x: Array) -> Array:
        """Shin's statistic for `y`, (..., n), and `x`, (..., k, n)."""
        rows = self.rows(y, x)
        resid, nobs = (whitening(rows)[..., -1:, :] @ rows)[..., 0, :], rows.shape[-1]
        sums = np.cumsum(resid, axis=-1)
        return self._ratio(np.vecdot(sums, sums), lag_products(resid, self.bandwidth + 1), nobs)

    def path(self, y: Array, x: Array, trim: float) -> Array:
        """The statistic with a shift in the constant, the first trend term, at each date."""
        rows = whiten(self.rows(y, x))
        sums, nobs, runs = np.cumsum(rows, axis=-1), rows.shape[-1], []
        moments, with_ramp = gram(sums), np.cumsum(np.cumsum(sums[..., ::-1], axis=-1), axis=-1)
        for fit in fit_shifts(rows, 1, break_dates(nobs, trim), self.bandwidth):
            # The partial sums are those of the first regime's fit, plus a ramp from the break on.
            length = nobs - np.arange(fit.dates.start, fit.dates.stop)
            slope = (fit.after - fit.before)[..., 0, :] * rows[..., 0, :1]
            cross = moments @ fit.before + 2 * slope[..., None, :] * with_ramp[..., length - 1]
            ramp = slope**2 * length * (length + 1) * (2 * length + 1) / 6
            runs.append(self._ratio((fit.before * cross).sum(axis=-2) + ramp, fit.products, nobs))
        return np.concatenate(runs, axis=-1)

    def _ratio(self, squared_sums: Array, products: Array, nobs: int) -> Array:
        return squared_sums / (nobs * (products[0] + 2 * bartlett_sum(products, self.bandwidth)))
