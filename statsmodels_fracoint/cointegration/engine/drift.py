"""Whether an integrated series has a linear trend, or some other slow nonrandom term."""

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import filter_terms
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import orthonormalize, project_out
from statsmodels_fracoint.core.numerics.spectra import band_power


def drift_pvalues(y: Array, terms: Array, time: Array, d: Array) -> Array:
    """The `term_pvalues` of a linear trend."""
    return term_pvalues(y, terms, time[None], time, d)


def term_pvalues(y: Array, terms: Array, tested: Array, time: Array, d: Array) -> Array:
    """F tests of some `tested` rows beside the `terms`, for each of `y`, (k, n), of orders `d`.

    The regression is differenced by the order, and its long-run variance is the mean of the
    lowest sqrt(n) ordinates. The p-value is one where the terms already span those rows.
    """
    # Across absent periods, a series spreads as the power d - 1/2 of their number.
    weights = np.diff(time, prepend=time[0] - 1) ** np.minimum(0.5 - d[:, None], 0)
    rows = np.vstack([np.ones(len(time)), terms, tested])
    basis = orthonormalize(weights[:, None] * filter_terms(rows, d)).vectors
    series, ordinates = weights * fractional_difference(y, d), int(len(time) ** 0.5)
    variance = band_power(project_out(series, basis), ordinates) / ordinates
    explained = np.vecdot(series[:, None], basis[:, -len(tested) :]) ** 2
    return special.fdtrc(len(tested), 2 * ordinates, explained.mean(axis=-1) / variance)
