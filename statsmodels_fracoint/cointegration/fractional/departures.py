"""How the series depart from the fractional noise that simulates their null distribution."""

import numpy as np
from scipy import special

from statsmodels_fracoint.cointegration.fractional.orders import SeriesOrders
from statsmodels_fracoint.cointegration.irregular import irregular_notes
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_and_detrend
from statsmodels_fracoint.core.numerics.diagnostics import find_variance_change, portmanteau
from statsmodels_fracoint.core.numerics.spectra import periodogram
from statsmodels_fracoint.memory.caveats import listed
from statsmodels_fracoint.memory.engine.symptoms import find_peaks

_LAGS, _WHITENESS_LEVEL = 2, 0.05
# A p-value this many times below the level outlasts the distortions that simulations show.
_SAFE_MARGIN = 10


def departure_notes(
    orders: SeriesOrders, terms: Array, pvalues: Array, level: float = 0.05
) -> list[str]:
    """Warn of a seasonal pattern, and note what else could explain a rejection."""
    sample, series = orders.sample, orders.sample["data"]
    shocks = difference_and_detrend(series.values, terms, orders.d)
    # A cycle at any frequency passes for a stationary combination.
    if peaks := find_peaks(periodogram(shocks, sample.nobs // 2), sample.nobs):
        note = (
            f"A seasonal pattern in {listed([series.names[j] for j in peaks])} can make "
            "the test find a relation where there is none. Remove it with "
            f"seasonal={sample.seasonal_period or '<its period>'}."
        )
        warn(note)
        return [note]
    narrow = pvalues[(pvalues > level / _SAFE_MARGIN) & (pvalues <= level)]
    # The first shock holds the series' level.
    if not len(narrow) or not (symptoms := _symptoms(shocks[:, 1:], series.names)):
        return irregular_notes(series.values, terms, series.names, pvalues.min(initial=1))
    return [
        f"The shocks to {' and those to '.join(symptoms)}, which the simulated null leaves out. "
        f"The test then rejects two or three times too often, so a p-value of {narrow.max():.3f} "
        "is weak evidence. Confirm the relation with coint_test."
    ]


def _symptoms(shocks: Array, names: list[str]) -> list[str]:
    symptoms = []
    pvalues = special.chdtrc(_LAGS, portmanteau(shocks[:, None], _LAGS))
    if len(correlated := np.flatnonzero(pvalues < _WHITENESS_LEVEL / len(names))):
        symptoms.append(f"{listed([names[j] for j in correlated])} are autocorrelated")
    if change := find_variance_change(shocks):
        symptoms.append(f"{names[change.series]} change in size")
    return symptoms
