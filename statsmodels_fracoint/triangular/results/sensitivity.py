"""Refit over a grid of bandwidths and burn-ins."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_rng, is_sequence, refuse_unused
from statsmodels_fracoint.core.results.figures import legend, literal, panels_for
from statsmodels_fracoint.core.results.plots import draw_level
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.spec import UNWEIGHTED
from statsmodels_fracoint.triangular.inputs.cov_options import check_cov_options
from statsmodels_fracoint.triangular.results.caveats import fit_warnings, inference_notes
from statsmodels_fracoint.triangular.results.covariance import with_covariance
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.hypotheses import HypothesisMixin
from statsmodels_fracoint.triangular.results.likelihood.refits import Refits

_MOST_CURVES_IN_LEGEND = 8


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SensitivityResults(Summarized, Storable):
    """Estimates over a grid of settings, from ``results.sensitivity``.

    Attributes
    ----------
    frame : DataFrame
        A row for each setting and parameter, with the columns `varied`, then ``parameter``,
        ``estimate``, ``bse``, ``lower``, ``upper``, the smallest ``gap`` in orders, and the Wald
        test's ``statistic`` and ``pvalue`` if there is one.
    varied : list of str
        The options that make up the grid.
    slopes : list of str
        The coefficients of the regressors.
    notes : list of str
        The hypothesis, and caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> results = fc.FractionalCointModel(yields["gs1"], yields["tb3ms"]).fit()
    >>> results.sensitivity("tb3ms = 1", bandwidth=[6, 10], burn=range(3)).frame.shape
    (12, 10)
    """

    frame: pd.DataFrame
    varied: list[str]
    slopes: list[str]
    notes: list[str]

    def summary(self) -> Summary:
        """A row for each setting: the slopes, their standard errors, the gap and the test."""
        shared = [column for column in ("gap", "statistic", "pvalue") if column in self.frame]
        header = [*self.varied, *(h for name in self.slopes for h in (name, "std err")), *shared]
        rows = []
        for setting, cell in self.frame.groupby(self.varied, sort=False):
            slopes = cell.set_index("parameter").loc[self.slopes, ["estimate", "bse"]]
            rows.append([*setting, *slopes.to_numpy().ravel(), *cell[shared].iloc[0]])
        summary = Summary("Sensitivity to Settings")
        return summary.add_table(header, rows, align="r" * len(header)).add_notes(self.notes)

    def plot(self, *, fig: Any = None, figsize: Any = None) -> Any:
        """Draw each slope with its interval, and the p-value, along the option varied most."""
        frame, varied, slopes = self.frame, self.varied, self.slopes
        along = max(varied, key=lambda option: frame[option].nunique())
        others = [option for option in varied if option != along]
        count = len(slopes) + ("pvalue" in frame)
        fig, axes = panels_for(fig, count, figsize)
        groups = frame.groupby(others) if others else [((), frame)]
        handles, labels = [], []
        for setting, group in groups:
            for ax, name in zip(axes, slopes, strict=False):
                own = group[group["parameter"] == name].sort_values(along)
                (line,) = ax.plot(own[along], own["estimate"], marker=".")
                # Lines rather than shading, since the settings' intervals overlap.
                ends = own[["lower", "upper"]]
                ax.plot(own[along], ends, ":", color=line.get_color(), linewidth=1)
                ax.set_title(literal(name))
            if "pvalue" in frame:
                axes[-1].plot(own[along], own["pvalue"], marker=".")
            handles.append(line)
            labels.append(", ".join(f"{k} = {v}" for k, v in zip(others, setting, strict=True)))
        if "pvalue" in frame:
            draw_level(axes[-1], 0.05, "--")
            axes[-1].set_title("P-value of the Wald test")
            axes[-1].set_ylim(bottom=0)
        for ax in axes:
            ax.set_xlabel(along)
            ax.xaxis.get_major_locator().set_params(integer=True)
        if others and len(labels) <= _MOST_CURVES_IN_LEGEND:
            legend(axes[0], handles, labels)
        return fig


def sensitivity(
    fitted: FittedSystem,
    view: Callable[[FittedSystem], HypothesisMixin],
    r_matrix: Any,
    grids: dict[str, Any],
    alpha: float,
    rng: Any,
) -> SensitivityResults:
    """Refit at each point of the `grids`; `view` turns a fit into results."""
    fitted.data.require_own_sample()
    grids = _check_grids(fitted, grids)
    if fitted.replicates is None and fitted.profiles is None:
        refuse_unused("unless the fit has cov_type='bootstrap'", rng=rng)
    options = fitted.options
    if fitted.spectrum_follows and "d_bandwidth" in grids:
        options["spectrum_bandwidth"] = None
    covariance = check_cov_options(
        options["method"], fitted.cov_type, fitted.cov_kwds, fitted.data.nobs
    )
    fitter, doubtful = Fitter(fitted.system, fitted.series), 0
    cells: list[pd.DataFrame] = []
    notes = inference_notes(fitted)
    for values in product(*grids.values()):
        setting = dict(zip(grids, values, strict=True))
        refits = Refits.of_new_fit(fitted.data, fitter, options | setting)
        refit = with_covariance(refits, *covariance, check_rng(rng))
        results = view(refit)
        lower, upper = results.conf_int(alpha).T
        columns = {"parameter": results.model.data.param_names, "estimate": results.params}
        columns |= {"bse": results.bse, "lower": lower, "upper": upper}
        columns["gap"] = min(gap.size for gap in refit.gaps)
        if r_matrix is not None:
            test = results.wald_test(r_matrix)
            columns |= {"statistic": test.statistic, "pvalue": test.pvalue}
            notes = notes if cells else [f"Null: {test.null_hypothesis}", *notes]
        cells.append(
            pd.DataFrame({key: refit.settings.get(key, setting[key]) for key in grids} | columns)
        )
        doubtful += bool(fit_warnings(refit))
    if doubtful:
        notes.append(f"{doubtful} of the {len(cells)} fits have a warning; refit one to read it.")
        warn(notes[-1])
    names = results.model.data.param_names
    slopes = [names[at] for at in np.flatnonzero(fitted.system.regressor >= 0)]
    frame = pd.concat(cells, ignore_index=True)
    return SensitivityResults(frame=frame, varied=list(grids), slopes=slopes, notes=notes)


def _check_grids(fitted: FittedSystem, grids: dict[str, Any]) -> dict[str, list[Any]]:
    given = {
        option: list(dict.fromkeys(grid)) if is_sequence(grid) else [grid]
        for option, grid in grids.items()
        if grid is not None
    }
    for option, grid in given.items():
        if not grid:
            raise ValueError(f"{option} is empty. Give the values to try, or leave it out.")
    if given:
        return given
    nobs, method, m = fitted.data.nobs, fitted.settings["method"], fitted.settings.get("bandwidth")
    if m is not None:
        given["bandwidth"] = sorted({min(k * m // 2, nobs // 3) for k in (2, 3, 4, 6)})
    # The burn-in reaches "fmnbls" only through the orders that it estimates.
    is_idle = method == "fmnbls" and None not in fitted.settings["d"]
    if method not in UNWEIGHTED and not is_idle:
        given["burn"] = [burn for burn in (0, 1, 2, 5, 10) if burn <= nobs // 10]
    if not given:
        raise ValueError("No bandwidth or burn moves these estimates, so there is no default grid.")
    return given
