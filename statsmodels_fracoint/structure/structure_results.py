"""The structure that was selected: its tests, its summary and its model."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.results.hypothesis import format_pvalue
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.structure.engine.search import relation_pvalue
from statsmodels_fracoint.triangular.system import MultiCointSystem

_HEADERS = {
    "equality_pvalue": "P equal d",
    "hausman_pvalue": "P Hausman",
    "coint_pvalue": "P coint_test",
    "pvalue": "P-value",
}
_KEY = (
    "Null of each row: the candidate and the trends have equal orders and are not cointegrated. "
    "Its p-value is twice the smaller of the first two{joint}. The first candidate whose null "
    "stands joins the trends. From level 2 on, a name stands for that series' residual on the "
    "trends of earlier levels."
)
_JOINT = (
    ", or if less, four times that of coint_test, or 4/3 of the larger of that and Hausman's "
    "(blank: the step was decided without coint_test)"
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class StructureSelection(Summarized, Storable):
    """The structure that `select_structure` found, with every test on the way.

    Attributes
    ----------
    ranks : tuple of int
        The dimensions (r1, ..., rs) of the nested cointegrating spaces; empty if there is no
        cointegration.
    order : list
        The column labels in the order that `MultiCointSystem` wants: the relations with the
        least persistent errors first, the common trends last.
    formulas : list of str
        A formula for each relation, for `MultiCointSystem.from_formula`. Powers of t,
        `exog_trend`, `seasonal` and `deterministic` are not part of a formula: pass them again.
    d : Series
        A preliminary order for each equation's error, in that order.
    tests : DataFrame
        A row for each hypothesis: its ``level`` and ``step``, the ``trends`` so far, the
        ``candidate`` and its ``d``; ``equality_statistic``, ``equality_pvalue``,
        ``hausman_statistic`` and ``hausman_pvalue``; ``coint_pvalue``, NaN where it was not
        needed; their joint ``pvalue``; and ``rejected``.
    close_calls : dict
        The other ranks, if any, that half or twice `alpha` would give, by that level.
    method : str
        The tests that were used.
    data : DataFrame
        The sample used, with its columns as they were given. Dropped rows hold NaN.
    deterministic : DataFrame or None
        The user's own terms, on the same rows.
    seasonal : int or None
        The number of seasons that have dummies.
    trend, exog_trend : str or list of float
        The deterministic terms of the relations and of the common trends.
    alpha, trimming : float
        The significance level and the trimming number h(n).
    bandwidth, d_bandwidth : int
        The numbers of frequencies in the regressions and in the tests.
    details : list of (str, str)
        The sample and the settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["tb3ms", "gs1"]]
    >>> fc.select_structure(yields).formulas
    ['tb3ms ~ gs1']
    """

    ranks: tuple[int, ...]
    order: list[Any]
    formulas: list[str]
    d: pd.Series
    tests: pd.DataFrame
    data: pd.DataFrame
    trend: Any
    exog_trend: Any
    alpha: float
    trimming: float
    bandwidth: int
    d_bandwidth: int
    details: list[tuple[str, str]]
    notes: list[str]
    deterministic: pd.DataFrame | None = None
    method: str = "hausman"
    close_calls: dict[float, tuple[int, ...]] = field(default_factory=dict)
    seasonal: int | None = None

    def model(self) -> MultiCointSystem:
        """The system with this structure, ready to fit; a ValueError if there is no relation."""
        if not self.ranks:
            raise ValueError(
                f"No cointegration was found at the {100 * self.alpha:g}% level, so there is no "
                "system to fit. Model the differenced series, or impose a structure with "
                "MultiCointSystem(data, ranks=...)."
            )
        data = self.data.reindex(columns=self.order)
        return MultiCointSystem(
            data,
            ranks=self.ranks,
            trend=self.trend,
            exog_trend=self.exog_trend,
            seasonal=self.seasonal,
            deterministic=self.deterministic,
            missing="drop",
        )

    def summary(self) -> Summary:
        """Each hypothesis with its decision, then the equations."""
        alone = only_lower_in_order(self.tests, self.alpha)
        answer = describe_ranks(self.ranks).title()
        answer += " by Unequal Orders Alone" * (0 < len(alone) == len(self.formulas))
        answer += ", a Close Call" * bool(self.close_calls)
        summary = Summary(f"Cointegrating Structure: {answer}").add_facts(self.details)
        joint = self.method == "combined"
        shown = [column for column in _HEADERS if joint or column != "coint_pvalue"]
        for (level, _), tests in self.tests.groupby(["level", "step"]):
            summary.add_table(
                ["Candidate", "d", *map(_HEADERS.get, shown), "Decision"],
                _decision_rows(tests, shown),
                title=f"Level {level}, trends: {', '.join(tests['trends'].iloc[0])}",
            )
        trends = [f"{label} (common trend)" for label in self.order[len(self.formulas) :]]
        relations = [
            formula + " (lower order only)" * (str(label) in alone)
            for label, formula in zip(self.order, self.formulas, strict=False)
        ]
        equations = zip([*relations, *trends], self.d, strict=True)
        summary.add_table(["Equation", "d of error"], equations)
        return summary.add_notes([*self.notes, _KEY.format(joint=_JOINT * joint)])


def describe_ranks(ranks: tuple[int, ...]) -> str:
    """The ranks in words."""
    return f"ranks ({', '.join(map(str, ranks))})" if ranks else "no cointegration"


def only_lower_in_order(tests: pd.DataFrame, alpha: float) -> list[str]:
    """The series that count as relations on no other evidence than unequal orders."""
    outer = tests[tests["level"] == 1]
    last = outer[outer["step"] == outer["step"].max()]
    related = relation_pvalue(last["hausman_pvalue"], last.get("coint_pvalue", np.nan)) < alpha
    return list(last["candidate"][last["rejected"].all() & ~related])


def _decision_rows(tests: pd.DataFrame, shown: list[str]) -> list[list[Any]]:
    """The summary's rows for one step."""
    decisions = ["rejected" if rejected else "not rejected" for rejected in tests["rejected"]]
    if not tests["rejected"].all():
        # Candidates had their turn in the order of the first two tests.
        turn = tests[shown[:2]].min(axis=1).clip(upper=0.5).mask(tests["rejected"])
        decisions[turn.argmax()] = "joins trends"
    pvalues = tests[shown].map(lambda p: "" if np.isnan(p) else format_pvalue(p)).to_numpy()
    rows = zip(tests["candidate"], tests["d"], *pvalues.T, decisions, strict=True)
    return [list(row) for row in rows]
