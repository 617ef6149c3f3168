"""One column of a comparison, from a fit of ours or of a peer."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.ranks import relation_names
from statsmodels_fracoint.core.inputs.options import TRENDS, trend_names
from statsmodels_fracoint.triangular.results.caveats import fit_warnings, inference_notes
from statsmodels_fracoint.triangular.results.data_checks import order_labels
from statsmodels_fracoint.triangular.results.fitted import FittedSystem


class Column(NamedTuple):
    """The fields of a `Comparison`, for one fit."""

    params: pd.Series
    bse: pd.Series
    pvalues: pd.Series
    d: pd.Series
    d_bse: pd.Series
    details: pd.Series
    notes: list[str]


def triangular_column(fit: Any, intercept: str) -> Column:
    """A triangular fit, with its intercept under the given name."""
    fitted: FittedSystem = fit._fitted
    own, orders = fitted.layout.intercept, order_labels(fitted.layout, "")
    # An intercept is one row, whether a formula or a trend option named it.
    names = [
        name.removesuffix(own) + intercept if name == own or name.endswith(f".{own}") else name
        for name in fit.model.data.param_names
    ]
    return Column(
        pd.Series(np.asarray(fit.params), names),
        pd.Series(np.asarray(fit.bse), names),
        pd.Series(np.asarray(fit.pvalues), names),
        fit.d.set_axis(orders),
        fit.d_bse.set_axis(orders),
        _details(
            fitted.layout.names[: fitted.layout.relations], fit.method, fit.cov_type, fit.nobs
        ),
        [*inference_notes(fitted), *fit_warnings(fitted)],
    )


def fcvar_column(fit: Any, intercept: str) -> Column:
    """An FCVAR's relations and adjustments.

    Relations that are normalised on the first series appear as their regressions on the others,
    under the names that a triangular fit gives them.
    """
    series, rank, labels = fit.model._data.names, fit.rank, fit.model.data.param_names
    table = pd.DataFrame(np.column_stack([fit.params, fit.bse, fit.pvalues]), labels)
    table.loc[table[1] == 0, [1, 2]] = np.nan
    is_normalised = np.allclose(np.asarray(fit.beta)[:rank], np.eye(rank))
    relations = series[:rank] if is_normalised else relation_names(rank)
    if is_normalised:
        terms = {"rho": intercept} | {f"beta.{name}": name for name in series[rank:]}
        regression = {
            f"{term}.ec{j + 1}": name if rank == 1 else f"{explained}.{name}"
            for j, explained in enumerate(relations)
            for term, name in terms.items()
        }
        slopes = table.filter(regression, axis=0).rename(regression) * [-1, 1, 1]
    else:
        slopes = table[table.index.str.startswith(("beta.", "rho."))]
    rows = pd.concat([slopes, table[table.index.str.startswith("alpha.")]])

    orders = [f"{name} error" for name in relations] + series[rank * is_normalised :]
    # The errors have order d - b, and the series order d.
    weights = np.array([[1, -1]] * rank + [[1, 0]] * (len(orders) - rank))
    at = [labels.index("d"), labels.index("b")]
    variances = np.vecdot(weights @ np.asarray(fit.cov_params())[np.ix_(at, at)], weights)
    return Column(
        rows[0],
        rows[1],
        rows[2],
        pd.Series(weights @ np.asarray(fit.params)[at], orders),
        pd.Series(np.sqrt(np.where(variances > 1e-12, variances, np.nan)), orders),
        _details(relations or series, "FCVAR", "asymptotic", fit.nobs),
        list(fit.notes),
    )


def peer_column(fit: Any, estimator: str) -> Column:
    """One of arch's estimators, on the data of a triangular fit."""
    from arch.unitroot import cointegration

    fitted: FittedSystem = fit._fitted
    layout, z = fitted.layout, fitted.series[0]
    codes = {powers: code for code, powers in TRENDS.items() if code != "t"}
    if layout.relations > 1 or layout.extra_names or layout.powers[0] not in codes:
        raise ValueError(
            "arch fits one relation, with trend 'n', 'c', 'ct' or 'ctt' and no other nonrandom "
            "term. Put such a fit first, or leave peers out."
        )
    size = len(layout.names)
    try:
        peer = getattr(cointegration, estimator)(z[0], z[1:size].T, codes[layout.powers[0]]).fit()
    except ValueError as error:
        raise ValueError(
            f"arch's {estimator} cannot fit this sample. Leave it out of peers."
        ) from error
    prefix = fit.model.data.param_names[0].removesuffix(layout.term_names(0)[0])
    terms = [*layout.names[1:], *trend_names(layout.powers[0], layout.intercept)]
    names = [prefix + term for term in terms]
    orders = pd.Series([0.0] + [1.0] * (size - 1), order_labels(fitted.layout, ""))
    return Column(
        pd.Series(np.asarray(peer.params), names),
        pd.Series(np.asarray(peer.std_errors), names),
        pd.Series(np.asarray(peer.pvalues), names),
        orders,
        orders * np.nan,
        _details(layout.names[:1], "arch", "kernel", fit.nobs),
        ["The standard errors hold only if the orders are 0 and 1."],
    )


def _details(explained: list[str], method: str, cov_type: str, nobs: int) -> pd.Series:
    labels = ["Dep. variable", "Method", "Covariance", "No. observations"]
    return pd.Series([", ".join(explained), method, cov_type, str(nobs)], labels)
