"""Generate triangular fractional systems."""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, pieces
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import cholesky, inverse
from statsmodels_fracoint.core.numerics.trends import Powers, power_trends
from statsmodels_fracoint.core.numerics.varma import Varma


@dataclass(frozen=True)
class Design:
    """A data-generating process; `simulate_system` describes the fields."""

    nobs: int
    d: Array
    upsilon: Array
    short_run: Varma
    powers: Powers
    trend_coef: Array
    df: float | None = None
    garch: tuple[float, float] | None = None

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """Independent samples, (size, r, nobs)."""
        shocks = rng.standard_normal((size, len(self.d), self.nobs))
        if self.df is not None:
            shocks *= np.sqrt((self.df - 2) / rng.chisquare(self.df, (size, 1, self.nobs)))
        if self.garch is not None:
            reaction, persistence = self.garch
            variance = np.ones(shocks.shape[:-1])
            for t in range(self.nobs):
                shocks[..., t] *= np.sqrt(variance)
                variance = 1 + reaction * (shocks[..., t] ** 2 - 1) + persistence * (variance - 1)
        factor = cholesky(self.short_run.cov)
        trends = self.trend_coef @ power_trends(self.powers, self.nobs)
        # The samples take the place of their shocks, a few at a time, to bound the memory.
        for some in pieces(size, shocks[0].size):
            innovations = factor @ shocks[some]
            shocks[some] = build_system(innovations, self.short_run, self.d, self.upsilon, trends)
        return shocks


def build_system(
    innovations: Array,
    short_run: Varma,
    d: Array,
    upsilon: Array,
    deterministic: Array,
    presample: int = 0,
) -> Array:
    """Solve Upsilon z_t = deterministic_t + (1 - L)^-d u_t, where `short_run` makes u_t.

    The first `presample` innovations only bring u_t to its start.
    """
    errors = fractional_difference(short_run.generate(innovations)[..., presample:], -d)
    return inverse(upsilon) @ (errors + deterministic)
