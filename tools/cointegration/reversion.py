"""How often `qd_rank_test` says that a series reverts by itself, where it finds a relation."""

import numpy as np
import pandas as pd

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.cointegration import relations
from tools.common import run, show


def _shares(design, nobs, draws):
    with collected_warnings():
        tests = [fc.qd_rank_test(z.T) for z in design.draw(np.random.default_rng(0), draws, nobs)]
    found = [test for test in tests if 0 < test.rank < len(design.d)]
    noted = sum(any("reverts by itself" in note for note in test.notes) for test in found)
    return f"{100 * len(found) / draws:.0f} / {100 * noted / draws:.0f}"


def notes(draws):
    """In percent, on the held-out designs of `coint_test`: a rank below full, and the note."""
    for designs in (lambda _: relations.HELD_OUT_NULLS, relations.held_out_alternatives):
        columns = {
            f"n = {nobs}": {name: _shares(d, nobs, draws) for name, d in designs(nobs).items()}
            for nobs in (100, 250)
        }
        show(pd.DataFrame(columns).rename_axis("design"))


if __name__ == "__main__":
    run(__doc__, {"notes": notes}, draws=200)
