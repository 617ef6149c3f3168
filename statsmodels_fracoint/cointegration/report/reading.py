"""What the report's table shows, in words: the verdict, who disagrees and why, what to do next."""

from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.nulls.surface import SMALLEST_PVALUE
from statsmodels_fracoint.cointegration.report.rows import JOINT
from statsmodels_fracoint.cointegration.tested_series import CLEAR_GAP
from statsmodels_fracoint.cointegration.verdict import UNIT_ROOTS
from statsmodels_fracoint.core.inputs.dates import label_text
from statsmodels_fracoint.memory.caveats import listed

_RANK, _SHIFTED, _MEMORY = "Xiao-Phillips", "Gregory-Hansen", "Residual memory"
_CLASSICAL = ("Engle-Granger", "Phillips-Ouliaris", _RANK)
_FEW_OBSERVATIONS_PER_SERIES = 25
# So many lags about halve the false rejections that a shared smooth component causes.
_CAUTIOUS_LAGS = 3


def fit_call(trend: str, seasonal: int | None, has_dummies: bool) -> str:
    """The call that estimates the relation which was tested."""
    options = ', trend="ct"' * (trend == "ct") + f", seasonal={seasonal}" * bool(seasonal)
    options += ", deterministic=dummies" * has_dummies
    return f'FractionalCointModel(y, x{options}).fit("mle")'


class Reading:
    """Reads the `table` and the full `results` for the series `names`, of which y is first.

    `fit` is the call that estimates their relation.
    """

    def __init__(
        self, table: pd.DataFrame, results: dict[str, Any], names: list[str], fit: str
    ) -> None:
        self._fit = fit
        self._results, self._names, self._joint = results, names, results.get(JOINT)
        self._rows = table[table["pvalue"].notna() & (table["test"] != JOINT)]
        orders, adf, memory = (table[table["test"] == test] for test in ("Order", "ADF", _MEMORY))
        self._d, self._d_error = orders["d"].to_numpy(), memory["d"].iloc[0]
        self._bse = np.abs((orders["d"] - 1) / orders["statistic"]).max()
        rejects = bool(self._joint and self._joint.cointegrated)
        self._orders_forbid = self._orders_differ and not self._error_is_lower
        self._is_ruled_out = rejects and self._orders_forbid
        self._rests_on_break = bool(self._joint and self._joint.rests_on_break)
        self.cointegrated = rejects and not (self._is_ruled_out or self._rests_on_break)
        not_one = orders["reject"].to_numpy()
        self._reverts = not_one & (self._d < 1)
        # Beside an order near 1, only an overwhelming ADF test settles the question.
        self._reverts |= adf["pvalue"].to_numpy() <= SMALLEST_PVALUE
        # Where the classical tests all reject, orders above one explain no disagreement.
        self._above_one = not_one[0] and self._d[0] > 1 and bool(self._tests(_CLASSICAL, False))

    def conclusion(self) -> list[str]:
        """The paragraphs with which the report opens."""
        if self._joint is None:
            return ["No verdict: the joint test could not be computed, for the reason below."]
        if self._is_ruled_out:
            paragraphs = [self._unequal(), self._no_gap(), self._next_if_not()]
        elif self._rests_on_break:
            paragraphs = [self._joint.notes[1], self._next_after_break()]
        elif self.cointegrated:
            paragraphs = [self._error(), self._unequal(), self._against(), self._next_if_related()]
        else:
            paragraphs = [self._unequal(), self._in_favour(), self._next_if_not()]
        return [self._verdict(self._joint), *filter(None, paragraphs)]

    def caveats(self, d_method: str, nobs: int) -> list[str]:
        """How to read the other rows."""
        remedy = "use another d_method" if d_method == "whittle" else "lower d_bandwidth"
        notes = [
            "Only the joint test allows for the series' orders and for the number of tests. The "
            f"Order and {_MEMORY} rows mistake short-run dynamics for memory ({remedy} to check); "
            "residual orders of 1 and 0.5 are tested against lower ones, the rest on both sides. "
            "With a large shift in level Hao rejects too often."
        ]
        rank = self._results.get(_RANK)
        if rank and rank.rank == len(self._names) and (self._d > 0.5).any():
            notes.append(
                f"{_RANK} rejects every rank, as if each series were stationary. It knows only the "
                "orders 0 and 1, and the orders above say otherwise."
            )
        if nobs < _FEW_OBSERVATIONS_PER_SERIES * len(self._names):
            notes.append(
                "Engle-Granger and Phillips-Ouliaris have asymptotic p-values, and reject too "
                "often with so few observations for each series."
            )
        return notes

    def _verdict(self, joint: Any) -> str:
        """The joint test's own, unless the other rows raise a doubt or settle one."""
        if self._undecided == (joint.verdict == "undecided"):
            return str(joint.notes[0])
        if self._is_ruled_out:
            claim, finding = "the data cannot decide whether", "rejects, but the orders disagree"
        elif self._rests_on_break:
            claim, finding = (
                "the data cannot decide whether",
                "rejects, but a shared change may explain it",
            )
        elif self._undecided:
            claim, finding = "the data cannot decide whether", "finds no evidence"
        else:
            claim, finding = "no evidence that", "leans that way, but the orders rule it out"
        return (
            f"Verdict at {100 * joint.alpha:g}%: {claim} {self._names[0]} is cointegrated with "
            f"{listed(self._names[1:])}. The joint test {finding} (p = {joint.pvalue:.3g})."
        )

    def _tests(self, families: tuple[str, ...], rejecting: bool) -> list[str]:
        """Those of `families` of which some form rejects no cointegration, or none does."""
        rows = self._rows[self._rows["null"].isin(["no cointegration", "rank 0", "d = 1"])]
        forms = {name: rows["reject"][rows["test"].str.startswith(name)] for name in families}
        return [name for name, own in forms.items() if len(own) and own.any() == rejecting]

    def _rejecting(self, *nulls: str) -> list[str]:
        """The tests of the residuals that reject one of `nulls`."""
        rows = self._rows[self._rows["reject"] & (self._rows["test"] != "Order")]
        return rows["test"][rows["null"].isin(nulls)].tolist()

    def _error(self) -> str:
        if np.isnan(self._d_error + self._d[0]):
            return ""
        orders = f"The error's order is about {self._d_error:.2f}, against {self._d[0]:.2f} for "
        orders += self._names[0]
        if self._rejecting("d = 0.5"):
            return f"{orders}: it is stationary."
        if self._rejecting("d = 1"):
            return f"{orders}: shocks to it die out, though it may not be stationary."
        if self._above_one:
            return f"{orders}: it wanders less than the series, but its shocks may be permanent."
        return f"{orders}. An error that adjusts slowly can look that persistent."

    @property
    def _orders_differ(self) -> bool:
        """Cointegration needs a regressor of at least y's order, and with one regressor no more."""
        excess, margin = self._d[0] - self._d[1:].max(), CLEAR_GAP * 2**0.5 * self._bse
        return bool((abs(excess) if len(self._d) == 2 else excess) > margin)

    @property
    def _error_is_lower(self) -> bool:
        """Whether the error's order is two standard errors below either side's, or not known."""
        return not min(self._d[0], self._d[1:].max()) - self._d_error <= 2 * self._bse

    def _no_gap(self) -> str:
        return (
            f"Nor is the error's order, {self._d_error:.2f}, clearly below both. The rejection "
            "may be chance, or one series may lead the other. If the lower order comes from "
            "noise, put that series on the left."
        )

    def _unequal(self) -> str:
        if not self._orders_differ:
            return ""
        highest = 1 + int(self._d[1:].argmax())
        orders = (
            f"The orders of {self._names[0]} and {self._names[highest]} differ, at "
            f"{self._d[0]:.2f} and {self._d[highest]:.2f}, and series of different orders cannot "
            "be cointegrated."
        )
        if not self.cointegrated:
            return orders
        return (
            f"{orders} But noise lowers an estimated order: trust the verdict if the two come "
            "together with a lower d_bandwidth."
        )

    def _against(self) -> str:
        """Why other tests may miss a relation that the joint test finds."""
        classical, memory = self._tests(_CLASSICAL, False), self._tests((_MEMORY,), False)
        reasons = []
        if self._above_one:
            reasons.append(
                f"{_subject(classical + memory, 'look')} for an error of order below 1, which "
                "between series of higher order it need not have."
            )
            if self._results[JOINT].lags < _CAUTIOUS_LAGS:
                reasons.append(
                    "But smooth series of order 1 can look like these: check with "
                    f"coint_test(y, x, lags={_CAUTIOUS_LAGS})."
                )
        else:
            if classical:
                reasons.append(
                    f"{_subject(classical, 'find')} no relation, perhaps for lack of power against "
                    "an error with long memory."
                )
            if memory:
                reasons.append(
                    f"{_MEMORY} finds no relation, as it takes slow adjustment for a unit root."
                )
        if reversed_null := self._rejecting("cointegration", "stable relation"):
            reasons.append(
                f"{_subject(reversed_null, 'reject')} a stable relation with a short-memory error: "
                "this error may have long memory, adjust slowly or shift."
            )
        return " ".join(["Some tests disagree.", *reasons]) if reasons else ""

    def _in_favour(self) -> str:
        """Why other tests may find a relation that the joint test does not."""
        found = self._tests((*_CLASSICAL, _MEMORY), True)
        if not found:
            return self._shift() if self._tests((_SHIFTED,), True) else ""
        claim = f"{_subject(found, 'find')} cointegration, on the premise that each series has "
        if self._reverts[0] or (self._reverts.any() and found == [_RANK]):
            first = int(self._reverts.argmax())
            return (
                f"{claim}a unit root. But {self._names[first]}, of order {self._d[first]:.2f}, "
                "seems to revert by itself, which then passes for a relation."
            )
        if self._joint is not None and self._joint.pvalues.get(UNIT_ROOTS, 0) > self._joint.alpha:
            return (
                f"{claim}exactly a unit root. Even on that premise the joint test does not, once "
                "it allows for the series' lags."
            )
        if self._undecided:
            return (
                f"{claim}exactly a unit root, which these data allow but cannot prove. If you "
                "know it from elsewhere, go by that result: it has more power, but noise in the "
                "series misleads it."
            )
        return (
            f"{claim}exactly a unit root. An order a little below 1 is enough to mislead such a "
            "test, and among so many tests some reject by chance."
        )

    def _shift(self) -> str:
        tests = [test for name, test in self._results.items() if name.startswith(_SHIFTED)]
        date = label_text(min(tests, key=lambda test: test.pvalue).break_date)
        return (
            f"{_SHIFTED} finds a relation whose level shifts after {date}, if the series have unit "
            "roots. If you know of an event at that time, pass a step dummy as deterministic=."
        )

    def _next_if_related(self) -> str:
        more = " select_structure shows which regressors matter." if len(self._names) > 2 else ""
        return (
            f"Next: {self._fit} estimates the relation, and tells slow adjustment from "
            f"memory.{more}"
        )

    def _next_after_break(self) -> str:
        return (
            "Next: look for the cause of that change. If it lies in one of the series, and the "
            f"other followed, {self._fit} estimates their relation."
        )

    def _next_if_not(self) -> str:
        if self._undecided:
            return (
                "Next: a longer sample would settle it. If theory says that the relation exists, "
                f"{self._fit} estimates it."
            )
        return (
            "Next: do not regress these levels on each other. Relate their differences instead, "
            "from fracdiff with the orders in the table. If theory says that another series "
            "adjusts, put that one on the left."
        )

    @property
    def _undecided(self) -> bool:
        """Whether the call is close, contradicted, or turns on a unit root that y may have."""
        if self._joint is None or self.cointegrated:
            return False
        if self._orders_forbid:
            return self._is_ruled_out
        premise_stands = not (self._reverts[0] or self._orders_differ)
        found = self._tests((*_CLASSICAL[:2], _MEMORY), True)
        return self._joint.verdict != "no evidence" or bool(premise_stands and found)


def _subject(tests: list[str], verb: str) -> str:
    """The tests' names with a verb that agrees with them."""
    *first, last = tests
    return f"{', '.join(first)} and {last} {verb}" if first else f"{last} {verb}s"
