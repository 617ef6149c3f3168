"""Read the arguments of both models into one checked form."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.inputs.date_columns import read_from_frame
from statsmodels_fracoint.core.inputs.degenerate import (
    check_independent,
    check_system,
    check_variation,
)
from statsmodels_fracoint.core.inputs.formula import Formula, column_name
from statsmodels_fracoint.core.inputs.formula_data import as_frame
from statsmodels_fracoint.core.inputs.options import check_trend, trend_names
from statsmodels_fracoint.core.inputs.sample import (
    MAX_SERIES,
    Sample,
    check_count,
    check_distinct,
    check_enough,
    read_sample,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.numerics.trends import Powers, with_constant
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.layout import (
    Layout,
    Regressors,
    regressors_from_ranks,
    terms_at,
    triangular_order,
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


def read_relation(endog: Any, exog: Any, trend: Any, exog_trend: Any, **rest: Any) -> SystemData:
    """One series regressed on the others."""
    sample = _read(endog=endog, exog=exog, **rest)
    y, x, powers = sample["endog"], sample["exog"], check_trend("trend", trend)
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
    data = _assemble(sample, series, y.names + names, regressors, [powers], exog_trend, intercept)
    return replace(data, constant_column=column, missing=rest["missing"])


def read_blocks(endog: Any, ranks: Any, trend: Any, exog_trend: Any, **rest: Any) -> SystemData:
    """Series in triangular order, with the blocks that `ranks` gives."""
    sample = _read(endog=endog, **rest)
    columns = sample["endog"]
    check_count(columns, "endog", 2)
    regressors = regressors_from_ranks(ranks, len(columns.labels))
    powers = [check_trend("trend", trend)] * sum(map(bool, regressors))
    data = _assemble(sample, columns.values, columns.names, regressors, powers, exog_trend, "const")
    return replace(data, missing=rest["missing"])


def read_formulas(
    texts: Sequence[str],
    data: Any,
    trend: Any,
    exog_trend: Any,
    *,
    subset: Any,
    eval_env: Any,
    deterministic: Any,
    instruments: Any,
    missing: str,
) -> SystemData:
    """A relation for each formula; the series that no formula explains are the common trends."""
    frame, powers = as_frame(data, subset), check_trend("trend", trend)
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
    read = _assemble(sample, sample["data"].values, names, regressors, own, exog_trend, "Intercept")
    source = {name: column for part in transformed for name, column in part.used().items()}
    return replace(
        read,
        formulas=formulas,
        missing=missing,
        instrument_formula=instrument_formula,
        source=pd.DataFrame(source).iloc[: sample.rows[-1] + 1] if source else None,
    )


def check_identified(data: SystemData) -> SystemData:
    """Refuse data that are too few, degenerate or collinear for their layout."""
    layout, fixed, time = data.layout, data.deterministic, data.time
    series, instruments = np.split(data.series, [len(layout.names)])
    every_power = tuple(sorted({power for own in layout.powers for power in own}))
    check_enough(data.nobs, max(MIN_MEMORY_NOBS, 2 * (len(series) + len(every_power) + len(fixed))))
    for own in dict.fromkeys(layout.powers) if len(fixed) else ():
        term_names = trend_names(own, layout.intercept) + layout.deterministic
        check_independent(terms_at(own, fixed, time), term_names)
    every_power = _not_spanned(every_power, fixed, time)
    term_names = trend_names(every_power, layout.intercept) + layout.deterministic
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
    exog_trend: Any,
    intercept: str,
) -> SystemData:
    fixed, fixed_names = _joined(sample, "factors", "deterministic")
    instruments, instrument_names = _joined(sample, "instruments")
    time = sample.time
    common = _not_spanned(check_trend("exog_trend", exog_trend), fixed, time)
    powers = relation_powers + [common] * (len(names) - len(relation_powers))
    layout = Layout(names, regressors, powers, intercept, fixed_names, instrument_names)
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


def _not_spanned(powers: Powers, fixed: Array, time: Array) -> Powers:
    """The powers of t that the user's columns, such as a full set of dummies, do not cover."""
    if not len(fixed):
        return powers
    rows = np.roll(terms_at(powers, fixed, time), len(fixed), axis=0)
    adds = orthonormalize(rows).independent[len(fixed) :]
    return tuple(power for power, kept in zip(powers, adds, strict=True) if kept)
