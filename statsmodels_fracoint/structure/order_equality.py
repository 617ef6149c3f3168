"""Test whether several series have the same order of integration."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_flag, check_trend
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult, format_pvalue
from statsmodels_fracoint.core.results.summary import Summary
from statsmodels_fracoint.core.simulation.null import ChiSquare
from statsmodels_fracoint.memory.engine.whittle import information_ratio
from statsmodels_fracoint.structure.engine.equality import joint_equality, pairwise_equality
from statsmodels_fracoint.structure.joint_series import read_joint_series


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OrderEqualityResult(HypothesisTestResult):
    """The result of `order_equality_test`; `statistic` and `pvalue` are the joint test's.

    Attributes
    ----------
    d : ndarray or Series
        The estimated orders.
    pairwise : DataFrame
        A row for each pair of names, with the ``difference`` of their orders, the signed
        ``statistic`` and its two-sided ``pvalue``, not adjusted for the number of pairs.
    names : list of str
        The names of the series.
    d_bandwidth, nobs : int
        The numbers of frequencies and of observations.
    trimming : float
        The trimming number h(n).

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.order_equality_test(fc.datasets.load_treasury_yields())
    >>> test.pairwise.loc["gs1", "gs10"].round(2).to_dict()
    {'difference': -0.08, 'statistic': -1.21, 'pvalue': 0.27}
    """

    d: Any
    pairwise: pd.DataFrame
    names: list[str]
    d_bandwidth: int
    nobs: int
    trimming: float

    def summary(self) -> Summary:
        """The joint test, then the test of each pair."""
        order = dict(zip(self.names, self.d, strict=True))
        rows = [
            [a, b, order[a], order[b], statistic, format_pvalue(pvalue)]
            for (a, b), _, statistic, pvalue in self.pairwise.itertuples()
        ]
        header = ["First", "Second", "First d", "Second d", "Statistic", "P-value"]
        return super().summary().add_table(header, rows, title="Pairs", align="llrrrr")


def order_equality_test(
    data: Any,
    *,
    trend: Any = "c",
    deterministic: Any = None,
    seasonal: int | bool | None = None,
    d_method: str = "elw",
    d_bandwidth: int | str | None = None,
    diff: int = 0,
    trimming: float | None = None,
    small_sample: bool = True,
    missing: str = "trim",
) -> OrderEqualityResult:
    r"""Test that series have equal orders of integration, whether or not they are cointegrated.

    Parameters
    ----------
    data : array_like
        A table of 2 to 50 series, stationary or not.
    trend : str or sequence of float
        Deterministic terms: "n", "c", "t", "ct", "ctt" or powers of t.
    deterministic : array_like, optional
        Further nonrandom columns, such as dummies, to remove from every series.
    seasonal : int or bool, optional
        Remove a dummy for each of this many seasons; True takes the number from the dates.
    d_method : {"elw", "lw"}
        Exact local Whittle, as in Nielsen and Shimotsu, for any order; or local Whittle, as in
        Robinson and Yajima, which needs d - `diff` between -1/2 and 3/4.
    d_bandwidth : int or {"auto", "bootstrap"}, optional
        The number of frequencies m; by default floor(n^0.65), or fewer if that would take in a
        seasonal peak. The rules are those of `estimate_memory`, and the least of their choices
        serves every series.
    diff : int
        Difference this many times, and add that back to the estimates.
    trimming : float, optional
        The number h, from 0 to 1, that keeps the variance of a contrast away from zero; by
        default 1 / log n. Zero is valid only without cointegration.
    small_sample : bool
        Whether the null distribution allows for the estimates' variance at a finite m. If not,
        it is the asymptotic one, which rejects too often. The statistics are the same.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Returns
    -------
    OrderEqualityResult

    Notes
    -----
    Let R hold the long-run correlations of the series, each differenced by its own order, and
    let :math:`S = [I, -\iota]` compare every order with the last. The statistics are

    .. math:: T_0 = m (S\hat d)' \left(\tfrac14 S (R \circ R) S' + h^2 I\right)^{-1} S\hat d,
              \qquad
              T_{ab} = \frac{\sqrt m (\hat d_a - \hat d_b)}{\sqrt{(1 - R_{ab}^2) / 2} + h}.

    Without cointegration they tend to :math:`\chi^2_{p-1}` and N(0, 1); with it, to zero.
    Through h, :math:`T_0` depends on which of three or more series comes last.
    `small_sample` divides both null variances by the variance of log j over j = 1, ..., m.

    References
    ----------
    Robinson, P. M. and Yajima, Y. (2002). Determination of cointegrating rank in fractional
    systems. Journal of Econometrics 106, 217-241.

    Nielsen, M. O. and Shimotsu, K. (2007). Determining the cointegrating rank in nonstationary
    fractional systems by the exact local Whittle approach. Journal of Econometrics 141, 574-596.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.order_equality_test(fc.datasets.load_treasury_yields())
    >>> round(test.statistic, 2), round(test.pvalue, 2)
    (3.65, 0.55)
    """
    powers = check_trend("trend", trend)
    series = read_joint_series(
        data, powers, deterministic, seasonal, d_method, d_bandwidth, diff, missing
    )
    m = series.bandwidth
    h = series.check_trimming(trimming)
    scale = 1 / information_ratio(m) if check_flag("small_sample", small_sample) else 1.0

    d, names, correlations = series.orders, series.names, series.own_correlations
    first, second = np.triu_indices(len(d), 1)
    joint = float(joint_equality(d, correlations, m, h))
    pairs = pairwise_equality(d, correlations, m, h)[first, second]
    series.require_finite(joint, pairs)

    notes, mild = series.caveats()
    warn(*notes)
    null = ChiSquare(len(d) - 1, scale)
    pairwise = pd.DataFrame(
        {
            "difference": d[first] - d[second],
            "statistic": pairs,
            "pvalue": [ChiSquare(1, scale).pvalue(t**2).value for t in pairs],
        },
        index=pd.MultiIndex.from_arrays(
            [np.take(names, first), np.take(names, second)], names=["first", "second"]
        ),
    )
    return OrderEqualityResult._from_null(
        joint,
        null,
        name="Robinson-Yajima Test of Equal Orders",
        null_hypothesis="the series have the same order of integration",
        alternative_hypothesis="at least two orders differ",
        details=[*series.facts(), ("Trimming", f"{h:.4g}"), ("Distribution", null.describe())],
        notes=notes + mild,
        d=series.by_series(d),
        pairwise=pairwise,
        names=names,
        d_bandwidth=m,
        nobs=series.sample.nobs,
        trimming=h,
    )
