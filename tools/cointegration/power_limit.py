"""The most power that any test of no cointegration can have, in percent.

Take the unrelated series that are nearest to an alternative, in Kullback and Leibler's sense. By
Neyman and Pearson's lemma, no test that keeps its level on them beats the ratio of the two Gaussian
likelihoods. A test must not depend on the series' levels, so those are of the differences.
"""

import numpy as np
import pandas as pd
from scipy import linalg, optimize

from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation, held_out_alternatives
from tools.common import run, show

# The largest size that the test's target allows.
LEVEL = 0.08
# The pairs on which `coint_test` falls farthest short of its rivals.
ALTERNATIVES = (
    "(0, 1), root 1 - 25/n, correlation 0.3",
    "(1 - narrow, 1), correlation 0.2",
    "(0.6 - narrow, 0.6)",
)
_RATIO_DRAWS = 50_000


def covariance(design, nobs, scales=(1, 1)):
    """That of both series' differences, which are linear in the shocks."""
    z = design.from_shocks(np.eye(2 * nobs).reshape(-1, 2, nobs), nobs)
    responses = (np.diff(z) * np.reshape(scales, (2, 1))).reshape(2 * nobs, -1)
    return responses.T @ responses


def nearest_null(alternative, nobs, most_cross_lag):
    """The nearest unrelated pair with one lag, and the covariance of its rescaled differences."""
    root = np.linalg.cholesky(covariance(alternative, nobs))

    def null(point):
        d, (rho,), lags, log_scales = np.split(point, [2, 3, 7])
        design = Relation(tuple(d), rho=rho, var=tuple(map(tuple, lags.reshape(2, 2))))
        return design, covariance(design, nobs, np.exp(log_scales))

    def divergence(point):
        whitened = linalg.solve_triangular(np.linalg.cholesky(null(point)[1]), root, lower=True)
        return (whitened**2).sum() / 2 - np.log(np.diag(whitened)).sum() - (nobs - 1)

    own, cross = (-0.5, 0.5), (-most_cross_lag, most_cross_lag)
    bounds = [(0.3, 1.5)] * 2 + [(-0.8, 0.8), own, cross, cross, own] + [(-2, 2)] * 2
    start = np.r_[alternative.d[1], alternative.d[1], 0.5, np.zeros(6)]
    return null(optimize.minimize(divergence, start, bounds=bounds, tol=1e-5).x)


def best_power(alternative, null, rng):
    """That of the likelihood ratio between two covariances, which weights independent squares."""
    variances = linalg.eigvalsh(alternative, null)
    squares = rng.chisquare(1, (_RATIO_DRAWS, len(variances)))
    critical = np.quantile(squares @ (1 - 1 / variances), 1 - LEVEL)
    return np.mean(squares @ (variances - 1) > critical)


def limits(draws):
    """With own lags in the null, and with cross lags too; and the test's size on the latter."""
    rows = []
    for nobs in (100, 250):
        for name in ALTERNATIVES:
            design, rng = held_out_alternatives(nobs)[name], np.random.default_rng(nobs)
            nulls = [nearest_null(design, nobs, most) for most in (0.0, 0.3)]
            powers = [best_power(covariance(design, nobs), cov, rng) for _, cov in nulls]
            size = rejection_rate(nulls[1][0].draw(rng, draws, nobs), rng)
            rows.append([name, nobs, *(100 * np.r_[powers, size])])
    columns = ["Orders of the error and x", "n", "Own lags", "Cross lags", "Size of `coint_test`"]
    show(pd.DataFrame(rows, columns=columns), 0)


if __name__ == "__main__":
    run(__doc__, {"limits": limits}, draws=600)
