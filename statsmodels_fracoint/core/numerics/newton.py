"""Local minimisation of many smooth functions of several variables at once, within a box."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import combine

# objective(rows, points): the functions numbered `rows` on the `stencil` around their points.
Objective = Callable[[Array, Array], Array]
# derivatives(rows, points): their values, gradients and Hessians at those points.
Derivatives = Callable[[Array, Array], tuple[Array, Array, Array]]

_FIRST_RADIUS = 0.25
# Newton's method squares the error, so a step this short ends about 1e-8 from the minimum.
_LAST_STEP = 1e-4
_LEAST_CURVATURE = 1e-3
_MAX_STEPS = 60


class Minimum(NamedTuple):
    """Where each function is lowest, its value and its Hessian there."""

    point: Array
    value: Array
    hessian: Array


@cache
def stencil(size: int) -> Array:
    """Offsets whose values give a gradient and a Hessian: zero, then each direction up and down."""
    unit = np.eye(size)
    directions = [*unit, *(a + b for a, b in combinations(unit, 2))]
    return np.array([np.zeros(size), *directions, *(-d for d in directions)])


def minimize_in_box(
    objective: Objective, start: Array, lower: Array, upper: Array, spacing: float
) -> Minimum:
    """`descend` by finite differences, on a `stencil` with this `spacing`."""

    def derivatives(rows: Array, points: Array) -> tuple[Array, Array, Array]:
        return _differences(objective(rows, points), start.shape[-1], spacing)

    return descend(derivatives, start, lower, upper)


def descend(
    derivatives: Derivatives, start: Array, lower: Array | float, upper: Array | float
) -> Minimum:
    """Newton steps within a trust radius, from each row of `start`."""
    point, active = start.copy(), np.arange(len(start))
    value, gradient, hessian = derivatives(active, point)
    radius = np.full(len(start), _FIRST_RADIUS)
    active = active[np.isfinite(hessian).all(axis=(-1, -2))]
    for _ in range(_MAX_STEPS):
        here, slope = point[active], gradient[active]
        step = _descent(here, slope, hessian[active], lower, upper)
        length = np.abs(step).max(axis=-1)
        step *= (radius[active] / np.maximum(length, radius[active]))[:, None]
        trial = np.clip(here + step, lower, upper)
        done = np.minimum(length, 1e3 * radius[active]) < _LAST_STEP
        point[active[done]] = trial[done]
        value[active[done]] += np.vecdot(slope, trial - here)[done] / 2
        active, trial = active[~done], trial[~done]
        if not len(active):
            break
        new = derivatives(active, trial)
        better = (new[0] < value[active]) & np.isfinite(new[2]).all(axis=(-1, -2))
        for kept, latest in zip((point, value, gradient, hessian), (trial, *new), strict=True):
            kept[active[better]] = latest[better]
        shorter = np.minimum(radius[active], length[~done]) / 4
        radius[active] = np.where(better, np.minimum(2 * radius[active], _FIRST_RADIUS), shorter)
    return Minimum(point, value, hessian)


def _descent(
    point: Array, gradient: Array, hessian: Array, lower: Array | float, upper: Array | float
) -> Array:
    """Newton's step in the variables that no bound holds, made to go downhill everywhere."""

    def leaves_box(move: Array) -> Array:
        return ((point <= lower) & (move < 0)) | ((point >= upper) & (move > 0))

    free = ~leaves_box(-gradient)
    step = _newton_step(gradient, hessian, free)
    # Merely clipping a variable that the others push out would leave their steps wrong.
    while (pushed := free & leaves_box(step)).any():
        free &= ~pushed
        step = _newton_step(gradient, hessian, free)
    return step


def _newton_step(gradient: Array, hessian: Array, free: Array) -> Array:
    curvatures, axes = np.linalg.eigh(hessian * (free[:, :, None] & free[:, None, :]))
    along = combine(gradient * free, axes) / np.maximum(np.abs(curvatures), _LEAST_CURVATURE)
    return -np.vecdot(axes, along[:, None, :]) * free


def _differences(values: Array, size: int, spacing: float) -> tuple[Array, Array, Array]:
    with np.errstate(invalid="ignore"):
        up, down = np.split(values[:, 1:] - values[:, :1], 2, axis=-1)
        bend = (up + down) / spacing**2
        hessian = bend[:, :size, None] * np.eye(size)
        a, b = np.triu_indices(size, 1)
        hessian[:, a, b] = hessian[:, b, a] = (bend[:, size:] - bend[:, a] - bend[:, b]) / 2
        return values[:, 0].copy(), (up - down)[:, :size] / (2 * spacing), hessian
