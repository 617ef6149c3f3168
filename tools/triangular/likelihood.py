"""Accuracy, size and coverage of the likelihood and the bootstraps, on the designs of `stress`.

Sizes are by the warp-speed method: each sample gives one bootstrap draw, and the draws of all
samples together give the critical value (Giacomini, Politis and White, 2013).
"""

import warnings
from dataclasses import astuple

import numpy as np
import pandas as pd
from arch.unitroot.cointegration import FullyModifiedOLS

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.arrays import pieces
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.forecast import own_half_life
from statsmodels_fracoint.triangular.engine.likelihood.maximum import (
    Likelihood,
    sandwich_factors,
    solution,
)
from statsmodels_fracoint.triangular.engine.likelihood.ratio import (
    Hypothesis,
    fit_null,
    order_ratios,
)
from statsmodels_fracoint.triangular.engine.methods import estimate
from statsmodels_fracoint.triangular.engine.sampling.calibration import Calibration
from statsmodels_fracoint.triangular.engine.sampling.world import Worlds
from statsmodels_fracoint.triangular.inputs.layout import Layout, regressors_from_ranks
from statsmodels_fracoint.triangular.inputs.likelihood_options import check_options
from tools.common import run, show
from tools.timing import cpu_seconds
from tools.triangular.stress import FRESH, HELD_OUT, TUNING, Stress, own

CHI_SQUARE = 3.841
TWO_STEP = ("weighted", "gls_time")
# Longer samples cost more, so they get this share of the draws.
SHARES = {64: 1.0, 150: 1.0, 500: 0.5}
PERSISTENT = {
    "(0, 1), AR 0.5 in the error": Stress((0, 1), ar=own(0.5)),
    "(0, 1), AR 0.8 in the error": Stress((0, 1), ar=own(0.8)),
    "(0, 1), AR 0.95 in the error": Stress((0, 1), ar=own(0.95)),
    "(0.3, 1), AR 0.8 in the error": Stress((0.3, 1), ar=own(0.8)),
    "(0.7, 1)": Stress((0.7, 1)),
}


class Cell:
    """A design at one sample size, with the default settings of each method."""

    def __init__(self, design, nobs):
        size = len(design.d)
        powers = [(0.0,)] + [(0.0, 1.0)] * (size - 1)
        names = [f"y{i}" for i in range(size)]
        layout = Layout(names, regressors_from_ranks(1, size), powers, "const", [], [])
        self.design, self.nobs, self.system = design, nobs, layout.system(np.empty((0, nobs)))
        self.plans = {
            method: check_options(layout, self.system, nobs, {"method": method, "pool": False})[0]
            for method in ("mle", *TWO_STEP)
        }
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
        """The likelihood, to be searched as a bootstrap draw's is."""
        return Likelihood(self.system, z, self.plans["mle"].choice)

    def tests(self, z, rng):
        """Each method's error in the first slope, its statistic and one draw; and the summary's."""
        system, plan, null = self.system, self.plans["mle"], Hypothesis(self.slopes)
        worlds = Worlds(system, z, plan)
        likelihood = worlds.likelihood
        search, fits = likelihood.select()
        drawn = worlds.under(null).draw(rng, 1, self.design.wild)
        found = {
            "mle error": solution(search, fits.best()).params[:, 1] - 1,
            "mle": fit_null(likelihood, null).statistic,
            "mle draw": fit_null(self.likelihood(drawn), null).statistic,
        }
        drawn = worlds.for_wald(self.slopes).draw(rng, 1, self.design.wild)
        for method in TWO_STEP:
            fit, again = (Fitter(system, each).fit(self.plans[method]) for each in (z, drawn))
            found[f"{method} error"] = fit.params[:, 1] - 1
            found[method] = self.slopes.wald(fit.params, fit.cov)
            found[f"{method} draw"] = self.slopes.wald(again.params, again.cov)
        is_alone = len(system) == 2
        found["slope"] = (
            found["mle"] if is_alone else fit_null(likelihood, Hypothesis(self.first)).statistic
        )
        found["slope draw"] = Calibration.of(worlds, True).ratios(np.array([1]), rng, 1)[:, 0]
        return found

    def orders(self, likelihood):
        """The scaled likelihood ratios of the true orders of the error and the first regressor."""
        size, found = len(self.system), {}
        factors = sandwich_factors(likelihood)[:, -size:]
        for i, name in enumerate(("error's d", "x's d")):
            truth = np.array(self.design.d[i : i + 1], float)
            found[name] = order_ratios(likelihood, np.array([i]), truth) / factors[:, i]
            # An interval reaches below neither the search's floor nor 3/4.
            found[name][self.design.d[i] < np.minimum(likelihood.floors[:, i], 0.75)] = np.inf
        return found


def warp_speed(statistics, draws):
    return float((statistics > draws.quantile(0.95)).mean())


def figures(design, nobs, draws, seed):
    """Median absolute errors of the slope; sizes of the bootstrap tests; the summary's coverage."""
    cell = Cell(design, nobs)
    found = cell.outcomes(cell.tests, int(draws), seed)
    row = {f"error, {m}": found[f"{m} error"].abs().median() for m in cell.plans}
    row |= {f"size, {m}": warp_speed(found[m], found[f"{m} draw"]) for m in cell.plans}
    row["slope"] = (found["slope"] <= CHI_SQUARE * max(found["slope draw"].mean(), 1)).mean()
    return row | {"failed": int(found.isna().any(axis=1).sum())}


def is_too_bold(row, design):
    """Whether a test rejects more often than its target allows, or the interval covers less."""
    ratio, wald = (0.10, 0.12) if design.hard else (0.07, 0.08)
    most = max(row[f"size, {method}"] for method in TWO_STEP)
    return row["size, mle"] > ratio or most > wald or row["slope"] < 0.92


def table(designs, nobs, draws):
    """The `figures` of each design; and from new samples, of those that are too bold."""
    first, again = [], []
    for seed, (name, design) in enumerate(designs.items()):
        first.append({"design": name} | figures(design, nobs, SHARES[nobs] * draws, seed))
        if is_too_bold(first[-1], design):
            again.append({"design": name} | figures(design, nobs, 3 * draws, 100 + seed))
    show(pd.DataFrame(first))
    show(pd.DataFrame(again), 4)


def tables():
    """A study for each set of designs and each sample size."""
    sets = {"tuning": TUNING, "held_out": HELD_OUT, "fresh": FRESH}
    return {
        f"{name}_{nobs}": lambda draws, designs=designs, nobs=nobs: table(designs, nobs, draws)
        for name, designs in sets.items()
        for nobs in SHARES
    }


def whole_bootstraps(draws, nobs=150, each=19):
    """The Wald tests' sizes under the VARs, where each sample has a bootstrap of its own."""
    rows = {}
    for name in ("(0.3, 1), VAR(1)", "(0.1, 1), VAR(1)"):
        cell = Cell((TUNING | FRESH)[name], nobs)

        def rejections(z, rng, cell=cell):
            world = Worlds(cell.system, z, cell.plans["mle"]).for_wald(cell.slopes)
            both, found = np.concatenate([z, world.draw(rng, each, False)]), {}
            for method in TWO_STEP:
                fit = Fitter(cell.system, both).fit(cell.plans[method])
                statistics = cell.slopes.wald(fit.params, fit.cov).reshape(1 + each, -1)
                found[method] = statistics[0] > statistics[1:].max(axis=0)
            return found

        rows[name] = cell.outcomes(rejections, draws, 0).mean()
    show(pd.DataFrame(rows).T.rename_axis("design"))


def orders(draws):
    """Coverage of the orders of the error and of the first regressor."""
    rows = {}
    for seed, (name, design) in enumerate((TUNING | HELD_OUT | PERSISTENT | FRESH).items()):
        for nobs in SHARES:
            cell = Cell(design, nobs)
            found = cell.outcomes(lambda z, _, c=cell: c.orders(c.likelihood(z)), draws // 2, seed)
            rows.setdefault(name, {}).update((found <= CHI_SQUARE).mean().add_suffix(f", {nobs}"))
    show(pd.DataFrame(rows).T.rename_axis("design"))


def half_life_coverage(draws):
    """Coverage of half_life_conf_int at n = 150, a whole fit at a time."""
    rows = []
    for seed, (name, design) in enumerate((PERSISTENT | FRESH).items()):
        model = design.short_run
        true = own_half_life(Varma(model.cov, model.ar, model.ma), np.array(design.d, float), 0)
        # Noise has no half-life of its own, and a first response under 1/2 leaves little to cover.
        if design.noise or true < 1:
            continue
        samples = design.draw(np.random.default_rng(seed), draws // 5, 150)
        fits = (fc.FractionalCointModel(z[0], z[1:].T).fit("ols") for z in samples)
        lower, upper = np.array([fit.half_life_conf_int() for fit in fits]).T
        covered = ((lower <= true) & (true <= upper)).mean()
        rows.append((name, true, covered, np.median(lower), np.median(upper)))
    show(pd.DataFrame(rows, columns=["design", "true", "coverage", "median lower", "median upper"]))


def slow_adjustment(draws):
    """The half-life of an AR(1) error, which is 20, at n = 1,000."""
    rows = []
    for unseen in (0, 200):
        cell = Cell(Stress((0, 1), ar=own(0.5 ** (1 / 20)), unseen=unseen), 1000)

        def lives(z, rng, cell=cell):
            found = {
                m: estimate(Fitter(cell.system, z), cell.plans[m]) for m in ("mle", "gls_time")
            }
            return {
                method: [
                    own_half_life(Varma(*parts), d, 0)
                    for *parts, d in zip(*astuple(fit.short_run), fit.d, strict=True)
                ]
                for method, fit in found.items()
            }

        for method, column in cell.outcomes(lives, draws // 4, 0).items():
            rows.append((unseen, method, *np.quantile(column, [0.1, 0.5, 0.9], method="nearest")))
    show(pd.DataFrame(rows, columns=["unseen periods", "method", "10%", "median", "90%"]), 1)


def speed(draws):
    """The plain summary of several samples, as a multiple of one FMOLS fit of each."""
    rows = []
    for name, nobs, count in [
        ("(0.2, 1.2)", 256, 5),
        ("(0, 1), AR 0.6", 256, 5),
        ("(0.7, 1)", 256, 5),
        ("(0.2, 1.2)", 10**5, 1),
    ]:
        times = [
            _seconds(y, x) for y, x in TUNING[name].draw(np.random.default_rng(0), count, nobs)
        ]
        ours, peer = np.transpose(times)
        ratios = np.quantile(ours / peer, [0, 0.5, 1]).round().astype(int)
        rows.append((name, nobs, np.median(ours), *ratios))
    columns = ["design", "n", "seconds", "FMOLS fits, least", "median", "most"]
    show(pd.DataFrame(rows, columns=columns), 1)


def _seconds(y, x):
    model = fc.FractionalCointModel(y, x)
    return cpu_seconds(
        lambda: model.fit("mle", cov_kwds={"progress": False}).summary(),
        lambda: FullyModifiedOLS(y, x[:, None]).fit(),
        turns=1,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    studies = [whole_bootstraps, orders, half_life_coverage, slow_adjustment, speed]
    run(__doc__, tables() | {study.__name__: study for study in studies}, draws=400)
