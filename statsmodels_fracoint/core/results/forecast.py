"""Forecasts and predictions of several series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.dates import label_text
from statsmodels_fracoint.core.inputs.options import normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary, interval_headers


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ForecastResults(Summarized, Storable):
    """Normal forecasts with a row for each period and a column for each series.

    Attributes
    ----------
    mean, variance : ndarray
        The forecasts and the variances of their errors.
    names : list of str
        The series.
    row_labels : Index or None
        The periods, if the data had labels.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> results = fc.FractionalCointModel(yields["gs1"], yields["tb3ms"]).fit()
    >>> list(results.get_forecast(12).conf_int())
    ['lower gs1', 'lower tb3ms', 'upper gs1', 'upper tb3ms']
    """

    mean: Array
    variance: Array
    names: list[str]
    row_labels: pd.Index | None

    @property
    def predicted_mean(self) -> Any:
        """The point forecasts."""
        return self._labelled(self.mean, self.names)

    @property
    def var_pred_mean(self) -> Any:
        """The variances of the forecast errors."""
        return self._labelled(self.variance, self.names)

    @property
    def se_mean(self) -> Any:
        """The standard deviations of the forecast errors."""
        return self._labelled(np.sqrt(self.variance), self.names)

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Intervals of level 1 - `alpha`: each series' lower end, then each one's upper end."""
        columns = [f"{end} {name}" for end in ("lower", "upper") for name in self.names]
        return self._labelled(np.hstack(self._ends(alpha)), columns)

    def summary_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Mean, standard error and interval, under a first level of columns for the series."""
        parts = np.stack([self.mean, np.sqrt(self.variance), *self._ends(alpha)], axis=-1)
        kinds = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
        columns = pd.MultiIndex.from_product([self.names, kinds])
        return pd.DataFrame(parts.reshape(len(parts), -1), self.row_labels, columns)

    def summary(self, alpha: float = 0.05) -> Summary:
        """A table for each series."""
        frame, summary = self.summary_frame(alpha), Summary("Forecasts")
        periods = [label_text(label) for label in frame.index]
        for name in self.names:
            rows = zip(periods, *frame[name].to_numpy().T, strict=True)
            summary.add_table(["", "mean", "std err", *interval_headers(alpha)], rows, title=name)
        return summary

    def _ends(self, alpha: float) -> tuple[Array, Array]:
        margin = normal_reach(alpha) * np.sqrt(self.variance)
        return self.mean - margin, self.mean + margin

    def _labelled(self, values: Array, columns: list[str]) -> Any:
        if self.row_labels is None:
            return values.copy()
        return pd.DataFrame(values, self.row_labels, columns, copy=True)
