"""The coefficient table of a summary."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.summary import Summary, interval_headers, number


def add_coefficients(
    summary: Summary,
    names: Sequence[str],
    params: Array,
    bse: Array,
    pvalues: Array,
    intervals: Array,
    alpha: float,
    title: str = "",
    has_z: bool = True,
) -> Summary:
    """Add estimates with their inference; without any standard error, the estimates alone.

    One with a standard error of zero shows as fixed, and one without a p-value has no test.
    Without `has_z` the p-values come from another statistic, which a z ratio might contradict.
    """
    if np.isnan(bse).all():
        return summary.add_table(["", "coef"], zip(names, params, strict=True), title=title)
    header = ["", "coef", "std err", "z", "P>|z|" if has_z else "p-value", *interval_headers(alpha)]
    table: list[list[Any]] = [header, *map(_row, names, params, bse, pvalues, intervals)]
    table = table if has_z else [row[:3] + row[4:] for row in table]
    return summary.add_table(table[0], table[1:], title=title)


def _row(name: str, value: float, bse: float, pvalue: float, ends: Array) -> list[object]:
    if bse == 0:
        return [name, value, "fixed", "", "", "", ""]
    test = ["", ""] if np.isnan(pvalue) else [number(value / bse, 3), f"{pvalue:.3f}"]
    return [name, value, bse, *test, *ends]
