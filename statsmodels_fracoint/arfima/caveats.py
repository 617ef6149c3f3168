"""Caveats on a fitted ARFIMA model."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from statsmodels_fracoint.arfima.data import ArfimaData
from statsmodels_fracoint.arfima.engine.differences import MAX_DIFF
from statsmodels_fracoint.arfima.engine.fit import ROOT_LIMIT
from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.arfima.engine.sandwich import sandwich
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.dates import describe_row, seasonal_period
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import norm, residualize
from statsmodels_fracoint.core.numerics.spectra import periodogram
from statsmodels_fracoint.core.numerics.trends import seasonal_waves
from statsmodels_fracoint.core.numerics.varma import largest_root
from statsmodels_fracoint.memory.caveats import cluster_notes
from statsmodels_fracoint.memory.engine.sandwich import UNDERSTATED
from statsmodels_fracoint.memory.engine.symptoms import (
    find_peaks,
    interpolate_outlier,
    outlying_rows,
)

# The exact likelihood repels d from 1/2, so a nonstationary series ends just short of the bound.
_NEARLY_NONSTATIONARY = 0.49
_RIVAL_DISTANCE = 3.0
_MOST_HARMONICS = 6
_CRITICAL_DEVIANCE = special.chdtri(1, 0.05)


def add_caveats(results: Any) -> Any:
    """Note in `results`, and warn of, whatever undermines their estimates or standard errors."""
    fit = results._results
    model, process = fit.model, fit.model._split(fit.params)[1]
    estimated = not fit._d_is_fixed
    mild: list[str] = []
    notes = (_bound_notes(fit, process) if estimated else []) + _root_notes(fit, process)
    if estimated and sum(model.order) and not notes:
        serious, mild = _rival_notes(fit, process)
        notes += serious
    # The model has warned of a dummy or a flat series already.
    suspect = series_caveats(model.endog[None], [model._data.name])
    if estimated and not suspect:
        white = model._standardized_errors(fit.params)
        notes += _outlier_notes(fit, white) + _seasonal_notes(fit, white)
        notes += _trend_notes(fit, process)
        mild += _variance_notes(fit, process, white)
    warn(*notes)
    fit.notes += suspect + notes + mild
    return results


def _bound_notes(fit: Any, process: Arfima) -> list[str]:
    diff, (lower, upper) = fit.model.diff, fit.model.bounds
    if process.d > _NEARLY_NONSTATIONARY:
        remedy = f"Try diff={diff + 1}" if diff < MAX_DIFF else "Difference it first"
        return [
            f"d is at the limit of {diff + 0.5} that diff={diff} sets, so the series may have a "
            f"higher order and the standard errors do not apply. {remedy}."
        ]
    if min(fit.d - lower, upper - fit.d) < 1e-6:
        return [
            "d sits on a search bound, so the standard errors do not apply. Widen the bounds, "
            "lower diff or use fewer lags."
        ]
    return []


def _root_notes(fit: Any, process: Arfima) -> list[str]:
    notes = [
        f"The {name} polynomial has a root at the unit circle, so the standard errors do not "
        "apply. Use fewer lags, another diff, or seasonal=."
        for name, lags in (("autoregressive", process.ar), ("moving-average", -process.ma))
        if largest_root(lags[:, None, None]) > ROOT_LIMIT - 1e-6
    ]
    # The last parameter before sigma2 is a lag coefficient, or else d.
    if np.isnan(fit.bse[-2]) and (sum(fit.model.order) or not fit._d_is_fixed):
        notes.append(
            'The criterion is not convex here. Use fewer lags, or cov_type="information".'
            if fit.cov_type == "hessian"
            else "The lag polynomials share a root and are not identified. Use fewer lags."
        )
    return notes


def _rival_notes(fit: Any, process: Arfima) -> tuple[list[str], list[str]]:
    """A note on a distant d that fits as well: in the first list if it deserves a warning."""
    diff, bse = fit.diff, fit.bse[fit.model._d_position]
    excess, order = fit.model._profile().rival(process, _RIVAL_DISTANCE * bse)
    rival, near = f"d = {order + diff:.2f}", fit.model.bounds[0] - diff <= order <= 0.75
    if excess > _CRITICAL_DEVIANCE:
        return [], []
    if not near and excess < -_CRITICAL_DEVIANCE:
        other = diff + 1 if order > 0 else max(0, round(order + diff))
        remedy = f"Try diff={other}, and use" if other <= MAX_DIFF else "Use"
        return [
            f"With other lag coefficients, {rival} fits significantly better, but diff={diff} "
            f"puts it out of this fit's reach. {remedy} profile_conf_int() for d."
        ], []
    note = (
        f"With other lag coefficients, {rival} fits about as well, so the standard errors are "
        "too small. Use profile_conf_int() for d."
    )
    # Any spare lag can mimic a whole order, on the cleanest of data.
    return ([note], []) if near else ([], [note])


def _outlier_notes(fit: Any, white: Array) -> list[str]:
    """A note if the estimate changes when the value behind the largest residual is interpolated."""
    model, data = fit.model, fit.model._data
    rows = outlying_rows(white[None], np.ones(1), _least_error(fit))[1]
    if not len(rows):
        return []
    random = data.y - model._split(fit.params)[0] @ model._terms()
    row, correction = interpolate_outlier(random, int(rows[0]) + model.diff)
    d = _changed_order(fit, replace(data, y=data.y + correction * (np.arange(len(data.y)) == row)))
    if d is None:
        return []
    where = describe_row(data.index, row)
    return [
        f"One observation drives d: {fit.d:.2f} with the value {where}, and "
        f"{d:.2f} with that interpolated. Check the value, transform the series, or pass a dummy "
        "for that row in exog."
    ]


def _seasonal_notes(fit: Any, white: Array) -> list[str]:
    """A note if the residuals have a cycle, and the estimate changes when that is removed."""
    data = fit.model._data
    peak = find_peaks(periodogram(white[None], len(white) // 2), len(white)).get(0)
    if peak is None:
        return []
    # The lowest peak may be a harmonic of the dates' season.
    season = seasonal_period(data.index) or round(peak.period)
    harmonic = round(season / peak.period)
    fits = len(white) * abs(1 / peak.period - harmonic / season) < 0.5
    waves = seasonal_waves(season if fits else peak.period, data.time, _MOST_HARMONICS)
    names = data.exog_names + [f"wave{j}" for j in range(len(waves))]
    d = _changed_order(fit, replace(data, exog=np.vstack([data.exog, waves]), exog_names=names))
    if d is None:
        return []
    remedy = f"seasonal={season}" if fits else "its sines and cosines in exog"
    return [
        f"The residuals have a cycle of about {peak.period:.3g} periods, without which d is "
        f"{d:.2f} rather than {fit.d:.2f}. If the pattern is fixed, remove it with {remedy}."
    ]


def _trend_notes(fit: Any, process: Arfima) -> list[str]:
    """A note if a linear trend is significant even at this d, and changes the estimate."""
    model, data = fit.model, fit.model._data
    if 1.0 in data.powers or model.diff > 1:
        return []
    x, terms = model._differenced()
    white = process.whiten(np.vstack([terms, np.diff(data.time, model.diff), x])).series
    without, with_trend = (norm(residualize(white[-1], white[:stop])) for stop in (-2, -1))
    if not 2 * len(x) * np.log(without / with_trend) > _CRITICAL_DEVIANCE:
        return []
    d = _changed_order(fit, replace(data, powers=tuple(sorted({*data.powers, 1.0}))))
    if d is None:
        return []
    return [
        f"The series seems to have a linear trend, with which d is {d:.2f} rather than "
        f'{fit.d:.2f}. Left out, a trend passes for memory: fit with trend="ct".'
    ]


def _variance_notes(fit: Any, process: Arfima, white: Array) -> list[str]:
    """A note if clusters of large shocks make the standard error of d too small."""
    if fit.cov_type == "robust":
        return []
    robust, plain = sandwich(process, white, fixed=False)
    factor = float(np.sqrt(robust[0, 0] / plain[0, 0]))
    return cluster_notes({0: factor}, [fit.model._data.name]) if factor > UNDERSTATED else []


def _changed_order(fit: Any, data: ArfimaData) -> float | None:
    """The d of the same model on amended `data`, if it lies over two standard errors away."""
    try:
        d = fit.model._afresh(data, checked=True)._fit(fit.method).d
    except ValueError:  # Nothing random is left.
        return None
    bse = np.fmax(fit.bse[fit.model._d_position], _least_error(fit))
    return d if abs(d - fit.d) > 2 * bse else None


def _least_error(fit: Any) -> float:
    """The standard error of d in fractional noise."""
    return (6 / fit.nobs) ** 0.5 / np.pi
