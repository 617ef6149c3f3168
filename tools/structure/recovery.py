"""How often select_structure and select_rank find the truth, and the tests' size and power."""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.cointegration import relations
from tools.common import equicorrelated, run, show

STRUCTURES = [(count, ranks) for count in (3, 4) for ranks in [(), (1,), (2,), (2, 1)]]
HAUSMAN_METHODS = ["robinson", "robinson_pooled", "robinson_real", "marinucci_robinson"]
SEED = 2010


def draw_system(rng, count, ranks, gap, nobs=1000, root=None):
    """One sample from a design that is itself drawn at random, with its columns shuffled.

    With a `root`, the relations' errors are I(0) autoregressions with that root.
    """
    block = np.array([sum(row >= rank for rank in ranks) for row in range(count)])
    lowest = rng.uniform(0, 0.6) if ranks else rng.uniform(0.2, 1.6)
    lowest = lowest if root is None else 0.0
    slopes = rng.uniform(0.5, 2, (count, count)) * rng.choice([-1, 1], (count, count))
    loadings, sizes = rng.uniform(-0.9, 0.9, count), rng.uniform(0.7, 1.4, count)
    correlations = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    roots = rng.uniform(0, 0.4, count)
    if root is not None:
        roots[block < len(ranks)] = root
    sample = fc.simulate_system(
        nobs,
        lowest + gap * block,
        upsilon=np.eye(count) + slopes * (block[:, None] < block),
        short_run=fc.ShortRun(correlations * np.outer(sizes, sizes), ar=[np.diag(roots)]),
        trend="t",
        trend_coef=rng.uniform(-0.1, 0.1, count) * (block == len(ranks)),
        rng=rng,
    )
    sample = (sample + rng.uniform(-1000, 1000, count)) * 10 ** rng.uniform(-4, 4, count)
    return sample[:, rng.permutation(count)]


def recovery(count, ranks, gap, draws, nobs=1000, root=None, method="combined"):
    """The shares of draws with the true ranks, and with the first wrong rank too high."""
    rng = np.random.default_rng([SEED, count, nobs, round(100 * gap), *ranks])
    samples = (draw_system(rng, count, ranks, gap, nobs, root) for _ in range(draws))
    found = [fc.select_structure(sample, method=method, progress=False).ranks for sample in samples]
    return np.mean([each == ranks for each in found]), np.mean([each > ranks for each in found])


def draw_equicorrelated(nobs, d, rho, draws, slope=0.0):
    """Samples with white noise; the first series is `slope` times the others' sum plus an error."""
    upsilon = np.eye(len(d))
    upsilon[0, 1:] = -slope
    design = equicorrelated(nobs, d, rho, upsilon=upsilon)
    rng = np.random.default_rng([SEED, nobs, *(round(100 * value) for value in (*d, rho, slope))])
    return fc.simulate_system(**design, size=draws, rng=rng)


def rejection_rate(pvalues):
    return np.mean(np.array(pvalues) < 0.05, axis=0)


def structure(draws):
    """The papers' tests alone, which are cheap enough for a full grid."""
    settings = [(0.6, 1000), (1.0, 1000), (0.4, 1000), (0.2, 1000), (0.6, 250)]
    header = ["Series", "Ranks", *(f"Gap {gap}, n = {nobs}" for gap, nobs in settings)]
    rows = []
    for count, ranks in [*STRUCTURES, (8, ())]:
        cells = []
        for gap, nobs in settings:
            # Without cointegration there is no gap to vary.
            rates = (
                recovery(count, ranks, gap, draws, nobs, method="hausman")
                if ranks or gap == 0.6
                else None
            )
            cells.append("{:.2f} ({:.2f})".format(*rates) if rates else "")
        rows.append([count, ", ".join(map(str, ranks)) or "none", *cells])
    show(pd.DataFrame(rows, columns=header))


def combined(draws):
    """Both methods on the same samples."""
    designs = [
        (2, (), 0.6, 250, None),
        (3, (), 0.6, 250, None),
        (4, (), 0.6, 250, None),
        (3, (1,), 0.6, 250, None),
        (3, (2,), 0.6, 250, None),
        (3, (2, 1), 0.6, 250, None),
        (4, (2,), 0.6, 250, None),
        (2, (1,), 1.0, 250, 0.8),
        (3, (2,), 1.0, 250, 0.8),
        (3, (1,), 0.4, 1000, None),
        (3, (2,), 0.6, 1000, None),
        (4, (2,), 1.0, 1000, None),
    ]
    rows = []
    for count, ranks, gap, nobs, root in designs:
        rates = (recovery(count, ranks, gap, draws, nobs, root, m) for m in ("combined", "hausman"))
        error = (f"gap {gap}" if root is None else f"AR root {root}") if ranks else ""
        cells = ["{:.2f} ({:.2f})".format(*pair) for pair in rates]
        rows.append([count, ", ".join(map(str, ranks)) or "none", error, nobs, *cells])
    show(pd.DataFrame(rows, columns=["Series", "Ranks", "Errors", "n", "Combined", "Hausman"]))


def flaws(draws, nobs=250):
    """How often a relation is found, and how often without any warning."""

    def outcome(z):
        with collected_warnings() as messages:
            found = bool(fc.select_structure(z.T, progress=False).ranks)
        return found, found and not messages

    for title, designs in (
        ("Unrelated: y, x", relations.CYCLICAL_NULLS | relations.BROKEN_NULLS),
        ("Related: error, x", relations.held_out_alternatives(nobs)),
    ):
        rows = {}
        for name, design in designs.items():
            samples = design.draw(np.random.default_rng([SEED, *name.encode()]), draws // 4, nobs)
            rows[name] = np.mean([outcome(z) for z in samples], axis=0)
        show(pd.DataFrame(rows, ["Found", "Without a warning"]).T.rename_axis(title), 2)


def equality(draws):
    header = ["Orders", "rho", "Slope", "n", "Joint", "First pair", "Joint, asymptotic"]
    rows = []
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
            rows.append([str(d), str(rho), slope, nobs, *rejection_rate(pvalues)])
    show(pd.DataFrame(rows, columns=header))


def hausman(draws):
    header = ["Orders", "rho", "Slope", "n", *(f"`{method}`" for method in HAUSMAN_METHODS)]
    rows = []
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
            rows.append([str(d), str(rho), slope, nobs, *rejection_rate(pvalues)])
    show(pd.DataFrame(rows, columns=header))


def rank(draws):
    header = ["Orders", "rho", "True rank", "n = 200", "n = 1000"]
    rows = []
    designs = [(1.0, 0.0), (1.0, 0.5), (1.0, 0.8), (0.0, 0.0), (0.4, 0.0), (0.4, 0.5), (0.8, 0.0)]
    for first, rho in designs:
        d, true_rank, cells = (first, 1.0, 1.0), int(first < 1), []
        for nobs in (200, 1000):
            samples = draw_equicorrelated(nobs, d, rho, draws, slope=true_rank)
            cells.append(np.mean([fc.select_rank(x).rank == true_rank for x in samples]))
        rows.append([str(d), str(rho), true_rank, *cells])
    show(pd.DataFrame(rows, columns=header), 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    studies = (combined, structure, flaws, equality, hausman, rank)
    run(__doc__, {study.__name__: study for study in studies}, draws=400)
