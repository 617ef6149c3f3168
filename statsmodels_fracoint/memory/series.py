"""What the calls on single series share: their terms, their checks and their own spans."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.columns import Columns
from statsmodels_fracoint.core.inputs.degenerate import check_variation
from statsmodels_fracoint.core.inputs.options import check_real
from statsmodels_fracoint.core.inputs.sample import Sample, check_enough
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.inputs.terms import check_seasonal, read_terms
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import MAX_HARMONICS, Powers, seasonal_waves

# Every term is filtered at every trial order. These keep that within a minute and 2 GB.
_MAX_TERMS = 200
_MAX_TERM_VALUES = 15_000_000


def read_memory_terms(
    sample: Sample, powers: Powers, seasonal: Any, shared: bool = False
) -> tuple[Array, list[tuple[str, str]]]:
    """The powers of t, then the seasons and the user's columns, (k, n), and their summary lines.

    A column that is `shared` with series of other spans may be zero throughout this one.
    """
    given = sample.arguments.get("deterministic")
    if seasonal is None and given is None:
        return sample.trends(powers), []
    if given is not None and shared:
        given = given.take(np.flatnonzero(given.values.any(axis=-1)).tolist())
        sample = replace(sample, arguments=sample.arguments | {"deterministic": given})
    period = check_period(seasonal, sample)
    seasons = min(int(period) - 1, 2 * MAX_HARMONICS) if period else 0
    count = seasons + (len(given.labels) if given else 0)
    if count > (most := min(_MAX_TERMS, _MAX_TERM_VALUES // sample.nobs)):
        raise ValueError(
            f"seasonal and deterministic give {count} terms, and the limit is {most} with "
            f"{sample.nobs:,} observations. Remove the pattern from the series beforehand."
        )
    terms = read_terms(sample, powers).values
    facts = [("Other terms", str(len(terms) - len(powers)))] if given else []
    if period:
        terms = np.concatenate([terms, seasonal_waves(period, sample.time)])
        facts.insert(0, ("Seasonal period", f"{period:g}"))
    return terms, facts


def check_random_part(sample: Sample, terms: Array, powers: Powers, diff: int) -> list[str]:
    """Refuse series that are no more than their `terms`; name dummies and flat lines."""
    check_enough(sample.nobs, len(terms) + len(powers) + diff + 4)
    if diff:  # Differencing removes a polynomial, so a series must be more than that too.
        terms = np.concatenate([sample.trends(tuple(range(diff + 1))), terms])
    elif powers == (0.0,) and len(terms) == 1:
        terms = terms[:0]  # A constant series is refused whatever the terms.
    values, names = sample["x"].values, sample["x"].names
    check_variation(values, names, terms, quiet=True)
    return series_caveats(values, names)


def refuse_powerless(d: Array, names: Sequence[str]) -> None:
    """Refuse the first series that has no estimate."""
    if np.count_nonzero(lacking := np.isnan(d)):
        raise ValueError(
            f"{names[int(lacking.argmax())]!r} has no power at the frequencies used, as happens "
            "with an exactly periodic series, so it has no order of integration. Remove it."
        )


def row_labels(sample: Sample) -> Any:
    """The sample's index, or where rows of an array were left out, the others' positions in it."""
    unlabelled = sample.index is None and sample.trimmed + sample.dropped
    return pd.Index(sample.rows) if unlabelled else sample.index


def join_spans(columns: Columns, parts: Sequence[tuple[list[int], Array, Array]]) -> Any:
    """Lay out values of some series at some rows like the input, less the rows that none has.

    Each part is (positions of the series, rows, values with time last).
    """
    rows = parts[0][1] if len(parts) == 1 else np.unique(np.concatenate([p[1] for p in parts]))
    values = parts[0][2]
    if len(parts) > 1:
        values = np.full((len(columns.labels), len(rows)), np.nan)
        for positions, own, part in parts:
            values[np.array(positions)[:, None], rows.searchsorted(own)] = part
    if columns.index is None:
        return values[0] if columns.single else values.T
    steps = np.diff(rows)
    step = int(steps[0]) if len(steps) else 1
    # A slice keeps the frequency of dates.
    index = columns.index[slice(rows[0], rows[-1] + 1, step) if (steps == step).all() else rows]
    if columns.single:
        return pd.Series(values[0], index, name=columns.labels[0])
    return pd.DataFrame(values.T, index, columns.header)


@contextmanager
def blamed_on(name: str | None) -> Iterator[None]:
    """Say which series' span an option did not suit, where the series have several."""
    try:
        yield
    except ValueError as error:
        if name is None:
            raise
        raise ValueError(f"For {name!r}: {error}") from None


def check_period(seasonal: Any, sample: Sample) -> float | None:
    """Unlike a number of dummies, the period of waves may be long and need not be whole."""
    if isinstance(seasonal, Real) and not isinstance(seasonal, bool):
        return check_real("seasonal", seasonal, 2, sample.nobs // 2)
    return check_seasonal(seasonal, sample)
