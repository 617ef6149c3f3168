"""The results of `estimate_memory`."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.options import (
    check_bandwidth,
    check_known,
    check_level,
    is_sequence,
    normal_reach,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results import plots
from statsmodels_fracoint.core.results.figures import axes_for
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary, interval_headers
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order, fit_jointly

_MOST_CURVES = 10
_BANDWIDTHS_SHOWN = 30

record(MemorySpec)


@record
@dataclass(frozen=True, eq=False)
class SeriesGroup:
    """The series, (k, n), at some `positions` of the input, with their terms and settings."""

    positions: list[int]
    values: Array
    terms: Array
    spec: MemorySpec


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MemoryResults(Summarized, Storable):
    """Estimated orders of integration, from `estimate_memory`.

    Attributes
    ----------
    d, bse : float, ndarray or Series
        The estimates and their standard errors: floats for one series, and for several a
        Series if the input was labelled.
    method : str
        The estimator.
    bandwidth, nobs : int
        The highest Fourier frequency used, and the number of observations before any
        differencing. Where the series differ these are the largest: see `to_frame`.
    other_params : dict
        What the method estimates beside d, by name, each laid out like `d`.
    names : list of str
        The names of the series.
    details : list of (str, str)
        The sample and the settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> results = fc.estimate_memory(fc.datasets.load_treasury_yields()["gs10"])
    >>> results.conf_int().round(2)
    array([0.9 , 1.12])
    """

    d: Any
    bse: Any
    method: str
    bandwidth: int
    nobs: int
    names: list[str]
    details: list[tuple[str, str]]
    notes: list[str]
    other_params: dict[str, Any] = field(default_factory=dict)
    _bandwidths: Array | None = None
    _cov: Array | None = None
    _groups: list[SeriesGroup] = field(default_factory=list)

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Normal intervals of level 1 - `alpha`: a pair for one series, a row each for several."""
        margin = normal_reach(alpha) * self.bse
        ends = np.stack([self.d - margin, self.d + margin], axis=-1)
        return pd.DataFrame(ends, index=self.d.index) if isinstance(self.d, pd.Series) else ends

    def cov_params(self) -> Any:
        """The covariance of the orders, which only the method "mlw" estimates."""
        if self._cov is None:
            raise ValueError('These orders were estimated one by one. Use method="mlw".')
        if isinstance(self.d, pd.Series):
            return pd.DataFrame(self._cov, self.d.index, self.d.index, copy=True)
        return self._cov.copy()

    def to_frame(self) -> pd.DataFrame:
        """A row for each series: d, bse, its own bandwidth and nobs, and the `other_params`."""
        nobs = np.full(len(self.names), self.nobs)
        for group in self._groups:
            nobs[group.positions] = group.values.shape[-1]
        bandwidth = self.bandwidth if self._bandwidths is None else self._bandwidths
        columns = {"d": self.d, "bse": self.bse, "bandwidth": bandwidth, "nobs": nobs}
        return pd.DataFrame(
            {k: np.broadcast_to(v, len(nobs)) for k, v in (columns | self.other_params).items()},
            self.d.index if isinstance(self.d, pd.Series) else self.names,
        )

    def summary(self, alpha: float = 0.05) -> Summary:
        """The settings and each estimate with its interval, as tables."""
        table, ends = self.to_frame(), np.asarray(self.conf_int(alpha)).reshape(-1, 2).T
        more = [k for k in ("bandwidth", "nobs") if table[k].nunique() > 1] + [*self.other_params]
        columns = [self.names, table["d"], table["bse"], *ends, *(table[k] for k in more)]
        summary = Summary("Memory Estimates").add_facts(self.details)
        header = ["", "d", "std err", *interval_headers(alpha), *more]
        return summary.add_table(header, zip(*columns, strict=True)).add_notes(self.notes)

    def plot_memory(
        self, bandwidth: Any = None, *, columns: Any = None, alpha: float = 0.05, ax: Any = None
    ) -> Any:
        """Draw the estimates against the bandwidth, with pointwise bands and the one in use.

        Parameters
        ----------
        bandwidth : sequence of int, optional
            The bandwidths; by default from n^0.45 to n^0.8, and beyond to take in the one in
            use. "whittle" has none, so it is drawn as local Whittle.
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
        if not self._groups:
            raise ValueError("These results were saved without their data. Estimate them again.")
        shown = chosen_series(columns, self.names)
        groups = [group for group in self._groups if set(group.positions) & set(shown)]
        table = self.to_frame().iloc[shown]
        grid = _bandwidth_grid(bandwidth, groups, table["bandwidth"].tolist())
        curves: dict[int, tuple[Array, Array]] = {}
        for group in groups:
            curves |= _curves(group, shown, grid)
        check_level("alpha", alpha)
        fig, ax = axes_for(ax)
        in_use = set(table["bandwidth"])
        named = {self.names[j]: curves[j] for j in shown}
        plots.draw_orders(ax, grid, named, min(in_use) if len(in_use) == 1 else None, alpha)
        ax.plot(table["bandwidth"].to_numpy(), table["d"].to_numpy(), "ko", markersize=4)
        ax.set(xlabel="bandwidth", ylabel="d")
        return fig


def setting_facts(
    specs: list[MemorySpec], bandwidths: list[int], rule: str
) -> list[tuple[str, str]]:
    """The summary's lines on settings that may differ from series to series."""
    facts = dict(specs[0].facts())
    facts["Bandwidth"] = extent(bandwidths) + f" ({rule})" * (rule in ("auto", "bootstrap"))
    if specs[0].trim and not specs[0].adaptive:
        facts["Frequencies trimmed"] = extent([spec.trim for spec in specs])
    return list(facts.items())


def extent(counts: list[int]) -> str:
    """The one value of some counts, or their range."""
    least, most = min(counts), max(counts)
    return str(most) if least == most else f"{least} to {most}"


def chosen_series(columns: Any, names: list[str]) -> list[int]:
    """The positions of the series that a plot is to show."""
    if columns is None:
        positions = list(range(len(names)))
    else:
        several = is_sequence(columns) and str(columns) not in names
        wanted = [str(name) for name in (columns if several else [columns])]
        check_known("columns", wanted, names)
        positions = [names.index(name) for name in wanted]
    if not 0 < len(positions) <= _MOST_CURVES:
        raise ValueError(
            f"A plot shows 1 to {_MOST_CURVES} series; got {len(positions)}. Choose with columns=."
        )
    return positions


def _bandwidth_grid(bandwidth: Any, groups: list[SeriesGroup], in_use: list[int]) -> list[int]:
    nobs = min(g.values.shape[-1] - g.spec.diff - (g.spec.method == "elw2") for g in groups)
    fewest = max(g.spec.fewest + len(g.values) * (g.spec.method == "mlw") for g in groups)
    if bandwidth is None:
        ends = min(max(6, nobs**0.45), *in_use), max(nobs**0.8, *in_use)
        grid = np.r_[np.linspace(*ends, _BANDWIDTHS_SHOWN), in_use].clip(fewest, nobs // 2)
        return np.unique(grid.astype(int)).tolist()
    given = list(bandwidth) if is_sequence(bandwidth) else [bandwidth]
    if not given:
        raise ValueError("bandwidth is empty. Give the values to try, or leave it out.")
    return sorted({check_bandwidth("bandwidth", m, nobs, fewest) for m in given})


def _curves(
    group: SeriesGroup, shown: list[int], grid: list[int]
) -> dict[int, tuple[Array, Array]]:
    """The orders and standard errors over the `grid`, by the series' positions."""
    method = "lw" if group.spec.method == "whittle" else group.spec.method
    own = [k for k, position in enumerate(group.positions) if method == "mlw" or position in shown]
    d, bse = np.empty((2, len(own), len(grid)))
    for at, bandwidth in enumerate(grid):
        spec = replace(group.spec, method=method, bandwidth=bandwidth)
        if method == "mlw":
            joint = fit_jointly(group.values, group.terms, spec)
            d[:, at], bse[:, at] = joint.d, np.sqrt(joint.cov.diagonal())
        else:
            d[:, at], bse[:, at] = estimate_order(group.values[own], group.terms, spec)
    return {group.positions[k]: (d[row], bse[row]) for row, k in enumerate(own)}
