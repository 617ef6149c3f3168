"""Whether the series of a relation have a higher order than its error."""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.memory.engine.estimate import differenced
from statsmodels_fracoint.memory.engine.whittle import centred, log_gain
from statsmodels_fracoint.triangular.engine.system import System


def exceeds_order(x: Array, terms: Array, d: float, bandwidth: int, burn: int) -> Array:
    """Whether local Whittle would put the order of each series in `x` above `d`.

    The sign of its score says so (Lobato and Robinson, 1998), for one transform and no search.
    Differences bring `d` between -1/4 and 3/4, where that estimator is sound.
    """
    diff = max(0, int(d + 0.25))
    x, terms = differenced(x[..., burn:], terms[:, burn:], diff)
    bandwidth = min(bandwidth, x.shape[-1] // 2)
    gains = log_gain(fourier_frequencies(x.shape[-1], bandwidth)[1:])
    whitened = periodogram(residualize(x, terms), bandwidth) * np.exp(2 * (d - diff) * gains)
    return whitened @ centred(gains) < 0


def terms_of_series(system: System, relation: int) -> Array:
    """The deterministic terms in a relation's left side: its regressors' and its own."""
    common, own = system.terms[-1], system.terms[relation]
    is_new = [not any(np.array_equal(row, other) for other in common) for row in own]
    return np.concatenate([common, own[is_new]]) if any(is_new) else common
