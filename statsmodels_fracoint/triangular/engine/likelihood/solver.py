"""Descents from given starts, each within what its case and its candidate allow."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, pieces
from statsmodels_fracoint.core.numerics.linalg import least_squares
from statsmodels_fracoint.core.numerics.varma import Lags, lagged_moments
from statsmodels_fracoint.triangular.engine.likelihood.batching import (
    Task,
    batches,
    descend_together,
)
from statsmodels_fracoint.triangular.engine.likelihood.cases import Cases, Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import Choice
from statsmodels_fracoint.triangular.engine.likelihood.descent import Region
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import AVERAGE_BOUNDS, LagModel
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples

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
class Solver:
    """Local minima of the penalised deviance, for the `cases` and the candidates of a `choice`.

    In a case that may not mix them, the moving averages beside a VAR stay at zero.
    """

    samples: Samples
    choice: Choice
    cases: Cases
    effort: Effort = QUICK
    may_mix: Array | None = field(default=None, kw_only=True)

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
            tasks = [self.task(starts.take(at), ceiling[at]) for at in places]
            descents = descend_together(self.samples, tasks, self.effort.tolerance)
            for at, found in zip(places, descents, strict=True):
                points[at, : found.points.shape[-1]] = found.points
                criterion[at], hope[at] = found.value + penalty[at], found.hope + penalty[at]
                if best is not None:
                    np.minimum.at(best, starts.case[at], criterion[at])
        return starts._replace(points=points, criterion=criterion, hope=hope)

    def penalties(self, fits: Fits) -> Array:
        """What the `fits` pay for their lags and free orders."""
        return self.choice.penalties[fits.model, fits.pattern] - self.rebates(fits)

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

    def task(self, starts: Fits, ceiling: Array) -> Task:
        """The descents from `starts` that all have one model."""
        model, rows = self.choice.models[starts.model[0]], self.cases.rows[starts.case]
        region = self.region(starts, model)
        return Task(model, rows, self._completed(starts, region), region, ceiling)

    def region(self, fits: Fits, model: LagModel) -> Region:
        """Where the points of the `fits` may move, if all have this `model`."""
        orders, cases, size = self.choice.orders, self.cases.take(fits.case), model.size
        count, fixed = size + cases.offset.shape[-1], self.fixed_orders(fits)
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
        orders, fixed = self.choice.orders, self.fixed_orders(fits)
        lower, upper = self.cases.lower[fits.case], orders.spread(orders.box[1][None], np.inf)
        return np.where(np.isnan(fixed), lower, fixed), np.where(np.isnan(fixed), upper, fixed)

    def rebates(self, fits: Fits) -> Array:
        """What the `fits` get back for long lags."""
        return self.choice.rebates[fits.model] * self.cases.may_be_rich[fits.case]

    def fixed_orders(self, fits: Fits) -> Array:
        """The orders that each fit's case or pattern fixes, and NaN for the others."""
        known = self.cases.known[fits.case]
        return np.where(np.isnan(known), self.choice.patterns[fits.pattern], known)

    def moments(self, rows: Array, points: Array, lags: Lags) -> Array:
        """The moments of the filtered errors at lags (0, *`lags`)."""
        samples, size = self.samples, len(self.samples.system)
        count, parts = size + len(samples.system.owner), []
        for at in pieces(len(rows), (count + size * len(lags)) * samples.z.shape[-1]):
            filtered = samples.filtered(rows[at], points[at, :size])
            u = samples.errors(filtered, points[at, size:count])[:, 0]
            parts.append(lagged_moments(u, (0, *lags), samples.burn))
        return np.concatenate(parts)

    def _has_plausible_orders(self, fits: Fits) -> Array:
        """False where a pattern's order is so low that a unit root in the lags must make it up."""
        cases = self.cases.take(fits.case)
        shortfall = cases.lower - self.choice.patterns[fits.pattern]
        is_implausible: Array = np.any((shortfall > _BELOW_FLOOR) & np.isnan(cases.known), axis=-1)
        return ~is_implausible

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
            moments = self.moments(cases.rows[lacking], points[lacking], lags)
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
