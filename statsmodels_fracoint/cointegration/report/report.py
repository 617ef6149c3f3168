"""One verdict on whether series are cointegrated, with a table of every test that bears on it."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.allowances import Allowances
from statsmodels_fracoint.cointegration.classical import MAX_ARCH_REGRESSORS
from statsmodels_fracoint.cointegration.no_cointegration import JointTest
from statsmodels_fracoint.cointegration.nulls.source import check_decision_level, check_draws
from statsmodels_fracoint.cointegration.report.reading import Reading, fit_call
from statsmodels_fracoint.cointegration.report.rows import JOINT, Rows
from statsmodels_fracoint.cointegration.tested_series import (
    MAX_LAGS,
    design_facts,
    read_tested_relation,
)
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.inputs.options import (
    TRENDS,
    check_choice,
    check_flag,
    check_integer,
    check_rng,
    check_simulation,
    describe_trend,
)
from statsmodels_fracoint.core.inputs.sample import check_distinct
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult, format_pvalue
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary, number
from statsmodels_fracoint.memory.engine.estimate import MEMORY_METHODS
from statsmodels_fracoint.memory.options import check_memory_options, read_bandwidth

_D_METHODS = ("elw", "lw", "gph", "whittle")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CointReport(Summarized, Storable):
    """The verdict and the tests of `coint_report`.

    Attributes
    ----------
    cointegrated : bool
        Whether `coint_test` rejects, unless the orders rule a relation out or a shared break
        explains it. It is None in a report saved by release 0.1.0.
    conclusion : list of str
        The verdict in words, the tests that disagree, and the call to make next.
    table : DataFrame
        A row for each test. The columns are ``series`` (a name, "residuals", "system" or
        "relation"), ``test``, ``null``, ``d`` (the estimated order, in the rows that test one),
        ``statistic``, ``pvalue``, ``pvalue_bound`` and ``reject``. A test that cannot be computed
        has NaN, and a note.
    results : dict
        The full result of each of this package's tests, by the name in the summary.
    alpha : float
        The level of the decisions.
    nobs : int
        The number of complete observations.
    details : list of (str, str)
        The sample and the settings, as the summary shows them.
    notes : list of str
        The conclusion, and caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields().iloc[-300:]
    >>> report = fc.coint_report(yields["gs10"], yields["gs5"], draws=99)
    >>> report.cointegrated == report.results["Joint test"].cointegrated
    True
    """

    table: pd.DataFrame
    results: dict[str, HypothesisTestResult]
    alpha: float
    nobs: int
    details: list[tuple[str, str]]
    notes: list[str]
    cointegrated: bool | None = None
    conclusion: list[str] = field(default_factory=list)

    def summary(self) -> Summary:
        """The conclusion, the settings, the table and the caveats."""
        header = [
            "Series",
            "Test",
            "Null",
            "d",
            "Statistic",
            "P-value",
            f"At {100 * self.alpha:g}%",
        ]
        summary = Summary("Cointegration Report")
        if self.conclusion:
            summary.add_lead(self.conclusion)
        summary.add_facts(self.details).add_table(
            header, map(_cells, _in_reading_order(self.table).itertuples()), align="lllrrrl"
        )
        return summary.add_notes(self.notes[len(self.conclusion) :])


def coint_report(
    y: Any,
    x: Any,
    *,
    trend: str = "c",
    drift: bool = True,
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    bridge_spikes: bool = True,
    lags: int | str = "bic",
    d_method: str = "elw",
    d_bandwidth: int | str | None = None,
    alpha: float = 0.05,
    missing: str = "trim",
    draws: int = 999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> CointReport:
    r"""Say whether y is cointegrated with x, and set the other tests beside that verdict.

    Parameters
    ----------
    y : array_like
        The dependent series.
    x : array_like
        From 1 to 11 regressors, which is as far as arch's tables go.
    trend : {"c", "ct"}
        The deterministic terms of the relation.
    drift : bool
        Whether to look for drift. If a series has one, the tests that need it get a linear trend.
    seasonal : int or bool, optional
        The period of seasonal dummies, True for that of the dates, or False for none. By default
        they are included if the data show a fixed pattern.
    deterministic : array_like, optional
        Other nonrandom columns, such as break dummies. Every null distribution allows for them.
    bridge_spikes : bool
        As in `coint_test`. Every test then sees the bridged series.
    lags : int or {"bic", "aic", "t-stat"}
        The lagged differences in the ADF, Engle-Granger and Gregory-Hansen ADF tests, or the rule
        that chooses them. "t-stat" tests downward until the last lag is significant at 10%.
    d_method : {"elw", "lw", "gph", "whittle"}
        The estimator of the orders of the series and the residuals: see `estimate_memory`.
    d_bandwidth : int or {"auto", "bootstrap"}, optional
        Its number of frequencies; by default floor(n^0.65), or fewer to avoid a seasonal peak.
    alpha : float
        The significance level of each decision, from 0.001 to 0.5.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws, rng, n_jobs
        The draws, seed and workers of the simulations: those behind the joint test and the
        tests of an order, and any for a setting that no table covers.
    progress : bool
        Whether a long simulation shows a progress bar.

    Returns
    -------
    CointReport

    Notes
    -----
    The verdict is that of `coint_test`, the last row of the table. A rejection is left undecided
    if the series' orders clearly differ and the error's is not clearly below both sides', or if
    it rests on a break that both sides share.

    Each series has the ADF, Phillips-Perron and KPSS tests of arch, and a two-sided test of
    d = 1 by

    .. math:: (\hat d - 1) / s,

    with s the asymptotic standard error and the p-value simulated from random walks. The
    residuals have arch's Engle-Granger and Phillips-Ouliaris tests, `residual_memory_test` of the
    orders 1, 1/2 and 0, `gregory_hansen` with a shift in level, `shin_test`, `hao_test` and
    `hansen_test`. The system has `qd_rank_test`. With dummies or gaps, arch's tests give way to
    the same statistics with simulated p-values.

    References
    ----------
    Martins, L. and Gabriel, V. J. (1999). Integer and fractional cointegration of exchange
    rates: the Portuguese case. Section 5.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields().iloc[-300:]
    >>> report = fc.coint_report(yields["gs10"], yields["gs5"], draws=99)
    >>> report.table.query("series == 'gs10'")["test"].tolist()
    ['Order', 'ADF', 'Phillips-Perron', 'KPSS']
    """
    check_choice("trend", trend, ("c", "ct"))
    check_choice("d_method", d_method, _D_METHODS)
    level = check_decision_level(alpha, draws)
    draws, drift = check_draws(draws, level, tails=2), check_flag("drift", drift)
    simulation = check_simulation(rng, n_jobs, progress)

    def read(y: Any, x: Any, trend: str, seasonal: Any) -> Any:
        powers, most = TRENDS[trend], MAX_ARCH_REGRESSORS
        return read_tested_relation(y, x, powers, missing, most, deterministic, seasonal)

    found = Allowances.find(partial(read, y, x, trend), seasonal, bridge_spikes)
    joint, data, nobs, notes = JointTest(found, "auto"), found.data, len(found.data.y), []
    check_distinct(data.names)
    bandwidth, rule = read_bandwidth(d_bandwidth, d_method, nobs, "d_")
    memory = check_memory_options(
        nobs, d_method, bandwidth, diff=int(d_method != "elw"), prefix="d_"
    )
    if isinstance(lags, str):
        check_choice("lags, if not a number,", lags, ("bic", "aic", "t-stat"))
    else:
        lags = check_integer("lags", lags, 0, min(MAX_LAGS, nobs // 5), f"with {nobs} observations")
    trends = [("Trend", describe_trend(data.powers))]
    has_dummies = deterministic is not None or bool(found.cycles or len(found.spikes))
    fit = fit_call(trend, found.period, has_dummies)
    if drift and joint.drifting:
        trend = "ct"
        trends.append(("Trend in other tests", describe_trend(TRENDS[trend])))
        notes.append(
            f"There is drift in {', '.join(joint.drifting)}, so every test but the joint one, "
            "which needs none, was given a linear trend. drift=False leaves it out."
        )
    y, x = _as_tested(y, "y", found, slice(1)), _as_tested(x, "x", found, slice(1, None))
    with collected_warnings():  # The first reading has issued them.
        data = read(y, x, trend, found.period)

    terms = {"seasonal": found.period, "deterministic": deterministic, "missing": missing}
    rows = Rows(data, (y, x), trend, terms, level, draws, simulation)
    memory = rows.run(memory, rule, lags)
    # With its own stream, the joint test has the p-value that `coint_test` gives.
    run = partial(joint.result, level, draws, **dict(simulation, rng=check_rng(rng)))
    rows.add("relation", rows.outcome(JOINT, "no cointegration", run))
    reading = Reading(rows.table, rows.results, data.names, fit)
    conclusion = reading.conclusion()
    if JOINT in rows.results:
        notes += [note for note in rows.results[JOINT].notes[1:] if note not in conclusion]
    return CointReport(
        cointegrated=reading.cointegrated,
        conclusion=conclusion,
        table=rows.table,
        results=rows.results,
        alpha=level,
        nobs=nobs,
        details=[
            *data.facts(),
            *trends,
            *design_facts(data.sample),
            ("Orders", MEMORY_METHODS[d_method]),
            ("Order bandwidth", str(memory.bandwidth)),
            ("Draws", str(draws)),
        ],
        notes=[*conclusion, *dict.fromkeys(notes + rows.notes), *reading.caveats(d_method, nobs)],
    )


def _as_tested(side: Any, name: str, found: Allowances, series: slice) -> Columns:
    """One `side` of the relation with its spikes bridged, and still with its incomplete rows."""
    columns = read_columns(side, name, name)
    values = columns.values.copy()
    values[:, found.data.sample.rows] = found.series[series]
    return replace(columns, values=values)


def _in_reading_order(table: pd.DataFrame) -> pd.DataFrame:
    """The verdict's row first, and each test beside its kin. The table itself keeps its order."""
    first = pd.Series(np.arange(len(table)), table.index).mask(table["test"] == JOINT, -1)
    family = table["test"].replace({"Hansen Lc": "Hao"}).str.split().str[0]
    keys = [table["series"], family], [table["series"]]
    return table.iloc[np.lexsort([first.groupby(key).transform("min") for key in keys])]


def _cells(row: Any) -> list[str]:
    names = [row.series, row.test, row.null, "" if np.isnan(row.d) else f"{row.d:.2f}"]
    if np.isnan(row.pvalue):
        return [*names, "", "", "not computed"]
    pvalue = format_pvalue(row.pvalue, row.pvalue_bound)
    return [*names, number(row.statistic, 3), pvalue, "reject" if row.reject else "not rejected"]
