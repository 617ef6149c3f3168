"""Check the options of "mle" and the constraints, and complete the plan of a fit by any method."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.dates import seasonal_period
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_flag,
    check_real,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.restrictions import independent_rows, read_restriction
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import CRITERIA, lag_penalty
from statsmodels_fracoint.triangular.engine.likelihood.choice import (
    MAX_LAG_COEFFICIENTS,
    Choice,
    lag_candidates,
    order_patterns,
)
from statsmodels_fracoint.triangular.engine.likelihood.fuller import FULLER
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.methods import Plan
from statsmodels_fracoint.triangular.engine.orders.css import CSS_BOUNDS
from statsmodels_fracoint.triangular.engine.orders.dynamics import Dynamics
from statsmodels_fracoint.triangular.engine.spec import METHODS, FitSpec
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.dynamics_options import selected_dynamics
from statsmodels_fracoint.triangular.inputs.fit_options import Settings, check_fit_options
from statsmodels_fracoint.triangular.inputs.layout import Layout

ALL_METHODS = {"mle": "Joint maximum likelihood", **METHODS}
LIKELIHOOD_OPTIONS = ("own_lags", "integer_orders", "fuller", "constraints")
# What "mle" shares with time-domain GLS, which checks it.
_AS_IN_GLS = ("d", "pool", "d_kwds", "lags", "burn")
_FEWEST_YEARS = 5
# BIC for simple dynamics, and AIC for richer ones.
_BRIDGE = "auto"


def check_options(
    layout: Layout, system: System, nobs: int, options: Mapping[str, Any], index: Any = None
) -> tuple[Plan, Settings]:
    """The plan of a fit by any method, and the complete options that would repeat it.

    An `index` of months or quarters puts a seasonal lag among the likelihood's candidates.
    """
    is_likelihood = check_choice("method", options.get("method"), ALL_METHODS) == "mle"
    spec, settings = check_fit_options(layout, system, nobs, two_step_options(options))
    own_lags, integers, fuller = (options.get(name) for name in LIKELIHOOD_OPTIONS[:3])
    if is_likelihood:
        own_lags = own_lags if own_lags is None else check_flag("own_lags", own_lags)
        is_chosen = spec.dynamics.criterion is not None
        integers = check_flag("integer_orders", is_chosen if integers is None else integers)
        fuller = FULLER * is_chosen if fuller is None else fuller
        fuller = check_real("fuller", fuller, 0, nobs - spec.burn)
        spec, shared = replace(spec, method="mle"), [key for key in _AS_IN_GLS if key in settings]
        settings = {"method": "mle"} | {key: settings[key] for key in shared}
        settings |= {"lags": options.get("lags") or _BRIDGE} if is_chosen else {}
        settings |= {"own_lags": own_lags, "integer_orders": integers, "fuller": fuller}
    else:
        context = f"with method={spec.method!r}, unlike 'mle'"
        refuse_unused(context, own_lags=own_lags, integer_orders=integers, fuller=fuller)
    choice, rival = _choice(system, spec, nobs, seasonal_period(index), own_lags)
    if len(choice.models) > 1:
        choice = replace(choice, is_bridge=not is_likelihood or settings["lags"] == _BRIDGE)
    if is_likelihood and "d_kwds" in settings:
        choice = replace(choice, has_floors=False)
    if integers:
        choice = replace(choice, patterns=order_patterns(system, choice.orders))
    constraint = None
    if options.get("constraints") is not None:
        given = read_constraints(layout, options["constraints"])
        settings["constraints"] = (given.matrix.tolist(), given.values.tolist())
        constraint = independent_rows(given, np.ones(len(system.owner)))
    inherited = {each.name: getattr(spec, each.name) for each in fields(spec)}
    plan = Plan(
        **inherited, choice=choice, rival_dynamics=rival, constraint=constraint, fuller=fuller or 0
    )
    return plan, settings


def two_step_options(options: Mapping[str, Any]) -> Settings:
    """The options without constraints; for "mle", those of the GLS fit with the same lags."""
    rest = {key: value for key, value in options.items() if key not in LIKELIHOOD_OPTIONS}
    if rest.get("method") != "mle":
        return rest
    unused = {key: value for key, value in rest.items() if key not in ("method", *_AS_IN_GLS)}
    if np.ndim(unused.get("ma_lags", 0)) == 0 and not unused.get("ma_lags"):
        unused["ma_lags"] = None
    refuse_unused("with method='mle'", **unused)
    if isinstance(rest.get("lags"), str):
        rule = check_choice("With method='mle', lags", rest["lags"], (_BRIDGE, *CRITERIA))
        rest["lags"] = None if rule == _BRIDGE else rule
    return {key: rest.get(key) for key in _AS_IN_GLS} | {"method": "gls_time"}


def _choice(
    system: System, spec: FitSpec, nobs: int, season: int | None, own_lags: bool | None
) -> tuple[Choice, Dynamics]:
    """The candidates with free orders, and the dynamics of the GLS fit that is their rival."""
    size, dynamics, orders, kept = len(system), spec.dynamics, spec.orders, nobs - spec.burn
    if spec.memory is not None:
        lower = np.clip(CSS_BOUNDS[0], orders.bounds[:, 0], orders.bounds[:, 1] - 0.25)
        orders = replace(orders, bounds=np.column_stack([lower, orders.bounds[:, 1]]))
    criterion = dynamics.criterion if dynamics.criterion in CRITERIA else "bic"
    choice = Choice((), orders.known[None], orders, kept * lag_penalty(criterion, 1, kept))
    if dynamics.criterion is None and dynamics.known is None and not dynamics.ma_lags:
        count = len(dynamics.lags) * size * (1 if own_lags else size)
        if count <= MAX_LAG_COEFFICIENTS:
            own = LagModel.own(size, dynamics.lags, range(size))
            model = own if own_lags else LagModel.full(size, dynamics.lags)
            return choice.with_models([model]), dynamics
        if spec.method == "mle":
            raise ValueError(
                f"method='mle' takes at most {MAX_LAG_COEFFICIENTS} lag coefficients; these lags "
                f"have {count}. List only those that matter, as in lags=[1, 12], or set "
                "own_lags=True."
            )
    spare = kept - max(equation.size for equation in system.equations)
    rival = selected_dynamics(criterion, size, spare)
    season = season if season and spare >= _FEWEST_YEARS * season else None
    if own_lags is None and not orders.members:
        # Own lags are there to compete cheaply with free orders. If wrong, they bias the slopes.
        own_lags = False
    return choice.with_models(lag_candidates(system, rival.max_lags, season, own_lags)), rival


def read_constraints(layout: Layout, constraints: Any) -> Restriction:
    """Restrictions on all parameters; those on a lone relation may name its terms alone."""
    names, terms = layout.param_names, layout.term_names(0)
    try:
        return read_restriction(constraints, names)
    except ValueError:
        if layout.relations > 1:
            raise
    matrix, values = read_restriction(constraints, terms)
    return Restriction(np.pad(matrix, [(0, 0), (0, len(names) - len(terms))]), values)
