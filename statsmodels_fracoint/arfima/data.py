"""The series of an ARFIMA model and its regressors: reading them, and reading more like them."""

import re
from dataclasses import dataclass, field, replace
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
from statsmodels_fracoint.core.inputs.date_columns import read_from_frame
from statsmodels_fracoint.core.inputs.dates import is_dated, label_text
from statsmodels_fracoint.core.inputs.degenerate import check_variation
from statsmodels_fracoint.core.inputs.formula import Formula, column_name, made_columns
from statsmodels_fracoint.core.inputs.horizon import periods_of
from statsmodels_fracoint.core.inputs.options import refuse_unused, trend_names
from statsmodels_fracoint.core.inputs.sample import Sample, check_count, read_sample
from statsmodels_fracoint.core.inputs.terms import check_seasonal, seasonal_dummies, seasonal_names
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import (
    Powers,
    is_polynomial,
    trends_at,
    with_constant,
)


@dataclass(frozen=True, eq=False)
class ArfimaData:
    """A series `y` at the periods `time`, with its `label`, its `exog`, (k, n), and their names.

    `formulas` make the series and the regressors from a frame. `facts` describe the sample.
    """

    y: Array
    label: Any
    index: pd.Index | None
    time: Array
    exog: Array
    facts: list[tuple[str, str]]
    powers: Powers
    period: int | None = None
    exog_names: list[str] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)
    missing: str = "trim"
    constant_in_exog: bool = False

    @property
    def name(self) -> str:
        """The series' name as text."""
        return str(self.label)

    @property
    def term_names(self) -> list[str]:
        """The name of each row of `terms`."""
        trend = trend_names(self.powers, "Intercept" if self.formulas else "const")
        return [*trend, *seasonal_names(self.period or 1), *self.exog_names]

    @property
    def has_constant(self) -> bool:
        """Whether the trend or the regressors hold a constant."""
        return 0.0 in self.powers or self.constant_in_exog

    def terms(self, later_exog: Array | None = None) -> Array:
        """The trend, seasonals and regressors, carried on for as long as `later_exog` runs."""
        exog = self.exog if later_exog is None else np.hstack([self.exog, later_exog])
        time = np.r_[self.time, self.time[-1] + np.arange(1, exog.shape[-1] - len(self.y) + 1)]
        seasons = seasonal_dummies(time, self.period or 1)
        return np.vstack([trends_at(self.powers, time), seasons, exog])

    def read_exog(self, exog: Any, nobs: int, labels: Any) -> Array:
        """The regressors for `nobs` periods, which may have `labels`."""
        if not self.exog_names:
            refuse_unused("in a model without regressors", exog=exog)
            return np.empty((0, nobs))
        # A few dates do not show their calendar, so a weekend among them would pass for a gap.
        given = replace(self._read(exog, self.exog_names, "exog"), times=None)
        columns = read_sample("raise", exog=given)["exog"]
        if (count := columns.values.shape[-1]) != nobs:
            hint = " For later periods, use forecast." * (nobs == len(self.y))
            raise ValueError(f"exog must have {nobs} rows, one for each period; got {count}.{hint}")
        own: Any = columns.index
        if is_dated(own) and is_dated(labels) and not own.equals(labels):
            raise ValueError(
                f"The index of exog starts at {label_text(own[0])} and disagrees with that of the "
                f"periods, {label_text(labels[0])} to {label_text(labels[-1])}. Align them."
            )
        return columns.values

    def head(self, nobs: int) -> "ArfimaData":
        """The first `nobs` rows."""
        index = None if self.index is None else self.index[:nobs]
        y, time, exog = self.y[:nobs], self.time[:nobs], self.exog[:, :nobs]
        return replace(
            self, y=y, time=time, exog=exog, index=index, facts=Sample({}, index, nobs).facts()
        )

    def replaced(self, endog: Any, exog: Any, keep_time: bool) -> "ArfimaData":
        """Another sample. With `keep_time`, its labels place it on this one's scale of t."""
        sample = read_sample(self.missing, data=self._read_rows(endog, exog))
        new = self._holding(sample, sample.time)
        if isinstance(endog, pd.Series) and endog.name is not None and not self.formulas:
            new = replace(new, label=endog.name)
        if not keep_time or self.index is None or new.index is None or is_numbering(new.index):
            return new
        first = periods_of(new.index[:1], self.index, self.time)[0]
        if first >= 1 or (is_polynomial(self.powers) and np.isfinite(first)):
            return replace(new, time=new.time + int(first) - 1)
        if self.period or any(self.powers):
            warn(
                f"The fitted sample does not tell the t of {label_text(new.index[0])}, so the "
                "trend and the seasons start again there. Use append, or refit=True."
            )
        return new

    def appended(self, endog: Any, exog: Any) -> "ArfimaData":
        """The sample followed by more rows."""
        rows = append_rows(np.vstack([self.y, self.exog]), self.index, self._read_rows(endog, exog))
        sample, nobs = read_sample(self.missing, data=rows), len(self.y)
        later = sample.time[nobs:] - sample.time[nobs - 1] + self.time[-1]
        return self._holding(sample, np.r_[self.time, later])

    def _holding(self, sample: Sample, time: Array) -> "ArfimaData":
        values = sample["data"].values
        rows = {"y": values[0], "exog": values[1:], "index": sample.index, "time": time}
        return replace(self, **rows, facts=sample.facts())

    def _read_rows(self, endog: Any, exog: Any) -> Columns:
        """New values of the series and the regressors. One frame may hold them all."""
        names = [self.name, *self.exog_names]
        if exog is None:
            if self.exog_names and not isinstance(self._as_rows(endog, names), pd.DataFrame):
                raise self._lacking_exog()
            return self._read(endog, names, "endog")
        if not self.exog_names:
            refuse_unused("in a model without regressors", exog=exog)
        y, x = self._read(endog, names[:1], "endog"), self._read(exog, names[1:], "exog")
        if y.index is None or x.index is None or is_numbering(x.index):
            x = replace(x, index=y.index) if y.index is not None else x
        # This refuses arguments whose rows disagree.
        read_sample("drop", endog=y, exog=x)
        labelled = x if y.index is None else y
        return replace(labelled, values=np.vstack([y.values, x.values]), labels=names, single=False)

    def _read(self, given: Any, names: list[str], argument: str) -> Columns:
        if given is None:
            raise self._lacking_exog() if argument == "exog" else ValueError("endog is None.")
        given = self._as_rows(given, names)
        if isinstance(given, pd.DataFrame):
            given = pd.DataFrame(made_columns(given, names, self.formulas), index=given.index)
        return read_like(given, names, argument)

    def _as_rows(self, given: Any, names: list[str]) -> Any:
        """The data, as a frame if they are one row of a frame or one variable of the formula."""
        variables = [word for own in self.formulas for word in re.findall(r"\w+", own.text)]
        given = indexed_like(self.index, as_rows(given, names + variables))
        is_variable = isinstance(given, pd.Series) and given.name in variables
        return given.to_frame() if is_variable else given

    def _lacking_exog(self) -> ValueError:
        names = ", ".join(self.exog_names)
        return ValueError(f"The model has the regressors {names}. Pass their values as exog=.")

    def to_fields(self, with_values: bool) -> dict[str, Any]:
        """What `from_fields` needs. Without values, one row keeps the kind of input."""
        data = self
        if not with_values:
            index = None if self.index is None else pd.RangeIndex(1)
            data = replace(self.head(1), y=np.zeros(1), exog=0 * self.exog[:, :1], index=index)
        endog = data.y if data.index is None else pd.Series(data.y, data.index, name=self.label)
        stored = ("powers", "period", "exog_names", "formulas", "missing", "constant_in_exog")
        return {
            "endog": endog,
            "exog": data.exog,
            "time": data.time if data.time[-1] != len(data.y) or data.time[0] != 1 else None,
            "facts": [("Dep. variable", self.name), *self.facts],
            **{name: getattr(self, name) for name in stored},
        }

    @classmethod
    def from_fields(
        cls,
        endog: Any,
        facts: list[tuple[str, str]],
        time: Any = None,
        exog: Any = None,
        **rest: Any,
    ) -> "ArfimaData":
        """Rebuild stored data. Files of format 1 have no `time` and no `exog`."""
        y, labelled = np.array(endog, dtype=float), isinstance(endog, pd.Series)
        return cls(
            y,
            endog.name if labelled else facts[0][1],
            endog.index if labelled else None,
            np.arange(1, len(y) + 1) if time is None else time,
            np.empty((0, len(y))) if exog is None else exog,
            facts[1:],
            **rest,
        )


def read_data(endog: Any, exog: Any, powers: Powers, seasonal: Any, missing: str) -> ArfimaData:
    """A series with any regressors. A constant among these takes the place of the trend's."""
    sample = read_sample(missing, endog=endog, **({} if exog is None else {"exog": exog}))
    check_count(y := sample["endog"], "endog", highest=1)
    values, names = np.empty((0, sample.nobs)), []
    if x := sample.arguments.get("exog"):
        check_count(x, "exog")
        values, names = x.values, x.names
        varying = x.take(np.flatnonzero(np.ptp(values, axis=-1)).tolist())
        check_variation(varying.values, varying.names, values[:0], quiet=True)
    constant = bool(((np.ptp(values, axis=-1) == 0) & (values[:, 0] != 0)).any())
    powers = tuple(power for power in powers if power or not constant)
    rows = y.values[0], y.labels[0], sample.index, sample.time, values, sample.facts()
    return ArfimaData(*rows, powers, check_seasonal(seasonal, sample), names, [], missing, constant)


def read_formula(
    text: Any, frame: pd.DataFrame, eval_env: Any, powers: Powers, seasonal: Any, missing: str
) -> ArfimaData:
    """The series and the regressors that a formula makes of a frame."""
    # Without any trend there is no intercept either, and patsy must code factors accordingly.
    written = text if powers or not isinstance(text, str) else f"{text} - 1"
    right, sides = Formula.read(written, frame, eval_env, left=True)
    left = Formula.read(f"{sides.left.columns[0]} - 1", frame, eval_env, left=False)[0]
    x = pd.concat([sides.deterministic, sides.regressors], axis=1).rename(columns=column_name)
    y = read_from_frame(sides.left.rename(columns=column_name), frame, "data")
    powers = with_constant(powers, sides.has_intercept)
    data = read_data(y, x if x.shape[1] else None, powers, seasonal, missing)
    return replace(data, formulas=[left, right])
