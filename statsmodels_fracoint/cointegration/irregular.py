"""Bursts, outliers and stale values, for the tests whose null distribution has none of them."""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import is_stale
from statsmodels_fracoint.memory.caveats import listed
from statsmodels_fracoint.memory.engine.sandwich import burst_factors

HIGHEST_USUAL_LEVEL = 0.1


def irregular_notes(z: Array, terms: Array, names: list[str], pvalue: float) -> list[str]:
    """For a test with this `pvalue` against no cointegration among the series `z`."""
    if pvalue > HIGHEST_USUAL_LEVEL or not (symptoms := irregularities(z, terms, names)):
        return []
    return [
        f"The data have {symptoms}, which the null distribution leaves out. The test then finds "
        "many relations that are not there, so confirm this one with coint_test."
    ]


def irregularities(z: Array, terms: Array, names: list[str]) -> str:
    """What the series `z` have of them, in words; empty if none."""
    found = {"bursts or outliers": burst_factors(z, terms) > 1, "stale values": is_stale(z)}
    return ", and ".join(
        f"{symptom} in {listed([names[j] for j in np.flatnonzero(has)])}"
        for symptom, has in found.items()
        if has.any()
    )
