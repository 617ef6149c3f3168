"""The result of a hypothesis test."""

from dataclasses import dataclass, field
from typing import Any, Self

from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary, number
from statsmodels_fracoint.core.simulation.null import NullDistribution

LEVELS = {"10%": 0.10, "5%": 0.05, "1%": 0.01}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class HypothesisTestResult(Summarized, Storable):
    """A test statistic with its p-value, its critical values and both hypotheses in words.

    Attributes
    ----------
    name : str
        The name of the test.
    statistic : float
        The test statistic.
    pvalue : float
        The p-value, from the same distribution as the critical values.
    pvalue_bound : str
        "<" or ">" if the statistic lies beyond a table's end, so that `pvalue` is only a bound;
        otherwise empty.
    critical_values : dict
        The critical values at "10%", "5%" and "1%".
    null_hypothesis, alternative_hypothesis : str
        The hypotheses in words.
    details : list of (str, str)
        The sample and the settings, as the summary shows them.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> test = fc.order_equality_test(fc.datasets.load_treasury_yields())
    >>> isinstance(test, fc.HypothesisTestResult), list(test.critical_values)
    (True, ['10%', '5%', '1%'])
    """

    name: str
    statistic: float
    pvalue: float
    critical_values: dict[str, float]
    null_hypothesis: str
    alternative_hypothesis: str
    pvalue_bound: str = ""
    details: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def _from_null(cls, statistic: float, null: NullDistribution, **fields: Any) -> Self:
        """Build the result, taking the p-value and the critical values from `null`."""
        pvalue, bound = null.pvalue(statistic)
        return cls(
            statistic=float(statistic),
            pvalue=pvalue,
            pvalue_bound=bound,
            critical_values={label: null.critical_value(level) for label, level in LEVELS.items()},
            **fields,
        )

    def summary(self) -> Summary:
        """The settings, the statistic, the p-value and the critical values, as tables."""
        summary = Summary(self.name)
        if self.details:
            summary.add_facts(self.details)
        summary.add_table(
            ["Statistic", "P-value", *(f"Critical {label}" for label in self.critical_values)],
            [
                [
                    number(self.statistic),
                    format_pvalue(self.pvalue, self.pvalue_bound),
                    *self.critical_values.values(),
                ]
            ],
        )
        return summary.add_notes([*self._hypotheses, *self.notes])

    @property
    def _hypotheses(self) -> list[str]:
        return [f"Null: {self.null_hypothesis}", f"Alternative: {self.alternative_hypothesis}"]


def format_pvalue(pvalue: float, bound: str = "") -> str:
    """A p-value for a table, shown as a bound where it is one."""
    return f"{bound} {pvalue:.4g}" if bound else f"{pvalue:.4f}"
