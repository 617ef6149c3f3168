"""Statistics that check whether innovations are white, Gaussian and of one variance."""

from typing import NamedTuple

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array, transpose
from statsmodels_fracoint.core.numerics.linalg import orthonormalize

# A change in variance counts if it is significant at this level, and at least this large.
_CHANGE_LEVEL, _LEAST_CHANGE = 0.01, 1.5


class VarianceChange(NamedTuple):
    """The `series` whose innovations change in size, by this `ratio`, after so many `periods`."""

    series: int
    periods: int
    ratio: float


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


def _standardize(x: Array) -> Array:
    centred = x - x.mean(axis=-1, keepdims=True)
    return np.sqrt(x.shape[-1]) * orthonormalize(centred).vectors
