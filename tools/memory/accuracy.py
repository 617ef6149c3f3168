"""Accuracy of the bandwidth rules and the robust estimators, and the coverage of intervals."""

import warnings

import numpy as np
import pandas as pd

import statsmodels_fracoint as fc
from statsmodels_fracoint.memory.engine.examine import examine, find_clusters
from statsmodels_fracoint.memory.engine.multivariate import multivariate_local_whittle
from statsmodels_fracoint.memory.options import check_memory_options
from tools.common import run, show
from tools.memory.designs import level_shifts, series, volatilities

ROOTS = (0, 0.3, 0.5, 0.7, 0.9)
# The rule was chosen on AR(1) and MA(1) designs, and on none of these.
UNSEEN = {
    "AR (1.2, -0.4)": {"ar": [1.2, -0.4]},
    "AR (0.4, 0.4)": {"ar": [0.4, 0.4]},
    "MA (-0.4, -0.3)": {"ma": [-0.4, -0.3]},
    "AR 0.6, MA 0.5": {"ar": [0.6], "ma": [0.5]},
    "AR 0.5 at lag 4": {"ar": [0, 0, 0, 0.5]},
    "AR 0.6, GARCH": {"ar": [0.6], "shocks": "garch"},
}


def scores(x, d, *args, **options):
    results = fc.estimate_memory(x.T, *args, **options)
    errors = results.d - d
    covered = np.abs(errors) < 1.96 * results.bse
    return {"bias": errors.mean(), "rmse": np.mean(errors**2) ** 0.5, "coverage": covered.mean()}


def auto(draws):
    rng, cells = np.random.default_rng(3), {}
    designs = {f"AR {root}": {"ar": [root]} for root in ROOTS} | UNSEEN
    for nobs in (100, 250, 1000):
        for name, design in designs.items():
            d = np.resize([0.3, 1.0], draws)
            x = series(rng, draws, nobs, d, **design)
            for rule, bandwidth in (("n^0.65", int(nobs**0.65)), ("auto", "auto")):
                cells[name, nobs, rule] = scores(x, d, bandwidth=bandwidth)
    table = pd.DataFrame(cells).T
    rmse, coverage = (table[k].unstack([1, 2]).loc[list(designs)] for k in ("rmse", "coverage"))
    for label, rows in (("AR(1)", slice(len(ROOTS))), ("others", slice(len(ROOTS), len(designs)))):
        rmse.loc[f"mean, {label}"] = rmse.iloc[rows].mean()
        rmse.loc[f"mean coverage, {label}"] = coverage.iloc[rows].mean()
    show(rmse.rename_axis("design"), 2)


def bootstrap(draws):
    rng, rows = np.random.default_rng(4), {}
    for root in ROOTS:
        x = series(rng, draws // 12, 250, 0.3, [root])
        rules = {"n^0.65": 36, "auto": "auto", "bootstrap": "bootstrap"}
        rows[root] = {k: scores(x, 0.3, "lw", bandwidth=m)["rmse"] for k, m in rules.items()}
    show(pd.DataFrame(rows).rename_axis("rule"), 2)


def robust(draws):
    rng, nobs, cells = np.random.default_rng(5), 1000, {}
    noise = rng.standard_normal((draws, nobs))
    designs = {
        "d = 0.4": (0.4, series(rng, draws, nobs, 0.4)),
        "d = 0, shifts": (0.0, noise + level_shifts(rng, draws, nobs)),
        "d = 0.3, shifts": (0.3, series(rng, draws, nobs, 0.3) + level_shifts(rng, draws, nobs)),
        "d = 0.5, noise": (0.5, series(rng, draws, nobs, 0.5) + 2 * noise),
        "d = 0.5, noise, AR 0.5": (0.5, series(rng, draws, nobs, 0.5, [0.5]) + 2 * noise),
    }
    limit = {"cov_type": "asymptotic"}
    methods = {
        "lw": ("lw", {}),
        "gph, regression": ("gph", {"cov_type": "regression"}),
        "hou_perron": ("hou_perron", limit),
        "mccloskey_perron": ("mccloskey_perron", {}),
        "adaptive": ("mccloskey_perron", {"trim": "adaptive"}),
        "lwn": ("lwn", limit),
        "lpwn": ("lpwn", limit),
    }
    for name, (d, x) in designs.items():
        for label, (method, options) in methods.items():
            found = scores(x, d, method, **{} if options is limit else options)
            text = f"{found['bias']:.2f}, {found['rmse']:.2f}, {found['coverage']:.2f}"
            if options is limit:
                text += f" ({scores(x, d, method, **limit)['coverage']:.2f})"
            cells.setdefault(name, {})[label] = text
    show(pd.DataFrame(cells).rename_axis("method"))


def variance(draws):
    """Coverage by default and with the sandwich, and how often the note names the latter."""
    rng, cells, d = np.random.default_rng(7), {}, np.resize([0.0, 0.4, 1.0], 3 * draws)
    for nobs in (100, 250, 1000):
        terms, spec = np.ones((1, nobs)), check_memory_options(nobs, "elw")
        for name, shocks in volatilities(nobs).items():
            x = series(rng, len(d), nobs, d, shocks=shocks)
            noted = find_clusters(x, terms, spec, examine(x, terms, spec, "default"))
            rates = [scores(x, d, cov_type=kind)["coverage"] for kind in (None, "robust")]
            text = f"{rates[0]:.2f} / {rates[1]:.2f} ({len(noted) / len(d):.2f})"
            cells.setdefault(f"n = {nobs}", {})[name] = text
    show(pd.DataFrame(cells).rename_axis("shocks"))


def joint(draws):
    rows = {}
    designs = {
        "(0.1, 0.4), correlation 0.5": ([0.1, 0.4], 0.5, None, False),
        "(0.1, 0.4), correlation 0.9": ([0.1, 0.4], 0.9, None, False),
        "(0, 0.2, 0.3, 0.4), correlation 0.5": ([0, 0.2, 0.3, 0.4], 0.5, None, False),
        "(0.3, 0.3), equal_orders": ([0.3, 0.3], 0.5, None, True),
        "(0.1, 0.4), AR 0.6": ([0.1, 0.4], 0.5, 0.6, False),
    }
    for name, (d, rho, ar, equal) in designs.items():
        short_run = fc.ShortRun(rho + (1 - rho) * np.eye(len(d)), ar=ar)
        for nobs in (150, 1000):
            x = fc.simulate_system(nobs, d, short_run=short_run, size=draws, rng=6).swapaxes(1, 2)
            found = multivariate_local_whittle(x, int(nobs**0.65), -1, 3, equal)
            covered = np.abs(found.d - d) < 1.96 * np.sqrt(found.cov.diagonal(0, 1, 2))
            rows.setdefault(name, {})[f"n = {nobs}"] = covered.mean()
    show(pd.DataFrame(rows).T.rename_axis("design"), 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    studies = auto, bootstrap, robust, variance, joint
    run(__doc__, {study.__name__: study for study in studies}, 400)
