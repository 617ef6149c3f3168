"""What bursts, outliers and stale values do to the tests, and whether their results say so."""

import numpy as np
import pandas as pd

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.irregular import irregularities
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.cointegration import relations
from tools.common import run, show
from tools.memory.designs import volatilities
from tools.triangular.two_step import is_labelled

NOBS = 250
TIME = np.arange(NOBS) / NOBS
SIZES = volatilities(NOBS)


def correlated(rng, draws, rho):
    return np.linalg.cholesky([[1, rho], [rho, 1]]) @ rng.standard_normal((draws, 2, NOBS))


def sized(sizes):
    return lambda rng, shocks: np.cumsum(shocks * sizes, axis=-1)


def with_outliers(share, size):
    def walks(rng, shocks):
        signs = rng.choice([-1, 0, 1], shocks.shape, p=[share / 2, 1 - share, share / 2])
        return shocks.cumsum(axis=-1) + size * signs

    return walks


def stale(share):
    def walks(rng, shocks):
        y, x = shocks.cumsum(axis=-1)
        return np.array([y[np.maximum.accumulate(np.arange(NOBS) * (rng.random(NOBS) > share))], x])

    return walks


# The check was shaped on the first five.
DESIGNS = {
    "none": sized(1),
    "tripled in the first fifth": sized(SIZES["tripled in the first fifth"]),
    "four times in the middle tenth": sized(SIZES["four times in the middle tenth"]),
    "outliers of 6 in 4% of rows": with_outliers(0.04, 6),
    "y stale in 60% of rows": stale(0.6),
    "shrinking tenfold": sized(0.1**TIME),
    "doubled in the last quarter": sized(1 + (TIME > 0.75)),
    "outliers of 4 in 10% of rows": with_outliers(0.1, 4),
    "y stale in 40% of rows": stale(0.4),
}
TESTS = {
    "coint_test": lambda z: fc.coint_test(*z, draws=199, progress=False),
    "qd_rank_test": lambda z: fc.qd_rank_test(z.T),
    "gregory_hansen": lambda z: fc.gregory_hansen(*z),
    "residual_memory_test": lambda z: fc.residual_memory_test(*z, draws=199),
    "nielsen_rank_test": lambda z: fc.nielsen_rank_test(z.T, draws=199),
    "chen_hurvich_test": lambda z: fc.chen_hurvich_test(z.T, draws=199),
    "souza_test": lambda z: fc.souza_test(z.T),
    "order_equality_test": lambda z: fc.order_equality_test(z.T),
    "hausman_test": lambda z: fc.hausman_test(z.T),
    "select_structure": lambda z: fc.select_structure(z.T, progress=False),
}


def outcome(test, z):
    """Whether it rejects, and whether silently: no warning, or for a test no word of coint_test."""
    with collected_warnings() as messages:
        result = test(z)
    if isinstance(result, fc.StructureSelection):
        return bool(result.ranks), bool(result.ranks) and not messages
    found = np.ravel(result.pvalue)[0] <= 0.05
    return found, found and not any("coint_test" in note for note in result.notes)


def tests(draws):
    """In percent, for two unrelated walks whose shocks have the correlation 0.5."""
    rng, rows = np.random.default_rng(0), {}
    shocks = correlated(rng, draws, 0.5)
    for name, design in DESIGNS.items():
        samples = [design(rng, e) for e in shocks]
        for column, test in TESTS.items():
            rates = np.mean([outcome(test, z) for z in samples], axis=0)
            rows.setdefault(name, {})[column] = " / ".join(f"{100 * rate:.0f}" for rate in rates)
    show(pd.DataFrame(rows).T.rename_axis("Flaw"))


def labels(draws):
    """How often a plain fit labels two unrelated walks, by the correlation of their shocks."""
    rng, rows = np.random.default_rng(1), {}
    for rho in (0.0, 0.5, 0.8):
        shocks = correlated(rng, 2 * draws, rho)
        for name, design in DESIGNS.items():
            with collected_warnings():
                fits = [fc.FractionalCointModel(*design(rng, e)).fit() for e in shocks]
            rows.setdefault(name, {})[rho] = np.mean([is_labelled(fit) for fit in fits])
    show(pd.DataFrame(rows).T.rename_axis("Flaw"), 2)


def alarms(draws):
    """How often the check objects to Gaussian series: on average, and at worst."""
    designs = relations.HELD_OUT_NULLS | relations.held_out_alternatives(NOBS)
    clean = [d for d in designs.values() if d.shocks == "normal" and not (d.season or d.stale)]
    rows = {}
    for nobs in (60, 250):
        rng, terms = np.random.default_rng(nobs), np.ones((1, nobs))
        rates = [
            np.mean([bool(irregularities(z, terms, ["z"] * len(z))) for z in samples])
            for samples in (design.draw(rng, draws, nobs) for design in clean)
        ]
        rows[nobs] = {"mean": np.mean(rates), "highest": max(rates)}
    show(pd.DataFrame(rows).T.rename_axis("n"))


if __name__ == "__main__":
    run(__doc__, {study.__name__: study for study in (tests, labels, alarms)}, draws=200)
