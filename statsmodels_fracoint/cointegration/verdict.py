"""The verdict of `coint_test` in words, and what may have misled it."""

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.allowances import Allowances
from statsmodels_fracoint.cointegration.engine.shared_break import Break
from statsmodels_fracoint.cointegration.tested_series import RelationSample
from statsmodels_fracoint.core.inputs.dates import describe_row
from statsmodels_fracoint.core.numerics.diagnostics import find_far_start, stale_delays
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.core.simulation.null import Simulated

# A p-value up to this multiple of the level is a close call.
_CLOSE_CALL = 3.0
# The orders under each null.
ESTIMATED, UNIT_ROOTS = "estimated", "unit roots"


def verdict_of(pvalue: float, alpha: float) -> str:
    """One of "cointegrated", "undecided" and "no evidence"."""
    if pvalue <= alpha:
        return "cointegrated"
    return "undecided" if pvalue <= _CLOSE_CALL * alpha else "no evidence"


def conclude(names: list[str], pvalues: pd.Series, alpha: float, lags: int) -> tuple[str, str]:
    """The verdict on the series `names`, of which y is first, and the same in a few sentences.

    The `pvalues` are for estimated orders, and perhaps for unit roots with so many `lags`.
    """
    (y, *x), pvalue = names, pvalues.max()
    others = ", ".join(x) if len(x) <= 3 else f"the {len(x)} regressors"
    level, p = f"Verdict at {100 * alpha:g}%:", f"(p = {pvalue:.3g})"
    undecided = f"{level} the data cannot decide whether {y} is cointegrated with {others} {p}."
    share = f"{100 * pvalue:.0f}% of unrelated"
    lagged = f"I(1) series with {lags} lag{'s' * (lags > 1)} like theirs"
    verdict = verdict_of(pvalue, alpha)
    if verdict == "cointegrated":
        return verdict, f"{level} {y} is cointegrated with {others} {p}."
    if pvalues[ESTIMATED] <= alpha:
        return "undecided", (
            f"{undecided} With estimated orders they seem to be (p = {pvalues[ESTIMATED]:.3g}). "
            f"But their dynamics are rich, and {share} {lagged} give as much evidence."
        )
    if verdict == "undecided":
        same = "series with the same orders and correlation"
        return verdict, (
            f"{undecided} They lean that way, but so do {share} "
            f"{same if pvalues.idxmax() == ESTIMATED else lagged}. A weak relation needs a longer "
            "sample to show."
        )
    return verdict, (
        f"{level} no evidence that {y} is cointegrated with {others} {p}. Unrelated series "
        "often look like these, though so may a weak, slow or shifting relation."
    )


def seed_notes(null: Simulated, statistic: float, alpha: float) -> list[str]:
    """A note if the p-value lies within two Monte Carlo standard errors of the level."""
    error = null.pvalue_error(statistic)
    if abs(null.pvalue(statistic).value - alpha) > 2 * error:
        return []
    return [
        f"The joint test's p-value has a Monte Carlo error of {error:.2g}, so another seed may "
        f"change the verdict. Use draws={10 * len(null.draws) + 9} to steady it."
    ]


def what_may_hide_a_relation(found: Allowances, drifting: list[str]) -> list[str]:
    """Notes for a test that finds none."""
    notes = []
    if drifting:
        notes.append(
            f"The joint test allows for the drift of {', '.join(drifting)}, but not for one in the "
            'error. For a relation around a trend, use trend="ct".'
        )
    y, *x = found.series
    if start := find_far_start(residualize(y, np.vstack([found.terms, *x]))):
        notes.append(
            f"The deviation starts {start.distance:.1f} standard deviations from its mean, which "
            f"costs the joint test much power. Test again without {start.rows}, and report both."
        )
    return notes


def stale_notes(data: RelationSample, lags: int) -> list[str]:
    """A note if a series repeats its value for longer than the test's `lags` reach."""
    delays = stale_delays(data.series)
    if delays.max() <= lags:
        return []
    return [
        f"{data.names[delays.argmax()]} often keeps its value for {1 + delays.max()} periods or "
        "more, which the test's lags do not reach. A stale series that catches up looks as if it "
        f"adjusted: test again with one row in {1 + delays.max()}."
    ]


def break_note(labels: pd.Index, found: Break, pvalue: float, is_decisive: bool) -> str:
    """What becomes of a rejection with the dummy of a break, in rows with these `labels`."""
    if found.kind == "curve":
        claim = "have a curved trend"
        remedy = 'Take logs of series that grow exponentially, or test and fit with trend="ctt".'
    else:
        claim = f"change their {found.kind} {describe_row(labels, found.periods)}"
        remedy = (
            "If you know of an outside cause, test and fit with deterministic=, a column that is 0 "
            f"before that row and {'1' if found.kind == 'level' else '1, 2, ...'} from there on."
        )
    note = (
        f"Both sides of the relation seem to {claim}. Allowing for that, the joint test has "
        f"p = {pvalue:.3g}."
    )
    if not is_decisive:
        return note
    return (
        f"{note} So its rejection rests on that one change, which unrelated series could share "
        f"too. {remedy}"
    )
