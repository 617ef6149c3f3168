"""The data of the tests, for one relation or for a system, and the options that they share."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.engine.design import Design
from statsmodels_fracoint.cointegration.engine.drift import drift_pvalues
from statsmodels_fracoint.cointegration.engine.shift_regression import break_dates
from statsmodels_fracoint.cointegration.seasons import pattern_warnings
from statsmodels_fracoint.cointegration.spikes import spike_warnings
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.inputs.dates import label_text
from statsmodels_fracoint.core.inputs.degenerate import check_system, check_variation
from statsmodels_fracoint.core.inputs.options import check_integer, check_real, trend_names
from statsmodels_fracoint.core.inputs.sample import Sample, check_count, check_distinct, read_sample
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.inputs.terms import read_terms
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers

MAX_TESTED_SERIES = 24
MIN_TEST_NOBS = 15
# The observations that a regression must have beyond its coefficients.
SPARE_OBSERVATIONS = 8
# The longest autoregression in the joint test and in the report.
MAX_LAGS = 48
# A difference in orders is clear beyond this many of its standard errors.
CLEAR_GAP = 3.0
_MAX_DETERMINISTIC = 100
_DRIFT_LEVEL = 0.001
# At each date of a break, the work grows with the bandwidth.
_MAX_KERNEL_BANDWIDTH = 1000


@dataclass(frozen=True)
class RelationSample:
    """A series, its regressors and the nonrandom `terms`: the trend's `powers`, then any others."""

    sample: Sample
    y: Array
    x: Array
    names: list[str]
    powers: Powers
    terms: Array

    @property
    def series(self) -> Array:
        """Y above the regressors."""
        return np.vstack([self.y, self.x])

    def by_date(self, values: Array, dates: range, name: str) -> tuple[pd.Series, Array]:
        """A statistic by the last row before each break date, and those rows' positions."""
        rows = slice(dates[0] - 1, dates[-1])
        labels = self.sample.labels[rows]
        if not np.isfinite(values).all():
            where = label_text(labels[np.argmin(np.isfinite(values))])
            raise ValueError(
                f"With a break after {where}, the residuals of {self.names[0]!r} have no random "
                "part, so there is nothing to test. Check that it is not made from the regressors."
            )
        return pd.Series(values, index=labels, name=name), self.sample.rows[rows]

    def left_in_warnings(self, patterns: bool = True) -> list[str]:
        """For a test that leaves in any spike or jump, and any seasonal `patterns`."""
        return _left_in_warnings(self.series, self.terms, self.sample, patterns)

    def facts(self) -> list[tuple[str, str]]:
        """The data's lines in a summary."""
        regressors = ", ".join(self.names[1:]) if len(self.x) <= 3 else str(len(self.x))
        return [("Dep. variable", self.names[0]), ("Regressors", regressors), *self.sample.facts()]


def read_tested_relation(
    y: Any,
    x: Any,
    powers: Powers,
    missing: str,
    most: int = MAX_TESTED_SERIES,
    deterministic: Any = None,
    seasonal: Any = None,
) -> RelationSample:
    """Read one series and up to `most` regressors, which must all be random."""
    parts = {"y": read_columns(y, "y", "y"), "x": read_columns(x, "x", "x")}
    check_count(parts["y"], "y", 1, 1)
    check_count(parts["x"], "x", 1, most)
    check_distinct(parts["x"].names)
    sample = _read(missing, powers, seasonal, **parts, deterministic=deterministic)
    left, right = sample["y"], sample["x"]
    values, names = np.vstack([left.values, right.values]), left.names + right.names
    terms = check_random(values, names, powers, sample)
    return RelationSample(sample, values[0], values[1:], names, powers, terms)


def read_tested_system(
    data: Any,
    powers: Powers,
    missing: str,
    deterministic: Any,
    seasonal: Any,
    fewest: int = 1,
    most: int = MAX_TESTED_SERIES,
) -> Sample:
    """Read the series of a rank test, which must all be random, as ``sample["data"]``."""
    sample = _read(missing, powers, seasonal, data=data, deterministic=deterministic)
    columns = sample["data"]
    check_count(columns, "data", fewest, most)
    check_distinct(columns.names)
    check_random(columns.values, columns.names, powers, sample)
    return sample


def system_notes(
    sample: Sample, powers: Powers, d: Array | None = None, patterns: bool = False
) -> list[str]:
    """Caveats on the series of a system. It warns of spikes and, given the orders `d`, of drift.

    A test that does not look for seasonal peaks itself asks for seasonal `patterns` too.
    """
    values, names = sample["data"].values, sample["data"].names
    terms = _design(sample).terms(powers, sample.nobs)
    warn(*(left_in := _left_in_warnings(values, terms, sample, patterns)))
    notes = series_caveats(values, names) + left_in
    if d is None or 1 in powers:
        return notes
    pvalues = drift_pvalues(values, terms, sample.time, d)
    if drifting := [names[j] for j in np.flatnonzero(pvalues < _DRIFT_LEVEL)]:
        notes.append(
            f"{', '.join(drifting)} {'drift' if drifting[1:] else 'drifts'}, which the p-values "
            'do not allow for. Use trend="ct".'
        )
        warn(notes[-1])
    return notes


def check_random(values: Array, names: list[str], powers: Powers, sample: Sample) -> Array:
    """Refuse series that are collinear or a straight line; return the nonrandom terms."""
    terms = _design(sample).terms(powers, sample.nobs)
    check_variation(values, names, sample.trends((0.0, 1.0)), quiet=True)
    check_system(values, names, terms, term_names(sample, powers))
    return terms


def read_design(sample: Sample) -> Design:
    """The sample's gaps and `deterministic` columns, for a statistic and its null distribution."""
    design = _design(sample)
    if design.count > _MAX_DETERMINISTIC:
        raise ValueError(
            f"seasonal and deterministic make {design.count} columns, and the limit is "
            f"{_MAX_DETERMINISTIC}. Use fewer, or a few sines and cosines for a long season."
        )
    return design


def term_names(sample: Sample, powers: Powers = ()) -> list[str]:
    """The names of the trend's `powers`, then of the `deterministic` columns."""
    columns = sample.arguments.get("deterministic")
    return trend_names(powers) + (columns.names if columns else [])


def design_facts(sample: Sample) -> list[tuple[str, str]]:
    """A summary's line on the `deterministic` columns, if there are any."""
    names = term_names(sample)
    listed = ", ".join(names) if len(names) <= 3 else f"{len(names)} columns"
    return [("Deterministic", listed)] if names else []


def _left_in_warnings(z: Array, terms: Array, sample: Sample, patterns: bool) -> list[str]:
    data = z, terms, sample.time, sample.labels
    return spike_warnings(*data) + (pattern_warnings(*data) if patterns else [])


def _read(missing: str, powers: Powers, seasonal: Any, **arguments: Any) -> Sample:
    """The sample. Its `deterministic` columns gain the seasons, and lose any that are spanned."""
    sample = read_sample(missing, min_nobs=MIN_TEST_NOBS, **arguments)
    terms = read_terms(sample, powers, seasonal)
    kept = Columns(terms.extra, terms.names[len(powers) :], sample.index, single=False)
    extra = {"deterministic": kept} if kept.labels or "deterministic" in sample.arguments else {}
    return replace(sample, arguments=sample.arguments | extra)


def _design(sample: Sample) -> Design:
    time = None if sample.time[-1] == sample.nobs else sample.time.astype(float)
    return Design(time, sample["deterministic"].values if term_names(sample) else None)


def schwert_lags(nobs: int, factor: int = 4) -> int:
    """Schwert's rule, floor(factor (n / 100)^(1/4))."""
    return int(factor * (nobs / 100) ** 0.25 + 1e-9)


def default_max_lags(nobs: int, regressors: int) -> int:
    """The most lags that a criterion tries: Schwert's rule, kept within the tables' region."""
    return min(schwert_lags(nobs, 8), 2 * nobs // (5 * (regressors + 3)), 16)


def check_kernel_bandwidth(value: Any, nobs: int) -> int:
    """The number of autocovariances in a long-run variance."""
    chosen = schwert_lags(nobs) if value is None else value
    highest = min(nobs // 2, _MAX_KERNEL_BANDWIDTH)
    return check_integer("bandwidth", chosen, 0, highest, f"with {nobs} observations")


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
