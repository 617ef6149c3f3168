"""Read a wide frame column by column, so that one bad column does not stop a screen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.engine.cycle import find_cycles_in_spans, waves
from statsmodels_fracoint.cointegration.engine.season import find_season
from statsmodels_fracoint.cointegration.engine.spike import without_spikes
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.core.inputs.columns import read_columns, to_pandas, without_blank_rows
from statsmodels_fracoint.core.inputs.date_columns import read_from_frame
from statsmodels_fracoint.core.inputs.degenerate import check_variation
from statsmodels_fracoint.core.inputs.sample import Sample, read_sample
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.inputs.terms import read_terms
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers

MAX_COLUMNS = 2000


@dataclass(frozen=True)
class Universe:
    """The usable series, (k, n), with NaN outside their spans, in the order of their names.

    `dummies` are the nonrandom rows other than the trend, over the same `time`, with the waves of
    any `cycles`. `skipped` gives the reason for each column that is left out.
    """

    values: Array
    labels: list[Any]
    time: Array
    dummies: Array
    seasonal: int | None
    found_season: bool
    cycles: list[float]
    skipped: dict[Any, str]


def read_universe(
    data: Any, powers: Powers, seasonal: Any, deterministic: Any, missing: str, min_nobs: int
) -> Universe:
    """Faults of the rows, which all columns share, are still errors."""
    frame = _as_frame(data)
    blank = read_from_frame(pd.DataFrame({"row": 0.0}, frame.index), frame, "data")
    periods = read_sample(missing, data=blank, deterministic=deterministic)
    usable: dict[str, tuple[Any, Array]] = {}
    skipped, has_season = {}, False
    for label, column in frame.items():
        values = np.full(len(frame), np.nan)
        try:
            if str(label) in usable:
                raise ValueError(f"An earlier column is also called {label!r}. Rename one.")
            sample = _read_column(column, blank, powers, missing, min_nobs)
        except ValueError as error:
            skipped[label] = str(error)
            continue
        values[sample.rows] = sample["data"].values[0]
        usable[str(label)] = label, values[periods.rows]
        if seasonal is None and periods.seasonal_period and not has_season:
            series, trends = sample["data"].values, sample.trends(powers)
            series = without_spikes(series, trends, sample.time).series
            has_season = bool(find_season(series, sample.time, trends, [periods.seasonal_period]))
    if len(usable) < 2:
        raise ValueError(
            f"A screen needs two usable series, down the rows; data has {len(usable)}. "
            + " ".join(list(skipped.values())[:3])
        )
    # Sorted, the results do not depend on the order of the columns.
    labels, rows = zip(*(usable[name] for name in sorted(usable)), strict=True)
    terms = read_terms(periods, powers, has_season or seasonal)
    values, time = np.array(rows), periods.time
    cycles = _find_cycles(values, time, terms.values) if seasonal is None or terms.period else []
    dummies = np.vstack([terms.extra, waves(cycles, time)])
    return Universe(values, list(labels), time, dummies, terms.period, has_season, cycles, skipped)


def by_span(values: Array) -> Iterator[tuple[list[int], Array]]:
    """The rows of `values` that have the same periods, and the mask of those."""
    spans: dict[bytes, list[int]] = {}
    for at, present in enumerate(np.isfinite(values)):
        spans.setdefault(present.tobytes(), []).append(at)
    return ((members, np.frombuffer(key, dtype=bool)) for key, members in spans.items())


def _find_cycles(values: Array, time: Array, terms: Array) -> list[float]:
    """Those of any series, once its own spikes no longer hide them."""
    spans = []
    for members, own in by_span(values):
        calm = without_spikes(values[members][:, None, own], terms[:, own], time[own]).series
        spans.append((calm[:, 0], time[own], terms[:, own]))
    return find_cycles_in_spans(spans)


def _as_frame(data: Any) -> pd.DataFrame:
    data = to_pandas(data)
    if not isinstance(data, pd.DataFrame):
        array = np.ma.filled(data.astype(float), np.nan) if np.ma.isMaskedArray(data) else data
        if np.ndim(array) != 2:
            raise ValueError("data must be a table with a series in each column.")
        data = pd.DataFrame(array).rename(columns=lambda j: f"y{j + 1}")
    if data.shape[1] > MAX_COLUMNS:
        raise ValueError(
            f"A screen takes at most {MAX_COLUMNS} series, with time down the rows; got "
            f"{data.shape[1]}. Screen them in groups, such as by sector."
        )
    return without_blank_rows(data)


def _read_column(
    column: pd.Series, blank: Any, powers: Powers, missing: str, fewest: int
) -> Sample:
    # Warnings about the rows were issued once, for all columns.
    with collected_warnings():
        own = replace(read_columns(column, "data", "y"), times=blank.times)
        sample = read_sample(missing, min_nobs=fewest, data=own)
    values = sample["data"].values
    check_variation(values, own.names, sample.trends(powers), quiet=True)
    if caveats := series_caveats(values, own.names):
        raise ValueError(caveats[0])
    return sample
