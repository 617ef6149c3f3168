"""The half-lives on the rim of one sample's confidence region for its orders and lags."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.triangular.engine.forecast import error_responses, own_half_life
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.likelihood.maximum import (
    Likelihood,
    covariance,
    log_information,
    solution,
)
from statsmodels_fracoint.triangular.engine.likelihood.ratio import adjusted, at_orders, fit_null
from statsmodels_fracoint.triangular.engine.likelihood.search import Search
from statsmodels_fracoint.triangular.engine.sampling.inversion import ScoreCurve

_POINTS_IN_INTERVAL = 9
# Later responses move with the sum of the lags.
_HORIZONS = 2 ** np.arange(7)


def half_life_range(
    likelihood: Likelihood, equation: int, curve: ScoreCurve | None, factor: float, target: float
) -> tuple[float, float]:
    """The shortest and the longest half-life of an `equation`, whose order has this `curve`.

    The region is where the likelihood ratio, over `factor`, stays below the square of `target`.
    """
    critical = np.array([factor * target**2])
    if curve is None:
        # Small lags lengthen or shorten the response much, and no one criterion finds just those.
        versions = dict.fromkeys([likelihood.without_rebates(), likelihood, likelihood.sieve])
        rims = [_rim(each.search, each.best, equation, critical) for each in versions]
    else:
        orders, (lower, upper) = likelihood.choice.orders, curve.accepted(target).T
        values = np.linspace(lower, upper, _POINTS_IN_INTERVAL).ravel()
        members = orders.members[orders.parameter[equation]]
        hypothesis = at_orders(members, values, len(orders.known))
        null = fit_null(likelihood, hypothesis, np.zeros(len(values), dtype=int))
        spare = np.maximum(critical - adjusted(likelihood, null), 0.0)
        rims = [_rim(null.search, null.best, equation, spare)]
    lives: list[float] = []
    for short_run, d in chain(*rims):
        # Long half-lives are slow to find, and beside an infinite one only the shortest matters.
        if np.inf not in lives or not _outlasts(short_run, d, equation, min(lives)):
            lives.append(own_half_life(short_run, d, equation))
    return min(lives, default=0.0), max(lives, default=np.inf)


def _outlasts(short_run: Varma, d: Array, equation: int, life: float) -> bool:
    """Whether an `equation`'s own response is still at least one half just after `life` periods."""
    if np.isinf(life):
        return False
    responses = error_responses(short_run, d, np.eye(len(d))[equation], int(life) + 1)
    return bool(abs(responses[equation, -1]) >= 0.5)


def _rim(search: Search, fits: Fits, equation: int, spare: Array) -> Iterator[tuple[Varma, Array]]:
    """The `fits` after their `spare` deviance has gone to lowering or raising a response.

    That is the sum of the `equation`'s own lags, and its own response at several horizons.
    """
    size, count = len(search.samples.system), 1 + len(_HORIZONS)
    first = size + len(search.samples.system.owner)
    gradients = np.zeros((len(fits.case), count, fits.points.shape[-1]))
    for j, found in _members(search, fits):
        model = search.choice.models[fits.model[j]]
        own = _response_gradients(model, *found, equation)
        gradients[j, :, first : first + len(model)] = [model.own_coefficients(equation), *own]
    directions = gradients @ covariance(search, fits)
    variances = np.vecdot(directions, gradients)
    units = directions / np.sqrt(np.where(variances > 0, variances, np.inf))[..., None]
    information = log_information(search, fits).repeat(count)
    fits, spare = fits.take(np.arange(len(spare)).repeat(count)), spare.repeat(count)

    def moved(deviance: Array, sign: int) -> Fits:
        points = fits.points + sign * np.sqrt(deviance)[:, None] * units.reshape(fits.points.shape)
        # Where the information is singular, the step is infinite.
        points[:, :size] = np.clip(points[:, :size], *search.order_bounds(fits))
        return fits._replace(points=points)

    # Estimated coefficients pull a root down as they do an order, so the same adjustment applies.
    relief = np.fmax(information - log_information(search, moved(spare, 1)), 0.0)
    rim = moved(spare, -1).join(moved(spare + relief, 1))
    return (found for _, found in _members(search, rim))


def _response_gradients(model: LagModel, short_run: Varma, d: Array, equation: int) -> Array:
    """Of an `equation`'s own response at each horizon, in the `model`'s coefficients.

    A lag carries what the shock does to its source on to its target, whose own shock then reaches
    the equation. Moving averages are left aside: any direction leads to a point of the rim.
    """
    shocks, steps = np.eye(len(d)), _HORIZONS[-1]
    onward = error_responses(short_run, d, shocks, steps)[:, equation]
    caused = error_responses(short_run, 0 * d, shocks[equation], steps)
    gradients = np.zeros((len(_HORIZONS), len(model)))
    for k, (lag, target, source) in enumerate(model.entries, len(model.averaged)):
        effects = np.r_[np.zeros(lag), np.convolve(onward[target], caused[source])]
        gradients[:, k] = effects[_HORIZONS]
    return gradients


def _members(search: Search, fits: Fits) -> Iterator[tuple[int, tuple[Varma, Array]]]:
    """The position of each fit that has not failed, with its short-run model and its orders."""
    found = solution(search, fits)
    cov, ar, ma = found.short_run.cov, found.short_run.ar, found.short_run.ma
    for j in np.flatnonzero(np.isfinite(diagonal(cov)).all(axis=-1)).tolist():
        yield j, (Varma(cov[j], ar[j], ma[j]), found.d[j])
