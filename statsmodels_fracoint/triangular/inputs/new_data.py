"""Read the rows at which a fitted system is to predict, and place them in time."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.appended import is_numbering, joined_index
from statsmodels_fracoint.core.inputs.columns import Columns, read_columns, to_pandas
from statsmodels_fracoint.core.inputs.dates import label_text
from statsmodels_fracoint.core.inputs.formula import made_columns
from statsmodels_fracoint.core.inputs.horizon import (
    Horizon,
    continued,
    future_index,
    is_date,
    periods_of,
    read_range,
)
from statsmodels_fracoint.core.inputs.options import check_integer, refuse_unused
from statsmodels_fracoint.core.inputs.sample import Sample, read_sample
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import is_polynomial
from statsmodels_fracoint.triangular.inputs.system_data import SystemData

ASK_FOR_START = "Pass start=, the t of the first row, counting the sample from 1."


class NewRows(NamedTuple):
    """Series, zero where they are not given; deterministic columns; periods; labels."""

    series: Array
    deterministic: Array
    time: Array
    labels: pd.Index | None


def read_new_rows(data: SystemData, exog: Any, deterministic: Any, start: Any) -> NewRows:
    """New values of the regressors, less incomplete ends. `start` is the t of the first."""
    used = sorted({j for own in data.layout.regressors for j in own})
    given = _with_deterministic(data, exog, used, deterministic, None)
    # Each row is predicted on its own, so gaps between the dates do not matter.
    sample = read_sample(exog=replace(given, times=None))
    x, fixed = np.split(sample["exog"].values, [len(used)])
    series = np.zeros((len(data.layout.names), sample.nobs))
    series[used] = x
    time = place_rows(data, x, used, given.index, sample, start)
    return NewRows(series, fixed, time, sample.index)


def read_design(data: SystemData, exog: Any) -> Array | None:
    """The rows of `exog` if it is laid out like a single relation's ``model.exog``."""
    layout = data.layout
    size, regressors = len(layout.term_names(0)), len(layout.regressors[0])
    if not isinstance(exog, np.ndarray | list) or layout.relations > 1 or size == regressors:
        return None
    columns = read_columns(exog, "exog", "x")
    rows = columns.values.T if columns.single and regressors > 1 else columns.values
    if len(rows) != size or (
        0.0 in layout.powers[0] and (rows[layout.powers[0].index(0)] != 1).any()
    ):
        return None
    own = data.constant_column
    if own is not None and size == regressors + 1 and (rows[own] == 1).all():
        return None
    return read_sample("raise", exog=rows.T)["exog"].values


def read_future(
    data: SystemData, horizon: Horizon, exog: Any, deterministic: Any, *, open_ended: bool
) -> NewRows:
    """What is given of the periods after the sample: nonrandom columns, and any common trends.

    If `open_ended`, the rows of `exog` set the number of periods in place of the `horizon`.
    """
    (steps, labels), layout = horizon, data.layout
    dates = None if labels is None or labels.name == "step" else labels
    if exog is None:
        fixed, x = read_new_deterministic(data, deterministic, steps, dates), None
    else:
        trends = list(range(layout.relations, len(layout.names)))
        given = _with_deterministic(data, exog, trends, deterministic, data.source)
        sample = read_sample("raise", exog=replace(given, times=None))
        if sample.nobs != steps and not open_ended:
            raise ValueError(
                f"exog must have a row for each of {steps} periods; got {sample.nobs}."
            )
        steps, (x, fixed) = sample.nobs, np.split(given.values, [len(trends)])
        labels = _labels_of_future(data, given.index, steps)
    series = np.zeros((len(layout.names), steps))
    if x is not None:
        series[layout.relations :] = x
    return NewRows(series, fixed, data.last_period + np.arange(1, steps + 1), labels)


def read_new_deterministic(
    data: SystemData, deterministic: Any, nobs: int, labels: pd.Index | None
) -> Array:
    """The model's nonrandom columns over `nobs` new periods, which may have `labels`."""
    names = data.layout.deterministic
    if not names:
        refuse_unused("in a model without nonrandom columns", deterministic=deterministic)
        return np.empty((0, nobs))
    if deterministic is None:
        raise ValueError(
            f"The model has the nonrandom columns {', '.join(names)}. Pass deterministic=, a "
            f"frame of {nobs} rows with these columns or with the factors that they come from."
        )
    columns = named_columns(data, deterministic, "deterministic", names)
    sample = read_sample("raise", deterministic=replace(columns, times=None))
    if sample.nobs != nobs:
        raise ValueError(f"deterministic must have {nobs} rows; got {sample.nobs}.")
    _check_labels("deterministic", sample.index, labels)
    return columns.values


def named_columns(
    data: SystemData,
    given: Any,
    argument: str,
    names: list[str],
    history: pd.DataFrame | None = None,
) -> Columns:
    """The columns `names`: by name or formula where `given` has names, otherwise by position.

    Formulas see the rows of `history` before the given ones, so that their lags have values.
    """
    given = to_pandas(given)
    if isinstance(given, pd.Series):
        read = names if data.source is None else [*names, *data.source]
        if given.index.dtype.kind in "OU" and set(read) & set(map(str, given.index)):
            given = given.to_frame().T.infer_objects()
        elif given.name is not None or len(names) > 1:
            given = given.to_frame()
    if not isinstance(given, pd.DataFrame):
        given = [given] if isinstance(given, int | float | np.number) else given
        return _by_position(data, read_columns(given, argument, "x"), argument, names)
    if history is None or all(name in given for name in names):
        return read_columns(_select(data, given, argument, names), argument, "x")
    made = _select(data, _after(history, given), argument, names)
    _check_past_unchanged(data, made)
    return read_columns(made.iloc[len(history) :].set_axis(given.index), argument, "x")


def place_rows(
    data: SystemData, x: Array, used: list[int], given: pd.Index | None, sample: Sample, start: Any
) -> Array:
    """The t of each row of `x`, the series `used`, whose labels were `given` before trimming."""
    layout = data.layout
    powers = [power for own in layout.powers[: layout.relations] for power in own]
    if start is not None or not layout.needs_time:
        time = first_period(data, start) + sample.time - 1
    elif sample.index is None or is_numbering(given):
        time = _periods_without_labels(data, x, data.series[used], sample.index)
    else:
        time = _periods_by_label(data, sample.index)
    if time.min() < 1 and not is_polynomial(powers):
        raise ValueError("The relation's trend has no value before the sample. Drop those rows.")
    return time


def first_period(data: SystemData, start: Any) -> int:
    """The t that `start` gives to the first of some new rows: itself, or that of its date."""
    if not is_date(start):
        return check_integer("start", 1 if start is None else start, 1)
    data.require_values()
    row = read_range(start, None, data.index, data.nobs).start
    return int(data.time[row]) if row < data.nobs else data.last_period + 1 + row - data.nobs


def _with_deterministic(
    data: SystemData, exog: Any, used: list[int], deterministic: Any, history: pd.DataFrame | None
) -> Columns:
    """The series `used`, and then the nonrandom columns, which a frame may hold as well."""
    layout, exog = data.layout, to_pandas(exog)
    names = [layout.names[j] for j in used]
    if deterministic is None and isinstance(exog, pd.DataFrame):
        return named_columns(data, exog, "exog", names + layout.deterministic, history)
    given = named_columns(data, exog, "exog", names, history)
    fixed = read_new_deterministic(data, deterministic, given.values.shape[-1], given.index)
    values = np.concatenate([given.values, fixed])
    return Columns(values, names + layout.deterministic, given.index, False)


def _labels_of_future(data: SystemData, own: pd.Index | None, steps: int) -> pd.Index | None:
    """The labels of the next periods: the user's `own`, once it is clear that they come next."""
    if data.index is None or own is None or is_numbering(own):
        return future_index(data.index, steps)
    _check_labels("exog", own, continued(data.index, steps))
    joined_index(data.index, own, steps)
    return own


def _check_labels(argument: str, own: pd.Index | None, labels: pd.Index | None) -> None:
    if own is not None and labels is not None and not is_numbering(own) and not own.equals(labels):
        raise ValueError(
            f"The index of {argument} starts at {label_text(own[0])} and disagrees with that of "
            f"the new periods, {label_text(labels[0])} to {label_text(labels[-1])}. Align them."
        )


def _after(history: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Both frames, merely numbered, in the columns of the new `rows`."""
    rows = rows.rename(columns=str)
    # The columns that no formula transforms need no past, only values of the right kind.
    past = rows.iloc[np.zeros(len(history), dtype=int)].reset_index(drop=True)
    past = past.assign(**{name: history[name].to_numpy() for name in history if name in rows})
    return pd.concat([past, rows], ignore_index=True)


def _check_past_unchanged(data: SystemData, made: pd.DataFrame) -> None:
    """Refuse a term such as ``x - x.mean()``, whose old values move when rows are added."""
    assert data.source is not None
    last = made.iloc[len(data.source) - 1]
    for name, values in zip(data.layout.names, data.series, strict=False):
        is_made = name in made and name not in data.source and not name.isidentifier()
        if is_made and abs(last[name] - values[-1]) > 1e-9 * np.ptp(values):
            raise ValueError(
                f"The term {name!r} depends on later rows, so it cannot be continued. Use patsy's "
                "center or standardize, which remember the fitted sample."
            )


def _select(data: SystemData, frame: pd.DataFrame, argument: str, names: list[str]) -> pd.DataFrame:
    formulas = [*data.formulas, *filter(None, [data.instrument_formula])]
    columns = made_columns(frame, names, formulas)
    for formula in data.formulas:
        if (left := formula.left_name) in names and left not in columns:
            columns[left] = formula.evaluate_left(frame, data.source)
    for name in names:
        if name not in columns:
            has_own_argument = name in data.layout.deterministic and argument != "deterministic"
            other = ", nor is deterministic= given" if has_own_argument else ""
            raise ValueError(f"{argument} lacks the column {name!r}{other}.")
    return pd.DataFrame({name: columns[name] for name in names}, index=frame.index)


def _by_position(data: SystemData, columns: Columns, argument: str, names: list[str]) -> Columns:
    values = columns.values.T if columns.single and len(names) > 1 else columns.values
    if argument == "exog" and data.constant_column is not None and len(values) == len(names) + 1:
        values = _without_constant(values, data.constant_column)
    if len(values) != len(names):
        raise ValueError(
            f"{argument} must have a column for each of {', '.join(names)}; got {len(values)}."
        )
    coded = {column for f in data.formulas for made in f.terms.values() for column in made}
    if argument == "deterministic" and coded & set(names):
        raise ValueError(
            "A factor's levels cannot be told from its dummies by position. Give deterministic "
            "as a frame, or as a dict from the factor's name to its values."
        )
    return Columns(values, list(names), columns.index, False, columns.times)


def _without_constant(values: Array, column: int) -> Array:
    """The regressors among `values`, whose constant must be in the `column` of the model's own."""
    own, others = values[column], np.delete(values, column, axis=0)
    # Every column of a single row is constant, so there only ones tell where the intercept is.
    is_elsewhere = (own != 1).all() and (others == 1).all(axis=-1).any()
    if is_elsewhere or len(np.unique(own[~np.isnan(own)])) > 1:
        raise ValueError(
            f"Column {column} of exog must be the constant, as it was in the model's exog. Put "
            "the columns in that order, or leave the constant out."
        )
    return others


def _periods_without_labels(
    data: SystemData, x: Array, in_sample: Array, index: pd.Index | None
) -> Array:
    """Rows that are merely numbered follow the sample, unless they evidently are the sample."""
    nobs, known = x.shape[-1], data.index
    if index is not None and known is not None and known.dtype.kind in "iu":
        at = known.get_indexer(index)
        shared = at >= 0
        same = shared.any() and np.allclose(x[:, shared], in_sample[:, at[shared]], 1e-6, 0)
        if same or nobs >= data.nobs:
            return _periods_by_label(data, index)
    elif nobs <= in_sample.shape[-1] and np.allclose(x, in_sample[:, :nobs], 1e-6, 0):
        return data.time[:nobs]
    elif nobs == data.nobs:
        raise ValueError(f"These rows could be the sample's own or the next ones. {ASK_FOR_START}")
    elif nobs > in_sample.shape[-1] > 0 and np.allclose(x[:, : data.nobs], in_sample, 1e-6, 0):
        return np.r_[data.time, data.last_period + np.arange(1, nobs - data.nobs + 1)]
    return data.last_period + np.arange(1, nobs + 1)


def _periods_by_label(data: SystemData, index: pd.Index) -> Array:
    if data.index is None:
        return data.last_period + np.arange(1, len(index) + 1)
    if data.is_removed:
        raise ValueError(f"Without the data, labels cannot be placed in time. {ASK_FOR_START}")
    time = periods_of(index, data.index, data.time)
    if np.isnan(time).any():
        label = label_text(index[np.isnan(time).argmax()])
        raise ValueError(f"The sample's index does not tell the t of {label}. {ASK_FOR_START}")
    return time
