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
# A break that y and f share raises both orders alike.
_UNEQUAL_ORDERS = 0.25
_ORDERS = np.linspace(1, 2, 41)


def needs_unit_roots(z: Array, deterministic: Array, time: Array | None = None) -> Array:
    """Whether the series `z` must pass this null too, so that the larger p-value counts.

    Rich dynamics ask for it, but not if unequal orders clearly fit better, or in a delayed copy,
    whose draws would be copies too.
    """
    with np.errstate(all="ignore"):
        terms = Terms.fit(z, deterministic, time)
        series = sides(loosened(z, terms), terms)
        is_rich = _has_many_lags(series, terms) | _has_large_root(series, terms)
        if not is_rich.any():
            return is_rich
        moments, lags = _with_lags(series, terms)
        is_spared = is_delayed_copy(moments, lags) | _has_unequal_orders(series, terms, moments)
        return is_rich & ~is_spared


@dataclass(frozen=True)
class UnitRootEvidence(AgainstNull):
    """The evidence against I(1) series, with AIC's lags for an error-correction model."""

    weights: ClassVar[Array] = UNIT_ROOT_WEIGHTS

    @classmethod
    def of(cls, z: Array, deterministic: Array, time: Array | None = None) -> Self:
        """For the series `z` around a constant and `deterministic`."""
        with np.errstate(all="ignore"):
            terms = Terms.fit(z, deterministic, time)
            z = loosened(z, terms)
            moments, lags = _with_lags(sides(z, terms), terms)
            world = UnrelatedWorld.with_unit_roots(z, terms, lags)
            return cls(unit_root_ratios(moments, lags), lags, *thinned(terms, world))

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """The ratios of `size` draws."""
        series = sides(self.world.samples(rng, size), self.terms)
        return unit_root_ratios(_moments(series, self.terms, int(self.lags.max())), self.lags)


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
    roots = first_autocorrelation(changes)
    own, error = roots[..., DEVIATION, None], np.sqrt(2 / changes.shape[-1])
    if (is_large := roots > np.maximum(_MILD_ROOT, own + 2 * error)).any():
        profiles = order_profiles(changes, ones, _ORDERS, _LARGEST_ROOT)
        is_large &= profiles.with_root[..., 0] < profiles.plain.min(axis=-1)
    return np.any(is_large, axis=-1)


def _has_unequal_orders(series: Array, terms: Terms, at_unit_roots: Moments) -> Array:
    """Whether AIC clearly prefers y and f at unequal orders, with one lag, to any at unit roots.

    The deviation of such series mixes their orders, and so seems to have rich dynamics.
    """
    d = rough_orders(series[..., :DEVIATION, None, :], terms.line[1])[..., [0, 1, 0], 0]
    at_own = criteria(moments_at(series, d, terms, 1), WEIGHTED_SUMS)["aic"][..., 0]
    # Both weighted sums enter both equations.
    at_own += 2 * len(WEIGHTED_SUMS) * AKAIKE_PENALTY
    fits_better = at_own + _CLEAR_AIC_GAIN < criteria(at_unit_roots, [])["aic"].min(axis=-1)
    return fits_better & (np.abs(d[..., 0] - d[..., 1]) > _UNEQUAL_ORDERS)


def _with_lags(series: Array, terms: Terms) -> tuple[Moments, Array]:
    """The moments at unit roots, and the lags that AIC chooses there."""
    moments = _moments(series, terms, _longest(series.shape[-1]))
    return moments, 1 + np.argmin(criteria(moments, DEVIATION_LEVEL)["aic"], axis=-1)


def _moments(series: Array, terms: Terms, max_lags: int) -> Moments:
    return moments_at(series, np.ones(series.shape[:-1]), terms, max_lags)


def _longest(nobs: int) -> int:
    return max(1, min(2 * most_lags(nobs), nobs // 12, _MOST_LAGS))
