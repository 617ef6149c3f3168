"""Find the nested cointegrating structure of a system from its data."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_draws,
    check_flag,
    check_level,
    check_rng,
    check_trend,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.terms import read_terms, seasonal_names
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers
from statsmodels_fracoint.structure.doubts import find_doubts
from statsmodels_fracoint.structure.engine.relation import FIRST_DRAWS, RelationTest
from statsmodels_fracoint.structure.engine.search import (
    Level,
    SearchSettings,
    close_calls,
    ranks_of,
    search_structure,
)
from statsmodels_fracoint.structure.formula_text import formula_terms
from statsmodels_fracoint.structure.joint_series import JointSeries, range_notes, read_joint_series
from statsmodels_fracoint.structure.structure_results import (
    StructureSelection,
    describe_ranks,
    only_lower_in_order,
)


def select_structure(
    data: Any,
    *,
    method: str = "combined",
    alpha: float = 0.05,
    trend: Any = "c",
    exog_trend: Any = "ct",
    deterministic: Any = None,
    seasonal: int | bool | None = None,
    bandwidth: int | None = None,
    d_method: str = "elw",
    d_bandwidth: int | str | None = None,
    diff: int = 0,
    trimming: float | None = None,
    draws: int | None = None,
    rng: Any = None,
    progress: bool = True,
    missing: str = "trim",
) -> StructureSelection:
    r"""Find the ranks, the order of the series and the equations of a cointegrated system.

    Parameters
    ----------
    data : array_like
        A table of 2 to 50 series, in any order, stationary or not.
    method : {"combined", "hausman"}
        "hausman" uses the papers' two tests alone, and simulates nothing. "combined" also tries
        `coint_test`, which finds far more relations in short samples and with slow adjustment.
    alpha : float
        The significance level: about the chance of overstating each rank.
    trend, exog_trend : str or sequence of float
        The deterministic terms of the relations and of the common trends, as in
        `MultiCointSystem`. The papers' tests remove both from every series.
    deterministic, seasonal
        As in `order_equality_test`. They enter every equation of the model too.
    bandwidth : int, optional
        The number of frequencies in the narrow-band regressions that give the next level's
        series; by default floor(n^0.4), and at least two more than there are series.
    d_method : {"elw", "lw"}
        Exact local Whittle, for any orders; or local Whittle, which needs every order, the
        errors' too, between `diff` - 1/2 and `diff` + 3/4.
    d_bandwidth : int or str, optional
        The frequencies in the estimated orders and the tests, as in `order_equality_test`.
    diff : int
        Difference this many times for the tests, and add that back to the estimates.
    trimming : float, optional
        The number h of `order_equality_test`; by default 1 / log n.
    draws : int, optional
        The most draws in each `coint_test`; by default 1,999. A null that clearly stands takes 99,
        and only a close decision more than 499.
    rng, progress
        As in `coint_test`. Default calls repeat exactly.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Returns
    -------
    StructureSelection

    Notes
    -----
    The set C of common trends starts as the series with the highest estimated order,
    :math:`\delta`. For every other series z, the null

    .. math:: H_z: \{C \text{ and } z \text{ are all } I(\delta)\} \cap
              \{C \text{ and } z \text{ are not cointegrated}\}

    is tested by Robinson and Yajima's and Robinson's statistics, each at level
    :math:`\alpha / 2`. Those that stand go in turn, largest p-value first, to `coint_test` at
    level :math:`\alpha / 4`, and the first to pass that too joins C. By Simes' rule, it is also
    enough that this test and Robinson's both reject at :math:`3 \alpha / 4`. If all are rejected,
    the rank is the number of series outside C. The residuals of those series on C then go through
    the same steps, which gives the next rank. A series of lower order than the trends counts as a
    relation by itself.

    A long cycle, a break or a curved trend that series share can feign a relation. If one is found,
    a cycle gets a warning. So do the others, if `coint_test` finds no evidence beside their term.

    References
    ----------
    Hualde, J. and Robinson, P. M. (2010). Semiparametric inference in multivariate fractionally
    cointegrated systems. Journal of Econometrics 157, 492-511. Section 5.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> upsilon = [[1, -1, 2], [0, 1, -1], [0, 0, 1]]
    >>> sample = fc.simulate_system(1000, [0, 0.7, 1.4], upsilon=upsilon, rng=0)
    >>> fc.select_structure(sample).ranks
    (2, 1)
    """
    if check_choice("method", method, ("combined", "hausman")) == "hausman":
        refuse_unused("with method='hausman'", draws=draws, rng=rng)
    relation_powers = check_trend("trend", trend)
    trend_powers = check_trend("exog_trend", exog_trend)
    powers = tuple(sorted({*relation_powers, *trend_powers}))
    columns = read_columns(data, "data", "y")
    series = read_joint_series(
        columns, powers, deterministic, seasonal, d_method, d_bandwidth, diff, missing
    )
    if bandwidth is None:
        bandwidth = series.narrow_band(0.4)
    settings = SearchSettings(
        series.terms.values,
        replace(series.spec, bandwidth=series.bandwidth),
        series.check_band("bandwidth", bandwidth),
        series.check_trimming(trimming),
        check_level("alpha", alpha),
        _relation_test(series, relation_powers, draws, rng, progress)
        if method == "combined"
        else None,
    )
    levels = search_structure(series.x, series.orders, settings)
    tests = _table_of_tests(levels, series.names, settings.alpha)
    series.require_finite(tests["pvalue"].to_numpy())
    notes, mild = series.caveats()
    notes += _residual_order_notes(levels, series)
    doubts = find_doubts(series, levels[0], settings)
    notes, mild = notes + doubts.warnings, mild + doubts.notes
    warn(*notes)

    others = close_calls(series.x, levels, settings)
    mild += _lower_order_notes(tests, settings.alpha)
    inner_first = levels[::-1]
    blocks = [np.delete(level.columns, level.reducible) for level in inner_first]
    d = np.concatenate([np.delete(level.d, level.reducible) for level in inner_first])
    labels = series.sample["data"].labels
    order = [labels[j] for block in blocks for j in block]
    return StructureSelection(
        ranks=ranks_of(levels),
        close_calls=others,
        method=method,
        order=order,
        formulas=_formulas(order, [len(block) for block in blocks], 0 in relation_powers),
        d=pd.Series(d, index=order),
        tests=tests,
        data=_frame(series.x, labels, series, columns),
        deterministic=_own_terms(series, relation_powers, columns),
        seasonal=series.terms.period,
        trend=trend if isinstance(trend, str) else list(relation_powers),
        exog_trend=exog_trend if isinstance(exog_trend, str) else list(trend_powers),
        alpha=settings.alpha,
        trimming=settings.trimming,
        bandwidth=settings.bandwidth,
        d_bandwidth=series.bandwidth,
        details=[
            ("Significance level", f"{settings.alpha:g}"),
            ("Trimming", f"{settings.trimming:.4g}"),
            ("Regression bandwidth", str(settings.bandwidth)),
            *series.facts(),
        ],
        notes=_close_call_notes(others) + notes + mild,
    )


def _relation_test(
    series: JointSeries, powers: Powers, draws: Any, rng: Any, progress: Any
) -> RelationTest:
    draws = check_draws("draws", 1999 if draws is None else draws, FIRST_DRAWS)
    seed, progress = int(check_rng(rng).integers(2**63)), check_flag("progress", progress)
    # That test allows for the series' drifts itself, and loses power to a needless linear trend.
    needed = [power != 1 or power in powers for power in series.terms.powers]
    terms = np.vstack(
        [series.terms.values[: len(needed)][np.array(needed, bool)], series.terms.extra]
    )
    return RelationTest(terms, series.sample.time, draws, seed, progress)


def _own_terms(series: JointSeries, powers: Powers, given: Columns) -> pd.DataFrame | None:
    """The user's columns that a relation needs, also if the common trends' terms span them."""
    terms = read_terms(series.sample, powers, series.terms.period)
    first = len(powers) + len(seasonal_names(terms.period or 1))
    names = terms.names[first:]
    return _frame(terms.values[first:], names, series, given) if names else None


def _frame(values: Array, labels: list[Any], series: JointSeries, given: Columns) -> pd.DataFrame:
    """Rows of `values` as columns. Dropped rows stay, as NaN, so that a model counts t alike."""
    sample = series.sample
    rows = np.arange(sample.rows[0], sample.rows[-1] + 1)
    padded = np.full((len(rows), len(values)), np.nan)
    padded[sample.rows - rows[0]] = values.T
    index = sample.index
    if sample.dropped:
        index = None if given.index is None else given.index[rows]
    return pd.DataFrame(padded, index=index, columns=pd.Index(labels))


def _table_of_tests(levels: list[Level], names: list[str], alpha: float) -> pd.DataFrame:
    rows = [
        {
            "level": depth,
            "step": number,
            "trends": tuple(names[j] for j in level.columns[step.trends]),
            "candidate": names[level.columns[candidate]],
            "d": level.d[candidate],
            "equality_statistic": step.equality_statistic[row],
            "equality_pvalue": step.equality_pvalue[row],
            "hausman_statistic": step.hausman_statistic[row],
            "hausman_pvalue": step.hausman_pvalue[row],
            "coint_pvalue": step.coint_pvalue[row],
            "pvalue": step.pvalue[row],
            "rejected": step.pvalue[row] < alpha,
        }
        for depth, level in enumerate(levels, 1)
        for number, step in enumerate(level.steps, 1)
        for row, candidate in enumerate(step.candidates)
    ]
    return pd.DataFrame(rows)


def _formulas(order: list[Any], block_sizes: list[int], intercept: bool) -> list[str]:
    """Regress each series on all those after its block."""
    terms, ending = formula_terms([str(label) for label in order]), "" if intercept else " - 1"
    block_ends = np.repeat(np.cumsum(block_sizes), block_sizes)
    return [
        f"{term} ~ {' + '.join(terms[end:])}{ending}"
        for term, end in zip(terms, block_ends, strict=True)
        if end < len(terms)
    ]


def _residual_order_notes(levels: list[Level], series: JointSeries) -> list[str]:
    """Caveats on the orders of the residuals that were tested."""
    notes = []
    for depth, level in enumerate(levels[1:], 2):
        names = [f"{series.names[j]} at level {depth}" for j in level.columns]
        notes += range_notes(level.d, names, series.spec) if level.steps else []
    return notes


def _close_call_notes(others: dict[float, tuple[int, ...]]) -> list[str]:
    answers = [f"{describe_ranks(ranks)} at {100 * alpha:g}%" for alpha, ranks in others.items()]
    if not answers:
        return []
    return [
        f"This was a close call: the answer is {' and '.join(answers)}. Compare the models, and "
        "try other values of d_bandwidth."
    ]


def _lower_order_notes(tests: pd.DataFrame, alpha: float) -> list[str]:
    """A note on the relations that rest on unequal orders alone."""
    if not (alone := only_lower_in_order(tests, alpha)):
        return []
    return [
        f"For {', '.join(alone)} the only evidence is unequal orders. A series of lower order "
        "counts as a relation by itself, so its coefficients on the common trends may be zero."
    ]
