"""Newton's method on the deviance, for many samples and restrictions at once.

Lags trade off against orders and slopes along curved valleys, which a straight step soon leaves.
So each trial point has its lags refitted, as in variable projection (Golub and Pereyra, 1973).
"""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, transpose
from statsmodels_fracoint.core.numerics.linalg import cholesky, combine, inverse
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance, Expansion

_MAX_STEPS = 50
# For orders and moving averages, in which the deviance is far from quadratic.
_LONGEST_STEP = 0.35
# No direction counts as flatter than this share of its Gauss-Newton curvature, at first.
_FIRST_DAMPING = 0.1
# A descent is given up if three times the gain that it foresees, and this, would be too little.
_UNFORESEEN_GAIN = 2.0


class Region(NamedTuple):
    """Each point may move along the columns of its `span`, between `lower` and `upper`.

    Equations that share an order have one column, under the first of them.
    """

    span: Array
    lower: Array
    upper: Array

    def take(self, rows: Array) -> "Region":
        """The regions of some points."""
        return Region(*(part[rows] for part in self))

    @property
    def is_free(self) -> Array:
        """Which elements of each point may move on their own."""
        return np.all(self.span == np.eye(self.span.shape[-1]), axis=-2)

    def room(self, points: Array, step: Array) -> Array:
        """How far each element of the `points` may go in the direction of its `step`."""
        return np.where(step > 0, self.upper - points, points - self.lower)

    def directions(self, points: Array, gradient: Array) -> Array:
        """The columns that are open to each point: zero for those that press against a bound."""
        slope = combine(gradient, self.span)
        blocked = ((points <= self.lower) & (slope > 0)) | ((points >= self.upper) & (slope < 0))
        return self.span * ~blocked[:, None]


class Descent(NamedTuple):
    """Where each descent ended, the deviance there, and the least that going on might reach."""

    points: Array
    value: Array
    hope: Array


def descend(
    deviance: Deviance, rows: Array, points: Array, region: Region, ceiling: Array, tolerance: float
) -> Descent:
    """Go downhill until less than `tolerance` is left to gain, or the `ceiling` is out of reach."""
    count, is_bounded, is_free = len(points), np.isfinite(region.lower), region.is_free
    points, trial, step = points.copy(), points.copy(), np.zeros(points.shape)
    value, hope = np.full(count, np.inf), np.full(count, np.inf)
    damping, active = np.full(count, _FIRST_DAMPING), np.arange(count)
    for _ in range(_MAX_STEPS):
        near = deviance.expand(rows[active], trial[active], is_free[active])
        is_better = (near.value < value[active]) & np.isfinite(near.hessian).all(axis=(-1, -2))
        moved, failed = active[is_better], active[~is_better]
        near = near.take(is_better)
        points[moved], value[moved], hope[moved] = near.points, near.value, near.value
        step[failed] /= 4
        damping[failed] = np.minimum(16 * damping[failed], 1.0)
        step[moved], gain = _step(near, points[moved], region.take(moved), damping[moved])
        damping[moved] = np.maximum(damping[moved] / 4, 1e-6)
        trial[active] = np.clip(
            points[active] + step[active], region.lower[active], region.upper[active]
        )

        is_done, least = gain < tolerance, near.value - 3 * gain - _UNFORESEEN_GAIN
        is_hopeless = ~is_done & ~(least <= ceiling[moved])
        # The last step is short enough to be taken on trust.
        is_last = is_done & (np.abs(step[moved] * is_bounded[moved]) < 0.05).all(axis=-1)
        last = moved[is_last]
        points[last] = trial[last]
        value[last] = hope[last] = value[last] - gain[is_last]
        hope[moved[is_hopeless]] = least[is_hopeless]
        retried = failed[np.abs(step[failed]).max(axis=-1, initial=0) > 1e-9]
        active = np.sort(np.append(moved[~is_done & ~is_hopeless], retried))
        if not len(active):
            break
    return Descent(points, value, hope)


def principal_axes(near: Expansion, directions: Array) -> tuple[Array, Array]:
    """Columns that span the `directions` and diagonalise the Hessian, and its value along each.

    The columns have unit length in the metric, so the values do not depend on units.
    """
    metric = transpose(directions) @ near.metric @ directions
    lengths = diagonal(metric)
    is_open = lengths > 0
    scale = np.where(is_open, 1 / np.sqrt(np.where(is_open, lengths, 1.0)), 0.0)
    padding = np.where(is_open, 1e-11, 1.0)[..., None] * np.eye(metric.shape[-1])
    root = cholesky(metric * scale[:, None] * scale[..., None] + padding)
    unit = (directions * scale[:, None]) @ transpose(inverse(root))
    hessian = transpose(unit) @ near.hessian @ unit
    failed = ~np.isfinite(hessian.sum(axis=(1, 2)))
    unit[failed] = hessian[failed] = 0.0
    curvatures, axes = np.linalg.eigh(hessian)
    return unit @ axes, curvatures


def _step(near: Expansion, points: Array, region: Region, damping: Array) -> tuple[Array, Array]:
    """A Newton step that goes downhill whatever the curvature, and the gain that it foresees."""
    directions = region.directions(points, near.gradient)
    step, gain = _newton_step(near, directions, damping)
    # Clipping one element of a step would take the others out of their valley.
    is_stuck = (region.room(points, step) <= 0) & (step != 0)
    if len(again := np.flatnonzero(is_stuck.any(axis=-1))):
        narrower = directions[again] * ~is_stuck[again, None]
        step[again], gain[again] = _newton_step(near.take(again), narrower, damping[again])
    room = region.room(points, step)
    # Stopping at a bound keeps the direction; what is already there is clipped by the caller.
    reach = np.where(room > 0, np.minimum(room + 1e-12, _LONGEST_STEP), _LONGEST_STEP)
    share = (reach / np.maximum(np.abs(step) * np.isfinite(room), reach)).min(axis=-1)
    return step * share[:, None], gain


def _newton_step(near: Expansion, directions: Array, damping: Array) -> tuple[Array, Array]:
    axes, curvatures = principal_axes(near, directions)
    slopes = combine(near.gradient, axes)
    along = slopes / np.maximum(np.abs(curvatures), damping[:, None])
    return -np.vecdot(axes, along[:, None]), np.vecdot(slopes, along) / 2
