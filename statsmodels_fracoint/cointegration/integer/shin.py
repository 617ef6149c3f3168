"""Tests whose null hypothesis is cointegration: Shin's, and Hao's with a shift in level."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

from statsmodels_fracoint.cointegration.engine.shift_regression import break_dates
from statsmodels_fracoint.cointegration.engine.shin import ShinSpec
from statsmodels_fracoint.cointegration.integer.breaks import BreakTestResult, smallest_over_dates
from statsmodels_fracoint.cointegration.integer.relation import RelationTest
from statsmodels_fracoint.cointegration.nulls.integer import ShinNull
from statsmodels_fracoint.cointegration.nulls.source import NullSource
from statsmodels_fracoint.cointegration.tested_series import (
    SPARE_OBSERVATIONS,
    RelationSample,
    check_kernel_bandwidth,
    check_trim,
    read_design,
    read_tested_relation,
    schwert_lags,
    term_names,
)
from statsmodels_fracoint.core.inputs.degenerate import check_independent
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_integer,
    check_trend,
    describe_trend,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult

SHIN_METHODS = {"dols": "Dynamic OLS", "ols": "Static OLS"}
_MAX_DIFFERENCES = 200


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ShinTestResult(HypothesisTestResult):
    """The result of `shin_test`. It has the attributes of `HypothesisTestResult`, and these.

    Attributes
    ----------
    lags, leads : int or None
        The lags and leads of the regressors' differences; None for a static regression.
    bandwidth : int
        The number of autocovariances in the long-run variance.
    nobs : int
        The number of complete observations, before any are lost to leads and lags.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> test = fc.shin_test(yields["gs10"], yields["gs1"])
    >>> test.lags, test.leads, test.bandwidth
    (3, 3, 6)
    """

    lags: int | None
    leads: int | None
    bandwidth: int
    nobs: int


def shin_test(
    y: Any,
    x: Any,
    *,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    method: str = "dols",
    lags: int | None = None,
    leads: int | None = None,
    bandwidth: int | None = None,
    missing: str = "trim",
    draws: int | None = None,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> ShinTestResult:
    r"""Test cointegration against no cointegration.

    Parameters
    ----------
    y : array_like
        The dependent series.
    x : array_like
        From 1 to 24 regressors, each I(1) and not cointegrated among themselves.
    trend : str or sequence of float
        Deterministic terms of the relation: "n", "c", "t", "ct", "ctt" or powers of t. They
        must include any drift of the regressors.
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break. The null
        distribution allows for them.
    method : {"dols", "ols"}
        Dynamic or static least squares. The second is valid only for strictly exogenous
        regressors.
    lags, leads : int, optional
        For "dols": the lags and leads of the regressors' differences. `lags` defaults to
        floor(2 (n/100)^(1/4)), or fewer if the differences would number more than a quarter
        of the observations; `leads` defaults to `lags`. There may be 200 differences in all.
    bandwidth : int, optional
        The number of autocovariances in the long-run variance, at most 1,000, with Bartlett
        weights; by default floor(4 (n/100)^(1/4)). Persistent errors need more.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws, rng, n_jobs, progress
        Whether and how to simulate the null distribution: see `gregory_hansen`.

    Returns
    -------
    ShinTestResult
        Large values of the statistic reject.

    Notes
    -----
    With :math:`S_t` the partial sums of the T residuals and :math:`\hat\omega^2` their
    long-run variance, the statistic is

    .. math:: C = \frac{1}{T^2 \hat\omega^2} \sum_{t=1}^T S_t^2.

    The null is that the errors are I(0). Stationary errors with long memory, or with an
    autoregressive root near one, also make the test reject.

    References
    ----------
    Shin, Y. (1994). A residual-based test of the null of cointegration against the alternative
    of no cointegration. Econometric Theory 10, 91-115.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> test = fc.shin_test(prices["philadelphia"], prices["new_york"], bandwidth=5)
    >>> round(test.statistic, 3), round(test.pvalue, 2)
    (0.253, 0.08)
    """
    powers = check_trend("trend", trend)
    source = NullSource(draws, rng, n_jobs, progress)
    data = read_tested_relation(
        y, x, powers, missing, deterministic=deterministic, seasonal=seasonal
    )
    spec = check_shin_options(data, method, lags, leads, bandwidth)
    return RelationTest(data, ShinNull(spec, *data.x.shape), source, _settings(spec)).result(
        ShinTestResult,
        float(spec.statistic(data.y, data.x)),
        name="Shin Test",
        null_hypothesis="cointegration, with I(0) errors",
        alternative_hypothesis="no cointegration",
        **_fields(spec),
    )


def hao_test(
    y: Any,
    x: Any,
    *,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    method: str = "dols",
    lags: int | None = None,
    leads: int | None = None,
    bandwidth: int | None = None,
    trim: float = 0.15,
    missing: str = "trim",
    draws: int | None = None,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> BreakTestResult:
    r"""Test cointegration, allowing for one shift in level, against no cointegration.

    Parameters
    ----------
    y, x : array_like
        The dependent series and the regressors, as for `shin_test`.
    trend : str or sequence of float
        Deterministic terms of the relation, of which the lowest must be the constant.
    seasonal, deterministic, method, lags, leads, bandwidth
        The regression and the long-run variance: see `shin_test`.
    trim : float
        The share of the regression's sample at each end that holds no candidate date.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws, rng, n_jobs, progress
        Whether and how to simulate the null distribution: see `gregory_hansen`.

    Returns
    -------
    BreakTestResult
        Large values of the statistic reject.

    Notes
    -----
    With :math:`C(b)` the statistic of `shin_test` when the intercept changes after period b,
    the statistic is

    .. math:: \min_b C(b).

    The null distribution is Hao's, that of a relation whose shift is zero. A large true shift
    pins the minimum to its date, and the test then rejects more often than its level.

    References
    ----------
    Hao, K. (1996). Testing for structural change in cointegrated regression models: some
    comparisons and generalizations. Econometric Reviews 15, 401-429.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> test = fc.hao_test(prices["philadelphia"], prices["new_york"])
    >>> round(test.statistic, 3), str(test.break_date.date())
    (0.104, '1977-07-01')
    """
    powers = check_trend("trend", trend)
    if powers[:1] != (0.0,):
        raise ValueError(
            'The constant shifts, so it must be the lowest term of trend, as in "c" or "ct"; '
            f"got {trend!r}."
        )
    source = NullSource(draws, rng, n_jobs, progress)
    data = read_tested_relation(
        y, x, powers, missing, deterministic=deterministic, seasonal=seasonal
    )
    spec = check_shin_options(data, method, lags, leads, bandwidth)
    periods = spec.periods(len(data.y))
    trim = check_trim(trim, len(periods), 1)
    dates = break_dates(len(periods), trim)
    dates = range(dates.start + periods.start, dates.stop + periods.start)
    settings = [*_settings(spec), ("Trim", f"{trim:g}")]
    return smallest_over_dates(
        RelationTest(data, ShinNull(spec, len(data.x), len(data.y), trim), source, settings),
        spec.path(data.y, data.x, trim),
        dates,
        "Shin's statistic",
        name="Hao Test",
        null_hypothesis="cointegration, with I(0) errors, allowing for a shift in the intercept",
        alternative_hypothesis="no cointegration",
        notes=[
            "The p-value is for a shift of size zero. With a large shift the test rejects too "
            "often, so a rejection is weaker evidence than it appears."
        ],
        **_fields(spec),
    )


def _settings(spec: ShinSpec) -> list[tuple[str, str]]:
    return [
        ("Trend", describe_trend(spec.powers)),
        ("Regression", SHIN_METHODS["dols" if spec.dynamic else "ols"]),
        *[("Lags, leads", f"{spec.lags}, {spec.leads}")] * spec.dynamic,
        ("Bandwidth", str(spec.bandwidth)),
    ]


def _fields(spec: ShinSpec) -> dict[str, int | None]:
    lags, leads = (spec.lags, spec.leads) if spec.dynamic else (None, None)
    return {"lags": lags, "leads": leads, "bandwidth": spec.bandwidth}


def check_shin_options(
    data: RelationSample, method: Any, lags: Any, leads: Any, bandwidth: Any
) -> ShinSpec:
    """Check the options, and that the regression which they define has full rank."""
    (count, nobs), powers = data.x.shape, data.powers
    if check_choice("method", method, SHIN_METHODS) == "ols":
        refuse_unused('with method="ols"', lags=lags, leads=leads)
        lags = leads = 0
    if lags is None:
        room = min(nobs // (4 * count + 1), _MAX_DIFFERENCES // count)
        lags = max(0, min(schwert_lags(nobs, 2), (room - 1) // 2))
    lags = check_integer("lags", lags)
    leads = check_integer("leads", lags if leads is None else leads)
    bandwidth = check_kernel_bandwidth(bandwidth, nobs)
    spec = ShinSpec(powers, bandwidth, method == "dols", lags, leads, read_design(data.sample))
    if count * spec.differences > _MAX_DIFFERENCES:
        raise ValueError(
            f"These lags and leads make {count * spec.differences} differences of the regressors, "
            f"and the limit is {_MAX_DIFFERENCES}. Use fewer."
        )
    terms = len(data.terms) + count * (1 + spec.differences)
    check_enough(nobs, spec.differences + max(terms + SPARE_OBSERVATIONS, spec.bandwidth + 2))
    changes = [
        f"difference of {name} at t{j - lags:+d}"
        for j in range(spec.differences)
        for name in data.names[1:]
    ]
    names = [
        *compress(term_names(data.sample, powers), spec.terms(nobs)[1]),
        *data.names[1:],
        *changes,
        data.names[0],
    ]
    check_independent(spec.rows(data.y, data.x), names)
    return spec
