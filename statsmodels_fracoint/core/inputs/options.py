"""Checks of scalar options. Each returns the clean value or raises a ValueError that names it."""

from collections.abc import Collection, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers
from statsmodels_fracoint.core.simulation.runner import most_draws

TRENDS: dict[str, Powers] = {
    "n": (),
    "c": (0.0,),
    "t": (1.0,),
    "ct": (0.0, 1.0),
    "ctt": (0.0, 1.0, 2.0),
}
# Beyond these, a filter or a trend of ordinary length exhausts double precision.
MAX_ORDER = 5.0
MAX_TREND_POWER = 5.0


def check_choice(name: str, value: Any, choices: Collection[Any]) -> Any:
    """One of `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        allowed = ", ".join(repr(choice) for choice in choices)
        raise ValueError(f"{name} must be one of {allowed}; got {value!r}.")
    return value


def check_flag(name: str, value: Any) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def check_integer(
    name: str, value: Any, lowest: int = 0, highest: int | None = None, why: str = ""
) -> int:
    """A whole number in a closed range; `why` says where the range comes from."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if whole and not isinstance(value, bool):
        number = int(value)
        if lowest <= number and (highest is None or number <= highest):
            return number
    if highest is not None and highest < lowest:
        raise ValueError(f"Too few observations for any {name}{' ' if why else ''}{why}.")
    span = f"of at least {lowest}" if highest is None else f"from {lowest} to {highest}"
    raise ValueError(f"{name} must be an integer {span}{' ' if why else ''}{why}; got {value!r}.")


def check_real(
    name: str, value: Any, lowest: float = -np.inf, highest: float = np.inf, *, strict: bool = False
) -> float:
    """A finite number in a range, which excludes its ends if `strict`."""
    if isinstance(value, Real) and not isinstance(value, bool) and np.isfinite(float(value)):
        number = float(value)
        if lowest < number < highest or (not strict and number in (lowest, highest)):
            return number
    span = f" {'strictly ' if strict else ''}between {lowest:g} and {highest:g}"
    bounded = np.isfinite(lowest) or np.isfinite(highest)
    raise ValueError(f"{name} must be a finite number{span if bounded else ''}; got {value!r}.")


def check_order(name: str, value: Any) -> float:
    """An order of integration."""
    return check_real(name, value, -MAX_ORDER, MAX_ORDER)


def check_orders(name: str, value: Any, series: Sequence[str], partial: bool = False) -> Array:
    """An order for each of `series`, from one number, a list, or a mapping by name.

    If `partial`, orders may be None, NaN or left out of the mapping; these come back as NaN.
    """
    if type(value) is float and abs(value) <= MAX_ORDER:
        return np.array([value] * len(series))
    if hasattr(value, "items"):
        by_name = {str(key): order for key, order in value.items()}
        check_known(name, by_name, series)
        orders = [by_name.get(key) for key in series]
    else:
        orders = list(value) if is_sequence(value) else [value] * len(series)
    if len(orders) != len(series):
        raise ValueError(
            f"{name} must be one order, or one for each of {', '.join(series)}; got {len(orders)}."
        )
    return np.array(
        [
            np.nan
            if partial and (order is None or order != order)
            else check_order(name if len(series) == 1 else f"{name} of {key!r}", order)
            for key, order in zip(series, orders, strict=True)
        ]
    )


def check_known(name: str, keys: Iterable[str], known: Collection[str]) -> None:
    """Refuse a key that names nothing."""
    for key in keys:
        if key not in known:
            raise ValueError(f"{name} names {key!r}, which is not among {', '.join(known)}.")


def check_names(name: str, value: Any, current: Sequence[str]) -> list[str]:
    """Names to show in place of the `current` ones, as ``xname`` and ``yname`` give them."""
    if value is None:
        return list(current)
    if hasattr(value, "items"):
        renamed = {str(key): str(new) for key, new in value.items()}
        check_known(name, renamed, current)
        return [renamed.get(key, key) for key in current]
    names = [str(item) for item in value] if is_sequence(value) else [str(value)]
    if len(names) != len(current):
        raise ValueError(
            f"{name} must have a name for each of {', '.join(current)}; got {len(names)}."
        )
    return names


def check_level(name: str, value: Any) -> float:
    """A significance level."""
    return check_real(name, value, 0, 1, strict=True)


def normal_reach(alpha: Any) -> float:
    """How many standard errors a normal interval of level 1 - `alpha` reaches to either side."""
    return float(special.ndtri(1 - check_level("alpha", alpha) / 2))


def check_bandwidth(name: str, value: Any, nobs: int, lowest: int = 2) -> int:
    """A number of Fourier frequencies."""
    return check_integer(name, value, lowest, nobs // 2, f"with {nobs} observations")


def check_draws(name: str, value: Any, lowest: int = 1, floats_kept: int = 1, why: str = "") -> int:
    """A number of random draws, each of which leaves `floats_kept` numbers in memory."""
    draws = check_integer(name, value, lowest, why=why)
    return check_integer(name, draws, lowest, most_draws(floats_kept), "to fit in memory")


def draws_to_reject(level: float) -> int:
    """The fewest draws whose smallest p-value, 1 / (draws + 1), is at most `level`."""
    return int(np.ceil(1 / level - 1e-9)) - 1


def check_n_jobs(value: Any) -> int | None:
    """A number of workers as joblib counts them: -1 is one for each core."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or value == 0:
        raise ValueError(f"n_jobs must be a positive integer, or -1 for all cores; got {value!r}.")
    return int(value)


def check_rng(value: Any, default_seed: int | None = 0) -> np.random.Generator:
    """A generator. Tests keep the fixed `default_seed`, so default calls repeat exactly."""
    try:
        return np.random.default_rng(default_seed if value is None else value)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"rng must be a non-negative integer or a numpy.random.Generator; got {value!r}."
        ) from error


def check_simulation(rng: Any, n_jobs: Any, progress: Any) -> dict[str, Any]:
    """The options of a simulation, as the keywords of `run_draws`."""
    return {
        "rng": check_rng(rng),
        "n_jobs": check_n_jobs(n_jobs),
        "progress": check_flag("progress", progress),
    }


def check_trend(name: str, value: Any) -> Powers:
    """The increasing powers of t that a trend option stands for."""
    if isinstance(value, str) and value in TRENDS:
        return TRENDS[value]
    if not is_sequence(value):
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, TRENDS))} or a list of powers of t; "
            f"got {value!r}."
        )
    limit = MAX_TREND_POWER
    powers = sorted(check_real(f"Each power in {name}", p, -limit, limit) for p in value)
    if len(set(powers)) < len(powers):
        raise ValueError(f"{name} lists a power twice: {value!r}. Give each power once.")
    return tuple(powers)


def trend_names(powers: Powers, intercept: str = "const") -> list[str]:
    """The coefficient name of each power of t."""
    special = {0.0: intercept, 1.0: "trend", 2.0: "trend_squared"}
    return [special.get(power, f"trend_power_{power:.12g}") for power in powers]


def describe_trend(powers: Powers) -> str:
    """A trend in words, for summaries."""
    words = {0.0: "constant", 1.0: "t"}
    return ", ".join(words.get(power, f"t^{power:g}") for power in powers) or "none"


def refuse_unused(context: str, **options: Any) -> None:
    """Raise if any of `options` is not None: an option without effect is a mistake."""
    given = [name for name, value in options.items() if value is not None]
    if given:
        verb = "have" if len(given) > 1 else "has"
        raise ValueError(f"{' and '.join(given)} {verb} no effect {context}; leave it out.")


def is_sequence(value: Any) -> bool:
    """Whether `value` holds several items, rather than being one name or number."""
    scalar = isinstance(value, str | bytes | dict) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not scalar


def read_matrix(name: str, value: Any) -> Array:
    """A copy of an array of finite real numbers."""
    try:
        matrix = np.array(value, dtype=float) if not np.iscomplexobj(value) else None
    except (TypeError, ValueError):
        matrix = None
    if matrix is None or not np.isfinite(matrix).all():
        raise ValueError(f"{name} must be an array of finite real numbers; got {value!r}.")
    return matrix
