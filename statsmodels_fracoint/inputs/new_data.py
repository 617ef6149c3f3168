"""Read the rows at which a fitted system is to predict, and place them in time."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.inputs.columns import Columns, read_columns, to_pandas
from statsmodels_fracoint.inputs.dates import describe_row, future_index, is_dated, label_text
from statsmodels_fracoint.inputs.formula import column_name
from statsmodels_fracoint.inputs.options import check_integer, refuse_unused
from statsmodels_fracoint.inputs.system_data import SystemData
from statsmodels_fracoint.numerics.arrays import Array

_MAX_PERIODS_AHEAD = 10**6


class NewRows(NamedTuple):
    """Series, zero where no relation needs them; deterministic columns; periods; labels."""

    series: Array
    deterministic: Array
    time: Array
    labels: pd.Index | None


def read_new_rows(data: SystemData, exog: Any, deterministic: Any, start: Any) -> NewRows:
    """New values of the regressors. `start` is the t of the first, if labels do not tell."""
    layout = data.layout
    used = sorted({j for own in layout.regressors for j in own})
    wanted = [layout.names[j] for j in used]
    found, index = _named_columns(data, exog, "exog", wanted + layout.deterministic, wanted)
    nobs = len(found[wanted[0]])
    series = np.zeros((len(layout.names), nobs))
    series[used] = [found[name] for name in wanted]
    fixed = read_new_deterministic(data, deterministic, nobs, found)
    if start is not None:
        time = check_integer("start", start, 1) + np.arange(nobs)
    elif index is None or index.equals(pd.RangeIndex(nobs)):
        known = nobs <= data.series.shape[-1] and np.allclose(
            series[used], data.series[used, :nobs], rtol=1e-12, atol=0
        )
        time = np.arange(1, nobs + 1) + (0 if known else data.nobs)
    elif any(power for own in layout.powers[: layout.relations] for power in own):
        time = _periods(data, index)
    else:
        time = np.ones(nobs, dtype=int)
    return NewRows(series, fixed, time, index)


def read_new_deterministic(
    data: SystemData, deterministic: Any, nobs: int, found: dict[str, Array] | None = None
) -> Array:
    """The model's nonrandom columns over `nobs` new periods, some perhaps already `found`."""
    found = found or {}
    missing = [name for name in data.layout.deterministic if name not in found]
    if not missing:
        refuse_unused("where no nonrandom column is lacking", deterministic=deterministic)
    elif deterministic is None:
        raise ValueError(
            f"The model has the nonrandom columns {', '.join(missing)}. Pass their new values, or "
            "the factor that they come from, as deterministic=."
        )
    else:
        found = found | _named_columns(data, deterministic, "deterministic", missing, missing)[0]
        if len(found[missing[0]]) != nobs:
            raise ValueError(f"deterministic must have {nobs} rows; got {len(found[missing[0]])}.")
    return np.array([found[name] for name in data.layout.deterministic]).reshape(-1, nobs)


def _named_columns(
    data: SystemData, given: Any, argument: str, wanted: list[str], required: list[str]
) -> tuple[dict[str, Array], pd.Index | None]:
    """Columns by formula or by name where `given` has names, and otherwise by position."""
    given = to_pandas(given)
    if isinstance(given, pd.Series) and (given.name is not None or len(required) > 1):
        is_row = set(required) <= set(map(str, given.index))
        given = given.to_frame().T if is_row else given.to_frame()
    if isinstance(given, pd.DataFrame):
        columns = read_columns(_select(data, given, wanted), argument, "x")
    else:
        columns = _by_position(data, read_columns(given, argument, "x"), argument, required)
    found = dict(zip(columns.names, columns.values, strict=True))
    for name in required:
        if name not in found:
            raise ValueError(f"{argument} lacks the column {name!r}, which the model uses.")
    for name, values in found.items():
        if not len(values) or np.isnan(values).any():
            where = describe_row(columns.index, np.isnan(values).argmax()) if len(values) else ""
            raise ValueError(f"{name!r} is missing {where or 'altogether'}. Fill it in.")
    return found, columns.index


def _select(data: SystemData, frame: pd.DataFrame, wanted: list[str]) -> pd.DataFrame:
    present = {str(label): column for label, column in frame.items()}
    columns = {name: present[name] for name in wanted if name in present}
    for formula in data.formulas:
        codes = [c for made in formula.terms.values() for c in made if column_name(c) in wanted]
        if lacking := [code for code in codes if column_name(code) not in columns]:
            made = formula.evaluate(frame, lacking)
            columns |= {column_name(code): made[code] for code in lacking}
    return pd.DataFrame(columns, index=frame.index)


def _by_position(data: SystemData, columns: Columns, argument: str, names: list[str]) -> Columns:
    values = columns.values
    if columns.single and len(names) > 1:
        values = values.T
    if argument == "exog" and data.constant_column is not None and len(values) == len(names) + 1:
        values = np.delete(values, data.constant_column, axis=0)
    if len(values) != len(names):
        raise ValueError(
            f"{argument} must have a column for each of {', '.join(names)}; got {len(values)}."
        )
    return Columns(values, list(names), columns.index, False)


def _periods(data: SystemData, index: pd.Index) -> Array:
    """The t of each label: its place in the sample, or in the sample's continuation."""
    known = data.index
    if known is None:
        return data.nobs + np.arange(1, len(index) + 1)
    if data.is_removed:
        raise ValueError("Without the data, labels cannot be placed in time. Pass start=.")
    time = known.get_indexer(index) + 1
    if time.all():
        return time
    comparable = is_dated(known) == is_dated(index) and known.dtype.kind == index.dtype.kind
    steps = len(index)
    while comparable and steps <= _MAX_PERIODS_AHEAD:
        ahead = future_index(known, steps)
        assert ahead is not None
        if ahead.name == "step":
            # Without a frequency, the rows after the sample can only be taken as consecutive.
            later = (time == 0) & (index > known[-1])
            time[later] = data.nobs + np.arange(1, later.sum() + 1)
            break
        if ahead[-1] >= index[-1]:
            time = known.append(ahead).get_indexer(index) + 1
            break
        steps *= 4
    if not time.all():
        raise ValueError(
            f"{label_text(index[time.argmin()])} is neither in the sample nor a period after it, "
            "so the trend has no value there. Pass start=, the t of the first row."
        )
    return time
