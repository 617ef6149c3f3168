"""The series on which the estimators of memory are judged."""

import numpy as np
from scipy import signal

from statsmodels_fracoint.core.numerics.fractional import fractional_difference

_BURN = 200


def series(rng, draws, nobs, d, ar=(), ma=(), shocks="normal"):
    """`draws` ARFIMA series, (draws, nobs). `shocks` is "normal", "t5", "garch" or their sizes."""
    shape = (draws, nobs + _BURN)
    sizes, shocks = (1, shocks) if isinstance(shocks, str) else (shocks, "normal")
    e = rng.standard_t(5, shape) * 0.6**0.5 if shocks == "t5" else rng.standard_normal(shape)
    e[:, _BURN:] *= sizes
    if shocks == "garch":
        variance = np.ones(draws)
        for t in range(shape[1]):
            e[:, t] *= np.sqrt(variance)
            variance = 0.05 + 0.1 * e[:, t] ** 2 + 0.85 * variance
    u = signal.lfilter([1, *ma], [1, *(-np.array(ar, float))], e)[:, _BURN:]
    return fractional_difference(u, -d)


def volatilities(nobs):
    """The `shocks` of `series` by name: its three kinds, and sizes that change over the sample."""
    time = np.arange(nobs) / nobs
    return {kind: kind for kind in ("normal", "t5", "garch")} | {
        "doubled half way": 1 + (time >= 0.5),
        "tripled in the first fifth": 1 + 2 * (time < 0.2),
        "four times in the middle tenth": 1 + 3 * (abs(time - 0.5) < 0.05),
        "growing twentyfold": 20**time,
    }


def level_shifts(rng, draws, nobs, expected=6.0):
    """Random steps of unit variance, `expected` in number."""
    steps = (rng.random((draws, nobs)) < expected / nobs) * rng.standard_normal((draws, nobs))
    return steps.cumsum(axis=-1)


def wave(rng, draws, nobs, period):
    """A sine wave of amplitude one and random phase."""
    return np.sin(2 * np.pi * (np.arange(nobs) / period + rng.random((draws, 1))))
