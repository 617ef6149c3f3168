"""Checks of the options that say how to estimate an order of integration."""

from collections.abc import Collection
from typing import Any

from statsmodels_fracoint.core.inputs.options import (
    check_bandwidth,
    check_choice,
    check_flag,
    check_integer,
    check_order,
    is_sequence,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.memory.engine.estimate import (
    DEFAULT_BOUNDS,
    MEMORY_METHODS,
    PERTURBED_METHODS,
    ROBUST_METHODS,
    WHITTLE_METHODS,
    MemorySpec,
)
from statsmodels_fracoint.memory.engine.robust import default_trim
from statsmodels_fracoint.memory.engine.whittle import TAPERS

MIN_MEMORY_NOBS = 10
SINGLE_SERIES_METHODS = MEMORY_METHODS | ROBUST_METHODS
# The bootstrap rule holds 200 periodograms at once, and takes some tenths of a second a series.
_MAX_BOOTSTRAP_NOBS = 200_000
_MAX_BOOTSTRAP_WORK = 2_000_000
_MAX_DEGREE = 2
# What each method offers beside "asymptotic" standard errors.
_OTHER_COV_TYPE = (
    {"gph": "regression"}
    | dict.fromkeys(WHITTLE_METHODS, "robust")
    | dict.fromkeys(PERTURBED_METHODS, "information")
)
# The methods that use each option.
METHOD_OPTIONS = {
    "taper": ("lw", "whittle"),
    "trim": ("gph", "mccloskey_perron"),
    "noise": ("hou_perron",),
    "degree": ("lpwn",),
    "equal_orders": ("mlw",),
    "cov_type": tuple(_OTHER_COV_TYPE),
}


def default_memory_bandwidth(nobs: int) -> int:
    """The customary floor(n^0.65) frequencies."""
    return int(nobs**0.65)


def read_bandwidth(
    value: Any, method: Any, nobs: int, prefix: str = "", estimates: int = 1
) -> tuple[Any, str]:
    """Split a bandwidth option into a number or None, and the rule that `examine` takes."""
    name = f"{prefix}bandwidth"
    if not isinstance(value, str):
        return value, "default" if value is None else "given"
    if value not in ("auto", "bootstrap"):
        raise ValueError(f"{name} must be an integer, 'auto' or 'bootstrap'; got {value!r}.")
    if method in ("whittle", *ROBUST_METHODS):
        raise ValueError(
            f"{name}={value!r} does not serve {prefix}method={method!r}, which needs a wide band. "
            "Leave it out."
        )
    if value == "bootstrap" and nobs > _MAX_BOOTSTRAP_NOBS:
        raise ValueError(
            f"{name}='bootstrap' takes at most {_MAX_BOOTSTRAP_NOBS:,} observations. Use 'auto'."
        )
    if value == "bootstrap" and estimates * max(nobs, 1000) > _MAX_BOOTSTRAP_WORK:
        raise ValueError(
            f"{name}='bootstrap' serves at most {_MAX_BOOTSTRAP_WORK // max(nobs, 1000):,} series "
            f"or windows of this length; got {estimates:,}. Use 'auto'."
        )
    return None, value


def check_memory_options(
    nobs: int,
    method: Any,
    bandwidth: Any = None,
    *,
    diff: Any = 0,
    bounds: Any = None,
    prefix: str = "",
    methods: Collection[str] = MEMORY_METHODS,
    **own: Any,
) -> MemorySpec:
    """Check the options of `estimate_memory`; its caller may know two of them by a `prefix`.

    `own` are those that only some `methods` use, such as taper and trim.
    """
    check_choice(f"{prefix}method", method, methods)
    context = f"with {prefix}method={method!r}"
    refuse_unused(
        context, **{k: v for k, v in own.items() if method not in METHOD_OPTIONS.get(k, ())}
    )
    diff = check_integer("diff", diff, 0, 3)
    check_enough(nobs, MIN_MEMORY_NOBS + diff, "estimating an order of integration")
    # The first step of the two-step estimator differences once more.
    usable = nobs - diff - (method == "elw2")
    settings = _own_settings(method, usable, **{k: v for k, v in own.items() if v is not None})
    if method in METHOD_OPTIONS["trim"]:
        refuse_unused(context, bounds=bounds)
    if method in PERTURBED_METHODS:
        settings["bounds"] = _identified_bounds(bounds, diff, settings["noise"], context)
    else:
        settings["bounds"] = check_bounds(bounds)
    if method == "whittle":
        refuse_unused(f"{context}, which uses every frequency", **{f"{prefix}bandwidth": bandwidth})
        bandwidth = usable // 2
    elif bandwidth is None:
        customary = int(nobs**0.8) if method in ROBUST_METHODS else default_memory_bandwidth(nobs)
        bandwidth = min(customary, usable // 2)
    fewest = MemorySpec(method, 0, **settings).fewest
    bandwidth = check_bandwidth(f"{prefix}bandwidth", bandwidth, usable, fewest)
    return MemorySpec(method, bandwidth, diff, **settings)


def check_bounds(bounds: Any) -> tuple[float, float]:
    """The interval in which to search for an order."""
    if bounds is None:
        return DEFAULT_BOUNDS
    ends = [check_order("Each of bounds", end) for end in bounds] if is_sequence(bounds) else []
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"bounds must be a pair (lower, upper), increasing; got {bounds!r}.")
    return ends[0], ends[1]


def _own_settings(
    method: str,
    nobs: int,
    taper: Any = None,
    trim: Any = None,
    noise: Any = False,
    degree: Any = 1,
    cov_type: Any = None,
    equal_orders: Any = False,
) -> dict[str, Any]:
    """The fields of a `MemorySpec` that only some methods use."""
    settings: dict[str, Any] = {
        "taper": taper,
        "equal_orders": check_flag("equal_orders", equal_orders),
        "noise": check_flag("noise", noise) or method in ("lwn", "lpwn"),
    }
    if taper is not None:
        check_choice("taper", taper, [name for name in TAPERS if method == "lw" or name != "hc"])
    if cov_type is not None:
        choices = ("asymptotic", _OTHER_COV_TYPE[method])
        settings["cov_type"] = check_choice("cov_type", cov_type, choices)
        if taper and cov_type == "robust":
            raise ValueError('cov_type="robust" does not serve a taper. Use method="elw".')
    if method == "mccloskey_perron" and (trim is None or isinstance(trim, str)):
        settings["adaptive"] = (
            check_choice("trim, unless a number,", trim, (None, "adaptive")) is not None
        )
        check_enough(nobs, 2 * MIN_MEMORY_NOBS, "trimming the lowest frequencies")
        trim = int(default_trim(nobs))
    if trim is not None:
        settings["trim"] = check_integer("trim", trim, 0, nobs // 2 - 3)
    if method == "lpwn":
        degrees = list(degree) if is_sequence(degree) else [degree, 0]
        if len(degrees) != 2:
            raise ValueError(
                f"degree must be an integer or a pair (signal, noise); got {degree!r}."
            )
        settings["degrees"] = tuple(check_integer("degree", k, 0, _MAX_DEGREE) for k in degrees)
    return settings


def _identified_bounds(bounds: Any, diff: int, noise: bool, context: str) -> tuple[float, float]:
    """Bounds that keep d from zero, where it mimics noise, and one, where it mimics shifts."""
    widest = (diff + (0.01 if noise else -0.99), diff + 0.99)
    lower, upper = widest if bounds is None else check_bounds(bounds)
    if lower < widest[0] - 1e-9 or upper > widest[1] + 1e-9:
        raise ValueError(
            f"bounds must lie within ({widest[0]:g}, {widest[1]:g}) {context}; got {bounds!r}. "
            "Use diff to move that range."
        )
    return lower, upper
