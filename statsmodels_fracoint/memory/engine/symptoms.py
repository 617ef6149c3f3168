"""Signs, in a series filtered by its estimated order, that the estimate cannot be trusted.

Each search here is a screen that costs a few passes over the data, and that clean series pass.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.memory.engine.whittle import centred_log_frequencies

# A peak moves a default bandwidth, so chance must seldom make one.
_PEAK_LEVEL = 0.002
# A cycle that the sample holds fewer times than this cannot be told from memory.
_FEWEST_CYCLES = 4
_FEWEST_ORDINATES = 12
# How far a peak must stand above the spectrum on either side, unlike the edge of a hump.
_LEAST_PROMINENCE = 8.0
# The harmonics that may be found in place of a seasonal pattern's first, and that test's level.
_HARMONICS, _FUNDAMENTAL_LEVEL = (3, 2), 0.01
_EFFICIENCY_OF_MEDIAN = math.log(2) ** 2
_OUTLYING_DEVIATIONS = 4.5


class Peak(NamedTuple):
    """The length of a cycle, the widest band that is `clear` of it, and the widest `tolerated`.

    The gap between the two keeps a band that one fit calls clear from being faulted by the next.
    """

    period: float
    clear: int
    tolerated: int


def find_peaks(ordinates: Array, nobs: int) -> dict[int, Peak]:
    """The lowest peak in each row of a periodogram that has one.

    This is Fisher's test of the largest ordinate, around a smooth fit to the log periodogram and
    with the median as the level, so that one peak does not hide another.
    """
    count = ordinates.shape[-1]
    if count < _FEWEST_ORDINATES:
        return {}
    basis = _smooth_basis(count)
    # The floor keeps out the zeros that seasonal dummies leave.
    logs = np.log(ordinates + 0.01 * _median(ordinates))
    logs -= logs @ basis.T @ basis
    # The median of exponentials, after that fit, is as precise as the mean of this many.
    worth = count / 2.5
    ratio = worth * ((count / _PEAK_LEVEL) ** (1 / worth) - 1)
    high = logs > _median(logs) + math.log(ratio / math.log(2))
    peaks: dict[int, Peak] = {}
    for row, at in zip(*high.nonzero(), strict=True) if np.count_nonzero(high) else ():
        if row not in peaks and (peak := _measure_peak(ordinates[row], int(at) + 1, nobs)):
            peaks[int(row)] = _fundamental(ordinates[row], peak, nobs)
    return peaks


def outlying_rows(u: Array, band_power: Array, bse: Array | float) -> tuple[Array, Array]:
    """The series of `u` whose largest value could drive d, and where it is.

    A value adds its square over n to each ordinate, whose level in the band is `band_power`.
    """
    squares, nobs = u * u, u.shape[-1]
    largest = squares.max(axis=-1)
    (series,) = (largest > 0.75 * nobs * bse * band_power).nonzero()
    if not len(series):
        return series, series
    rest = (squares[series].sum(axis=-1) - largest[series]) / (nobs - 1)
    series = series[largest[series] > _OUTLYING_DEVIATIONS**2 * rest]
    return series, squares[series].argmax(axis=-1)


def typical_power(ordinates: Array) -> Array:
    """The level of a periodogram, from its median: a few high ordinates do not raise it."""
    return _median(ordinates)[..., 0] / math.log(2)


def interpolate_outlier(x: Array, near: int) -> tuple[int, float]:
    """Which of the rows `near` and the one before is out of line, and what would bring it back.

    A filter spreads an outlier over the next row as well.
    """

    def correction(row: int) -> float:
        if 0 < row < len(x) - 1:
            return (x[row - 1] + x[row + 1]) / 2 - x[row]
        inward = x if row == 0 else x[::-1]
        return inward[1] - np.median(np.diff(inward[1:7])) - inward[0]

    def roughness(row: int) -> float:
        changes = np.diff(x + correction(row) * (np.arange(len(x)) == row))
        return float(changes.var())

    row = min(max(near - 1, 0), near, key=roughness)
    return row, correction(row)


def drift_scores(ordinates: Array, narrow: int) -> Array:
    """The score test that the `narrow` band and all the ordinates give one order, as a z-value."""
    weights, deviation = _drift_weights(narrow, ordinates.shape[-1])
    sums = weights @ ordinates.T
    return (sums[1] / sums[0] - sums[3] / sums[2]) / deviation


def drift_deviation(narrow: int, wide: int) -> float:
    """The standard deviation of the difference between local Whittle's estimates in two bands."""
    return _drift_weights(narrow, wide)[1]


@lru_cache(8)
def _drift_weights(narrow: int, wide: int) -> tuple[Array, float]:
    """Sums whose ratios are Newton's first steps from d = 0 in both bands, and Hausman's error."""
    weights, variances = np.zeros((2, 2, wide)), []
    for (plain, slope), bandwidth in zip(weights, (narrow, wide), strict=True):
        gains = centred_log_frequencies(bandwidth)
        plain[:bandwidth], slope[:bandwidth] = 1.0, gains / (2 * gains.var())
        variances.append(1 / (4 * gains @ gains))
    return weights.reshape(4, wide), (variances[0] - variances[1]) ** 0.5


@lru_cache(8)
def _smooth_basis(count: int) -> Array:
    j = np.arange(1.0, count + 1)
    return orthonormalize(np.array([j**0, np.log(j), j**2])).vectors


def _median(values: Array) -> Array:
    middle, values = values.shape[-1] // 2, values.copy()
    values.partition(middle, axis=-1)
    return values[..., middle, None]


def _measure_peak(ordinates: Array, j: int, nobs: int) -> Peak | None:
    """The peak at frequency `j`, unless that is only the flank of a hump or of another peak."""
    height, near = ordinates[j - 1], max(2, j // 8)
    if j < _FEWEST_CYCLES or height < ordinates[j - 1 - near : j + near].max():
        return None
    below, above = ordinates[j // 2 - 1 : j - 1], ordinates[j : j + max(3, j // 2)]
    levels = [float(np.median(side)) for side in (below, above) if len(side)]
    if height < _LEAST_PROMINENCE * max(levels):
        return None
    # A wave that is `offset` ordinates from j leaks (offset / distance)^2 of its height.
    left, right = ordinates[j - 2], above[0] if len(above) else 0.0
    offset = 1 / (1 + np.sqrt(height / max(left, right)))
    period = nobs / (j + (offset if right > left else -offset))
    return _with_margin(float(period), j, offset, height / np.exp(np.log(levels).mean()))


def _fundamental(ordinates: Array, peak: Peak, nobs: int) -> Peak:
    """The lower peak of which this one is a harmonic, or else this one.

    One that falls between two ordinates often escapes Fisher's test. But its place is known here,
    so an F test of those two against their neighbours will do.
    """
    for harmonic in _HARMONICS:
        at = nobs / (harmonic * peak.period)
        if (j := int(at)) < _FEWEST_CYCLES:
            continue
        pair = ordinates[j - 1 : j + 1]
        around = np.r_[ordinates[j // 2 - 1 : j - 1], ordinates[j + 1 : j + 1 + j // 2]]
        level = float(typical_power(around))
        ratio, freedom = pair.mean() / level, 2 * len(around) * _EFFICIENCY_OF_MEDIAN
        if special.fdtrc(4, freedom, ratio) < _FUNDAMENTAL_LEVEL / len(_HARMONICS):
            nearest = round(at)
            return _with_margin(nobs / at, nearest, abs(at - nearest), pair.max() / level)
    return peak


def _with_margin(period: float, j: int, offset: float, prominence: float) -> Peak:
    """The peak whose wave lies `offset` ordinates from its highest, `j`."""
    leaking = offset * np.sqrt(2 * prominence)
    margin = min(max(leaking, 2, j / 10), j / 2)
    return Peak(max(period, 2.0), int(j - margin), int(j - margin / 2))
