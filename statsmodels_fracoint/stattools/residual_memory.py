"""Test for fractional cointegration by the order of integration of regression residuals."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from statsmodels_fracoint.exceptions import warn
from statsmodels_fracoint.inputs.memory_options import (
    check_memory_options,
    default_memory_bandwidth,
)
from statsmodels_fracoint.inputs.options import (
    check_choice,
    check_flag,
    check_integer,
    check_level,
    check_n_jobs,
    check_orders,
    check_real,
    check_rng,
    check_trend,
    describe_trend,
    refuse_unused,
    trend_names,
)
from statsmodels_fracoint.inputs.sample import (
    Sample,
    check_count,
    check_distinct,
    check_enough,
    check_system,
    check_variation,
    read_sample,
)
from statsmodels_fracoint.memory.estimate import DEFAULT_BOUNDS, MemorySpec, estimate_order
from statsmodels_fracoint.memory.residual import RESIDUAL_METHODS, ResidualOrder, differences_for
from statsmodels_fracoint.numerics.arrays import Array
from statsmodels_fracoint.numerics.linalg import norm, orthonormalize
from statsmodels_fracoint.numerics.trends import Powers, power_trends
from statsmodels_fracoint.report.hypothesis import HypothesisTestResult
from statsmodels_fracoint.simulation.null import Simulated
from statsmodels_fracoint.simulation.residual_null import (
    ALTERNATIVES,
    EqualTailed,
    ResidualNull,
    null_distribution,
    regressor_innovations,
)
from statsmodels_fracoint.simulation.runner import run_draws

_PARAMETRIC = ("whittle", "exact")
_MIN_NOBS = 20
_MAX_LAGS = 24
_MAX_SIGNAL_TO_NOISE = 1e8
# A series' order counts as different from one beyond this many standard errors.
_CLEAR_GAP = 3.0
_VERDICTS = {
    "no cointegration": "Shocks to the errors may be permanent.",
    "level-reverting": "Shocks to the errors die out, but the errors may be nonstationary.",
    "stationary": "The errors revert to their mean and have a finite variance.",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ResidualMemoryTestResult(HypothesisTestResult):
    """The result of `residual_memory_test`: a `HypothesisTestResult` with these further fields.

    Attributes
    ----------
    d : float
        The estimated order of the residuals.
    d_null : float
        Their order under the null hypothesis.
    verdict : {"no cointegration", "level-reverting", "stationary"}
        The outcome at level `alpha` of testing the orders 1 and then 1/2 against lower ones.
    verdict_pvalues : dict
        The p-value of each order that the verdict tested.
    alpha : float
        The level of the verdict.
    d_endog : float
        The order of y, by exact local Whittle.
    d_exog : dict
        The order of each regressor, given or estimated in the same way.
    method, alternative : str
        The estimator, and "less", "greater" or "two-sided".
    bandwidth : int or None
        The number of frequencies; None for the methods that use all.
    lags, nobs : int
        The order of the autoregression filtered out, and the number of observations.
    null_distribution : ndarray
        The simulated statistics.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> test = fc.residual_memory_test(yields["gs3"], yields["gs1"])
    >>> test.verdict, test.null_distribution.shape
    ('level-reverting', (999,))
    """

    d: float
    d_null: float
    verdict: str
    verdict_pvalues: dict[float, float]
    alpha: float
    d_endog: float
    d_exog: dict[str, float]
    method: str
    alternative: str
    bandwidth: int | None
    lags: int
    nobs: int
    null_distribution: Array


def residual_memory_test(
    y: Any,
    x: Any,
    *,
    method: str = "elw",
    d_null: float = 1.0,
    alternative: str | None = None,
    trend: Any = "c",
    deterministic: Any = None,
    d_exog: Any = None,
    bandwidth: int | None = None,
    lags: int = 0,
    alpha: float = 0.05,
    draws: int = 999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
    missing: str = "trim",
) -> ResidualMemoryTestResult:
    r"""Test the order of integration of the errors in a regression of y on x.

    Parameters
    ----------
    y, x : array_like
        One series, and one or more regressors.
    method : {"elw", "lw", "gph", "whittle", "exact"}
        Exact local Whittle, local Whittle or log-periodogram regression, which use the lowest
        frequencies; or Whittle's or the exact likelihood of fractional noise, which have more
        power but need `lags` if the errors have any short-run dynamics.
    d_null : float
        The order under the null, from -1 to 3. Between I(1) series, 1 means no cointegration,
        0.5 nonstationary errors, and 0 cointegration with short-memory errors.
    alternative : {"less", "greater", "two-sided"}, optional
        By default "less" if `d_null` is positive, and otherwise "two-sided".
    trend : str or sequence of float
        The regression's deterministic terms: "n", "c", "t", "ct", "ctt" or powers of t.
    deterministic : array_like, optional
        Other nonrandom columns, such as seasonal or break dummies.
    d_exog : float, list or dict, optional
        Known orders of the regressors. Those not given are estimated.
    bandwidth : int, optional
        The number of frequencies for "elw", "lw" and "gph"; by default floor(n^0.65).
    lags : int
        Filter out an autoregression of this order, fitted under the null, and simulate with it.
    alpha : float
        The level of the tests behind the verdict.
    draws : int
        The number of simulated statistics. The smallest p-value is 1 / (draws + 1), or twice
        that in a two-sided test.
    rng : int or Generator, optional
        The source of randomness; by default a fixed seed.
    n_jobs : int, optional
        The number of workers, which does not affect the result.
    progress : bool
        Show a progress bar if the simulation takes long.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Returns
    -------
    ResidualMemoryTestResult

    Notes
    -----
    The statistic is :math:`(\hat d - d_0) / s`, where :math:`\hat d` is estimated from the
    least-squares residuals and s is the standard error that it would have for observed data.
    Residuals have less memory than errors, so the statistic is not standard normal. It is
    simulated from

    .. math:: \Delta^{d_0} (y_t - \beta' x_t - \mu' z_t) = \gamma' \Delta^{d_x} x_t + e_t,

    given the regressors x, the deterministic terms z and the sufficient statistics for the
    coefficients and the variance. With Gaussian white noise e and ``lags=0``, the level is exact
    in any sample if the regressors are exogenous, and approximate otherwise.

    References
    ----------
    Martins, L. and Gabriel, V. J. (1999). Integer and fractional cointegration of exchange
    rates: the Portuguese case. Section 4.2.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> test = fc.residual_memory_test(yields["gs3"], yields["gs1"])
    >>> round(test.d, 2), test.pvalue, test.verdict
    (0.73, 0.001, 'level-reverting')
    """
    check_choice("method", method, RESIDUAL_METHODS)
    d_null = check_real("d_null", d_null, *DEFAULT_BOUNDS)
    if alternative is None:
        alternative = "less" if d_null > 0 else "two-sided"
    check_choice("alternative", alternative, ALTERNATIVES)
    alpha, lags = check_level("alpha", alpha), check_integer("lags", lags, 0, _MAX_LAGS)
    fewest = int(np.ceil((2 if alternative == "two-sided" else 1) / alpha - 1e-9)) - 1
    draws = check_integer("draws", draws, fewest, why=f"to reject at alpha={alpha:g}")
    n_jobs, progress = check_n_jobs(n_jobs), check_flag("progress", progress)
    seed = check_rng(rng).integers(2**63)
    powers = check_trend("trend", trend)

    extra = {} if deterministic is None else {"deterministic": deterministic}
    sample = read_sample(missing, y=y, x=x, **extra)
    series, names, terms, own_terms = _read_regression(sample, powers, lags)
    bandwidth = _check_bandwidth(method, bandwidth, sample.nobs, lags, d_null)
    known = np.append(np.nan, check_orders("d_exog", d_exog, names[1:], partial=True))
    order_spec = MemorySpec("elw", default_memory_bandwidth(sample.nobs))
    orders, order_bse = estimate_order(series, own_terms, order_spec)
    estimated = np.isnan(known)
    orders = np.where(estimated, orders, known)
    _check_regular(np.isfinite(orders).all())
    innovations = regressor_innovations(series[1:], own_terms, orders[1:], estimated[1:])
    basis = orthonormalize(np.concatenate([terms, series[1:]])).vectors
    estimator = ResidualOrder(basis, terms, method, bandwidth or sample.nobs // 2, d_null, lags)

    @cache
    def simulate(order: float) -> tuple[float, Array, float]:
        """The estimate, its draws under the null `order`, and the nominal standard error."""
        under_null = replace(estimator, d_null=order)
        with np.errstate(all="ignore"):
            (d,), bse = under_null.estimate(series[:1])
            null = ResidualNull(under_null, series[0], innovations)
        _check_regular(np.isfinite(d) and norm(null.fit) < _MAX_SIGNAL_TO_NOISE)
        estimates = run_draws(
            null,
            draws,
            floats_per_draw=sample.nobs,
            rng=np.random.default_rng(seed),
            n_jobs=n_jobs,
            progress=progress,
            label=f"Simulating d = {order:g}",
        )
        return float(d), estimates, bse

    verdict, pvalues = "no cointegration", {}
    for order, if_rejected in ((1.0, "level-reverting"), (0.5, "stationary")):
        d, estimates, _ = simulate(order)
        pvalues[order] = Simulated(estimates, "lower").pvalue(d).value
        if pvalues[order] > alpha:
            break
        verdict = if_rejected

    d, estimates, bse = simulate(d_null)
    statistic, simulated = (d - d_null) / bse, (estimates - d_null) / bse
    null = null_distribution(simulated, statistic, alternative)
    evidence = " and ".join(f"{p:.4f} for order {order:g}" for order, p in pvalues.items())
    notes = [f"Verdict at {100 * alpha:g}%: {verdict} (p = {evidence}). {_VERDICTS[verdict]}"]
    notes += _order_notes(verdict, names, orders, _CLEAR_GAP * order_bse * estimated)
    notes += _method_notes(estimator, d, null)
    return ResidualMemoryTestResult._from_null(
        statistic,
        null,
        name="Residual Memory Test",
        null_hypothesis=f"the errors are integrated of order {d_null:g}",
        alternative_hypothesis=f"their order is {ALTERNATIVES[alternative]} {d_null:g}",
        details=[
            ("Dep. variable", names[0]),
            ("Regressors", ", ".join(names[1:])),
            ("Method", RESIDUAL_METHODS[method]),
            ("Trend", describe_trend(powers)),
            *replace(estimator.spec, bandwidth=bandwidth or 0).facts(),
            ("Lags", str(lags)),
            *sample.facts(),
            ("Orders of the series", ", ".join(f"{order:.2f}" for order in orders)),
            ("Order of the residuals", f"{d:.4f}"),
            ("Draws", str(draws)),
        ],
        notes=notes,
        d=d,
        d_null=d_null,
        verdict=verdict,
        verdict_pvalues=pvalues,
        alpha=alpha,
        d_endog=float(orders[0]),
        d_exog=dict(zip(names[1:], orders[1:].tolist(), strict=True)),
        method=method,
        alternative=alternative,
        bandwidth=bandwidth,
        lags=lags,
        nobs=sample.nobs,
        null_distribution=simulated,
    )


def _read_regression(
    sample: Sample, powers: Powers, lags: int
) -> tuple[Array, list[str], Array, Array]:
    """The series, y first, their names, and the nonrandom terms as given and with a constant."""
    y, x, nobs = sample["y"], sample["x"], sample.nobs
    check_count(y, "y", highest=1)
    check_count(x, "x")
    extra = sample.arguments.get("deterministic")
    columns = np.empty((0, nobs)) if extra is None else extra.values
    terms = np.concatenate([power_trends(powers, nobs), columns])
    own_terms = np.concatenate([power_trends(sorted({0.0, *powers}), nobs), columns])
    check_enough(nobs, _MIN_NOBS + 3 * len(x.labels) + len(own_terms) + 3 * lags)
    term_names = trend_names(powers) + ([] if extra is None else extra.names)
    check_system(np.concatenate([x.values, y.values]), x.names + y.names, terms, term_names)
    series, names = np.concatenate([y.values, x.values]), y.names + x.names
    check_distinct(x.names)
    check_variation(series, names, own_terms)
    return series, names, terms, own_terms


def _check_bandwidth(
    method: str, bandwidth: Any, nobs: int, lags: int, d_null: float
) -> int | None:
    if method in _PARAMETRIC:
        refuse_unused(f"with method={method!r}, which uses every frequency", bandwidth=bandwidth)
        return None
    # The verdict tests an order of one as well.
    diff = differences_for(method, max(d_null, 1.0))
    return check_memory_options(nobs - lags, method, bandwidth, diff=diff).bandwidth


def _check_regular(regular: Any) -> None:
    if not regular:
        raise ValueError(
            "A series or the residuals follow an exact pattern, such as a cycle or the differences "
            "of a regressor, so there is no order to test. Remove that series."
        )


def _order_notes(verdict: str, names: list[str], orders: Array, margins: Array) -> list[str]:
    """The verdict's words presume I(1) series; say so when the data clearly disagree."""
    if verdict == "no cointegration":
        above = orders > 1 + margins
        if not (above[0] and above[1:].any()):
            return []
        return [
            "The series have orders above 1, so errors of order 1 could still mean cointegration. "
            f"To test that, pass the order of {names[0]} as d_null."
        ]
    if orders[0] >= 1 - margins[0]:
        return []
    note = (
        f"The order of {names[0]} is itself below 1, so the errors would revert even without "
        "cointegration. To test for cointegration, pass that order as d_null."
    )
    warn(note)
    return [note]


def _method_notes(estimator: ResidualOrder, d: float, null: Simulated | EqualTailed) -> list[str]:
    notes = []
    if isinstance(null, EqualTailed):
        notes.append(
            f"Each tail has half the level; the critical values are for the {null.nearer.tail} one."
        )
    if not estimator.lags and estimator.method in _PARAMETRIC:
        notes.append(
            "This method mistakes short-run dynamics for memory. Allow for them with lags."
        )
    if estimator.spec.on_bound(np.asarray(d)):
        notes.append("The estimate sits on a search bound. The p-value allows for that.")
    return notes
