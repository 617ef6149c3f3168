"""The global search: descents from several starts, then through neighbouring candidates.

Orders and roots trade off, so the deviance has several basins. The search starts in the one where
the orders do the work, and in the one where lags do. From its best fit so far it tries the other
patterns of orders, and every lag model that least squares on the same errors finds promising.
"""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal
from statsmodels_fracoint.core.numerics.varma import log_det
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import classical_orders
from statsmodels_fracoint.triangular.engine.likelihood.solver import Solver

# A start this close in every order to where an earlier descent ended lies in the same basin.
_SAME_BASIN = 0.35
_MAX_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Search(Solver):
    """The minimum of the penalised deviance over a `choice`, for each of the `cases`.

    A minimum above its case's `ceiling` may be overstated: what cannot get below that is not tried.
    """

    ceiling: Array | float = np.inf

    def from_scratch(self, pilot: Array, *more: Fits) -> Fits:
        """Search from each case's `pilot` orders, from the classical ones, and from `more`."""
        fits = self.solve(self.seeds(pilot).join(*more))
        return self._with_long_lags_again(self._explore(fits, np.arange(len(fits.case)), fits))

    def from_free_orders(self, free: Fits, pilot: Array) -> Fits:
        """Extend a search that left all orders `free` to the other patterns."""
        seeds = self.seeds(pilot)
        fits = free.join(self.solve(seeds.take(seeds.pattern > 0)))
        sources = np.r_[free.leaders(), len(free.case) : len(fits.case)]
        return self._explore(fits, sources, fits)

    def from_wider(self, wider: Fits) -> Fits:
        """Search from the fits of less restricted cases, whose criteria are lower bounds here."""
        lost = self.choice.rebates[wider.model] - self.rebates(wider)
        wider = wider._replace(criterion=wider.criterion + lost, hope=wider.hope + lost)
        leaders = wider.leaders()
        fits = self.solve(wider.take(leaders))
        is_rival = wider.hope < self._to_beat(fits)[wider.case]
        is_rival[leaders] = False
        fits = fits.join(self.solve(wider.take(is_rival), self._to_beat(fits)))
        # A restriction that costs less than half the margin has not reordered the untried models.
        best = fits.leaders()
        is_costly = fits.criterion[best] - wider.criterion[leaders] > self._margin / 2
        done = len(fits.case)
        if self.effort.closes_gaps and is_costly.any():
            free = wider.take(leaders)
            starts = (self._with_gap(free, gap).take(is_costly) for gap in (0, 1))
            fits = fits.join(self.solve(Fits.join(*starts)))
        return self._explore(fits, np.r_[best[is_costly], done : len(fits.case)], wider.join(fits))

    def seeds(self, pilot: Array) -> Fits:
        """The smallest model at the pilot orders, and a lag in every equation at classical ones."""
        choice, first = self.choice, self.starts(0, 0, pilot)
        if not choice.lags or (len(choice.models) == 1 and not choice.orders.members):
            return first
        classical = np.broadcast_to(classical_orders(self.samples.system), pilot.shape)
        return first.join(self.starts(choice.first_lagged, len(choice.patterns) - 1, classical))

    @property
    def _margin(self) -> float:
        return self.effort.margin * np.log(self.samples.nobs)

    def _to_beat(self, fits: Fits) -> Array:
        return np.minimum(fits.best().criterion, self.ceiling)

    def _explore(self, fits: Fits, sources: Array, earlier: Fits) -> Fits:
        """Try the neighbours of the `sources`, and then those of each new leader."""
        choice, size = self.choice, len(self.samples.system)
        if choice.penalties.size == 1:
            return fits
        visited = np.full((len(self.cases.rows), *choice.penalties.shape, size), np.inf)
        for _ in range(_MAX_ROUNDS):
            visited[earlier.case, earlier.model, earlier.pattern] = earlier.points[:, :size]
            best, done = self._to_beat(fits), len(fits.case)
            own = fits.take(sources[np.isfinite(fits.criterion[sources])])
            if not len(own.case):
                break
            starts = self._other_patterns(own, best).join(self._other_models(own, best))
            apart = np.abs(starts.points[:, :size] - visited[starts[:3]])
            is_new = np.isinf(apart) | (apart > _SAME_BASIN) & np.isnan(self.fixed_orders(starts))
            earlier = self.solve(starts.take(is_new.any(axis=-1)), best)
            fits = fits.join(earlier)
            sources = fits.leaders()
            sources = sources[sources >= done]
        return fits

    def _with_gap(self, free: Fits, gap: int) -> Fits:
        """A start for each case in a basin of a false restriction, far from its `free` fit.

        There a VAR mimics the true relation. The error's order is that of its regressors, or with
        a unit root in the lags a `gap` of one below.
        """
        system, is_held = self.samples.system, diagonal(self.cases.projector) == 0
        d = free.points[:, : len(system)].copy()
        for i in system.relations:
            highest = free.points[:, system.equations[i].regressors].max(axis=-1)
            d[:, i] = np.where(is_held[:, system.slices[i]].any(axis=-1), highest - gap, d[:, i])
        return self.starts(self.choice.covering_vars[free.model], 0, d)

    def _with_long_lags_again(self, fits: Fits) -> Fits:
        """Restart a long lag model at the classical orders: short ones may have led it astray."""
        best = fits.best()
        best = best.take(self.rebates(best) > 0)
        if not len(best.case):
            return fits
        d = np.tile(classical_orders(self.samples.system), (len(self.cases.rows), 1))
        again = self.solve(self.starts(0, 0, d).take(best.case)._replace(model=best.model))
        joined = fits.join(again)
        leaders = joined.leaders()
        return self._explore(joined, leaders[leaders >= len(fits.case)], joined)

    def _other_patterns(self, sources: Fits, best: Array) -> Fits:
        """The same lag models under other orders, unless fixing more cannot save enough."""
        is_free, penalties = np.isnan(self.choice.patterns), self.choice.penalties[0]
        is_narrower: Array = np.all(is_free[sources.pattern, None] | ~is_free, axis=-1)
        least = sources.criterion[:, None] - penalties[sources.pattern, None] + penalties
        is_open = (
            ~is_narrower | (least < best[sources.case, None]) | (not self.effort.drops_laggards)
        )
        is_open[np.arange(len(is_open)), sources.pattern] = False
        source, pattern = np.nonzero(is_open)
        starts = sources.take(source)._replace(pattern=pattern)
        return self._without_lags(starts, is_narrower[source, pattern])

    def _other_models(self, sources: Fits, best: Array) -> Fits:
        """The lag models that come near the best when fitted to the errors of the `sources`."""
        choice, everyone = self.choice, np.arange(len(sources.case))
        moments = self.moments(self.cases.rows[sources.case], sources.points, choice.lags)
        squares = np.stack(
            [m.least_squares(moments, choice.lags)[1] for m in choice.models], axis=1
        )
        scores = self.samples.nobs * log_det(squares) + choice.penalties[:, sources.pattern].T
        scores -= np.outer(self.cases.may_be_rich[sources.case], choice.rebates)
        scores += (sources.criterion - scores[everyone, sources.model])[:, None]
        best = best.copy()
        np.fmin.at(best, sources.case, np.fmin.reduce(scores, axis=-1))
        scores[everyone, sources.model] = np.inf
        is_open = scores < best[sources.case, None] + self._margin
        is_open &= scores.argsort(axis=-1).argsort(axis=-1) < self.effort.breadth
        source, model = np.nonzero(is_open)
        return self._without_lags(sources.take(source)._replace(model=model), slice(None))

    def _without_lags(self, starts: Fits, which: Array | slice) -> Fits:
        starts.points[which, len(self.samples.system) + self.cases.offset.shape[-1] :] = np.nan
        return starts
