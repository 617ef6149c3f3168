"""Test every pair of many series for cointegration, and control the false discoveries."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from statsmodels_fracoint.cointegration.seasons import describe_cycles
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_flag,
    check_integer,
    check_level,
    check_n_jobs,
    check_rng,
    check_trend,
    describe_trend,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import with_constant
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary
from statsmodels_fracoint.studies.engine.pairs import ESTIMATES
from statsmodels_fracoint.studies.screen_columns import Universe, read_universe
from statsmodels_fracoint.studies.screen_measures import Screen
from statsmodels_fracoint.triangular.engine.spec import METHODS

_SHORTEST_SPAN = 30
_MOST_SHOWN = 10


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ScreenResults(Summarized, Storable):
    """Every pair of a frame, ranked by the evidence of cointegration, from `screen_pairs`.

    Attributes
    ----------
    table : DataFrame
        A row for each pair, lowest ``pvalue`` first. ``y`` is the series that adjusts more
        clearly, and ``slope`` its coefficient on ``x``. ``qvalue`` is the p-value adjusted for
        false discoveries, and ``reject`` says whether that is at most `alpha`. ``d_resid`` and
        ``d_exog`` are the orders of the spread and of x, ``half_life`` is the spread's, and
        ``nobs`` the length of the common span. ``bridged`` counts the rows that were replaced as
        spikes, and ``shared_break`` says that the p-value allows for a break or curve in both.
    skipped : Series
        The reason for each column that could not be used.
    untested : DataFrame
        The pairs ``y``, ``x`` of usable columns that have no test, with the ``reason``.
    alpha : float
        The false-discovery rate.
    details : list of (str, str)
        The settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields().iloc[:120, :3].assign(note="none")
    >>> screen = fc.screen_pairs(yields)
    >>> len(screen.table), list(screen.skipped.index)
    (3, ['note'])
    """

    table: pd.DataFrame
    skipped: pd.Series
    untested: pd.DataFrame
    alpha: float
    details: list[tuple[str, str]]
    notes: list[str]

    def summary(self) -> Summary:
        """The settings, the first ten pairs, and the columns that were left out."""
        header = ["y", "x", "slope", "P-value", "Q-value", "d resid", "d exog", "half-life", "obs"]
        rows = [
            [
                *(row.y, row.x, row.slope, f"{row.pvalue:.2g}", f"{row.qvalue:.2g}"),
                *(f"{row.d_resid:.2f}", f"{row.d_exog:.2f}", f"{row.half_life:.1f}", row.nobs),
            ]
            for row in self.table.head(_MOST_SHOWN).itertuples()
        ]
        summary = Summary("Screen of Pairs").add_facts(self.details)
        summary.add_table(header, rows, align="ll" + "r" * 7)
        found = int(self.table["reject"].sum())
        verdict = (
            f"{found} of {len(self.table)} pairs count as cointegrated, at a false-discovery rate "
            f"of {100 * self.alpha:g}%. The pairs share a null distribution, and the half-life "
            "is an AR(1)'s, which ignores long memory. The best pairs of a screen flatter "
            "themselves: judge them by coint_test and fit('mle'), and on later data."
        )
        reasons = [
            f"Left out {name}: {why}" for name, why in self.skipped.head(_MOST_SHOWN).items()
        ]
        return summary.add_notes([verdict, *self.notes, *reasons])


def screen_pairs(
    data: Any,
    *,
    alpha: float = 0.05,
    method: str = "nbls",
    trend: Any = "c",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    bridge_spikes: bool = True,
    min_nobs: int = 50,
    missing: str = "trim",
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> ScreenResults:
    r"""Test each pair of series for cointegration over their common span, and rank the pairs.

    Parameters
    ----------
    data : array_like
        Up to 2,000 series, which may start and end at different times. A column that cannot be
        used is listed with its reason.
    alpha : float
        The false-discovery rate: the expected share of unrelated pairs among those rejected.
    method : str
        The method of `FractionalCointModel.fit` behind the slopes and orders, other than "mle".
        It does not affect the p-values. The default suits spreads that revert slowly.
    trend, seasonal, deterministic, bridge_spikes
        As in `coint_test`, and for the estimates too. By default, monthly or quarterly dummies
        enter every pair if any series has a fixed pattern, and so do the waves of a long cycle.
    min_nobs : int
        The shortest span that is tested; at least 30.
    missing : {"trim", "drop", "raise"}
        With "trim", a column with a gap inside its span is left out. With "drop", each pair skips
        the rows that either series lacks.
    rng : int or Generator, optional
        The source of randomness; by default a fixed seed.
    n_jobs : int, optional
        The number of joblib workers, which does not affect the result. A Dask cluster works
        through ``joblib.parallel_config(backend="dask")``.
    progress : bool
        Whether long work shows a progress bar.

    Returns
    -------
    ScreenResults

    Notes
    -----
    The statistic joins the four t ratios of `coint_test`, with equal weights and without the odds.
    Each pair adds a few draws from its own unrelated series to a null distribution that pairs of
    similar length share. P-values below about 0.002 are extrapolated from it. With m p-values in
    increasing order, :math:`q_i = \min_{j \ge i} m p_j / j`.

    A break or a curved trend that two series share feigns a relation. So a pair with a p-value of
    at most `alpha` is searched for one, as in `coint_test`. If it has one, its p-value is the
    larger of those without and with that term. So it is with the second null of `coint_test`, if
    its dynamics are rich.

    The half-life is :math:`\log(1/2) / \log|\phi|`, with :math:`\phi` the first autoregressive
    coefficient of the spread. It serves to rank pairs; long memory makes deviations last longer.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate. Journal of the
    Royal Statistical Society B 57, 289-300.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> upsilon = np.eye(6)
    >>> upsilon[0, 5] = -2
    >>> z = fc.simulate_system(200, [0.2, 1, 1, 1, 1, 1], upsilon=upsilon, rng=0)
    >>> fc.screen_pairs(z).table.query("reject")[["y", "x", "slope"]].round(1)
        y   x  slope
    0  y1  y6    2.0
    """
    alpha, method = check_level("alpha", alpha), check_choice("method", method, METHODS)
    min_nobs = check_integer("min_nobs", min_nobs, _SHORTEST_SPAN)
    powers = with_constant(check_trend("trend", trend))
    bridge_spikes = check_flag("bridge_spikes", bridge_spikes)
    seed = int(check_rng(rng).integers(2**63))
    run = {"n_jobs": check_n_jobs(n_jobs), "progress": check_flag("progress", progress)}
    universe = read_universe(data, powers, seasonal, deterministic, missing, min_nobs)

    pairs = _pairs_by_span(universe.values)
    is_long = pairs["nobs"] >= max(min_nobs, 4 * (len(powers) + len(universe.dummies)))
    screen = Screen(universe, powers, method, bridge_spikes, alpha, seed, run)
    bands = pairs[is_long].groupby(np.log2(pairs["nobs"][is_long]).astype(int))
    if not len(bands):
        raise ValueError(f"No two series share {min_nobs} periods. Check how they are aligned.")
    pairs = pairs.join(pd.concat([screen.measure(alike) for _, alike in bands]))
    labels, swapped = pd.Index(universe.labels, tupleize_cols=False), pairs["swapped"] == 1
    pairs["y"] = labels[np.where(swapped, pairs["second"], pairs["first"])]
    pairs["x"] = labels[np.where(swapped, pairs["first"], pairs["second"])]
    pairs["reason"] = np.where(
        is_long,
        "Over their common span one is constant, or a copy of the other.",
        "Their common span is too short.",
    )
    return _results(pairs, universe, alpha, [("Method", method), ("Trend", describe_trend(powers))])


def _pairs_by_span(values: Array) -> pd.DataFrame:
    """Each pair's positions and common length. Those with the same span come together."""
    present = np.isfinite(values)
    first, second = np.triu_indices(len(values), 1)
    starts, counts = present.argmax(axis=-1), present.astype(float) @ present.T
    nobs = counts[first, second].astype(int)
    order = np.lexsort([np.maximum(starts[first], starts[second]), nobs])
    return pd.DataFrame({"first": first[order], "second": second[order], "nobs": nobs[order]})


def _results(
    pairs: pd.DataFrame, universe: Universe, alpha: float, settings: list[tuple[str, str]]
) -> ScreenResults:
    tested = pairs["pvalue"].notna()
    table = pairs[tested].sort_values(["pvalue", "first", "second"], ignore_index=True)
    table["qvalue"] = stats.false_discovery_control(table["pvalue"])
    table["reject"] = table["qvalue"] <= alpha
    untested, skipped = pairs.loc[~tested, ["y", "x", "reason"]], universe.skipped
    notes = []
    if skipped:
        notes.append(f"Columns that cannot be used: {len(skipped)}. results.skipped says why.")
    if len(untested):
        notes.append(f"Pairs without a test: {len(untested)}. results.untested says why.")
    for note in notes:
        warn(note)
    columns = ["y", "x", "slope", "pvalue", "qvalue", "reject", *ESTIMATES[2:], "nobs"]
    columns += ["bridged", "shared_break"]
    return ScreenResults(
        table=table[columns].astype({"bridged": int, "shared_break": bool}),
        skipped=pd.Series(
            skipped.values(), pd.Index(skipped, tupleize_cols=False), object, "reason"
        ),
        untested=untested.reset_index(drop=True),
        alpha=alpha,
        details=[
            ("Series", str(len(universe.labels))),
            ("Pairs tested", str(len(table))),
            *settings,
            *([("Seasonal dummies", str(universe.seasonal))] if universe.seasonal else []),
        ],
        notes=notes + _allowance_notes(table, universe),
    )


def _allowance_notes(table: pd.DataFrame, universe: Universe) -> list[str]:
    """A sentence on each thing that the screen found by itself."""
    notes = []
    if universe.found_season:
        notes.append(
            "Some series have a fixed seasonal pattern, so every pair has seasonal dummies. "
            "seasonal=False leaves them out."
        )
    if universe.cycles:
        notes.append(
            f"Some series have {describe_cycles(universe.cycles)}, which every pair allows for. "
            "seasonal=False leaves it in."
        )
    if spiked := (table["bridged"] > 0).sum():
        notes.append(
            f"Pairs with a spike, such as a bad tick: {spiked}. The column 'bridged' counts the "
            "rows that a straight line replaces, and coint_test names them. bridge_spikes=False "
            "leaves them in."
        )
    if broken := table["shared_break"].sum():
        notes.append(
            f"Pairs that seem to share a break or a curved trend: {broken}, marked in the column "
            "'shared_break'. Their p-values allow for it, but their estimates do not."
        )
    return notes
