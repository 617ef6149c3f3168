"""One entry point to the univariate estimators of d."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, pieces
from statsmodels_fracoint.core.numerics.detrending import (
    difference_and_detrend,
    difference_terms,
    fit_terms,
)
from statsmodels_fracoint.core.numerics.linalg import orthonormal_rows, residualize
from statsmodels_fracoint.core.numerics.spectra import periodogram
from statsmodels_fracoint.memory.engine.exact_whittle import exact_local_whittle, two_step_whittle
from statsmodels_fracoint.memory.engine.multivariate import (
    JointEstimate,
    multivariate_local_whittle,
)
from statsmodels_fracoint.memory.engine.robust import (
    Estimate,
    Perturbation,
    perturbed_whittle,
    trimmed_log_periodogram,
)
from statsmodels_fracoint.memory.engine.sandwich import sandwich_error
from statsmodels_fracoint.memory.engine.whittle import (
    TAPERS,
    local_whittle,
    regress_log_periodogram,
    whittle,
)

MEMORY_METHODS = {
    "elw": "Exact local Whittle",
    "elw2": "Two-step exact local Whittle",
    "lw": "Local Whittle",
    "gph": "Log-periodogram regression",
    "whittle": "Whittle, fractional noise",
}
# Tests whose null distribution is that of the plain estimators cannot use these.
ROBUST_METHODS = {
    "hou_perron": "Local Whittle with level shifts",
    "mccloskey_perron": "Trimmed log-periodogram regression",
    "lwn": "Local Whittle with noise",
    "lpwn": "Local polynomial Whittle with noise",
}
JOINT_METHODS = {"mlw": "Multivariate local Whittle"}
# These add terms to the spectrum, which only a narrow range of d can be told from.
PERTURBED_METHODS = ("hou_perron", "lwn", "lpwn")
# These have the score of Whittle's likelihood, and so without a taper its sandwich.
WHITTLE_METHODS = ("elw", "elw2", "lw", "whittle")
# Above this order local Whittle, and with it the bootstrap rule, needs differences.
HIGHEST_PLAIN_ORDER = 0.75
DEFAULT_BOUNDS = (-1.0, 3.0)
# A polynomial trend takes much of the lowest frequencies, and by custom they are used all the same.
_TREND_FREQUENCIES = 3


@dataclass(frozen=True)
class MemorySpec:
    """How to estimate an order. `bounds` apply to d itself, after `diff` is added back.

    The last `dummies` of the deterministic terms are fitted after filtering, whatever the method.
    """

    method: str
    bandwidth: int
    diff: int = 0
    taper: str | None = None
    trim: int = 0
    bounds: tuple[float, float] = DEFAULT_BOUNDS
    noise: bool = False
    degrees: tuple[int, int] = (0, 0)
    adaptive: bool = False
    cov_type: str | None = None
    dummies: int = 0
    equal_orders: bool = False

    @property
    def is_regression(self) -> bool:
        """Whether the estimate has a closed form, and so no bounds."""
        return self.method in ("gph", "mccloskey_perron")

    @property
    def perturbation(self) -> Perturbation:
        """What the method adds to the spectrum of long memory."""
        return Perturbation(self.method == "hou_perron", self.noise, self.degrees)

    @property
    def fewest(self) -> int:
        """The narrowest band that leaves the estimate a degree of freedom."""
        if self.is_regression:
            return self.trim + 3
        if self.method in ROBUST_METHODS:
            return self.perturbation.size + 2
        return 2 * TAPERS[self.taper].step if self.taper else 2

    @property
    def highest_order(self) -> float:
        """Where the range in which the method measures d ends."""
        unlimited = self.method in ("elw", "elw2") or self.taper
        return np.inf if unlimited else self.diff + HIGHEST_PLAIN_ORDER

    def facts(self) -> list[tuple[str, str]]:
        """The settings' lines in a summary."""
        settings = {
            "Bandwidth": self.bandwidth,
            "Differences": self.diff,
            "Taper": self.taper,
            "Frequencies trimmed": "adaptive" if self.adaptive else self.trim,
            "Noise": self.method == "hou_perron" and self.noise,
            "Standard errors": self.cov_type,
            "Equal orders": self.equal_orders,
        }
        return [(label, str(value)) for label, value in settings.items() if value]

    def on_bound(self, d: Array) -> Array:
        """Whether the search stopped at either end of its interval."""
        lower, upper = self.bounds
        reach = -np.inf if self.is_regression else 1e-6
        return (d < lower + reach) | (d > upper - reach)


def estimate_order(
    x: Array, deterministic: Array, spec: MemorySpec, burn: int = 0
) -> tuple[Array, Any]:
    """The orders of `fit_order` and their standard errors: one float, or one for each series."""
    return fit_order(x, deterministic, spec, burn)[:2]


def fit_order(x: Array, deterministic: Array, spec: MemorySpec, burn: int = 0) -> Estimate:
    """Estimate d for each series in `x`, (..., n), around `deterministic` terms, (k, n).

    The first `burn` values are left out, after filtering if the method filters. A series without
    an estimate gets NaN.
    """
    batch, m = x.shape[:-1], spec.bandwidth
    x = series = x.reshape(-1, x.shape[-1])
    lower, upper = spec.bounds[0] - spec.diff, spec.bounds[1] - spec.diff
    if spec.method == "elw":
        d = exact_local_whittle(*differenced(x, deterministic, spec.diff), m, lower, upper, burn)
        found = Estimate(d, 0.5 / m**0.5, {})
    else:
        x = detrended(x, deterministic, spec, burn)
        if spec.method == "elw2":
            found = Estimate(two_step_whittle(x, m, lower, upper), 0.5 / m**0.5, {})
        elif spec.method == "lw":
            found = Estimate(*local_whittle(x, m, lower, upper, spec.taper), {})
        elif spec.method == "whittle":
            found = Estimate(*whittle(x, lower, upper, spec.taper), {})
        elif spec.is_regression:
            found = _regression(x, _free_frequencies(deterministic, spec, burn), spec)
        else:
            found = perturbed_whittle(x, m, lower, upper, spec.perturbation)
            if spec.cov_type == "asymptotic":
                found = found._replace(bse=spec.perturbation.limit_error(found.d, m))
    if spec.cov_type == "robust":
        parts = pieces(len(series), series.shape[-1] * (1 + len(deterministic)))
        shocks = (shocks_of(series[p], deterministic, spec, found.d[p], burn) for p in parts)
        found = found._replace(bse=np.concatenate([sandwich_error(u, m) for u in shocks]))
    return Estimate(
        (found.d + spec.diff).reshape(batch),
        found.bse.reshape(batch) if isinstance(found.bse, np.ndarray) else found.bse,
        {name: values.reshape(batch) for name, values in found.others.items()},
    )


def fit_jointly(x: Array, deterministic: Array, spec: MemorySpec) -> JointEstimate:
    """Multivariate local Whittle for the series in `x`, (q, n), around `deterministic` terms."""
    lower, upper = spec.bounds[0] - spec.diff, spec.bounds[1] - spec.diff
    x = detrended(x, deterministic, spec)
    joint = multivariate_local_whittle(x, spec.bandwidth, lower, upper, spec.equal_orders)
    return joint._replace(d=joint.d + spec.diff)


def differenced(x: Array, deterministic: Array, diff: int) -> tuple[Array, Array]:
    """The series and the terms that are left after `diff` differences."""
    if diff:
        return np.diff(x, diff), difference_terms(deterministic, diff)[0]
    if len(deterministic) and not np.count_nonzero(deterministic[0] != 1):
        x = x - x[..., :1]  # The constant absorbs this, and a large level would cost digits.
    return x, deterministic


def shocks_of(x: Array, terms: Array, spec: MemorySpec, d: Array, burn: int = 0) -> Array:
    """The rows of `x` without their terms, filtered by orders `d` beyond the differences."""
    if spec.diff:
        x, terms = differenced(x, terms, spec.diff)
    if spec.method != "elw" and (spec.diff or not len(terms)):
        # The periodogram ignores a mean, so the shocks must not hold one.
        terms = np.concatenate([np.ones((1, x.shape[-1])), terms])
    return difference_and_detrend(x, terms, d)[:, burn:]


def detrended(x: Array, deterministic: Array, spec: MemorySpec, burn: int = 0) -> Array:
    """The rows of `x`, differenced and without their terms, for the methods that do not filter."""
    if spec.dummies:
        # In levels, a dummy would set its rows of a wandering series to the mean: an outlier.
        d = fit_order(x, deterministic, MemorySpec("elw", spec.bandwidth), burn).d
        coefficients = np.concatenate(
            [fit_terms(x[p], deterministic, d[p]) for p in pieces(len(x), deterministic.size)]
        )
        x = x - coefficients[:, -spec.dummies :] @ deterministic[-spec.dummies :]
        deterministic = deterministic[: -spec.dummies]
    x, deterministic = differenced(x, deterministic, spec.diff)
    return residualize(x[:, burn:], deterministic[:, burn:])


def _free_frequencies(deterministic: Array, spec: MemorySpec, burn: int) -> Array:
    """Which ordinates the terms leave. Seasonal dummies set theirs to zero, which has no log."""
    free = np.ones(spec.bandwidth, dtype=bool)
    if len(deterministic) > 1:
        terms = difference_terms(deterministic, spec.diff)[0][:, burn:]
        absorbed = periodogram(orthonormal_rows(terms), spec.bandwidth).sum(axis=0)
        free[_TREND_FREQUENCIES:] = absorbed[_TREND_FREQUENCIES:] < 0.5
    return free


def _regression(x: Array, free: Array, spec: MemorySpec) -> Estimate:
    ordinates, nobs = periodogram(x, spec.bandwidth), x.shape[-1]
    if spec.method == "mccloskey_perron":
        return trimmed_log_periodogram(ordinates, nobs, free, spec.trim, spec.adaptive)
    line = regress_log_periodogram(ordinates, nobs, free & (np.arange(len(free)) >= spec.trim))
    return Estimate(line.d, line.bse if spec.cov_type == "regression" else line.limit_error, {})
