"""Whether series have a fixed cycle too long for seasonal dummies, as the year is in daily data."""

import numpy as np
from scipy import optimize

from statsmodels_fracoint.cointegration.engine.drift import term_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import orders_beside
from statsmodels_fracoint.cointegration.engine.season import FEWEST_CYCLES, SEASON_LEVEL
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_and_detrend
from statsmodels_fracoint.core.numerics.linalg import (
    norm,
    orthonormal_rows,
    project_out,
    residualize,
)
from statsmodels_fracoint.core.numerics.trends import seasonal_waves

# A cycle that is no sine wave needs some of its harmonics too.
_MOST_WAVES = 3
# A peak may lie between the Fourier frequencies.
_POINTS_PER_FREQUENCY = 4
# In medians of the periodogram. A significant peak has about 20, and chance seldom this many.
_SUSPECT_PEAK = 16.0
# A cycle that matters in a longer sample is plain in this many of its rows too.
_MOST_ROWS = 4096


def find_cycles(z: Array, time: Array, deterministic: Array) -> list[float]:
    """The periods of the waves that some series of `z` has beyond a trend and `deterministic`.

    They are at least sqrt(n) long, as lags can imitate a shorter one. The tests have Bonferroni's
    allowance for the series and frequencies searched.
    """
    return find_cycles_in_spans([(z, time, deterministic)])


def find_cycles_quickly(z: Array, time: Array, deterministic: Array) -> list[float]:
    """As `find_cycles`, but on evenly spread rows, and only if some series' changes suggest one."""
    some = thinned(len(time))
    z, time = z[:, some], time[some]
    terms = np.vstack([np.ones(len(time)), deterministic[:, some]])
    changes = residualize(np.diff(z), np.diff(np.vstack([time, terms])))
    return find_cycles(z, time, terms) if any(map(may_have_cycle, changes)) else []


def thinned(nobs: int) -> slice:
    """The rows of a long sample in which to look for a cycle."""
    return slice(None, None, -(-nobs // _MOST_ROWS))


def find_cycles_in_spans(spans: list[tuple[Array, Array, Array]]) -> list[float]:
    """As `find_cycles`, for several sets of its arguments. The clearest wave of all comes first."""
    tries = sum(len(z) * _POINTS_PER_FREQUENCY * len(time) ** 0.5 for z, time, _ in spans)
    periods = list[float]()
    while len(periods) < _MOST_WAVES:
        pvalue, period = min(_next_wave(*span, periods) for span in spans)
        if pvalue >= SEASON_LEVEL / tries:
            break
        periods.append(period)
    return periods


def may_have_cycle(white: Array) -> bool:
    """A quick look at one series that is roughly `white`, which spares most the search."""
    power = _slow_power(np.fft.rfft(white, _POINTS_PER_FREQUENCY * len(white)), len(white))
    return bool(power.size and power.max() > _SUSPECT_PEAK * np.median(power))


def waves(periods: list[float], time: Array) -> Array:
    """The cosine and the sine of each of the `periods`."""
    return np.reshape([seasonal_waves(period, time, 1) for period in periods], (-1, len(time)))


def _next_wave(
    z: Array, time: Array, deterministic: Array, periods: list[float]
) -> tuple[float, float]:
    """The p-value and the period of the clearest wave beside those `periods`."""
    z, time = z - z[:, :1], time - time[0] + 1
    terms = np.vstack([deterministic, time, waves(periods, time)])
    with np.errstate(all="ignore"):
        i, period = _highest_peak(z, terms, time)
        wave = waves([period], time)
        d = orders_beside(z[[i]], np.vstack([terms, wave]), time)
        return float(np.fmin(term_pvalues(z[[i]], terms, wave, time, d)[0], 1.0)), period


def _highest_peak(z: Array, terms: Array, time: Array) -> tuple[int, float]:
    """The series whose whitened periodogram has it, and the period that fits its changes best."""
    white, span = difference_and_detrend(z, terms, orders_beside(z, terms, time)), int(time[-1])
    # The gaps may be far longer than the sample, and slow waves need only as many slots as rows.
    slots = (time.astype(int) - 1) * len(time) // span
    in_time = np.array(
        [np.bincount(slots, row, _POINTS_PER_FREQUENCY * len(time)) for row in white]
    )
    power = _slow_power(np.fft.rfft(in_time), len(time))
    i, at = np.unravel_index(np.argmax(power / power.mean(axis=-1, keepdims=True)), power.shape)
    given = orthonormal_rows(np.diff(terms))
    changes = project_out(np.diff(z[i]), given)

    def left(cycles: float) -> Array:
        wave = project_out(np.diff(waves([span / cycles], time)), given)
        return norm(residualize(changes, wave))

    rough = FEWEST_CYCLES + at / _POINTS_PER_FREQUENCY
    # Fewer cycles cannot be told from the swings of a random series.
    cycles = optimize.minimize_scalar(left, bounds=(max(rough - 0.5, FEWEST_CYCLES), rough + 0.5)).x
    return int(i), float(span / cycles)


def _slow_power(transform: Array, nobs: int) -> Array:
    """From a padded `transform`, the power at the frequencies that are searched."""
    first, last = _POINTS_PER_FREQUENCY * np.array([FEWEST_CYCLES, int(nobs**0.5)])
    return np.abs(transform[..., first : last + 1]) ** 2
