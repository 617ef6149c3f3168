"""The dates' own season, which can distort an order without showing a peak in the band.

A short sample's periodogram hides the peak, and a strong pattern leaks in from beyond the band.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from statsmodels_fracoint.core.inputs.terms import seasonal_dummies
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.memory.caveats import first_few
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.engine.examine import Findings

_FEWEST_CYCLES = 3
_SCREEN_LEVEL = 0.01


def season_warnings(
    x: Array,
    terms: Array,
    spec: MemorySpec,
    found: Findings,
    names: Sequence[str],
    time: Array,
    period: int | None,
    burn: int = 0,
) -> list[str]:
    """Name the rows of `x` whose order, as `found`, dummies move by over two standard errors."""
    if not period or len(time) < _FEWEST_CYCLES * period + len(terms):
        return []
    flagged = np.flatnonzero(_pattern_pvalues(x, time, period) < _SCREEN_LEVEL).tolist()
    if not (flagged := [k for k in flagged if k not in found.peaks]):
        return []
    wider, sentences = np.concatenate([terms, seasonal_dummies(time, period)]), {}
    wider = wider[orthonormalize(wider).independent]
    added = len(wider) - len(terms)
    for k in flagged if added > 0 else ():
        own = replace(spec, bandwidth=int(found.bandwidth[k]), dummies=spec.dummies + added)
        with np.errstate(all="ignore"):
            d = estimate_order(x[k], wider, own, burn)[0]
        if abs(d - found.d[k]) > 2 * found.bse[k]:
            sentences[k] = (
                f"Without its seasonal pattern, the order of {names[k]} is {d:.2f} rather than "
                f"{found.d[k]:.2f}. Remove the pattern with seasonal={period}."
            )
    return first_few(sentences, names, "a seasonal pattern that distorts the order")


def _pattern_pvalues(x: Array, time: Array, period: int) -> Array:
    """The F test that the changes have one mean in all seasons: a screen, as it takes no lags."""
    changes = x[:, 1:] - x[:, :-1] - (x[:, -1:] - x[:, :1]) / (len(time) - 1)
    seasons = time[1:] % period == np.arange(period)[:, None]
    explained = (changes @ seasons.T) ** 2 @ (1 / np.maximum(seasons.sum(axis=-1), 1))
    share = explained / np.maximum(np.vecdot(changes, changes), explained + np.finfo(float).tiny)
    return special.betainc((len(time) - 1 - period) / 2, (period - 1) / 2, 1 - share)
