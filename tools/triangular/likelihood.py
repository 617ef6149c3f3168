"""The likelihood's intervals for orders and half-lives, its search, its warnings and its speed."""

import warnings
from dataclasses import astuple
from itertools import product

import numpy as np
import pandas as pd
from arch.unitroot.cointegration import FullyModifiedOLS

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.forecast import own_half_life
from statsmodels_fracoint.triangular.engine.likelihood.omitted import find_omitted_term
from statsmodels_fracoint.triangular.engine.methods import estimate
from tools.common import run, show
from tools.lookalikes import related_designs
from tools.timing import cpu_seconds
from tools.triangular.cell import CHI_SQUARE, Cell
from tools.triangular.stress import (
    DIFFICULT,
    FAR_OR_SEASONAL,
    HELD_OUT,
    SAMPLE_SIZES,
    TUNING,
    Stress,
    own,
    rooted_regressors,
)

PERSISTENT = {
    "(0, 1), AR 0.5 in the error": Stress((0, 1), ar=own(0.5)),
    "(0, 1), AR 0.8 in the error": Stress((0, 1), ar=own(0.8)),
    "(0, 1), AR 0.95 in the error": Stress((0, 1), ar=own(0.95)),
    "(0.3, 1), AR 0.8 in the error": Stress((0.3, 1), ar=own(0.8)),
    "(0.7, 1)": Stress((0.7, 1)),
}
ROOTED = {
    "(0, 0.4), AR 0.8 in x": Stress((0, 0.4), ar=own(0, 0.8)),
    "(0, 0), AR 0.95 in x": Stress((0, 0), ar=own(0, 0.95)),
} | rooted_regressors(1)


def orders(draws):
    """Coverage of the orders of the error and of the first regressor, by a fit's own search."""
    designs = TUNING | DIFFICULT | PERSISTENT | HELD_OUT | ROOTED | FAR_OR_SEASONAL
    _show_orders(designs, SAMPLE_SIZES, draws // 2)


def lookalike_orders(draws):
    """The same on series like real pairs: those in view, and those held out."""
    for designs in related_designs():
        _show_orders(designs, (130, 250), draws // 2)


def _show_orders(designs, sizes, draws):
    rows = {}
    for seed, (name, design) in enumerate(designs.items()):
        for nobs in sizes:
            cell = Cell(design, nobs, thorough=True)
            found = cell.outcomes(lambda z, _, c=cell: c.orders(c.likelihood(z)), draws, seed)
            rows.setdefault(name, {}).update((found <= CHI_SQUARE).mean().add_suffix(f", {nobs}"))
    show(pd.DataFrame(rows).T.rename_axis("design"))


def search_effort(draws):
    """How often the first slope's ratio exceeds 3.84 at n = 150, by a draw's and a fit's search."""
    rows = {}
    for seed, (name, design) in enumerate(TUNING.items()):
        for search, thorough in (("as a draw", False), ("as a fit", True)):
            cell = Cell(design, 150, thorough)
            ratios = cell.outcomes(lambda z, _, c=cell: c.ratios(c.likelihood(z)), draws // 2, seed)
            rows.setdefault(name, {})[search] = (ratios[0] > CHI_SQUARE).mean()
    frame = pd.DataFrame(rows).T
    show(pd.concat([frame, frame.mean().to_frame("mean").T]).rename_axis("design"))


def search_under_nulls(draws):
    """On the held-out designs at n = 150: how often a fit's search under a null misses by much."""
    found = []
    for seed, design in enumerate(HELD_OUT.values()):
        cell = Cell(design, 150, thorough=True)

        def shortfalls(z, _, cell=cell):
            likelihood = cell.likelihood(z)
            return {slope: cell.shortfalls(likelihood, slope) for slope in (1, 1.3, 0, 30)}

        found.append(cell.outcomes(shortfalls, draws // 20, seed))
    rows = {by: (pd.concat(found) > by).mean() for by in (0.5, 3, 10)}
    show(pd.DataFrame(rows).T.rename_axis("short by more than"))


def half_life_coverage(draws):
    """Coverage of half_life_conf_int at n = 150, a whole fit at a time."""
    rows = []
    for seed, (name, design) in enumerate((PERSISTENT | HELD_OUT).items()):
        model = design.short_run
        true = own_half_life(Varma(model.cov, model.ar, model.ma), np.array(design.d, float), 0)
        # Noise has no half-life of its own, and a first response under 1/2 leaves little to cover.
        if design.noise or true < 1:
            continue
        samples = design.draw(np.random.default_rng(seed), draws // 5, 150)
        lower, upper = half_life_ends(samples)
        covered = ((lower <= true) & (true <= upper)).mean()
        rows.append((name, true, covered, np.median(lower), np.median(upper)))
    show(pd.DataFrame(rows, columns=["design", "true", "coverage", "median lower", "median upper"]))


def lookalike_half_lives(draws, nobs=250):
    """The same on series like real pairs, with free orders and with the true ones given."""
    for designs in related_designs():
        rows = {}
        for seed, (name, design) in enumerate(designs.items()):
            samples = design.draw(np.random.default_rng(seed), draws // 8, nobs)
            rows[name] = {"true": (true := design.half_life)}
            for label, (d_resid, d_exog) in {"free": (None, None), "given": design.d}.items():
                lower, upper = half_life_ends(samples, d_resid=d_resid, d_exog=d_exog)
                rows[name][label] = ((lower <= true) & (true <= upper)).mean()
        show(pd.DataFrame(rows).T.rename_axis("like"))


def half_life_ends(samples, **orders):
    """The lower ends of the samples' intervals, and the upper ones."""
    fits = (fc.FractionalCointModel(z[0], z[1:].T).fit("ols", **orders) for z in samples)
    return np.array([fit.half_life_conf_int() for fit in fits]).T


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


def omitted_terms(draws):
    """On the held-out designs, with a shift or a trend in the error: the warning, and the slope."""
    rows = {}
    for (seed, design), nobs in product(enumerate(HELD_OUT.values()), (150, 500)):
        cell, rng = Cell(design, nobs, thorough=True), np.random.default_rng(seed)
        time = np.arange(1, nobs + 1)
        for z in design.draw(rng, draws // 10, nobs):
            step, in_y = time > rng.uniform(0.2, 0.8) * nobs, np.eye(len(z))[:, :1]
            terms = {"nothing": 0, "shift of 2": 2 * step, "shift of 5": 5 * step}
            for name, term in (terms | {"trend of 10": 10 * time / nobs}).items():
                with np.errstate(all="ignore"):
                    likelihood = cell.likelihood((z + in_y * term)[None])
                    warned = bool(find_omitted_term(likelihood, 0, time))
                    rejected = cell.ratios(likelihood)[0] > CHI_SQUARE
                outcome = seed, warned, rejected, rejected and not warned
                rows.setdefault((name, nobs), []).append(outcome)
    columns, table = ["design", "warned", "slope rejected", "and not warned"], {}
    for key, outcomes in rows.items():
        rates = pd.DataFrame(outcomes, columns=columns).groupby("design").mean()
        table[key] = rates.mean().to_dict() | {"most warned": rates["warned"].max()}
    show(pd.DataFrame(table).T.rename_axis(["added", "n"]))


def speed(draws):
    """The plain summary of several samples, as a multiple of one FMOLS fit of each."""
    rows, rng = [], np.random.default_rng(0)
    for name, nobs, count in [
        ("(0.2, 1.2)", 256, draws // 20),
        ("(0, 1), AR 0.6", 256, draws // 20),
        ("(0.7, 1)", 256, draws // 20),
        ("(0.2, 1.2)", 10**5, 1),
    ]:
        ours, peer = np.transpose([_seconds(*z) for z in TUNING[name].draw(rng, count, nobs)])
        ratios = np.quantile(ours / peer, [0, 0.5, 1]).round().astype(int)
        rows.append((name, nobs, np.median(ours), *ratios, (ours / peer > 300).sum()))
    columns = ["design", "n", "seconds", "FMOLS fits, least", "median", "most", "over 300"]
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
    studies = orders, search_effort, search_under_nulls, omitted_terms, speed
    studies += lookalike_orders, half_life_coverage, lookalike_half_lives, slow_adjustment
    run(__doc__, {study.__name__: study for study in studies}, draws=400)
