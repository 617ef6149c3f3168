"""Several fits side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.inputs.options import TRENDS, check_choice, is_sequence, trend_names
from statsmodels_fracoint.models.caveats import fit_warnings, inference_notes
from statsmodels_fracoint.models.fitted import FittedSystem
from statsmodels_fracoint.models.results import CointResultsWrapper
from statsmodels_fracoint.models.summary import order_labels
from statsmodels_fracoint.report.storage import Storable
from statsmodels_fracoint.report.summary import Summarized, Summary, number

_PEERS = {"fmols": ("FMOLS", "FullyModifiedOLS"), "dols": ("DOLS", "DynamicOLS")}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Comparison(Summarized, Storable):
    """Fits side by side, from `compare`. It prints as text and shows as HTML in Jupyter.

    Attributes
    ----------
    params, bse, d, d_bse : DataFrame
        Coefficients and orders with their standard errors, a column for each fit. NaN marks what
        a fit lacks.
    details : DataFrame
        Each fit's method, covariance type and number of observations.
    notes : list of str
        Caveats, with the fits that they concern.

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
    d: pd.DataFrame
    d_bse: pd.DataFrame
    details: pd.DataFrame
    notes: list[str]

    def summary(self) -> Summary:
        """One table, with standard errors in parentheses below the estimates."""
        rows = [
            *_with_errors(self.params, self.bse, "{}", ""),
            *_with_errors(self.d, self.d_bse, "d({})", "fixed"),
            *([label, *values] for label, values in self.details.iterrows()),
        ]
        summary = Summary("Comparison of Fits").add_table(["", *self.params], rows)
        return summary.add_notes(["Standard errors are in parentheses.", *self.notes])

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


def compare(results: Any, *, peers: str | Sequence[str] = ()) -> Comparison:
    """Set fits side by side, with their orders.

    Parameters
    ----------
    results : list or dict
        Results of `FractionalCointModel` or `MultiCointSystem`. A dict's keys head the columns,
        and otherwise the methods do.
    peers : {"fmols", "dols"} or list of them
        Add arch's fully modified or dynamic OLS, with its defaults, on the first fit's data.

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
    first = next(iter(fits.values()))
    intercept = first._fitted.layout.intercept
    columns = {label: _own_column(fit, intercept) for label, fit in fits.items()}
    for peer in peers if is_sequence(peers) else [peers]:
        label, estimator = _PEERS[check_choice("Each of peers", peer, _PEERS)]
        if label in columns:
            raise ValueError(f"Two columns would be called {label!r}. Rename or remove one.")
        columns[label] = _peer_column(first, estimator)
    tables = {
        field: pd.concat({k: getattr(c, field) for k, c in columns.items()}, axis=1, sort=False)
        for field in ("params", "bse", "d", "d_bse", "details")
    }
    concerned: dict[str, list[str]] = {}
    for label, column in columns.items():
        for note in column.notes:
            concerned.setdefault(note, []).append(label)
    notes = [f"{', '.join(labels)}: {note}" for note, labels in concerned.items()]
    return Comparison(**tables, notes=notes)


class _Column(NamedTuple):
    params: pd.Series
    bse: pd.Series
    d: pd.Series
    d_bse: pd.Series
    details: pd.Series
    notes: list[str]


def _labelled_fits(results: Any) -> dict[str, Any]:
    is_dict = isinstance(results, Mapping)
    fits = (
        list(results.values()) if is_dict else list(results) if is_sequence(results) else [results]
    )
    if not fits or not all(isinstance(fit, CointResultsWrapper) for fit in fits):
        raise ValueError("results must list fits of FractionalCointModel or MultiCointSystem.")
    labels = [str(key) for key in results] if is_dict else [fit.method for fit in fits]
    if len(set(labels)) < len(labels):
        labels = [f"({place + 1}) {label}" for place, label in enumerate(labels)]
    return dict(zip(labels, fits, strict=True))


def _own_column(fit: Any, intercept: str) -> _Column:
    fitted: FittedSystem = fit._fitted
    own, orders = fitted.layout.intercept, order_labels(fitted)
    # An intercept is one row, whether a formula or a trend option named it.
    names = [
        name.removesuffix(own) + intercept if name == own or name.endswith(f".{own}") else name
        for name in fit.model.data.param_names
    ]
    return _Column(
        pd.Series(np.asarray(fit.params), names),
        pd.Series(np.asarray(fit.bse), names),
        fit.d.set_axis(orders),
        fit.d_bse.set_axis(orders),
        _details(fit.method, fit.cov_type, fit.nobs),
        [*inference_notes(fitted), *fit_warnings(fitted)],
    )


def _peer_column(fit: Any, estimator: str) -> _Column:
    from arch.unitroot import cointegration

    fitted: FittedSystem = fit._fitted
    layout, z = fitted.layout, fitted.series[0]
    codes = {powers: code for code, powers in TRENDS.items() if code != "t"}
    if layout.relations > 1 or layout.deterministic or layout.powers[0] not in codes:
        raise ValueError(
            "arch fits one relation, with trend 'n', 'c', 'ct' or 'ctt' and no other nonrandom "
            "term. Put such a fit first, or leave peers out."
        )
    size = len(layout.names)
    peer = getattr(cointegration, estimator)(z[0], z[1:size].T, trend=codes[layout.powers[0]]).fit()
    prefix = fit.model.data.param_names[0].removesuffix(layout.term_names(0)[0])
    terms = [*layout.names[1:], *trend_names(layout.powers[0], layout.intercept)]
    names = [prefix + term for term in terms]
    orders = pd.Series([0.0] + [1.0] * (size - 1), order_labels(fitted))
    return _Column(
        pd.Series(np.asarray(peer.params), names),
        pd.Series(np.asarray(peer.std_errors), names),
        orders,
        orders * np.nan,
        _details("arch", "kernel", fit.nobs),
        ["The standard errors hold only if the orders are 0 and 1."],
    )


def _details(method: str, cov_type: str, nobs: int) -> pd.Series:
    return pd.Series({"Method": method, "Covariance": cov_type, "No. observations": str(nobs)})


def _with_errors(
    values: pd.DataFrame, errors: pd.DataFrame, form: str, none: str
) -> list[list[str]]:
    rows = []
    for (name, row), spreads in zip(values.iterrows(), errors.to_numpy(), strict=True):
        below = [
            "" if np.isnan(value) else none if np.isnan(spread) else f"({number(spread)})"
            for value, spread in zip(row, spreads, strict=True)
        ]
        rows.append([form.format(name), *("" if np.isnan(v) else number(v) for v in row)])
        rows += [["", *below]] if any(below) else []
    return rows
