"""Seasons and long cycles in words, and the warning of the tests and models that leave them in."""

import pandas as pd

from statsmodels_fracoint.cointegration.engine.cycle import find_cycles_quickly
from statsmodels_fracoint.cointegration.engine.season import (
    USUAL_PERIODS,
    find_season,
    seasonal_shares,
)
from statsmodels_fracoint.core.inputs.dates import seasonal_period
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.memory.caveats import listed

# Of the variance of a series' changes. Less than this hardly moves a test or a slope.
_SHARE_FOR_WARNING = 0.1


def pattern_warnings(z: Array, terms: Array, time: Array, labels: pd.Index | None) -> list[str]:
    """A sentence if a series of `z` has a large season beyond the `terms`, or else a long cycle."""
    if sentences := large_season_warnings(z, terms, time, labels):
        return sentences
    return cycle_warnings(find_cycles_quickly(z, time, terms))


def large_season_warnings(
    z: Array, terms: Array, time: Array, labels: pd.Index | None
) -> list[str]:
    """A sentence if a series of `z` has a large seasonal pattern beyond the `terms`."""
    dated = seasonal_period(labels)
    shares = seasonal_shares(z, time, terms, [dated] if dated else USUAL_PERIODS)
    large = [period for period, share in shares.items() if share > _SHARE_FOR_WARNING]
    if not large or not (period := find_season(z, time, terms, large)):
        return []
    return [
        f"The data seem to have a fixed seasonal pattern of period {period}, which makes up "
        f"{shares[period]:.0%} of the variance of a series' changes. Left in, it can feign, hide "
        f"or bias a relation. Allow for it with seasonal={period}."
    ]


def cycle_warnings(cycles: list[float]) -> list[str]:
    """A sentence if there are any `cycles`."""
    if not cycles:
        return []
    return [
        f"The data seem to have {describe_cycles(cycles)}. That can feign a relation: pass the "
        "sine and cosine of each wave as deterministic=."
    ]


def describe_cycles(cycles: list[float]) -> str:
    """The periods of some waves, in words."""
    return f"a fixed cycle, with waves of {listed([f'{cycle:.4g}' for cycle in cycles])} periods"
