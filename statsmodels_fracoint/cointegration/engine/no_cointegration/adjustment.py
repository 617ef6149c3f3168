"""Whether the deviation from a relation predicts its series better than their own pasts do.

The regressors are reduced to their least-squares combination f, so that the deviation is y - f.
Differenced by their own orders, y and f follow a vector autoregression. Each equation also has
two sums of its own past: one weighted by 1/j, which corrects an error in the order, and the plain
sum, which allows a root near one. The same two sums of the deviation are what is tested.
"""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import rough_orders
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, lag, stack_rows, transpose
from statsmodels_fracoint.core.numerics.convolution import convolve
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import (
    DEPENDENCE_TOLERANCE,
    cholesky,
    gram,
    inverse_covariance,
    orthonormalize,
    residualize,
)
from statsmodels_fracoint.core.numerics.varma import lag_penalty, lagged_rows, log_det

# The order of the statistics: which side adjusts, and how.
COMPONENTS = (("y", "slow"), ("y", "fractional"), ("x", "slow"), ("x", "fractional"))
# Where each kind of row starts in the moments. Add 0 for y, 1 for f and 2 for the deviation.
_CHANGE, _WEIGHTED, _SUMMED, _INTERCEPT, _LAGGED = 0, 3, 6, 9, 10
_DEVIATION = 2
_LEAST_SHARE = 0.01
# In shorter samples AIC does not see the noise either, and its lags only cost power.
_LONG_SAMPLE = 500
_LEVEL_OF_LAGS = 0.05
# The 5% point of chi-square with two degrees of freedom.
_CROSS_LAGS_CRITICAL = 5.99
_MOST_GAIN = 1.0
_UNEXPLAINED_IN_A_COPY = 0.1
# The 1% point of the normal distribution.
_OWN_ROOT_CRITICAL = -2.33
# A sum that starts from the first value has the most power if that lies near the equilibrium, and
# one around its mean if it lies far off. Halfway between loses little in either case.
_SHARE_OF_MEAN = 0.5

Term = tuple[int, int]


class Moments(NamedTuple):
    """The inner products of all the rows that the regressions use, and the `changes` of y and f."""

    products: Array
    changes: Array

    @property
    def nobs(self) -> int:
        """The length of the rows."""
        return self.changes.shape[-1]

    def given(self, lags: Array, series: list[int]) -> Array:
        """The products of the other rows' residuals on each member's `lags` of some `series`."""
        out = self.products[..., :_LAGGED, :_LAGGED].copy()
        for count in np.unique(lags).tolist():
            chosen, used = np.broadcast_to(lags == count, out.shape[:-2]), _lagged(count, series)
            products = self.products[chosen]
            cross = products[:, :_LAGGED, used]
            precision = inverse_covariance(products[:, used[:, None], used])
            out[chosen] -= cross @ precision @ transpose(cross)
        return out


def loosened(z: Array, terms: Terms) -> Array:
    """`z` with a tiny deviation magnified, which keeps its order and saves the moments' digits."""
    y, deviation = terms.regress(z)
    share = np.diff(deviation).std(axis=-1) / np.diff(y).std(axis=-1)
    factor = np.where(share > DEPENDENCE_TOLERANCE, np.maximum(_LEAST_SHARE / share, 1), np.nan)
    first = z[..., 0, :] + (factor - 1)[..., None] * deviation
    return stack_rows(first[..., None, :], z[..., 1:, :])


def adjustment_moments(
    z: Array, terms: Terms, max_lags: int, shared: Array | None = None
) -> Moments:
    """The moments of the relation of the first series in `z` with the others.

    Where an order that the series may have `shared` is below y's rough one, all take that.
    """
    (y, deviation), nobs = terms.regress(z), z.shape[-1]
    series = np.stack([y, y - deviation, deviation], axis=-2)
    # The deviation takes the order of y, which it has if there is no cointegration.
    d = rough_orders(series[..., :2, :], terms.line[1])[..., [0, 1, 0]]
    if shared is not None:
        d = np.where(shared[..., None] < d[..., :1], shared[..., None], d)
    own = terms.own(d)
    own[..., _DEVIATION, terms.in_relation :, :] = 0.0
    changes = residualize(fractional_difference(series, d), own)
    weighted = convolve(changes, np.append(0.0, 1 / np.arange(1, nobs)))
    summed, intercept = lag(changes.cumsum(axis=-1), 1), own[..., :1, 0, :].cumsum(axis=-1)
    mean = np.vecdot(summed, intercept) / np.vecdot(intercept, intercept)
    summed -= _SHARE_OF_MEAN * mean[..., None] * intercept
    lagged = lagged_rows(changes, range(1, max_lags + 1))
    products = gram(stack_rows(changes, weighted, summed, intercept, lagged))
    return Moments(products, changes[..., :_DEVIATION, :])


def choose_lags(moments: Moments, criterion: str) -> Array:
    """The order of the autoregression, at least one.

    Both weighted sums enter both equations, so that cointegration itself does not call for lags.
    They also imitate noise, for which BIC then leaves too few. So in a long sample "auto" takes one
    more than BIC where AIC asks for any more. It also reaches to any lag that is significant alone.
    """
    last_rows = _contributions(moments, [_WEIGHTED, _WEIGHTED + 1])
    orders = np.arange(1, last_rows.shape[-1] // 2)
    fits = np.stack([log_det(gram(last_rows[..., 2 * lags :])) for lags in orders], axis=-1)

    def best(name: str) -> Array:
        return 1 + np.argmin(fits + orders * lag_penalty(name, 2, moments.nobs), axis=-1)

    if criterion == "auto":
        sparing = np.minimum(best("aic"), best("bic") + (moments.nobs >= _LONG_SAMPLE))
        return np.maximum(sparing, _last_significant_lag(moments))
    return best(criterion)


def _contributions(moments: Moments, given: list[int]) -> Array:
    """What each lag in turn adds to the fit of the two changes, and then their residuals' factor.

    These are the last rows of a Cholesky factor, so all orders share them.
    """
    most = (moments.products.shape[-1] - _LAGGED) // 3
    rows = np.r_[given, _lagged(most, [0, 1]), _CHANGE, _CHANGE + 1]
    return cholesky(moments.products[..., rows[:, None], rows])[..., -2:, len(given) :]


def _last_significant_lag(moments: Moments) -> Array:
    """The longest lag of either series whose Wald test rejects, with Bonferroni's correction.

    A criterion charges for every coefficient up to that lag, and so misses a delayed response of
    one series to the other. Left out, that response passes for adjustment. The deviation's plain
    sum enters too, or else quick adjustment would make long lags significant.
    """
    given = [_WEIGHTED, _WEIGHTED + 1, _SUMMED + _DEVIATION, _INTERCEPT]
    last_rows = _contributions(moments, given)
    freedom = moments.nobs - len(given) - last_rows.shape[-1]
    precision, effects = inverse_covariance(gram(last_rows[..., -2:])), last_rows[..., :-2]
    wald = freedom * (effects * (precision @ effects)).sum(axis=-2)
    lags = 1 + np.arange(wald.shape[-1]) // 2
    wald /= _volatility_factors(moments.changes, lags[-1])
    # Chi-square with two degrees of freedom has the tail exp(-x / 2).
    is_significant = wald > 2 * np.log(max((lags > 1).sum(), 1) / _LEVEL_OF_LAGS)
    return np.where(is_significant, lags, 1).max(axis=-1)


def _volatility_factors(changes: Array, most: int) -> Array:
    """By how much volatility that clusters inflates each lag's Wald statistic (White, 1980)."""
    squares = changes.shape[-1] * orthonormalize(changes).vectors ** 2
    now = squares.mean(axis=-2, keepdims=True)
    return np.maximum((now * lagged_rows(squares, range(1, most + 1))).mean(axis=-1), 1.0)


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
    return np.where(_is_delayed_copy(moments, lags)[..., None], caps, ratios)


class _Regressions:
    """The two equations, estimated together by GLS. A term is an equation and a row."""

    def __init__(self, moments: Moments, lags: Array) -> None:
        self._moments, self._lags, self._given_lags = moments, lags, moments.given(lags, [0, 1])
        self._scale = np.sqrt(moments.nobs - 2 * lags - 2)[..., None]
        changes, weighted = [_CHANGE, _CHANGE + 1], [_WEIGHTED, _WEIGHTED + 1]
        self._precision = inverse_covariance(
            _residual_products(self._given_lags, weighted, changes)
        )
        roots = [self._last_ratio(self._given_lags, [*_own(_WEIGHTED), t]) for t in _own(_SUMMED)]
        self._has_own_root = self._scale * np.minimum(*roots)[..., None] < _OWN_ROOT_CRITICAL

    def caps(self) -> Array:
        """The most, (..., 4), for which the ratios count.

        A regressor can predict y without any relation, as a rate predicts the level it adds up to.
        So no ratio counts for more than the deviation's own Dickey-Fuller ratio, and the slow ones
        for no more than the part of it that y does not have by itself.
        """
        deviation, own = (self._dickey_fuller(series, []) for series in (_DEVIATION, 0))
        square = deviation * np.abs(deviation) + np.minimum(own, 0) ** 2
        net = np.sign(square) * np.sqrt(np.abs(square))
        return self._scale * np.stack([net, self._dickey_fuller(_DEVIATION, [_INTERCEPT])] * 2, -1)

    def slow(self) -> Array:
        """The ratios, (..., 2), of the deviation's plain sum."""
        return self._on_both_sides(self._given_lags, _own(_WEIGHTED, _SUMMED), _SUMMED)

    def fractional(self) -> Array:
        """The ratios, (..., 2), of the deviation's weighted sum."""
        return self._beside_own_roots(self._given_lags, _own(_WEIGHTED))

    def without_cross_lags(self) -> tuple[Array, Array]:
        """The fractional ratios with each equation's own lag alone, and the others' Wald test."""
        own, products = _own(_LAGGED, _WEIGHTED), self._moments.products
        terms = [*own, (0, _WEIGHTED + 1), (1, _WEIGHTED), (0, _LAGGED + 1), (1, _LAGGED)]
        in_turn = np.stack([self._last_ratio(products, t) for t in (terms[:-1], terms)], axis=-1)
        wald = ((self._scale * in_turn) ** 2).sum(axis=-1)
        return self._beside_own_roots(products, own), wald

    def _dickey_fuller(self, series: int, regressors: list[int]) -> Array:
        products = self._moments.given(self._lags, [series])
        left = _residual_products(products, regressors, [_SUMMED + series, _CHANGE + series])
        level, cross, change = left[..., 0, 0], left[..., 0, 1], left[..., 1, 1]
        return cross / np.sqrt(level * change - cross**2)

    def _beside_own_roots(self, products: Array, terms: list[Term]) -> Array:
        """The fractional ratios. The series' plain sums cost power, so enter only if needed."""
        plain, guarded = (
            self._on_both_sides(products, terms + more, _WEIGHTED) for more in ([], _own(_SUMMED))
        )
        return np.where(self._has_own_root, guarded, plain)

    def _on_both_sides(self, products: Array, terms: list[Term], kind: int) -> Array:
        """The ratio of a `kind` of sum of the deviation, beside the `terms`, in each equation."""
        y, f = (self._last_ratio(products, [*terms, (side, kind + _DEVIATION)]) for side in (0, 1))
        return self._scale * np.stack([y, -f], axis=-1)

    def _last_ratio(self, products: Array, terms: list[Term]) -> Array:
        equations, rows = np.array(terms).T
        weights = self._precision[..., equations, :]
        covariance = inverse_covariance(
            weights[..., equations] * products[..., rows[:, None], rows]
        )
        score = np.vecdot(weights, products[..., rows, _CHANGE : _CHANGE + 2])
        return np.vecdot(covariance[..., -1, :], score) / np.sqrt(diagonal(covariance)[..., -1])


def _is_delayed_copy(moments: Moments, lags: Array) -> Array:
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


def _lagged(count: int, series: list[int]) -> Array:
    """The rows of the first `count` lags of some `series`."""
    return (_LAGGED + 3 * np.arange(count)[:, None] + series).ravel()


def _residual_products(products: Array, regressors: list[int], rows: list[int]) -> Array:
    order = np.array([*regressors, *rows])
    factor = cholesky(products[..., order[:, None], order])
    return gram(factor[..., -len(rows) :, -len(rows) :])
