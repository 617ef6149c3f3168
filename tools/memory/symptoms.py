"""How often the checks of `estimate_memory` speak: on clean series, and where they should."""

import numpy as np
import pandas as pd

from statsmodels_fracoint.memory.engine.examine import examine
from statsmodels_fracoint.memory.engine.omitted import orders_around_trend
from statsmodels_fracoint.memory.options import check_memory_options
from tools.common import run, show
from tools.memory.designs import series, wave

CLEAN = {
    "d = 0": {"d": 0},
    "d = 0.4": {"d": 0.4},
    "d = 1": {"d": 1},
    "d = 1.8": {"d": 1.8},
    "d = 0.4, t(5)": {"d": 0.4, "shocks": "t5"},
    "d = 1, GARCH": {"d": 1, "shocks": "garch"},
    "d = 0.7, AR 0.3": {"d": 0.7, "ar": [0.3]},
    "d = 1, MA -0.3": {"d": 1, "ma": [-0.3]},
    "d = 0.3, AR 0.8": {"d": 0.3, "ar": [0.8]},
}


def findings(x):
    nobs = x.shape[-1]
    return examine(x, np.ones((1, nobs)), check_memory_options(nobs, "elw"), "default")


def rates(found):
    kinds = {
        "peak": found.peaks,
        "leak": found.leaks,
        "row": found.influences,
        "drift": found.drifts,
    }
    return {name: len(flagged) / len(found.d) for name, flagged in kinds.items()}


def clean(draws):
    rng = np.random.default_rng(1)
    cells = {
        (name, nobs): rates(findings(series(rng, draws, nobs, **design)))
        for name, design in CLEAN.items()
        for nobs in (60, 250, 1000)
    }
    table = pd.DataFrame(cells).T.rename_axis(["design", "n"])
    show(table.unstack().loc[list(CLEAN)])


def faulty(draws):
    rng, nobs, rows = np.random.default_rng(2), 500, {}
    spike, year = np.arange(nobs) == 300, [0] * 11
    designs = {
        "d = 0.4, annual wave of 0.5": (0.4, series(rng, draws, nobs, 0.4), 0.5, 12),
        "d = 0.4, annual wave of 2": (0.4, series(rng, draws, nobs, 0.4), 2, 12),
        "d = 1, annual wave of 10": (1, series(rng, draws, nobs, 1), 10, 12),
        "d = 1, wave of 5 with period 52": (1, series(rng, draws, nobs, 1), 5, 52),
        "d = 0.4, AR 0.9 at lag 12": (0.4, series(rng, draws, nobs, 0.4, [*year, 0.9]), 0, 12),
        "d = 0.4, outlier of 30": (0.4, series(rng, draws, nobs, 0.4) + 30 * spike, 0, 12),
        "d = 1, outlier of 30": (1, series(rng, draws, nobs, 1) + 30 * spike, 0, 12),
        "d = 1, shock of 30": (1, series(rng, draws, nobs, 1) + 30 * spike.cumsum(), 0, 12),
    }
    faults = {k: (d, x + a * wave(rng, draws, nobs, p)) for k, (d, x, a, p) in designs.items()}
    for length in (138, 510):
        months = rng.uniform(-3, 3, (draws, 12))[:, np.arange(length) % 12]
        x = series(rng, draws, length, 0.7) + months
        faults[f"d = 0.7, monthly means, n = {length}"] = 0.7, x
    for name, (d, x) in faults.items():
        nobs = x.shape[-1]
        found, spec = findings(x), check_memory_options(nobs, "elw")
        fixed = examine(x, np.ones((1, nobs)), spec, drift=False)
        bias = {"bias at n^0.65": fixed.d.mean() - d, "bias by default": found.d.mean() - d}
        rows[name] = rates(found) | bias
    show(pd.DataFrame(rows).T.rename_axis("design"), 2)


def trends(draws, nobs=250):
    """The bias from a trend that is left out, and how often that is warned of."""
    rng, time, rows = np.random.default_rng(3), np.arange(1.0, nobs + 1), {}
    spec, constant = check_memory_options(nobs, "elw"), np.ones((1, nobs))
    for d in (0, 0.4, 0.8, 1, 1.4, 1.8):
        noise = series(rng, draws, nobs, d)
        for rise in (0, 3, 10, 30):
            found = findings(x := noise + rise * noise.std(axis=-1).mean() * time / nobs)
            share = len(orders_around_trend(x, constant, spec, found, time)) / draws
            rows.setdefault(f"{d:g}", {})[rise] = f"{found.d.mean() - d:.2f} / {share:.2f}"
    show(pd.DataFrame(rows).T.rename_axis("d"))


if __name__ == "__main__":
    run(__doc__, {"clean": clean, "faulty": faulty, "trends": trends}, 1000)
