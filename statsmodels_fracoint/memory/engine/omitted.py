"""Terms that distort an order if they are left out: the dates' own season, and a linear trend.

A short sample's periodogram hides a season's peak, and a strong pattern leaks in from beyond the
band. A trend pulls any order towards one, or past it.
"""

from dataclasses import replace
from functools import lru_cache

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
# A line explains over these shares of one stationary series in twenty, and of one other in a
# hundred. Only a steep trend moves the order of those.
_ORDERS, _EXPLAINED_BY_CHANCE = np.array([[0, 0.4, 0.7, 1], [0.02, 0.21, 0.75, 0.94]])
# The screen for a trend must cost next to nothing, so it takes so many evenly spaced rows.
_SCREENED_ROWS = 128
# A term distorts an order that it moves by this many standard errors.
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
    wider = _with_new(terms, seasonal_waves(period, time))
    spec = replace(spec, dummies=spec.dummies + len(wider) - len(terms))
    return _moved_orders(x, wider, spec, found, suspect, burn) if len(wider) > len(terms) else {}


def orders_around_trend(
    x: Array, terms: Array, spec: MemorySpec, found: Findings, time: Array
) -> dict[int, float]:
    """For the rows of `x` whose order, as `found`, a trend distorts: the order around it."""
    step = 1 + len(time) // _SCREENED_ROWS
    rows = x[:, ::step] - x[:, :1]
    linear, constant = _line(rows.shape[-1]) @ rows.T
    least = np.interp(found.d, _ORDERS, _EXPLAINED_BY_CHANCE)
    suspect = linear**2 > least * (np.vecdot(rows, rows) - constant**2)
    if not np.count_nonzero(suspect):
        return {}
    wider = _with_new(terms, time[None])
    return _moved_orders(x, wider, spec, found, suspect) if len(wider) > len(terms) else {}


@lru_cache(8)
def _line(nobs: int) -> Array:
    """A centred trend and a constant, each of unit length."""
    return orthonormalize(np.vander(np.arange(nobs, dtype=float), 2).T[::-1]).vectors[::-1]


def _with_new(terms: Array, more: Array) -> Array:
    """The `terms`, and those of `more` that they do not span."""
    is_new = orthonormalize(np.concatenate([terms, more])).independent[len(terms) :]
    return np.concatenate([terms, more[is_new]])


@np.errstate(all="ignore")
def _moved_orders(
    x: Array, wider: Array, spec: MemorySpec, found: Findings, suspect: Array, burn: int = 0
) -> dict[int, float]:
    """The orders of the `suspect` rows beside the `wider` terms, where far from those `found`."""
    d = found.d.copy()
    for bandwidth in np.unique(found.bandwidth[suspect]).tolist():
        own = replace(spec, bandwidth=bandwidth)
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
