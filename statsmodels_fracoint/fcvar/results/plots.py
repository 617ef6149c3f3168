"""The figures of a fitted FCVAR."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results import plots
from statsmodels_fracoint.core.results.figures import axes_for, literal, panels_for, time_axis
from statsmodels_fracoint.fcvar.engine.search import surface
from statsmodels_fracoint.fcvar.estimation import Estimation

# By the number of free orders.
_POINTS = {1: 120, 2: 40}
_DEPTHS = (-100, -50, -20, -10, -6, -3, -1, 0)


def plot_likelihood(fit: Estimation, peaks: Array, ax: Any) -> Any:
    """The profile log-likelihood over the free orders, with its `peaks`, the chosen one first."""
    space = fit.spec.orders
    if not space.size:
        raise ValueError("Both orders are fixed, so there is no likelihood to draw. Free one.")
    sides = np.linspace(space.lower, space.upper, _POINTS[space.size]).T
    grid = np.stack(np.meshgrid(*sides), axis=-1)
    with np.errstate(all="ignore"):
        values = surface(fit.likelihood, grid.reshape(-1, space.size))[0]
    values, orders = fit.in_users_units(values).reshape(grid.shape[:-1]), space.orders(grid)
    (fig, ax), top = axes_for(ax), peaks[:, 2].max()
    if space.size == 2:
        depths = np.minimum(values - top, 0)
        bands = ax.contourf(*orders.T, depths.T, _DEPTHS, colors=_shades(), extend="min")
        fig.colorbar(bands, ax=ax, label="log-likelihood, less the highest")
        ax.set(xlabel="d", ylabel="b")
        marks = peaks[:, :2]
    else:
        axis = int(np.abs(space.directions[0]).argmax())
        ax.plot(orders[:, axis], values, linewidth=1.2)
        # Far from the peaks the likelihood falls so steeply that it would flatten them.
        floor = max(np.nanmin(values), peaks[:, 2].min() - 40)
        name = "d = b" if np.allclose(*orders.T) else "db"[axis]
        ax.set(xlabel=name, ylabel="log-likelihood", ylim=(floor, top + 0.08 * (top - floor)))
        marks = peaks[:, [axis, 2]]
    ax.plot(*marks[0], "o", color="C3", label="estimate")
    if len(marks) > 1:
        ax.plot(*marks[1:].T, "x", color="black", label="other peaks", clip_on=False)
    ax.set_title("Profile likelihood")
    ax.legend()
    return fig


def plot_roots(roots: Array, b: float, ax: Any) -> Any:
    """The roots, and the region that they must avoid."""
    fig, ax = axes_for(ax)
    edge = 1 - (1 - np.exp(1j * np.pi * (1 - np.cos(np.linspace(0, np.pi, 400))))) ** b
    ax.fill(edge.real, edge.imag, alpha=0.2, label=f"unstable at b = {b:.2f}")
    # Roots far out would shrink the region to a dot, and say nothing.
    near = roots[np.abs(roots) < 3 * np.abs(edge).max()]
    hidden = f" ({len(roots) - len(near)} far outside)" * (len(near) < len(roots))
    ax.plot(near.real, near.imag, "o", color="C3", markersize=5, label=f"roots{hidden}")
    plots.draw_level(ax, 0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(title="Roots of the characteristic polynomial", xlabel="real", ylabel="imaginary")
    ax.legend()
    return fig


def plot_spread(
    errors: Array, index: pd.Index | None, names: Sequence[str], fig: Any, figsize: Any
) -> Any:
    """A panel for each row of `errors`."""
    (fig, axes), time = panels_for(fig, len(names), figsize), time_axis(index, errors.shape[1])
    for ax, name, error in zip(axes, names, errors, strict=True):
        plots.draw_lines(ax, time, {name: error}, f"Equilibrium error {name}")
        plots.draw_level(ax, 0)
        plots.tidy_dates(ax, time)
    return fig


def plot_responses(
    paths: Array, errors: Array, alpha: float, names: Sequence[str], fig: Any, figsize: Any
) -> Any:
    """A panel for each column of `paths`, in the band that its standard `errors` give."""
    fig, axes = panels_for(fig, len(names), figsize)
    for ax, name, path, bse in zip(axes, names, paths.T, errors.T, strict=True):
        plots.draw_estimates(ax, np.arange(len(path)), path, bse, alpha)
        plots.draw_level(ax, 0)
        ax.set(title=literal(f"Response of {name}"), xlabel="periods after the shock")
    return fig


def _shades() -> list[tuple[float, float, float, float]]:
    """Deeper blues for higher bands, from the one below all `_DEPTHS`."""
    return [(0.12, 0.47, 0.71, opacity) for opacity in np.linspace(0, 1, len(_DEPTHS)) ** 1.5]
