"""Gregory and Hansen's test for cointegration with a break at an unknown date."""

from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.gregory_hansen import SHIFTS, GregoryHansenSpec
from statsmodels_fracoint.cointegration.engine.shift_regression import break_dates
from statsmodels_fracoint.cointegration.engine.unit_root import LAG_RULES
from statsmodels_fracoint.cointegration.integer.breaks import BreakTestResult, smallest_over_dates
from statsmodels_fracoint.cointegration.integer.relation import RelationTest
from statsmodels_fracoint.cointegration.nulls.integer import GregoryHansenNull
from statsmodels_fracoint.cointegration.nulls.source import NullSource
from statsmodels_fracoint.cointegration.tested_series import (
    RelationSample,
    check_kernel_bandwidth,
    check_trim,
    default_max_lags,
    read_design,
    read_tested_relation,
)
from statsmodels_fracoint.core.inputs.degenerate import check_independent
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_integer,
    refuse_unused,
    trend_names,
)
from statsmodels_fracoint.core.inputs.sample import check_enough

_STATISTICS = {"adf": "ADF", "zt": "Zt", "za": "Za"}
_RULES = {rule: rule.upper() for rule in LAG_RULES} | {"t-stat": "t-tests"}
_MAX_LAGS = 60


def gregory_hansen(
    y: Any,
    x: Any,
    *,
    shift: str = "level",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    statistic: str = "adf",
    lags: int | str | None = None,
    max_lags: int | None = None,
    bandwidth: int | None = None,
    trim: float = 0.15,
    missing: str = "trim",
    draws: int | None = None,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> BreakTestResult:
    r"""Test no cointegration against cointegration with one break at an unknown date.

    Parameters
    ----------
    y : array_like
        The dependent series.
    x : array_like
        From 1 to 24 regressors, each I(1) and not cointegrated among themselves.
    shift : {"level", "level_trend", "regime", "regime_trend"}
        What changes at the break: the intercept; the intercept, beside a linear trend that
        stays; the intercept and the slopes; or the intercept, the trend and the slopes.
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break. Their
        coefficients do not shift, and the null distribution allows for them.
    statistic : {"adf", "zt", "za"}
        The augmented Dickey-Fuller t ratio, or Phillips' Zt or Za.
    lags : int or {"aic", "bic", "hqic", "t-stat"}, optional
        For "adf": up to 60 lagged differences, or the rule that chooses their number at each
        date. The default is "bic". "t-stat" is the papers': it drops the last lag until one is
        significant at 10%.
    max_lags : int, optional
        The most lags that a rule tries. With k regressors the default is the least of
        8 (n/100)^(1/4), 0.4 n / (k + 3) and 16.
    bandwidth : int, optional
        For "zt" and "za": up to 1,000 autocovariances, with Bartlett weights; by default
        floor(4 (n/100)^(1/4)).
    trim : float
        The share of the sample at each end that holds no candidate date.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.
    draws : int, optional
        Simulate the null distribution with this many draws. By default it is read from a
        table, and 4,999 draws are made only for settings that the table does not cover.
    rng : int or Generator, optional
        The seed of a simulation; by default it is fixed.
    n_jobs : int, optional
        The number of workers in a simulation, which does not affect its outcome.
    progress : bool
        Whether a long simulation shows a progress bar.

    Returns
    -------
    BreakTestResult
        Small values of the statistic reject.

    Notes
    -----
    With :math:`D_t = 1` for :math:`t > b`, the most general regression is

    .. math:: y_t = \mu_1 + \mu_2 D_t + \tau_1 t + \tau_2 t D_t
              + \beta_1' x_t + \beta_2' x_t D_t + e_t.

    The statistic is the smallest unit-root statistic of its residuals over b. The null
    distribution allows for the sample size and the lags. Cointegration without a break also
    makes the test reject, so a rejection is no evidence of a break.

    References
    ----------
    Gregory, A. W. and Hansen, B. E. (1996). Residual-based tests for cointegration in models
    with regime shifts. Journal of Econometrics 70, 99-126.

    Gregory, A. W. and Hansen, B. E. (1996). Tests for cointegration in models with regime and
    trend shifts. Oxford Bulletin of Economics and Statistics 58, 555-560.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> test = fc.gregory_hansen(yields["gs10"], yields["gs1"], lags=2)
    >>> round(test.statistic, 2), round(test.pvalue, 2), str(test.break_date.date())
    (-4.25, 0.13, '1980-09-01')
    """
    model = SHIFTS[check_choice("shift", shift, SHIFTS)]
    label = _STATISTICS[check_choice("statistic", statistic, _STATISTICS)]
    source = NullSource(draws, rng, n_jobs, progress)
    data = read_tested_relation(
        y, x, model.powers, missing, deterministic=deterministic, seasonal=seasonal
    )
    (count, nobs), design = data.x.shape, read_design(data.sample)
    check_enough(nobs, len(data.terms) + count + model.shifting(count) + 2)
    trim = check_trim(trim, nobs, model.shifting(count))
    dates = break_dates(nobs, trim)
    if model.regime:
        _check_regimes(data, shift, dates)
    if statistic == "adf":
        refuse_unused('with statistic="adf"', bandwidth=bandwidth)
        order, criterion = _check_lags(lags, max_lags, nobs, count)
    else:
        refuse_unused(f"with statistic={statistic!r}", lags=lags, max_lags=max_lags)
        order, criterion = check_kernel_bandwidth(bandwidth, nobs), None
    spec = GregoryHansenSpec(shift, statistic, order, trim, criterion, design)
    with np.errstate(all="ignore"):
        values, orders = spec.path(data.y, data.x)
    used = int(orders[values.argmin()])
    rule = f" ({_RULES[criterion]}, up to {order})" if criterion else ""
    settings = [
        ("Shift", shift),
        ("Statistic", label),
        ("Lags" if statistic == "adf" else "Bandwidth", f"{used}{rule}"),
        ("Trim", f"{trim:g}"),
    ]
    null = GregoryHansenNull(spec, count, nobs)
    return smallest_over_dates(
        RelationTest(data, null, source, settings, finds_relation=True),
        values,
        dates,
        label,
        name="Gregory-Hansen Test",
        null_hypothesis="no cointegration",
        alternative_hypothesis=f"cointegration, allowing for {model.words}",
        lags=used if statistic == "adf" else None,
        leads=None,
        bandwidth=None if statistic == "adf" else used,
    )


def _check_lags(lags: Any, max_lags: Any, nobs: int, count: int) -> tuple[int, str | None]:
    """The fixed or the largest number of lags, and the criterion if there is one."""
    highest, why = min(_MAX_LAGS, (nobs - count) // 3 - 1), f"with {nobs} observations"
    if not (lags is None or isinstance(lags, str)):
        refuse_unused("with a fixed number of lags", max_lags=max_lags)
        return check_integer("lags", lags, 0, highest, why), None
    criterion = check_choice("lags, if not a number,", "bic" if lags is None else lags, LAG_RULES)
    if max_lags is None:
        max_lags = min(default_max_lags(nobs, count), highest)
    return check_integer("max_lags", max_lags, 0, highest, why), criterion


def _check_regimes(data: RelationSample, shift: str, dates: range) -> None:
    """Refuse regressors whose slopes cannot be told apart within the shortest regimes."""
    powers = SHIFTS[shift].powers
    rows = np.vstack([data.sample.trends(powers), data.x])
    for end, part in (("first", rows[:, : dates[0]]), ("last", rows[:, dates[-1] :])):
        try:
            check_independent(part, [*trend_names(powers), *data.names[1:]])
        except ValueError as error:
            raise ValueError(
                f"In the {end} {part.shape[-1]} observations, {error} Or raise trim, or let only "
                "the level shift."
            ) from None
