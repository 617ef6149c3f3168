"""Inference other than the asymptotic: none, the textbook's, and that from inverting tests."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from statsmodels.stats.sandwich_covariance import S_hac_simple

from statsmodels_fracoint.core.inputs.options import normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import gram
from statsmodels_fracoint.core.simulation.null import Simulated
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Replicates
from statsmodels_fracoint.triangular.engine.solve_levels import influence
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.fitted import plan_of
from statsmodels_fracoint.triangular.results.likelihood.profiles import (
    LEVEL,
    close_call_sets,
    irregular_sets,
    profile,
    with_half_widths,
)
from statsmodels_fracoint.triangular.results.likelihood.refits import Refits, Resampling, usable

_MAX_STORED_FLOATS = 5 * 10**7


def with_covariance(
    refits: Refits, cov_type: str, cov_kwds: dict[str, Any], rng: np.random.Generator
) -> FittedSystem:
    """The fit behind the `refits`, with the standard errors that `cov_type` names."""
    fitted = refits.fitted
    if cov_type == "asymptotic":
        return fitted
    if cov_type in ("bootstrap", "likelihood"):
        return _with_profiles(refits, cov_type, Resampling.seeded(cov_kwds, rng))
    cov = np.full_like(fitted.cov, np.nan) if cov_type == "none" else _textbook(fitted, **cov_kwds)
    return replace(fitted, cov_type=cov_type, cov_kwds=cov_kwds, reported_cov=cov)


def order_intervals(fitted: FittedSystem, alpha: float, above_floors: bool = False) -> Array:
    """The ends, (r, 2), of each order's interval; NaN for one that was fixed.

    `above_floors` counts a large root as memory, unless the estimate itself presses on its floor.
    """
    target, margin = normal_reach(alpha), normal_reach(alpha) * fitted.d_bse
    if (sizes := order_error_sizes(fitted)) is not None:
        margin = half_widths(sizes, alpha)
    ends = np.column_stack([fitted.d - margin, fitted.d + margin])
    if fitted.profiles is None:
        return ends
    for i, curve in fitted.profiles.orders.items():
        pieces = curve.accepted(target)
        if above_floors and not fitted.on_bound[i]:
            floor = fitted.profiles.floors[i]
            pieces = np.maximum(pieces[pieces[:, 1] >= floor], floor)
        # A two-step estimate, or a chosen integer, may lie outside what the likelihood accepts.
        spanned = np.append(pieces, fitted.d[i])
        ends[i] = spanned.min(), spanned.max()
    return ends


def order_error_sizes(fitted: FittedSystem) -> Array | None:
    """Bootstrap draws of the orders' absolute errors, in a stored fit that has no profiles."""
    if fitted.replicates is None or fitted.profiles is not None:
        return None
    estimated = [d is None for d in fitted.settings["d"]]
    return np.where(estimated, np.abs(fitted.replicates.d_errors), np.nan)


def calibrated_error(sizes: Array) -> Array:
    """For each column of absolute errors, the standard error that puts 95% in its interval."""
    return half_widths(sizes, LEVEL) / normal_reach(LEVEL)


def half_widths(sizes: Array, alpha: float) -> Array:
    """The critical value of each column of draws; NaN if none is finite."""
    return np.array([d.critical_value(alpha) if d else np.nan for d in _columns(sizes)])


def tail_shares(sizes: Array, observed: Array) -> Array:
    """The p-value of each `observed` size against its column of draws."""
    pairs = zip(_columns(sizes), observed, strict=True)
    return np.array([d.pvalue(x).value if d and np.isfinite(x) else np.nan for d, x in pairs])


class SizeDistribution(NamedTuple):
    """Draws of absolute t ratios, standing in for the normal in statsmodels' ``conf_int``."""

    sizes: Array

    def ppf(self, probability: float, *degrees_of_freedom: float) -> Array:
        """Each ratio's upper quantile. The draws need no degrees of freedom."""
        return half_widths(self.sizes, 2 * (1 - probability))


def _columns(sizes: Array) -> list[Simulated | None]:
    finite = (column[np.isfinite(column)] for column in sizes.T)
    return [Simulated(column) if len(column) else None for column in finite]


def _textbook(fitted: FittedSystem, maxlags: int | None = None) -> Array:
    """The covariance if the errors were white noise, or with `maxlags` had short memory."""
    system = fitted.system
    weights = influence(system, fitted.series, fitted.spec.levels)[0]
    owner = system.owner
    if (constraint := plan_of(fitted).constraint) is not None:
        metric = gram(weights * fitted.errors.std(axis=-1)[owner, None]) * (owner[:, None] == owner)
        projector, free = constraint.projector(metric), np.isnan(constraint.determined())
        cov = _textbook_of(weights, fitted, maxlags)
        return projector @ cov @ projector.T * np.outer(free, free)
    return _textbook_of(weights, fitted, maxlags)


def _textbook_of(weights: Array, fitted: FittedSystem, maxlags: int | None) -> Array:
    system, owner = fitted.system, fitted.system.owner
    if maxlags is not None:
        return S_hac_simple((weights * fitted.errors[owner]).T, nlags=maxlags)
    spare = fitted.data.nobs - np.array([equation.size for equation in system.equations])
    return gram(weights) * gram(fitted.errors / np.sqrt(spare)[:, None])[owner[:, None], owner]


def _with_profiles(refits: Refits, cov_type: str, resampling: Resampling) -> FittedSystem:
    fitted, count = refits.fitted, len(refits.fitted.params)
    replicates = scales = None
    if refits.plan.method != "mle":
        replicates = _replicates(refits, resampling)
        stretch = np.where(np.diag(fitted.cov) == 0, 1.0, calibrated_error(replicates.ratios))
        scales = stretch * np.sqrt(np.diag(fitted.cov))
    profiles = profile(refits, resampling, scales, by_bootstrap=cov_type == "bootstrap")
    stretch = np.sqrt(profiles.factors[:count]) if replicates is None else stretch
    layout = fitted.layout
    names = layout.term_names(0) if layout.relations == 1 else layout.param_names
    cov_kwds = {"draws": resampling.draws, "wild": resampling.wild}
    fitted = replace(fitted, cov_type=cov_type, cov_kwds=cov_kwds)
    irregular = irregular_sets(profiles.coefficients, names, fitted, LEVEL)
    return replace(
        fitted,
        reported_cov=with_half_widths(
            fitted.cov * np.outer(stretch, stretch), profiles.coefficients
        ),
        replicates=replicates,
        profiles=profiles,
        warnings=fitted.warnings + irregular + close_call_sets(profiles, names, fitted),
    )


def _replicates(refits: Refits, resampling: Resampling) -> Replicates:
    """Draws around the estimates, for the coefficients whose tests are not inverted."""
    fitted, count = refits.fitted, len(refits.fitted.params)
    if resampling.draws * count**2 > _MAX_STORED_FLOATS:
        raise ValueError(
            f"With {count} parameters, cov_type='bootstrap' can keep at most "
            f"{_MAX_STORED_FLOATS // count**2} draws. Lower draws, or use wald_test(bootstrap=)."
        )
    rows = refits.run(refits.bootstrap(None, resampling).replicates, resampling)
    replicates = Replicates.unpack(rows, count)
    usable(replicates.errors[:, fitted.system.regressor >= 0].sum(axis=-1))
    return replicates
