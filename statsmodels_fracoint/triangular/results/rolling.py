"""The estimates of a triangular model by window."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.options import check_level, normal_reach
from statsmodels_fracoint.core.results import plots
from statsmodels_fracoint.core.results.figures import legend, literal, panels_for, time_axis
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RollingCointResults(Summarized, Storable):
    """Estimates over moving or expanding windows, from a model's ``fit_rolling``.

    Each frame has a row for each window, under the label of its last row, or else that row's
    position in the model's sample.

    Attributes
    ----------
    params, bse : DataFrame
        The coefficients and their asymptotic standard errors.
    d, d_bse : DataFrame
        The order of each equation's error, and its standard error.
    n_failed : int
        The number of windows that could not be fitted. Their rows are NaN.
    slopes, order_labels : list of str
        The columns of `params` that belong to regressors, and whose order each column of `d` is.
    details : list of (str, str)
        The settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> rolled = fc.FractionalCointModel(yields["gs1"], yields["tb3ms"]).fit_rolling(240, step=120)
    >>> rolled.params.shape, list(rolled.d), rolled.n_failed
    ((5, 2), ['gs1', 'tb3ms'], 0)
    """

    params: pd.DataFrame
    bse: pd.DataFrame
    d: pd.DataFrame
    d_bse: pd.DataFrame
    n_failed: int
    slopes: list[str]
    order_labels: list[str]
    details: list[tuple[str, str]]
    notes: list[str]

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Pointwise normal intervals of level 1 - `alpha`: "lower" and "upper" for `params`."""
        margin = normal_reach(alpha) * self.bse
        return pd.concat({"lower": self.params - margin, "upper": self.params + margin}, axis=1)

    def summary(self) -> Summary:
        """The settings, and the range and latest value of each slope and order."""
        summary = Summary("Rolling Fits").add_facts(self.details)
        header = ["", "lowest", "median", "highest", "latest", "its std err"]
        for title, labels, values, errors in (
            ("Slopes", self.slopes, self.params[self.slopes], self.bse[self.slopes]),
            ("Orders of integration", self.order_labels, self.d, self.d_bse),
        ):
            fitted = values.notna().all(axis=1).to_numpy()
            values, errors = values.to_numpy()[fitted], errors.to_numpy()[fitted]
            columns = *np.quantile(values, [0, 0.5, 1], axis=0), values[-1], errors[-1]
            summary.add_table(header, zip(labels, *columns, strict=True), title=title)
        return summary.add_notes(self.notes)

    def plot(self, *, alpha: float = 0.05, fig: Any = None, figsize: Any = None) -> Any:
        """Draw each slope, and the orders, in pointwise bands of level 1 - `alpha`."""
        alpha, time = check_level("alpha", alpha), time_axis(self.params.index, len(self.params))
        fig, axes = panels_for(fig, len(self.slopes) + 1, figsize)
        for ax, name in zip(axes, self.slopes, strict=False):
            plots.draw_estimates(ax, time, self.params[name].values, self.bse[name].values, alpha)
            ax.set_title(f"Slope: {literal(name)}")
        orders = zip(self.d.to_numpy().T, self.d_bse.to_numpy().T, strict=True)
        curves = [plots.draw_estimates(axes[-1], time, d, bse, alpha) for d, bse in orders]
        legend(axes[-1], curves, self.order_labels)
        axes[-1].set_title("Order of integration")
        for ax in axes:
            ax.set_xlabel("end of the window")
            plots.tidy_dates(ax, time)
        return fig
