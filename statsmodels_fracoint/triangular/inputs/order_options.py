"""Check the options of ``fit`` that say how to estimate the orders."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.core.inputs.options import (
    check_bandwidth,
    check_choice,
    check_known,
    check_orders,
    check_trend,
    refuse_unused,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.memory.engine.estimate import ROBUST_METHODS, MemorySpec
from statsmodels_fracoint.memory.options import (
    SINGLE_SERIES_METHODS,
    check_bounds,
    check_memory_options,
    read_bandwidth,
)
from statsmodels_fracoint.triangular.engine.orders.css import CSS_BOUNDS
from statsmodels_fracoint.triangular.engine.spec import PARAMETRIC, SEMIPARAMETRIC
from statsmodels_fracoint.triangular.inputs.layout import Layout

D_METHODS = SINGLE_SERIES_METHODS | {
    "mlw": "Multivariate local Whittle",
    "css": "Conditional sum of squares",
}
_KEYWORDS = ("bandwidth", "diff", "taper", "trim", "bounds", "noise", "degree", "cov_type", "trend")


class OrderOptions(NamedTuple):
    """Each equation's estimator, or None for "css"; its rule for the bandwidth; its bounds."""

    memory: tuple[MemorySpec, ...] | None
    rules: tuple[str, ...]
    bounds: Array
    settings: dict[str, Any]


def check_order_estimation(
    layout: Layout, known: Array, nobs: int, given: Mapping[str, Any], default_bandwidth: int
) -> OrderOptions:
    """How to estimate the orders that are not `known`, and the complete options."""
    bandwidth = given["d_bandwidth"]
    # A number that also sets the spectrum's bandwidth always has an effect.
    is_shared = given["method"] in SEMIPARAMETRIC and given["spectrum_bandwidth"] is None
    unshared = None if is_shared and not isinstance(bandwidth, str) else bandwidth
    if not np.isnan(known).any():
        options = {"d_method": given["d_method"], "d_kwds": given["d_kwds"]}
        refuse_unused("when all orders are known", **options, d_bandwidth=unshared)
        return OrderOptions((), (), np.tile(CSS_BOUNDS, (len(known), 1)), {})

    default = "css" if given["method"] in PARAMETRIC else "elw"
    method = default if given["d_method"] is None else given["d_method"]
    settings = {"d_method": check_choice("d_method", method, D_METHODS)}
    keywords = _by_series(layout, given["d_kwds"])
    if method in ("css", "whittle"):
        refuse_unused(f"with d_method={method!r}", d_bandwidth=unshared)
    if method == "css":
        _refuse_all_but_bounds(keywords, "with d_method='css'")
        bounds = [check_bounds(own.get("bounds", CSS_BOUNDS)) for own in keywords]
        found = OrderOptions(None, (), np.array(bounds), settings)
        complete = [{"bounds": pair} for pair in bounds]
    else:
        found = _separately(layout, nobs, given, settings, keywords, default_bandwidth)
        complete = list(map(_as_keywords, found.memory or (), keywords))
    if any(keywords):
        found.settings["d_kwds"] = dict(zip(layout.names, complete, strict=True))
    return found


def _separately(
    layout: Layout,
    nobs: int,
    given: Mapping[str, Any],
    settings: dict[str, Any],
    keywords: list[dict[str, Any]],
    default_bandwidth: int,
) -> OrderOptions:
    method, is_joint = settings["d_method"], given["method"] == "joint_whittle"
    shared, rule = read_bandwidth(given["d_bandwidth"], method, nobs, prefix="d_")
    if is_joint:
        check_choice("With method='joint_whittle', d_method", method, ("elw", "lw"))
        _refuse_all_but_bounds(keywords, "with method='joint_whittle'")
        rule = "default" if given["bandwidth"] is None else "given"
    if method == "whittle":
        shared, rule = None, "given"
    elif shared is None:
        default = int(nobs**0.8) if method in ROBUST_METHODS else default_bandwidth
        # Differencing, up to three times and once more within "elw2", shortens the series.
        shared = min(default, nobs // 2 - 2)
    # Exact estimates tell multivariate local Whittle how often to difference.
    first = "elw" if method == "mlw" else method
    context: dict[str, Any] = {"prefix": "d_", "methods": SINGLE_SERIES_METHODS}
    specs = [
        check_memory_options(nobs, first, **{"bandwidth": shared, **own}, **context)
        for own in keywords
    ]
    if method in ROBUST_METHODS:
        specs = [replace(spec, dummies=len(layout.extra_names)) for spec in specs]
    if shared is not None and not is_joint:
        settings = settings | {"d_bandwidth": check_bandwidth("d_bandwidth", shared, nobs)}
    rules = tuple("given" if "bandwidth" in own else rule for own in keywords)
    return OrderOptions(tuple(specs), rules, np.array([spec.bounds for spec in specs]), settings)


def _as_keywords(spec: MemorySpec, given: dict[str, Any]) -> dict[str, Any]:
    """The `given` keywords, with their checked values."""
    values = vars(spec) | {"degree": spec.degrees} | ({"trim": "adaptive"} if spec.adaptive else {})
    return {key: values[key] for key in given}


def _refuse_all_but_bounds(keywords: list[dict[str, Any]], context: str) -> None:
    for own in keywords:
        refuse_unused(context, **{f"d_kwds[{k!r}]": v for k, v in own.items() if k != "bounds"})


def _by_series(layout: Layout, d_kwds: Any) -> list[dict[str, Any]]:
    """Each series' keywords: those for all, overridden by a dict under its own name."""
    if d_kwds is None:
        return [{} for _ in layout.names]
    if not isinstance(d_kwds, Mapping):
        raise ValueError(f"d_kwds must be a dict, such as {{'diff': 1}}; got {d_kwds!r}.")
    keyed = {str(key): own for key, own in d_kwds.items() if isinstance(own, Mapping)}
    common = {key: value for key, value in d_kwds.items() if not isinstance(value, Mapping)}
    check_known("d_kwds", keyed, layout.names)
    keywords = [{**common, **keyed.get(name, {})} for name in layout.names]
    for name, own, powers in zip(layout.names, keywords, layout.powers, strict=True):
        check_known("d_kwds", own, _KEYWORDS)
        if check_trend("trend", own.pop("trend", powers)) != powers:
            raise ValueError(
                f"d_kwds gives {name!r} another trend than its equation has. Orders are "
                "estimated around the model's own: set trend and exog_trend there."
            )
    return keywords


def joined_orders(layout: Layout, d_resid: Any, d_exog: Any) -> list[float]:
    """The known orders of the error and of the regressors in one list, NaN where unknown."""
    y, *xs = layout.names
    return [
        *check_orders("d_resid", [d_resid], [y], partial=True),
        *check_orders("d_exog", d_exog, xs, partial=True),
    ]
