"""Nielsen's variance-ratio test of the cointegrating rank."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.nielsen import VarianceRatio
from statsmodels_fracoint.cointegration.engine.reduced_rank import identity_on_top
from statsmodels_fracoint.cointegration.fractional.departures import departure_notes
from statsmodels_fracoint.cointegration.fractional.orders import SeriesOrders, read_orders
from statsmodels_fracoint.cointegration.nulls.source import (
    NullSource,
    check_decision_level,
    finite_draws,
)
from statsmodels_fracoint.cointegration.ranks import (
    RankTestResult,
    by_series,
    relation_names,
    sequence_fields,
)
from statsmodels_fracoint.cointegration.tested_series import (
    SPARE_OBSERVATIONS,
    read_design,
    read_tested_system,
    system_notes,
)
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_real, check_trend
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NielsenRankTestResult(RankTestResult):
    """The result of `nielsen_rank_test`: a `HypothesisTestResult` with an entry by null rank.

    Attributes
    ----------
    statistic, pvalue, pvalue_bound, critical_values, rank, significance, stopping_rule
        As in `QDRankTestResult`.
    beta : ndarray or DataFrame
        The cointegrating vectors at the selected `rank`, with the identity as the top block.
    eigenvalues : ndarray
        The roots times n^(2 d1), increasing.
    d : float
        The order that was given, or the mean of `d_series`.
    d_series : ndarray or Series
        The order of each series in the null distribution.
    d1 : float
        The order of the fractional sum.
    names : list of str
        The names of the series.
    nobs : int
        The number of complete observations.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["tb3ms", "gs1"]]
    >>> fc.nielsen_rank_test(yields, draws=99).beta["ec1"].round(2).to_dict()
    {'tb3ms': 1.0, 'gs1': -0.92}
    """

    eigenvalues: Array
    d: float
    d_series: Any
    d1: float


def nielsen_rank_test(
    data: Any,
    *,
    d: float | None = None,
    d1: float = 0.1,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    d_bandwidth: int | str | None = None,
    alpha: float = 0.05,
    missing: str = "trim",
    draws: int = 999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> NielsenRankTestResult:
    r"""Test each cointegrating rank of nonstationary series of any order, and select one.

    Parameters
    ----------
    data : array_like
        From 1 to 24 series, one in each column, of a common order above 1/2.
    d : float, optional
        That order. By default each series' own is estimated by exact local Whittle.
    d1 : float
        The order of the fractional sum, from 0.01 to 1. Small values have the most power.
    trend : str or sequence of float
        The terms that are removed by least squares: "n", "c", "t", "ct", "ctt" or powers of t.
        Without a constant, the series must begin at zero.
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break.
    d_bandwidth : int or "auto", optional
        The number of frequencies for the orders: see `estimate_memory`.
    alpha : float
        The significance level of each test in the sequence, from 0.001 to 0.5.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws : int
        The number of simulated statistics. The smallest p-value is 1 / (draws + 1).
    rng, n_jobs, progress
        How to simulate: see `gregory_hansen`.

    Returns
    -------
    NielsenRankTestResult
        Large values of the statistics reject.

    Notes
    -----
    Let Z be the p detrended series, and :math:`\tilde Z = \Delta^{-d_1} Z`. With
    :math:`\lambda_1 \le \dots \le \lambda_p` the roots of
    :math:`|\lambda \tilde Z' \tilde Z - Z'Z| = 0`, the statistic for rank r is

    .. math:: \Lambda_r = n^{2 d_1} \sum_{i=1}^{p-r} \lambda_i.

    It needs no lags or bandwidth. Its null distribution is simulated from p - r fractional
    noises with the same terms and sample size. They have the order `d`, or else the estimated
    orders and correlations of the p - r most persistent series: their mean order would make
    the test reject too often when the orders differ.

    References
    ----------
    Nielsen, M. Ø. (2010). Nonparametric cointegration analysis of fractional systems with
    unknown integration orders. Journal of Econometrics 155, 170-187.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs5", "gs10"]]
    >>> test = fc.nielsen_rank_test(yields, draws=199)
    >>> test.rank, test.statistic.round(2)
    (1, array([5.73, 3.4 , 1.56]))
    """
    powers, d1 = check_trend("trend", trend), check_real("d1", d1, 0.01, 1)
    if d is not None and check_real("d", d) <= 0.5:
        raise ValueError(
            f"d must be above 0.5; got {d!r}. For stationary series use chen_hurvich_test."
        )
    level, source = check_decision_level(alpha, draws), NullSource(draws, rng, n_jobs, progress)
    sample = read_tested_system(data, powers, missing, deterministic, seasonal)
    values, terms = sample["data"].values, read_design(sample).terms(powers, sample.nobs)
    check_enough(sample.nobs, 2 * len(values) + len(terms) + SPARE_OBSERVATIONS)
    orders = read_orders(sample, powers, d, d_bandwidth)
    notes = [*system_notes(sample, powers, orders.high), *orders.notes, *_caveats(orders, terms)]

    ratio = VarianceRatio(orthonormalize(terms).vectors, d1)
    (roots, vectors), null = ratio.roots(values), orders.null(ratio.traces)
    traces = source.simulate(null.draw, null.floats_per_draw)
    nulls = [finite_draws(column, "upper") for column in traces.T[::-1]]
    if_full = f"every combination of the series has an order below {orders.d.max():.2f}"
    fields = sequence_fields(np.cumsum(roots)[::-1], nulls, level, if_full)
    notes += departure_notes(orders, terms, fields["pvalue"][: fields["rank"]], level)
    beta = identity_on_top(vectors[::-1][: fields["rank"]])
    return NielsenRankTestResult(
        name="Nielsen Rank Test",
        alternative_hypothesis="it is higher",
        beta=by_series(sample, beta, relation_names(fields["rank"])),
        eigenvalues=roots,
        d1=d1,
        details=[*orders.facts(), ("d1", f"{d1:g}"), source.fact],
        notes=notes,
        **fields,
        **orders.fields(),
    )


def _caveats(orders: SeriesOrders, terms: Array) -> list[str]:
    """Warn of series that are stationary, or that wrongly lack a constant."""
    notes, columns = [], orders.sample["data"]
    if orders.common <= 0.5:
        notes.append(
            f"The mean order is {orders.common:.2f}, and the test needs one above 0.5. For "
            "stationary series use chen_hurvich_test or souza_test."
        )
    has_level = not orthonormalize(np.vstack([terms, orders.sample.trends((0.0,))])).independent[-1]
    remote = np.abs(columns.values[:, 0]) > 4 * np.diff(columns.values).std(axis=-1)
    if remote.any() and not has_level:
        notes.append(
            f"{columns.names[remote.argmax()]} does not begin near zero, as the p-values assume "
            'when there is no constant. Use trend="c".'
        )
    warn(*notes)
    return notes
