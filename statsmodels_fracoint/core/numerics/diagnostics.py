"""Checks of innovations (white, Gaussian, of one variance), of far starts and of stale values."""

from typing import NamedTuple

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array, transpose
from statsmodels_fracoint.core.numerics.linalg import orthonormalize

# A change in variance counts if it is significant at this level, and at least this large.
_CHANGE_LEVEL, _LEAST_CHANGE = 0.01, 1.5
# One regression of random walks in fifty has a larger `start_distance`, and fewer of other kinds.
_FAR_START = 3.0
# A correlation of this many standard errors is too small to mislead a test.
_NEGLIGIBLE_CORRELATION = 0.25
# Rounding alone often repeats a yield or an index for this many periods.
_HARMLESS_DELAY = 2


class VarianceChange(NamedTuple):
    """The `series` whose innovations change in size, by this `ratio`, after so many `periods`."""

    series: int
    periods: int
    ratio: float


class FarStart(NamedTuple):
    """An error's `start_distance`, and after how many `periods` that has fallen below one."""

    distance: float
    periods: int

    @property
    def rows(self) -> str:
        """Those periods, in words."""
        return f"the first {self.periods} rows" if self.periods > 1 else "the first row"


def portmanteau(innovations: Array, lags: int) -> Array:
    """Hosking's (1980) statistic: squared auto- and cross-correlations up to `lags`."""
    white, nobs = _standardize(innovations), innovations.shape[-1]
    return sum(
        (((white[..., j:] @ transpose(white[..., :-j])) ** 2).sum(axis=(-1, -2)) / (nobs - j))
        for j in range(1, lags + 1)
    ) + np.zeros(innovations.shape[:-2])


def jarque_bera(innovations: Array) -> Array:
    """The sum of Jarque and Bera's statistics over the orthogonalised innovations."""
    white, nobs = _standardize(innovations), innovations.shape[-1]
    skewness, kurtosis = (white**3).mean(axis=-1), (white**4).mean(axis=-1)
    return nobs * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24).sum(axis=-1)


def find_variance_change(innovations: Array) -> VarianceChange | None:
    """The most significant change in the variance of any of the `innovations`, (k, n).

    The test is the cumulative sum of squares, scaled for heavy tails (Sanso et al., 2004).
    """
    squares, nobs = innovations**2, innovations.shape[-1]
    mean = squares.mean(axis=-1)
    sums = np.cumsum(squares - mean[:, None], axis=-1)[:, :-1]
    periods = np.abs(sums).argmax(axis=-1) + 1
    excess = sums[np.arange(len(sums)), periods - 1]
    with np.errstate(all="ignore"):
        pvalue = special.kolmogorov(np.abs(excess) / (squares.std(axis=-1) * nobs**0.5))
        ratio = np.sqrt((mean - excess / (nobs - periods)) / (mean + excess / periods))
        large = np.maximum(ratio, 1 / ratio) > _LEAST_CHANGE
    large &= pvalue < _CHANGE_LEVEL / len(pvalue)
    i = int(np.where(large, pvalue, 1).argmin())
    return VarianceChange(i, int(periods[i]), float(ratio[i])) if large[i] else None


def first_autocorrelation(x: Array) -> Array:
    """That of each series, around zero."""
    return np.vecdot(x[..., 1:], x[..., :-1]) / np.vecdot(x, x)


def start_distance(errors: Array) -> Array:
    """How many root mean squares the first of some `errors`, (..., n), lies from zero."""
    return np.abs(errors[..., 0]) / np.sqrt((errors**2).mean(axis=-1))


def find_far_start(error: Array) -> FarStart | None:
    """Whether an `error` opens with a return from much farther out than it later strays."""
    if not (distance := float(start_distance(error))) > _FAR_START:
        return None
    return FarStart(distance, int(np.argmax(error / error[0] < 1 / distance)))


def stale_delays(z: Array) -> Array:
    """For how many periods each series of `z`, (..., n), often repeats its last value.

    A quote that is k periods old in some share of the sample takes up that share of the others'
    shocks at lag k (Lo and MacKinlay, 1990).
    """
    periods, moves = np.arange(z.shape[-1]), np.diff(z, prepend=np.nan, append=np.nan) != 0
    ages = periods - np.maximum.accumulate(periods * moves[..., :-1], axis=-1)
    # Each quote that reaches an age adds up to 1 / n to the correlation at that lag.
    negligible = max(int(_NEGLIGIBLE_CORRELATION * len(periods) ** 0.5), 1)
    return np.sort(ages * moves[..., 1:])[..., -1 - negligible]


def is_stale(z: Array) -> Array:
    """Whether each series of `z` often repeats its value for longer than rounding explains."""
    return stale_delays(z) > _HARMLESS_DELAY


def _standardize(x: Array) -> Array:
    centred = x - x.mean(axis=-1, keepdims=True)
    return np.sqrt(x.shape[-1]) * orthonormalize(centred).vectors
