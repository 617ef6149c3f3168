"""The checked data of an FCVAR: its series and its unfiltered terms."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.degenerate import check_system, check_variation
from statsmodels_fracoint.core.inputs.options import check_choice, is_sequence
from statsmodels_fracoint.core.inputs.sample import check_count, check_distinct, read_sample
from statsmodels_fracoint.core.inputs.terms import read_terms, seasonal_dummies
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.plain import record

CONSTANTS = ("level", "restricted", "unrestricted", "none")


@record
@dataclass(frozen=True)
class FCVARData:
    """Complete rows, with time last.

    Attributes
    ----------
    values : ndarray
        The series, (p, n); without columns once the data are removed.
    labels : list
        Their labels, of any type.
    index : Index or None
        The row labels; None if the input had none.
    time : ndarray
        The period t of each row, at which the seasons are taken.
    constant : tuple of str
        The kinds of constant in the model.
    seasonal : int or None
        The number of seasons.
    deterministic : ndarray
        The user's own columns, (k, n).
    term_names : list of str
        The unrestricted constant, the seasonal dummies and the user's columns.
    facts : list of (str, str)
        The sample's lines in a summary.
    missing : str
        What is done about missing values, in later data too.
    """

    values: Array
    labels: list[Any]
    index: pd.Index | None
    time: Array
    constant: tuple[str, ...]
    seasonal: int | None
    deterministic: Array
    term_names: list[str]
    facts: list[tuple[str, str]]
    missing: str

    @property
    def names(self) -> list[str]:
        """The labels as text."""
        return [str(label) for label in self.labels]

    @property
    def deterministic_names(self) -> list[str]:
        """The names of the user's own columns."""
        return self.term_names[len(self.term_names) - len(self.deterministic) :]

    @property
    def series(self) -> Array:
        """The `values`, unless they were removed."""
        if not self.values.size:
            raise ValueError("This needs the series, which remove_data took away. Fit again.")
        return self.values

    @property
    def terms(self) -> Array:
        """The unfiltered terms over the sample."""
        return self.terms_at(self.time, self.deterministic)

    def terms_at(self, time: Array, deterministic: Array) -> Array:
        """The unfiltered terms in the periods `time`, with the user's own columns for those."""
        constant = np.ones((int("unrestricted" in self.constant), len(time)))
        return np.vstack([constant, seasonal_dummies(time, self.seasonal or 1), deterministic])

    def label(self, values: Array, index: Any, columns: Any) -> Any:
        """A copy of a matrix: a frame with these labels if the input had any, or else an array."""
        return (
            values.copy() if self.index is None else pd.DataFrame(values, index, columns, copy=True)
        )

    def by_series(self, values: Array, name: str) -> Any:
        """A copy of one number for each series, labelled if the input was."""
        return (
            values.copy()
            if self.index is None
            else pd.Series(values, self.labels, name=name, copy=True)
        )

    def without_rows(self) -> "FCVARData":
        """The names and the settings alone."""
        return replace(
            self,
            values=self.values[:, :0],
            index=None if self.index is None else pd.RangeIndex(0),
            time=self.time[:0],
            deterministic=self.deterministic[:, :0],
        )


def read_data(
    endog: Any, constant: Any, deterministic: Any, seasonal: Any, missing: str
) -> FCVARData:
    """Check what a user passed."""
    kinds = _check_constant(constant)
    sample = read_sample(missing, endog=endog, deterministic=deterministic)
    series, unrestricted = sample["endog"], "unrestricted" in kinds
    check_count(series, "endog", lowest=2)
    check_distinct(series.names)
    terms = read_terms(sample, (0.0,) * unrestricted, seasonal)
    # A series that is another plus a constant is no more use in a model that has none.
    fixed = read_terms(sample, (0.0,), seasonal)
    check_system(series.values, series.names, fixed.values, fixed.names)
    check_variation(series.values, series.names, sample.trends((0.0, 1.0)), quiet=True)
    if "restricted" in kinds and not unrestricted and len(fixed.names) <= len(terms.names):
        raise ValueError(
            "The columns of deterministic add up to a constant, beside the restricted one. Leave "
            'one out and centre the rest, or use seasonal=, or constant="unrestricted".'
        )
    own = terms.extra[(terms.period or 1) - 1 :]
    return FCVARData(
        series.values,
        series.labels,
        sample.index,
        sample.time,
        kinds,
        terms.period,
        own,
        terms.names,
        sample.facts(),
        missing,
    )


def _check_constant(constant: Any) -> tuple[str, ...]:
    listed = list(constant) if is_sequence(constant) else [constant]
    kinds = {check_choice("constant", kind, CONSTANTS) for kind in listed}
    if len(kinds) != 1 and kinds not in ({"level", "unrestricted"}, {"restricted", "unrestricted"}):
        why = ", since the level implies a restricted constant" * ({"level", "restricted"} <= kinds)
        raise ValueError(
            'constant must be one kind, or "unrestricted" with "level" or with "restricted"'
            f"{why}; got {constant!r}."
        )
    return tuple(kind for kind in CONSTANTS if kind in kinds)
