"""The likelihood ratio test of an FCVAR's cointegrating rank."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_draws, check_level
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.hypothesis import LEVELS, format_pvalue
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.core.simulation.null import NullDistribution
from statsmodels_fracoint.fcvar import caveats, rank_null
from statsmodels_fracoint.fcvar.estimation import Estimation
from statsmodels_fracoint.fcvar.inputs.constraints import read_order_settings
from statsmodels_fracoint.fcvar.inputs.data import read_data
from statsmodels_fracoint.fcvar.likelihood_ratio import Bootstrap
from statsmodels_fracoint.fcvar.model import FCVAR

_DEFAULT_BOOTSTRAP = 399


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FCVARRankResults(Summarized, Storable):
    """The tests that `fcvar_rank_test` made. Arrays run over the null ranks 0 to p - 1.

    Attributes
    ----------
    rank : int
        The first rank that is not rejected at level `alpha`; p if all are.
    statistic, pvalue : ndarray
        The likelihood ratios against full rank, and their p-values.
    pvalue_bound : list of str
        "<" where the statistic lies beyond the table, so that the p-value is a bound.
    critical_values : DataFrame
        Those at "10%", "5%" and "1%".
    source : list of str
        Where each p-value comes from: "table", a chi-square, "simulated" or a bootstrap.
    d, b, llf : ndarray
        The estimates and the log-likelihood at each rank from 0 to p.
    alpha : float
        The level of the tests.
    details : list of (str, str)
        The sample and the settings.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs10"]]
    >>> fc.fcvar_rank_test(yields, k_ar_diff=2).source
    ['table', 'table']
    """

    rank: int
    statistic: Array
    pvalue: Array
    pvalue_bound: list[str]
    critical_values: pd.DataFrame
    source: list[str]
    d: Array
    b: Array
    llf: Array
    alpha: float
    details: list[tuple[str, str]]
    notes: list[str]

    @property
    def table(self) -> pd.DataFrame:
        """The estimates and the tests by rank. Full rank has no test."""
        fits = pd.DataFrame({"d": self.d, "b": self.b, "llf": self.llf}).rename_axis("rank")
        tests = pd.DataFrame({"statistic": self.statistic, "pvalue": self.pvalue})
        return fits.join([tests, self.critical_values, pd.Series(self.source, name="source")])

    def summary(self) -> Summary:
        """A row for each rank, with a star on the selected one."""
        tests = [
            [f"{statistic:.3f}", f"{critical:.3f}", format_pvalue(pvalue, bound), source]
            for statistic, critical, pvalue, bound, source in zip(
                self.statistic,
                self.critical_values["5%"],
                self.pvalue,
                self.pvalue_bound,
                self.source,
                strict=True,
            )
        ]
        rows = [
            [f"{rank}{' *' * (rank == self.rank)}", *(f"{value:.3f}" for value in fit), *test]
            for rank, (*fit, test) in enumerate(
                zip(self.d, self.b, self.llf, [*tests, [""] * 4], strict=True)
            )
        ]
        header = ["Rank", "d", "b", "Log likelihood", "LR", "Critical 5%", "P-value", "From"]
        summary = Summary("FCVAR Rank Test").add_facts(self.details).add_table(header, rows)
        star = f"* The first rank that is not rejected at {100 * self.alpha:g}%."
        if self.rank == len(tests):
            star = (
                f"* Every lower rank is rejected at {100 * self.alpha:g}%. At full rank the series "
                "themselves have order d - b, which is not cointegration."
            )
        return summary.add_notes([star, *self.notes])


def fcvar_rank_test(
    endog: Any,
    *,
    k_ar_diff: int = 1,
    constant: Any = "level",
    deterministic: Any = None,
    seasonal: int | bool | None = None,
    burn: int = 0,
    d: float | None = None,
    b: float | None = None,
    equal_orders: bool = True,
    ordered: bool = False,
    bounds: Any = None,
    start: Any = None,
    peak: str = "auto",
    alpha: float = 0.05,
    bootstrap: int | None = None,
    wild: bool = True,
    draws: int = 9_999,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
    missing: str = "trim",
) -> FCVARRankResults:
    r"""Test each cointegrating rank of an FCVAR against full rank.

    Parameters
    ----------
    endog, k_ar_diff, constant, deterministic, seasonal, burn, missing
        As in `FCVAR`.
    d, b, equal_orders, ordered, bounds, start, peak
        As in `FCVAR.fit`.
    alpha : float
        The level at which the rank is selected.
    bootstrap : int, optional
        Take every p-value from so many samples of the null model. By default the limit is used,
        and only a case that has none is bootstrapped, with 399 samples.
    wild : bool
        Give each period's residuals a random sign, which allows for heteroskedasticity. Otherwise
        they are drawn with replacement.
    draws : int
        The draws of a limit that is known but not tabulated.
    rng : int or Generator, optional
        The seed or generator. The default is fixed, so a call repeats exactly.
    n_jobs : int, optional
        The number of workers, as in joblib. It does not change the result.
    progress : bool
        Show a bar if the work is long.

    Returns
    -------
    FCVARRankResults

    Notes
    -----
    The statistic is :math:`2 (\ell_p - \ell_r)`, with the orders and the level estimated at each
    rank. With q = p - r and the null's b, its limit for b < 1/2 is :math:`\chi^2(q^2)`, or
    :math:`\chi^2(q^2 + q)` with a restricted constant. Otherwise it is

    .. math:: \operatorname{tr} \int dW F' \left(\int F F' du\right)^{-1} \int F dW',

    where F holds the fractional Brownian motion of order b and, with a level or a restricted
    constant, :math:`u^{b-d}`. That is tabulated for up to 12 trends, without a constant or with
    d = b, and simulated otherwise. No limit is used with an unrestricted constant or
    `deterministic`, with a constant and d - b >= 1/2, or at rank 0 where b is not identified.

    With a level, that limit is the published practice but rejects too rarely. There is a warning
    where this decides the rank; the bootstrap has the right size.

    References
    ----------
    Johansen, S. and Nielsen, M. Ø. (2012). Likelihood inference for a fractionally cointegrated
    vector autoregressive model. Econometrica 80, 2667-2732.

    MacKinnon, J. G. and Nielsen, M. Ø. (2014). Numerical distribution functions of fractional unit
    root and cointegration tests. Journal of Applied Econometrics 29, 161-171.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs10"]]
    >>> test = fc.fcvar_rank_test(yields, k_ar_diff=2)
    >>> test.rank, test.pvalue.round(2).tolist()
    (1, [0.01, 0.81])
    """
    alpha, draws = check_level("alpha", alpha), check_draws("draws", draws, 99)
    resampling = Bootstrap.read(bootstrap, wild, rng, n_jobs, progress)
    data = read_data(endog, constant, deterministic, seasonal, missing)
    size = len(data.labels)
    model = FCVAR._checked(data, size, k_ar_diff, burn)
    orders = {"d": d, "b": b, "equal_orders": equal_orders, "ordered": ordered}
    settings = read_order_settings(**orders, bounds=bounds, start=start, peak=peak)
    nulls = [model._resized(rank, model.k_ar_diff)._estimation(settings) for rank in range(size)]
    full = model._estimation(settings, max(nulls, key=lambda null: null.llf))
    fits, warnings = [*nulls, full], caveats.left_in(full) + caveats.far_start(full)
    notes: list[str] = []
    statistic = np.maximum([2 * (full.llf - null.llf) for null in nulls], 0.0)
    found = [_distribution(null, full, resampling, draws, warnings, notes) for null in nulls]
    pvalues = [null.pvalue(value) for (null, _), value in zip(found, statistic, strict=True)]
    rank = next((r for r, p in enumerate(pvalues) if p.value > alpha and not p.bound), size)
    warnings += caveats.of_ranks(fits, rank)
    if rank < size and found[rank][1] in ("table", "simulated"):
        warnings += caveats.hidden_relation(nulls[rank], statistic[rank], alpha)
    if rank and found[rank - 1][1].startswith("chi2") and pvalues[rank - 1].value > alpha / 10:
        warnings.append(
            f"Rank {rank - 1} is rejected narrowly, and by the chi-square for b below 1/2, which "
            "rejects too often. Pass bootstrap=999 to settle it."
        )
    if rank < size and np.isinf(found[rank][0].critical_value(alpha)):
        warnings.append(
            f"So few draws can never reject at alpha={alpha:g}, so the choice of rank {rank} says "
            f"nothing of the data. Pass bootstrap={np.ceil(10 / alpha) - 1:.0f}, or raise alpha."
        )
    warn(*warnings)
    if 0 < rank < size:
        notes += caveats.lower_orders(full)
    critical = [[null.critical_value(level) for level in LEVELS.values()] for null, _ in found]
    details = [*model._facts, ("Lags", str(model.k_ar_diff))]
    if resampling.draws:
        details.append(("Bootstrap draws", str(resampling.draws)))
    return FCVARRankResults(
        rank=rank,
        statistic=statistic,
        pvalue=np.array([pvalue.value for pvalue in pvalues]),
        pvalue_bound=[pvalue.bound for pvalue in pvalues],
        critical_values=pd.DataFrame(critical, columns=list(LEVELS)).rename_axis("rank"),
        source=[source for _, source in found],
        d=np.array([fit.top.orders[0, 0] for fit in fits]),
        b=np.array([fit.top.orders[0, 1] for fit in fits]),
        llf=np.array([fit.llf for fit in fits]),
        alpha=alpha,
        details=details,
        notes=list(dict.fromkeys(notes + warnings + caveats.correlated_residuals(full))),
    )


def _distribution(
    null: Estimation,
    full: Estimation,
    resampling: Bootstrap,
    draws: int,
    warnings: list[str],
    notes: list[str],
) -> tuple[NullDistribution, str]:
    """One null's distribution and its source. What there is to say joins the two lists."""
    if not resampling.draws:
        if not (reason := rank_null.why_no_limit(null)):
            return rank_null.limit(null.shape, null.top.orders[0], draws, **resampling.running)
        notes.append(f"The bootstrap, with {_DEFAULT_BOOTSTRAP} draws, is used because {reason}.")
    distribution, more = resampling.run(null, full, resampling.draws or _DEFAULT_BOOTSTRAP)
    warnings += more
    return distribution, resampling.name
