"""Unit-root statistics of many series, from their lagged products and their two ends."""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, pieces
from statsmodels_fracoint.core.numerics.varma import CRITERIA, lag_penalty

LAG_RULES = (*CRITERIA, "t-stat")
# A lag is kept if it is significant at 10% (Ng and Perron 1995).
_T_CRITICAL = 1.6448536269514722


@dataclass(frozen=True)
class LagMoments:
    """All that an autoregression needs of series e_1, ..., e_n. The lag axis comes first.

    ``products[j]`` is the sum of e_t e_(t-j), ``head[j]`` is e_(1+j) and ``tail[j]`` is e_(n-j).
    A statistic with p lags needs j up to p + 1.
    """

    products: Array
    head: Array
    tail: Array
    nobs: int

    def select(self, chosen: Array) -> "LagMoments":
        """The series where `chosen` is true."""
        parts = (part[:, chosen] for part in (self.products, self.head, self.tail))
        products, head, tail = map(np.ascontiguousarray, parts)
        return LagMoments(products, head, tail, self.nobs)


def lag_products(e: Array, count: int) -> Array:
    """The sums of e_t e_(t-j) for j below `count`, along a new first axis."""
    return np.array([np.vecdot(e[..., j:], e[..., : e.shape[-1] - j]) for j in range(count)])


def bartlett_sum(products: Array, bandwidth: int) -> Array:
    """The sum of ``products[j]`` over j = 1, ..., bandwidth with weights 1 - j/(bandwidth + 1)."""
    weights = 1 - np.arange(1, bandwidth + 1) / (bandwidth + 1)
    return np.tensordot(weights, products[1 : bandwidth + 1], axes=1)


def dickey_fuller(moments: LagMoments, lags: int) -> Array:
    """The t ratio of e_(t-1) in the regression of the difference on it and `lags` differences."""
    (level, cross), (_, change) = _partial_moments(moments, lags)[-1]
    freedom = moments.nobs - 2 * (lags + 1)
    return cross * np.sqrt(freedom / (level * change - cross**2))


def select_lags(moments: LagMoments, criterion: str, max_lags: int) -> Array:
    """The lags of `dickey_fuller` by one of `LAG_RULES`, all compared on one sample.

    "t-stat" tests downward from `max_lags`, and stops at the first significant last lag.
    """
    partial, nobs = _partial_moments(moments, max_lags), moments.nobs - max_lags - 1
    squares = partial[:, 1, 1] - partial[:, 0, 1] ** 2 / partial[:, 0, 0]
    lags = np.arange(max_lags + 1).reshape(-1, *[1] * (squares.ndim - 1))
    if criterion == "t-stat":
        significant = nobs * (squares[:-1] / squares[1:] - 1) >= _T_CRITICAL**2
        return (significant * lags[1:]).max(axis=0, initial=0)
    return np.argmin(np.log(squares) + lag_penalty(criterion, 1, nobs) * lags, axis=0)


def dickey_fuller_each(moments: LagMoments, lags: Array) -> Array:
    """`dickey_fuller` with each series' own number of lags."""
    out = np.empty(lags.shape)
    for count in np.flatnonzero(np.bincount(lags.ravel())).tolist():
        out[lags == count] = dickey_fuller(moments.select(lags == count), count)
    return out


def phillips_z(moments: LagMoments, bandwidth: int) -> tuple[Array, Array]:
    """Phillips' Zt and Za, as in Gregory and Hansen (1996), with Bartlett weights."""
    products, head, tail = (
        part[: bandwidth + 2] for part in (moments.products, moments.head, moments.tail)
    )
    level = products[0] - tail[0] ** 2
    rho = products[1] / level
    # Quasi-differencing the series padded with zeros adds a term at each end; take those out.
    neighbours = products[np.abs(np.arange(-1, bandwidth))] + products[1:]
    innovations = (1 + rho**2) * products[:-1] - rho * neighbours
    innovations[0] -= head[0] ** 2 + (rho * tail[0]) ** 2
    innovations[1:] -= head[0] * (head[1:-1] - rho * head[:-2])
    innovations[1:] += rho * tail[0] * (tail[:-2] - rho * tail[1:-1])
    one_sided = bartlett_sum(innovations, bandwidth)
    variance = (innovations[0] + 2 * one_sided) / moments.nobs
    departure = rho - 1 - one_sided / level
    return departure * np.sqrt(level / variance), moments.nobs * departure


def _partial_moments(moments: LagMoments, lags: int) -> Array:
    """The 2 by 2 moments of e_(t-1) and the difference, given 0, ..., `lags` lagged differences."""
    size, batch = lags + 2, moments.products.shape[1:]
    flat = [
        part[:size].reshape(size, -1) for part in (moments.products, moments.head, moments.tail)
    ]
    partial = np.empty((lags + 1, 2, 2, flat[0].shape[-1]))
    for part in pieces(partial.shape[-1], size**2):
        matrix = _regression_moments(*(rows[:, part] for rows in flat))
        # The LDL' factors, written over the matrix: L below the diagonal, and DL' from it on.
        partial[0, ..., part] = matrix[-2:, -2:]
        for j in range(lags):
            matrix[j, j:] -= np.einsum("kb,kib->ib", matrix[j, :j], matrix[:j, j:])
            np.divide(matrix[j, j + 1 :], matrix[j, j], out=matrix[j + 1 :, j])
            partial[j + 1, ..., part] = (
                partial[j, ..., part] - matrix[-2:, j, None] * matrix[j, -2:]
            )
    return partial.reshape(lags + 1, 2, 2, *batch)


def _regression_moments(products: Array, head: Array, tail: Array) -> Array:
    """The sums of products of the lagged differences, e_(t-1) and the difference."""
    size, lags = len(products), len(products) - 2
    tail, presample = tail[:-1], head[lags::-1]
    # levels[i, j] is the sum of e_(t-i) e_(t-j) over the regression's sample.
    levels = np.empty((size, size, *tail.shape[1:]))
    levels[0] = products
    for j in range(lags + 1):
        levels[0, j] -= (presample[: lags + 1 - j] * presample[j:]).sum(axis=0)
    for i in range(lags + 1):
        levels[i + 1, 0] = levels[0, i + 1]
        levels[i + 1, 1:] = levels[i, :-1] + presample[i] * presample - tail[i] * tail
    return _as_regression(_as_regression(levels).swapaxes(0, 1))


def _as_regression(levels: Array) -> Array:
    """From e_t, e_(t-1), ... to the lagged differences, then e_(t-1), then the difference."""
    out = np.empty(levels.shape)
    np.subtract(levels[1:-1], levels[2:], out=out[:-2])
    out[-2], out[-1] = levels[1], levels[0] - levels[1]
    return out
