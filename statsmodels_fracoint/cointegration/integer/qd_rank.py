"""Xiao and Phillips' test of the cointegrating rank, on efficiently detrended data."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.qd import QDSpec
from statsmodels_fracoint.cointegration.integer.qd_detrend import (
    detrending_facts,
    estimate_fields,
    fit_detrended,
    read_qd_problem,
)
from statsmodels_fracoint.cointegration.irregular import irregular_notes
from statsmodels_fracoint.cointegration.nulls.integer import RankNull
from statsmodels_fracoint.cointegration.nulls.source import NullSource, check_decision_level
from statsmodels_fracoint.cointegration.ranks import RankTestResult, sequence_fields
from statsmodels_fracoint.cointegration.reversion import reversion_notes
from statsmodels_fracoint.cointegration.tested_series import system_notes
from statsmodels_fracoint.core.inputs.options import (
    check_integer,
    check_real,
    is_sequence,
)

_MAX_THETA = 1e6
_ORIGIN_NOTE = (
    "Without a constant, the p-values assume that the series began at zero, with theta = {:g}."
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class QDRankTestResult(RankTestResult):
    """The result of `qd_rank_test`: a `HypothesisTestResult` with an entry for each null rank.

    Attributes
    ----------
    statistic, pvalue : ndarray
        By null rank, from zero.
    pvalue_bound : list of str
        By null rank: "<" or ">" where the p-value is only a bound.
    critical_values : dict of ndarray
        By null rank, at "10%", "5%" and "1%".
    rank : int
        The first null rank that is not rejected, or the number of series if all are.
    significance : float
        The level of each test in that sequence.
    stopping_rule : str
        How `rank` was reached, in words.
    alpha, beta, detrended, trend_coef, names
        As in `QDDetrendResults`, at the selected `rank`.
    nobs : int
        The number of complete observations.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.qd_rank_test(fc.datasets.load_treasury_yields())
    >>> list(test.to_frame())
    ['statistic', 'pvalue', 'pvalue_bound', '10%', '5%', '1%']
    """

    alpha: Any
    detrended: Any
    trend_coef: Any


def qd_rank_test(
    data: Any,
    *,
    trend: Any = "ct",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    detrend: str = "qd",
    c_bar: Any = -13.5,
    k_ar_diff: int = 1,
    iterations: int = 1,
    added_rank: int | None = None,
    theta: float = 0.0,
    alpha: float = 0.05,
    missing: str = "trim",
    draws: int | None = None,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> QDRankTestResult:
    r"""Test each cointegrating rank on efficiently detrended data, and select one.

    Parameters
    ----------
    data : array_like
        From 1 to 24 series, one in each column, each I(1) or I(0) around the trend.
    trend, seasonal, deterministic, detrend, k_ar_diff, iterations
        The detrending, which is done afresh under each null rank: see `qd_detrend`.
    c_bar : float or sequence of float
        As in `qd_detrend`. A sequence has an entry for each series, and null rank r leaves
        out the first r.
    added_rank : int, optional
        Test each rank r against r + `added_rank`, and not against full rank; 1 gives the
        maximum-eigenvalue test. A single `c_bar` then serves only that many directions, and
        the others, which have a unit root under both hypotheses, are fully differenced.
    theta : float
        For ``trend="t"``: the stochastic trends began at zero `theta` times n periods before
        the sample. It enters the null distribution alone. A constant in `trend` absorbs the
        starting values, so the test is then the same for every `theta`.
    alpha : float
        The significance level of each test in the sequence, from 0.001 to 0.5.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws, rng, n_jobs, progress
        Whether and how to simulate the null distributions: see `gregory_hansen`.

    Returns
    -------
    QDRankTestResult

    Notes
    -----
    With :math:`\lambda_1 \ge \dots \ge \lambda_p` the squared canonical correlations of the data
    detrended under rank r, and T the number of observations less `k_ar_diff` + 1,

    .. math:: LR(r) = -T \sum_{i=r+1}^{r+s} \log(1 - \lambda_i),

    where s is p - r, or `added_rank` if that is less. The null distribution is that for r series
    of white noise and p - r random walks, with the same sample size, lags and detrending.

    References
    ----------
    Xiao, Z. and Phillips, P. C. B. (1999). Efficient detrending in cointegrating regression.
    Econometric Theory 15, 519-548. Equation (15) and remark 8.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.qd_rank_test(fc.datasets.load_treasury_yields()[["gs1", "gs5", "gs10"]])
    >>> test.rank, test.statistic.round(1)
    (2, array([72. , 30.9,  2.4]))
    """
    sample, spec, _ = read_qd_problem(
        data,
        0,
        trend=trend,
        seasonal=seasonal,
        deterministic=deterministic,
        detrend=detrend,
        c_bar=c_bar,
        k_ar_diff=k_ar_diff,
        iterations=iterations,
        missing=missing,
    )
    level, theta = check_decision_level(alpha, draws), check_real("theta", theta, 0, _MAX_THETA)
    if theta and 0 in spec.powers:
        raise ValueError(
            f"theta has no effect with trend={trend!r}: the constant absorbs the starting values, "
            "however remote. Leave it out."
        )
    source, size = NullSource(draws, rng, n_jobs, progress), len(spec.c_bar)
    added = size if added_rank is None else check_integer("added_rank", added_rank, 1, size)
    specs = [_against(spec, rank + added, is_sequence(c_bar)) for rank in range(size + 1)]
    models = [RankNull(specs[rank], rank, sample.nobs, theta, added) for rank in range(size)]
    statistics = [fit_detrended(sample, m.spec, m.rank).fit.trace(m.rank, added) for m in models]
    nulls, origin = source.distributions(models)
    if_full = "each series is stationary around its deterministic terms"
    fields = sequence_fields(np.array(statistics), nulls, level, if_full)
    rank = fields["rank"]
    fields |= estimate_fields(sample, spec, fit_detrended(sample, specs[rank], rank), rank)
    series, terms = sample["data"], spec.design.terms(spec.powers, sample.nobs)
    notes = system_notes(sample, spec.powers, np.ones(size), patterns=True)
    notes += irregular_notes(series.values, terms, series.names, fields["pvalue"][0])
    if 0 < rank < size:
        notes += reversion_notes(series.values, series.names, spec.powers, spec.design)
    return QDRankTestResult(
        name="Xiao-Phillips Rank Test",
        alternative_hypothesis="it is higher" + (f" by {added}" if added < size else ""),
        details=[*detrending_facts(sample, spec, 0), origin],
        notes=notes + [_ORIGIN_NOTE.format(theta)] * (0 not in spec.powers),
        **fields,
    )


def _against(spec: QDSpec, rank: int, each_given: bool) -> QDSpec:
    """The detrending that is efficient if the rank is at most `rank`."""
    unit_roots = len(spec.c_bar[rank:])
    if each_given or not unit_roots:
        return spec
    if spec.method in ("cochrane_orcutt", "prais_winsten") and 0 in spec.powers:
        raise ValueError(
            f"added_rank differences some directions fully, and detrend={spec.method!r} then "
            'cannot estimate their constant. Use detrend="qd", or give c_bar for each series.'
        )
    return replace(spec, c_bar=spec.c_bar[:rank] + (0.0,) * unit_roots)
