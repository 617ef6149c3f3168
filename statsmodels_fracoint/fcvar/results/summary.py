"""The summary of a fitted FCVAR."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.options import check_names
from statsmodels_fracoint.core.inputs.restrictions import describe_restriction
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.coefficients import add_coefficients
from statsmodels_fracoint.core.results.summary import Summary, likelihood_facts
from statsmodels_fracoint.fcvar.inputs.parameters import lag_names, positions
from statsmodels_fracoint.fcvar.results.estimates import Estimates


def summarize(fit: Estimates, alpha: float, xname: Any, yname: Any, title: str | None) -> Summary:
    """The settings, the orders, each relation, each equation and the level."""
    data, shape = fit._data, fit.model._shape
    series = check_names("yname", yname, data.names)
    labels = None if xname is None else check_names("xname", xname, fit.model.param_names)
    summary = Summary("Fractionally Cointegrated VAR Results" if title is None else str(title))
    summary.add_facts(
        [
            *fit.model._facts,
            ("Rank", fit.rank),
            ("Lags", fit.k_ar_diff),
            ("Free parameters", fit.k_params),
            *likelihood_facts(fit),
        ]
    )
    # An order of zero is no hypothesis of interest, and for b it is not a regular one.
    pvalues = np.r_[np.nan, np.nan, fit.pvalues[2:]]
    where, intervals = positions(shape), fit.conf_int(alpha)

    def add(title: str, names: Sequence[str], rows: Array) -> None:
        names = [labels[row] for row in rows] if labels else names
        params, bse = fit.params[rows], fit.bse[rows]
        add_coefficients(summary, names, params, bse, pvalues[rows], intervals[rows], alpha, title)

    shown = 1 + shape.has_b
    add(
        "Orders: the series have order d" + ", the relations d - b" * bool(fit.rank),
        "db"[:shown],
        where.orders[:shown],
    )
    for relation, rows in zip(fit._relations, where.beta.T, strict=True):
        add(f"Relation {relation} (beta)", [*series, "const"][: len(rows)], rows)
    terms = [*fit._relations, *lag_names(series, fit.k_ar_diff), *data.term_names]
    for name, rows in zip(series, np.hstack([where.alpha, where.gamma, where.delta]), strict=True):
        if terms:
            add(f"Equation {name}", terms, rows)
    if shape.level:
        add("Level (mu), whose standard errors have no limit theory", series, where.mu)
    advice = ["With lags, the orders' intervals are too short: see profile_conf_int()."]
    advice *= bool(shape.lags and (fit.bse[:2] > 0).any())
    return summary.add_notes([*_imposed(fit), *advice, *fit.notes])


def _imposed(fit: Estimates) -> list[str]:
    """The equalities and the ordering that the fit imposes, in a line."""
    settings, names = fit._settings, fit.model.param_names
    equations = describe_restriction(settings.restriction, names)
    equations = ["d = b" if text == "d - b = 0" else text for text in equations]
    equations += ["d >= b"] * settings.ordered
    return [f"Imposed: {', '.join(equations)}."] if equations else []
