"""Test for fractional cointegration by the order of integration of regression residuals."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.cointegration.engine.residual_null import (
    ALTERNATIVES,
    EqualTailed,
    ResidualNull,
    default_alternative,
    null_distribution,
)
from statsmodels_fracoint.cointegration.engine.residual_order import (
    PARAMETRIC_METHODS,
    ResidualOrder,
)
from statsmodels_fracoint.cointegration.irregular import irregular_notes
from statsmodels_fracoint.cointegration.nulls.source import check_draws
from statsmodels_fracoint.cointegration.residual_problem import ResidualProblem, check_regular
from statsmodels_fracoint.cointegration.tested_series import (
    read_tested_relation,
)
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_level,
    check_real,
    check_simulation,
    check_trend,
)
from statsmodels_fracoint.core.inputs.sample import MAX_SERIES
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import norm, project_out
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.simulation.null import Simulated
from statsmodels_fracoint.core.simulation.runner import run_draws
from statsmodels_fracoint.memory.engine.estimate import DEFAULT_BOUNDS

_MAX_SIGNAL_TO_NOISE = 1e8
_VERDICTS = {
    "no cointegration": "Shocks to the errors may be permanent. But this test takes errors that "
    "adjust slowly for a unit root; coint_test has power against those too.",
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
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    d_exog: Any = None,
    bandwidth: int | str | None = None,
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
        One series, and from 1 to 50 regressors.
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
    seasonal : int or bool, optional
        The period of seasonal dummies, or True for that of the dates.
    deterministic : array_like, optional
        Other nonrandom columns, such as break dummies.
    d_exog : float, list or dict, optional
        Known orders of the regressors. Those not given are estimated.
    bandwidth : int or {"auto", "bootstrap"}, optional
        The number of frequencies for "elw", "lw" and "gph", or a rule of `estimate_memory`. By
        default floor(n^0.65), or fewer to stop short of a seasonal peak.
    lags : int
        Filter out an autoregression of this order, at most 24, fitted under the null, and
        simulate with it.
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
    d_null, alpha = check_real("d_null", d_null, *DEFAULT_BOUNDS), check_level("alpha", alpha)
    if alternative is None:
        alternative = default_alternative(d_null)
    check_choice("alternative", alternative, ALTERNATIVES)
    draws = check_draws(draws, alpha, tails=2 if alternative == "two-sided" else 1)
    powers = check_trend("trend", trend)
    data = read_tested_relation(y, x, powers, missing, MAX_SERIES, deterministic, seasonal)
    problem = ResidualProblem(data, method, bandwidth, lags, d_exog, d_null)
    simulation = check_simulation(rng, n_jobs, progress)
    return ResidualTests(problem, alpha, draws, simulation).test(d_null, alternative)


class _UnderNull(NamedTuple):
    """The estimator for one null order, its estimate and nominal standard error, and its draws."""

    estimator: ResidualOrder
    d: float
    bse: float
    draws: Array


class ResidualTests:
    """Reaches the `verdict` at once; `test` then simulates only a null that is new.

    If `quick`, the draws of a long sample come from an equivalent estimator that costs less.
    """

    def __init__(
        self,
        problem: ResidualProblem,
        alpha: float,
        draws: int,
        simulation: dict[str, Any],
        quick: bool = False,
    ) -> None:
        self.problem, self.alpha, self.draws, self._quick = problem, alpha, draws, quick
        self._simulation, self._seed = simulation, simulation["rng"].integers(2**63)
        self._simulated: dict[float, _UnderNull] = {}
        # The draws for y and -y have one distribution; a fixed sign makes them the same draws.
        resid = project_out(problem.data.y, problem.estimator.basis)
        self._y = problem.data.y * np.sign(resid[np.abs(resid).argmax()])

        self.verdict, self.pvalues = "no cointegration", {}
        for order, if_rejected in ((1.0, "level-reverting"), (0.5, "stationary")):
            _, d, _, estimates = self._under_null(order)
            self.pvalues[order] = Simulated(estimates, "lower").pvalue(d).value
            if self.pvalues[order] > alpha:
                break
            self.verdict = if_rejected
        self.order_notes = problem.order_notes(self.verdict)
        if self.verdict != "no cointegration":
            warn(*self.order_notes)
        data, pvalue = problem.data, self.pvalues[1.0]
        self._irregular_notes = irregular_notes(data.series, data.terms, data.names, pvalue)

    def test(self, d_null: float, alternative: str) -> ResidualMemoryTestResult:
        """The test of one order."""
        problem, (estimator, d, bse, estimates) = self.problem, self._under_null(d_null)
        statistic, simulated = (d - d_null) / bse, (estimates - d_null) / bse
        null = null_distribution(simulated, statistic, alternative)
        d_endog, *d_exog = problem.orders.tolist()
        return ResidualMemoryTestResult._from_null(
            statistic,
            null,
            name="Residual Memory Test",
            null_hypothesis=f"the errors are integrated of order {d_null:g}",
            alternative_hypothesis=f"their order is {ALTERNATIVES[alternative]} {d_null:g}",
            details=[
                *problem.facts(estimator.spec.diff),
                ("Order of the residuals", f"{d:.4f}"),
                ("Null distribution", f"{len(estimates)} draws"),
            ],
            notes=[
                self._verdict_note(),
                *self.order_notes,
                *self._irregular_notes,
                *problem.notes,
                *_method_notes(estimator, d, null),
            ],
            d=d,
            d_null=d_null,
            verdict=self.verdict,
            verdict_pvalues=dict(self.pvalues),
            alpha=self.alpha,
            d_endog=d_endog,
            d_exog=dict(zip(problem.data.names[1:], d_exog, strict=True)),
            method=estimator.method,
            alternative=alternative,
            bandwidth=problem.bandwidth,
            lags=estimator.lags,
            nobs=len(self._y),
            null_distribution=simulated,
        )

    def _verdict_note(self) -> str:
        evidence = " and ".join(f"{p:.4f} for order {d:g}" for d, p in self.pvalues.items())
        verdict = f"Verdict at {100 * self.alpha:g}%: {self.verdict} (p = {evidence})."
        return f"{verdict} {_VERDICTS[self.verdict]}"

    def _under_null(self, order: float) -> _UnderNull:
        if order not in self._simulated:
            self._simulated[order] = self._simulate(order)
        return self._simulated[order]

    def _simulate(self, order: float) -> _UnderNull:
        estimator = replace(self.problem.estimator, d_null=order)
        with np.errstate(all="ignore"):
            (d,), bse = estimator.estimate(self._y[None])
            null = ResidualNull(estimator, self._y, self.problem.innovations, self._quick)
        check_regular(np.isfinite(d) and norm(null.fit) < _MAX_SIGNAL_TO_NOISE)
        seeded: dict[str, Any] = self._simulation | {"rng": np.random.default_rng(self._seed)}
        estimates = run_draws(
            null,
            self.draws,
            floats_per_draw=len(self._y),
            label=f"Simulating d = {order:g}",
            **seeded,
        )
        # A failed draw would count as less extreme than the data, and so lower the p-value.
        estimates = estimates[np.isfinite(estimates)]
        check_regular(len(estimates))
        return _UnderNull(estimator, float(d), bse, estimates)


def _method_notes(estimator: ResidualOrder, d: float, null: Simulated | EqualTailed) -> list[str]:
    """Notes on how the estimate `d` and its p-value came about."""
    notes = []
    if isinstance(null, EqualTailed):
        notes.append(
            f"Each tail has half the level; the critical values are for the {null.nearer.tail} one."
        )
    if not estimator.lags:
        which = "any" if estimator.method in PARAMETRIC_METHODS else "strong"
        notes.append(
            f"This method mistakes {which} short-run dynamics for memory. Allow for them with lags."
        )
    if estimator.spec.on_bound(np.asarray(d)):
        notes.append("The estimate sits on a search bound. The p-value allows for that.")
    return notes
