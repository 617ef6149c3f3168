"""Whether a fit shows cointegration: each gap's interval, its label, and the warning."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.no_cointegration import CointTestResult, coint_test
from statsmodels_fracoint.core.inputs.dates import is_dated
from statsmodels_fracoint.core.inputs.options import check_level
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.summary import Summary, interval_headers, number
from statsmodels_fracoint.memory.caveats import listed
from statsmodels_fracoint.triangular.engine.gaps import Gap
from statsmodels_fracoint.triangular.engine.likelihood.roots import LARGEST_ROOT
from statsmodels_fracoint.triangular.results.covariance import order_intervals
from statsmodels_fracoint.triangular.results.data_checks import order_labels
from statsmodels_fracoint.triangular.results.estimates import EstimatedResults
from statsmodels_fracoint.triangular.results.fitted import FittedSystem

# Labels and warnings always use this level, so that they agree whatever a summary's alpha.
_LEVEL = 0.05
NOT_ESTABLISHED = "not established"
# Heavy noise lowers a regressor's order, and the likelihood then prefers a slope near zero.
_SLOPE_WITHOUT_GAP = (
    " Even with one, a fit without a gap can miss its slope entirely: fix the orders, or put the "
    "noisier series on the left."
)


class Judgement(NamedTuple):
    """A gap's label, and what stands against cointegration if anything does."""

    gap: Gap
    label: str
    objection: str


class GapMixin(EstimatedResults):
    """Results that say how sure their cointegration is."""

    gap: Any

    def gap_conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        r"""Intervals of level 1 - `alpha` for `gap`; NaN where both orders are fixed.

        An interval above zero does not by itself show cointegration: the error must also have a
        lower order than y. The summary's label looks at both, and `coint_test` is the test.
        With asymptotic errors the intervals are far too narrow if dynamics pass for memory.

        Notes
        -----
        If the intervals of `d_conf_int` reach a below the regressor's order and b above the
        error's, this one reaches :math:`\sqrt{a^2 + b^2}` below the gap, and likewise above. But it
        counts a large autoregressive root in a regressor as memory, and so leaves out orders below
        the likelihood's floor. The summary says where that matters.

        References
        ----------
        Zou, G. Y. and Donner, A. (2008). Construction of confidence limits about effect measures:
        a general approach. Statistics in Medicine 27, 1693-1702.

        Examples
        --------
        >>> import numpy as np
        >>> import statsmodels_fracoint as fc
        >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
        >>> results = fc.FractionalCointModel(prices["philadelphia"], prices["new_york"]).fit()
        >>> results.gap_conf_int().round(2)
                     0     1
        new_york  0.33  0.76
        """
        fitted, index = self._fitted, self.gap.index
        ends, rows = gap_intervals(fitted, check_level("alpha", alpha)), []
        for i in map(fitted.layout.names.index, index):
            # A system has each relation's smallest gap, and a single relation each regressor's.
            own = [k for k, gap in enumerate(fitted.gaps) if gap.relation == i]
            own = own or [k for k, gap in enumerate(fitted.gaps) if gap.source == i]
            rows.append(min(own, key=lambda k: fitted.gaps[k].size))
        return pd.DataFrame(ends[rows], index)

    def coint_test(self, equation: Any = None, **options: Any) -> CointTestResult:
        """Call `coint_test` with a relation's series and terms, and these `options`.

        The test makes its own residuals, so it gives the same answer after every method.

        Parameters
        ----------
        equation : str or int, optional
            The relation of a system; by default the first.
        **options
            Those of `coint_test`, such as `draws` and `lags`.

        Returns
        -------
        CointTestResult

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> yields = fc.datasets.load_treasury_yields()
        >>> results = fc.FractionalCointModel(yields["gs10"], yields["tb3ms"]).fit()
        >>> results.coint_test(draws=199).cointegrated
        True
        """
        y, x, terms = self._relation_data(self._relation(equation))
        return coint_test(y, x, **terms | options)

    def _relation_data(self, i: int) -> tuple[Any, Any, dict[str, Any]]:
        """A relation's two sides, and its terms as the options of a test."""
        data, layout, z = self._fitted.data, self._fitted.layout, self._fitted.series[0]
        index = None
        if data.periods is not None and not is_dated(data.index):
            # Only dates keep the true t of the rows, so the periods left out come back as gaps.
            index = pd.RangeIndex(data.time[0] - 1, data.last_period)

        def frame(rows: Array, names: list[str]) -> pd.DataFrame:
            if index is None:
                return pd.DataFrame(rows.T, data.index, names)
            return pd.DataFrame(rows.T, data.time - 1, names).reindex(index)

        # The model has already warned of any gaps.
        terms: dict[str, Any] = {"trend": list(layout.powers[i]), "missing": "drop"}
        if layout.seasonal:
            terms["seasonal"] = layout.seasonal
        if layout.deterministic:
            terms["deterministic"] = frame(data.deterministic, layout.deterministic)
        own = list(layout.regressors[i])
        y = frame(z[[i]], [layout.names[i]]).iloc[:, 0]
        return y, frame(z[own], [layout.names[j] for j in own]), terms


def gap_intervals(fitted: FittedSystem, alpha: float) -> Array:
    """The ends, (gaps, 2), for each of ``fitted.gaps``; NaN where both orders are fixed.

    Built from the orders' own intervals, it keeps their asymmetry and any bootstrap behind them.
    It takes the two estimates as independent, which errs on the wide side.
    Without the floors, no random walk of a few hundred periods would be above any error.
    """
    below, above = np.abs(order_intervals(fitted, alpha, above_floors=True) - fitted.d[:, None]).T
    is_fixed = np.array([d is not None for d in fitted.settings["d"]])
    below[is_fixed] = above[is_fixed] = 0.0
    i, j, size = (np.array(column) for column in zip(*fitted.gaps, strict=True))
    ends = np.c_[size - np.hypot(below[j], above[i]), size + np.hypot(above[j], below[i])]
    ends[is_fixed[i] & is_fixed[j]] = np.nan
    return ends


def judge_gaps(fitted: FittedSystem) -> list[Judgement]:
    """Label a gap only if the error's order is significantly below the source's and y's own."""
    names, labels = fitted.layout.names, order_labels(fitted.layout)
    doubts = {(doubt.relation, doubt.series): doubt for doubt in fitted.doubts or ()}
    judged = []
    for gap, (lower, upper) in zip(fitted.gaps, gap_intervals(fitted, _LEVEL), strict=True):
        i, j, size = gap
        between = f"the gap between the orders of {labels[j]} and {labels[i]} is {size:.2f}"
        if size <= 0:
            objection = f"{between}, not positive"
        elif lower <= 0:
            objection = f"{between}, with a 95% interval from {lower:.2f} to {upper:.2f}"
        elif (doubt := doubts.get((i, j)) or doubts.get((i, i))) and doubt.cause:
            objection = f"{between}, but {doubt.cause} could feign it"
        elif doubt:
            rival = f"{names[i]} itself" if doubt.series == i else labels[j]
            objection = (
                f"the order of {labels[i]}, {doubt.order:.2f} by exact local Whittle, is not "
                f"significantly below that of {rival}"
            )
        elif fitted.doubts is None:
            objection = f"the data were removed before the order of {names[i]} itself was looked at"
        else:
            objection = ""
        judged.append(Judgement(gap, NOT_ESTABLISHED if objection else gap.strength, objection))
    return judged


def unestablished_warnings(fitted: FittedSystem) -> dict[int, str]:
    """A sentence for each relation with a gap that is not established: the smallest such."""
    doubtful = [judged for judged in judge_gaps(fitted) if judged.objection]
    return {
        gap.relation: (
            f"Cointegration is not established for {fitted.layout.names[gap.relation]}: "
            f"{objection}. Go by results.coint_test(), which often finds a relation that the "
            "orders miss, such as one that adjusts slowly. Without one, no inference here is valid."
            + _SLOPE_WITHOUT_GAP
            * (gap.size <= 0)
        )
        for gap, _, objection in sorted(doubtful, key=lambda j: (j.gap.relation, -j.gap.size))
    }


def persistence_notes(fitted: FittedSystem) -> list[str]:
    """A note on each relation that is established, but whose error may never revert."""
    names, doubtful = fitted.layout.names, unestablished_warnings(fitted)
    highest = np.fmax(order_intervals(fitted, _LEVEL)[:, 1], fitted.d)
    return [
        f"The {names[i]} error is less persistent than the series, but its order may be one or "
        "more. Deviations may then never die out, and tests for integer orders may find nothing."
        for i in range(fitted.layout.relations)
        if i not in doubtful and highest[i] >= 1 and fitted.d[i] > 0.5
    ]


def root_notes(fitted: FittedSystem) -> list[str]:
    """A note on the orders whose intervals reach lower than those of the gaps assume."""
    whole, assumed = (order_intervals(fitted, _LEVEL, floors)[:, 0] for floors in (False, True))
    if not (names := [fitted.layout.names[i] for i in np.flatnonzero(whole < assumed)]):
        return []
    return [
        f"For {listed(names)}, a much lower order with an autoregressive root of up to "
        f"{LARGEST_ROOT:g} fits too, and the order's interval allows for that. The gaps do not: "
        "they count such a root as memory."
    ]


def add_gap_table(summary: Summary, fitted: FittedSystem, alpha: float) -> None:
    """Add a row for each relation and distinct gap."""
    header = ["", "gap", *interval_headers(alpha), "cointegration"]
    summary.add_table(header, _rows(fitted, alpha), title="Gaps in orders")


def _rows(fitted: FittedSystem, alpha: float) -> Iterator[list[str]]:
    labels = order_labels(fitted.layout, article="")
    sources: dict[tuple[str, ...], list[str]] = {}
    for (gap, label, _), ends in zip(judge_gaps(fitted), gap_intervals(fitted, alpha), strict=True):
        is_fixed = all(fitted.settings["d"][i] is not None for i in gap[:2])
        interval = ("fixed", "") if is_fixed else map(number, ends)
        row = (labels[gap.relation], f"{gap.size:.4f}", *interval, label)
        sources.setdefault(row, []).append(labels[gap.source])
    for (error, *cells), names in sources.items():
        yield [f"{listed(names)} less {error}", *cells]
