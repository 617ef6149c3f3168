"""Bartlett's correction of the slopes' likelihood ratios, by a bootstrap (Rocke, 1989).

An interval ends where its test turns, so the draws come from fits at those ends. At the estimates,
the errors have too little memory in just the samples whose slopes are far off.
"""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.likelihood.ratio import at_values, likelihood_ratios
from statsmodels_fracoint.triangular.engine.methods import Plan
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Bootstrap
from statsmodels_fracoint.triangular.engine.sampling.world import World, Worlds
from statsmodels_fracoint.triangular.engine.system import System


class Calibration(NamedTuple):
    """An experiment for the runner, in the worlds at both `ends` of each sample's intervals."""

    ends: World
    system: System
    plan: Plan
    wild: bool

    @classmethod
    def of(cls, worlds: Worlds, wild: bool) -> "Calibration":
        """The calibration of the samples behind the `worlds`."""
        return cls(worlds.at_ends(), worlds.system, worlds.plan, wild)

    def ratios(self, which: Array, rng: np.random.Generator, size: int) -> Array:
        """Draws, (size * batch, len(which)), of the ratios for true values of those parameters."""
        batch = len(self.ends.params) // 2
        sides = (rng.integers(2) + np.arange(size)) % 2
        world = self.ends.take((batch * sides[:, None] + np.arange(batch)).ravel())
        likelihood = Bootstrap(world, self.system, self.plan, self.wild).likelihood(rng, 1)
        count, values = size * batch, world.params[:, which].ravel()
        truth = at_values(np.tile(which, count), values, len(self.system.owner))
        rows = np.repeat(np.arange(count), len(which))
        return likelihood_ratios(likelihood, truth, rows).reshape(count, -1)


def bartlett_factors(ratios: Array, which: Array, count: int) -> Array:
    """What to divide each parameter's likelihood ratio by, from draws (draws, ..., len(which)).

    That is its mean, but at least one. The parameters not among `which` get the
    average of those that are.
    """
    is_finite = np.isfinite(ratios)
    means = np.where(is_finite, ratios, 0.0).sum(axis=0) / np.maximum(is_finite.sum(axis=0), 1)
    means = np.maximum(means, 1.0)
    factors = np.repeat(means.mean(axis=-1, keepdims=True), count, axis=-1)
    factors[..., which] = means
    return factors


def factor_leeway(ratios: Array) -> tuple[float, float]:
    """The least and the greatest multiple of a factor that other draws might give.

    They lie two standard errors from the means of the `ratios`, (draws, parameters).
    """
    ratios = ratios[np.isfinite(ratios).all(axis=-1)]
    errors = ratios.std(axis=0) / np.sqrt(len(ratios))
    low, factors, high = np.maximum(ratios.mean(axis=0) + np.outer([-2, 0, 2], errors), 1.0)
    return float((low / factors).min()), float((high / factors).max())
