"""One chunk of a Monte Carlo study: draw samples, then fit and test them by each method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, pieces
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.triangular.engine.fit import Estimates, Fitter
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, sandwich_factors
from statsmodels_fracoint.triangular.engine.likelihood.persistence import order_ratios
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, likelihood_ratios
from statsmodels_fracoint.triangular.engine.methods import (
    Plan,
    estimate,
    likelihood_estimates,
    likelihood_of,
)
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import (
    Bootstrap,
    profiled_parameters,
)
from statsmodels_fracoint.triangular.engine.sampling.calibration import (
    Calibration,
    bartlett_factors,
)
from statsmodels_fracoint.triangular.engine.sampling.generate import Design
from statsmodels_fracoint.triangular.engine.sampling.world import Worlds
from statsmodels_fracoint.triangular.engine.spec import UNWEIGHTED
from statsmodels_fracoint.triangular.engine.system import System


class Arm(NamedTuple):
    """One method in a study, with the true `params` and orders `d`, and the `hypothesis` to test.

    `cov_draws` and `test_draws` are the draws behind the `cov_type` and of the bootstrap test, or
    zero. Either is `wild` or not.
    """

    system: System
    plan: Plan
    params: Array
    d: Array
    hypothesis: Restriction
    cov_type: str = "asymptotic"
    cov_draws: int = 0
    test_draws: int = 0
    wild: bool = False


class Study(NamedTuple):
    """A design and the methods to try on it. All methods see the same samples."""

    design: Design
    arms: list[Arm]

    def run(self, rng: np.random.Generator, size: int) -> Array:
        """Errors and p-values, (size, 2, outcomes): each arm's parameters, orders and test."""
        z = self.design.draw(rng, size)
        fitters = {arm.system: Fitter(arm.system, z) for arm in self.arms}
        seed = rng.integers(2**63)
        trials = [Trial(arm, fitters[arm.system], np.random.default_rng(seed)) for arm in self.arms]
        return np.concatenate([trial.outcomes() for trial in trials], axis=-1)


@dataclass(frozen=True, eq=False)
class Trial:
    """One arm on a batch of samples.

    An interval covers the truth if the test that it inverts does not reject it, so no interval
    need be traced.
    """

    arm: Arm
    fitter: Fitter
    rng: np.random.Generator

    def outcomes(self) -> Array:
        """The errors and the test's statistic, above the p-values of the true values."""
        arm, found = self.arm, self.found
        errors = np.column_stack([found.params - arm.params, found.d - arm.d])
        statistic = arm.hypothesis.wald(found.params, found.cov)
        pvalues = [self.coefficient_pvalues(), self.order_pvalues(), self.test_pvalues()]
        return np.stack([np.column_stack([errors, statistic]), np.column_stack(pvalues)], axis=1)

    @cached_property
    def found(self) -> Estimates:
        """The estimates."""
        if self.arm.plan.method != "mle":
            return estimate(self.fitter, self.arm.plan)
        search, fits = self.likelihood.select()
        return likelihood_estimates(self.likelihood, search, fits.best(), self.arm.plan.fuller)

    @cached_property
    def likelihood(self) -> Likelihood:
        """The samples' likelihood."""
        return likelihood_of(self.fitter, self.arm.plan)

    def coefficient_pvalues(self) -> Array:
        """The p-value of each parameter's true value, as ``conf_int`` would judge it."""
        arm, found, count = self.arm, self.found, len(self.arm.params)
        ratios = np.abs(found.params - arm.params) / np.sqrt(diagonal(found.cov))
        if arm.cov_type == "none":
            return np.full(ratios.shape, np.nan)
        if arm.cov_type == "asymptotic":
            return 2 * special.ndtr(-ratios)
        if arm.plan.method == "mle":
            pvalues = special.chdtrc(1, ratios**2 / self._factors[:, :count])
        else:
            bootstrap = Bootstrap(self._worlds.at_estimates(), arm.system, arm.plan, arm.wild)
            draws = self._draws(lambda rng, size: bootstrap.draw(rng, size).ratios, arm.cov_draws)
            pvalues = _shares(draws, ratios)
        for j in self._profiled:
            truth = Restriction(np.eye(count)[j, None], arm.params[j, None])
            pvalues[:, j] = self._pvalues(truth, 0)
        return pvalues

    def order_pvalues(self) -> Array:
        """The p-value of each true order, as ``d_conf_int`` would judge it."""
        found, count = self.found, len(self.arm.params)
        pvalues = 2 * special.ndtr(-np.abs(found.d - self.arm.d) / found.d_bse)
        if self.arm.cov_type in ("likelihood", "bootstrap"):
            for members in self.arm.plan.orders.members:
                ratio = order_ratios(self.likelihood, members, self.arm.d[members[:1]])
                factor = self._sandwich[:, count + members[0]]
                pvalues[:, members] = special.chdtrc(1, ratio / factor)[:, None]
        return pvalues

    def test_pvalues(self) -> Array:
        """The p-value of the arm's hypothesis, as ``wald_test`` would give it."""
        return self._pvalues(self.arm.hypothesis, self.arm.test_draws)

    def _pvalues(self, restriction: Restriction, draws: int) -> Array:
        arm, found, df = self.arm, self.found, len(restriction.values)
        draws = draws or arm.cov_draws * (arm.cov_type == "bootstrap")
        statistic = restriction.wald(found.params, found.cov)
        if arm.plan.method == "mle" and (draws or arm.cov_type == "likelihood"):
            statistic = likelihood_ratios(self.likelihood, Hypothesis(restriction))
        if draws:
            bootstrap = Bootstrap.of_test(self._worlds, restriction, arm.wild)
            return _shares(
                self._draws(partial(bootstrap.statistics, restriction), draws), statistic
            )
        if arm.cov_type == "likelihood":
            factors = self._factors[:, np.flatnonzero(restriction.involved)]
            statistic = statistic / factors.mean(axis=-1)
        return special.chdtrc(df, np.where(arm.plan.method in UNWEIGHTED, np.nan, statistic))

    @cached_property
    def _profiled(self) -> Array:
        return profiled_parameters(self.arm.system, np.fmax.reduce(self.found.cov))

    @cached_property
    def _sandwich(self) -> Array:
        return sandwich_factors(self.likelihood)

    @cached_property
    def _factors(self) -> Array:
        arm = self.arm
        which = self._profiled[arm.system.regressor[self._profiled] >= 0]
        if not (arm.cov_draws and len(which)):
            return self._sandwich
        calibration = Calibration.of(self._worlds, arm.wild)
        ratios = self._draws(partial(calibration.ratios, which), arm.cov_draws)
        return bartlett_factors(ratios, which, len(arm.params))

    @cached_property
    def _worlds(self) -> Worlds:
        # A thorough search for its sake alone would triple the time of a two-step study.
        searched = self.likelihood if self.arm.plan.method == "mle" else None
        return Worlds(self.arm.system, self.fitter.z, self.arm.plan, searched)

    def _draws(self, experiment: Callable[[np.random.Generator, int], Array], draws: int) -> Array:
        """An experiment's results for each draw and sample: (draws, batch, ...)."""
        z = self.fitter.z
        rows = [
            experiment(self.rng, part.stop - part.start) for part in pieces(draws, z.size, 2**17)
        ]
        return np.concatenate(rows).reshape(draws, len(z), *rows[0].shape[1:])


def _shares(draws: Array, observed: Array) -> Array:
    """For every sample, where its `observed` size falls among its own bootstrap's `draws`."""
    beyond, succeeded = 1 + (draws >= observed).sum(axis=0), 1 + np.isfinite(draws).sum(axis=0)
    return np.where(
        np.isfinite(observed) & (succeeded > len(draws) / 2), beyond / succeeded, np.nan
    )
