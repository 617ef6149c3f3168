"""The two-step fits on hard designs: accuracy, size, and how well their notes and labels hold."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import special

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.inputs.fit_options import check_fit_options
from statsmodels_fracoint.triangular.results.gaps import NOT_ESTABLISHED, judge_gaps
from tools.cointegration.relations import BROKEN_NULLS, CYCLICAL_NULLS, Relation
from tools.common import run, show
from tools.lookalikes import Lookalike, held_out, in_view
from tools.triangular.stress import FURTHER, HELD_OUT, TUNING, Stress, own, without_gaps

DESIGNS = TUNING | FURTHER
RIVALS = {
    "weighted": {"method": "weighted"},
    "weighted, 5 steps": {"method": "weighted", "iterations": 5},
    "gls_time": {"method": "gls_time"},
    "gls_time, 5 steps": {"method": "gls_time", "iterations": 5},
    "fmnbls": {"method": "fmnbls"},
    "joint_whittle": {"method": "joint_whittle"},
}
SHORT_RUNS = {
    "white noise": {},
    "AR 0.8 in the error": {"ar": own(0.8)},
    "AR 0.7 in x": {"ar": own(0, 0.7)},
    "AR 0.5": {"ar": 0.5},
    "MA -0.6": {"ma": -0.6},
    "AR 0.5 at lag 4": {"ar": [0, 0, 0, 0.5]},
}
LABELLED = {
    "unrelated walks": Stress((1, 1), rho=0),
    "unrelated, drift and correlation 0.8": Stress((1, 1), rho=0.8, drift=0.5),
    "unrelated, AR 0.6 in x": Stress((1, 1), ar=own(0, 0.6)),
    "unrelated, orders 0.4 and 1.2": Stress((0.4, 1.2)),
    "unrelated, both of order 0.4": Stress((0.4, 0.4)),
    "unrelated, orders 1.5, 400 unseen periods": Stress((1.5, 1.5), unseen=400),
    "unrelated, four regressors": Stress((1, 1, 1, 1, 1), rho=0),
    "(0, 1)": Stress((0, 1)),
    "(0.5, 1)": Stress((0.5, 1)),
    "(0, 1), AR 0.8 in the error": Stress((0, 1), ar=own(0.8)),
    "(0.3, 1)": Stress((0.3, 1)),
    # Here y is x plus an error of the same order.
    "(1, 1), AR 0.5 in x": Stress((1, 1), rho=0, ar=own(0, 0.5)),
    "(1, 1), AR 0.7 in x": Stress((1, 1), rho=0, ar=own(0, 0.7)),
    "(1, 1), AR 0.85 in x": Stress((1, 1), rho=0, ar=own(0, 0.85)),
    "(1, 1), MA -0.6 in the error": Stress((1, 1), ma=own(-0.6)),
} | without_gaps(2)
LABELLED |= BROKEN_NULLS | CYCLICAL_NULLS
# These feign a wide gap, and were fixed after the check of those.
LABELLED |= {
    "(0.2, 0.1), levels rise by 12 at 35%": Relation((0.2, 0.1), rho=0.2, shift=12, calm=0.35),
    "(0.8, 0.9), drifts fall by 3 at 65%": Relation((0.8, 0.9), kink=-3, calm=0.65),
    "(0.25, 0.25), 6.5 cycles of 6": Relation((0.25, 0.25), rho=-0.3, cycles=6.5, amplitude=6),
}
NOTED = {
    name: DESIGNS[name]
    for name in (
        "(0, 1)",
        "(0.2, 1), AR 0.7 in x, correlation 0.8",
        "(0.4, 1), correlation 0.9",
        "(0.3, 1), MA -0.6 (hard)",
        "(0.3, 1), shocks triple (hard)",
        "(0.3, 1), unit noise (hard)",
        "(0.3, 1), t(4) shocks",
    )
}


def model_of(sample):
    names = [f"x{k}" for k in range(1, len(sample))]
    return fc.FractionalCointModel(sample[0], pd.DataFrame(sample[1:].T, columns=names))


def slope_outcomes(z, options):
    """The first slope's error, and the p-value of the test that all slopes are one."""
    data = model_of(z[0])._data
    system = data.system()
    spec = check_fit_options(data.layout, system, data.nobs, {"pool": False} | options)[0]
    with np.errstate(all="ignore"):
        found = Fitter(system, z).fit(spec)
    slopes = np.eye(len(system.owner))[system.regressor >= 0]
    statistic = Restriction(slopes, np.ones(len(slopes))).wald(found.params, found.cov)
    return found.params @ slopes[0] - 1, special.chdtrc(len(slopes), statistic)


def methods(draws, nobs=250):
    """Coverage of the 95% region, and in brackets the median absolute error."""
    rows, failed = {}, dict.fromkeys(RIVALS, 0)
    for seed, (name, design) in enumerate(DESIGNS.items()):
        z, rows[name] = design.draw(np.random.default_rng(seed), draws, nobs), {}
        for label, options in RIVALS.items():
            errors, pvalues = slope_outcomes(z, options)
            failed[label] += np.isnan(pvalues).sum()
            rows[name][label] = f"{np.mean(pvalues > 0.05):.2f} ({np.nanmedian(abs(errors)):.3f})"
    rows["failed fits"] = failed
    show(pd.DataFrame(rows).T.rename_axis("design"))


def known_orders(draws):
    """The size of the test at known orders (0, 1), by the spectrum's bandwidth, and FMOLS's."""
    from arch.unitroot.cointegration import FullyModifiedOLS

    rows = []
    for seed, (nobs, (name, dynamics)) in enumerate(product((150, 1000), SHORT_RUNS.items())):
        z = Stress((0, 1), **dynamics).draw(np.random.default_rng(seed), draws, nobs)
        rules = {"chosen": None, "n^0.7": int(nobs**0.7), "n^0.35": int(nobs**0.35)}
        row = {"n": nobs, "errors": name} | {k: _known_size(z, b) for k, b in rules.items()}
        widths = np.geomspace(3, rules["n^0.7"], 10).round().astype(int)
        row["best fixed"] = min((_known_size(z, b) for b in widths), key=lambda s: abs(s - 0.05))
        fits = [FullyModifiedOLS(y, x[:, None]).fit() for y, x in z]
        ratios = [(fit.params.iloc[0] - 1) / fit.std_errors.iloc[0] for fit in fits]
        rows.append(row | {"FMOLS": np.mean(np.abs(ratios) > 1.96)})
    show(pd.DataFrame(rows), 2)


def _known_size(z, half_width):
    options = {"method": "weighted", "d": [0, 1], "spectrum_bandwidth": half_width}
    return np.mean(slope_outcomes(z, options)[1] < 0.05)


def is_labelled(results):
    return all(judged.label != NOT_ESTABLISHED for judged in judge_gaps(results._fitted))


def _label_shares(seed, name, nobs, draws):
    fits = {
        "weighted": {},
        "gls_time": {"method": "gls_time"},
        "orders fixed at (0, 1)": {"d_resid": 0, "d_exog": 1},
    }
    design = LABELLED[name]
    z = design.draw(np.random.default_rng(seed), draws, nobs)
    if name.startswith("unrelated"):
        # The error alone is y, with the regressors' drift.
        z[:, 0] += design.drift * np.arange(nobs) - z[:, 1:].sum(axis=1)
    with collected_warnings():
        models = [model_of(sample) for sample in z]
        shares = {k: np.mean([is_labelled(m.fit(**o)) for m in models]) for k, o in fits.items()}
    return {"design": name, "n": nobs} | shares


def labels(draws):
    """The share of samples in which every gap is labelled weak or strong."""
    cells = enumerate(product(LABELLED, (100, 500)))
    rows = Parallel()(delayed(_label_shares)(seed, *cell, draws) for seed, cell in cells)
    show(pd.DataFrame(rows), 2)


def lookalike_labels(draws):
    """The same for a plain fit of unrelated series with the dynamics of real pairs."""
    rows = {}
    for (seed, (name, pair)), nobs in product(
        enumerate((in_view() | held_out()).items()), (100, 500)
    ):
        samples = Lookalike.unrelated(pair).draw(np.random.default_rng(seed), draws, nobs)
        with collected_warnings():
            share = np.mean([is_labelled(model_of(sample).fit()) for sample in samples])
        rows.setdefault(name, {})[f"n = {nobs}"] = share
    show(pd.DataFrame(rows).T.rename_axis("like"), 2)


def gaps(draws, nobs=150):
    """How often the first gap's 95% interval covers the true one, and lies above it."""
    # The bootstrap calibrates only the coefficients' intervals.
    fits = [("weighted", {}, draws), ("gls_time", {}, draws), ("mle", {"draws": 0}, draws // 8)]
    rows = {}
    for seed, (name, design) in enumerate(HELD_OUT.items()):
        z, rows[name] = design.draw(np.random.default_rng(seed), draws, nobs), {}
        for method, cov_kwds, count in fits:
            results = (model_of(s).fit(method, cov_kwds=cov_kwds) for s in z[:count])
            ends = np.array([each.gap_conf_int().iloc[0] for each in results])
            lower, upper = ends.T - (design.d[1] - design.d[0])
            rows[name][method, "covers"] = np.mean((lower <= 0) & (upper >= 0))
            rows[name][method, "above"] = np.mean(lower > 0)
    frame = pd.DataFrame(rows).T
    show(pd.concat([frame, frame.mean().to_frame("mean").T]).rename_axis("design"), 2)


def notes(draws, nobs=1500):
    """How often a long sample's summary doubts its test, and how often a true slope is rejected."""
    rows = []
    for seed, (name, design) in enumerate(NOTED.items()):
        models = [model_of(s) for s in design.draw(np.random.default_rng(seed), draws, nobs)]
        rows.append({"design": name})
        for method in ("weighted", "gls_time", "joint_whittle"):
            tests = [model.fit(method).wald_test("x1 = 1") for model in models]
            noted, rejected = np.array([(bool(t.notes), t.pvalue < 0.05) for t in tests]).T
            shares = {"size": rejected, "noted": noted, "wrong and silent": rejected & ~noted}
            rows[-1] |= {f"{method}: {key}": share.mean() for key, share in shares.items()}
    show(pd.DataFrame(rows), 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    studies = {
        "methods": methods,
        "known": known_orders,
        "labels": labels,
        "lookalike_labels": lookalike_labels,
        "gaps": gaps,
        "notes": lambda draws: notes(draws // 4),
    }
    run(__doc__, studies, draws=400)
