"""What the tests of the rank share: the sequence of tests, and the tables of its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.sample import Sample
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.hypothesis import LEVELS, HypothesisTestResult, format_pvalue
from statsmodels_fracoint.core.results.summary import Summary
from statsmodels_fracoint.core.simulation.null import NullDistribution


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RankTestResult(HypothesisTestResult):
    """A `HypothesisTestResult` with an entry for each null rank, and the rank that they select."""

    statistic: Any
    pvalue: Any
    critical_values: dict[str, Any]
    pvalue_bound: Any
    rank: int
    significance: float
    stopping_rule: str
    beta: Any
    names: list[str]
    nobs: int

    def to_frame(self) -> pd.DataFrame:
        """The statistic, the p-value and the critical values, with a row for each null rank."""
        columns = {name: getattr(self, name) for name in ("statistic", "pvalue", "pvalue_bound")}
        return pd.DataFrame(columns | self.critical_values).rename_axis("null_rank")

    def summary(self) -> Summary:
        """The settings, a row for each null rank, and the selected rank's estimates."""
        summary = Summary(self.name).add_facts([*self.details, ("Selected rank", self.rank)])
        header = ["Null rank", "Statistic", "P-value", *(f"Critical {level}" for level in LEVELS)]
        rows = [
            [rank, statistic, format_pvalue(pvalue, bound), *critical]
            for rank, statistic, pvalue, bound, *critical in self.to_frame().itertuples()
        ]
        add_relations(summary.add_table(header, rows), self)
        return summary.add_notes([*self._hypotheses, self.stopping_rule, *self.notes])


def sequence_fields(
    statistics: Array, nulls: Sequence[NullDistribution], level: float, if_full: str
) -> dict[str, Any]:
    """Test upward from rank zero. `if_full` says what it means to reject every null."""
    pvalues = [null.pvalue(value) for null, value in zip(nulls, statistics, strict=True)]
    rank = next((rank for rank, p in enumerate(pvalues) if p.value > level), len(nulls))
    outcome = f"first fails to reject at rank {rank}"
    if rank == len(nulls):
        outcome = f"rejects every null: the rank is full, and {if_full}"
    return {
        "statistic": statistics,
        "pvalue": np.array([pvalue.value for pvalue in pvalues]),
        "pvalue_bound": [pvalue.bound for pvalue in pvalues],
        "critical_values": {
            label: np.array([null.critical_value(size) for null in nulls])
            for label, size in LEVELS.items()
        },
        "null_hypothesis": "the cointegrating rank is the null rank",
        "rank": rank,
        "significance": level,
        "stopping_rule": f"Testing upward from rank 0 at the {100 * level:g}% level {outcome}.",
    }


def relation_names(rank: int) -> list[str]:
    """The headings of alpha and beta, as in statsmodels' VECM."""
    return [f"ec{relation + 1}" for relation in range(rank)]


def by_series(sample: Sample, matrix: Array, headings: list[str]) -> Any:
    """A matrix with a row for each series, labelled if the data were."""
    return matrix if sample.index is None else pd.DataFrame(matrix, sample["data"].labels, headings)


def add_relations(summary: Summary, results: Any) -> Summary:
    """Add the tables of beta and, if the results have it, of alpha."""
    titles = {"beta": "Cointegrating vectors (beta)", "alpha": "Loadings (alpha)"}
    for name, title in titles.items():
        if results.rank and hasattr(results, name):
            matrix = getattr(results, name)
            add_matrix(summary, title, matrix, results.names, relation_names(results.rank))
    return summary


def add_matrix(
    summary: Summary, title: str, matrix: Any, names: list[str], headings: list[str]
) -> Summary:
    """Add a table with a row for each series."""
    rows = [[name, *row] for name, row in zip(names, np.asarray(matrix), strict=True)]
    return summary.add_table(["", *headings], rows, title=title)
