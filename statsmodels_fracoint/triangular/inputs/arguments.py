"""Read a model's arrays or formulas into its `SystemData`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.inputs.date_columns import read_from_frame
from statsmodels_fracoint.core.inputs.formula import Formula, column_name
from statsmodels_fracoint.core.inputs.formula_data import as_frame
from statsmodels_fracoint.core.inputs.options import check_trend
from statsmodels_fracoint.core.inputs.sample import (
    MAX_SERIES,
    Sample,
    check_count,
    check_distinct,
    read_sample,
)
from statsmodels_fracoint.core.inputs.terms import check_seasonal
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers, with_constant
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS
from statsmodels_fracoint.triangular.inputs.layout import (
    Layout,
    Regressors,
    regressors_from_ranks,
    triangular_order,
)
from statsmodels_fracoint.triangular.inputs.system_data import (
    SystemData,
    check_identified,
    not_spanned,
    unless_consecutive,
)


class ModelTerms(NamedTuple):
    """The user's arguments for the nonrandom terms that need no data."""

    trend: Any
    exog_trend: Any
    seasonal: Any


def read_relation(endog: Any, exog: Any, terms: ModelTerms, **rest: Any) -> SystemData:
    """One series regressed on the others."""
    sample = _read(endog=endog, exog=exog, **rest)
    y, x, powers = sample["endog"], sample["exog"], check_trend("trend", terms.trend)
    check_count(y, "endog", 1, 1)
    check_count(x, "exog", 1, MAX_SERIES - 1)
    names, values, intercept, column = x.names, x.values, "const", _constant_column(x)
    if column is not None:
        powers, values = with_constant(powers), np.delete(values, column, axis=0)
        if x.index is None:
            names = names[:-1]
        else:
            given = names.pop(column)
            intercept = given if x.values[column, 0] == 1 else intercept
    regressors = regressors_from_ranks(1, 1 + len(names))
    series = np.concatenate([y.values, values])
    data = _assemble(sample, series, y.names + names, regressors, [powers], terms, intercept)
    return replace(data, constant_column=column, missing=rest["missing"])


def read_blocks(endog: Any, ranks: Any, terms: ModelTerms, **rest: Any) -> SystemData:
    """Series in triangular order, with the blocks that `ranks` gives."""
    sample = _read(endog=endog, **rest)
    columns = sample["endog"]
    check_count(columns, "endog", 2)
    regressors = regressors_from_ranks(ranks, len(columns.labels))
    powers = [check_trend("trend", terms.trend)] * sum(map(bool, regressors))
    data = _assemble(sample, columns.values, columns.names, regressors, powers, terms, "const")
    return replace(data, missing=rest["missing"])


def read_formulas(
    texts: Sequence[str],
    data: Any,
    terms: ModelTerms,
    *,
    subset: Any,
    eval_env: Any,
    deterministic: Any,
    instruments: Any,
    missing: str,
) -> SystemData:
    """A relation for each formula; the series that no formula explains are the common trends."""
    frame, powers = as_frame(data, subset), check_trend("trend", terms.trend)
    formulas, intercepts, transformed, instrument_formula = [], {}, [], None
    equations: dict[str, list[str]] = {}
    random: dict[str, pd.Series] = {}
    fixed: dict[str, pd.Series] = {}
    for text in texts:
        # Without any trend there is no intercept either, and patsy must code factors accordingly.
        written = text if powers or not isinstance(text, str) else f"{text} - 1"
        formula, sides = Formula.read(written, frame, eval_env, left=True)
        y, *xs = (column_name(code) for code in [*sides.left, *sides.regressors])
        _check_equation(text, y, xs, equations)
        formulas.append(formula)
        equations[y], intercepts[y] = xs, sides.has_intercept
        for part in (sides.left, sides.regressors):
            random |= {column_name(code): column for code, column in part.items()}
        fixed |= dict(sides.deterministic.items())
        if any(name not in frame for name in (y, *xs)):
            transformed.append(sides.read)
    names, regressors = triangular_order(equations)
    if isinstance(instruments, str):
        instrument_formula, sides = Formula.read(instruments, frame, eval_env, left=False)
        transformed.append(sides.read)
        instruments = pd.concat([sides.regressors, sides.deterministic], axis=1)
        instruments = instruments.rename(columns=column_name)
    if _are_column_names(deterministic, frame):
        deterministic = frame[deterministic]
    if subset is not None:
        deterministic, instruments = (
            _rows_of(a, data, frame) for a in (deterministic, instruments)
        )
    sample = _read(
        data=read_from_frame(pd.DataFrame({name: random[name] for name in names}), frame, "data"),
        factors=pd.DataFrame(fixed) if fixed else None,
        deterministic=deterministic,
        instruments=instruments,
        missing=missing,
    )
    check_count(sample["data"], "The formulas", 2)
    own = [with_constant(powers, intercepts[y]) for y in names if y in equations]
    read = _assemble(sample, sample["data"].values, names, regressors, own, terms, "Intercept")
    source = {name: column for part in transformed for name, column in part.used().items()}
    return replace(
        read,
        formulas=formulas,
        missing=missing,
        instrument_formula=instrument_formula,
        source=pd.DataFrame(source).iloc[: sample.rows[-1] + 1] if source else None,
    )


def _read(*, missing: str, **arguments: Any) -> Sample:
    optional = ("factors", "deterministic", "instruments")
    given = {k: data for k, data in arguments.items() if data is not None or k not in optional}
    return read_sample(missing, min_nobs=MIN_MEMORY_NOBS, **given)


def _are_column_names(value: Any, frame: pd.DataFrame) -> bool:
    names = value if isinstance(value, list) else [value]
    return all(isinstance(name, str) and name in frame for name in names)


def _rows_of(argument: Any, data: Any, kept: pd.DataFrame) -> Any:
    """An argument that matches all of `data`, cut down to the rows that a subset `kept`."""
    if argument is None:
        return None
    columns, index = read_columns(argument, "An extra argument", "extra"), as_frame(data).index
    if columns.values.shape[-1] != len(index) or not (
        columns.index is None or columns.index.equals(index)
    ):
        return argument
    own = columns.rows(index.get_indexer(kept.index))
    return own.values.T if own.index is None else own


def _check_equation(text: str, y: str, xs: list[str], earlier: dict[str, list[str]]) -> None:
    if y in earlier:
        raise ValueError(f"{y!r} has two equations; {text!r} is a duplicate. Keep one of them.")
    if not xs:
        raise ValueError(
            f"The equation {text!r} has no random regressor, so it identifies no relation. Add "
            "one, or leave the equation out: a series without one is a common trend."
        )


def _constant_column(x: Columns) -> int | None:
    """The first column that can stand for the intercept, if other regressors remain."""
    constant = (np.ptp(x.values, axis=-1) == 0) & (x.values[:, 0] != 0)
    return int(constant.argmax()) if constant.any() and not constant.all() else None


def _assemble(
    sample: Sample,
    series: Array,
    names: list[str],
    regressors: Regressors,
    relation_powers: list[Powers],
    terms: ModelTerms,
    intercept: str,
) -> SystemData:
    fixed, fixed_names = _joined(sample, "factors", "deterministic")
    instruments, instrument_names = _joined(sample, "instruments")
    time = sample.time
    common = not_spanned(check_trend("exog_trend", terms.exog_trend), fixed, time)
    powers = relation_powers + [common] * (len(names) - len(relation_powers))
    seasonal = check_seasonal(terms.seasonal, sample)
    layout = Layout(names, regressors, powers, intercept, fixed_names, instrument_names, seasonal)
    for listed in (names, *map(layout.term_names, range(layout.relations)), layout.param_names):
        check_distinct(listed)
    stacked, periods = np.concatenate([series, instruments]), unless_consecutive(time)
    facts = sample.facts()
    return check_identified(
        SystemData(layout, stacked, fixed, sample.index, sample.nobs, facts, periods=periods)
    )


def _joined(sample: Sample, *arguments: str) -> tuple[Array, list[str]]:
    parts = [sample[argument] for argument in arguments if argument in sample.arguments]
    values = np.concatenate([np.empty((0, sample.nobs)), *(part.values for part in parts)])
    return values, [name for part in parts for name in part.names]
