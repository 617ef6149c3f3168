"""The data of both models, in one checked form."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.degenerate import (
    check_independent,
    check_system,
    check_variation,
)
from statsmodels_fracoint.core.inputs.formula import Formula
from statsmodels_fracoint.core.inputs.options import trend_names
from statsmodels_fracoint.core.inputs.sample import (
    Sample,
    check_enough,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.numerics.trends import Powers
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.layout import (
    Layout,
    terms_at,
)


@record
@dataclass(frozen=True, eq=False)
class SystemData:
    """A layout with its data. Once those are removed, the arrays and the index have no rows.

    Attributes
    ----------
    series : ndarray
        The system's series and then any instruments.
    facts : list
        The sample's lines in a summary.
    constant_column : int or None
        Where the user's exog held the intercept.
    periods : ndarray or None
        The t of each row, unless that is 1 to n. Removing the data leaves the last.
    source : DataFrame or None
        The columns that the formulas transform, whose lags new rows may need.
    estimated_on : str
        For data that a fit was applied to, the sample that its estimates come from.
    error_moments : ndarray or None
        The relations' errors' means and standard deviations in that sample, (2, relations), if
        these data cannot give them.
    """

    layout: Layout
    series: Array
    deterministic: Array
    index: pd.Index | None
    nobs: int
    facts: list[tuple[str, str]]
    formulas: list[Formula] = field(default_factory=list)
    constant_column: int | None = None
    periods: Array | None = None
    missing: str = "trim"
    instrument_formula: Formula | None = None
    source: pd.DataFrame | None = None
    estimated_on: str = ""
    error_moments: Array | None = None

    def __post_init__(self) -> None:
        # Every fit of a model shares these arrays, so none may write to them.
        self.series.flags.writeable = self.deterministic.flags.writeable = False

    @property
    def is_removed(self) -> bool:
        """Whether only the description of the data is left."""
        return not self.series.shape[-1]

    @property
    def time(self) -> Array:
        """The t of each row."""
        count = self.series.shape[-1]
        return np.arange(1, count + 1) if self.periods is None else self.periods[:count]

    @property
    def last_period(self) -> int:
        """The t of the last row."""
        return self.nobs if self.periods is None else int(self.periods[-1])

    def system(self) -> System:
        """The equations over the sample."""
        return self.layout.system(self.deterministic, self.time)

    def require_values(self) -> None:
        """Refuse work that needs the series once they are gone."""
        if self.is_removed:
            raise ValueError(
                "This needs the data, which remove_data discarded. Build the model again."
            )

    def require_own_sample(self) -> None:
        """Refuse work that estimates again, unless the fit was made on these very series."""
        self.require_values()
        if self.estimated_on:
            raise ValueError(
                f"This needs the sample that the estimates come from, {self.estimated_on}. Use "
                "the original results, or pass refit=True to apply or append."
            )

    def without_values(self) -> "SystemData":
        """The description alone."""
        return replace(
            self,
            series=self.series[:, :0].copy(),
            deterministic=self.deterministic[:, :0].copy(),
            index=None if self.index is None else self.index[:0].copy(deep=True),
            periods=None if self.periods is None else self.periods[-1:].copy(),
            source=None,
        )

    def label(self, values: Array, labels: Any, index: pd.Index | None = None) -> Any:
        """Lay out `values`, (n,) or (k, n), like the input, on the sample's or another `index`."""
        rows = self.index if index is None else index
        return Sample({}, None if self.index is None else rows, self.nobs).label(values, labels)


def check_identified(data: SystemData) -> SystemData:
    """Refuse data that are too few, degenerate or collinear for their layout."""
    layout, time = data.layout, data.time
    fixed = layout.extra_terms(data.deterministic, time)
    series, instruments = np.split(data.series, [len(layout.names)])
    every_power = tuple(sorted({power for own in layout.powers for power in own}))
    check_enough(data.nobs, max(MIN_MEMORY_NOBS, 2 * (len(series) + len(every_power) + len(fixed))))
    for own in dict.fromkeys(layout.powers) if len(fixed) else ():
        term_names = trend_names(own, layout.intercept) + layout.extra_names
        check_independent(terms_at(own, fixed, time), term_names)
    every_power = not_spanned(every_power, fixed, time)
    term_names = trend_names(every_power, layout.intercept) + layout.extra_names
    # A fit warns of dummies itself, so that its summary can repeat the warning.
    check_system(series, layout.names, terms_at(every_power, fixed, time), term_names, quiet=True)
    if len(instruments):
        check_variation(instruments, layout.instruments, fixed[:0], quiet=True)
        terms = terms_at(layout.powers[0], fixed, time)
        names = layout.term_names(0)[: len(terms)] + layout.instruments
        check_independent(np.concatenate([terms, instruments]), names)
    return data


def unless_consecutive(time: Array) -> Array | None:
    """The `periods` of data at these values of t."""
    return None if time[0] == 1 and time[-1] == len(time) else time


def not_spanned(powers: Powers, fixed: Array, time: Array) -> Powers:
    """The powers of t that the user's columns, such as a full set of dummies, do not cover."""
    if not len(fixed):
        return powers
    rows = np.roll(terms_at(powers, fixed, time), len(fixed), axis=0)
    adds = orthonormalize(rows).independent[len(fixed) :]
    return tuple(power for power, kept in zip(powers, adds, strict=True) if kept)
