"""The fractional difference of a user's series."""

from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.options import (
    MAX_ORDER,
    check_choice,
    check_integer,
    check_orders,
)
from statsmodels_fracoint.core.inputs.sample import read_spans
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.fractional import fractional_difference, windowed_difference
from statsmodels_fracoint.memory.series import blamed_on, join_spans


def fracdiff(
    x: Any, d: Any, *, window: int | None = None, demean: str | None = None, missing: str = "trim"
) -> Any:
    r"""Apply the type II fractional difference.

    Parameters
    ----------
    x : array_like
        One series, or a table with time on the first axis. Each column is filtered over its own
        span.
    d : float or sequence of float
        The order, from -5 to 5, or one order for each column. A Series or dict of orders is
        matched to the columns by name. ``fracdiff(., -d)`` inverts the filter.
    window : int, optional
        Use only this many weights, so that each value depends on the latest `window` rows alone.
        The first `window` - 1 values are NaN. This filter cannot be inverted by -d.
    demean : {"first", "mean"}, optional
        Subtract each series' first value or its mean beforehand. By default nothing is, and a
        level leaves a slowly fading trend in the result. The mean looks ahead, so use "first"
        for features that feed a forecast.
    missing : {"trim", "drop", "raise"}
        "trim" leaves out a series' missing values at either end and refuses a gap inside;
        "drop" closes such gaps too; "raise" refuses any missing value.

    Returns
    -------
    ndarray, Series or DataFrame
        The filtered values, labelled like `x`. Rows that no series has are left out; a series
        that lacks one of the others is NaN there.

    Notes
    -----
    The series is taken to be zero before its first observation:

    .. math:: \Delta^d x_t = \sum_{j=0}^{t-1} \pi_j x_{t-j}, \qquad
              \pi_0 = 1, \quad \pi_j = \pi_{j-1} \frac{j - 1 - d}{j}.

    A `window` ends the sum at j = `window` - 1. The cost is O(n log n). Without a window, integer
    orders are exact differences or sums.

    References
    ----------
    Robinson, P. M. and Iacone, F. (2005). Cointegration in fractional systems with deterministic
    trends. Journal of Econometrics 129, 263-298. Equations (1) to (3).

    Examples
    --------
    >>> from statsmodels_fracoint import fracdiff
    >>> fracdiff([1.0, 1.0, 1.0], 0.5).round(3)
    array([1.   , 0.5  , 0.375])
    >>> fracdiff([10.0, 12.0, 11.0, 15.0], 0.5, window=2, demean="first").round(3) + 0
    array([nan, 2. , 0. , 4.5])
    """
    if window is None and demean is None and missing == "trim" and _is_plain(x, d):
        return fractional_difference(x, d)
    columns, spans = read_spans(missing, x=x)
    orders = check_orders("d", d, columns.names)
    if demean is not None:
        check_choice("demean", demean, ("first", "mean"))
    if columns.single:
        sample = spans[0][1]
        filtered = _filter(sample["x"].values[0], orders[0], window, demean)
        return sample.label(filtered, getattr(x, "name", None))
    parts = []
    for positions, sample in spans:
        with blamed_on(columns.names[positions[0]] if len(spans) > 1 else None):
            filtered = _filter(sample["x"].values, orders[positions], window, demean)
        parts.append((positions, sample.rows, filtered))
    return join_spans(columns, parts)


def _is_plain(x: Any, d: Any) -> bool:
    """Whether the input needs no reading, which for a short series takes longer than the filter."""
    plain = type(x) is np.ndarray and x.ndim == 1 and x.dtype == float and isinstance(d, float)
    return plain and abs(d) <= MAX_ORDER and 0 < len(x) == np.count_nonzero(np.isfinite(x))


def _filter(x: Array, d: Array, window: Any, demean: str | None) -> Array:
    if demean:
        x = x - (x[..., :1] if demean == "first" else x.mean(axis=-1, keepdims=True))
    if window is None:
        return fractional_difference(x, d)
    nobs = x.shape[-1]
    window = check_integer("window", window, 1, nobs, f"with {nobs} observations")
    return windowed_difference(x, d, window)
