"""Matplotlib figures and axes. Matplotlib is optional, so it is imported on use."""

from typing import Any


def axes_for(ax: Any = None) -> tuple[Any, Any]:
    """The user's axes and their figure, or new ones."""
    if ax is not None:
        return ax.figure, ax
    fig, (new,) = panels_for(None, 1, 1)
    return fig, new


def panels_for(
    fig: Any, rows: int, columns: int, figsize: tuple[float, float] | None = None
) -> tuple[Any, list[Any]]:
    """A grid of axes, listed by row, in the user's figure or in a new one."""
    if fig is None:
        size = figsize or (max(7.0, 5.0 * columns), 1.2 + 2.7 * rows)
        fig = _pyplot().figure(figsize=size, layout="constrained")
    elif figsize is not None:
        raise ValueError("figsize has no effect on an existing fig; leave one of them out.")
    return fig, list(fig.subplots(rows, columns, squeeze=False).ravel())


def literal(text: object) -> str:
    """A user's name, kept from being read as mathematics."""
    return str(text).replace("$", r"\$")


def _pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "Plots need matplotlib. Install it, or install this package with its 'plot' extra: "
            "statsmodels_fracoint[plot]."
        ) from error
    return pyplot
