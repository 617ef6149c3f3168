"""Simulated samples that several test modules use."""

import numpy as np
import pandas as pd

import statsmodels_fracoint as fc

METHODS = ["weighted", "zero_freq", "gls_time", "gls_freq", "ols", "nbls", "iv"]
EFFICIENT = METHODS[:4]


def correlated(size, ar=None, ma=None):
    return fc.ShortRun(0.5 + 0.5 * np.eye(size), ar=ar, ma=ma)


def _frame(z, names):
    # The dates of pandas 2 end in the year 2262.
    dates = pd.date_range("1990-01-01", periods=len(z), freq="MS" if len(z) <= 3000 else "D")
    return pd.DataFrame(z, dates, list(names))


def pair(nobs=200, d=(0.2, 1.2), rng=0, ar=None, ma=None):
    """Y = 1 + 2 x + error, with a drift in x."""
    z = fc.simulate_system(
        nobs,
        d,
        upsilon=[[1, -2], [0, 1]],
        short_run=correlated(2, ar, ma),
        trend="ct",
        trend_coef=[[1, 0], [3, 0.1]],
        rng=rng,
    )
    return _frame(z, "yx")


def two_regressors(nobs=200, d=(0.1, 1.0, 1.4), rng=0):
    """Y = 2 a - b + error."""
    upsilon = [[1, -2, 1], [0, 1, 0], [0, 0, 1]]
    return _frame(
        fc.simulate_system(nobs, d, upsilon=upsilon, short_run=correlated(3), rng=rng), "yab"
    )


def nested(nobs=200, d=(0.0, 0.9, 1.8), rng=0):
    """A = b - 2 c + error and b = 3 c + error."""
    upsilon = [[1, -1, 2], [0, 1, -3], [0, 0, 1]]
    return _frame(
        fc.simulate_system(nobs, d, upsilon=upsilon, short_run=correlated(3), rng=rng), "abc"
    )


def model_of(data, **options):
    """The first column on the others."""
    return fc.FractionalCointModel(data.iloc[:, 0], data.iloc[:, 1:], **options)
