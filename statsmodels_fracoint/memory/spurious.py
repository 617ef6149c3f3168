"""Test whether long memory is real, or the work of level shifts and smooth trends."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_bandwidth,
    check_draws,
    check_integer,
    check_real,
    check_simulation,
    check_trend,
    describe_trend,
)
from statsmodels_fracoint.core.inputs.sample import check_enough, read_sample
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.spectra import fourier_transform
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.simulation.null import Simulated
from statsmodels_fracoint.core.simulation.runner import run_draws
from statsmodels_fracoint.memory.caveats import Caveats, describe_findings, listed, season_warnings
from statsmodels_fracoint.memory.engine.estimate import HIGHEST_PLAIN_ORDER, detrended
from statsmodels_fracoint.memory.engine.spurious import (
    draw_statistics,
    prewhitening_filter,
    qu_statistic,
)
from statsmodels_fracoint.memory.joint import examine_jointly
from statsmodels_fracoint.memory.options import check_memory_options
from statsmodels_fracoint.memory.series import check_random_part, read_memory_terms, row_labels

_MIN_NOBS = 30
_FEWEST_FREQUENCIES = 6
_MAX_LAGS = 50
# From this many frequencies on, the null distribution is its limit.
_MOST_SIMULATED = 4000
_LEVEL = 0.05


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SpuriousMemoryResult(HypothesisTestResult):
    """The result of `spurious_memory_test`: a `HypothesisTestResult` with these too.

    Attributes
    ----------
    d : float, ndarray or Series
        The local Whittle estimates under the null, jointly if there are several series.
    bandwidth : int
        The number of frequencies.
    trim : float
        The share of the band below which no partial sum ends.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> fc.spurious_memory_test(fc.datasets.load_treasury_yields()["gs1"], diff=1).trim
    0.02
    """

    d: Any
    bandwidth: int
    trim: float


def spurious_memory_test(
    x: Any,
    *,
    bandwidth: int | None = None,
    trim: float | None = None,
    trend: Any = "c",
    seasonal: float | None = None,
    deterministic: Any = None,
    diff: int = 0,
    lags: int = 0,
    draws: int = 4999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
    missing: str = "trim",
) -> SpuriousMemoryResult:
    r"""Test stationary long memory against memory that level shifts or a smooth trend mimic.

    Parameters
    ----------
    x : array_like
        One series, for Qu's test, or a table of series that are not cointegrated, for its
        multivariate form over the rows that they share.
    bandwidth : int, optional
        The number of frequencies m; by default floor(n^0.7), or short of a seasonal peak.
    trim : float, optional
        The share of the band below which no partial sum ends; by default 0.02, or 0.05 with
        fewer than 500 observations.
    trend, seasonal, deterministic, diff, missing
        As in `estimate_memory`. Known breaks can go in `deterministic`.
    lags : int
        Filter out the autoregression of an ARFIMA(`lags`, d, 0) first. Strong short-run dynamics
        make the test reject too often without this.
    draws : int
        The number of draws from the null distribution at this bandwidth.
    rng : int or Generator, optional
        Their seed; by default a fixed one.
    n_jobs : int, optional
        The number of joblib workers.
    progress : bool
        Whether a long run shows a progress bar.

    Returns
    -------
    SpuriousMemoryResult

    Notes
    -----
    Shifts bend the periodogram at its lowest frequencies, which the partial sums of local
    Whittle's score reveal. With :math:`\nu_j` the centred :math:`\log \lambda_j`,

    .. math:: W = \max_{k \ge \epsilon m} \Big| \sum_{j=1}^k \nu_j
              \big( \lambda_j^{2 \hat d} I_j / \hat G - 1 \big) \Big|
              \Big/ \sqrt{\textstyle\sum_{j=1}^m \nu_j^2}.

    The critical values are simulated for this m. They rise to Qu's as m grows.

    References
    ----------
    Qu, Z. (2011). A test against spurious long memory. Journal of Business and Economic
    Statistics 29, 423-438.

    Sibbertsen, P., Leschinski, C. and Busch, M. (2018). A multivariate test against spurious
    long memory. Journal of Econometrics 203, 33-49.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> noise = np.random.default_rng(0).normal(size=2000)
    >>> shifted = noise + np.repeat([0, 1, -0.5, 0.5], 500)
    >>> fc.estimate_memory(shifted).d > 0.3, fc.spurious_memory_test(shifted).pvalue < 0.01
    (True, True)
    """
    sample = read_sample(missing, x=x, deterministic=deterministic)
    columns, nobs, powers = sample["x"], sample.nobs, check_trend("trend", trend)
    check_enough(nobs, _MIN_NOBS, "a test of spurious memory")
    spec = check_memory_options(nobs, "lw", int(nobs**0.7), diff=diff)
    if bandwidth is not None:
        bandwidth = check_bandwidth("bandwidth", bandwidth, nobs - spec.diff, _FEWEST_FREQUENCIES)
    trim = (0.02 if nobs >= 500 else 0.05) if trim is None else check_real("trim", trim, 0, 0.5)
    lags = check_integer("lags", lags, 0, min(_MAX_LAGS, nobs // 10), f"with {nobs} observations")
    draws, simulation = check_draws("draws", draws), check_simulation(rng, n_jobs, progress)
    terms, term_facts = read_memory_terms(sample, powers, seasonal)
    warnings = check_random_part(sample, terms, powers, spec.diff)
    spec = replace(spec, bandwidth=bandwidth or spec.bandwidth, dummies=len(terms) - len(powers))

    rule = "default" if bandwidth is None else "given"
    found, _, coherence = examine_jointly(columns, terms, spec, rule)
    m, size = int(found.bandwidth[0]), len(columns.labels)
    series = detrended(columns.values, terms, replace(spec, bandwidth=m))
    statistic, d = _statistic(series, m, trim, lags)
    simulated = min(m, _MOST_SIMULATED)
    experiment = partial(draw_statistics, bandwidth=simulated, size=size, trim=trim)
    null = Simulated(run_draws(experiment, draws, floats_per_draw=simulated, **simulation))

    # An order that drifts with the bandwidth is what this test measures.
    symptoms = describe_findings(
        replace(found, drifts={}), columns.names, row_labels(sample), season=sample.seasonal_period
    )
    joint, dates = replace(spec, method="mlw"), (sample.time, sample.seasonal_period)
    warnings += coherence + symptoms.warnings
    warnings += season_warnings(columns.values, terms, joint, found, columns.names, *dates)
    warnings += _nonstationary_warnings(d, columns.names, spec.diff)
    notes = symptoms.notes
    if null.pvalue(statistic).value <= _LEVEL:
        filtered = statistic if lags else _statistic(series, m, trim, 1)[0]
        causes = _other_causes(null.pvalue(filtered).value)
        warnings, notes = warnings + causes.warnings, notes + causes.notes
    warn(*warnings)
    return SpuriousMemoryResult._from_null(
        statistic,
        null,
        name=f"{'Qu' if size == 1 else 'Multivariate'} Test of Spurious Long Memory",
        null_hypothesis="stationary, with true long memory or none.",
        alternative_hypothesis="level shifts or a smooth trend add to the memory, or mimic it.",
        details=[
            ("Series", listed(columns.names)),
            ("Order under the null", listed([f"{order + spec.diff:.3f}" for order in d])),
            ("Trend", describe_trend(powers)),
            *term_facts,
            *replace(spec, bandwidth=m).facts(),
            ("Trim", f"{trim:g}"),
            ("Lags", str(lags)),
            ("Draws", str(draws)),
            *sample.facts(),
        ],
        notes=warnings + notes,
        d=columns.by_column(d + spec.diff),
        bandwidth=m,
        trim=trim,
    )


def _statistic(series: Array, bandwidth: int, trim: float, lags: int) -> tuple[float, Array]:
    """The statistic and the orders, after each series' own autoregression is filtered out."""
    w = fourier_transform(series, bandwidth)[:, 1:]
    if lags:
        w = w * np.array([prewhitening_filter(row, lags, bandwidth) for row in series])
    statistic, joint = qu_statistic(w, series.shape[-1], trim)
    return float(statistic), joint.d


def _nonstationary_warnings(d: Array, names: list[str], diff: int) -> list[str]:
    if not (high := [names[j] for j in np.flatnonzero(d > HIGHEST_PLAIN_ORDER)]):
        return []
    return [
        f"The order of {listed(high)} is estimated above {diff + HIGHEST_PLAIN_ORDER:g}, and the "
        "test is for stationary series: it cannot tell shifts from a unit root. Consider "
        f"diff={diff + 1}, or lags=1 for slow adjustment."
    ]


def _other_causes(filtered_pvalue: float) -> Caveats:
    """What else could explain a rejection, given the p-value after an autoregressive filter."""
    if filtered_pvalue > _LEVEL:
        dynamics = (
            "Short-run dynamics, rather than shifts, may explain this rejection: with lags=1 the "
            f"p-value is {filtered_pvalue:.2f}."
        )
        return Caveats([dynamics], [])
    noise = (
        'For an order that allows for shifts, use estimate_memory(x, "hou_perron"). Added noise or '
        'a negative moving average causes rejections too; "lwn" allows for noise.'
    )
    return Caveats([], [noise])
