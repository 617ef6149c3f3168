"""Several fits side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_flag,
    check_integer,
    check_known,
    is_sequence,
)
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary, number
from statsmodels_fracoint.fcvar.model import FCVAR
from statsmodels_fracoint.studies.comparison_columns import (
    fcvar_column,
    peer_column,
    triangular_column,
)
from statsmodels_fracoint.triangular.results.base import CointResultsWrapper

_STARS = (0.1, 0.05, 0.01)
_PEERS = {"fmols": ("FMOLS", "FullyModifiedOLS"), "dols": ("DOLS", "DynamicOLS")}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Comparison(Summarized, Storable):
    """Fits side by side, from `compare`. It prints as text and shows as HTML in Jupyter.

    Attributes
    ----------
    params, bse, pvalues, d, d_bse : DataFrame
        Coefficients and orders with their inference, a column for each fit. NaN marks what a fit
        lacks.
    details : DataFrame
        Each fit's dependent variables, method, covariance type and number of observations.
    notes : list of str
        Caveats, with the fits that they concern.
    digits, stars : int, bool
        The format, as given to `compare`.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> model = fc.FractionalCointModel(yields["gs1"], yields["tb3ms"])
    >>> fc.compare([model.fit("ols"), model.fit("nbls")]).params.shape
    (2, 2)
    """

    params: pd.DataFrame
    bse: pd.DataFrame
    pvalues: pd.DataFrame
    d: pd.DataFrame
    d_bse: pd.DataFrame
    details: pd.DataFrame
    notes: list[str]
    digits: int
    stars: bool

    def summary(self) -> Summary:
        """One table, with standard errors in parentheses below the estimates."""
        marks = sum(self.pvalues <= level for level in _STARS) * self.stars
        rows = [
            *self._rows(self.params, self.bse, marks, ""),
            *self._rows(self.d.rename("d({})".format), self.d_bse, self.d.isna() * 0, "fixed"),
            *([label, *values] for label, values in self.details.iterrows()),
        ]
        key = "Standard errors are in parentheses." + " * 10%, ** 5%, *** 1%." * self.stars
        summary = Summary("Comparison of Fits").add_table(["", *self.params], rows)
        return summary.add_notes([key, *self.notes])

    def as_text(self) -> str:
        """The table in fixed-width text."""
        return self.summary().as_text()

    def as_html(self) -> str:
        """The table in HTML."""
        return self.summary().as_html()

    def as_latex(self) -> str:
        """The table in LaTeX, for the booktabs package."""
        return self.summary().as_latex()

    def as_csv(self) -> str:
        """The table in CSV."""
        return self.summary().as_csv()

    def _rows(
        self, values: pd.DataFrame, errors: pd.DataFrame, stars: Any, none: str
    ) -> Iterator[list[str]]:
        """Each row of estimates, and below it their errors, or `none` where there is no error."""
        for at, (name, row) in enumerate(values.iterrows()):
            above, below = [name], [""]
            for value, error, count in zip(row, errors.iloc[at], stars.iloc[at], strict=True):
                estimate = number(value, self.digits) + "*" * count
                spread = none if np.isnan(error) else f"({number(error, self.digits)})"
                above.append("" if np.isnan(value) else estimate)
                below.append("" if np.isnan(value) else spread)
            yield from (above, below) if any(below) else (above,)


def compare(
    results: Any,
    *,
    peers: str | Sequence[str] = (),
    names: Mapping[str, str] | None = None,
    digits: int = 4,
    stars: bool = False,
    notes: bool = True,
) -> Comparison:
    """Set fits side by side, with their orders.

    Parameters
    ----------
    results : list or dict
        Results of `FractionalCointModel`, `MultiCointSystem` or `FCVAR`. A dict's keys head the
        columns, and otherwise the methods do. An FCVAR's relations appear as regressions.
    peers : {"fmols", "dols"} or list of them
        Add arch's fully modified or dynamic OLS, with its defaults, on the data of the first
        triangular fit.
    names : dict, optional
        New labels for coefficients and orders, such as ``{"Intercept": "Constant"}``.
    digits : int
        The number of decimals.
    stars : bool
        Mark coefficients that differ from zero at the 10%, 5% and 1% levels.
    notes : bool
        Whether to print each fit's caveats below the table.

    Returns
    -------
    Comparison

    Notes
    -----
    The peers take the orders to be (0, 1), so their standard errors hold only in that case.

    References
    ----------
    Phillips, P. C. B. and Hansen, B. E. (1990). Review of Economic Studies 57, 99-125.

    Stock, J. H. and Watson, M. W. (1993). Econometrica 61, 783-820.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> model = fc.FractionalCointModel.from_formula("philadelphia ~ new_york", prices)
    >>> table = fc.compare([model.fit(), model.fit("ols")], peers="fmols")
    >>> table.params.loc["new_york"].round(2).to_dict()
    {'weighted': 0.98, 'ols': 0.98, 'FMOLS': 0.98}
    """
    fits = _labelled_fits(results)
    first = next((fit for fit in fits.values() if not _is_fcvar(fit)), None)
    intercept = "const" if first is None else first._fitted.layout.intercept
    columns = {
        label: (fcvar_column if _is_fcvar(fit) else triangular_column)(fit, intercept)
        for label, fit in fits.items()
    }
    for peer in peers if is_sequence(peers) else [peers]:
        label, estimator = _PEERS[check_choice("Each of peers", peer, _PEERS)]
        if label in columns:
            raise ValueError(f"Two columns would be called {label!r}. Rename or remove one.")
        if first is None:
            raise ValueError("peers take their data from a FractionalCointModel. List such a fit.")
        columns[label] = peer_column(first, estimator)
    tables = {
        field: pd.concat({k: getattr(c, field) for k, c in columns.items()}, axis=1, sort=False)
        for field in ("params", "bse", "pvalues", "d", "d_bse", "details")
    }
    check_known("names", names or {}, [label for table in tables.values() for label in table.index])
    tables = {field: table.rename(index=dict(names or {})) for field, table in tables.items()}
    concerned: dict[str, list[str]] = {}
    for label, column in columns.items():
        for note in column.notes:
            concerned.setdefault(note, []).append(label)
    caveats = [f"{', '.join(labels)}: {note}" for note, labels in concerned.items()]
    return Comparison(
        **tables,
        notes=caveats if check_flag("notes", notes) else [],
        digits=check_integer("digits", digits, 1, 12),
        stars=check_flag("stars", stars),
    )


def _is_fcvar(fit: Any) -> bool:
    return isinstance(getattr(fit, "model", None), FCVAR)


def _heading(fit: Any) -> str:
    return "FCVAR" if _is_fcvar(fit) else fit.method


def _labelled_fits(results: Any) -> dict[str, Any]:
    if is_dict := isinstance(results, Mapping):
        fits = list(results.values())
    else:
        fits = list(results) if is_sequence(results) else [results]
    if not fits or not all(isinstance(fit, CointResultsWrapper) or _is_fcvar(fit) for fit in fits):
        raise ValueError(
            "results must list fits of FractionalCointModel, MultiCointSystem or FCVAR."
        )
    labels = [str(key) for key in results] if is_dict else [_heading(fit) for fit in fits]
    if len(set(labels)) < len(labels):
        labels = [f"({place + 1}) {label}" for place, label in enumerate(labels)]
    return dict(zip(labels, fits, strict=True))
