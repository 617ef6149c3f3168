"""The global search: descents from several starts, then through neighbouring candidates.

Orders and roots trade off, so the deviance has several basins. The search starts in the one where
the orders do the work, and in the one where lags do. From its best fit so far it tries the other
patterns of orders, and every lag model that least squares on the same errors finds promising.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, pieces
from statsmodels_fracoint.core.numerics.linalg import least_squares
from statsmodels_fracoint.core.numerics.varma import Lags, lagged_moments, log_det
from statsmodels_fracoint.triangular.engine.likelihood.batching import (
    Task,
    batches,
    descend_together,
)
from statsmodels_fracoint.triangular.engine.likelihood.cases import Cases, Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import Choice, classical_orders
from statsmodels_fracoint.triangular.engine.likelihood.descent import Region
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import AVERAGE_BOUNDS, LagModel
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples

# A start this close in every order to where an earlier descent ended lies in the same basin.
_SAME_BASIN = 0.35
_MAX_ROUNDS = 8
# An integer order may lie this far below the floor of a free one: lags raise the pilot behind it.
_BELOW_FLOOR = 0.25
# A moving average starts from its autoregressive form, cut off here.
_LAGS_FOR_AVERAGES = (1, 2, 3)


class Effort(NamedTuple):
    """A fit proposes up to `breadth` lag models that lie within `margin` times log n of the best.

    A descent stops within `tolerance` of its minimum, or with `drops_laggards` once it cannot win.
    A search that `closes_gaps` also tries a costly restriction with no gap between the orders.
    """

    breadth: int
    margin: float
    tolerance: float
    drops_laggards: bool
    closes_gaps: bool = False


QUICK = Effort(2, 1.2, 0.02, True)
PRECISE = Effort(2, 1.2, 2e-3, True, closes_gaps=True)
THOROUGH = Effort(6, 4.0, 2e-3, False)
FULL_PRECISION = 1e-10


@dataclass(frozen=True, eq=False)
class Search:
    """The minimum of the penalised deviance over a `choice`, for each of the `cases`.

    A minimum above its case's `ceiling` may be overstated: what cannot get below that is not tried.
    In a case that may not mix them, the moving averages beside a VAR stay at zero.
    """

    samples: Samples
    choice: Choice
    cases: Cases
    effort: Effort = QUICK
    ceiling: Array | float = np.inf
    may_mix: Array | None = None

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
        lost = self.choice.rebates[wider.model] - self._rebates(wider)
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

    def starts(self, model: Array | int, pattern: Array | int, d: Array) -> Fits:
        """A start for every case at the orders `d`."""
        count, widest = len(d), len(self.choice.models[-1])
        points = np.full((count, d.shape[-1] + self.cases.offset.shape[-1] + widest), np.nan)
        points[:, : d.shape[-1]] = self.choice.orders.average(d)
        model, pattern = np.broadcast_to(model, count), np.broadcast_to(pattern, count)
        unknown = np.full(count, np.inf)
        return Fits(np.arange(count), model, pattern, points, unknown, unknown)

    def solve(self, starts: Fits, best: Array | None = None) -> Fits:
        """Descend from each start; those that cannot beat their case's `best` may stop early."""
        starts = starts.take(self._has_plausible_orders(starts))
        points, criterion, hope = (part.copy() for part in starts[3:])
        best = None if best is None or not self.effort.drops_laggards else best.copy()
        penalty = self.penalties(starts)
        for numbers in batches(self.samples, self.choice.models, np.unique(starts.model)):
            ceiling = (np.inf if best is None else best[starts.case]) - penalty
            places = [np.flatnonzero(starts.model == number) for number in numbers]
            tasks = [self._task(starts.take(at), ceiling[at]) for at in places]
            descents = descend_together(self.samples, tasks, self.effort.tolerance)
            for at, found in zip(places, descents, strict=True):
                points[at, : found.points.shape[-1]] = found.points
                criterion[at], hope[at] = found.value + penalty[at], found.hope + penalty[at]
                if best is not None:
                    np.minimum.at(best, starts.case[at], criterion[at])
        return starts._replace(points=points, criterion=criterion, hope=hope)

    def penalties(self, fits: Fits) -> Array:
        """What the `fits` pay for their lags and free orders."""
        return self.choice.penalties[fits.model, fits.pattern] - self._rebates(fits)

    def polished(self, fits: Fits) -> Fits:
        """The same fits, with those that may be best taken to full precision."""
        is_close = fits.criterion < fits.best().criterion[fits.case] + 10 * self.effort.tolerance
        exact = replace(self, effort=THOROUGH._replace(tolerance=FULL_PRECISION))
        return exact.solve(fits.take(is_close)).join(fits.take(~is_close))

    def by_model(self, fits: Fits) -> Iterator[tuple[Array, LagModel, Array]]:
        """Which of the `fits` have each lag model, that model, and their points without padding."""
        shared = fits.points.shape[-1] - len(self.choice.models[-1])
        for number in np.unique(fits.model):
            at, model = np.flatnonzero(fits.model == number), self.choice.models[number]
            yield at, model, fits.points[at, : shared + len(model)]

    def region(self, fits: Fits, model: LagModel) -> Region:
        """Where the points of the `fits` may move, if all have this `model`."""
        orders, cases, size = self.choice.orders, self.cases.take(fits.case), model.size
        count, fixed = size + cases.offset.shape[-1], self._fixed_orders(fits)
        pools, is_free = np.zeros((size, size)), np.isnan(fixed)
        for members in orders.members:
            pools[members, members[0]] = 1.0
        span = np.tile(np.eye(count + len(model)), (len(fixed), 1, 1))
        span[:, :size, :size] = pools * is_free[:, None]
        span[:, size:count, size:count] = cases.projector
        lower, upper = np.full(span.shape[:2], -np.inf), np.full(span.shape[:2], np.inf)
        averages = slice(count, count + len(model.averaged))
        lower[:, averages], upper[:, averages] = AVERAGE_BOUNDS
        if model.is_coupled and self.may_mix is not None:
            lower[~self.may_mix[fits.case], averages] = 0.0
        lower[:, :size], upper[:, :size] = self.order_bounds(fits)
        return Region(span, lower, upper)

    def order_bounds(self, fits: Fits) -> tuple[Array, Array]:
        """The lowest and the highest orders open to the `fits`; equal where an order is fixed."""
        orders, fixed = self.choice.orders, self._fixed_orders(fits)
        lower, upper = self.cases.lower[fits.case], orders.spread(orders.box[1][None], np.inf)
        return np.where(np.isnan(fixed), lower, fixed), np.where(np.isnan(fixed), upper, fixed)

    @property
    def _margin(self) -> float:
        return self.effort.margin * np.log(self.samples.nobs)

    def _rebates(self, fits: Fits) -> Array:
        return self.choice.rebates[fits.model] * self.cases.may_be_rich[fits.case]

    def _to_beat(self, fits: Fits) -> Array:
        return np.minimum(fits.best().criterion, self.ceiling)

    def _fixed_orders(self, fits: Fits) -> Array:
        known = self.cases.known[fits.case]
        return np.where(np.isnan(known), self.choice.patterns[fits.pattern], known)

    def _has_plausible_orders(self, fits: Fits) -> Array:
        """False where a pattern's order is so low that a unit root in the lags must make it up."""
        cases = self.cases.take(fits.case)
        shortfall = cases.lower - self.choice.patterns[fits.pattern]
        is_implausible: Array = np.any((shortfall > _BELOW_FLOOR) & np.isnan(cases.known), axis=-1)
        return ~is_implausible

    def _task(self, starts: Fits, ceiling: Array) -> Task:
        """The descents from `starts` that all have one model."""
        model, rows = self.choice.models[starts.model[0]], self.cases.rows[starts.case]
        region = self.region(starts, model)
        return Task(model, rows, self._completed(starts, region), region, ceiling)

    def _completed(self, starts: Fits, region: Region) -> Array:
        """The points of one model's `starts`, moved into their regions and with the gaps filled."""
        samples, cases = self.samples, self.cases.take(starts.case)
        model, size = self.choice.models[starts.model[0]], len(samples.system)
        count = size + cases.offset.shape[-1]
        points = np.clip(starts.points[:, : count + len(model)], region.lower, region.upper)
        d, coordinates, coefficients = np.split(points, [size, count], axis=-1)
        is_cold = np.isnan(coordinates).any(axis=-1)
        coordinates[is_cold] = 0.0
        coordinates[:] = np.vecdot(cases.projector, coordinates[:, None]) + cases.offset
        if is_cold.any():
            cold = cases.take(is_cold)
            coordinates[is_cold] += self._term_changes(cold, d[is_cold], coordinates[is_cold])
        if (lacking := np.isnan(coefficients).any(axis=-1)).any():
            lags = _LAGS_FOR_AVERAGES if model.averaged else model.lags or (1,)
            moments = self._moments(cases.rows[lacking], points[lacking], lags)
            coefficients[lacking] = model.least_squares(moments, lags)[0]
        return np.clip(points, region.lower, region.upper)

    def _term_changes(self, cases: Cases, d: Array, coordinates: Array) -> Array:
        """Refit the terms after filtering: fitted in levels, they leave a huge first error."""
        samples, change = self.samples, np.zeros(coordinates.shape)
        system = samples.system
        for at in pieces(len(d), len(system.owner) * samples.z.shape[-1]):
            filtered = samples.filtered(cases.rows[at], d[at])
            u = samples.errors(filtered, coordinates[at])[:, 0]
            for i, where in enumerate(system.slices):
                terms = np.arange(where.start, where.start + len(system.terms[i]))
                change[at, terms] = least_squares(u[:, i], filtered[:, 0, terms + i])[0]
        return np.vecdot(cases.projector, change[:, None])

    def _moments(self, rows: Array, points: Array, lags: Lags) -> Array:
        """The moments of the filtered errors at lags (0, *`lags`)."""
        samples, size = self.samples, len(self.samples.system)
        count, parts = size + len(samples.system.owner), []
        for at in pieces(len(rows), (count + size * len(lags)) * samples.z.shape[-1]):
            filtered = samples.filtered(rows[at], points[at, :size])
            u = samples.errors(filtered, points[at, size:count])[:, 0]
            parts.append(lagged_moments(u, (0, *lags), samples.burn))
        return np.concatenate(parts)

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
            is_new = np.isinf(apart) | (apart > _SAME_BASIN) & np.isnan(self._fixed_orders(starts))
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
        best = best.take(self._rebates(best) > 0)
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
        moments = self._moments(self.cases.rows[sources.case], sources.points, choice.lags)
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
