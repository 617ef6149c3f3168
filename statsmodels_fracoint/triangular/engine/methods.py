"""Fit a batch by any method: the two-step ones of `fit`, or the likelihood, under constraints."""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, transpose
from statsmodels_fracoint.core.numerics.linalg import gram, norm
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.triangular.engine.fit import Estimates, Fitter
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import Choice
from statsmodels_fracoint.triangular.engine.likelihood.fuller import modified
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, solution
from statsmodels_fracoint.triangular.engine.likelihood.search import Search
from statsmodels_fracoint.triangular.engine.orders.dynamics import Dynamics
from statsmodels_fracoint.triangular.engine.solve_levels import influence
from statsmodels_fracoint.triangular.engine.spec import UNWEIGHTED, FitSpec, LevelsSpec


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(FitSpec):
    """The settings of a fit by any method.

    `choice` has the candidates of "mle", and after another method those of the likelihood behind
    its bootstrap. `rival_dynamics` are those of the GLS fit that its search must cover, and
    `fuller` is the constant of the modification of its estimates.
    """

    choice: Choice
    rival_dynamics: Dynamics
    constraint: Restriction | None = None
    fuller: float = 0.0


def estimate(fitter: Fitter, plan: Plan) -> Estimates:
    """The estimates of each of the `fitter`'s samples."""
    if plan.method == "mle":
        likelihood = likelihood_of(fitter, plan)
        search, fits = likelihood.select()
        return likelihood_estimates(likelihood, search, fits.best(), plan.fuller)
    if plan.constraint is None:
        return fitter.fit(plan)
    return _ConstrainedFitter(fitter, plan.constraint).fit(plan)


def likelihood_of(fitter: Fitter, plan: Plan) -> Likelihood:
    """The likelihood of the samples, to be searched thoroughly."""
    orders, dynamics = plan.choice.orders, plan.rival_dynamics
    gls = fitter.fit(FitSpec("gls_time", LevelsSpec(), orders, None, dynamics, 1, plan.burn))
    rival = gls.params, gls.d
    return Likelihood(fitter.system, fitter.z, plan.choice, plan.burn, plan.constraint, rival)


def likelihood_estimates(
    likelihood: Likelihood, search: Search, best: Fits, fuller: float
) -> Estimates:
    """The `best` fits after `fuller`'s modification, with the inverse Hessian of free orders."""
    best = modified(search, best, likelihood.pilot, fuller)
    found, (cov, variances) = solution(search, best), likelihood.parameter_covariance()
    params, cov = _without_rounding(found.params, cov, likelihood.constraint)
    lower, upper = search.order_bounds(best)
    on_bound = (lower < upper) & (np.minimum(found.d - likelihood.floors, upper - found.d) < 1e-6)
    d_bse = np.sqrt(np.where(variances > 0, variances, np.nan))
    return Estimates(
        params,
        cov,
        found.d,
        d_bse,
        on_bound,
        found.short_run,
        None,
        likelihood.samples.origin,
        None,
    )


class _ConstrainedFitter(Fitter):
    """Each step solves its own least-squares problem under the constraint."""

    def __init__(self, fitter: Fitter, constraint: Restriction) -> None:
        super().__init__(fitter.system, fitter.z)
        self._constraint = constraint

    def first_step(self, spec: LevelsSpec) -> Array:
        free = super().first_step(spec)
        return self._constraint.impose(free, self._levels_metric(spec, free))

    def _step(self, spec: FitSpec, previous: Array | None = None) -> Estimates:
        found = super()._step(spec, previous)
        metric = found.cov
        if spec.method in UNWEIGHTED:
            metric = self._levels_metric(spec.levels, found.params)
        projector = self._constraint.projector(metric)
        cov = projector @ np.nan_to_num(found.cov) @ transpose(projector)
        cov = np.where(np.isnan(found.cov), np.nan, cov)
        params = self._constraint.impose(found.params, metric)
        params, cov = _without_rounding(params, cov, self._constraint)
        return found._replace(params=params, cov=cov)

    def _levels_metric(self, spec: LevelsSpec, params: Array) -> Array:
        """The textbook covariance of each equation on its own."""
        owner = self.system.owner
        scales = norm(self.system.errors(self.z, params))[:, owner, None]
        return gram(influence(self.system, self.z, spec) * scales) * (owner[:, None] == owner)


def _without_rounding(
    params: Array, cov: Array, constraint: Restriction | None
) -> tuple[Array, Array]:
    """Give the parameters that a constraint determines their exact values, and no variance."""
    if constraint is None:
        return params, cov
    values = constraint.determined()
    is_free = np.isnan(values)
    exact = np.where(is_free | np.isnan(params), params, values)
    return exact, np.where(is_free[:, None] & is_free, cov, 0.0)
