"""The results of `rolling_memory`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.dates import times_of
from statsmodels_fracoint.core.inputs.options import check_level, normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results import plots
from statsmodels_fracoint.core.results.figures import axes_for, legend, time_axis
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.memory.results import chosen_series


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RollingMemoryResults(Summarized, Storable):
    """Orders of integration by window, from `rolling_memory`.

    Attributes
    ----------
    d, bse, bandwidth : ndarray, Series or DataFrame
        The estimates, their standard errors and their bandwidths, with a row for each window,
        labelled by its last row. All are NaN where a series has no window, and the first two
        where one failed.
    ends : ndarray
        The position in the input of each window's last row.
    n_failed : int
        The number of windows without an estimate, such as those in which a series is constant.
    names : list of str
        The names of the series.
    details : list of (str, str)
        The settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> rolled = fc.rolling_memory(fc.datasets.load_treasury_yields(), 240, step=120)
    >>> rolled.d.shape, rolled.n_failed
    ((5, 5), 0)
    """

    d: Any
    bse: Any
    bandwidth: Any
    ends: Array
    n_failed: int
    names: list[str]
    details: list[tuple[str, str]]
    notes: list[str]

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Pointwise intervals of level 1 - `alpha`: "lower" and "upper", for each series."""
        margin = normal_reach(alpha) * self.bse
        ends = {"lower": self.d - margin, "upper": self.d + margin}
        if isinstance(self.d, np.ndarray):
            return np.stack([*ends.values()], axis=-1)
        return pd.concat(ends, axis=1)

    def summary(self) -> Summary:
        """The settings, and the range and latest value of each series' order, as tables."""
        rows = []
        for name, d, bse in zip(self.names, *self._by_series(), strict=True):
            d, bse = (v[np.isfinite(d)] if np.isfinite(d).any() else v[:1] for v in (d, bse))
            rows.append([name, np.isfinite(d).sum(), *np.quantile(d, [0, 0.5, 1]), d[-1], bse[-1]])
        header = ["", "windows", "lowest", "median", "highest", "latest", "its std err"]
        summary = Summary("Rolling Memory Estimates").add_facts(self.details)
        return summary.add_table(header, rows).add_notes(self.notes)

    def plot(self, *, columns: Any = None, alpha: float = 0.05, ax: Any = None) -> Any:
        """Draw the orders at the windows' ends, with pointwise bands.

        Parameters
        ----------
        columns : str or sequence of str, optional
            The series to draw, at most ten; by default all.
        alpha : float
            The bands have level 1 - `alpha`.
        ax : Axes, optional
            Axes to draw in.

        Returns
        -------
        Figure
        """
        shown, alpha = chosen_series(columns, self.names), check_level("alpha", alpha)
        index = getattr(self.d, "index", None)
        dated = times_of(index) is not None
        time = time_axis(index, len(self.ends)) if dated else pd.Index(self.ends)
        (fig, ax), curves = axes_for(ax), []
        bandwidths = np.asarray(self.bandwidth).reshape(len(time), -1).T
        for d, bse, m in zip(*(v[shown] for v in (*self._by_series(), bandwidths)), strict=True):
            # A failed window leaves a gap in the curve; another series' window does not.
            own = ~np.isnan(m)
            curves.append(plots.draw_estimates(ax, time[own], d[own], bse[own], alpha))
        legend(ax, curves, [self.names[j] for j in shown])
        ax.set(title="Order of integration", xlabel="end of the window", ylabel="d")
        plots.tidy_dates(ax, time)
        return fig

    def _by_series(self) -> list[Array]:
        return [np.asarray(v).reshape(len(self.ends), -1).T for v in (self.d, self.bse)]
