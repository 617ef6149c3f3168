"""Hansen's Lc test that a cointegrating relation has constant coefficients."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.hansen import HansenSpec
from statsmodels_fracoint.cointegration.integer.relation import RelationTest
from statsmodels_fracoint.cointegration.nulls.integer import HansenNull
from statsmodels_fracoint.cointegration.nulls.source import NullSource
from statsmodels_fracoint.cointegration.tested_series import (
    SPARE_OBSERVATIONS,
    check_kernel_bandwidth,
    read_design,
    read_tested_relation,
    term_names,
)
from statsmodels_fracoint.core.inputs.degenerate import check_independent
from statsmodels_fracoint.core.inputs.options import check_trend, describe_trend
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class HansenTestResult(HypothesisTestResult):
    """The result of `hansen_test`. It has the attributes of `HypothesisTestResult`, and these.

    Attributes
    ----------
    bandwidth : int
        The number of autocovariances in the long-run covariances.
    nobs : int
        The number of complete observations, of which differencing takes one.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> fc.hansen_test(yields["gs10"], yields["gs1"]).bandwidth
    6
    """

    bandwidth: int
    nobs: int


def hansen_test(
    y: Any,
    x: Any,
    *,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    bandwidth: int | None = None,
    missing: str = "trim",
    draws: int | None = None,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> HansenTestResult:
    r"""Test cointegration with constant coefficients, by Hansen's Lc.

    Parameters
    ----------
    y, x : array_like
        The dependent series and the regressors, as for `shin_test`.
    trend : str or sequence of float
        Deterministic terms of the relation: "n", "c", "t", "ct", "ctt" or powers of t. They
        must include any drift of the regressors.
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break. The null
        distribution allows for them, and the constancy of their coefficients is not tested.
    bandwidth : int, optional
        The number of autocovariances in the long-run covariances, at most 1,000, with Bartlett
        weights; by default floor(4 (n/100)^(1/4)). Persistent errors need more.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws, rng, n_jobs, progress
        Whether and how to simulate the null distribution: see `gregory_hansen`.

    Returns
    -------
    HansenTestResult
        Large values of the statistic reject.

    Notes
    -----
    Fully modified least squares of y on z, the trend and x, has the residuals :math:`u^+_t`,
    the bias term :math:`\lambda^+` and the long-run variance :math:`\hat\omega^2`. With
    :math:`S_t` the partial sums of its T scores :math:`z_t u^+_t - (0, \lambda^+)`,

    .. math:: L_c = \frac{1}{T \hat\omega^2} \sum_{t=1}^T
              S_t' \Bigl(\sum_{s=1}^T z_s z_s'\Bigr)^{-1} S_t.

    An intercept that follows a random walk is a lack of cointegration, so the test rejects for
    that, and for slopes that move. So do stationary errors with long memory or a root near one.

    References
    ----------
    Hansen, B. E. (1992). Tests for parameter instability in regressions with I(1) processes.
    Journal of Business and Economic Statistics 10, 321-335.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> test = fc.hansen_test(prices["philadelphia"], prices["new_york"], trend="ct")
    >>> round(test.statistic, 2), round(test.pvalue, 2)
    (0.95, 0.01)
    """
    powers = check_trend("trend", trend)
    source = NullSource(draws, rng, n_jobs, progress)
    data = read_tested_relation(
        y, x, powers, missing, deterministic=deterministic, seasonal=seasonal
    )
    count, nobs = data.x.shape
    spec = HansenSpec(powers, check_kernel_bandwidth(bandwidth, nobs), read_design(data.sample))
    check_enough(nobs, len(data.terms) + 2 * count + SPARE_OBSERVATIONS)
    changes = [f"difference of {name}" for name in data.names[1:]]
    check_independent(
        np.vstack([data.terms[:, 1:], data.x[:, 1:], np.diff(data.x), data.y[1:]]),
        [*term_names(data.sample, powers), *data.names[1:], *changes, data.names[0]],
    )
    settings = [("Trend", describe_trend(powers)), ("Bandwidth", str(spec.bandwidth))]
    return RelationTest(data, HansenNull(spec, count, nobs), source, settings).result(
        HansenTestResult,
        float(spec.statistic(data.y, data.x)),
        name="Hansen Lc Test",
        null_hypothesis="cointegration, with I(0) errors and constant coefficients",
        alternative_hypothesis="coefficients that change, or no cointegration",
        bandwidth=spec.bandwidth,
    )
