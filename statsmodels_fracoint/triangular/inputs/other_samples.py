"""A model's layout on other data: a new sample, its own with more rows, or its first rows."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.alignment import shared_index
from statsmodels_fracoint.core.inputs.appended import (
    append_rows,
    as_rows,
    indexed_like,
    is_numbering,
    read_like,
)
from statsmodels_fracoint.core.inputs.columns import Columns
from statsmodels_fracoint.core.inputs.date_columns import with_dates_of
from statsmodels_fracoint.core.inputs.horizon import periods_of
from statsmodels_fracoint.core.inputs.options import refuse_unused
from statsmodels_fracoint.core.inputs.sample import Sample, read_sample
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import is_polynomial
from statsmodels_fracoint.triangular.inputs.new_data import (
    ASK_FOR_START,
    NewRows,
    first_period,
    named_columns,
    place_rows,
    read_new_deterministic,
)
from statsmodels_fracoint.triangular.inputs.system_data import (
    SystemData,
    check_identified,
    unless_consecutive,
)


def read_other_sample(base: SystemData, data: Any, **others: Any) -> SystemData:
    """The same layout on the user's `data`, with t counted from 1."""
    columns, frame = _columns(base, data, None, **others)
    if frame is not None:
        columns = with_dates_of(frame, columns)
    sample = read_sample(base.missing, data=columns)
    source = _source(base, frame)
    source = None if source is None else source.iloc[: sample.rows[-1] + 1]
    return _with_sample(base, sample, sample.time, source)


def placed_like(base: SystemData, other: SystemData, start: Any) -> SystemData:
    """`other`, with t counted as in `base`, so that estimated trends keep their meaning."""
    first = np.nan
    if start is not None:
        first = first_period(base, start)
    elif base.index is None or other.index is None or is_numbering(other.index):
        first = base.time[0] if base.periods is not None and not base.is_removed else 1
    elif not base.is_removed:
        time = periods_of(other.index, base.index, base.time)
        if not np.isnan(time).any():
            return _at(other, time.astype(int))
        first = time[0]
    if np.isnan(first) and base.layout.needs_time:
        raise ValueError(f"The trend or seasons cannot be placed at these labels. {ASK_FOR_START}")
    return other if np.isnan(first) else _at(other, other.time + int(first) - 1)


def read_appended(base: SystemData, data: Any, **others: Any) -> SystemData:
    """The sample of `base`, followed by the rows of the user's `data`."""
    base.require_values()
    new, frame = _columns(base, data, base.source, **others)
    old = np.concatenate(
        [base.series[: len(new.values) - len(base.deterministic)], base.deterministic]
    )
    joined = append_rows(old, base.index, new)
    sample = read_sample(base.missing, data=joined)
    later = sample.time[base.nobs - 1 :]
    time = np.r_[base.time, base.last_period + later[1:] - later[0]]
    source = _source(base, frame)
    if source is not None and base.source is not None:
        added = source.iloc[: sample.rows[-1] + 1 - base.nobs]
        source = pd.concat([base.source, added], ignore_index=True)
    return _with_sample(base, sample, time, source)


def read_observed_rows(base: SystemData, data: Any, start: Any, **others: Any) -> NewRows:
    """Every series at some rows, which need not be consecutive, and the t of each."""
    history = base.source if _come_next(base, as_rows(data, _column_names(base))) else None
    columns, _ = _columns(base, data, history, instruments=None, **others)
    sample = read_sample(base.missing, data=replace(columns, times=None))
    count, values = len(base.layout.names), sample["data"].values
    time = place_rows(base, values[:count], list(range(count)), columns.index, sample, start)
    return NewRows(
        values[:count], values[len(values) - len(base.deterministic) :], time, sample.index
    )


def first_rows(base: SystemData, nobs: int) -> SystemData:
    """The first `nobs` rows, checked as a fresh model's would be."""
    base.require_values()
    index = None if base.index is None else base.index[:nobs]
    return check_identified(
        replace(
            base,
            series=base.series[:, :nobs],
            deterministic=base.deterministic[:, :nobs],
            index=index,
            nobs=nobs,
            facts=Sample({}, index, nobs).facts(),
            periods=unless_consecutive(base.time[:nobs]),
            source=None,
            estimated_on="",
            error_moments=None,
        )
    )


def _columns(
    base: SystemData,
    data: Any,
    history: pd.DataFrame | None,
    *,
    exog: Any,
    deterministic: Any,
    instruments: Any,
) -> tuple[Columns, pd.DataFrame | None]:
    """The series, the instruments if they can be had, and the nonrandom columns; and any frame."""
    layout, names = base.layout, _column_names(base)
    data, exog = (indexed_like(base.index, as_rows(part, names)) for part in (data, exog))
    if exog is not None and layout.relations > 1:
        raise ValueError("exog has no effect with several relations. Pass all series as the data.")
    if base.formulas and all(isinstance(part, pd.Series | pd.DataFrame) for part in (data, exog)):
        if not data.index.equals(exog.index):
            raise ValueError("The indexes of data and exog disagree. Align them first.")
        data, exog = pd.concat([data, exog], axis=1), None
    if exog is None:
        parts = {"data": named_columns(base, data, "data", layout.names, history)}
    else:
        parts = {
            "data": read_like(data, layout.names[:1]),
            "exog": named_columns(base, _unnamed(exog), "exog", layout.names[1:]),
        }
    frame = data if exog is None else exog
    frame = frame if isinstance(frame, pd.DataFrame) else None
    if not layout.instruments:
        refuse_unused("in a model without instruments", instruments=instruments)
    elif instruments is not None:
        parts["instruments"] = named_columns(base, instruments, "instruments", layout.instruments)
    elif frame is not None:
        with suppress(ValueError):  # Only a new fit by IV needs them, and it says so.
            parts["instruments"] = named_columns(base, frame, "data", layout.instruments, history)
    first = parts["data"]
    if layout.deterministic and deterministic is None and frame is not None:
        fixed = named_columns(base, frame, "data", layout.deterministic).values
    else:
        fixed = read_new_deterministic(base, deterministic, first.values.shape[-1], first.index)
    index = shared_index(parts)
    times = next((part.times for part in parts.values() if part.index is not None), None)
    values = np.concatenate([*(part.values for part in parts.values()), fixed])
    names = [name for part in parts.values() for name in part.names] + layout.deterministic
    return Columns(values, names, index, False, times), frame


def _unnamed(exog: Any) -> Any:
    """One series is the one regressor, whatever it is called."""
    is_column = isinstance(exog, pd.Series) and exog.index.dtype.kind not in "OU"
    return exog.rename(None) if is_column else exog


def _column_names(base: SystemData) -> list[str]:
    return [*base.layout.names, *(() if base.source is None else base.source)]


def _come_next(base: SystemData, data: Any) -> bool:
    if base.source is None or base.index is None or not isinstance(data, pd.DataFrame):
        return False
    return bool((periods_of(data.index[:1], base.index, base.time) == base.last_period + 1).any())


def _source(base: SystemData, frame: pd.DataFrame | None) -> pd.DataFrame | None:
    if base.source is None or frame is None:
        return None
    frame = frame.rename(columns=str)
    return frame[[name for name in base.source if name in frame]].copy()


def _with_sample(
    base: SystemData, sample: Sample, time: Array, source: pd.DataFrame | None
) -> SystemData:
    layout, values = base.layout, sample["data"].values
    series, fixed = np.split(values, [len(values) - len(layout.deterministic)])
    return replace(
        base,
        layout=layout if len(series) > len(layout.names) else replace(layout, instruments=[]),
        series=series,
        deterministic=fixed,
        index=sample.index,
        nobs=sample.nobs,
        facts=sample.facts(),
        periods=unless_consecutive(time),
        source=source,
        estimated_on="",
        error_moments=None,
    )


def _at(data: SystemData, time: Array) -> SystemData:
    powers = [power for own in data.layout.powers for power in own]
    if time[0] < 1 and not is_polynomial(powers):
        raise ValueError("The model's trend has no value before the sample. Drop those rows.")
    return replace(data, periods=unless_consecutive(time))
