"""The scores of a backtest."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.options import normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results import plots
from statsmodels_fracoint.core.results.figures import panels_for
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.studies.engine.accuracy import diebold_mariano

_MOST_HORIZONS_SHOWN = 6


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BacktestResults(Summarized, Storable):
    """How a model's forecasts fared, from `backtest`.

    Attributes
    ----------
    table : DataFrame
        A row for each ``series``, ``horizon`` and ``benchmark``: the ``count`` of forecasts, the
        model's ``rmse`` and its intervals' ``coverage``, the same as ``benchmark_rmse`` and
        ``benchmark_coverage``, their ``rmse_ratio``, and the Diebold-Mariano ``statistic`` and
        two-sided ``pvalue``. A ratio below one, and a negative statistic, favour the model.
    forecasts : DataFrame
        A row for each ``origin`` (the last period seen), ``horizon`` and ``series``, with the
        ``actual`` value, the ``model``'s forecast and its ``se``, and each benchmark's forecast.
    n_failed : int
        The origins at which the model or a benchmark could not be fitted. No score uses them.
    alpha : float
        The intervals have level 1 - `alpha`.
    details : list of (str, str)
        The settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> model = fc.ARFIMA(fc.datasets.load_treasury_yields()["gs10"])
    >>> fc.backtest(model, 2, start=830).forecasts.shape
    (7, 7)
    """

    table: pd.DataFrame
    forecasts: pd.DataFrame
    n_failed: int
    alpha: float
    details: list[tuple[str, str]]
    notes: list[str]

    def summary(self) -> Summary:
        """For each series, the scores at up to six horizons; `table` has them all."""
        summary = Summary("Backtest").add_facts(self.details)
        last = self.table["horizon"].max()
        spaced = np.geomspace(1, last, _MOST_HORIZONS_SHOWN).round()
        shown = self.table[self.table["horizon"].isin(spaced) | (last <= _MOST_HORIZONS_SHOWN)]
        header = ["horizon", "RMSE", "coverage", "against", "RMSE ratio", "P-value", "its coverage"]
        for name, scores in shown.groupby("series", sort=False):
            rows = [
                [
                    row.horizon,
                    row.rmse,
                    f"{row.coverage:.2f}",
                    row.benchmark,
                    f"{row.rmse_ratio:.3f}",
                    f"{row.pvalue:.3f}",
                    f"{row.benchmark_coverage:.2f}",
                ]
                for row in scores.itertuples()
            ]
            summary.add_table(header, rows, title=name, align="r" * len(header))
        key = "A ratio below 1 favours the model. P-values are of equal accuracy."
        return summary.add_notes([key, *self.notes])

    def plot(self, *, fig: Any = None, figsize: Any = None) -> Any:
        """Draw each series' RMSE ratios by horizon; a dot marks one significant at `alpha`."""
        by_series = self.table.groupby("series", sort=False)
        fig, axes = panels_for(fig, len(by_series), figsize)
        for ax, (name, scores) in zip(axes, by_series, strict=True):
            wide = scores.pivot(index="horizon", columns="benchmark")
            ratios = {f"against {key}": ratio for key, ratio in wide["rmse_ratio"].items()}
            plots.draw_lines(ax, wide.index, ratios, name)
            ax.plot(wide["rmse_ratio"].where(wide["pvalue"] < self.alpha), "ko", markersize=4)
            plots.draw_level(ax, 1)
            ax.set(xlabel="horizon", ylabel="RMSE ratio")
            ax.xaxis.get_major_locator().set_params(integer=True)
        return fig


def scores_of(
    actual: Array, paths: Array, names: list[str], rivals: list[str], step: int, alpha: float
) -> Iterator[dict[str, Any]]:
    """The rows of the table, from `paths`: (origins, forecasters, mean and variance, h, series)."""
    reach = normal_reach(alpha) ** 2
    for (i, name), lead in product(enumerate(names), range(actual.shape[1])):
        known = np.isfinite(actual[:, lead, i])
        if not known.any():
            continue
        means, variances = paths[known, :, :, lead, i].T
        losses = (actual[known, lead, i] - means) ** 2
        rmse, coverage = np.sqrt(losses.mean(axis=-1)), (losses <= reach * variances).mean(axis=-1)
        statistics, pvalues = diebold_mariano(losses[0] - losses[1:], lead // step)
        for j, rival in enumerate(rivals, start=1):
            yield {
                "series": name,
                "horizon": lead + 1,
                "benchmark": rival,
                "count": int(known.sum()),
                "rmse": rmse[0],
                "coverage": coverage[0],
                "benchmark_rmse": rmse[j],
                "benchmark_coverage": coverage[j],
                "rmse_ratio": rmse[0] / rmse[j] if rmse[j] else np.nan,
                "statistic": statistics[j - 1],
                "pvalue": pvalues[j - 1],
            }


def forecast_frame(
    actual: Array, paths: Array, origins: pd.Index, names: list[str], rivals: list[str]
) -> pd.DataFrame:
    """A row for each forecast whose outcome is known."""
    known = np.isfinite(actual)
    origin, lead, series = np.nonzero(known)
    keys = {
        "origin": origins[origin].to_flat_index(),
        "horizon": lead + 1,
        "series": np.array(names)[series],
    }
    own = {"actual": actual, "model": paths[:, 0, 0], "se": np.sqrt(paths[:, 0, 1])}
    others = {rival: paths[:, j, 0] for j, rival in enumerate(rivals, start=1)}
    return pd.DataFrame(keys | {name: cells[known] for name, cells in (own | others).items()})
