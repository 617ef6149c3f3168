"""Choose the number of lags of an FCVAR."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_choice, check_integer
from statsmodels_fracoint.core.numerics.varma import CRITERIA
from statsmodels_fracoint.core.results.parameters import information_criteria
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.core.simulation.null import ChiSquare
from statsmodels_fracoint.fcvar import caveats
from statsmodels_fracoint.fcvar.estimation import Estimation
from statsmodels_fracoint.fcvar.inputs.constraints import read_order_settings
from statsmodels_fracoint.fcvar.inputs.data import read_data
from statsmodels_fracoint.fcvar.model import FCVAR, MAX_LAGS, most_lags
from statsmodels_fracoint.fcvar.results.serial_correlation import check_lags, serial_correlation

_DEFAULT_MAX_LAGS = 3


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FCVAROrderResults(Summarized, Storable):
    """The comparison that `fcvar_select_order` made.

    Attributes
    ----------
    k_ar_diff : int
        The number of lags with the lowest criterion.
    ic : str
        That criterion.
    table : DataFrame
        By the number of lags: "d", "b", "llf", the ratio "lr" against one lag fewer with its
        "lr_pvalue", "aic", "bic", "hqic", and the "q_pvalue" of the residuals as a system.
    residual_tests : DataFrame
        Each candidate's `FCVARResults.residual_tests`, under a first level of rows for the lags.
    details : list of (str, str)
        The sample and the settings.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs10"]]
    >>> fc.fcvar_select_order(yields, max_k_ar_diff=1).table["d"].round(2).to_dict()
    {0: 1.21, 1: 1.02}
    """

    k_ar_diff: int
    ic: str
    table: pd.DataFrame
    residual_tests: pd.DataFrame
    details: list[tuple[str, str]]
    notes: list[str]

    @property
    def selected_orders(self) -> dict[str, int]:
        """The lags that each criterion selects."""
        return {name: int(self.table[name].idxmin()) for name in CRITERIA}

    def summary(self) -> Summary:
        """The candidates, with a star on each criterion's lowest value."""
        best, rows = self.selected_orders, []
        for lags, row in self.table.iterrows():
            cells = ["" if np.isnan(value) else f"{value:.3f}" for value in row]
            for name, chosen in best.items():
                cells[self.table.columns.get_loc(name)] += "*" if chosen == lags else " "
            rows.append([lags, *cells])
        header = ["Lags", "d", "b", "Log lik.", "LR", "P>LR", "AIC", "BIC", "HQIC", "P>Q"]
        facts = [*self.details, (f"Lags by {self.ic.upper()}", self.k_ar_diff)]
        summary = Summary("FCVAR Order Selection").add_facts(facts).add_table(header, rows)
        return summary.add_notes(self.notes)


def fcvar_select_order(
    endog: Any,
    *,
    max_k_ar_diff: int | None = None,
    ic: str = "bic",
    rank: int | None = None,
    lags: int | None = None,
    constant: Any = "level",
    deterministic: Any = None,
    seasonal: int | bool | None = None,
    burn: int = 0,
    d: float | None = None,
    b: float | None = None,
    equal_orders: bool = True,
    ordered: bool = False,
    bounds: Any = None,
    start: Any = None,
    peak: str = "auto",
    missing: str = "trim",
) -> FCVAROrderResults:
    r"""Fit an FCVAR with each number of lags up to a limit, and select one.

    Parameters
    ----------
    endog, constant, deterministic, seasonal, burn, missing
        As in `FCVAR`. All candidates share the initial values, so their likelihoods compare.
    max_k_ar_diff : int, optional
        The most lags; by default three. A fractional lag reaches far back, so few are needed.
    ic : {"bic", "aic", "hqic"}
        The criterion. BIC guards best against spare lags, with which d and b are not identified.
    rank : int, optional
        The rank of the candidates; by default full, since the rank is usually tested afterwards.
    lags : int, optional
        The autocorrelations in the tests of the residuals; by default 12, or fewer if n is small.
    d, b, equal_orders, ordered, bounds, start, peak
        As in `FCVAR.fit`.

    Returns
    -------
    FCVAROrderResults

    Notes
    -----
    A criterion is :math:`-2 \ell + c m` for m free parameters, with c equal to 2 (AIC),
    :math:`\log T` (BIC) or :math:`2 \log\log T` (HQIC). Each lag's likelihood ratio is referred to
    :math:`\chi^2(p^2)`, which is only a guide where the lag is spare.

    References
    ----------
    Jones, M. E. C., Nielsen, M. Ø. and Popiel, M. K. (2014). A fractionally cointegrated VAR
    analysis of economic voting and political support. Canadian Journal of Economics 47, 1078-1130.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> fc.fcvar_select_order(fc.datasets.load_treasury_yields()[["gs1", "gs10"]]).k_ar_diff
    2
    """
    check_choice("ic", ic, CRITERIA)
    data = read_data(endog, constant, deterministic, seasonal, missing)
    smallest = FCVAR._checked(data, len(data.labels) if rank is None else rank, 0, burn)
    most = min(most_lags(data, smallest.burn), MAX_LAGS)
    wanted = min(_DEFAULT_MAX_LAGS, most) if max_k_ar_diff is None else max_k_ar_diff
    most = check_integer("max_k_ar_diff", wanted, 0, most, "as this sample can carry no more lags")
    model = FCVAR._checked(data, smallest.rank, most, burn)
    lags = check_lags(lags, model.nobs)
    orders = {"d": d, "b": b, "equal_orders": equal_orders, "ordered": ordered}
    settings = read_order_settings(**orders, bounds=bounds, start=start, peak=peak)
    fits: list[Estimation] = []
    for count in range(most + 1):
        fits.append(model._resized(model.rank, count)._estimation(settings, *fits[-1:]))
    tests = [serial_correlation(fit.residuals, data.labels, lags) for fit in fits]
    rows = map(_row, fits, [None, *fits], tests)
    table = pd.DataFrame(rows).rename_axis("k_ar_diff")
    chosen = int(table[ic].idxmin())
    warnings = caveats.far_start(fits[chosen]) + caveats.on_bound(fits[chosen])
    warn(*warnings)
    notes = [
        f"With {count} lags a higher peak, at d = {fit.peaks[1, 0]:.3f} and "
        f'b = {fit.peaks[1, 1]:.3f}, was passed over; peak="highest" takes it.'
        for count, fit in enumerate(fits)
        if (fit.peaks[1:, 2] > fit.llf).any()
    ]
    if chosen == most > 0:
        notes.append("The criterion is lowest at the most lags tried. Raise max_k_ar_diff.")
    return FCVAROrderResults(
        k_ar_diff=chosen,
        ic=ic,
        table=table,
        residual_tests=pd.concat(dict(enumerate(tests)), names=["k_ar_diff", "series"]),
        details=[*model._facts, ("Rank", str(model.rank)), ("Lags in Q", str(lags))],
        notes=warnings + notes,
    )


def _row(fit: Estimation, shorter: Estimation | None, tests: pd.DataFrame) -> dict[str, float]:
    ratio = pvalue = np.nan
    if shorter is not None:
        ratio = max(2 * (fit.llf - shorter.llf), 0.0)
        pvalue = ChiSquare(fit.count - shorter.count).pvalue(ratio).value
    d, b = fit.top.orders[0]
    row = {"d": d, "b": b, "llf": fit.llf, "lr": ratio, "lr_pvalue": pvalue}
    row |= information_criteria(fit.llf, fit.count, fit.spec.nobs)
    return row | {"q_pvalue": tests["q_pvalue"].iloc[-1]}
