"""The stored state of a fit under constraints, and of a fit by maximum likelihood."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.varma import Lags
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.triangular.engine.fit import Estimates, Fitter
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, log_likelihood
from statsmodels_fracoint.triangular.engine.likelihood.search import Search
from statsmodels_fracoint.triangular.engine.methods import (
    Plan,
    estimate,
    likelihood_estimates,
    likelihood_of,
)
from statsmodels_fracoint.triangular.engine.orders.dynamics import Dynamics
from statsmodels_fracoint.triangular.inputs.fit_options import Settings
from statsmodels_fracoint.triangular.inputs.layout import Layout
from statsmodels_fracoint.triangular.inputs.likelihood_options import (
    check_options,
    two_step_options,
)
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.data_checks import (
    data_caveats,
    omitted_term_warnings,
    start_notes,
)
from statsmodels_fracoint.triangular.results.fitted import FittedSystem, chosen_bandwidths
from statsmodels_fracoint.triangular.short_run import ShortRun

_MOST_LAGS_LISTED = 3


def plan_of(fitted: FittedSystem) -> Plan:
    """The settings of any fit in the engine's form, with the likelihood's candidates."""
    data = fitted.data
    data.require_own_sample()
    return check_options(data.layout, fitted.system, data.nobs, fitted.options, data.index)[0]


@record
@dataclass(frozen=True, eq=False)
class FittedConstrained(FittedSystem):
    """A two-step fit whose ``settings`` have constraints."""

    @classmethod
    def estimate(cls, data: SystemData, fitter: Fitter, options: Mapping[str, Any]) -> FittedSystem:
        """Fit the one sample in `fitter`, with asymptotic standard errors."""
        free = FittedSystem.estimate(data, fitter, two_step_options(options))
        plan, settings = check_options(data.layout, fitter.system, data.nobs, options, data.index)
        with np.errstate(all="ignore"):
            found = estimate(fitter, plan)
        chosen = chosen_bandwidths(data, plan, settings, found)
        constrained = cls(**_fields_of(free, found, settings, options))
        automatic = {name: options.get(name) for name in chosen}
        return replace(constrained, settings=settings | chosen, automatic=automatic)

    @cached_property
    def spec(self) -> Plan:
        """The settings in the engine's form."""
        return plan_of(self)


@record
@dataclass(frozen=True, eq=False)
class FittedLikelihood(FittedConstrained):
    """A fit by maximum likelihood.

    `candidates` has a row for each that the search fitted, best first. `entries` are the free
    autoregressive coefficients of the best.
    """

    candidates: Any = None
    entries: tuple[tuple[int, int, int], ...] = ()

    @classmethod
    def with_likelihood(
        cls, data: SystemData, fitter: Fitter, options: Mapping[str, Any]
    ) -> tuple[FittedSystem, Likelihood]:
        """The fit, with the inverse Hessian as covariance, and the likelihood that it searched."""
        plan, settings = check_options(data.layout, fitter.system, data.nobs, options, data.index)
        # The GLS fit names what is wrong with data that have no likelihood.
        gls = FittedSystem.estimate(data, fitter, two_step_options(options))
        with np.errstate(all="ignore"):
            likelihood = likelihood_of(fitter, plan)
            search, fits = likelihood.select()
            found = likelihood_estimates(likelihood, search, fits.best(), plan.fuller)
            warnings, notes = data_caveats(data, fitter, plan, found)
            if plan.constraint is None:
                warnings += omitted_term_warnings(data, likelihood)
        if len(plan.choice.models) == 1 and not plan.burn:
            notes += start_notes(data, fitter.system)
        own = _fields_of(gls, found, settings, options)
        own.update(warnings=warnings, notes=notes)
        entries = plan.choice.models[fits.best().model[0]].entries
        candidates = _candidates(data.layout, plan, search, fits)
        return cls(**own, candidates=candidates, entries=entries), likelihood

    @property
    def settled_dynamics(self) -> Dynamics:
        """The lags and the moving average that were chosen."""
        dynamics = super().settled_dynamics
        return replace(dynamics, ma_lags=(1,)) if self.short_run.ma.any() else dynamics

    @property
    def short_run_count(self) -> int:
        """The number of free coefficients in the short-run model."""
        return len(self.entries) + int(np.count_nonzero(self.short_run.ma))

    @cached_property
    def filtered_errors(self) -> Array:
        """The errors after the filter and the burn-in, as a batch of one."""
        return self._filtered[None, :, self.settings["burn"] :]

    @cached_property
    def innovations(self) -> Array:
        """The short-run model's residuals, (r, n - burn). Burned periods still serve as lags."""
        return self.varma.innovations(self._filtered)[:, self.settings["burn"] :]

    @cached_property
    def _filtered(self) -> Array:
        return fractional_difference(self.errors, self.d)


def describe_lags(lags: Lags | list[int]) -> str:
    """Some lags in a few characters."""
    if len(lags) > _MOST_LAGS_LISTED and len(lags) == lags[-1]:
        return f"1 to {lags[-1]}"
    return ", ".join(map(str, lags)) or "none"


def _fields_of(
    base: FittedSystem, found: Estimates, settings: Settings, options: Mapping[str, Any]
) -> dict[str, Any]:
    """The fields of a `base` fit of the same data, with other estimates and settings."""
    if not (np.isfinite(found.params).all() and np.isfinite(found.d).all()):
        raise ValueError(
            "No estimate exists with these settings: the filtered errors or their lags are "
            "collinear, or the filter wipes out a constrained term. Use fewer lags or constraints."
        )
    model = found.short_run
    dynamics = None if model is None else ShortRun(model.cov[0], model.ar[0], model.ma[0])
    return {each.name: getattr(base, each.name) for each in fields(base)} | {
        "settings": settings,
        "defaults": tuple(name for name in settings if options.get(name) is None),
        "params": found.params[0],
        "cov": found.cov[0],
        "reported_cov": found.cov[0],
        "d": found.d[0],
        "d_bse": found.d_bse[0],
        "on_bound": found.on_bound[0],
        "var_order": None if found.var_order is None else int(found.var_order[0]),
        "dynamics": settings.get("short_run") or dynamics,
    }


def _candidates(layout: Layout, plan: Plan, search: Search, fits: Fits) -> pd.DataFrame:
    """The best fit of each candidate that was tried."""
    choice, samples, size = search.choice, search.samples, len(layout.names)
    fits = fits.take(fits.leaders(fits.model * len(choice.patterns) + fits.pattern))
    fits = fits.take(np.argsort(fits.criterion, kind="stable")[: np.isfinite(fits.criterion).sum()])
    models, regressor = [choice.models[number] for number in fits.model], samples.system.regressor
    coefficients = len(regressor) - (0 if plan.constraint is None else len(plan.constraint.values))
    shared, llf = coefficients + size * (size + 1) // 2, log_likelihood(search, fits)
    counts = shared + choice.free_orders[fits.pattern] + np.array(list(map(len, models)))
    params = samples.params(fits.case, fits.points[:, size : size + len(regressor)])
    columns = {
        "short_run": [_describe_model(model) for model in models],
        "orders": [_describe_pattern(pattern) for pattern in choice.patterns[fits.pattern]],
        "parameters": counts,
        "llf": llf,
        "aic": 2 * counts - 2 * llf,
        "bic": np.log(samples.nobs) * counts - 2 * llf,
        "criterion": choice.penalty * shared + search.penalties(fits) - 2 * llf,
    }
    columns |= {layout.param_names[j]: params[:, j] for j in np.flatnonzero(regressor >= 0)}
    columns |= {f"d({name})": fits.points[:, i] for i, name in enumerate(layout.names)}
    return pd.DataFrame(columns)


def _describe_model(model: LagModel) -> str:
    if model.averaged:
        whose = "own" if len(model.averaged) == model.size else "regressor"
        return f"{whose} MA(1)" + ", error lag 1" * bool(model.entries)
    if not model.lags:
        return "none"
    lags = f"lag{'s' * (len(model.lags) > 1)} {describe_lags(model.lags)}"
    if model.is_coupled:
        return f"VAR {lags}"
    equations = set(model.positions[1].tolist())
    if len(model) < len(equations) * len(model.lags):
        first, season, product = model.lags
        return f"own lag {season}, error {first}, {product}"
    whose = "own" if len(equations) == model.size else "error" if 0 in equations else "regressor"
    return f"{whose} {lags}"


def _describe_pattern(pattern: Array) -> str:
    if np.isnan(pattern).all():
        return "free"
    return ", ".join("free" if np.isnan(order) else f"{order:g}" for order in pattern)
