"""The most power that any test of no cointegration can have, in percent.

Take the unrelated series that are nearest to an alternative, in Kullback and Leibler's sense. By
Neyman and Pearson's lemma, no test that keeps its level on them beats the ratio of the two Gaussian
likelihoods. A test must not depend on the series' levels, so those are of the differences.
"""

from dataclasses import replace
from itertools import product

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
_LABEL = "Orders of the error and x"


def covariance(design, nobs, scales=(1, 1)):
    """That of both series' differences, which are linear in the shocks."""
    z = design.from_shocks(np.eye(2 * nobs).reshape(-1, 2, nobs), nobs)
    responses = (np.diff(z) * np.reshape(scales, (2, 1))).reshape(2 * nobs, -1)
    return responses.T @ responses


def nearest_null(alternative, nobs, most_cross_lag=0.0, most_drift=0.0):
    """The nearest unrelated pair with one lag, and the covariance of its rescaled differences.

    Its drifts are random: a test that keeps its level at each drift keeps it on their mixture.
    """
    root = np.linalg.cholesky(covariance(alternative, nobs))

    def null(point):
        d, (rho,), lags, log_scales, drifts = np.split(point, [2, 3, 7, 9])
        design = Relation(tuple(d), rho=rho, var=tuple(map(tuple, lags.reshape(2, 2))))
        steps = np.repeat(drifts / np.sqrt(nobs), nobs - 1)
        return design, covariance(design, nobs, np.exp(log_scales)) + np.outer(steps, steps)

    def divergence(point):
        whitened = linalg.solve_triangular(np.linalg.cholesky(null(point)[1]), root, lower=True)
        return (whitened**2).sum() / 2 - np.log(np.diag(whitened)).sum() - (nobs - 1)

    own, cross = (-0.5, 0.5), (-most_cross_lag, most_cross_lag)
    bounds = [(0.3, 1.5)] * 2 + [(-0.8, 0.8), own, cross, cross, own] + [(-2, 2)] * 2
    bounds += [(0, most_drift)] * 2
    start = np.r_[alternative.d[1], alternative.d[1], 0.5, np.zeros(6), [most_drift / 10] * 2]
    return null(optimize.minimize(divergence, start, bounds=bounds, tol=1e-5).x)


def best_power(alternative, null, rng):
    """That of the likelihood ratio between two covariances, which weights independent squares."""
    variances = linalg.eigvalsh(alternative, null)
    squares = rng.chisquare(1, (_RATIO_DRAWS, len(variances)))
    critical = np.quantile(squares @ (1 - 1 / variances), 1 - LEVEL)
    return np.mean(squares @ (variances - 1) > critical)


def own_lags(_, nobs=100):
    """The bound under own lags and drift, also at a smaller slope, which no rival notices."""
    rows = []
    for name in ALTERNATIVES:
        design, rng = held_out_alternatives(nobs)[name], np.random.default_rng(nobs)
        rows.append([name])
        for each in (design, replace(design, slope=design.slope / 2)):
            null = nearest_null(each, nobs, most_drift=3.0)[1]
            rows[-1].append(100 * best_power(covariance(each, nobs), null, rng))
    show(pd.DataFrame(rows, columns=[_LABEL, "Bound", "Bound at half the slope"]), 0)


def cross_lags(draws):
    """The bound under cross lags without drift, and the test's size on that nearest pair."""
    rows = []
    for nobs, name in product((100, 250), ALTERNATIVES):
        design, rng = held_out_alternatives(nobs)[name], np.random.default_rng(nobs)
        null, cov = nearest_null(design, nobs, most_cross_lag=0.3)
        bound = best_power(covariance(design, nobs), cov, rng)
        size = rejection_rate(null.draw(rng, draws, nobs), rng)
        rows.append([name, nobs, 100 * bound, 100 * size])
    show(pd.DataFrame(rows, columns=[_LABEL, "n", "Bound", "Size of `coint_test`"]), 0)


if __name__ == "__main__":
    run(__doc__, {"own_lags": own_lags, "cross_lags": cross_lags}, draws=600)
