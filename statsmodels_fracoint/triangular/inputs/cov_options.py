"""Check the options that say where standard errors come from."""

from collections.abc import Mapping
from typing import Any

from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_flag,
    check_integer,
    check_known,
    check_n_jobs,
    draws_to_reject,
    refuse_unused,
)
from statsmodels_fracoint.core.simulation.runner import MAX_DRAWS
from statsmodels_fracoint.triangular.engine.spec import UNWEIGHTED

DEFAULT_DRAWS = 999
# With fewer draws no bootstrap test can reject at 5%.
MIN_DRAWS = 19
CALIBRATION_DRAWS = 99
# From this length on, the likelihood ratio is close enough to chi-square without a bootstrap.
LONG_SAMPLE = 2000


def check_cov_options(
    method: str, cov_type: Any, cov_kwds: Any, nobs: int
) -> tuple[str, dict[str, Any]]:
    """The covariance type and its complete keywords."""
    offered: tuple[str, ...] = (
        ("none", "nonrobust", "HAC") if method in UNWEIGHTED else ("asymptotic",)
    )
    offered = ("likelihood", *offered) if method == "mle" else offered
    cov_type = offered[0] if cov_type is None else cov_type
    check_choice(f"With method={method!r}, cov_type", cov_type, (*offered, "bootstrap"))
    if cov_kwds is not None and not isinstance(cov_kwds, Mapping):
        raise ValueError(f"cov_kwds must be a dict; got {cov_kwds!r}.")
    given = dict(cov_kwds or {})
    if cov_type in ("bootstrap", "likelihood"):
        check_known("cov_kwds", given, ("draws", "wild", "n_jobs", "progress"))
    if cov_type == "bootstrap":
        return cov_type, check_bootstrap_options("draws", **{"draws": DEFAULT_DRAWS, **given})
    if cov_type == "likelihood":
        draws = given.pop("draws", CALIBRATION_DRAWS if nobs < LONG_SAMPLE else 0)
        is_wanted = check_integer("draws", draws) > 0
        checked = check_bootstrap_options("draws", draws or MIN_DRAWS, **{"wild": True, **given})
        return cov_type, checked if is_wanted else checked | {"draws": 0}
    if cov_type == "HAC":
        check_known("cov_kwds", given, ("maxlags",))
        lags = given.get("maxlags", int(4 * (nobs / 100) ** (2 / 9)))
        return cov_type, {"maxlags": check_integer("maxlags", lags, 0, nobs - 1)}
    refuse_unused(f"with cov_type={cov_type!r}", cov_kwds=given or None)
    return cov_type, {}


def check_test_bootstrap(bootstrap: Any, rng: Any, **options: Any) -> dict[str, Any] | None:
    """The options of a test's bootstrap; None if there is to be none."""
    if bootstrap is None:
        refuse_unused("without bootstrap=", **options, rng=rng)
        return None
    given = {name: value for name, value in options.items() if value is not None}
    return check_bootstrap_options("bootstrap", bootstrap, **given)


def check_bootstrap_options(
    name: str, draws: Any, wild: Any = False, n_jobs: Any = None, progress: Any = True
) -> dict[str, Any]:
    """The options of a bootstrap, whose number of draws the user knows by `name`."""
    return {
        "draws": check_integer(name, draws, MIN_DRAWS, MAX_DRAWS),
        "wild": check_flag("wild", wild),
        "n_jobs": check_n_jobs(n_jobs),
        "progress": check_flag("progress", progress),
    }


def too_few_draws(draws: int, alpha: float) -> list[str]:
    """A warning if the smallest p-value of so many `draws`, unless they are none, exceeds alpha."""
    needed = draws_to_reject(alpha)
    if not 0 < draws < needed:
        return []
    return [
        f"A bootstrap of {draws} draws can never reject at alpha={alpha:g}, so its intervals are "
        f"unbounded whatever the data. Give it at least {needed}."
    ]
