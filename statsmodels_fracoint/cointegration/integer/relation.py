"""How the tests of one relation get from their statistic to a result."""

from dataclasses import dataclass
from typing import Any, TypeVar

from statsmodels_fracoint.cointegration.irregular import HIGHEST_USUAL_LEVEL, irregular_notes
from statsmodels_fracoint.cointegration.nulls.integer import NullModel
from statsmodels_fracoint.cointegration.nulls.source import NullSource
from statsmodels_fracoint.cointegration.reversion import reversion_notes
from statsmodels_fracoint.cointegration.tested_series import (
    RelationSample,
    design_facts,
    read_design,
)
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult

Result = TypeVar("Result", bound=HypothesisTestResult)


@dataclass(frozen=True)
class RelationTest:
    """A test that lacks only its statistic. `settings` are its lines in the summary.

    With `finds_relation`, a rejection is evidence of cointegration.
    """

    data: RelationSample
    null: NullModel
    source: NullSource
    settings: list[tuple[str, str]]
    finds_relation: bool = False

    def result(self, cls: type[Result], statistic: float, **fields: Any) -> Result:
        """Refer the `statistic` to its null distribution."""
        (null,), source = self.source.distributions([self.null])
        details = [*self.data.facts(), *design_facts(self.data.sample), *self.settings, source]
        series, names = self.data.series, self.data.names
        caveats = series_caveats(series, names)
        warn(*(left_in := self.data.left_in_warnings()))
        if self.finds_relation:
            caveats += self._doubts(null.pvalue(statistic).value)
        fields["notes"] = [*caveats, *left_in, *fields.get("notes", [])]
        return cls._from_null(statistic, null, nobs=len(self.data.y), details=details, **fields)

    def _doubts(self, pvalue: float) -> list[str]:
        """What else may have given so small a p-value. Of the series, only y's reversion can."""
        data = self.data
        notes = irregular_notes(data.series, data.terms, data.names, pvalue)
        if pvalue <= HIGHEST_USUAL_LEVEL:
            design = read_design(data.sample)
            notes += reversion_notes(data.series, data.names, data.powers, design, suspects=1)
        return notes
