"""Whether the deviation from a relation predicts its series better than their own pasts do.

The regressors are reduced to their least-squares combination f, so that the deviation is y - f.
Differenced by their own orders, y and f follow a vector autoregression. Each equation also has
two sums of its own past: one weighted by 1/j, which corrects an error in the order, and the plain
sum, which allows a root near one. The same two sums of the deviation are what is tested.
"""

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.moments import (
    CHANGE,
    DEVIATION,
    INTERCEPT,
    LAGGED,
    SUMMED,
    WEIGHTED,
    Moments,
)
from statsmodels_fracoint.core.numerics.arrays import Array, diagonal
from statsmodels_fracoint.core.numerics.linalg import (
    cholesky,
    gram,
    inverse_covariance,
)

# The order of the statistics: which side adjusts, and how.
COMPONENTS = (("y", "slow"), ("y", "fractional"), ("x", "slow"), ("x", "fractional"))
# The 5% point of chi-square with two degrees of freedom.
_CROSS_LAGS_CRITICAL = 5.99
_MOST_GAIN = 1.0
_UNEXPLAINED_IN_A_COPY = 0.1
# The 1% point of the normal distribution.
_OWN_ROOT_CRITICAL = -2.33

Term = tuple[int, int]


def adjustment_ratios(moments: Moments, lags: Array) -> Array:
    """The t ratios, (..., 4), of the `COMPONENTS`. Adjustment makes them negative."""
    regressions = _Regressions(moments, lags)
    return np.maximum(
        _interleaved(regressions.slow(), regressions.fractional()), regressions.caps()
    )


def observed_ratios(moments: Moments, lags: Array, may_drop_lags: bool) -> Array:
    """`adjustment_ratios` with two amendments for data, whose evidence the draws' lags imitate.

    A lag of one series in the other's equation takes up much of a fractional adjustment. Where no
    such lag is significant, those ratios do without, which leaves their null distribution as it is.
    In case there is a weak one, they may gain only so much. And where y is nearly a delayed copy of
    x, the lags leave the deviation nothing to explain, so its own reversion must do.
    """
    regressions = _Regressions(moments, lags)
    fractional, caps = regressions.fractional(), regressions.caps()
    if may_drop_lags:
        simpler, wald = regressions.without_cross_lags()
        dropped = ((lags == 1) & (wald < _CROSS_LAGS_CRITICAL))[..., None]
        fractional = np.where(dropped, np.maximum(simpler, fractional - _MOST_GAIN), fractional)
    ratios = np.maximum(_interleaved(regressions.slow(), fractional), caps)
    return np.where(is_delayed_copy(moments, lags)[..., None], caps, ratios)


def unit_root_ratios(moments: Moments, lags: Array) -> Array:
    """The ratios, (..., 5), if the orders are known: no own sums or caps, and Dickey-Fuller's."""
    return _Regressions(moments, lags).plain()


def cross_lag_wald(moments: Moments) -> Array:
    """The Wald statistic of each series' first lag in the other's equation."""
    return _Regressions(moments, np.array(1)).without_cross_lags()[1]


class _Regressions:
    """The two equations, estimated together by GLS. A term is an equation and a row."""

    def __init__(self, moments: Moments, lags: Array) -> None:
        self._moments, self._lags, self._given_lags = moments, lags, moments.given(lags, [0, 1])
        self._scale = np.sqrt(moments.nobs - 2 * lags - 2)[..., None]
        changes, weighted = [CHANGE, CHANGE + 1], [WEIGHTED, WEIGHTED + 1]
        self._precision = inverse_covariance(
            _residual_products(self._given_lags, weighted, changes)
        )
        roots = [self._last_ratio(self._given_lags, [*_own(WEIGHTED), t]) for t in _own(SUMMED)]
        self._has_own_root = self._scale * np.minimum(*roots)[..., None] < _OWN_ROOT_CRITICAL

    def caps(self) -> Array:
        """The most, (..., 4), for which the ratios count.

        A regressor can predict y without any relation, as a rate predicts the level it adds up to.
        So no ratio counts for more than the deviation's own Dickey-Fuller ratio, and the slow ones
        for no more than the part of it that y does not have by itself.
        """
        deviation, own = (self._dickey_fuller(series, []) for series in (DEVIATION, 0))
        square = deviation * np.abs(deviation) + np.minimum(own, 0) ** 2
        net = np.sign(square) * np.sqrt(np.abs(square))
        return self._scale * np.stack([net, self._dickey_fuller(DEVIATION, [INTERCEPT])] * 2, -1)

    def slow(self) -> Array:
        """The ratios, (..., 2), of the deviation's plain sum."""
        return self._on_both_sides(self._given_lags, _own(WEIGHTED, SUMMED), SUMMED)

    def fractional(self) -> Array:
        """The ratios, (..., 2), of the deviation's weighted sum."""
        return self._beside_own_roots(self._given_lags, _own(WEIGHTED))

    def plain(self) -> Array:
        """The ratios of the deviation's sums beside the lags alone, and then its Dickey-Fuller."""
        sums = (self._on_both_sides(self._given_lags, [], kind) for kind in (SUMMED, WEIGHTED))
        own = self._scale * self._dickey_fuller(DEVIATION, [])[..., None]
        return np.concatenate([_interleaved(*sums), own], axis=-1)

    def without_cross_lags(self) -> tuple[Array, Array]:
        """The fractional ratios with each equation's own lag alone, and the others' Wald test."""
        own, products = _own(LAGGED, WEIGHTED), self._moments.products
        terms = [*own, (0, WEIGHTED + 1), (1, WEIGHTED), (0, LAGGED + 1), (1, LAGGED)]
        in_turn = np.stack([self._last_ratio(products, t) for t in (terms[:-1], terms)], axis=-1)
        wald = ((self._scale * in_turn) ** 2).sum(axis=-1)
        return self._beside_own_roots(products, own), wald

    def _dickey_fuller(self, series: int, regressors: list[int]) -> Array:
        products = self._moments.given(self._lags, [series])
        left = _residual_products(products, regressors, [SUMMED + series, CHANGE + series])
        level, cross, change = left[..., 0, 0], left[..., 0, 1], left[..., 1, 1]
        return cross / np.sqrt(level * change - cross**2)

    def _beside_own_roots(self, products: Array, terms: list[Term]) -> Array:
        """The fractional ratios. The series' plain sums cost power, so enter only if needed."""
        plain, guarded = (
            self._on_both_sides(products, terms + more, WEIGHTED) for more in ([], _own(SUMMED))
        )
        return np.where(self._has_own_root, guarded, plain)

    def _on_both_sides(self, products: Array, terms: list[Term], kind: int) -> Array:
        """The ratio of a `kind` of sum of the deviation, beside the `terms`, in each equation."""
        y, f = (self._last_ratio(products, [*terms, (side, kind + DEVIATION)]) for side in (0, 1))
        return self._scale * np.stack([y, -f], axis=-1)

    def _last_ratio(self, products: Array, terms: list[Term]) -> Array:
        equations, rows = np.array(terms).T
        weights = self._precision[..., equations, :]
        covariance = inverse_covariance(
            weights[..., equations] * products[..., rows[:, None], rows]
        )
        score = np.vecdot(weights, products[..., rows, CHANGE : CHANGE + 2])
        return np.vecdot(covariance[..., -1, :], score) / np.sqrt(diagonal(covariance)[..., -1])


def is_delayed_copy(moments: Moments, lags: Array) -> Array:
    """Whether the lags of one series explain nearly all that the other's own lags leave."""
    both = diagonal(moments.given(lags, [0, 1]))
    shares = [both[..., j] / diagonal(moments.given(lags, [j]))[..., j] for j in (0, 1)]
    return np.minimum(*shares) < _UNEXPLAINED_IN_A_COPY


def _interleaved(slow: Array, fractional: Array) -> Array:
    """The ratios of both sides in the order of the `COMPONENTS`."""
    return np.stack([slow, fractional], axis=-1).reshape(*slow.shape[:-1], len(COMPONENTS))


def _own(*kinds: int) -> list[Term]:
    """Each series' own rows of some `kinds`, in its own equation."""
    return [(side, kind + side) for kind in kinds for side in (0, 1)]


def _residual_products(products: Array, regressors: list[int], rows: list[int]) -> Array:
    order = np.array([*regressors, *rows])
    factor = cholesky(products[..., order[:, None], order])
    return gram(factor[..., -len(rows) :, -len(rows) :])
