"""One design of `stress` at one sample size, and what can be measured on its samples."""

from functools import partial

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.numerics.arrays import pieces
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.likelihood.cases import Fits
from statsmodels_fracoint.triangular.engine.likelihood.choice import classical_orders
from statsmodels_fracoint.triangular.engine.likelihood.fuller import modified
from statsmodels_fracoint.triangular.engine.likelihood.maximum import (
    Likelihood,
    sandwich_factors,
    solution,
)
from statsmodels_fracoint.triangular.engine.likelihood.persistence import order_ratios
from statsmodels_fracoint.triangular.engine.likelihood.ratio import (
    Hypothesis,
    fit_null,
    likelihood_ratios,
)
from statsmodels_fracoint.triangular.engine.methods import likelihood_of
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Bootstrap
from statsmodels_fracoint.triangular.engine.sampling.calibration import Calibration
from statsmodels_fracoint.triangular.engine.sampling.world import Worlds
from statsmodels_fracoint.triangular.inputs.layout import Layout, regressors_from_ranks
from statsmodels_fracoint.triangular.inputs.likelihood_options import check_options

TWO_STEP = ("weighted", "gls_time")
# The fewest draws that give an exact 5% level.
DRAWS = 19
# Half of the summary's. Their noise lowers the coverage by about 0.003.
CALIBRATION_DRAWS = 50
CHI_SQUARE = 3.841


class Cell:
    """A design at one sample size, with the default settings of each method.

    Its samples are searched as a bootstrap's draws are, or if `thorough` as a fit's. Any `options`
    are those of "mle".
    """

    def __init__(self, design, nobs, thorough=False, **options):
        size = len(design.d)
        powers = [(0.0,)] + [(0.0, 1.0)] * (size - 1)
        names = [f"y{i}" for i in range(size)]
        layout = Layout(names, regressors_from_ranks(1, size), powers, "const", [], [])
        self.design, self.nobs, self.system = design, nobs, layout.system(np.empty((0, nobs)))
        self.thorough = thorough
        frequency = {4: "Q", 12: "M"}.get(design.season)
        index = frequency and pd.period_range("1970-01", periods=nobs, freq=frequency)
        plan = partial(check_options, layout, self.system, nobs, index=index)
        self.plans = {m: plan({"method": m, "pool": False})[0] for m in TWO_STEP}
        self.plans["mle"] = plan({"method": "mle", "pool": False} | options)[0]
        unit = np.eye(len(self.system.owner))
        self.slopes = Restriction(unit[1:size], np.ones(size - 1))
        self.first = Restriction(unit[1:2], np.ones(1))

    def outcomes(self, experiment, draws, seed):
        """A frame of what the `experiment` gives for each sample."""
        rng = np.random.default_rng([seed, self.nobs])
        with np.errstate(all="ignore"):
            parts = [
                pd.DataFrame(experiment(self.design.draw(rng, at.stop - at.start, self.nobs), rng))
                for at in pieces(draws, self.nobs * len(self.system), 2**18)
            ]
        return pd.concat(parts)

    def likelihood(self, z):
        """The likelihood of the samples."""
        if self.thorough:
            return likelihood_of(Fitter(self.system, z), self.plans["mle"])
        return Likelihood(self.system, z, self.plans["mle"].choice, self.plans["mle"].burn)

    def worlds(self, z):
        """The worlds of the samples' bootstraps."""
        return Worlds(self.system, z, self.plans["mle"], self.likelihood(z))

    def errors(self, z):
        """Each method's absolute error in the first slope, and that of the plain maximum."""
        likelihood = self.likelihood(z)
        search, fits = likelihood.select()
        plain = fits.best()
        best = modified(search, plain, likelihood.pilot, self.plans["mle"].fuller)
        params = {"mle": solution(search, best).params, "plain": solution(search, plain).params}
        params |= {m: Fitter(self.system, z).fit(self.plans[m]).params for m in TWO_STEP}
        return {f"error, {method}": abs(found[:, 1] - 1) for method, found in params.items()}

    def tests(self, z, rng):
        """Whether each 5% bootstrap test rejects, and whether the summary's interval covers."""
        worlds = self.worlds(z)
        found = {"size, mle": self.ratio_rejects(worlds, rng), "coverage": self.covers(worlds, rng)}
        world = worlds.for_wald(self.slopes)
        for method in TWO_STEP:
            fit = Fitter(self.system, z).fit(self.plans[method])
            wald = self.slopes.wald(fit.params, fit.cov)
            found[f"size, {method}"] = self._beats_all_draws(wald, world, method, rng)
        return found

    def ratio_rejects(self, worlds, rng):
        """Whether the bootstrap test of the likelihood ratio rejects the true slopes."""
        null = Hypothesis(self.slopes)
        ratio = likelihood_ratios(worlds.likelihood, null)
        return self._beats_all_draws(ratio, worlds.under(null), "mle", rng)

    def ratios(self, likelihood):
        """The likelihood ratio of the first slope's true value."""
        return likelihood_ratios(likelihood, Hypothesis(self.first))

    def shortfalls(self, likelihood, slope):
        """By how much the fit with that first `slope` trails every lag model from five starts."""
        null = Hypothesis(self.first._replace(values=np.array([slope], float)))
        search, best, _ = fit_null(likelihood.lenient, null)
        pilot, classical = likelihood.pilot, classical_orders(self.system)
        level = np.ones_like(pilot) * pilot[:, -1:]
        orders = pilot, 0 * pilot + classical, level, level - 0.45, classical * (level - 0.45)
        starts = [search.starts(m, 0, d) for m in range(len(search.choice.models)) for d in orders]
        return best.criterion - search.solve(Fits.join(*starts)).best().criterion

    def covers(self, worlds, rng):
        """Whether the calibrated ratio accepts the first slope. Draws only add to its factor."""
        ratio = self.ratios(worlds.likelihood)
        covered = ratio <= CHI_SQUARE
        if not covered.all():
            z = worlds.likelihood.samples.z[~covered]
            covered[~covered] = self._has_factor(z, ratio[~covered] / CHI_SQUARE, rng)
        return covered

    def _has_factor(self, z, least, rng):
        """Whether each sample's calibration gives at `least` that factor."""
        calibration = Calibration.of(self.worlds(z), wild=True)
        lacking = CALIBRATION_DRAWS * least
        for _ in range(CALIBRATION_DRAWS // 2):
            if len(rows := np.flatnonzero(lacking > 0)):
                own = calibration._replace(ends=calibration.ends.take(np.r_[rows, len(z) + rows]))
                lacking[rows] -= np.nansum(own.ratios(np.array([1]), rng, 2).reshape(2, -1), axis=0)
        return lacking <= 0

    def _beats_all_draws(self, statistic, world, method, rng):
        """The first draw that a sample does not beat settles it (Besag and Clifford, 1991)."""
        if np.isnan(statistic).any():
            raise ValueError(f"A fit by {method} failed.")
        beats = np.ones(len(statistic), bool)
        for _ in range(DRAWS):
            if len(rows := np.flatnonzero(beats)):
                own = Bootstrap(world.take(rows), self.system, self.plans[method], self.design.wild)
                beats[rows] = ~(own.statistics(self.slopes, rng, 1) >= statistic[rows])
        return beats

    def orders(self, likelihood):
        """The scaled likelihood ratios of the true orders of the error and the first regressor."""
        size, found = len(self.system), {}
        factors = sandwich_factors(likelihood)[:, -size:]
        for i, name in enumerate(("error's d", "x's d")):
            truth = np.array(self.design.d[i : i + 1], float)
            found[name] = order_ratios(likelihood, np.array([i]), truth) / factors[:, i]
            # An interval reaches below neither the search's floor nor zero.
            found[name][self.design.d[i] < np.minimum(likelihood.floors[:, i], 0)] = np.inf
        return found
