"""The bootstrap's data-generating process: the likelihood's fit of each sample, under the null.

How a test errs depends on the true orders and dynamics, which two-step estimates confound. So
every method's samples come from the likelihood, whatever is then fitted to them.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows
from statsmodels_fracoint.core.numerics.linalg import least_squares, norm
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import Varma, shrink_roots
from statsmodels_fracoint.triangular.engine.likelihood.choice import lag_candidates
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, Solution, solution
from statsmodels_fracoint.triangular.engine.likelihood.ratio import (
    Hypothesis,
    fit_null,
    likelihood_for,
)
from statsmodels_fracoint.triangular.engine.likelihood.roots import limit_roots
from statsmodels_fracoint.triangular.engine.methods import Plan
from statsmodels_fracoint.triangular.engine.orders.css import CSS_BOUNDS, joint_orders
from statsmodels_fracoint.triangular.engine.orders.search import OrderSearch
from statsmodels_fracoint.triangular.engine.sampling.generate import build_system
from statsmodels_fracoint.triangular.engine.sampling.regions import ConfidenceRegions, with_slopes
from statsmodels_fracoint.triangular.engine.solve_weighted import filter_system
from statsmodels_fracoint.triangular.engine.spec import FitSpec
from statsmodels_fracoint.triangular.engine.system import Equation, System

# Real series have a past. Draws that all began in equilibrium would give away its level, and their
# statistics would be too small. So the short-run model first runs for so many periods.
PRESAMPLE = 100


@dataclass(frozen=True, eq=False)
class World:
    """Parameters, orders, dynamics and innovations for each sample.

    Draws start from the sample's `far_start`, where that is not zero. `copies` gives the
    instruments that are exact combinations of the series and of the last equation's terms.
    """

    system: System
    params: Array
    d: Array
    short_run: Varma
    innovations: Array
    far_start: Array
    copies: Array | None = None

    def take(self, rows: Array) -> "World":
        """The worlds of some samples, or of some several times."""
        short_run = Varma(*(getattr(self.short_run, part)[rows] for part in ("cov", "ar", "ma")))
        params, d, innovations = self.params[rows], self.d[rows], self.innovations[rows]
        far_start = self.far_start[rows]
        return World(self.system, params, d, short_run, innovations, far_start, self.copies)

    def draw(self, rng: np.random.Generator, size: int, wild: bool) -> Array:
        """`size` new versions of the batch, one after the other: (size * batch, r, n).

        All equations share each period's draw, which keeps their correlation.
        """
        batch, _, available = self.innovations.shape
        nobs = self.system.terms[0].shape[-1]
        total = PRESAMPLE + nobs
        if wild:
            # The periods that have no innovation of their own mirror those after them.
            periods = np.abs(np.arange(total) - (total - available)) % available
            shocks = self.innovations[..., periods] * rng.choice([-1, 1], (size, batch, 1, total))
        else:
            centred = self.innovations - self.innovations.mean(axis=-1, keepdims=True)
            periods = rng.integers(available, size=(size, batch, 1, total))
            shocks = np.take_along_axis(centred[None], periods, axis=-1)
        is_far = self.far_start != 0
        shocks[:, is_far.any(axis=-1), :, :PRESAMPLE] = 0.0
        shocks[..., PRESAMPLE] = np.where(is_far, self.far_start, shocks[..., PRESAMPLE])
        upsilon, trends = self.system.upsilon(self.params), self.system.deterministic(self.params)
        z = build_system(shocks, self.short_run, self.d, upsilon, trends, PRESAMPLE)
        if self.copies is not None:
            z = stack_rows(z, self.copies @ stack_rows(self.system.terms[-1], z))
        return z.reshape(size * batch, -1, nobs)


class Worlds:
    """The worlds of the samples `z` under any hypothesis, for a fit by the `plan`.

    Their orders are free, and their lags are those of a sieve. They build on the samples'
    likelihood if that has been `searched`: with long lags, a quick search can end in a wrong basin.
    """

    def __init__(
        self, system: System, z: Array, plan: Plan, searched: Likelihood | None = None
    ) -> None:
        self.system, self.plan, self._copies = system, plan, None
        choice = plan.choice
        self._has_instruments = plan.levels.instrument == "external"
        if self._has_instruments:
            system, z, self._copies = _with_instruments(system, z)
            orders = _with_free_orders(choice.orders, len(system) - len(choice.orders.known))
            models = lag_candidates(system, max(choice.lags, default=0), None, None)
            choice = replace(choice, patterns=orders.known[None], orders=orders).with_models(models)
        self._whole = system
        if searched is None or self._has_instruments:
            searched = Likelihood(system, z, choice, plan.burn, self._padded(plan.constraint))
        self.likelihood = searched
        self._known_regions: dict[Likelihood, ConfidenceRegions] = {}

    def under(self, hypothesis: Hypothesis) -> World:
        """The worlds under a `hypothesis`, with errors from within the ratio's confidence region.

        Under a badly false restriction, the errors' lags mimic the true relation. Every draw would
        then have as large a statistic as the sample, and the test no power. So the errors are
        taken no farther towards the null than the edge of the region (Berger and Boos, 1994).
        """
        if hypothesis.restriction is None:
            return self._world(_null_solution(self.likelihood, hypothesis))
        null = self._padded(hypothesis.restriction)
        regions = self._regions(likelihood_for(self.likelihood, hypothesis))
        nearest = hypothesis._replace(restriction=regions.nearest_by_ratio(null))
        return self._obeying(null, regions, nearest)

    def for_wald(self, restriction: Restriction) -> World:
        """The same for a Wald test, whose region is the Hessian's."""
        null, regions = self._padded(restriction), self._regions(self.likelihood)
        return self._obeying(null, regions, Hypothesis(regions.nearest_by_hessian(null)))

    def at_estimates(self) -> World:
        """The worlds in which the slopes are the likelihood's estimates."""
        return self._at_slopes(self.likelihood, self._regions(self.likelihood).params[None])

    def at_ends(self) -> World:
        """Twice the batch: the slopes near either end of the likelihood ratio's 95% interval."""
        lenient = self.likelihood.lenient
        return self._at_slopes(lenient, self._regions(lenient).ends())

    def _regions(self, likelihood: Likelihood) -> ConfidenceRegions:
        """One for each version of the likelihood, so that all nulls share its estimates."""
        return self._known_regions.setdefault(likelihood, ConfidenceRegions(likelihood))

    def _obeying(self, null: Restriction, regions: ConfidenceRegions, nearest: Hypothesis) -> World:
        """Worlds whose coefficients obey the `null`, with the errors of the `nearest` fits."""
        found = _null_solution(regions.likelihood, nearest)
        return replace(self._world(found), params=null.impose(found.params, regions.cov))

    def _at_slopes(self, likelihood: Likelihood, params: Array) -> World:
        """The worlds with the slopes of `params`, one copy after the other."""
        return self._world(_null_solution(likelihood, *with_slopes(likelihood, params)))

    def _world(self, found: Solution) -> World:
        plan = self.plan
        if self._has_instruments or (plan.dynamics.known is None and not plan.dynamics.ma_lags):
            return _stable_world(self._whole, found, plan.burn, self._copies)
        return world_by_squares(self._whole, self.likelihood.samples.z, found.params, plan)

    def _padded(self, restriction: Any) -> Any:
        """The restriction, if any, with zeros for the coefficients of the instruments."""
        if restriction is None or not self._has_instruments:
            return restriction
        added = len(self._whole.owner) - restriction.matrix.shape[-1]
        return restriction._replace(matrix=np.pad(restriction.matrix, [(0, 0), (0, added)]))


def world_by_squares(system: System, z: Array, params: Array, spec: FitSpec) -> World:
    """The worlds at given `params`, with the orders and the dynamics that `spec` has."""
    found = joint_orders(
        system.errors(z, params), system.terms, spec.orders, spec.dynamics, spec.burn
    )
    d = np.nan_to_num(found.d)
    u = filter_system(system, z, params, d, spec.burn).u
    short_run = spec.dynamics.fit(u, found.var_order)[0]
    solved = Solution(params, d, short_run, short_run.innovations(u), np.zeros(d.shape))
    return _stable_world(system, solved, spec.burn)


def _null_solution(
    likelihood: Likelihood, hypothesis: Hypothesis, rows: Array | None = None
) -> Solution:
    search, best, _ = fit_null(likelihood.sieve, hypothesis, rows)
    return solution(search, limit_roots(likelihood, search, best)[0])


def _stable_world(system: System, found: Solution, burn: int, copies: Array | None = None) -> World:
    stable = replace(found.short_run, ar=shrink_roots(found.short_run.ar, 1.0))
    # The first value is not differenced at all, and an intercept absorbs it.
    innovations = found.innovations[..., not burn :]
    d = np.nan_to_num(found.d)
    return World(system, found.params, d, stable, innovations, found.far_start, copies)


def _with_instruments(system: System, z: Array) -> tuple[System, Array, Array | None]:
    """Give each external instrument of one sample an equation on the regressors.

    That keeps its link to the regressors, cointegrated or not, and through the innovations its
    link to the errors. Returns the larger system, its series, and the coefficients
    of the instruments that need no equation.
    """
    size, last = len(system), system.equations[-1]
    regressors = tuple(sorted({j for equation in system.equations for j in equation.regressors}))
    equation, instruments = Equation(last.terms, last.n_trends, regressors), z[0, size:]
    coefficients, remainder = least_squares(instruments, equation.rows(z[0]))
    exact = norm(remainder) <= 1e-9 * norm(instruments)
    larger = System(system.equations + (equation,) * int((~exact).sum()))
    copies = np.zeros((exact.sum(), len(last.terms) + len(larger)))
    columns = [*range(len(last.terms)), *(len(last.terms) + j for j in regressors)]
    copies[:, columns] = coefficients[exact]
    series = stack_rows(z[:, :size], instruments[~exact])
    return larger, series, copies if exact.any() else None


def _with_free_orders(search: OrderSearch, count: int) -> OrderSearch:
    return OrderSearch(
        np.r_[search.known, np.full(count, np.nan)],
        np.r_[search.pool, search.pool.max() + 1 + np.arange(count)],
        np.concatenate([search.bounds, np.tile(CSS_BOUNDS, (count, 1))]),
    )
