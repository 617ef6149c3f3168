"""The nonrandom terms of a call: its trend, its ``seasonal=`` and its ``deterministic=``."""

from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.core.inputs.degenerate import check_independent
from statsmodels_fracoint.core.inputs.options import check_integer, trend_names
from statsmodels_fracoint.core.inputs.sample import Sample, check_distinct
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.numerics.trends import Powers

MAX_SEASONAL_PERIOD = 366


class Terms(NamedTuple):
    """Rows (k, n) and their names: the `powers` of t, dummies for a `period`, the user's own."""

    values: Array
    names: list[str]
    powers: Powers
    period: int | None

    @property
    def extra(self) -> Array:
        """The rows after the powers of t."""
        return self.values[len(self.powers) :]


def read_terms(sample: Sample, powers: Powers, seasonal: Any = None) -> Terms:
    """The terms at the sample's true t, with its argument ``deterministic`` if it has one.

    A user's column that the others span, such as the last of a full set of dummies, is left out.
    """
    period = check_seasonal(seasonal, sample)
    values, names = sample.trends(powers), trend_names(powers)
    if period:
        values = np.concatenate([values, seasonal_dummies(sample.time, period)])
        names += seasonal_names(period)
        check_independent(values, names)
    if given := sample.arguments.get("deterministic"):
        count = len(names)
        values, names = np.concatenate([values, given.values]), names + given.names
        kept = orthonormalize(values).independent | (np.arange(len(names)) < count)
        if not given.values.any(axis=-1).all():
            name = given.names[int(given.values.any(axis=-1).argmin())]
            raise ValueError(f"{name!r} is zero throughout the sample. Remove it.")
        values, names = values[kept], [names[j] for j in np.flatnonzero(kept)]
        check_distinct(names)
    return Terms(values, names, powers, period)


def check_seasonal(value: Any, sample: Sample) -> int | None:
    """The number of seasons: as given, that of the dates for True, or None for None and False."""
    if value is None or (isinstance(value, bool | np.bool_) and not value):
        return None
    if isinstance(value, bool | np.bool_):
        if sample.seasonal_period is None:
            raise ValueError(
                "seasonal=True needs monthly or quarterly dates. Give the number of seasons, as "
                "in seasonal=12."
            )
        value = sample.seasonal_period
    highest = min(sample.nobs // 2, MAX_SEASONAL_PERIOD)
    return check_integer("seasonal", value, 2, highest, f"with {sample.nobs} observations")


def seasonal_dummies(time: Array, period: int) -> Array:
    """Centred dummies for seasons 2 to `period`, (period - 1, n). Season 1 is that of t = 1."""
    return ((time - 1) % period == np.arange(1, period)[:, None]) - 1 / period


def seasonal_names(period: int) -> list[str]:
    """The names of the `seasonal_dummies`."""
    return [f"season{season}" for season in range(2, period + 1)]
