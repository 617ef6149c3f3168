"""The data and the lag options of the tests for cointegration of integer order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.estimators.shift_regression import break_dates
from statsmodels_fracoint.inputs.columns import read_columns
from statsmodels_fracoint.inputs.dates import label_text
from statsmodels_fracoint.inputs.options import check_integer, check_real, trend_names
from statsmodels_fracoint.inputs.sample import (
    Sample,
    check_count,
    check_distinct,
    check_system,
    check_variation,
    read_sample,
)
from statsmodels_fracoint.numerics.arrays import Array
from statsmodels_fracoint.numerics.trends import Powers, power_trends

MAX_TESTED_SERIES = 24
MIN_TEST_NOBS = 15


@dataclass(frozen=True)
class RelationSample:
    """A series and its regressors. `positions` are their rows' places in the caller's data."""

    sample: Sample
    y: Array
    x: Array
    names: list[str]
    positions: Array

    def by_date(self, values: Array, dates: range, name: str) -> tuple[pd.Series, Array]:
        """A statistic by the last row before each break date, and those rows' `positions`."""
        rows, index = slice(dates[0] - 1, dates[-1]), self.sample.index
        labels = pd.Index(self.positions[rows]) if index is None else index[rows]
        if not np.isfinite(values).all():
            where = label_text(labels[np.argmin(np.isfinite(values))])
            raise ValueError(
                f"With a break after {where}, the residuals of {self.names[0]!r} have no random "
                "part, so there is nothing to test. Check that it is not made from the regressors."
            )
        return pd.Series(values, index=labels, name=name), self.positions[rows]

    def facts(self) -> list[tuple[str, str]]:
        """The data's lines in a summary."""
        regressors = ", ".join(self.names[1:]) if len(self.x) <= 3 else str(len(self.x))
        return [("Dep. variable", self.names[0]), ("Regressors", regressors), *self.sample.facts()]


def read_tested_relation(
    y: Any, x: Any, powers: Powers, missing: str, most: int = MAX_TESTED_SERIES
) -> RelationSample:
    """Read one series and up to `most` regressors, which must all be random and distinct."""
    left, right = read_columns(y, "y", "y"), read_columns(x, "x", "x")
    check_count(left, "y", 1, 1)
    check_count(right, "x", 1, most)
    sample = read_sample(missing, min_nobs=MIN_TEST_NOBS, y=left, x=right)
    values, names = np.vstack([sample["y"].values, sample["x"].values]), left.names + right.names
    check_random(values, names, powers)
    complete = ~np.isnan(np.vstack([left.values, right.values])).any(axis=0)
    return RelationSample(sample, values[0], values[1:], names, np.flatnonzero(complete))


def check_random(values: Array, names: list[str], powers: Powers) -> None:
    """Refuse series that are repeated, collinear or a straight line, whatever the trend."""
    nobs = values.shape[-1]
    check_variation(values, names, power_trends((0.0, 1.0), nobs))
    check_system(values, names, power_trends(powers, nobs), trend_names(powers))
    check_distinct(names)


def schwert_lags(nobs: int, factor: int = 4) -> int:
    """Schwert's rule, floor(factor (n / 100)^(1/4))."""
    return int(factor * (nobs / 100) ** 0.25 + 1e-9)


def default_max_lags(nobs: int, regressors: int) -> int:
    """The most lags that a criterion tries: Schwert's rule, kept within the tables' region."""
    return min(schwert_lags(nobs, 8), 2 * nobs // (5 * (regressors + 3)), 16)


def check_kernel_bandwidth(value: Any, nobs: int) -> int:
    """The number of autocovariances in a long-run variance."""
    chosen = schwert_lags(nobs) if value is None else value
    return check_integer("bandwidth", chosen, 0, nobs // 2, f"with {nobs} observations")


def check_trim(value: Any, nobs: int, shifting: int) -> float:
    """A share of the sample that leaves each regime more observations than it has coefficients."""
    trim = check_real("trim", value, 0, 0.5, strict=True)
    shortest = break_dates(nobs, trim)[0]
    if shortest <= shifting:
        raise ValueError(
            f"Too few observations: trim={trim:g} leaves {shortest} in the shortest regime, where "
            f"at least {shifting + 1} are needed. Raise trim or use a longer sample."
        )
    return trim
