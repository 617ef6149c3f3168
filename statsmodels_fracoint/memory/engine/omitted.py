"""The dates' own season, which can distort an order without showing a peak in the band.

A short sample's periodogram hides the peak, and a strong pattern leaks in from beyond the band.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.numerics.trends import seasonal_waves
from statsmodels_fracoint.memory.engine.estimate import (
    JOINT_METHODS,
    MemorySpec,
    estimate_order,
    fit_jointly,
)
from statsmodels_fracoint.memory.engine.examine import Findings

_FEWEST_CYCLES = 3
_SCREEN_LEVEL = 0.01
# A pattern distorts an order that it moves by this many standard errors.
_DISTORTING = 2.0


@np.errstate(all="ignore")
def orders_without_season(
    x: Array,
    terms: Array,
    spec: MemorySpec,
    found: Findings,
    time: Array,
    period: int | None,
    burn: int = 0,
) -> dict[int, float]:
    """For the rows of `x` whose order, as `found`, the season distorts: the order without it.

    A row with a peak is left out, as that finding says the same, unless its band has only stopped
    short of a harmonic and still holds the season itself.
    """
    if not period or len(time) < _FEWEST_CYCLES * period + len(terms):
        return {}
    suspect = shows_pattern(x, time, period)
    suspect[[k for k in found.peaks if found.bandwidth[k] < len(time) / period]] = False
    suspect[found.distorted()] = False
    if not suspect.any():
        return {}
    waves = seasonal_waves(period, time)
    waves = waves[orthonormalize(np.concatenate([terms, waves])).independent[len(terms) :]]
    if not len(waves):
        return {}
    wider, d = np.concatenate([terms, waves]), found.d.copy()
    for bandwidth in np.unique(found.bandwidth[suspect]).tolist():
        own = replace(spec, bandwidth=bandwidth, dummies=spec.dummies + len(waves))
        rows = suspect & (found.bandwidth == bandwidth)
        if spec.method in JOINT_METHODS:
            d[rows] = fit_jointly(x, wider, own).d[rows]
        else:
            d[rows] = estimate_order(x[rows], wider, own, burn)[0]
    (distorted,) = (abs(d - found.d) > _DISTORTING * found.bse).nonzero()
    return {k: d.item(k) for k in distorted.tolist()}


def shows_pattern(x: Array, time: Array, period: int) -> Array:
    """Whether the changes' mean differs by season. This F test takes no lags: it only screens."""
    changes = x[:, 1:] - x[:, :-1] - (x[:, -1:] - x[:, :1]) / (len(time) - 1)
    seasons = time[1:] % period == np.arange(period)[:, None]
    explained = (changes @ seasons.T) ** 2 @ (1 / np.maximum(seasons.sum(axis=-1), 1))
    share = explained / np.maximum(np.vecdot(changes, changes), explained + np.finfo(float).tiny)
    pvalues = special.betainc((len(time) - 1 - period) / 2, (period - 1) / 2, 1 - share)
    return pvalues < _SCREEN_LEVEL
