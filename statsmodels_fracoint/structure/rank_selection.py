"""Choose the cointegrating rank from the eigenvalues of the long-run correlation matrix."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_orders,
    check_real,
    check_trend,
    refuse_unused,
)
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary, number
from statsmodels_fracoint.structure.engine.rank import chance_eigenvalue, rank_criterion
from statsmodels_fracoint.structure.joint_series import read_joint_series

_SENSITIVITY_EXPONENTS = np.array([-0.45, -0.35, -0.25, -0.15, -0.05])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RankSelection(Summarized, Storable):
    """The cointegrating rank that `select_rank` chose, and how firmly.

    Attributes
    ----------
    rank : int
        The rank with the lowest criterion.
    criteria : DataFrame
        By rank: the ``criterion``, and the range of thresholds that would choose that rank,
        ``threshold_from`` to ``threshold_to``.
    sensitivity : DataFrame
        By exponent k: the ``threshold`` m^k and the ``rank`` that it chooses.
    eigenvalues : ndarray
        Those of the long-run correlation matrix, increasing.
    d : ndarray or Series
        The order of each series; their mean is used.
    threshold : float
        The tuning number v(n).
    bandwidth, nobs : int
        The numbers of frequencies in the correlation matrix and of observations.
    d_bandwidth : int or None
        The number of frequencies behind `d`; None if it was given.
    details : list of (str, str)
        The sample and the settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> fc.select_rank(fc.datasets.load_treasury_yields()).sensitivity["rank"].tolist()
    [3, 3, 3, 4, 4]
    """

    rank: int
    criteria: pd.DataFrame
    sensitivity: pd.DataFrame
    eigenvalues: Any
    d: Any
    threshold: float
    bandwidth: int
    d_bandwidth: int | None
    nobs: int
    details: list[tuple[str, str]]
    notes: list[str]

    def summary(self) -> Summary:
        """The criterion at each rank, and the rank chosen at other thresholds."""
        summary = Summary(f"Cointegrating Rank: {self.rank}").add_facts(self.details)
        summary.add_table(
            ["Rank", "Criterion", "Chosen from threshold", "to"],
            [
                [f"{rank} (chosen)" if rank == self.rank else rank, *values]
                for rank, *values in self.criteria.itertuples()
            ],
        )
        summary.add_table(
            ["Threshold", *(f"m^{exponent:g}" for exponent in self.sensitivity.index)],
            [["Value", *self.sensitivity["threshold"]], ["Rank", *self.sensitivity["rank"]]],
        )
        return summary.add_notes(self.notes)


def select_rank(
    data: Any,
    *,
    bandwidth: int | None = None,
    threshold: float | None = None,
    trend: Any = "c",
    deterministic: Any = None,
    seasonal: int | bool | None = None,
    d: Any = None,
    d_method: str = "elw",
    d_bandwidth: int | str | None = None,
    diff: int = 0,
    missing: str = "trim",
) -> RankSelection:
    r"""Estimate the number of cointegrating relations among series of one order.

    Parameters
    ----------
    data : array_like
        A table of 2 to 50 series, stationary or not.
    bandwidth : int, optional
        The number of frequencies m in the long-run correlation matrix; by default floor(n^0.55).
        The theory wants it smaller than `d_bandwidth`.
    threshold : float, optional
        The tuning number v, between 0 and 1; by default m^-0.3. A larger one gives a higher rank.
    d : float, sequence or mapping, optional
        The common order if it is known, or an order for each series; by default estimated.
    d_method : {"elw", "lw"}
        Nielsen and Shimotsu's exact local Whittle form, for any order; or Robinson and Yajima's
        local Whittle form, which needs d - `diff` between -1/2 and 3/4.
    trend, deterministic, seasonal, d_bandwidth, diff, missing
        As in `order_equality_test`.

    Returns
    -------
    RankSelection

    Notes
    -----
    Difference the p series by their mean order, and let
    :math:`\delta_1 \ge \dots \ge \delta_p` be the eigenvalues of their correlation matrix over
    the lowest m frequencies. The rank minimises

    .. math:: L(u) = v (p - u) - \sum_{i=1}^{p-u} \delta_i, \qquad u = 0, \dots, p - 1,

    so it is the number of eigenvalues below v. The rule is consistent but is not a test: two
    series whose long-run correlation exceeds 1 - v get rank one, cointegrated or not. Many
    series on few frequencies have small eigenvalues by chance, and the call then warns.

    References
    ----------
    Robinson, P. M. and Yajima, Y. (2002). Determination of cointegrating rank in fractional
    systems. Journal of Econometrics 106, 217-241.

    Nielsen, M. O. and Shimotsu, K. (2007). Determining the cointegrating rank in nonstationary
    fractional systems by the exact local Whittle approach. Journal of Econometrics 141, 574-596.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> fc.select_rank(fc.datasets.load_treasury_yields()).rank
    3
    """
    if d is not None:
        refuse_unused("when d is given", d_bandwidth=d_bandwidth)
    powers = check_trend("trend", trend)
    series = read_joint_series(
        data, powers, deterministic, seasonal, d_method, d_bandwidth, diff, missing
    )
    nobs, count = series.sample.nobs, len(series.names)
    default = series.narrow_band(0.55) if d is None else max(int(nobs**0.55), count + 2)
    m = series.check_band("bandwidth", default if bandwidth is None else bandwidth)
    v = m**-0.3 if threshold is None else check_real("threshold", threshold, 0, 1, strict=True)

    if d is None:
        orders = series.orders
        notes, mild = series.caveats()
        notes += series.unequal_order_notes("Use select_structure.")
    else:
        orders, notes, mild = check_orders("d", d, series.names), [], []
    if chance_eigenvalue(count, m) < v:
        notes.append(
            f"With {count} series and {m} frequencies, chance alone often puts eigenvalues "
            "below the threshold, so the rank may be too high. Raise bandwidth, lower threshold or "
            "use select_structure."
        )
    correlations = series.correlations(orders.mean(keepdims=True), m)
    series.require_finite(correlations)
    warn(*notes)

    eigenvalues = np.maximum(np.linalg.eigvalsh(correlations), 0)
    criterion = rank_criterion(eigenvalues, v)
    # The largest eigenvalue is at least one, so no threshold gives full rank.
    switches = np.minimum([0, *eigenvalues], 1)
    others = float(m) ** _SENSITIVITY_EXPONENTS
    return RankSelection(
        rank=int(criterion.argmin()),
        criteria=pd.DataFrame(
            {"criterion": criterion, "threshold_from": switches[:-1], "threshold_to": switches[1:]},
            index=pd.RangeIndex(count, name="rank"),
        ),
        sensitivity=pd.DataFrame(
            {"threshold": others, "rank": rank_criterion(eigenvalues, others).argmin(axis=-1)},
            index=pd.Index(_SENSITIVITY_EXPONENTS, name="exponent"),
        ),
        eigenvalues=eigenvalues,
        d=series.by_series(orders),
        threshold=v,
        bandwidth=m,
        d_bandwidth=series.bandwidth if d is None else None,
        nobs=nobs,
        details=[
            ("Bandwidth m", str(m)),
            ("Threshold", number(v)),
            ("Mean d" if d is None else "Given d", number(orders.mean())),
            *series.facts(estimated=d is None),
        ],
        notes=notes + mild,
    )
