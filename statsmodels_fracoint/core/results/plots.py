"""Draw the package's figures from plain arrays and frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.options import check_integer, normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.core.results.figures import legend, literal, panels_for, time_axis
from statsmodels_fracoint.core.results.forecast import ForecastResults

_BAND = {"alpha": 0.2, "linewidth": 0}
_GUIDE = {"color": "0.4", "linewidth": 0.8}


def draw_lines(ax: Any, x: Any, lines: dict[str, Array], title: str) -> None:
    """Named curves over the same axis."""
    handles = [ax.plot(x, values, linewidth=1.2)[0] for values in lines.values()]
    if len(lines) > 1:
        legend(ax, handles, list(lines))
    ax.set_title(literal(title))


def draw_level(ax: Any, level: float, style: str = "-") -> None:
    """A horizontal guide."""
    ax.axhline(level, linestyle=style, **_GUIDE)


def draw_periodogram(ax: Any, x: Array, d: float, bandwidth: int) -> None:
    """The periodogram on log scales, with the slope -2d through the lowest frequencies."""
    frequencies = fourier_frequencies(len(x), len(x) // 2)[1:]
    ordinates = periodogram(x, len(x) // 2)
    low, shape = frequencies[:bandwidth], (2 * np.sin(frequencies[:bandwidth] / 2)) ** (-2 * d)
    ax.loglog(frequencies, ordinates, ".", markersize=3, alpha=0.6)
    ax.loglog(low, shape * np.mean(ordinates[:bandwidth] / shape), label=f"order {d:.2f}")
    ax.set(title="Periodogram of the error", xlabel="frequency")
    ax.legend()


def draw_autocorrelations(ax: Any, correlations: Array, nobs: int) -> None:
    """Autocorrelations from lag one, with the 95% band of white noise."""
    lags, limit = np.arange(1, len(correlations) + 1), 1.96 / np.sqrt(nobs)
    ax.axhspan(-limit, limit, **_BAND)
    ax.vlines(lags, 0, correlations)
    ax.plot(lags, correlations, "o", markersize=3)
    draw_level(ax, 0)
    ax.set(title="Autocorrelation of the innovations", xlabel="lag")
    ax.xaxis.get_major_locator().set_params(integer=True)


def draw_band(ax: Any, x: Any, centre: Array, lower: Array, upper: Array, **style: Any) -> Any:
    """A curve within a shaded interval; returns the curve."""
    (line,) = ax.plot(x, centre, **style)
    ax.fill_between(x, lower, upper, color=line.get_color(), **_BAND)
    return line


def draw_estimates(ax: Any, x: Any, estimates: Array, bse: Array, alpha: float) -> Any:
    """Estimates within their pointwise normal intervals of level 1 - `alpha`; returns the curve."""
    margin = normal_reach(alpha) * bse
    return draw_band(ax, x, estimates, estimates - margin, estimates + margin)


def plot_forecasts(
    observed: Array,
    index: pd.Index | None,
    forecast: ForecastResults,
    *,
    history: Any,
    alpha: float,
    fig: Any,
    figsize: Any,
) -> Any:
    """A panel for each row of `observed`: its last `history` periods, then its forecasts."""
    nobs, steps = observed.shape[-1], len(forecast.mean)
    shown = max(20, 4 * steps) if history is None else check_integer("history", history, 1)
    time, paths = time_axis(index, nobs, steps), (forecast.mean, *forecast._ends(alpha))
    past, label = slice(max(0, nobs - shown), nobs), f"forecast, {100 * (1 - alpha):g}% interval"
    fig, axes = panels_for(fig, len(forecast.names), figsize)
    for i, (ax, name) in enumerate(zip(axes, forecast.names, strict=True)):
        ax.plot(time[past], observed[i, past], linewidth=1.2, label="observed")
        joined = [np.r_[observed[i, -1], path[:, i]] for path in paths]
        draw_band(ax, time[nobs - 1 :], *joined, label=label)
        ax.set_title(literal(name))
        tidy_dates(ax, time)
    axes[0].legend()
    return fig


def draw_orders(
    ax: Any,
    bandwidths: Sequence[int],
    curves: dict[str, tuple[Array, Array]],
    in_use: int | None,
    alpha: float,
) -> None:
    """Named orders and their standard errors against the bandwidth, marking the one `in_use`."""
    handles = [draw_estimates(ax, bandwidths, d, bse, alpha) for d, bse in curves.values()]
    names = list(curves)
    if in_use is not None:
        handles.append(ax.axvline(in_use, linestyle="--", **_GUIDE))
        names.append(f"bandwidth in use, {in_use}")
    legend(ax, handles, names)
    ax.set_title("Order of integration")


def tidy_dates(ax: Any, time: pd.Index) -> None:
    """Keep date labels short enough not to overlap."""
    if time.dtype.kind == "M":
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        ax.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=7))
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
