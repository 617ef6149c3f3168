"""How often select_structure and select_rank find the truth, and the size and power of the tests.

Run ``python -m tools.structure_recovery [--draws N] [TABLE ...]``; it prints Markdown.
"""

import argparse
import warnings

import numpy as np
from scipy import stats

import statsmodels_fracoint as fc

STRUCTURES = [(count, ranks) for count in (3, 4) for ranks in [(), (1,), (2,), (2, 1)]]
HAUSMAN_METHODS = ["robinson", "robinson_pooled", "robinson_real", "marinucci_robinson"]
SEED = 2010


def draw_system(rng, count, ranks, gap, nobs=1000):
    """One sample from a design that is itself drawn at random, with its columns shuffled."""
    block = np.array([sum(row >= rank for rank in ranks) for row in range(count)])
    lowest = rng.uniform(0, 0.6) if ranks else rng.uniform(0.2, 1.6)
    slopes = rng.uniform(0.5, 2, (count, count)) * rng.choice([-1, 1], (count, count))
    loadings, sizes = rng.uniform(-0.9, 0.9, count), rng.uniform(0.7, 1.4, count)
    correlations = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    sample = fc.simulate_system(
        nobs,
        lowest + gap * block,
        upsilon=np.eye(count) + slopes * (block[:, None] < block),
        short_run=fc.ShortRun(
            correlations * np.outer(sizes, sizes), ar=[np.diag(rng.uniform(0, 0.4, count))]
        ),
        trend="t",
        trend_coef=rng.uniform(-0.1, 0.1, count) * (block == len(ranks)),
        rng=rng,
    )
    sample = (sample + rng.uniform(-1000, 1000, count)) * 10 ** rng.uniform(-4, 4, count)
    return sample[:, rng.permutation(count)]


def recovery(count, ranks, gap, draws, nobs=1000):
    """The shares of draws with the true ranks, and with the first wrong rank too high."""
    rng = np.random.default_rng([SEED, count, nobs, round(100 * gap), *ranks])
    samples = (draw_system(rng, count, ranks, gap, nobs) for _ in range(draws))
    found = [fc.select_structure(sample).ranks for sample in samples]
    return np.mean([each == ranks for each in found]), np.mean([each > ranks for each in found])


def draw_equicorrelated(nobs, d, rho, draws, slope=0.0):
    """Samples with white noise; the first series is `slope` times the others' sum plus an error."""
    upsilon = np.eye(len(d))
    upsilon[0, 1:] = -slope
    short_run = fc.ShortRun(rho + (1 - rho) * np.eye(len(d)))
    rng = np.random.default_rng([SEED, nobs, *(round(100 * value) for value in (*d, rho, slope))])
    return fc.simulate_system(nobs, d, upsilon=upsilon, short_run=short_run, size=draws, rng=rng)


def rejection_rate(pvalues):
    return np.mean(np.array(pvalues) < 0.05, axis=0)


def structure_table(draws):
    settings = [(0.6, 1000), (1.0, 1000), (0.4, 1000), (0.2, 1000), (0.6, 250)]
    yield ["Series", "Ranks", *(f"Gap {gap}, n = {nobs}" for gap, nobs in settings)]
    for count, ranks in [*STRUCTURES, (8, ())]:
        cells = []
        for gap, nobs in settings:
            # Without cointegration there is no gap to vary.
            rates = recovery(count, ranks, gap, draws, nobs) if ranks or gap == 0.6 else None
            cells.append("{:.2f} ({:.2f})".format(*rates) if rates else "")
        yield [count, ", ".join(map(str, ranks)) or "none", *cells]


def equality_table(draws):
    yield ["Orders", "rho", "Slope", "n", "Joint", "First pair", "Joint, asymptotic"]
    designs = [
        ((0.3, 0.3), 0.0, 0),
        ((1.0, 1.0), 0.5, 0),
        ((1.4,) * 4, 0.5, 0),
        ((0.4, 1.0), 0.0, 3),
        ((0.8, 1.0), 0.5, 0),
        ((0.6, 1.0), 0.5, 0),
    ]
    for d, rho, slope in designs:
        for nobs in (200, 1000):
            pvalues = []
            for sample in draw_equicorrelated(nobs, d, rho, draws, slope):
                test = fc.order_equality_test(sample)
                limit = stats.chi2.sf(test.statistic, len(d) - 1)
                pvalues.append([test.pvalue, test.pairwise["pvalue"].iloc[0], limit])
            yield [d, rho, slope, nobs, *(f"{rate:.3f}" for rate in rejection_rate(pvalues))]


def hausman_table(draws):
    yield ["Orders", "rho", "Slope", "n", *(f"`{method}`" for method in HAUSMAN_METHODS)]
    designs = [
        ((1.0, 1.0), 0.0, 0),
        ((0.3, 0.3), 0.5, 0),
        ((1.4,) * 4, 0.5, 0),
        ((0.6, 1.0), 0.5, 0),
        ((0.4, 1.0), 0.0, 1),
        ((0.4, 1.0), 0.5, 1),
        ((0.7, 1.0), 0.5, 1),
        ((0.4, 1.0, 1.0, 1.0), 0.5, 1),
    ]
    for d, rho, slope in designs:
        for nobs in (200, 1000):
            pvalues = [
                [fc.hausman_test(sample, method=method).pvalue for method in HAUSMAN_METHODS]
                for sample in draw_equicorrelated(nobs, d, rho, draws, slope)
            ]
            yield [d, rho, slope, nobs, *(f"{rate:.3f}" for rate in rejection_rate(pvalues))]


def rank_table(draws):
    yield ["Orders", "rho", "True rank", "n = 200", "n = 1000"]
    designs = [(1.0, 0.0), (1.0, 0.5), (1.0, 0.8), (0.0, 0.0), (0.4, 0.0), (0.4, 0.5), (0.8, 0.0)]
    for first, rho in designs:
        d, rank, cells = (first, 1.0, 1.0), int(first < 1), []
        for nobs in (200, 1000):
            samples = draw_equicorrelated(nobs, d, rho, draws, slope=rank)
            cells.append(f"{np.mean([fc.select_rank(x).rank == rank for x in samples]):.2f}")
        yield [d, rho, rank, *cells]


TABLES = {
    "structure": structure_table,
    "equality": equality_table,
    "hausman": hausman_table,
    "rank": rank_table,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)}")
    parser.add_argument("--draws", type=int, default=400)
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"no table is called {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore", fc.InferenceWarning)
    for name in arguments.tables or TABLES:
        header, *rows = TABLES[name](arguments.draws)
        print(f"\n{name}\n")
        for row in [header, ["---"] * len(header), *rows]:
            print(f"| {' | '.join(map(str, row))} |")


if __name__ == "__main__":
    main()
