"""Series that pass for a relation by themselves, in tests whose null gives all one order."""

from functools import partial
from itertools import compress

import numpy as np
from statsmodels.tsa.adfvalues import mackinnonp

from statsmodels_fracoint.cointegration.engine.classical import ClassicalSpec
from statsmodels_fracoint.cointegration.engine.design import Design
from statsmodels_fracoint.cointegration.tested_series import CLEAR_GAP, default_max_lags
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers
from statsmodels_fracoint.memory.caveats import listed
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.options import default_memory_bandwidth

_LEVEL = 0.05


def reversion_notes(
    z: Array, names: list[str], powers: Powers, design: Design, suspects: int | None = None
) -> list[str]:
    """For a test that found a relation: which of the first `suspects` in `z` need no partner.

    The augmented Dickey-Fuller test rejects such a series' unit root, with Bonferroni's correction.
    It also often does for a walk plus a relation's error, so what a regression on the other series
    adds to the squared ratio must be insignificant. There is always a trend, as a series that
    drifts can stand in for one.
    """
    powers = tuple(sorted({0.0, 1.0, *powers}))
    spec = ClassicalSpec(design, powers, default_max_lags(z.shape[-1], len(z) - 1), "bic", 0)
    in_turn = np.array([np.roll(z - z[:, :1], -j, axis=0) for j in range(suspects or len(z))])
    with np.errstate(all="ignore"):
        own, together = (spec.unit_root(part)[:, 0] for part in (in_turn[:, :1], in_turn))
    net = -np.sqrt(np.fmax(together**2 - own**2, 0))
    pvalue = np.vectorize(partial(mackinnonp, regression="ctt" if powers[2:] else "ct"))
    is_alone = (pvalue(own) < _LEVEL / len(own)) & (pvalue(net) > _LEVEL)
    if not (alone := list(compress(names, is_alone))):
        return []
    return [
        f"Dickey and Fuller's test rejects a unit root in {listed(alone)}, and the other series "
        "add little. A series that reverts by itself, if only to a trend, passes here for a "
        "relation, so confirm this one with coint_test."
    ]


def lower_order_notes(z: Array, names: list[str], terms: Array) -> list[str]:
    """The same where the common order is unknown: by exact local Whittle, around the `terms`."""
    m = min(default_memory_bandwidth(z.shape[-1]), z.shape[-1] // 2)
    with np.errstate(all="ignore"):
        d, bse = estimate_order(z, terms, MemorySpec("elw", m))
    if not (lower := list(compress(names, d < d.max() - CLEAR_GAP * 2**0.5 * bse))):
        return []
    return [
        f"The order of {listed(lower)}, down to {d.min():.2f}, is clearly below that of "
        f"{names[d.argmax()]}, {d.max():.2f}. A series of lower order passes here for a relation, "
        "so confirm this one with coint_test."
    ]
