"""The likelihood of a batch of samples: its maximum, and the estimates at any fit."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, transpose
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import gram, inverse_covariance
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import Varma, log_det
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.triangular.engine.likelihood.cases import Cases, Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import Choice, classical_orders
from statsmodels_fracoint.triangular.engine.likelihood.descent import principal_axes
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance, Expansion
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import with_averages_last
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples
from statsmodels_fracoint.triangular.engine.likelihood.search import Search
from statsmodels_fracoint.triangular.engine.likelihood.solver import QUICK, THOROUGH
from statsmodels_fracoint.triangular.engine.system import System

# Halfway to where a unit root in the lags would stand in for a whole order.
FARTHEST_FROM_PILOT = 0.5
# Over root n: five standard errors of an order that is estimated without lags.
_CLEARLY_NEGATIVE = -4.0
# Scores are differences over this share of a standard error.
_SCORE_STEP = 1e-3


class Solution(NamedTuple):
    """The parameters, orders, short-run model and innovations of some fits.

    `far_start` has the first error of each equation that starts far from equilibrium, or zero.
    """

    params: Array
    d: Array
    short_run: Varma
    innovations: Array
    far_start: Array


class Likelihood:
    """The likelihood of each sample in `z` under a `choice`, and under a `constraint` if given.

    With a lag to spare, an order one too low and a unit root describe the same process, and any
    slope then fits. So where there are lags, a regressor's order stays within 1/2 below its exact
    local Whittle estimate, and an error that this finds nonstationary has no negative order. A
    search that is given a `rival` estimate, (params, d), is thorough, and covers that too.

    Where lags are chosen, the samples have a loose start, and the search gives a negative order
    only if that estimate is clearly negative. Intervals still reach down to the `floors`.
    """

    def __init__(
        self,
        system: System,
        z: Array,
        choice: Choice,
        burn: int = 0,
        constraint: Restriction | None = None,
        rival: tuple[Array, Array] | None = None,
    ) -> None:
        self.system, self.choice, self.constraint, self._rival = system, choice, constraint, rival
        self.samples = Samples(system, z, burn, loose_start=len(choice.models) > 1)
        self.pilot = _pilot_orders(self.samples, choice)
        self.floors = self._floors()
        batch, count = self.samples.origin.shape
        known, unit = (
            np.tile(choice.orders.known, (batch, 1)),
            np.tile(np.eye(count), (batch, 1, 1)),
        )
        offset, everyone = np.zeros((batch, count)), np.ones(batch, bool)
        cases = Cases(np.arange(batch), known, self._lowest(), unit, offset, everyone)
        self.cases = cases if constraint is None else cases.restricted(self.samples, constraint)
        self.is_thorough = rival is not None
        effort = THOROUGH if self.is_thorough else QUICK
        self.search = Search(self.samples, choice.with_free_orders(), self.cases, effort)

    @cached_property
    def fits(self) -> Fits:
        """Every descent of the search with free orders, on which all inference rests."""
        if not self.is_thorough:
            return self.search.from_scratch(self.pilot, *self._middle_starts())
        fits = self.search.from_scratch(self.pilot, *self._further_starts())
        return self.search.polished(fits.distinct(THOROUGH.tolerance))

    @cached_property
    def best(self) -> Fits:
        """The maximum for each sample, with free orders."""
        return self.fits.best()

    @cached_property
    def covariance(self) -> Array:
        """The inverse Hessian at the `best` fits, where only the `floors` count as bounds."""
        cases = self.cases._replace(lower=self.floors)
        return covariance(replace(self.search, cases=cases), self.best)

    def select(self) -> tuple[Search, Fits]:
        """The search among all candidates, those with integer orders included, and its descents."""
        search = replace(self.search, choice=self.choice)
        if len(self.choice.patterns) == 1:
            return search, self.fits
        fits = search.from_free_orders(self.fits, self.pilot)
        return search, search.polished(self._off_floors(search, fits))

    @cached_property
    def lenient(self) -> "Likelihood":
        """The likelihood for tests of coefficients: lags come cheaper, and orders may be negative.

        An order that stopped at zero would make the test too cautious where that is its true value.
        Unless chosen lags compete with free orders, this likelihood serves as it is.
        """
        if len(self.choice.models) == 1 or not self.choice.orders.members:
            return self
        return self._unsearched(self.choice.as_lenient(), self.floors)

    @cached_property
    def sieve(self) -> "Likelihood":
        """The likelihood from which a bootstrap takes its lags. Its quick search starts from here.

        Its orders stop at zero: the samples whose slopes are far off are those in which a negative
        order seems to fit, and draws with that order would have too little memory.
        """
        if len(self.choice.models) == 1:
            return self
        choice = self.choice.as_sieve()
        other = self._unsearched(choice, self._lowest())
        other.search, other.is_thorough = replace(other.search, effort=QUICK), False
        numbers = np.array([choice.models.index(model) for model in self.choice.models])
        found, size = self.best.points, len(self.system)
        start = other.search.starts(numbers[self.best.model], 0, found[:, :size])
        start.points[:, : found.shape[-1]] = found
        other.fits = other.search.from_scratch(self.pilot, start)
        return other

    def without_rebates(self) -> "Likelihood":
        """The likelihood with BIC's lags, where some sample has taken cheaper ones."""
        if not self.choice.rebates[self.best.model].any():
            return self
        return self._unsearched(replace(self.choice, is_bridge=False), self._lowest())

    def parameter_covariance(self) -> tuple[Array, Array]:
        """The inverse Hessian at the `best` fits: of the parameters, and the orders' variances."""
        cov, to_params = self.covariance, self.samples.to_params
        size = len(self.system)
        coordinates = slice(size, size + to_params.shape[-1])
        of_params = to_params @ cov[:, coordinates, coordinates] @ transpose(to_params)
        return of_params, diagonal(cov)[:, :size]

    def _unsearched(self, choice: Choice, lower: Array) -> "Likelihood":
        other = copy(self)
        other.choice, other.cases = choice, self.cases._replace(lower=lower)
        other.search = replace(self.search, choice=choice.with_free_orders(), cases=other.cases)
        for cached in ("fits", "best", "covariance", "lenient", "sieve"):
            vars(other).pop(cached, None)
        return other

    def _off_floors(self, search: Search, fits: Fits) -> Fits:
        """The `fits` but those that a regressor's floor has stopped, where others remain.

        They are no maxima, but on their way to a unit root in the lags, at which any slope fits.
        """
        lower, upper = search.order_bounds(fits)
        is_floor = (classical_orders(self.system) > 0) & (lower > 0) & (lower < upper)
        is_floor &= lower > self.choice.orders.bounds[:, 0]
        is_stopped = np.any(is_floor & (fits.points[:, : len(self.system)] <= lower), axis=-1)
        has_other = np.isin(fits.case, fits.case[~is_stopped & np.isfinite(fits.criterion)])
        return fits.take(~(is_stopped & has_other))

    def _floors(self) -> Array:
        orders = self.choice.orders
        lower, upper = (orders.spread(ends[None], np.nan) for ends in orders.box)
        if not (self.choice.lags and self.choice.has_floors):
            return np.broadcast_to(lower, self.pilot.shape)
        of_error = np.where(self.pilot > 0.5, 0.0, -np.inf)
        floor = np.where(
            classical_orders(self.system) > 0, self.pilot - FARTHEST_FROM_PILOT, of_error
        )
        if self._rival is not None:
            floor = np.fmin(floor, self._rival[1] - 0.25)
        for members in orders.members:
            floor[:, members] = floor[:, members].min(axis=-1, keepdims=True)
        return np.maximum(np.minimum(floor, upper - 0.5), lower)

    def _lowest(self) -> Array:
        """Where the search stops each order.

        Fitted coefficients absorb the lowest frequencies. A negative order then seems to fit, with
        a root near one or in place of a moving average. In an error it makes the slopes look too
        precise, and in a regressor it hides the gap.
        """
        choice, upper = self.choice, self.choice.orders.bounds[:, 1]
        if not (len(choice.models) > 1 and choice.has_floors):
            return self.floors
        is_raised = (upper > 0) & (self.pilot > _CLEARLY_NEGATIVE / np.sqrt(self.samples.nobs))
        for members in choice.orders.members:
            is_raised[:, members] = is_raised[:, members].all(axis=-1, keepdims=True)
        return np.where(is_raised, np.maximum(self.floors, 0.0), self.floors)

    def _middle_starts(self) -> list[Fits]:
        """Lags at the pilot orders, for the basin in which a root and an order share the work.

        Without lags an order absorbs the root, and least squares then finds no lag promising.
        """
        lagged = self.choice.first_lagged
        return [self.search.starts(lagged, 0, self.pilot)] if lagged else []

    def _further_starts(self) -> list[Fits]:
        """The rival estimate and the pilot with each short model, and each order at its floor."""
        assert self._rival is not None
        search, models, size = self.search, self.choice.models, len(self.system)
        params, d = self._rival
        shift = np.nan_to_num(params - self.samples.origin)[..., None]
        coordinates = np.linalg.solve(np.nan_to_num(self.samples.to_params), shift)[..., 0]
        starts = []
        for number, model in enumerate(models):
            if (model.lags in ((), (1,)) and not model.averaged) or len(models) == 1:
                starts.append(search.starts(number, 0, np.where(np.isnan(d), self.pilot, d)))
                starts[-1].points[:, size : size + params.shape[-1]] = coordinates
        for members in self.choice.orders.members if self.choice.lags else ():
            lowered = np.where(np.isin(np.arange(size), members), self.cases.lower, self.pilot)
            starts.append(search.starts(self.choice.first_lagged, 0, lowered))
        return starts


def _pilot_orders(samples: Samples, choice: Choice) -> Array:
    """The exact local Whittle orders of the least-squares errors, at floor(n^0.6) frequencies."""
    d = np.tile(choice.orders.known, (len(samples), 1))
    spec = MemorySpec("elw", min(int(samples.nobs**0.6), samples.nobs // 2))
    for i in np.flatnonzero(np.isnan(choice.orders.known)):
        errors, terms = samples.residuals[:, i], samples.system.terms[i]
        d[:, i] = estimate_order(errors, terms, spec, samples.burn)[0]
    return np.nan_to_num(d, nan=0.5)


def solution(search: Search, fits: Fits) -> Solution:
    """What the points of the `fits` stand for, in the data's units; NaN where one failed."""
    samples, system, models = search.samples, search.samples.system, search.choice.models
    rows, size = search.cases.rows[fits.case], len(system)
    is_usable = np.isfinite(fits.criterion)[:, None] & np.isfinite(fits.points)
    points = np.where(is_usable, fits.points, np.nan)
    d, coordinates, coefficients = np.split(points, [size, size + len(system.owner)], axis=-1)
    params, scale = samples.params(rows, coordinates), samples.scale[rows]
    longest = max(max(models[number].lags, default=0) for number in np.unique(fits.model))
    ar, ma = (np.zeros((len(rows), lags, size, size)) for lags in (longest, 1))
    for number in np.unique(fits.model):
        at = fits.model == number
        ar[at], ma[at] = models[number].matrices(coefficients[at], longest)
    ar *= (scale[:, :, None] / scale[:, None])[:, None]
    ma = ma if ma.any() else ma[:, :0]
    if any(models[number].averaged and models[number].is_coupled for number in set(fits.model)):
        ar, ma = with_averages_last(ar, ma)
    u = fractional_difference(system.errors(samples.z[rows], params), np.nan_to_num(d))
    innovations = Varma(np.eye(size), ar, ma).innovations(u)[..., samples.burn :]
    innovations[..., 0] *= samples.first_weight[rows, None]
    short_run = Varma(gram(innovations) / samples.nobs, ar, ma)
    return Solution(params, d, short_run, innovations, u[..., 0] * samples.starts_far[rows])


def covariance(search: Search, fits: Fits) -> Array:
    """The inverse Hessian in the points' coordinates: zero for what is fixed or on a bound."""
    width = fits.points.shape[-1]
    out = np.zeros((len(fits.case), width, width))
    for at, points, near in _expansions(search, fits):
        model = search.choice.models[fits.model[at[0]]]
        used, region = points.shape[-1], search.region(fits.take(at), model)
        axes, curvatures = principal_axes(near, region.directions(points, near.gradient))
        weights = 2 / np.maximum(np.abs(curvatures), 1e-12)
        out[at, :used, :used] = (axes * weights[:, None]) @ transpose(axes)
    return out


def log_information(search: Search, fits: Fits) -> Array:
    """The log determinant of the information on the coefficients, at each of the `fits`."""
    system, out = search.samples.system, np.zeros(len(fits.case))
    own = slice(len(system), len(system) + len(system.owner))
    for at, _, near in _expansions(search, fits):
        out[at] = np.linalg.slogdet(np.nan_to_num(near.information[:, own, own]))[1]
    return out


def _expansions(search: Search, fits: Fits) -> Iterator[tuple[Array, Array, Expansion]]:
    """For each lag model: which of the `fits` have it, their points, and the deviance there."""
    for at, model, found in search.by_model(fits):
        points, rows = np.nan_to_num(found), search.cases.rows[fits.case[at]]
        yield at, points, Deviance(search.samples, model).expand(rows, points)


def log_likelihood(search: Search, fits: Fits) -> Array:
    """The Gaussian log likelihood of the `fits`, in the data's units."""
    samples, size = search.samples, len(search.samples.system)
    deviance = fits.criterion - search.penalties(fits)
    rows = search.cases.rows[fits.case]
    # A regressor's intercept absorbs its first innovation, so its weight would be a mere fine.
    deviance = deviance - 2 * len(samples.system.relations) * np.log(samples.first_weight[rows])
    scales = np.log(samples.scale[rows]).sum(axis=-1)
    constant = size * (1 + np.log(2 * np.pi / samples.nobs))
    return -(deviance + samples.nobs * (2 * scales + constant)) / 2


def sandwich_factors(likelihood: Likelihood) -> Array:
    """By how much the scores' own variance exceeds what the Hessian implies, and at least one.

    A column for each parameter and then each order. That is the scale of its likelihood ratio if
    the variance of the innovations changes (White, 1982).
    """
    search, best, size = likelihood.search, likelihood.best, len(likelihood.system)
    samples, cov = search.samples, likelihood.covariance
    count = len(samples.system.owner)
    on_params = samples.to_params @ cov[:, size : size + count]
    variances = np.c_[
        np.vecdot(on_params[..., size : size + count], samples.to_params), diagonal(cov)[:, :size]
    ]
    directions = np.concatenate([on_params, cov[:, :size]], axis=1)
    directions /= np.sqrt(np.where(variances > 0, variances, np.inf))[..., None]
    here, factors = _period_likelihoods(solution(search, best)), np.ones(variances.shape)
    for j in np.flatnonzero((variances > 0).any(axis=0)):
        moved = best._replace(points=best.points + _SCORE_STEP * directions[:, j])
        scores = (_period_likelihoods(solution(search, moved)) - here) / _SCORE_STEP
        factors[:, j] = np.fmax(np.vecdot(scores, scores), 1.0)
    return factors


def _period_likelihoods(found: Solution) -> Array:
    cov, innovations = found.short_run.cov, found.innovations
    squares = (innovations * (inverse_covariance(cov) @ innovations)).sum(axis=-2)
    return -(log_det(cov)[:, None] + squares) / 2
