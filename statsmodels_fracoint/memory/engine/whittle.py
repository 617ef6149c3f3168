"""Estimators of d from the periodogram of the series itself: local Whittle, Whittle and GPH."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram

_FREE_STEPS = 10
_MAX_STEPS = 60
# Newton's method squares the error, so a step this short ends within rounding of the minimum.
_LAST_STEP = 1e-6


class Taper(NamedTuple):
    """Which ordinates a taper leaves nearly uncorrelated, and what it costs in variance."""

    step: int
    inflation: float


class Line(NamedTuple):
    """A slope, with its standard error from the residuals and from their limiting variance."""

    d: Array
    bse: Array
    limit_error: Array | float


# Velasco (1999) for the first three, Hurvich and Chen (2000) for the last.
TAPERS = {
    "bartlett": Taper(2, 1.05),
    "cosine": Taper(3, 1.0),
    "kolmogorov": Taper(3, 1.00354),
    "hc": Taper(1, 1.5),
}


def local_whittle(
    x: Array, bandwidth: int, lower: float, upper: float, taper: str | None = None
) -> tuple[Array, float]:
    """Robinson's (1995) estimate for each row of `x`, and its asymptotic standard error."""
    nobs = x.shape[-1]
    frequencies = fourier_frequencies(nobs, bandwidth)[1:]
    if taper == "hc":
        window = 1 - np.exp(2j * np.pi * (np.arange(nobs) + 0.5) / nobs)
        ordinates = np.abs(np.fft.ifft(x * window)[:, 1 : bandwidth + 1]) ** 2
        frequencies = frequencies + np.pi / nobs
        variance = TAPERS[taper].inflation / (4 * _spread(log_gain(frequencies)))
    else:
        step, inflation = TAPERS[taper] if taper else (1, 1.0)
        kept = slice(step - 1, None, step)
        ordinates = periodogram(x * _window(taper, nobs) if taper else x, bandwidth)[:, kept]
        frequencies = frequencies[kept]
        variance = step * inflation / (4 * bandwidth)
    return fit_power_law(ordinates, centred(np.log(frequencies)), lower, upper), variance**0.5


def whittle(x: Array, lower: float, upper: float, taper: str | None = None) -> tuple[Array, float]:
    """Whittle's estimate for fractional noise, from every Fourier frequency but zero.

    It minimises the sum of I_j / f_j, as Velasco and Robinson (2000) do, with or without a taper.
    """
    nobs = x.shape[-1]
    step, inflation = TAPERS[taper] if taper else (1, 1.0)
    ordinates = periodogram(x * _window(taper, nobs) if taper else x, nobs // 2)
    if nobs % 2 == 0:
        ordinates[:, -1] /= 2  # Frequency pi has no mirror image.
    kept = slice(step - 1, None, step)
    gains = log_gain(fourier_frequencies(nobs, nobs // 2)[1:])[kept]
    # The log gains of all frequencies sum to about zero; those of every second or third do not.
    d = fit_power_law(ordinates[:, kept], centred(gains) if taper else gains, lower, upper)
    return d, (6 * step * inflation / nobs) ** 0.5 / np.pi


def regress_log_periodogram(ordinates: Array, nobs: int, used: Array) -> Line:
    """Geweke and Porter-Hudak's (1983) regression on the `used` ordinates, (m,) or one row each."""
    count = used.sum(axis=-1)

    def deviations(values: Array) -> Array:
        values = np.where(used, values, 0.0)
        return used * (values - (values.sum(axis=-1) / count)[..., None])

    with np.errstate(divide="ignore", invalid="ignore"):
        regressor = deviations(-2 * log_gain(fourier_frequencies(nobs, used.shape[-1])[1:]))
        logs, spread = deviations(np.log(ordinates)), np.vecdot(regressor, regressor)
        d = np.vecdot(logs, regressor) / spread  # NaN if an ordinate is zero.
        variance = (np.vecdot(logs, logs) - d**2 * spread) / (count - 2)
        return Line(d, np.sqrt(variance / spread), np.pi / (6 * spread) ** 0.5)


def fit_power_law(ordinates: Array, log_gains: Array, lower: float, upper: float) -> Array:
    """Minimise the convex sum of I_j g_j^(2d), for each row of `ordinates`.

    At the minimum, the rising and the falling terms of the derivative balance. The log of their
    ratio is nearly linear in d, so Newton's method finds its zero in a few steps from anywhere.
    """
    exponent = 2 * log_gains
    rising = np.maximum(exponent, 0)
    falling = rising - exponent
    moments = np.array([rising, falling, rising**2, falling**2])
    d = np.zeros(len(ordinates)) + min(max(0.0, lower), upper)
    low, high = np.asarray(lower), np.asarray(upper)
    with np.errstate(all="ignore"):
        for done in range(_MAX_STEPS):
            sums = moments @ (ordinates * np.exp(d[:, None] * exponent)).T
            up, down, up_slope, down_slope = sums[:, 0] if len(d) == 1 else sums
            step = np.log(down / up) / (up_slope / up + down_slope / down)
            new = np.minimum(np.maximum(d + step, lower), upper)
            if not np.count_nonzero(np.abs(new - d) > _LAST_STEP):
                break
            if done >= _FREE_STEPS:  # Bisection ends any cycle of steps that overshoot.
                low, high = np.where(step > 0, d, low), np.where(step < 0, d, high)
                new = np.where(np.abs(new - d) > _LAST_STEP, (low + high) / 2, new)
            d = new
    return new


def centred(values: Array) -> Array:
    """`values` less their mean. Centring the log gains adds the Jacobian of the likelihood."""
    return values - values.sum() / len(values)


def centred_log_frequencies(bandwidth: int) -> Array:
    """The values log j less their mean, for j = 1, ..., `bandwidth`."""
    return centred(np.log(np.arange(1.0, bandwidth + 1)))


def information_ratio(bandwidth: int) -> float:
    """The local Whittle information about d as a share of its limit, 4m.

    The share tends to one slowly: it is 0.70 at m = 30 and 0.84 at m = 90.
    """
    return float(centred_log_frequencies(bandwidth).var())


def log_gain(frequencies: Array) -> Array:
    """Log of |1 - exp(i lambda)|."""
    return np.log(2 * np.sin(frequencies / 2))


def _spread(values: Array) -> float:
    return float(len(values) * values.var())


def _window(taper: str, nobs: int) -> Array:
    time = np.arange(1, nobs + 1)
    if taper == "cosine":
        return 1 - np.cos(2 * np.pi * time / nobs)
    if taper == "bartlett":
        return 1 - np.abs(time / np.ceil(nobs / 2) - 1)
    # Zhurbenko-Kolmogorov of order three: a box convolved with itself twice.
    width = (nobs + 2) // 3
    window = (time <= width).astype(float)
    for _ in range(2):
        window = np.cumsum(window)
        window[width:] -= window[:-width].copy()
    return window
