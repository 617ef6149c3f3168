"""The second null: unrelated I(1) series with lags, for data whose dynamics are rich.

Many small lags, or a large one, imitate a gap in the orders. Estimated orders absorb them, so
draws with those orders lack what misled the ratios. The same lags also imitate a real gap, so this
null costs much power, and is spared where mild dynamics will do.
"""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.adjustment import (
    cross_lag_wald,
    is_delayed_copy,
    unit_root_ratios,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import UNIT_ROOT_WEIGHTS
from statsmodels_fracoint.cointegration.engine.no_cointegration.lags import (
    DEVIATION_LEVEL,
    WEIGHTED_SUMS,
    criteria,
    most_lags,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.moments import (
    DEVIATION,
    Moments,
    loosened,
    moments_at,
    sides,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.null import AgainstNull, thinned
from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.cointegration.engine.no_cointegration.world import UnrelatedWorld
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import first_autocorrelation
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.numerics.varma import AKAIKE_PENALTY
from statsmodels_fracoint.memory.engine.profiles import order_profiles

_MOST_LAGS = 12
# A model within this of the lowest AIC has substantial support (Burnham and Anderson, 2002).
_CLEAR_AIC_GAIN = 2.0
# An I(1) series could feign a higher order only by a second unit root.
_HIGHEST_FEIGNED_ORDER = 1.75
# A mild root hardly misleads the first null, and one near unity would stand in for a whole order.
_MILD_ROOT, _LARGEST_ROOT = 0.4, 0.9
_ORDERS = np.linspace(1, 2, 41)


def has_rich_dynamics(z: Array, deterministic: Array, time: Array | None = None) -> Array:
    """A quick look at whether the evidence for the series `z` may be needed."""
    with np.errstate(all="ignore"):
        terms = Terms.fit(z, deterministic, time)
        return _is_rich(loosened(z, terms), terms)


@dataclass(frozen=True)
class UnitRootEvidence(AgainstNull):
    """The evidence against I(1) series, with AIC's lags for an error-correction model.

    It `is_needed` for rich dynamics, but not for a delayed copy, whose draws would be copies too.
    The test's p-value is then the larger of those under its two nulls.
    """

    weights: ClassVar[Array] = UNIT_ROOT_WEIGHTS
    is_needed: Array

    @classmethod
    def of(cls, z: Array, deterministic: Array, time: Array | None = None) -> Self:
        """For the series `z` around a constant and `deterministic`."""
        with np.errstate(all="ignore"):
            terms = Terms.fit(z, deterministic, time)
            z = loosened(z, terms)
            moments = _moments(z, terms, _longest(z.shape[-1]))
            lags = 1 + np.argmin(criteria(moments, DEVIATION_LEVEL)["aic"], axis=-1)
            world = UnrelatedWorld.with_unit_roots(z, terms, lags)
            is_needed = _is_rich(z, terms) & ~is_delayed_copy(moments, lags)
            return cls(unit_root_ratios(moments, lags), lags, *thinned(terms, world), is_needed)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """The ratios of `size` draws."""
        moments = _moments(self.world.samples(rng, size), self.terms, int(self.lags.max()))
        return unit_root_ratios(moments, self.lags)


def _is_rich(z: Array, terms: Terms) -> Array:
    series = sides(z, terms)
    return _has_many_lags(series, terms) | _has_large_root(series, terms)


def _has_many_lags(series: Array, terms: Terms) -> Array:
    """Whether AIC clearly prefers a vector autoregression to own first lags, given a relation.

    Those are the lags of the deviation and of f, each differenced by its own order.
    """
    series, longest = series[..., [DEVIATION, 1], :], _longest(series.shape[-1])
    d, rows = rough_orders(series[..., None, :], terms.line[1])[..., 0], [0, 1, 0]
    moments = moments_at(series[..., rows, :], d[..., rows], terms, longest)
    aic = criteria(moments, WEIGHTED_SUMS)["aic"]
    gain = cross_lag_wald(moments) - 2 * AKAIKE_PENALTY + aic[..., 0] - aic.min(axis=-1)
    return (gain > _CLEAR_AIC_GAIN) & (d[..., 1] < _HIGHEST_FEIGNED_ORDER)


def _has_large_root(series: Array, terms: Terms) -> Array:
    """Whether the changes of y or f have one, which fits them better than any higher order.

    One that the deviation has too, within two standard errors, feigns no gap.
    """
    ones = np.ones(series.shape[:-1])
    changes = residualize(fractional_difference(series, ones), terms.own(ones))
    profiles = order_profiles(changes, ones, _ORDERS, _LARGEST_ROOT)
    is_root = profiles.with_root[..., 0] < profiles.plain.min(axis=-1)
    roots = first_autocorrelation(changes)
    own, error = roots[..., DEVIATION, None], np.sqrt(2 / changes.shape[-1])
    harmless = np.maximum(_MILD_ROOT, own + 2 * error)
    return np.any(is_root & (roots > harmless), axis=-1)


def _moments(z: Array, terms: Terms, max_lags: int) -> Moments:
    series = sides(z, terms)
    return moments_at(series, np.ones(series.shape[:-1]), terms, max_lags)


def _longest(nobs: int) -> int:
    return max(1, min(2 * most_lags(nobs), nobs // 12, _MOST_LAGS))
