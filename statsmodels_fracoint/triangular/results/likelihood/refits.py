"""Fit a sample again under hypotheses, and draw from those fits."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_rng
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.simulation.null import Simulated
from statsmodels_fracoint.core.simulation.runner import Experiment, run_draws
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, likelihood_ratios
from statsmodels_fracoint.triangular.engine.methods import Plan, likelihood_of
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Bootstrap
from statsmodels_fracoint.triangular.engine.sampling.calibration import Calibration
from statsmodels_fracoint.triangular.engine.sampling.world import Worlds
from statsmodels_fracoint.triangular.inputs.cov_options import MIN_DRAWS, check_test_bootstrap
from statsmodels_fracoint.triangular.inputs.likelihood_options import LIKELIHOOD_OPTIONS
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.fitted import (
    FittedConstrained,
    FittedLikelihood,
    plan_of,
)

_WORRYING_FAILURES = 0.05


class Resampling(NamedTuple):
    """The options of a bootstrap. Every null starts from the `seed`, so p-values move smoothly."""

    draws: int
    wild: bool
    seed: int
    n_jobs: int | None = None
    progress: bool = True

    @classmethod
    def seeded(cls, options: dict[str, Any], rng: Any) -> "Resampling":
        """Checked `options`, with a seed from a user's `rng`."""
        return cls(**options, seed=int(check_rng(rng).integers(2**63)))


def asked_resampling(
    fitted: FittedSystem, bootstrap: Any, rng: Any, **options: Any
) -> Resampling | None:
    """The bootstrap that a test's options ask for, if any; as wild as the fit's unless they say."""
    if options["wild"] is None and bootstrap is not None:
        options["wild"] = fitted.cov_kwds.get("wild")
    checked = check_test_bootstrap(bootstrap, rng, **options)
    return None if checked is None else Resampling.seeded(checked, rng)


def own_resampling(fitted: FittedSystem) -> Resampling | None:
    """The bootstrap by which a fit with ``cov_type="bootstrap"`` inverted its tests."""
    if fitted.cov_type != "bootstrap" or fitted.profiles is None:
        return None
    return Resampling(**fitted.cov_kwds, seed=fitted.profiles.seed)


def can_refit(fitted: FittedSystem) -> bool:
    """Whether a fit still has the sample from which it was estimated."""
    return not (fitted.data.is_removed or fitted.data.estimated_on)


@dataclass(frozen=True, eq=False)
class Refits:
    """The likelihood and the bootstraps of one `fitted` sample, each prepared when first needed.

    A fit by "mle" can hand over the likelihood that it has `searched`.
    """

    fitted: FittedSystem
    searched: Likelihood | None = None

    @classmethod
    def of_new_fit(cls, data: SystemData, fitter: Fitter, options: Mapping[str, Any]) -> Self:
        """Fit the one sample in `fitter` by any method, with asymptotic standard errors."""
        if options["method"] == "mle":
            return cls(*FittedLikelihood.with_likelihood(data, fitter, options))
        is_free = all(options.get(name) is None for name in LIKELIHOOD_OPTIONS)
        return cls((FittedSystem if is_free else FittedConstrained).estimate(data, fitter, options))

    @cached_property
    def plan(self) -> Plan:
        """The fit's settings."""
        return plan_of(self.fitted)

    @cached_property
    def likelihood(self) -> Likelihood:
        """The sample's likelihood, maximised with free orders."""
        if self.searched is not None:
            return self.searched
        with np.errstate(all="ignore"):
            likelihood = likelihood_of(Fitter(self.fitted.system, self.fitted.series), self.plan)
            if np.isfinite(likelihood.best.criterion).all():
                return likelihood
        raise ValueError("The filtered errors are collinear, so they have no likelihood.")

    def ratios(self, hypothesis: Hypothesis, cases: int = 1, most: Array | float = np.inf) -> Array:
        """The likelihood ratio of a `hypothesis`, which may have several `cases`, up to `most`."""
        with np.errstate(all="ignore"):
            return likelihood_ratios(self.likelihood, hypothesis, np.zeros(cases, dtype=int), most)

    def statistic(self, restriction: Restriction) -> float:
        """The method's own test statistic: the likelihood ratio after "mle", or else Wald's."""
        if self.plan.method == "mle":
            return float(self.ratios(Hypothesis(restriction))[0])
        return float(restriction.wald(self.fitted.params, self.fitted.cov))

    def statistics(self, restriction: Restriction, resampling: Resampling) -> Array:
        """Draws of `statistic` from the fit under the `restriction`; NaN where one failed."""
        with np.errstate(all="ignore"):
            bootstrap = Bootstrap.of_test(self._worlds, restriction, resampling.wild)
        return self.run(partial(bootstrap.statistics, restriction), resampling)

    def bootstrap(self, hypothesis: Hypothesis | None, resampling: Resampling) -> Bootstrap:
        """The experiments in a world where the `hypothesis` is true, or else the estimates."""
        with np.errstate(all="ignore"):
            world = self._worlds.under(hypothesis) if hypothesis else self._worlds.at_estimates()
        return Bootstrap(world, self.fitted.system, self.plan, resampling.wild)

    def calibration(self, resampling: Resampling) -> Calibration:
        """The experiment that calibrates the likelihood ratios of the slopes."""
        with np.errstate(all="ignore"):
            return Calibration.of(self._worlds, resampling.wild)

    def run(self, experiment: Experiment, resampling: Resampling) -> Array:
        """The draws of an `experiment` on samples like the fit's."""
        return run_draws(
            experiment,
            resampling.draws,
            floats_per_draw=self.fitted.series.size,
            rng=np.random.default_rng(resampling.seed),
            n_jobs=resampling.n_jobs,
            progress=resampling.progress,
            label="Bootstrap",
        )

    @cached_property
    def _worlds(self) -> Worlds:
        return Worlds(self.fitted.system, self.fitted.series, self.plan, self.likelihood)


def draw_null(
    draws: Array, statistic: float, wild: bool, chi2_pvalue: float
) -> tuple[Simulated, list[tuple[str, str]]]:
    """A bootstrap test's null distribution, and its lines in a summary."""
    null = usable(draws)
    return null, [
        ("Distribution", "wild bootstrap" if wild else "bootstrap"),
        ("Draws", str(len(draws))),
        ("Failed draws", str(len(draws) - len(null.draws))),
        ("Monte Carlo error", f"{null.pvalue_error(statistic):.4f}"),
        ("Chi-square p-value", "not valid" if np.isnan(chi2_pvalue) else f"{chi2_pvalue:.4f}"),
    ]


def usable(draws: Array) -> Simulated:
    """The distribution of the draws that succeeded, if enough did."""
    kept = draws[np.isfinite(draws)]
    failed = f"{len(draws) - len(kept)} of {len(draws)} bootstrap draws failed"
    if len(kept) < max(len(draws) / 2, MIN_DRAWS / 2):
        raise ValueError(f"{failed}: the sample is too short or too irregular for these settings.")
    if len(kept) < (1 - _WORRYING_FAILURES) * len(draws):
        warn(f"{failed}, so the rest may misrepresent the null distribution.")
    return Simulated(kept)
