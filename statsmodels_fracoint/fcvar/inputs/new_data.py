"""Data that come after the fit: another sample, further rows, and future deterministic columns."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.appended import (
    append_rows,
    as_rows,
    indexed_like,
    is_numbering,
    read_like,
)
from statsmodels_fracoint.core.inputs.columns import Columns
from statsmodels_fracoint.core.inputs.dates import label_text
from statsmodels_fracoint.core.inputs.horizon import periods_of
from statsmodels_fracoint.core.inputs.options import refuse_unused
from statsmodels_fracoint.core.inputs.sample import Sample, read_sample
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.fcvar.inputs.data import FCVARData, read_data


def read_rows(old: FCVARData, given: Any, names: list[str], argument: str = "data") -> Columns:
    """The columns `names` of new rows, whose dates may be a column too."""
    return read_like(indexed_like(old.index, as_rows(given, names)), names, argument)


def other_sample(old: FCVARData, data: Any, deterministic: Any, keep_time: bool) -> FCVARData:
    """The same series and terms in other periods. With `keep_time`, labels place the seasons."""
    series, own = read_rows(old, data, old.names), _own_columns(old, deterministic)
    sample = read_sample(old.missing, endog=series, deterministic=own)
    time = sample.time
    if keep_time and old.seasonal and sample.index is not None and old.index is not None:
        first = periods_of(sample.index[:1], old.index, old.time)[0] if len(old.time) else np.nan
        if np.isfinite(first):
            time = time + int(first) - 1
        elif not is_numbering(sample.index):
            warn(
                f"The fitted sample does not tell the season of {label_text(sample.index[0])}, so "
                "the seasons start again there. Label the rows as in the fit and keep its data, or "
                "pass refit=True."
            )
    return _with_rows(old, sample, time)


def longer_sample(old: FCVARData, data: Any, deterministic: Any) -> FCVARData:
    """The sample followed by new rows."""
    new, own = read_rows(old, data, old.names), _own_columns(old, deterministic)
    series = append_rows(old.series, old.index, new)
    if own is not None:
        _check_rows(own, new.values.shape[1], None if is_numbering(new.index) else new.index)
        own = replace(
            own, values=np.hstack([old.deterministic, own.values]), index=None, times=None
        )
    sample = read_sample(old.missing, endog=series, deterministic=own)
    last = len(old.time) - 1
    time = np.r_[old.time[:last], old.time[last] + sample.time[last:] - sample.time[last]]
    return _with_rows(old, sample, time)


def read_again(old: FCVARData, nobs: int | None = None) -> FCVARData:
    """The sample, or its first `nobs` rows, read as for a fresh model."""
    index = None if old.index is None else old.index[:nobs]
    series = Columns(old.series[:, :nobs], old.labels, index, False)
    own = Columns(old.deterministic[:, :nobs], old.deterministic_names, None, False)
    data = read_data(series, old.constant, own if own.labels else None, old.seasonal, "drop")
    return replace(data, time=old.time[:nobs] - old.time[0] + 1, missing=old.missing)


def future_terms(old: FCVARData, deterministic: Any, steps: int, labels: pd.Index | None) -> Array:
    """The unfiltered terms over the sample and `steps` periods more, which have these `labels`."""
    time = old.time[-1] + np.arange(1, steps + 1)
    return np.hstack([old.terms, terms_in(old, deterministic, time, labels)])


def terms_in(old: FCVARData, deterministic: Any, time: Array, labels: pd.Index | None) -> Array:
    """The unfiltered terms in the periods `time`."""
    own = _own_columns(old, deterministic)
    if own is None:
        return old.terms_at(time, np.empty((0, len(time))))
    _check_rows(own, len(time), None if labels is None or labels.name == "step" else labels)
    # A few dates do not show their calendar, so a holiday among them would pass for a gap.
    sample = read_sample("raise", deterministic=replace(own, times=None))
    return old.terms_at(time, sample["deterministic"].values)


def _own_columns(old: FCVARData, deterministic: Any) -> Columns | None:
    names = old.deterministic_names
    if not names:
        refuse_unused("in a model without such columns", deterministic=deterministic)
        return None
    if deterministic is None:
        raise ValueError(
            f"The model has the nonrandom columns {', '.join(names)}. Pass their values in the "
            "new periods as deterministic=."
        )
    return read_rows(old, deterministic, names, "deterministic")


def _check_rows(own: Columns, count: int, labels: pd.Index | None) -> None:
    if own.values.shape[1] != count:
        raise ValueError(f"deterministic must have {count} rows; got {own.values.shape[1]}.")
    if not (
        own.index is None or labels is None or is_numbering(own.index) or own.index.equals(labels)
    ):
        raise ValueError(
            f"The index of deterministic starts at {label_text(own.index[0])} and disagrees with "
            f"that of the new periods, {label_text(labels[0])} to {label_text(labels[-1])}."
        )


def _with_rows(old: FCVARData, sample: Sample, time: Array) -> FCVARData:
    own = sample.arguments.get("deterministic")
    return replace(
        old,
        values=sample["endog"].values,
        index=sample.index,
        time=time,
        deterministic=np.empty((0, sample.nobs)) if own is None else own.values,
        facts=sample.facts(),
    )
