"""Size and power at 5% of the tests for any order, through their public calls.

Each sample has its own null distribution, of so few draws as keep the level exact. The tests
were shaped on the designs of `SEEN`; the others were first run for the published table.
"""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

import statsmodels_fracoint as fc
from tools.cointegration.relations import FEEDBACK, Relation
from tools.common import run, show

SEED = 20100401
NOBS = 150
TESTS = {
    "Nielsen": lambda z, rng, **kw: fc.nielsen_rank_test(z, draws=99, rng=rng, **kw).pvalue[0],
    "Souza": lambda z, rng, **kw: fc.souza_test(z, **kw).pvalue if z.shape[1] == 2 else np.nan,
    "Chen-Hurvich": lambda z, rng, **kw: fc.chen_hurvich_test(z, draws=99, rng=rng, **kw).pvalue,
}
SEEN = {
    "(1, 1)": Relation((1, 1), rho=0.5),
    "(0.6, 1.3), correlation 0.8": Relation((0.6, 1.3), rho=0.8),
    "(1, 1), AR 0.5": Relation((1, 1), rho=0.5, ar=0.5),
    "(1, 1), VAR": Relation((1, 1), rho=0.5, var=FEEDBACK),
    "(1, 1), drift 0.5": Relation((1, 1), rho=0.5, drift=0.5),
}
FRESH = {
    "(0.35, 0.35)": Relation((0.35, 0.35), rho=0.5),
    "(1.5, 1.5), correlation 0.9": Relation((1.5, 1.5), rho=0.9),
    "(0.9, 1.2), correlation -0.8": Relation((0.9, 1.2), rho=-0.8),
    "(0.8, 0.8), AR 0.8 in one": Relation((0.8, 0.8), rho=0.5, ar=(0.8, 0)),
    "(1, 1), AR -0.5": Relation((1, 1), rho=0.5, ar=-0.5),
    "(1, 1), unit noise": Relation((1, 1), rho=0.5, noise=1),
    "(1, 1), shocks triple halfway": Relation((1, 1), rho=0.5, shocks="triple"),
    "(1, 1), monthly pattern": Relation((1, 1), rho=0.5, season=12),
    "(0.8, 0.8, 0.8, 0.8)": Relation((0.8,) * 4, rho=0.5),
}
SIMULATED = {"Nielsen": fc.nielsen_rank_test, "Chen-Hurvich": fc.chen_hurvich_test}
NOTED = [
    "(1, 1)",
    "(1, 1), AR 0.5",
    "(0.8, 0.8), AR 0.8 in one",
    "(1, 1), unit noise",
    "(1, 1), shocks triple halfway",
    "(1, 1), monthly pattern",
]
# The orders are those of the error and of the regressors.
RELATED = {
    "(0.2, 1.2)": Relation((0.2, 1.2), 1, 0.5),
    "(0.4, 1), correlation 0.9": Relation((0.4, 1), 1, 0.9),
    "(0.7, 1)": Relation((0.7, 1), 1, 0.5),
    "(0.1, 0.45)": Relation((0.1, 0.45), 1, 0.5),
    "(0, 1), AR 0.8 in the error": Relation((0, 1), 1, 0.5, ar=(0.8, 0)),
    "(0.3, 1), drift 0.5": Relation((0.3, 1), 1, 0.5, drift=(0, 0.5)),
    "(0.3, 1, 1, 1)": Relation((0.3, 1, 1, 1), 1, 0.5),
}


def rejection_rate(test, design, nobs, samples, absent=(), **options):
    """The share of monthly samples in which one of `TESTS` rejects no cointegration."""
    rng, months = np.random.default_rng(SEED), pd.period_range("2000", periods=nobs, freq="M")
    frames = (pd.DataFrame(z.T, months) for z in design.draw(rng, samples, nobs))
    pvalues = np.array([TESTS[test](z.drop(months[list(absent)]), rng, **options) for z in frames])
    return np.nan if np.isnan(pvalues).any() else np.mean(pvalues <= 0.05)


def table(designs, share, samples):
    rows = {
        name: [rejection_rate(test, design, NOBS, int(share * samples)) for test in TESTS]
        for name, design in designs.items()
    }
    _show(rows)


def remedies(samples):
    cases = {
        "Monthly pattern, `seasonal=12`": (FRESH["(1, 1), monthly pattern"], {"seasonal": 12}),
        'Drift 0.5, `trend="ct"`': (SEEN["(1, 1), drift 0.5"], {"trend": "ct"}),
        "A step in `deterministic`": (SEEN["(1, 1)"], {"deterministic": np.arange(NOBS) > 60}),
        "A gap of 30": (SEEN["(1, 1)"], {"absent": range(60, 90), "missing": "drop"}),
    }
    rows = {
        name: [rejection_rate(test, design, NOBS, samples, **options) for test in TESTS]
        for name, (design, options) in cases.items()
    }
    _show(rows)


def notes(samples):
    """How often the simulated tests reject a true null, and how often with no note of doubt."""
    rows = {}
    for name in NOTED:
        rng, rows[name] = np.random.default_rng(SEED), {}
        z = (SEEN | FRESH)[name].draw(rng, samples, NOBS)
        for label, test in SIMULATED.items():
            tests = [test(sample.T, draws=399, rng=rng) for sample in z]
            rejected = np.array([np.ravel(t.pvalue)[0] <= 0.05 for t in tests])
            silent = rejected & [not t.notes for t in tests]
            rows[name] |= {f"{label}: size": rejected.mean(), f"{label}: silent": silent.mean()}
    show(pd.DataFrame(rows).T.rename_axis("Design"), 2)


def formulas(samples):
    """The tests as they are usually computed, each on a design that misleads it."""

    def mean_order(z):
        return fc.nielsen_rank_test(z, d=fc.estimate_memory(z).d.mean(), draws=99, rng=rng).pvalue[
            0
        ]

    def normal_bound(z):
        return 2 * special.ndtr(-fc.chen_hurvich_test(z, draws=99).statistic / 0.75**0.5)

    cases = {
        "Nielsen at the mean order; (0.6, 1.3), correlation 0.8": (
            mean_order,
            Relation((0.6, 1.3), rho=0.8),
        ),
        "Souza, demeaned before differencing; (1.4, 1.4)": (
            lambda z: fc.souza_test(z - z.mean(axis=0), d=1.4, trend="n").pvalue,
            Relation((1.4, 1.4), rho=0.5),
        ),
        "Souza with the true `d` given; (1, 1), MA -0.5": (
            lambda z: fc.souza_test(z, d=1).pvalue,
            Relation((1, 1), rho=0.5, ma=-0.5),
        ),
        "Chen-Hurvich's normal bound; five random walks": (
            normal_bound,
            Relation((1,) * 5, rho=0.5),
        ),
    }
    rng = np.random.default_rng(SEED)
    rates = {
        name: np.mean([pvalue(z.T) <= 0.05 for z in design.draw(rng, samples // 2, NOBS)])
        for name, (pvalue, design) in cases.items()
    }
    show(pd.Series(rates, name="Size").rename_axis("Test and design").to_frame(), 2)


def _show(rows):
    show(pd.DataFrame.from_dict(rows, "index", columns=list(TESTS)).rename_axis("Design"), 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    studies = {"seen": (SEEN, 1), "fresh": (FRESH, 1), "power": (RELATED, 0.5)}
    tables = {name: partial(table, *study) for name, study in studies.items()}
    run(__doc__, tables | {"remedies": remedies, "notes": notes, "formulas": formulas}, draws=400)
