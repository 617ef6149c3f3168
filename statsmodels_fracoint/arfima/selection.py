"""Choose the lag orders of an ARFIMA model."""

from dataclasses import dataclass, fields
from itertools import product
from typing import Any

import pandas as pd

from statsmodels_fracoint.arfima.caveats import add_caveats
from statsmodels_fracoint.arfima.model import ARFIMA
from statsmodels_fracoint.arfima.options import read_options
from statsmodels_fracoint.arfima.summary import model_facts
from statsmodels_fracoint.core.inputs.options import check_choice
from statsmodels_fracoint.core.numerics.varma import CRITERIA
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ARFIMAOrderResults(Summarized, Storable):
    """The comparison that `arfima_select_order` made.

    Attributes
    ----------
    order : (int, int)
        The orders (p, q) with the lowest criterion.
    ic : str
        That criterion.
    table : DataFrame
        Each candidate's "d", "llf", "aic", "bic" and "hqic", indexed by p and q.
    results : ARFIMAResults
        The fit of the selected model.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> fc.arfima_select_order(yields["gs10"], max_order=(0, 1)).table["d"].round(2).to_dict()
    {(0, 0): 1.19, (0, 1): 0.92}
    """

    order: tuple[int, int]
    ic: str
    table: pd.DataFrame
    results: Any

    def summary(self) -> Summary:
        """The candidates, with a star on the selected one."""
        summary = Summary("ARFIMA Order Selection").add_facts(
            [*model_facts(self.results.model), ("Criterion", self.ic.upper())]
        )
        rows = [
            [f"({p}, d, {q}){' *' if (p, q) == self.order else ''}", *row]
            for (p, q), row in self.table.iterrows()
        ]
        summary.add_table(["Model", "d", "Log likelihood", "AIC", "BIC", "HQIC"], rows)
        return summary.add_notes(self.results.notes)

    def _to_fields(self) -> dict[str, Any]:
        stored = {field.name: getattr(self, field.name) for field in fields(self)}
        return stored | {"results": self.results._results}


def arfima_select_order(
    endog: Any,
    *,
    exog: Any = None,
    max_order: tuple[int, int] = (2, 2),
    ic: str = "bic",
    method: str = "exact",
    trend: Any = "c",
    seasonal: int | bool | None = None,
    diff: int | None = None,
    bounds: tuple[float, float] | None = None,
    missing: str = "trim",
) -> ARFIMAOrderResults:
    r"""Fit every ARFIMA(p, d, q) up to `max_order`, and select one by an information criterion.

    Parameters
    ----------
    endog, exog : array_like
        The series, in levels, and any regressors.
    max_order : (int, int)
        The largest p and q.
    ic : {"bic", "aic", "hqic"}
        The criterion.
    method : str
        As in `ARFIMA.fit`.
    trend, seasonal, diff, bounds, missing
        As in `ARFIMA`. All candidates share one `diff`, so that their likelihoods compare.

    Returns
    -------
    ARFIMAOrderResults

    Notes
    -----
    A criterion is :math:`-2 \log L + c k` for k parameters, with c equal to 2 (AIC),
    :math:`\log n` (BIC) or :math:`2 \log\log n` (HQIC). The standard errors of the selected model
    do not allow for the selection.

    References
    ----------
    Martins, L. and Gabriel, V. J. (1999). Integer and fractional cointegration of exchange
    rates: the Portuguese case. Section 3.1.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> fc.arfima_select_order(yields["gs10"], max_order=(1, 1)).order
    (0, 1)
    """
    check_choice("ic", ic, CRITERIA)
    p, q = read_options(max_order, diff, bounds, "max_order").order
    shared = {"trend": trend, "seasonal": seasonal, "bounds": bounds, "missing": missing}
    largest = ARFIMA(endog, exog, order=(p, q), diff=diff, **shared)
    data, options = largest._data, largest._options
    fits = {
        (i, j): ARFIMA._build(data, options._replace(order=(i, j)), largest.diff)._fit(method)
        for i, j in product(range(p + 1), range(q + 1))
    }
    table = pd.DataFrame(
        {name: [getattr(fit, name) for fit in fits.values()] for name in ("d", "llf", *CRITERIA)},
        index=pd.MultiIndex.from_tuples(fits, names=["p", "q"]),
    )
    order = min(fits, key=lambda pair: getattr(fits[pair], ic))
    results = add_caveats(fits[order])
    return ARFIMAOrderResults(order=order, ic=ic, table=table, results=results)
