"""Hausman-type tests of no cointegration."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.irregular import irregular_notes
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_choice, check_flag, check_trend
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult, format_pvalue
from statsmodels_fracoint.core.results.summary import Summary, number
from statsmodels_fracoint.core.simulation.null import ChiSquare
from statsmodels_fracoint.memory.engine.whittle import information_ratio
from statsmodels_fracoint.structure.engine.hausman import (
    common_order,
    marinucci_robinson,
    robinson_score,
    separate_orders,
)
from statsmodels_fracoint.structure.engine.long_run import prefilter
from statsmodels_fracoint.structure.joint_series import JointSeries, read_joint_series


class _Method(NamedTuple):
    title: str
    pooled: bool
    real: bool


_METHODS = {
    "robinson": _Method("Robinson's X**", pooled=False, real=False),
    "robinson_pooled": _Method("Robinson's X*", pooled=True, real=False),
    "robinson_real": _Method("Robinson's X", pooled=True, real=True),
    "marinucci_robinson": _Method("Marinucci and Robinson", pooled=True, real=True),
}
# Uncorrelated series give m times a squared long-run correlation of about 1/2.
_WEAK_CORRELATION = 4.0


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class HausmanResult(HypothesisTestResult):
    """The result of `hausman_test`.

    Attributes
    ----------
    method : str
        The statistic.
    d : ndarray or Series
        The local Whittle estimate of each order, made after any filtering and added to it.
    d_common : float or None
        For "marinucci_robinson", the multivariate estimate of one order for all the series.
    by_series : DataFrame or None
        For "marinucci_robinson", the ``statistic`` and ``pvalue`` that compare `d_common` with
        each series' own order. The last row is the test reported.
    names : list of str
        The names of the series.
    d_bandwidth, nobs : int
        The numbers of frequencies and of observations.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["tb3ms", "gs1"]]
    >>> fc.hausman_test(yields, method="marinucci_robinson").by_series.round(4)
           statistic  pvalue
    tb3ms    15.8917  0.0003
    gs1      16.8574  0.0002
    """

    method: str
    d: Any
    d_common: float | None
    by_series: pd.DataFrame | None
    names: list[str]
    d_bandwidth: int
    nobs: int

    def summary(self) -> Summary:
        """The test, then the order of each series."""
        header, columns = ["", "d"], [self.names, self.d]
        if self.by_series is not None:
            header += ["Statistic", "P-value"]
            columns += [self.by_series["statistic"], map(format_pvalue, self.by_series["pvalue"])]
        return super().summary().add_table(header, zip(*columns, strict=True))


def hausman_test(
    data: Any,
    *,
    method: str = "robinson",
    trend: Any = "c",
    deterministic: Any = None,
    seasonal: int | bool | None = None,
    d_method: str = "elw",
    d_bandwidth: int | str | None = None,
    diff: int = 0,
    small_sample: bool = True,
    missing: str = "trim",
) -> HausmanResult:
    r"""Test the null of no cointegration, without estimating a relation.

    Parameters
    ----------
    data : array_like
        A table of 2 to 50 series, stationary or not. Power falls as correlated series are added.
    method : {"robinson", "robinson_pooled", "robinson_real", "marinucci_robinson"}
        Robinson's X**, which allows unequal orders; his X* and X, which need equal orders and
        correlated series; or Marinucci and Robinson's statistic, which needs equal orders. That
        one is reported for the last column: a regressor gives more power than a dependent series.
    d_method : {"elw", "lw"}
        The statistics are those of local Whittle estimation. "elw" first differences the series
        by their exact local Whittle orders (by the mean order, where the method needs equal
        ones), so any order will do. "lw" does not, and needs d - `diff` between -1/2 and 3/4.
    small_sample : bool
        Whether the null distribution allows for a finite m, or is the asymptotic chi-square.
        The statistic is the same.
    trend, deterministic, seasonal, d_bandwidth, diff, missing
        As in `order_equality_test`.

    Returns
    -------
    HausmanResult

    Notes
    -----
    The multivariate estimate :math:`\hat d_*` of a common order is efficient if the p series are
    not cointegrated, and too low if they are. Marinucci and Robinson's statistic, here for
    any p, is

    .. math:: \frac{4mp}{p - 1} (\hat d_* - \hat d_k)^2.

    Robinson uses the score instead. With :math:`\nu_j` the centred log j,
    :math:`\Lambda_j = \operatorname{diag}(\lambda_j^{\hat d_a})`, G and H the means of
    :math:`\Lambda_j I(\lambda_j) \Lambda_j` and :math:`\nu_j \Lambda_j I(\lambda_j) \Lambda_j`,
    and R the correlation form of G,

    .. math:: X^{**} = \frac{m \{\operatorname{tr}(G^{-1} H)\}^2}{\operatorname{tr}(R^2) - p}.

    X* puts the mean order in :math:`\Lambda_j`, and X also keeps only real parts. All tend to
    :math:`\chi^2_1`. `small_sample` scales that by the mean of :math:`\nu_j^2` for Robinson's
    statistics, and by its inverse for Marinucci and Robinson's.

    References
    ----------
    Marinucci, D. and Robinson, P. M. (2001). Semiparametric fractional cointegration analysis.
    Journal of Econometrics 105, 225-247.

    Robinson, P. M. (2008). Diagnostic testing for cointegration. Journal of Econometrics 143,
    206-225.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.hausman_test(fc.datasets.load_treasury_yields()[["tb3ms", "gs1"]])
    >>> round(test.statistic, 2), round(test.pvalue, 3)
    (7.96, 0.002)
    """
    title, pooled, real = _METHODS[check_choice("method", method, _METHODS)]
    powers = check_trend("trend", trend)
    series = read_joint_series(
        data, powers, deterministic, seasonal, d_method, d_bandwidth, diff, missing
    )
    m = series.bandwidth
    information = information_ratio(m) if check_flag("small_sample", small_sample) else 1.0

    filter_orders = series.orders.mean(keepdims=True) if pooled else series.orders
    u, removed = prefilter(series.x, series.terms.values, series.spec, filter_orders)
    remaining = separate_orders(u, m)
    notes, mild = series.caveats()
    if pooled:
        notes += _pooling_notes(series, method)
    details, d_common, by_series = series.facts(), None, None

    if method == "marinucci_robinson":
        null = ChiSquare(1, 1 / information)
        common = common_order(u, m)
        statistics = marinucci_robinson(remaining, common, m)
        pvalues = [null.pvalue(each).value for each in statistics]
        by_series = pd.DataFrame({"statistic": statistics, "pvalue": pvalues}, index=series.names)
        statistic, lowered = statistics[-1], common < remaining[-1]
        d_common = float(common + removed[0])
        details.append(("Common d", number(d_common)))
    else:
        null = ChiSquare(1, information)
        score = robinson_score(u, remaining, m, real=real, pooled=pooled)
        statistic, lowered = score**2, score > 0
    series.require_finite(statistic)

    warn(*notes)
    if not lowered and statistic > null.critical_value(0.10):
        notes.append(
            "The joint estimate of the order lies above the separate one, whereas cointegration "
            "would lower it. A rejection is then no evidence of cointegration."
        )
    elif not series.clusters:  # Those have their own note.
        pvalue = null.pvalue(statistic).value
        mild += irregular_notes(series.x, series.terms.values, series.names, pvalue)
    return HausmanResult._from_null(
        statistic,
        null,
        name=f"Hausman Test of No Cointegration: {title}",
        null_hypothesis="the series are not cointegrated",
        alternative_hypothesis="the series are cointegrated",
        details=[*details, ("Distribution", null.describe())],
        notes=notes + mild,
        method=method,
        d=series.by_series(remaining + removed),
        d_common=d_common,
        by_series=by_series,
        names=series.names,
        d_bandwidth=m,
        nobs=series.sample.nobs,
    )


def _pooling_notes(series: JointSeries, method: str) -> list[str]:
    """Notes on what a method that pools the orders assumes, where the data speak against it."""
    remedy = 'Use method="robinson".'
    notes, pairs = series.unequal_order_notes(remedy), np.triu_indices(len(series.x), 1)
    strength = series.bandwidth * np.mean(series.own_correlations[pairs] ** 2)
    if method != "marinucci_robinson" and strength < _WEAK_CORRELATION:
        notes.append(
            "The series are nearly uncorrelated at low frequencies, where this statistic "
            f"rejects far too often. {remedy}"
        )
    return notes
