"""One test of no cointegration, for series of any order."""

from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.allowances import Allowances
from statsmodels_fracoint.cointegration.engine.no_cointegration.adjustment import COMPONENTS
from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import joint_statistics
from statsmodels_fracoint.cointegration.engine.no_cointegration.lags import highest_lags
from statsmodels_fracoint.cointegration.engine.no_cointegration.null import AgainstNull
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.unit_roots import (
    UnitRootEvidence,
    needs_unit_roots,
)
from statsmodels_fracoint.cointegration.engine.shared_break import Break, find_shared_break
from statsmodels_fracoint.cointegration.nulls.source import check_draws
from statsmodels_fracoint.cointegration.tested_series import (
    design_facts,
    read_tested_relation,
)
from statsmodels_fracoint.cointegration.verdict import (
    ESTIMATED,
    UNIT_ROOTS,
    break_note,
    conclude,
    seed_notes,
    stale_notes,
    verdict_of,
    what_may_hide_a_relation,
)
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_integer,
    check_level,
    check_simulation,
    check_trend,
    describe_trend,
)
from statsmodels_fracoint.core.inputs.sample import MAX_SERIES
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import with_constant
from statsmodels_fracoint.core.numerics.varma import CRITERIA
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult, format_pvalue
from statsmodels_fracoint.core.results.summary import Summary, number
from statsmodels_fracoint.core.simulation.null import Simulated


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CointTestResult(HypothesisTestResult):
    """The result of `coint_test`: a `HypothesisTestResult` with these further fields.

    Attributes
    ----------
    cointegrated : bool
        Whether the p-value is at most `alpha`.
    verdict : {"cointegrated", "undecided", "no evidence"}
        "undecided" stands for a p-value above `alpha`, but at most three times as large, or for a
        rejection with estimated orders that does not hold for unit roots.
    pvalues : Series
        The p-value with "estimated" orders and, where the dynamics are rich, with "unit roots".
        The test has the larger, along with its statistic, components and lags.
    rests_on_break : bool
        Whether the test rejects, but finds no evidence once it allows for a break or a curved
        trend that both sides seem to share. It then warns.
    components : DataFrame
        The ``statistic`` and the ``pvalue`` of each test, taken alone; low values reject. Each of
        the four t ratios supposes that only its own side adjusts, so like rows for y and x leave
        open which side does. The log odds follow them if they took part, or for unit roots the
        deviation's Dickey-Fuller ratio.
    alpha : float
        The level of the verdict.
    lags, nobs : int
        The order of the autoregression, and the number of observations.
    seasonal : int or None
        The period of the seasonal dummies, given or found.
    cycles : list of float
        The periods of the waves that were found and allowed for.
    spikes : Index
        The rows that were bridged: their labels, or their positions if the data have none.
    null_distribution : ndarray
        The simulated statistics.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> test = fc.coint_test(yields["gs3"], yields["gs1"], draws=99)
    >>> test.verdict, test.components.index[0]
    ('cointegrated', 'y adjusts, slow')
    """

    cointegrated: bool
    verdict: str
    pvalues: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    rests_on_break: bool = False
    components: pd.DataFrame
    alpha: float
    lags: int
    nobs: int
    seasonal: int | None
    cycles: list[float] = field(default_factory=list)
    spikes: pd.Index = field(default_factory=lambda: pd.Index([]))
    null_distribution: Array

    def summary(self) -> Summary:
        """The settings, the joint test, its components and the verdict."""
        rows = [[n, number(t, 3), format_pvalue(p)] for n, t, p in self.components.itertuples()]
        return super().summary().add_table(["Component", "Statistic", "P-value alone"], rows)


def coint_test(
    y: Any,
    x: Any,
    *,
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    bridge_spikes: bool = True,
    lags: int | str = "auto",
    alpha: float = 0.05,
    draws: int = 999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
    missing: str = "trim",
) -> CointTestResult:
    r"""Test that y is not cointegrated with x, whatever the orders of the series.

    Parameters
    ----------
    y, x : array_like
        One series, and from 1 to 50 regressors. Put on the left the series that is more likely to
        adjust.
    trend : str or sequence of float
        The relation's terms: "c", "ct", "ctt" or powers of t. It always has a constant. The
        series may drift with "c"; "ct" also lets their deviation drift.
    seasonal : int or bool, optional
        The period of seasonal dummies, True for that of the dates, or False for none. By default
        they are included if the data show a fixed pattern. Unless it is False, so are the waves of
        any long cycle that they show, such as the year in daily data.
    deterministic : array_like, optional
        Other nonrandom columns, such as break dummies.
    bridge_spikes : bool
        Whether to draw a straight line across a brief excursion that dominates the changes of a
        series or of the deviation, such as a bad tick or a lockdown. A note names the row.
    lags : int or {"auto", "bic", "hqic", "aic"}
        The order of the autoregression, from 1 to 48, or the criterion that chooses it. "auto" is
        BIC's choice, and from 500 periods one more if AIC asks for more, as noisy series need.
        It reaches to any later lag that is significant alone, as a delayed response is. Where the
        deviation is clearly noisy, it is the most that BIC tries, which is 4 (n / 100)^(1/4). If a
        series is stale, it reaches as far as that often repeats its value, up to n / 10. A choice
        of 1 also tries simpler dynamics and, up to 1,500 periods, the odds below. That has more
        power than ``lags=1``, but takes longer. Only "auto" adds the second null below.
    alpha : float
        The level of the verdict.
    draws : int
        The number of simulated samples. The smallest p-value is 1 / (draws + 1). A note says if
        they are too few to settle the verdict.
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
    CointTestResult

    Notes
    -----
    Let f be the least-squares combination of the regressors, u = y - f, and v the pair (y, f),
    each differenced by its own estimated order. In

    .. math:: v_{it} = \sum_{j=1}^p A_{ij} v_{t-j} + \text{own past}_{it}
              + \alpha_i \sum_{j \ge 1} w_j \Delta^{d_y} u_{t-j} + e_{it},

    unrelated series have no :math:`\alpha`. Four components are its t ratios in either
    equation, with :math:`w_j = 1` against a slowly adjusting error and :math:`w_j = 1/j` against
    a fractional one. "Own past" is the same sums of the series itself, so a series that reverts
    by itself is not thereby cointegrated; the fractional ratios have the plain sums only where one
    is significant. Plain sums are taken less half their mean. No ratio counts for more than the
    Dickey-Fuller ratio of u, which for the slow ones is net of y's own.

    A smooth component that y and f share raises both estimated orders, and feigns a gap to u. So
    where one order of at least 1, with short-run dynamics, fits u and f better than two orders
    without any, it replaces higher estimates.

    The fifth is the odds B of no relation: the Gaussian likelihood of (y, f) as unrelated series,
    over that of a relation with a slow or a fractional error. Each is averaged over the orders,
    over models with and without a lag, and over starts near and far from equilibrium.

    The statistic is the harmonic mean

    .. math:: \left( (3/p_1 + 3/p_2 + 1/p_3 + 1/p_4) / 8 + 4/B \right)^{-1}

    of the ratios' p-values and the odds, as a normal score. It is referred to a wild bootstrap of
    unrelated series with the data's orders, autoregression, drift and correlation.

    Rich dynamics feign a gap too, and bring in a second null: I(1) series with AIC's lags, up to
    12. Its ratios need no "own past", and the Dickey-Fuller ratio of u joins them with a third of
    the weight. The p-value is the larger of the two, so both nulls must be rejected. The dynamics
    are rich if:

    - u and f, differenced by their own orders, have an AIC lower by more than 2 as a vector
      autoregression than with their own first lags, and the order of f is below 1.75; or
    - the changes of y or f have an autocorrelation above 0.4 and clearly above that of u's, and an
      AR(1) fits them better than any fractional order.

    The second null is spared where the orders of y and f lie over 1/4 apart, and with one lag have
    an AIC lower by more than 2 than unit roots with any lags.

    A break in level or trend that y and f share also feigns a gap, as does a curved trend. So if
    the test rejects, and both have a significant break at the same date or a significant t^2, it
    runs again with that term. A note gives the second p-value.

    A spike lies more than max(6, sqrt(n / 8)) typical changes from the median of the nine rows
    around it, and the series then returns to within a third of that height of where it was. All
    series get impulse dummies for its peak and flanks.

    References
    ----------
    Andrews, D. W. K. and Ploberger, W. (1994). Optimal tests when a nuisance parameter is present
    only under the alternative. Econometrica 62, 1383-1414.

    Breitung, J. and Hassler, U. (2002). Inference on the cointegration rank in fractionally
    integrated processes. Journal of Econometrics 110, 167-185.

    Wilson, D. J. (2019). The harmonic mean p-value for combining dependent tests. Proceedings of
    the National Academy of Sciences 116, 1195-1200.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> test = fc.coint_test(yields["gs3"], yields["gs1"], draws=199)
    >>> test.cointegrated, test.pvalue < 0.02
    (True, True)
    """
    alpha = check_level("alpha", alpha)
    draws = check_draws(draws, alpha)
    simulation = check_simulation(rng, n_jobs, progress)
    powers = with_constant(check_trend("trend", trend))
    read = partial(read_tested_relation, y, x, powers, missing, MAX_SERIES, deterministic)
    found = Allowances.find(read, seasonal, bridge_spikes)
    return JointTest(found, lags).result(alpha, draws, **simulation)


class JointTest:
    """`coint_test` up to its simulation. The data are tested as they were `found`."""

    def __init__(self, found: Allowances, lags: Any) -> None:
        self.found, self.data, nobs = found, found.data, found.data.sample.nobs
        if isinstance(lags, str):
            check_choice("lags", lags, ("auto", *CRITERIA))
        else:
            lags = check_integer("lags", lags, 1, highest_lags(nobs), f"with {nobs} observations")
        self._lags = lags
        self.evidence = self._evidence(found.terms)

    @property
    def drifting(self) -> list[str]:
        """The series that clearly drift, if the relation has no trend."""
        return list(compress(self.data.names, self.evidence.terms.clear_drift))

    def result(self, alpha: float, draws: int, **simulation: Any) -> CointTestResult:
        """Simulate the null distribution, and reach the verdict."""
        evidence, data = self.evidence, self.data
        if not (outcomes := self._outcomes(evidence, self.found.terms, draws, **simulation)):
            raise ValueError(
                f"The relation of {data.names[0]!r} with the regressors is exact or nearly so, or "
                "a series follows an exact pattern, so there is nothing random to test. Check that "
                "no series is made from the others."
            )
        pvalues = pd.Series({orders: each.pvalue for orders, each in outcomes.items()})
        outcome = outcomes[pvalues.idxmax()]
        pvalue, lags = outcome.pvalue, int(outcome.evidence.lags)
        verdict, opening = conclude(data.names, pvalues, alpha, lags)
        notes = series_caveats(self.found.series, data.names) + self.found.notes
        notes += seed_notes(outcome.null, outcome.statistic, alpha)
        rests_on_break = False
        if pvalues[ESTIMATED] <= alpha:
            warn(*self.found.jumps)
            notes += stale_notes(data, int(evidence.lags))
            if retest := self._retest_beside_break(draws, **simulation):
                rests_on_break = pvalue <= alpha and verdict_of(retest[1], alpha) == "no evidence"
                notes.insert(0, break_note(data.sample.labels, *retest, rests_on_break))
            if rests_on_break:
                warn(notes[0])
        else:
            notes += what_may_hide_a_relation(self.found, self.drifting)
        return CointTestResult._from_null(
            outcome.statistic,
            outcome.null,
            name="Joint Test of No Cointegration",
            null_hypothesis="no cointegration",
            alternative_hypothesis="the relation's error has less memory than the series",
            details=[
                *data.facts(),
                ("Trend", describe_trend(data.powers)),
                *design_facts(data.sample),
                ("Orders", pvalues.idxmax()),
                ("Lags", str(lags)),
                ("Null distribution", f"{len(outcome.components)} draws"),
            ],
            notes=[opening, *notes],
            cointegrated=pvalue <= alpha,
            verdict=verdict,
            pvalues=pvalues,
            rests_on_break=rests_on_break,
            components=outcome.table(),
            alpha=alpha,
            lags=lags,
            nobs=len(data.y),
            seasonal=self.found.period,
            cycles=self.found.cycles,
            spikes=self.found.spikes,
            null_distribution=outcome.null.draws,
        )

    def _retest_beside_break(self, draws: int, **simulation: Any) -> tuple[Break, float] | None:
        """Any break that both sides share, and the p-value with its dummy."""
        series, terms = self.found.series, self.found.terms
        if not (found := find_shared_break(series, terms, self.data.sample.time)):
            return None
        terms = np.vstack([terms, found.dummy])
        outcomes = self._outcomes(self._evidence(terms), terms, draws, **simulation)
        return (found, max(each.pvalue for each in outcomes.values())) if outcomes else None

    def _evidence(self, terms: Array) -> Evidence:
        time = self.data.sample.time
        return Evidence.of(self.found.series, terms, time, self._lags, with_odds=True)

    def _outcomes(
        self, evidence: Evidence, terms: Array, draws: int, **simulation: Any
    ) -> dict[str, "_Outcome"]:
        """The outcome under each null that is needed; none if the first has no statistic."""
        if not (first := _simulate(evidence, draws, **simulation)):
            return {}
        data, second = (self.found.series, terms, self.data.sample.time), None
        if self._lags == "auto" and needs_unit_roots(*data):
            second = _simulate(UnitRootEvidence.of(*data), draws, **simulation)
        return {ESTIMATED: first, UNIT_ROOTS: second} if second else {ESTIMATED: first}


class _Outcome(NamedTuple):
    """The joint `statistic` of some `evidence` with its `null`, and its `components`' draws."""

    evidence: AgainstNull
    statistic: float
    null: Simulated
    components: Array

    @property
    def pvalue(self) -> float:
        return self.null.pvalue(self.statistic).value

    def table(self) -> pd.DataFrame:
        """Each component, taken alone."""
        names = [f"{side} adjusts, {kind}" for side, kind in COMPONENTS]
        if not isinstance(self.evidence, Evidence):
            names.append("deviation reverts")
        elif self.evidence.has_odds:
            names.append("log odds of no relation")
        rows = [
            (found, Simulated(drawn, "lower").pvalue(found).value)
            for found, drawn in zip(self.evidence.statistics, self.components.T, strict=True)
        ]
        return pd.DataFrame(rows[: len(names)], names, ["statistic", "pvalue"])


def _simulate(evidence: AgainstNull, draws: int, **simulation: Any) -> _Outcome | None:
    """None if the data, or most draws, have no statistic."""
    if not np.isfinite(evidence.ratios).all():
        return None
    components = evidence.simulate(draws, **simulation)
    if 2 * len(components) <= draws:
        return None
    statistic, null = joint_statistics(evidence.statistics, components, evidence.weights)
    return _Outcome(evidence, float(statistic), Simulated(null, "lower"), components)
