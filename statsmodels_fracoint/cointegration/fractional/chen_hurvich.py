"""Chen and Hurvich's test of no fractional cointegration."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.chen_hurvich import Components
from statsmodels_fracoint.cointegration.fractional.departures import departure_notes
from statsmodels_fracoint.cointegration.fractional.orders import read_orders
from statsmodels_fracoint.cointegration.nulls.source import NullSource, finite_draws
from statsmodels_fracoint.cointegration.ranks import by_series
from statsmodels_fracoint.cointegration.tested_series import (
    read_design,
    read_tested_system,
    system_notes,
)
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.degenerate import check_variation
from statsmodels_fracoint.core.inputs.options import check_flag, check_integer, check_trend
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_terms
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult

_NARROW_BANDWIDTH = 10
_FEWEST_ORDINATES = 4


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ChenHurvichTestResult(HypothesisTestResult):
    """The result of `chen_hurvich_test`. It has the attributes of `HypothesisTestResult` too.

    Attributes
    ----------
    vectors : ndarray or DataFrame
        The weights of each component, in columns of unit length. The first has the least power
        at low frequencies, and estimates the strongest cointegrating vector.
    d_components : ndarray
        The order of each component.
    gap : float
        The order of the last component less that of the first.
    d : float
        The mean of `d_series`.
    d_series : ndarray or Series
        The order of each series in the null distribution.
    bandwidth, narrow_bandwidth, diff : int
        The settings.
    names : list of str
        The names of the series.
    nobs : int
        The number of complete observations.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "tb3ms"]]
    >>> fc.chen_hurvich_test(yields, draws=99).d_components.round(2)
    array([0.43, 0.92])
    """

    vectors: Any
    d_components: Array
    gap: float
    d: float
    d_series: Any
    bandwidth: int
    narrow_bandwidth: int
    diff: int
    names: list[str]
    nobs: int


def chen_hurvich_test(
    data: Any,
    *,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    diff: int = 1,
    bandwidth: int | str | None = None,
    narrow_bandwidth: int | None = None,
    standardize: bool = True,
    missing: str = "trim",
    draws: int = 999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> ChenHurvichTestResult:
    r"""Test no cointegration among several series of one fractional order, stationary or not.

    Parameters
    ----------
    data : array_like
        From 2 to 24 series, one in each column. Their order does not matter.
    trend : str or sequence of float
        Deterministic terms: "n", "c", "t", "ct", "ctt" or powers of t. The statistic ignores a
        polynomial of degree `diff` in any case.
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break.
    diff : int
        Difference and taper this many times, at most 3. The order of the series should be below
        `diff` + 1/2. Each time costs some power.
    bandwidth : int or "auto", optional
        The number of frequencies m for the orders: see `estimate_memory`.
    narrow_bandwidth : int, optional
        The number of frequencies for the components; by default 10, or three more than the
        number of series if that is more.
    standardize : bool
        Give each series unit power in the narrow band. Without this the statistic is the
        paper's, and depends on the series' units.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws : int
        The number of simulated statistics. The smallest p-value is 1 / (draws + 1).
    rng, n_jobs, progress
        How to simulate: see `gregory_hansen`.

    Returns
    -------
    ChenHurvichTestResult
        Large values of the statistic reject.

    Notes
    -----
    The differenced series are tapered by :math:`(1 - e^{2 \pi i t / n})^{\text{diff}}`, and
    projected on the eigenvectors of their real periodogram summed over the narrow band. With
    :math:`\hat d_{\max}` and :math:`\hat d_{\min}` the local Whittle orders of the components
    with the largest and the smallest eigenvalue, the statistic is

    .. math:: \sqrt m \, (\hat d_{\max} - \hat d_{\min}).

    The components are chosen on frequencies that also give their orders, so the usual normal
    bound rejects too often, and the more so the more series there are. The null distribution is
    simulated instead, from fractional noises with the series' own orders and correlations.
    Strong dynamics, noise or a changing variance then double or triple the size, and the summary
    says so beside a narrow rejection.

    References
    ----------
    Chen, W. W. and Hurvich, C. M. (2006). Semiparametric estimation of fractional cointegrating
    subspaces. Annals of Statistics 34, 2939-2979.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["tb3ms", "gs1", "gs10"]]
    >>> test = fc.chen_hurvich_test(yields, draws=199)
    >>> round(test.statistic, 2), test.pvalue
    (5.91, 0.005)
    """
    powers, diff = check_trend("trend", trend), check_integer("diff", diff, 0, 3)
    standardize = check_flag("standardize", standardize)
    source = NullSource(draws, rng, n_jobs, progress)
    sample = read_tested_system(data, powers, missing, deterministic, seasonal, 2)
    values, nobs = sample["data"].values, sample.nobs
    terms, size = read_design(sample).terms(powers, nobs), len(values)
    check_enough(nobs, 2 * (size + _FEWEST_ORDINATES) + 3 * diff + len(terms))
    check_variation(values, sample["data"].names, sample.trends(tuple(range(diff + 1))), quiet=True)
    top, why = (nobs - diff) // 2 - diff, f"with {nobs} observations of {size} series"
    if narrow_bandwidth is None:
        narrow_bandwidth = min(max(_NARROW_BANDWIDTH, size + 3), top)
    narrow = check_integer("narrow_bandwidth", narrow_bandwidth, size, top, why)
    if not (bandwidth is None or isinstance(bandwidth, str)):
        check_integer("bandwidth", bandwidth, _FEWEST_ORDINATES, top, why)
    orders = read_orders(sample, powers, None, bandwidth, prefix="")
    notes = [*system_notes(sample, powers), *orders.notes, *_diff_notes(orders.common, diff)]

    basis = orthonormalize(difference_terms(terms, diff)[0]).vectors
    spec = Components(basis, diff, min(orders.bandwidth or top, top), narrow, standardize)
    d, vectors = spec.fit(values)
    vectors /= np.linalg.norm(vectors, axis=-1, keepdims=True) * np.copysign(1, vectors[:, :1])
    statistic, world = float(spec.scaled_gap(d)), orders.null(spec.statistic, not standardize)
    null = finite_draws(source.simulate(world.draw, world.floats_per_draw), "upper")
    notes += departure_notes(orders, terms, np.array([null.pvalue(statistic).value]))
    return ChenHurvichTestResult._from_null(
        statistic,
        null,
        name="Chen-Hurvich Test",
        null_hypothesis="no cointegration",
        alternative_hypothesis="some combination of the series has a lower order",
        vectors=by_series(sample, vectors.T, [f"component{j + 1}" for j in range(size)]),
        d_components=d,
        gap=float(d[-1] - d[0]),
        bandwidth=spec.bandwidth,
        narrow_bandwidth=narrow,
        diff=diff,
        details=[
            *orders.facts(),
            ("Narrow bandwidth", str(narrow)),
            ("Differences", str(diff)),
            ("First, last component's order", f"{d[0]:.2f}, {d[-1]:.2f}"),
            source.fact,
        ],
        notes=notes,
        **orders.fields(),
    )


def _diff_notes(d: float, diff: int) -> list[str]:
    """Warn where the estimates of the components' orders cannot follow the series' own."""
    if d < diff + 0.75:
        return []
    note = (
        f"The mean order is {d:.2f}, which is too high for diff={diff}, so the test may miss a "
        f"relation. Use diff={int(d + 0.5)}."
    )
    warn(note)
    return [note]
