"""Line up the arguments of one call as a complete sample."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.alignment import count_incomplete, report_absent, shared_index
from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.inputs.dates import is_dated, label_text
from statsmodels_fracoint.core.inputs.options import check_choice
from statsmodels_fracoint.core.inputs.periods import Calendar, calendar_of
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers, trends_at

MAX_SERIES = 50
_DEFAULT_NAMES = {
    "endog": "y",
    "exog": "x",
    "data": "y",
    "instruments": "w",
    "deterministic": "det",
}
_OPTIONAL = ("deterministic", "instruments")


# Not frozen, which would make it cost as much as a short filter.
@dataclass(slots=True)
class Sample:
    """The complete rows that a call's arguments share; ``sample["x"]`` is an argument's `Columns`.

    `index` is None if no argument had labels. `trimmed` counts incomplete rows left out at
    the ends, `dropped` those inside, and `absent` the periods that had no row at all.
    `seasonal_period` is 12 for months, 4 for quarters, and otherwise None.
    """

    arguments: dict[str, Columns]
    index: pd.Index | None
    nobs: int
    trimmed: int = 0
    dropped: int = 0
    absent: int = 0
    seasonal_period: int | None = None
    _time: Array | None = None
    _rows: Array | None = None

    def __getitem__(self, argument: str) -> Columns:
        return self.arguments[argument]

    @property
    def time(self) -> Array:
        """The period t of each row, counted from 1, at which trends and seasonals are taken."""
        return np.arange(1, self.nobs + 1) if self._time is None else self._time

    @property
    def rows(self) -> Array:
        """The position of each row in the caller's data."""
        return np.arange(self.nobs) if self._rows is None else self._rows

    @property
    def labels(self) -> pd.Index:
        """The `index`, or else the `rows`."""
        return pd.Index(self.rows) if self.index is None else self.index

    def trends(self, powers: Powers) -> Array:
        """Those powers of `time`, (k, n)."""
        return trends_at(powers, self.time)

    def facts(self) -> list[tuple[str, str]]:
        """The sample's lines in a summary."""
        facts = [("No. observations", str(self.nobs))]
        if self.index is not None:
            facts.append(("Sample", f"{label_text(self.index[0])} to {label_text(self.index[-1])}"))
        if self.trimmed:
            facts.append(("Incomplete rows trimmed", str(self.trimmed)))
        if self.dropped:
            facts.append(("Incomplete rows dropped", str(self.dropped)))
        if self.absent:
            facts.append(("Periods absent", str(self.absent)))
        return facts

    def label(self, values: Array, labels: Any) -> Any:
        """Lay out `values`, (n,) or (k, n), like the input: time first, labelled if it was."""
        if self.index is None:
            return values.T
        if values.ndim == 1:
            return pd.Series(values, index=self.index, name=labels)
        for part in self.arguments.values():
            if part.header is not None and labels is part.labels:
                labels = part.header
        return pd.DataFrame(values.T, index=self.index, columns=labels)


def read_sample(missing: str = "trim", *, min_nobs: int = 1, **arguments: Any) -> Sample:
    """Read a call's data, passed under the names that its user knows them by.

    `deterministic` and `instruments` may be None, and are then left out.
    """
    if sample := _plain_sample(missing, min_nobs, arguments):
        return sample
    parts, index, calendar = _read_parts(missing, arguments)
    sample = _complete_rows(parts, index, calendar, missing)
    _report_absent([sample], index, calendar, missing)
    check_enough(sample.nobs, min_nobs)
    return sample


def read_spans(
    missing: str = "trim", *, min_nobs: int = 1, **arguments: Any
) -> tuple[Columns, list[tuple[list[int], Sample]]]:
    """Read each series of the first argument over its own span, whatever the others lack.

    Returns that argument whole, with NaN where it has no value, and for each set of series that
    lack the same rows their positions and their sample. Other arguments go with every set.
    """
    if sample := _plain_sample(missing, min_nobs, arguments):
        return next(iter(sample.arguments.values())), [([0], sample)]
    parts, index, calendar = _read_parts(missing, arguments)
    argument, columns = next(iter(parts.items()))
    sets: dict[bytes, list[int]] = {}
    for position, rows in enumerate(np.isnan(columns.values)):
        sets.setdefault(rows.tobytes(), []).append(position)
    spans = []
    for positions in sets.values():
        own = parts | {argument: columns.take(positions)} if len(sets) > 1 else parts
        sample = _complete_rows(own, index, calendar, missing)
        purpose = repr(columns.names[positions[0]]) if len(sets) > 1 else "these settings"
        check_enough(sample.nobs, min_nobs, purpose)
        spans.append((positions, sample))
    _report_absent([sample for _, sample in spans], index, calendar, missing)
    return columns, spans


def check_enough(nobs: int, needed: int, purpose: str = "these settings") -> None:
    """Refuse a sample with fewer than `needed` observations."""
    if nobs < needed:
        raise ValueError(
            f"Too few observations: {nobs}, where at least {needed} are needed for {purpose}. "
            "Use a longer sample or fewer terms."
        )


def check_count(
    columns: Columns, argument: str, lowest: int = 1, highest: int = MAX_SERIES
) -> None:
    """Refuse an argument with too few or too many series."""
    count = len(columns.labels)
    if not lowest <= count <= highest:
        wanted = f"exactly {lowest}" if lowest == highest else f"{lowest} to {highest}"
        raise ValueError(
            f"{argument} must hold {wanted} series, with time running down the rows; got {count}."
        )


def check_distinct(names: Sequence[str]) -> None:
    """Refuse names that would make the output ambiguous."""
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise ValueError(f"Two series or terms are called {repeated[0]!r}. Rename or remove one.")


def _plain_sample(missing: Any, min_nobs: int, arguments: dict[str, Any]) -> Sample | None:
    """The sample of one complete array of floats, for calls that take only microseconds."""
    (argument, x), *others = arguments.items()
    if type(x) is not np.ndarray or x.ndim != 1 or x.dtype != float or len(x) < min_nobs:
        return None
    for name, other in others:
        if other is not None or name not in _OPTIONAL:
            return None
    if not isinstance(missing, str) or missing != "trim" or np.count_nonzero(~np.isfinite(x)):
        return None
    columns = Columns(x[None].copy(), [_DEFAULT_NAMES.get(argument, argument)], None, True)
    return Sample({argument: columns}, None, len(x))


def _read_parts(
    missing: str, arguments: dict[str, Any]
) -> tuple[dict[str, Columns], pd.Index | None, Calendar]:
    check_choice("missing", missing, ("trim", "drop", "raise"))
    parts = {
        argument: read_columns(data, argument, _DEFAULT_NAMES.get(argument, argument))
        for argument, data in arguments.items()
        if data is not None or argument not in _OPTIONAL
    }
    if len(parts) == 1:
        (only,) = parts.values()
        return parts, only.index, calendar_of(only.times)
    index = shared_index(parts)
    known = [part.times for part in parts.values() if part.times is not None]
    # A date column tells more than the row numbers that the other arguments come with.
    times = min(known, key=lambda own: own is index and not is_dated(own), default=None)
    return parts, index, calendar_of(times)


def _complete_rows(
    parts: dict[str, Columns], index: pd.Index | None, calendar: Calendar, missing: str
) -> Sample:
    lacking = [np.isnan(part.values) for part in parts.values()]
    length, season = lacking[0].shape[-1], calendar.seasonal_period
    if calendar.steps is None and not any(map(np.count_nonzero, lacking)):
        return Sample(parts, index, length, seasonal_period=season)
    keep = np.asarray(~np.concatenate(lacking).any(axis=0))
    trimmed, dropped = count_incomplete(parts, keep, index, missing)
    rows = np.flatnonzero(keep)
    check_enough(len(rows), 1)
    kept = rows if dropped else slice(rows[0], rows[-1] + 1)
    index = None if index is None else index[kept]
    parts = {argument: replace(part.rows(kept), index=index) for argument, part in parts.items()}
    time = calendar.time(length)[kept]
    time = time - time[0] + 1
    absent = int(time[-1]) - len(rows) - dropped
    return Sample(parts, index, len(rows), trimmed, dropped, absent, season, time, rows)


def _report_absent(
    samples: list[Sample], index: pd.Index | None, calendar: Calendar, missing: str
) -> None:
    """Report the first sample with absent periods, unless the user chose to close gaps."""
    if calendar.steps is not None and missing != "drop":
        for sample in [sample for sample in samples if sample.absent][:1]:
            report_absent(sample.absent, sample.rows[0], index, calendar.steps, missing)
