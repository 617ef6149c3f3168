"""The bootstrap: rebuild the series from resampled innovations, and repeat the whole fit."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal
from statsmodels_fracoint.core.numerics.linalg import quadratic_form
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, likelihood_ratios
from statsmodels_fracoint.triangular.engine.methods import Plan, estimate
from statsmodels_fracoint.triangular.engine.sampling.world import World, Worlds
from statsmodels_fracoint.triangular.engine.spec import FitSpec
from statsmodels_fracoint.triangular.engine.system import System

# Each coefficient whose test is inverted, or calibrated, costs a fit in every draw.
MOST_PROFILED = 12


@dataclass(frozen=True, eq=False)
class Replicates:
    """For each draw: the errors of the parameters, their covariance, and the orders' errors."""

    errors: Array
    cov: Array
    d_errors: Array

    @classmethod
    def unpack(cls, rows: Array, count: int) -> "Replicates":
        """Split the rows that `Bootstrap.replicates` gives for `count` parameters."""
        errors, cov, d_errors = np.split(rows, [count, count + count**2], axis=-1)
        return cls(errors, cov.reshape(*rows.shape[:-1], count, count), d_errors)

    def wald(self, restriction: Restriction) -> Array:
        """The Wald statistic of each draw for the hypothesis that is true of it."""
        return quadratic_form(self.errors @ restriction.matrix.T, restriction.covariance(self.cov))

    @property
    def ratios(self) -> Array:
        """The size of each parameter's error in units of its own draw's standard error."""
        variances = diagonal(self.cov)
        return np.abs(self.errors) / np.sqrt(np.where(variances > 0, variances, np.nan))


class Bootstrap(NamedTuple):
    """Experiments for the runner. Their rows run through the world's samples, draw by draw."""

    world: World
    system: System
    plan: Plan
    wild: bool = False

    @classmethod
    def of_test(cls, worlds: Worlds, restriction: Restriction, wild: bool) -> "Bootstrap":
        """The bootstrap whose `statistics` test the `restriction`."""
        is_ratio = worlds.plan.method == "mle"
        world = worlds.under(Hypothesis(restriction)) if is_ratio else worlds.for_wald(restriction)
        return cls(world, worlds.system, worlds.plan, wild)

    def statistics(self, restriction: Restriction, rng: np.random.Generator, size: int) -> Array:
        """Draws of the method's own statistic: the likelihood ratio after "mle", or else Wald's."""
        if self.plan.method == "mle":
            return self.ratios(Hypothesis(restriction), rng, size)
        return self.draw(rng, size).wald(restriction)

    def ratios(self, hypothesis: Hypothesis, rng: np.random.Generator, size: int) -> Array:
        """Draws of the likelihood ratio of a `hypothesis`."""
        return likelihood_ratios(self.likelihood(rng, size), hypothesis)

    def likelihood(self, rng: np.random.Generator, size: int) -> Likelihood:
        """The likelihood of new samples."""
        plan, z = self.plan, self.world.draw(rng, size, self.wild)
        return Likelihood(self.system, z, plan.choice, plan.burn, plan.constraint)

    def ratios_of_squares(self, restricted: FitSpec, rng: np.random.Generator, size: int) -> Array:
        """Draws of the likelihood ratio for `restricted` orders and lags, at the first step."""
        fitter = Fitter(self.system, self.world.draw(rng, size, self.wild))
        return fitter.likelihood_ratio(self.plan, restricted)

    def replicates(self, rng: np.random.Generator, size: int) -> Array:
        """Draws of the estimation errors, packed in rows."""
        draws = self.draw(rng, size)
        flat_cov = draws.cov.reshape(len(draws.cov), -1)
        return np.concatenate([draws.errors, flat_cov, draws.d_errors], axis=-1)

    def draw(self, rng: np.random.Generator, size: int) -> Replicates:
        """Repeat the fit on new samples, and compare it with the world's own values."""
        found = estimate(Fitter(self.system, self.world.draw(rng, size, self.wild)), self.plan)
        params = np.tile(self.world.params[:, : len(self.system.owner)], (size, 1))
        d = np.tile(self.world.d[:, : len(self.system)], (size, 1))
        return Replicates(found.params - params, found.cov, found.d - d)


def profiled_parameters(system: System, cov: Array) -> Array:
    """The coefficients whose tests a fit inverts: the slopes, and then the relations' trends."""
    trends = [
        where.start + j
        for equation, where in zip(system.equations, system.slices, strict=True)
        for j in range(equation.n_trends if equation.regressors else 0)
    ]
    wanted = np.r_[np.flatnonzero(system.regressor >= 0), trends].astype(int)
    return wanted[np.diag(cov)[wanted] > 0][:MOST_PROFILED]
