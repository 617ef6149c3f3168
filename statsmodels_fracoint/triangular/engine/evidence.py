"""Whether the series of a relation have a higher order than its error."""

import numpy as np

from statsmodels_fracoint.cointegration.engine.cycle import (
    find_cycles,
    may_have_cycle,
    thinned,
    waves,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import joint_statistics
from statsmodels_fracoint.cointegration.engine.no_cointegration.unit_roots import (
    UnitRootEvidence,
    needs_unit_roots,
)
from statsmodels_fracoint.cointegration.engine.shared_break import (
    likeliest_breaks,
    may_be_mostly_break,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_and_detrend
from statsmodels_fracoint.core.numerics.fractional import GRID_STEP
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.core.numerics.varma import AKAIKE_PENALTY
from statsmodels_fracoint.core.simulation.null import Simulated
from statsmodels_fracoint.memory.engine.estimate import differenced
from statsmodels_fracoint.memory.engine.profiles import order_profiles
from statsmodels_fracoint.memory.engine.whittle import centred, log_gain
from statsmodels_fracoint.triangular.engine.system import System

# A larger root in a regressor would explain away real gaps.
_LARGEST_ROOT = 0.8
# About the most by which such a root or noise moves a local Whittle estimate.
LARGEST_FALSE_GAP = 0.75
# Orders around the error's, fine enough for samples of up to this many periods.
_OFFSETS, _LONGEST_STRETCH = np.linspace(-0.75, 1.25, 81), 4096
# Lags seldom make the order of a random walk look lower than this.
LOWEST_FALSE_ORDER = 0.5
_DRAWS, _LEVEL = 99, 0.05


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


def dynamics_explain_gap(
    error: tuple[Array, Array], source: tuple[Array, Array], d: float, burn: int
) -> bool:
    """Whether AIC prefers one order for an `error` of about order `d` and its `source`.

    Each is a series and its terms, and may have an AR(1) or a moving average. Local Whittle takes
    those for memory, and so finds a gap between series that share a smooth component, or of which
    one has noise.
    """
    own = _order_profile(*error, d + _OFFSETS, d, burn)
    other = _order_profile(*source, d + _OFFSETS, d + LARGEST_FALSE_GAP / 2, burn)
    without_gap = (own + np.minimum.accumulate(other)).min()
    return bool(without_gap - own.min() - other.min() < AKAIKE_PENALTY)


def lags_explain_gap(z: Array, terms: Array, time: Array, burn: int) -> bool:
    """Whether a relation's series `z` have rich dynamics, and may be unrelated I(1) series.

    That is the second null of `coint_test`, with few draws from a fixed seed.
    """
    stretch = slice(burn, burn + _LONGEST_STRETCH)
    data = z[:, stretch], terms[:, stretch], time[stretch]
    if not needs_unit_roots(*data):
        return False
    null = UnitRootEvidence.of(*data)
    draws = null.simulate(_DRAWS, rng=np.random.default_rng(0), progress=False)
    statistic, drawn = joint_statistics(null.statistics, draws, null.weights)
    return Simulated(drawn, "lower").pvalue(float(statistic)).value > _LEVEL


def break_explains_gap(
    y: Array, source: tuple[Array, Array], time: Array, d: float, bandwidth: int, burn: int
) -> bool:
    """Whether a `source` has an order above `d` only through a break that `y` shares."""
    x, terms = source
    series, given = np.array([y - y[0], x - x[0]]), np.vstack([np.ones(len(time)), time, terms])
    return any(
        not exceeds_order(x, np.vstack([terms, each.dummy]), d, bandwidth, burn)
        and each.pvalue(series, given, time) < each.level
        for each in likeliest_breaks(series, given, time)
    )


def cycle_explains_gap(
    source: tuple[Array, Array], order: float, time: Array, d: float, bandwidth: int, burn: int
) -> bool:
    """Whether a `source`, of about that `order`, is above `d` only through a long cycle."""
    if not _may_have_cycle(source, order):
        return False
    (x, terms), some = source, thinned(len(time))
    cycles = find_cycles(x[None, some], time[some], np.vstack([np.ones(len(time)), terms])[:, some])
    beside = np.vstack([terms, waves(cycles, time)])
    return bool(cycles) and not exceeds_order(x, beside, d, bandwidth, burn)


def may_feign_wide_gap(source: tuple[Array, Array], order: float) -> bool:
    """A quick look: whether a break or a cycle may be most of a `source` of about that `order`."""
    return may_be_mostly_break(source[0]) or _may_have_cycle(source, order)


def _may_have_cycle(source: tuple[Array, Array], order: float) -> bool:
    (x, terms), some = source, thinned(len(source[0]))
    return may_have_cycle(difference_and_detrend(x[some], terms[:, some], _on_grid(order)))


def _order_profile(x: Array, terms: Array, orders: Array, guess: float, burn: int) -> Array:
    """Whittle's AIC at each of the `orders`, for a series whose own is near the `guess`."""
    stop, guess = burn + _LONGEST_STRETCH, _on_grid(guess)
    u = difference_and_detrend(x[:stop], terms[:, :stop], guess)[burn:]
    return order_profiles(u, guess, orders, _LARGEST_ROOT).aic


def _on_grid(order: float) -> float:
    """The filtered terms of such an order are remembered."""
    return round(order / GRID_STEP) * GRID_STEP


def terms_of_series(system: System, relation: int) -> Array:
    """The deterministic terms in a relation's left side: its regressors' and its own."""
    common, own = system.terms[-1], system.terms[relation]
    is_new = [not any(np.array_equal(row, other) for other in common) for row in own]
    return np.concatenate([common, own[is_new]]) if any(is_new) else common
