"""Deterministic terms: real powers of t = 1, ..., n, and seasonal waves."""

from collections.abc import Iterable, Sequence

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array

Powers = tuple[float, ...]
# Enough for the weeks of a year. A longer cycle is smooth, and its first harmonics describe it.
MAX_HARMONICS = 26


def trends_at(powers: Sequence[float], time: Array) -> Array:
    """The rows t^p at the periods `time`, (len(powers), n)."""
    time = time.astype(float)
    # One power at a time, since NumPy has shortcuts for 0, 1 and 2.
    return np.array([time**power for power in powers]).reshape(len(powers), len(time))


def power_trends(powers: Sequence[float], nobs: int) -> Array:
    """The same at t = 1, ..., `nobs`."""
    return trends_at(powers, np.arange(1, nobs + 1))


def with_constant(powers: Powers, wanted: bool = True) -> Powers:
    """The `powers` with a constant among them or, unless it is `wanted`, without one."""
    return tuple(sorted({*powers, 0.0} if wanted else {*powers} - {0.0}))


def is_polynomial(powers: Iterable[float]) -> bool:
    """Whether a trend has a value at every t, and so before its sample too."""
    return all(power >= 0 and power.is_integer() for power in powers)


def seasonal_waves(period: float, time: Array, harmonics: int = MAX_HARMONICS) -> Array:
    """The cosines and sines, (k, n), of the first `harmonics` of a period.

    With a constant, those of a whole period up to 53 span the same space as its dummies.
    """
    waves = []
    for harmonic in range(1, min(int(period / 2), harmonics) + 1):
        angle = 2 * np.pi / period * (harmonic * time % period)
        waves += [np.cos(angle)] if 2 * harmonic == period else [np.cos(angle), np.sin(angle)]
    return np.array(waves)
