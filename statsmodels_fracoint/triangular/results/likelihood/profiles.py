"""Confidence sets that hold what a test does not reject, for coefficients and for orders."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from statsmodels_fracoint.core.inputs.options import normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.core.simulation.null import Simulated
from statsmodels_fracoint.triangular.engine.likelihood.maximum import sandwich_factors, solution
from statsmodels_fracoint.triangular.engine.likelihood.persistence import (
    order_curve,
)
from statsmodels_fracoint.triangular.engine.likelihood.ratio import at_values
from statsmodels_fracoint.triangular.engine.likelihood.roots import lowest_with_any_root
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import profiled_parameters
from statsmodels_fracoint.triangular.engine.sampling.calibration import (
    bartlett_factors,
    factor_leeway,
)
from statsmodels_fracoint.triangular.engine.sampling.inversion import (
    Score,
    ScoreCurve,
    trace,
)
from statsmodels_fracoint.triangular.inputs.cov_options import CALIBRATION_DRAWS
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.refits import Refits, Resampling, usable

record(ScoreCurve)

# The level at which a fit traces its curves, and from which its standard errors follow.
LEVEL = 0.05
# A value far from the estimate is only probed, with enough draws for this many beyond the level.
_PROBE_EXCEEDANCES = 5


@record
@dataclass(frozen=True, eq=False)
class Profiles:
    """The curves of some `coefficients` and of the free `orders`, by position.

    `pvalues` and `order_pvalues` test that each is zero. `factors` divide the likelihood ratios:
    one for each parameter, and then one for each order. Below the `floors`, an order's curve allows
    only a limited root. `seed` started the bootstrap. Another might multiply the parameters'
    factors by anything within the `leeway`.
    """

    coefficients: dict[int, ScoreCurve]
    pvalues: dict[int, float]
    orders: dict[int, ScoreCurve]
    order_pvalues: dict[int, float]
    factors: Array
    floors: Array
    seed: int
    leeway: tuple[float, float] = (1.0, 1.0)


def profile(
    refits: Refits, resampling: Resampling, scales: Array | None, by_bootstrap: bool
) -> Profiles:
    """Invert the tests of the main coefficients, and the likelihood ratio of each free order.

    `scales` are rough standard errors; without them the likelihood ratio is calibrated first.
    """
    fitted, likelihood = refits.fitted, refits.likelihood
    count, which = len(fitted.params), profiled_parameters(fitted.system, fitted.cov)
    with np.errstate(all="ignore"):
        factors = sandwich_factors(likelihood)[0]
    leeway = 1.0, 1.0
    if scales is None:
        draws = min(resampling.draws, CALIBRATION_DRAWS) if by_bootstrap else resampling.draws
        slopes = which[fitted.system.regressor[which] >= 0]
        if draws and len(slopes):
            ratios = _calibration_ratios(refits, slopes, resampling._replace(draws=draws))
            factors[:count] = bartlett_factors(ratios, slopes, count)
            leeway = leeway if by_bootstrap else factor_leeway(ratios)
        scales = np.sqrt(np.diag(fitted.cov) * factors[:count])
    if by_bootstrap:
        curves = bootstrap_curves(refits, which, scales, LEVEL, resampling)
        tests = (_bootstrap_test(refits, j, 0.0, resampling) for j in which)
        pvalues = [null.pvalue(statistic).value if null else np.nan for statistic, null in tests]
    else:
        curves = ratio_curves(refits, which, factors, LEVEL)
        scores = _ratio_scores(refits, which, 0.0 * which, factors)
        pvalues = list(2 * special.ndtr(-scores))
    orders, order_pvalues = order_profiles(refits, factors[count:], LEVEL)
    by_position = dict(zip(curves, map(float, pvalues), strict=True))
    floors = lowest_with_any_root(likelihood)[0]
    return Profiles(
        curves, by_position, orders, order_pvalues, factors, floors, resampling.seed, leeway
    )


def ratio_curves(
    refits: Refits, which: Array, factors: Array, alpha: float
) -> dict[int, ScoreCurve]:
    """The curves of the likelihood ratio, over its `factors`, for the coefficients `which`."""
    scales = np.sqrt(np.diag(refits.fitted.cov) * factors[: len(refits.fitted.params)])

    def score(places: Array, values: Array, most: Array) -> Array:
        return _ratio_scores(refits, which[places], values, factors, most)

    return _trace(refits, score, which, scales, alpha, 0.005)


def bootstrap_curves(
    refits: Refits, which: Array, scales: Array, alpha: float, resampling: Resampling
) -> dict[int, ScoreCurve]:
    """The curves of the bootstrap test for the coefficients `which`, with a bootstrap a point."""
    target = normal_reach(alpha)
    few = min(resampling.draws, round(_PROBE_EXCEEDANCES / alpha) - 1)

    def score(places: Array, values: Array, most: Array) -> Array:
        own = [resampling._replace(draws=few) if each < np.inf else resampling for each in most]
        tests = map(partial(_bootstrap_test, refits), which[places], values, own)
        ratios = [
            statistic / null.critical_value(alpha) if null else np.nan for statistic, null in tests
        ]
        return target * np.sqrt(ratios)

    return _trace(refits, score, which, scales, alpha, 0.01)


def order_profiles(
    refits: Refits, factors: Array, alpha: float
) -> tuple[dict[int, ScoreCurve], dict[int, float]]:
    """The curve of each free order, and the p-value of zero where the search allows that value."""
    curves, pvalues = dict[int, ScoreCurve](), dict[int, float]()
    for members in refits.plan.orders.members:
        with np.errstate(all="ignore"):
            curve = order_curve(
                refits.likelihood, members, factors[members[0]], normal_reach(alpha)
            )
        curves |= dict.fromkeys(members.tolist(), curve)
        for score in curve.scores[curve.values == 0]:
            pvalues |= dict.fromkeys(members.tolist(), float(2 * special.ndtr(-score)))
    return curves, pvalues


def with_half_widths(cov: Array, curves: dict[int, ScoreCurve]) -> Array:
    """`cov` rescaled, so that a standard error is a bounded interval's half-width over 1.96."""
    stretch, target = np.ones(len(cov)), normal_reach(LEVEL)
    for j, curve in curves.items():
        if np.isfinite(width := np.ptp(curve.hull(target))) and np.isfinite(cov[j, j]):
            stretch[j] = width / (2 * target * np.sqrt(cov[j, j]))
    return cov * np.outer(stretch, stretch)


def irregular_sets(
    curves: dict[int, ScoreCurve], names: list[str], fitted: FittedSystem, alpha: float
) -> list[str]:
    """A sentence on each confidence set that is not an interval around the estimate.

    The unbounded ones have one cause, so they share a sentence.
    """
    sets = {j: curve.accepted(normal_reach(alpha)) for j, curve in curves.items()}

    def subject(j: int) -> str:
        return f"The {100 * (1 - alpha):g}% confidence set of {names[j]}"

    def ranges(j: int) -> str:
        return " and ".join(f"{lower:.4g} to {upper:.4g}" for lower, upper in sets[j])

    sentences, unbounded = [], [j for j, pieces in sets.items() if np.isinf(pieces).any()]
    if unbounded:
        first, *others = sorted(unbounded, key=lambda j: fitted.system.regressor[j] < 0)
        more = "".join(f" So is that of {names[j]}: {ranges(j)}." for j in others)
        sentences.append(f"{subject(first)} is unbounded: {ranges(first)}.{more} {_advice(fitted)}")
    for j, pieces in sets.items():
        if j not in unbounded and len(pieces) > 1:
            sentences.append(f"{subject(j)} is split: {ranges(j)}. The interval spans all of it.")
        elif j not in unbounded and not pieces[0, 0] <= fitted.params[j] <= pieces[0, 1]:
            sentences.append(
                f"{subject(j)} excludes the estimate, which may rest on chosen orders, fewer lags "
                "or Fuller's modification. Compare with integer_orders=False, lags='aic', fuller=0."
            )
    return sentences


def close_call_sets(profiles: Profiles, names: list[str], fitted: FittedSystem) -> list[str]:
    """A sentence on the slopes whose sets another seed might bound, or leave unbounded."""
    low, high = normal_reach(LEVEL) * np.sqrt(profiles.leeway)
    close = [
        names[j]
        for j, curve in profiles.coefficients.items()
        if fitted.system.regressor[j] >= 0 and curve.is_open(high) and not curve.is_open(low)
    ]
    if not close:
        return []
    return [
        f"Whether the data bound the slope of {' and '.join(close)} is a close call, which another "
        f"seed for the calibration might decide otherwise. {more_draws(fitted)}"
    ]


def more_draws(fitted: FittedSystem) -> str:
    """The way to a steadier calibration."""
    return f"Fit with cov_kwds={{'draws': {10 * fitted.cov_kwds['draws'] + 9}}} to steady it."


def _advice(fitted: FittedSystem) -> str:
    """Why a set is unbounded, and what could bound it."""
    if None not in fitted.settings["d"]:
        return (
            "Whatever the standard error suggests, this fit cannot exclude that there is no "
            "relation, and then any slope fits. Check with results.coint_test()."
        )
    classical = "d_resid=0, d_exog=1" if fitted.layout.relations == 1 else "d="
    return (
        "Whatever the standard error suggests, with free orders this fit cannot exclude a gap near "
        "zero, at which any slope fits. If results.coint_test() finds a relation and you know the "
        f"orders, fix them, as with {classical}: that often bounds the set."
    )


def _calibration_ratios(refits: Refits, which: Array, resampling: Resampling) -> Array:
    ratios = refits.run(partial(refits.calibration(resampling).ratios, which), resampling)
    usable(ratios.sum(axis=-1))
    return ratios


def _trace(
    refits: Refits, score: Score, which: Array, scales: Array, alpha: float, precision: float
) -> dict[int, ScoreCurve]:
    """The curves of the coefficients `which`, from the values at which their statistics vanish."""
    centres, is_slope = refits.fitted.params, refits.fitted.system.regressor[which] >= 0
    if refits.plan.method == "mle":
        lenient = refits.likelihood.lenient
        centres = solution(lenient.search, lenient.best).params[0]
    curves = trace(score, centres[which], scales[which], is_slope, normal_reach(alpha), precision)
    return dict(zip(which.tolist(), curves, strict=True))


def _ratio_scores(
    refits: Refits, which: Array, values: Array, factors: Array, most: Array | float = np.inf
) -> Array:
    """The scores of the coefficients `which` at their `values`; rough where they exceed `most`."""
    if not len(which):
        return np.empty(0)
    hypothesis = at_values(which, values, len(refits.fitted.params))
    return np.sqrt(refits.ratios(hypothesis, len(which), factors[which] * most**2) / factors[which])


def _bootstrap_test(
    refits: Refits, j: int, value: float, resampling: Resampling
) -> tuple[float, Simulated | None]:
    """The statistic for one value of a coefficient, and its draws unless most of them failed."""
    restriction = Restriction(np.eye(len(refits.fitted.params))[j, None], np.array([value]))
    draws = refits.statistics(restriction, resampling)
    kept = draws[np.isfinite(draws)]
    return refits.statistic(restriction), Simulated(kept) if 2 * len(kept) >= len(draws) else None
