"""Brief excursions that dominate a sample's changes, as a bad tick or a lockdown does.

A test takes their return for reversion: of the deviation if one series has them, and of the series
by themselves if all do. The first feigns a relation, and the second hides one.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows
from statsmodels_fracoint.core.numerics.linalg import (
    least_squares,
    orthonormal_rows,
    project_out,
    residualize,
)

# In rows: how soon a spike is mostly undone, and how far a bridge may reach from its peak.
_PEAK_REACH, _FLANK_REACH = 4, 12
# A spike's least height, in root mean squares of the other changes. Its square must also be this
# share of their sum of squares, or it hardly matters.
_LEAST_HEIGHT, _LEAST_SHARE = 6.0, 1 / 8
# Beside a higher one, the other changes are lost in rounding, and the series is a dummy.
_MOST_HEIGHT = 1e7
# What lasts, against what is undone. A bridge would turn more into a smooth, shared component.
_MOST_LASTING = 1 / 3
# A larger spike hides a smaller one until it is bridged.
_ROUNDS = 3
# With fewer, too few changes lie beyond a spike to give it a scale.
_FEWEST_ROWS = 28


class Bridged(NamedTuple):
    """Some `series` without their spikes, and the `rows`, (..., n), that were replaced."""

    series: Array
    rows: Array


def without_spikes(
    z: Array, deterministic: Array, time: Array, least_share: float = _LEAST_SHARE
) -> Bridged:
    """Bridge the spikes of the series `z`, (..., series, n), and of the first one's deviation.

    All series lose the same rows, so that a relation still holds there.
    """
    terms = np.vstack([time, deterministic])
    basis = orthonormal_rows(np.diff(terms))
    series, rows = z.copy(), np.zeros_like(z[..., 0, :], dtype=bool)
    least_height = max(_LEAST_HEIGHT, (least_share * len(time)) ** 0.5)
    for _ in range(_ROUNDS if len(time) >= _FEWEST_ROWS else 0):
        found = _find_spikes(_with_deviation(project_out(np.diff(series), basis)), least_height)
        new = found.any(axis=-2) & ~rows
        if not new.any():
            break
        rows |= new
        for member in map(tuple, np.argwhere(new.any(axis=-1))):
            series[member] = _bridge(z[member], terms, rows[member])
    return Bridged(series, rows)


def find_jump(z: Array, deterministic: Array, time: Array) -> int | None:
    """The row into which a series of `z`, or the deviation, moves by more than in all others.

    That is in squares. Unlike the moves of a spike, it is not mostly undone in a neighbouring row.
    """
    changes = np.diff(z)
    # A dummy among the series has a warning of its own.
    if len(time) < _FEWEST_ROWS or np.count_nonzero(changes, axis=-1).min() < len(time) / 10:
        return None
    changes = _with_deviation(residualize(changes, np.diff(np.vstack([time, deterministic]))))
    squares = changes**2 / np.diff(time)
    for i, at in np.argwhere(2 * squares > squares.sum(axis=-1, keepdims=True)).tolist():
        if 2 * abs(changes[i, max(at - 1, 0) : at + 2].sum()) > abs(changes[i, at]):
            return 1 + at
    return None


def _with_deviation(changes: Array) -> Array:
    """The `changes`, and those of the first series that the others leave unexplained."""
    deviation = residualize(changes[..., 0, :], changes[..., 1:, :])
    return stack_rows(changes, deviation[..., None, :])


def _find_spikes(changes: Array, least_height: float) -> Array:
    """Hampel's identifier for each series with these `changes`, and the flanks of what it finds."""
    changes = np.insert(changes, 0, 0.0, axis=-1)
    nearby, scale = _nearby_and_elsewhere(changes**2)
    # The least that the way out and back can cost. Most series stop here, before any median.
    if not (nearby > 2 * (least_height * scale) ** 2 / _PEAK_REACH).any():
        return np.zeros(changes.shape, bool)
    z = changes.cumsum(axis=-1)
    height = np.abs(_from_median(z, _PEAK_REACH))
    across = np.r_[1, np.zeros(2 * _PEAK_REACH - 1), -1]
    peaks = (
        (height > scale * least_height)
        & (height < scale * _MOST_HEIGHT)
        & (np.abs(ndimage.convolve1d(z, across, mode="nearest")) < _MOST_LASTING * height)
    )
    if not peaks.any():
        return peaks
    distance, in_time = _from_median(z, _FLANK_REACH), np.ones([1] * (z.ndim - 1) + [3], bool)
    above, below = (
        ndimage.binary_propagation(peaks & side, in_time, side)
        for side in (distance > scale, distance < -scale)
    )
    return above | below


def _nearby_and_elsewhere(squares: Array) -> tuple[Array, Array]:
    """At each row, the sum of the `squares` within a peak's reach, and the others' root mean."""
    width = 2 * _PEAK_REACH + 1
    nearby = ndimage.convolve1d(squares, np.ones(width), mode="constant")
    others = np.maximum(squares.sum(axis=-1, keepdims=True) - nearby, 0.0)
    return nearby, np.sqrt(others / (squares.shape[-1] - width - 1))


def _from_median(z: Array, reach: int) -> Array:
    """The distance from a running median, which follows any move that lasts beyond its `reach`."""
    return z - ndimage.median_filter(z, 2 * reach + 1, mode="nearest", axes=[-1])


def _bridge(z: Array, terms: Array, rows: Array) -> Array:
    """An impulse dummy for each of the `rows`, fitted in differences, draws a line across them."""
    impulses = np.arange(len(rows)) == np.flatnonzero(rows)[:, None]
    coefficients = least_squares(np.diff(z), np.diff(np.vstack([terms, impulses])))[0]
    return z - coefficients[:, len(terms) :] @ impulses
