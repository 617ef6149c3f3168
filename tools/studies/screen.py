"""False discoveries and power of `screen_pairs`, when a market factor drives all innovations."""

import warnings

import numpy as np
import pandas as pd
from scipy import signal

import statsmodels_fracoint as fc
from tools.common import run, show

# The order and the autoregressive root of each planted pair's spread.
SPREADS = {
    "AR 0.5": (0, 0.5),
    "AR 0.9": (0, 0.9),
    "AR 0.95": (0, 0.95),
    "order 0.4": (0.4, 0),
    "order 0.7": (0.7, 0),
}
DESIGNS = {
    "random walks": {},
    "t(5), GARCH, drift": {"df": 5, "garch": (0.1, 0.85), "drift": 0.05},
    "orders 0.4 to 1.4, AR": {"orders": (0.4, 1.4), "ar": 0.3},
}


def universe(count, nobs, rng, spreads=(), orders=(1, 1), ar=None, drift=0.0, **shocks):
    """Series whose innovations load on one factor. Series 2j is 1.5 times 2j + 1 plus a spread."""
    loadings = rng.uniform(0.5, 0.9, count)
    cov = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    d = rng.uniform(*orders, count)
    for j, (order, _) in enumerate(spreads):
        d[2 * j : 2 * j + 2] = order, 1
    z = fc.simulate_system(nobs, d, short_run=fc.ShortRun(cov, ar=ar), rng=rng, **shocks)
    trends = np.outer(np.arange(nobs), rng.normal(0, drift, count))
    for j, (_, root) in enumerate(spreads):
        z[:, 2 * j] = 1.5 * z[:, 2 * j + 1] + signal.lfilter([1], [1, -root], z[:, 2 * j])
        trends[:, 2 * j] = 1.5 * trends[:, 2 * j + 1]
    return pd.DataFrame(z + trends)


def outcome(table, planted):
    """The false-discovery proportion, the size of the plain 5% test, and which pairs were found."""
    low = table[["y", "x"]].min(axis=1)
    is_planted = (table["y"] // 2 == table["x"] // 2) & (low < 2 * planted)
    rejected = table["reject"]
    found = rejected[is_planted].set_axis(low[is_planted]).sort_index()
    false = (rejected & ~is_planted).sum() / max(1, rejected.sum())
    return [false, (table["pvalue"][~is_planted] < 0.05).mean(), *found]


def bad_ticks(rng, count, nobs):
    """One of 30 shocks in every other series."""
    dates = rng.integers(nobs, size=count)
    return 30 * (np.arange(nobs)[:, None] == dates) * rng.integers(2, size=count)


def lockdown(rng, count, nobs):
    """All fall by 10 to 40 shocks, and recover at their own pace."""
    since = np.arange(nobs)[:, None] - int(0.7 * nobs)
    return -rng.uniform(10, 40, count) * (since >= 0) * rng.uniform(0.2, 0.6, count) ** abs(since)


def cycle(rng, count, nobs):
    """The sample holds it 4.2 times, with amplitudes of up to the range of a random walk."""
    wave = np.sin(2 * np.pi * 4.2 * np.arange(nobs) / nobs)
    return np.outer(wave, rng.uniform(0, 1.6 * nobs**0.5, count))


def kink(rng, count, nobs):
    """All drifts rise by 0.2 to 0.8 shocks, at 45% of the sample."""
    elapsed = np.maximum(np.arange(nobs) - int(0.45 * nobs), 0)
    return np.outer(elapsed, rng.uniform(0.2, 0.8, count))


def _show(screens):
    """`screens` has each row's name, its tables and the spreads that were planted."""
    rows = {}
    for name, tables, spreads in screens:
        cells = [outcome(table, len(spreads)) for table in tables]
        found = pd.DataFrame(cells, columns=["FDR", "size", *spreads], dtype=float)
        rows[*name, len(spreads)] = {"s.e. of FDR": found["FDR"].sem(), **found.mean()}
    show(pd.DataFrame(rows).T.rename_axis(["design", "n", "planted"]), 2)


def discoveries(draws):
    def tables(place, design, nobs, spreads):
        rng = np.random.default_rng([place, nobs, len(spreads)])
        samples = (universe(30, nobs, rng, spreads.values(), **design) for _ in range(draws))
        return [fc.screen_pairs(z, rng=rng, progress=False).table for z in samples]

    _show(
        ((name, nobs), tables(place, design, nobs, spreads), spreads)
        for place, (name, design) in enumerate(DESIGNS.items())
        for nobs, spreads in ((250, {}), (250, SPREADS), (1000, SPREADS))
    )


def flaws(draws, nobs=500):
    """Random walks with something added, which a planted pair shares if it lasts."""

    def tables(flaw):
        rng = np.random.default_rng(list(flaw.__name__.encode()))
        for _ in range(draws):
            added = flaw(rng, 30, nobs)
            if flaw is kink:
                added[:, : 2 * len(SPREADS) : 2] = 1.5 * added[:, 1 : 2 * len(SPREADS) : 2]
            z = universe(30, nobs, rng, SPREADS.values()) + added
            yield fc.screen_pairs(z, rng=rng, progress=False).table

    _show(((f.__name__, nobs), tables(f), SPREADS) for f in (bad_ticks, lockdown, cycle, kink))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    run(__doc__, {"discoveries": discoveries, "flaws": flaws}, 15)
