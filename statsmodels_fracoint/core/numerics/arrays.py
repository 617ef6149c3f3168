"""Array types, and small operations on the time axis."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Work on small arrays is remembered between calls: so many, of so many floats, in under 50 MB.
SMALL_CALLS, SMALL_FLOATS = 256, 5 * 1024


def transpose(matrices: Array) -> Array:
    """Swap the last two axes."""
    return matrices.swapaxes(-1, -2)


def diagonal(matrices: Array) -> Array:
    """The diagonals of a stack of matrices, as a read-only view."""
    return matrices.diagonal(axis1=-2, axis2=-1)


def submatrices(matrices: Array, rows: Array, columns: Array) -> Array:
    """Some `rows` and `columns` of a stack, (batch, k, k), sooner than by a double index."""
    flat = matrices.reshape(len(matrices), -1)
    return flat.take(rows[:, None] * matrices.shape[-1] + columns, axis=1)


def lag(x: Array, periods: int) -> Array:
    """The series delayed by `periods`, with zeros before its start."""
    out = np.zeros_like(x)
    if periods < x.shape[-1]:
        out[..., periods:] = x[..., : x.shape[-1] - periods]
    return out


def stack_rows(*blocks: Array) -> Array:
    """Join blocks of series, each (..., k, n), broadcasting their batch axes."""
    batch = np.broadcast_shapes(*(block.shape[:-2] for block in blocks))
    return np.concatenate([np.broadcast_to(b, batch + b.shape[-2:]) for b in blocks], axis=-2)


def pieces(count: int, floats_each: int, budget: int = 2**18) -> Iterator[slice]:
    """Cut ``range(count)`` into slices of about `budget` floats, which stay in the CPU cache."""
    step = max(1, budget // max(1, floats_each))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))
