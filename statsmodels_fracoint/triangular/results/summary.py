"""The summary of a fitted relation or system."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.options import check_names, describe_trend, normal_reach
from statsmodels_fracoint.core.inputs.restrictions import describe_restriction
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.results.coefficients import add_coefficients
from statsmodels_fracoint.core.results.summary import Summary, interval_headers, number
from statsmodels_fracoint.memory.caveats import listed
from statsmodels_fracoint.triangular.inputs.likelihood_options import ALL_METHODS
from statsmodels_fracoint.triangular.results import data_checks
from statsmodels_fracoint.triangular.results.caveats import fit_notes
from statsmodels_fracoint.triangular.results.estimates import EstimatedResults
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.gaps import add_gap_table
from statsmodels_fracoint.triangular.results.likelihood.fitted import (
    FittedLikelihood,
    describe_lags,
)
from statsmodels_fracoint.triangular.results.likelihood.profiles import LEVEL

_SETTINGS = {
    "bandwidth": "Bandwidth m",
    "spectrum_bandwidth": "Spectrum bandwidth b",
    "d_bandwidth": "Order bandwidth",
    "correction_bandwidth": "Correction bandwidth",
    "instrument": "Instrument",
    "integrate": "Integrated by",
    "burn": "Burn-in",
}
_CANDIDATES_SHOWN = 4


def summarize(
    results: EstimatedResults,
    title: str | None,
    equations: range,
    alpha: float,
    xname: Any,
    yname: Any,
) -> Summary:
    """The settings, the coefficients of `equations`, all orders and gaps, and the caveats."""
    fitted, layout, names = results._fitted, results._fitted.layout, results.model.data.param_names
    shown, series = check_names("xname", xname, names), layout.names[: len(equations)]
    series = check_names("yname", yname, series) + layout.names[len(series) :]
    kind = "Fractional Cointegration" if len(equations) == 1 else "Cointegrated System"
    summary = Summary(title or f"{kind}: {ALL_METHODS[results.method]}")
    summary.add_facts(list(_facts(fitted, series[0] if len(equations) == 1 else None)))
    intervals = results.conf_int(alpha)

    has_z = not (isinstance(fitted, FittedLikelihood) and fitted.profiles)

    def add(short: list[str], at: slice, heading: str) -> None:
        labels = [
            own if new == old else new
            for own, old, new in zip(short, names[at], shown[at], strict=True)
        ]
        params, bse, pvalues = results.params[at], results.bse[at], results.pvalues[at]
        add_coefficients(
            summary, labels, params, bse, pvalues, intervals[at], alpha, heading, has_z
        )

    for i, where in enumerate(fitted.system.slices[: layout.relations]):
        add(layout.term_names(i), where, f"Equation {series[i]}" if len(equations) > 1 else "")
    rest = slice(fitted.system.slices[layout.relations].start, len(results.params))
    if layout.param_names[rest]:
        add(layout.param_names[rest], rest, "Common trends")
    header = ["", "d", "std err", "P>|z|" if has_z else "p-value", *interval_headers(alpha)]
    labels = data_checks.order_labels(replace(layout, names=series), article="")
    summary.add_table(header, _order_rows(results, labels, alpha), title="Orders of integration")
    add_gap_table(summary, fitted, alpha)
    if isinstance(fitted, FittedLikelihood) and len(fitted.candidates) > 1:
        _add_candidates(summary, fitted)
    return summary.add_notes(summary_notes(results, equations))


def summary_notes(results: EstimatedResults, equations: range) -> list[str]:
    """The text below the tables of `equations`."""
    fitted, names = results._fitted, results.model.data.param_names
    notes = [*_likelihood_notes(fitted), *fit_notes(fitted, equations)]
    return notes + _constraint_notes(fitted, names)


def _facts(fitted: FittedSystem, dependent: str | None) -> Iterator[tuple[str, object]]:
    layout, settings, is_single = fitted.layout, fitted.settings, dependent is not None
    if is_single:
        yield "Dep. variable", dependent
    else:
        yield "Series", len(layout.names)
        yield "Ranks", ", ".join(map(str, layout.ranks))
    yield "Method", settings["method"]
    yield from fitted.data.facts
    trends = dict.fromkeys(map(describe_trend, layout.powers[: layout.relations]))
    yield "Trend", "; ".join(trends)
    yield "Trend of regressors" if is_single else "Common trends", describe_trend(layout.powers[-1])
    if layout.seasonal:
        yield "Seasons", layout.seasonal
    if layout.deterministic:
        yield "Other nonrandom terms", len(layout.deterministic)
    yield "Covariance", fitted.cov_type
    yield from _covariance_facts(fitted)
    pooled = settings["pool"] and len(set(layout.blocks)) < len(layout.names)
    is_joint = settings["method"] == "mle" and None in settings["d"]
    by = "mle" if is_joint else settings.get("d_method")
    yield "Orders", "fixed" if by is None else by + (", pooled" if pooled else "")
    for key, label in _SETTINGS.items():
        if isinstance(value := settings.get(key), dict):
            yield label, ", ".join(f"{each:g}" for each in value.values())
        elif value:
            yield label, value
    if settings.get("iterations", 1) > 1:
        yield "Iterations", settings["iterations"]
    if settings.get("instrument") == "external":
        yield "Instruments", listed(layout.instruments, most=3)
    if "short_run" in settings:
        yield "Short-run model", "known"
    rule = f" ({settings['lags']})" if isinstance(settings.get("lags"), str) else ""
    if isinstance(fitted, FittedLikelihood):
        best = fitted.candidates.iloc[0]
        yield "Short run", best["short_run"] + rule
        criteria = {"Log likelihood": "llf", "AIC": "aic", "BIC": "bic"}
        yield from ((label, f"{best[column]:.2f}") for label, column in criteria.items())
    elif "lags" in settings:
        yield "VAR lags", describe_lags(fitted.lags) + rule
    if "ma_lags" in settings:
        yield "MA lags", describe_lags(settings["ma_lags"])


def _covariance_facts(fitted: FittedSystem) -> Iterator[tuple[str, object]]:
    if fitted.cov_kwds.get("draws"):
        yield "Wild draws" if fitted.cov_kwds["wild"] else "Draws", fitted.cov_kwds["draws"]
    if fitted.replicates is not None:
        slopes = fitted.replicates.errors[:, fitted.system.regressor >= 0]
        yield "Failed draws", int(np.isnan(slopes).any(axis=-1).sum())
    if "maxlags" in fitted.cov_kwds:
        yield "HAC lags", fitted.cov_kwds["maxlags"]


def _add_candidates(summary: Summary, fitted: FittedLikelihood) -> None:
    table, layout = fitted.candidates, fitted.layout
    slope = layout.param_names[np.argmax(fitted.system.regressor >= 0)]
    columns = table[["short_run", "orders", "criterion", slope, f"d({layout.names[0]})"]]
    rows = [
        [short_run, orders, f"{value:.2f}", float(estimate), f"{d:.4f}"]
        for short_run, orders, value, estimate, d in columns.head(_CANDIDATES_SHOWN).to_numpy()
    ]
    slope = slope.removeprefix(f"{layout.names[0]}.") if layout.relations == 1 else slope
    header = ["short run", "orders", "criterion", slope, "error's d"]
    title = f"Best of {len(table)} candidates"
    summary.add_table(header, rows, title=title, align="llrrr")


def _likelihood_notes(fitted: FittedSystem) -> list[str]:
    if not isinstance(fitted, FittedLikelihood):
        return []
    notes = []
    if fitted.cov_type == "likelihood":
        notes.append(
            "Intervals and p-values come from the likelihood ratio; a standard error is the "
            "half-width of a bounded 95% interval over 1.96."
        )
    if fitted.settings["fuller"]:
        notes.append(
            f"The estimates have Fuller's modification (fuller={fitted.settings['fuller']:g}). "
            "The candidates and the log likelihood are those of the plain maxima."
        )
    return notes + _integer_order_notes(fitted) if fitted.settings["integer_orders"] else notes


def _integer_order_notes(fitted: FittedSystem) -> list[str]:
    d, given = fitted.d.tolist(), fitted.settings["d"]
    if not (chosen := [i for i, order in enumerate(d) if given[i] is None and order.is_integer()]):
        return []
    note = (
        "The criterion chose integer orders, but all inference leaves them free. If you know "
        "them, fix them in fit for narrower intervals."
    )
    curves = fitted.profiles.orders if fitted.profiles else {}
    labels, target = data_checks.order_labels(fitted.layout), normal_reach(LEVEL)
    if rejected := [labels[i] for i in chosen if curves and not curves[i].accepts(d[i], target)]:
        note += (
            f" The likelihood ratio rejects the chosen order of {listed(rejected)} at 5%, though "
            "the interval is made to span it: compare with integer_orders=False."
        )
    return [note]


def _constraint_notes(fitted: FittedSystem, shown: list[str]) -> list[str]:
    if "constraints" not in fitted.settings:
        return []
    names = shown + fitted.layout.param_names[len(shown) :]
    constraint = Restriction(*map(np.array, fitted.settings["constraints"]))
    return [
        f"Estimated under the constraints {', '.join(describe_restriction(constraint, names))}."
    ]


def _order_rows(results: EstimatedResults, labels: list[str], alpha: float) -> Iterator[list[str]]:
    fitted, ends = results._fitted, results.d_conf_int(alpha).to_numpy()
    columns = (labels, fitted.d, results.d_bse, results.d_pvalues, ends)
    for known, label, d, bse, pvalue, pair in zip(fitted.settings["d"], *columns, strict=True):
        estimated = [number(bse), f"{pvalue:.3f}", *map(number, pair)]
        yield [label, f"{d:.4f}", *(estimated if known is None else ["fixed", "", "", ""])]
