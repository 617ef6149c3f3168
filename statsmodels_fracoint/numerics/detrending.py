"""Fractional differences with the deterministic terms removed after filtering.

A level fitted to a nonstationary series before filtering would leave a huge first value.
"""

from collections.abc import Iterator

import numpy as np

from statsmodels_fracoint.numerics.arrays import Array, pieces, stack_rows
from statsmodels_fracoint.numerics.fractional import (
    GRID_STEP,
    fractional_difference,
    whole_difference,
)
from statsmodels_fracoint.numerics.linalg import orthonormalize, project_out, residualize


def difference_and_detrend(x: Array, deterministic: Array, d: Array | float) -> Array:
    """The residual of (1 - L)^d x on (1 - L)^d `deterministic`, which is (k, n)."""
    rows = stack_rows(x[..., None, :], deterministic)
    filtered = fractional_difference(rows, np.asarray(d)[..., None])
    return residualize(filtered[..., 0, :], filtered[..., 1:, :])


def detrended_on_grid(
    x: Array, deterministic: Array, grid: Array
) -> Iterator[tuple[slice, slice, Array]]:
    """`difference_and_detrend` for every row of `x` and point of an `order_grid`, in blocks.

    Each item is (rows, grid positions, an array of rows by positions by time). Orders one apart
    differ by a first difference, so three convolutions serve the whole grid.
    """
    nobs, per_unit = x.shape[-1], round(1 / GRID_STEP)
    for first in range(min(per_unit, len(grid))):
        positions = slice(first, None, per_unit)
        orders = grid[positions]
        basis = orthonormalize(_ladder(deterministic, orders).swapaxes(0, 1)).vectors
        for part in pieces(len(x), len(orders) * nobs):
            yield part, positions, project_out(_ladder(x[part], orders), basis)


def _ladder(x: Array, orders: Array) -> Array:
    """The rows of `x` differenced by `orders`, which rise by one: (rows, orders, n)."""
    out = np.empty((len(x), len(orders), x.shape[-1]))
    if not len(x):
        return out
    # Starting near order one keeps a trending series out of the FFT and out of long sums.
    anchor = int(np.abs(orders - 1).argmin())
    out[:, anchor] = fractional_difference(x, orders[anchor])
    for rung in range(anchor + 1, len(orders)):
        out[:, rung] = whole_difference(out[:, rung - 1])
    for rung in range(anchor - 1, -1, -1):
        np.cumsum(out[:, rung + 1], axis=-1, out=out[:, rung])
    return out
