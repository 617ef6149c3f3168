"""The test of no fractional cointegration of Souza, Reisen, Franco and Bondon."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from statsmodels_fracoint.cointegration.engine.souza import DeterminantRegression
from statsmodels_fracoint.cointegration.fractional.orders import read_orders
from statsmodels_fracoint.cointegration.irregular import irregular_notes
from statsmodels_fracoint.cointegration.tested_series import (
    read_design,
    read_tested_system,
    system_notes,
)
from statsmodels_fracoint.core.inputs.options import check_integer, check_trend
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.numerics.detrending import filter_terms
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.linalg import orthonormalize, project_out
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.simulation.null import PValue
from statsmodels_fracoint.memory.options import default_memory_bandwidth

_FEWEST_BLOCKS = 3
_GIVEN_ORDER_NOTE = (
    "With d given, a true order below it, or noise in the series, also makes the test reject. "
    "Leave d out to guard against that."
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SouzaTestResult(HypothesisTestResult):
    """The result of `souza_test`. It has the attributes of `HypothesisTestResult`, and these.

    Attributes
    ----------
    gap : float
        The estimate of the series' order less that of their equilibrium error.
    gap_bse : float
        Its standard error.
    d : float
        The order that was given, or the mean of `d_series`.
    d_series : ndarray or Series
        The order of each series.
    bandwidth, spectrum_bandwidth : int
        The settings.
    names : list of str
        The names of the series.
    nobs : int
        The number of complete observations.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.souza_test(fc.datasets.load_treasury_yields()[["gs1", "tb3ms"]])
    >>> round(test.gap, 2), round(test.gap_bse, 2)
    (0.34, 0.11)
    """

    gap: float
    gap_bse: float
    d: float
    d_series: Any
    bandwidth: int
    spectrum_bandwidth: int
    names: list[str]
    nobs: int


class _UpperNormal:
    """The standard normal distribution, rejecting in the upper tail."""

    def pvalue(self, statistic: float) -> PValue:
        return PValue(float(special.ndtr(-statistic)))

    def critical_value(self, level: float) -> float:
        return float(-special.ndtri(level))


def souza_test(
    data: Any,
    *,
    d: float | None = None,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    bandwidth: int | None = None,
    spectrum_bandwidth: int = 1,
    d_bandwidth: int | str | None = None,
    missing: str = "trim",
) -> SouzaTestResult:
    r"""Test no cointegration between two series of one fractional order, stationary or not.

    Parameters
    ----------
    data : array_like
        Two series, one in each column. Their order does not matter.
    d : float, optional
        Their order of integration. By default it is the mean of exact local Whittle estimates.
    trend : str or sequence of float
        Deterministic terms: "n", "c", "t", "ct", "ctt" or powers of t.
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break.
    bandwidth : int, optional
        The highest frequency at the centre of a block. By default it is the orders' bandwidth,
        or floor(n^0.65) if `d` is given.
    spectrum_bandwidth : int
        A block has this many ordinates on each side of its centre.
    d_bandwidth : int or "auto", optional
        The number of frequencies for the orders: see `estimate_memory`. By default it is
        `bandwidth` if that is given, since short-run dynamics then cancel from the statistic.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Returns
    -------
    SouzaTestResult
        Large values of the statistic reject.

    Notes
    -----
    The series and the terms are differenced by d, and the terms then removed. With
    :math:`\bar I_j` the mean periodogram matrix in the block around :math:`\lambda_j`, the
    gap b between the orders of the series and of their equilibrium error is the slope in

    .. math:: \log \det \bar I_j = a + b \log(2 - 2 \cos \lambda_j) + e_j.

    The statistic is its t ratio, which is standard normal. The errors of blocks of K ordinates
    have the variance :math:`\psi'(K) + \psi'(K - 1)`, and the standard error also allows for
    an estimated d. Both it and the slope allow for the power that seasonal and other columns
    take from some ordinates.

    Removing the mean before differencing, as R's LongMemoryTS does, makes the test reject far too
    often when d is above one.

    References
    ----------
    Souza, I. V. M., Reisen, V. A., Franco, G. C. and Bondon, P. (2018). The estimation and
    testing of the cointegration order based on the frequency domain. Journal of Business and
    Economic Statistics 36, 695-704.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.souza_test(fc.datasets.load_treasury_yields()[["gs1", "tb3ms"]])
    >>> round(test.statistic, 2), round(test.pvalue, 3)
    (3.14, 0.001)
    """
    powers = check_trend("trend", trend)
    sample = read_tested_system(data, powers, missing, deterministic, seasonal, 2, 2)
    values, nobs = sample["data"].values, sample.nobs
    terms = read_design(sample).terms(powers, nobs)
    check_enough(nobs, 6 * _FEWEST_BLOCKS + 2 * len(terms) + 1)
    # The ordinate at pi is real, and would not have the others' distribution.
    top, why = (nobs - 1) // 2, f"with {nobs} observations"
    widest = (top // _FEWEST_BLOCKS - 1) // 2
    half_width = check_integer("spectrum_bandwidth", spectrum_bandwidth, 1, widest, why)
    limits = _FEWEST_BLOCKS * (2 * half_width + 1) - half_width, top - half_width
    if bandwidth is not None:
        bandwidth = check_integer("bandwidth", bandwidth, *limits, why)
    follows = d is None and d_bandwidth is None
    orders = read_orders(sample, powers, d, bandwidth if follows else d_bandwidth)
    if bandwidth is None:
        # The last block stays within the orders' band, which may end just below a seasonal peak.
        chosen = (
            orders.bandwidth - half_width if orders.bandwidth else default_memory_bandwidth(nobs)
        )
        bandwidth = int(np.clip(chosen, *limits))

    regression = DeterminantRegression(bandwidth, half_width, orders.bandwidth)
    basis = orthonormalize(filter_terms(terms, orders.common)).vectors
    u = project_out(fractional_difference(values, orders.common), basis)
    with np.errstate(all="ignore"):
        gap, bse = map(float, regression.gap(u, basis[len(powers) :]))
    if not (np.isfinite(gap) and bse > 0):
        raise ValueError(
            f"Some combination of {' and '.join(sample['data'].names)} has no power at the "
            "frequencies used, as when they differ by an exact cycle or the terms take it all. "
            "Remove one of the series, or use fewer terms."
        )
    statistic, null = gap / bse, _UpperNormal()
    return SouzaTestResult._from_null(
        statistic,
        null,
        name="Souza-Reisen-Franco-Bondon Test",
        null_hypothesis="no cointegration",
        alternative_hypothesis="a combination of the series has a lower order",
        gap=gap,
        gap_bse=bse,
        bandwidth=bandwidth,
        spectrum_bandwidth=half_width,
        details=[
            *orders.facts(),
            ("Bandwidth", str(bandwidth)),
            ("Ordinates in a block", str(2 * half_width + 1)),
            ("Gap (std err)", f"{gap:.3f} ({bse:.3f})"),
        ],
        notes=[
            *system_notes(sample, powers, orders.high),
            *irregular_notes(values, terms, sample["data"].names, null.pvalue(statistic).value),
            *orders.notes,
            *[_GIVEN_ORDER_NOTE] * (d is not None),
        ],
        **orders.fields(),
    )
