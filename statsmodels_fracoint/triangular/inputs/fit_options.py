"""Check the options of ``fit``, fill in their defaults, and refuse those without effect."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.options import (
    MAX_ORDER,
    check_bandwidth,
    check_choice,
    check_flag,
    check_integer,
    check_orders,
    refuse_unused,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS
from statsmodels_fracoint.triangular.engine.gaps import gaps
from statsmodels_fracoint.triangular.engine.orders.search import OrderSearch
from statsmodels_fracoint.triangular.engine.spec import (
    METHODS,
    PARAMETRIC,
    SEMIPARAMETRIC,
    UNWEIGHTED,
    FitSpec,
    wide_bandwidth,
)
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.band_options import check_bands
from statsmodels_fracoint.triangular.inputs.dynamics_options import check_dynamics, check_searchable
from statsmodels_fracoint.triangular.inputs.layout import Layout
from statsmodels_fracoint.triangular.inputs.order_options import check_order_estimation

Settings = dict[str, Any]
FIT_OPTIONS = (
    "method",
    "d",
    "pool",
    "d_method",
    "d_bandwidth",
    "d_kwds",
    "bandwidth",
    "spectrum_bandwidth",
    "correction_bandwidth",
    "lags",
    "ma_lags",
    "short_run",
    "instrument",
    "integrate",
    "burn",
    "iterations",
    "rng",
)
_MAX_STEPS = 100


def check_fit_options(
    layout: Layout, system: System, nobs: int, options: Mapping[str, Any]
) -> tuple[FitSpec, Settings]:
    """The engine's settings, and the same as complete options that would repeat the fit."""
    given = dict.fromkeys(FIT_OPTIONS) | dict(options)
    method = check_choice("method", given["method"], METHODS)
    widest = max(equation.size for equation in system.equations)
    fewest = max(MIN_MEMORY_NOBS, 2 * widest, 2 * len(system) + 2)
    why = f"with {nobs} observations, of which {fewest} must remain"
    burn = check_integer("burn", _or(given["burn"], 0), 0, max(0, nobs - fewest), why)
    kept = nobs - burn
    known = check_orders("d", given["d"], layout.names, partial=True)
    check_known_gaps(layout, known)
    settings: Settings = {"method": method, "d": [None if np.isnan(d) else float(d) for d in known]}
    pool = settings["pool"] = check_flag("pool", _or(given["pool"], True))

    bands = check_bands(layout, system, nobs, kept, given)
    memory, rules, bounds, order_settings = check_order_estimation(
        layout, known, kept, given, bands.d_bandwidth
    )
    orders = OrderSearch(known, layout.blocks if pool else np.arange(len(system)), bounds)
    if (orders.box[0] >= orders.box[1]).any():
        raise ValueError("The bounds in d_kwds leave no room for an order that series share.")

    is_parametric = method in PARAMETRIC or memory is None
    dynamics, dynamics_settings = check_dynamics(given, is_parametric, len(system), kept - widest)
    if memory is None:
        check_searchable(dynamics, len(system))
    if burn and not orders.members and method in (*UNWEIGHTED, "fmnbls"):
        refuse_unused(f"with method={method!r} and known orders", burn=burn)
    half_width = _check_spectrum(given, len(system), nobs, kept)
    settings |= order_settings | dynamics_settings | bands.settings
    settings |= {"spectrum_bandwidth": half_width} if method in SEMIPARAMETRIC else {}
    settings |= {"burn": burn} | _check_iterations(given)
    spec = FitSpec(
        method,
        bands.levels,
        orders,
        memory,
        dynamics,
        half_width,
        burn,
        iterations=settings.get("iterations", 1),
        spectrum_follows=given["spectrum_bandwidth"] is None,
        band=bands.band,
        pools_jointly=settings.get("d_method") == "mlw",
        band_rules=rules,
    )
    return spec, settings


def _check_spectrum(given: Settings, size: int, nobs: int, kept: int) -> int:
    """The half-width b of the smoothed spectrum, which every method needs for something."""
    default = min(max(wide_bandwidth(nobs), size), (kept - 1) // 2)
    chosen = given["spectrum_bandwidth"]
    if given["method"] not in SEMIPARAMETRIC:
        refuse_unused(f"with method={given['method']!r}", spectrum_bandwidth=chosen)
        return default
    name = "spectrum_bandwidth" + (", which follows d_bandwidth," if chosen is None else "")
    followed = None if isinstance(given["d_bandwidth"], str) else given["d_bandwidth"]
    chosen = _or(chosen, _or(followed, default))
    return check_bandwidth(name, chosen, kept, lowest=size // 2 + 1)


def _check_iterations(given: Settings) -> Settings:
    if given["method"] not in (*SEMIPARAMETRIC, *PARAMETRIC):
        refuse_unused(f"with method={given['method']!r}", iterations=given["iterations"])
        return {}
    return {"iterations": check_integer("iterations", _or(given["iterations"], 1), 1, _MAX_STEPS)}


def _or(value: Any, default: Any) -> Any:
    return default if value is None else value


def check_known_gaps(layout: Layout, known: Array) -> None:
    """Refuse fixed orders under which a relation is not identified, whatever the others are."""
    if np.isfinite(known).sum() < 2:
        return
    for i, j, size in gaps(layout.regressors, np.nan_to_num(known, nan=2 * MAX_ORDER)):
        if size <= 0 and np.isfinite(known[i]):
            raise ValueError(
                f"The fixed orders rule out cointegration, so the equation of {layout.names[i]!r} "
                f"is not identified: its order, {known[i]:g}, is not below the {known[j]:g} of "
                f"{layout.names[j]!r}. Fix a lower order for it, or estimate that."
            )
