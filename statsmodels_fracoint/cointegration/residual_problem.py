"""The checked options of a test on the residuals' order, and the orders of the series."""

from itertools import chain
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.residual_null import (
    regressor_innovations,
)
from statsmodels_fracoint.cointegration.engine.residual_order import (
    PARAMETRIC_METHODS,
    RESIDUAL_METHODS,
    ResidualOrder,
    differences_for,
)
from statsmodels_fracoint.cointegration.tested_series import (
    CLEAR_GAP,
    RelationSample,
    design_facts,
    read_design,
)
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.degenerate import check_variation
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_integer,
    check_orders,
    describe_trend,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize, project_out
from statsmodels_fracoint.core.numerics.trends import with_constant
from statsmodels_fracoint.memory.caveats import Caveats, describe_findings
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.memory.engine.examine import examine
from statsmodels_fracoint.memory.options import check_memory_options, read_bandwidth

_MIN_NOBS = 20
_MAX_LAGS = 24


class ResidualProblem:
    """The checked options for nulls up to `d_null` or one, and the `orders` of y and x.

    The caller knows the bandwidth by a `prefix`.
    """

    def __init__(
        self,
        data: RelationSample,
        method: Any,
        bandwidth: Any,
        lags: Any,
        d_exog: Any,
        d_null: float,
        prefix: str = "",
    ) -> None:
        check_choice("method", method, RESIDUAL_METHODS)
        lags, nobs = check_integer("lags", lags, 0, _MAX_LAGS), len(data.y)
        # A series has a level of its own, even if the relation has none.
        own_terms = read_design(data.sample).terms(with_constant(data.powers), nobs)
        check_enough(nobs, _MIN_NOBS + 3 * len(data.x) + len(own_terms) + 3 * lags)
        series = data.series
        check_variation(series, data.names, own_terms, quiet=True)
        known = np.append(np.nan, check_orders("d_exog", d_exog, data.names[1:], partial=True))
        basis = orthonormalize(np.vstack([data.terms, data.x])).vectors
        self.data, self.caveats, self.bandwidth = data, Caveats([], []), None
        if method in PARAMETRIC_METHODS:
            refuse_unused(
                f"with method={method!r}, which uses every frequency", bandwidth=bandwidth
            )
        else:
            number, rule = read_bandwidth(bandwidth, method, nobs, prefix)
            diff = differences_for(method, max(d_null, 1.0))
            spec = check_memory_options(nobs - lags, method, number, diff=diff, prefix=prefix)
            self.bandwidth = self._examine(
                project_out(data.y, basis), own_terms, spec, rule, prefix
            )
            self.bandwidth = min(self.bandwidth, (nobs - lags - diff) // 2)

        self.caveats.warnings.extend(data.left_in_warnings(patterns=method in PARAMETRIC_METHODS))
        warn(*self.caveats.warnings)
        self.notes = [*series_caveats(series, data.names), *chain(*self.caveats)]
        estimated = np.isnan(known)
        found = examine(
            series, own_terms, check_memory_options(nobs, "elw"), "default", drift=False
        )
        self.orders, self._order_bse = np.where(estimated, found.d, known), found.bse * estimated
        check_regular(np.isfinite(self.orders).all())
        self.innovations = regressor_innovations(data.x, own_terms, self.orders[1:], estimated[1:])
        self.estimator = ResidualOrder(
            basis, data.terms, method, self.bandwidth or nobs // 2, d_null, lags
        )

    def facts(self, differences: int) -> list[tuple[str, str]]:
        """The lines of a summary on the data and the settings."""
        method = self.estimator.method
        return [
            *self.data.facts(),
            ("Trend", describe_trend(self.data.powers)),
            *design_facts(self.data.sample),
            ("Method", RESIDUAL_METHODS[method]),
            *MemorySpec(method, self.bandwidth or 0, differences).facts(),
            ("Lags", str(self.estimator.lags)),
            ("Orders of the series", ", ".join(f"{order:.2f}" for order in self.orders)),
        ]

    def order_notes(self, verdict: str) -> list[str]:
        """The verdict's words presume I(1) series; say so when the data clearly disagree."""
        remedy, reach = "coint_test allows for the series' orders.", CLEAR_GAP * self._order_bse
        above, below = self.orders > 1 + reach, self.orders < 1 - reach
        if verdict == "no cointegration" and above[0] and above[1:].any():
            return [
                "The series have orders above 1, so errors of order 1 could still mean "
                f"cointegration. {remedy}"
            ]
        if verdict != "no cointegration" and below[0]:
            return [
                f"The order of {self.data.names[0]} is itself below 1, so the errors would revert "
                f"even without cointegration. {remedy}"
            ]
        return []

    def _examine(self, resid: Array, terms: Array, spec: MemorySpec, rule: str, prefix: str) -> int:
        """The residuals' bandwidth by `rule`. Warns of a peak or value that distorts the order."""
        found, sample = examine(resid[None], terms, spec, rule, drift=False), self.data.sample
        caveats = describe_findings(
            found, ["the residual"], sample.index, prefix=prefix, season=sample.seasonal_period
        )
        self.caveats = Caveats(*([text[0].upper() + text[1:] for text in kind] for kind in caveats))
        return int(found.bandwidth[0])


def check_regular(regular: Any) -> None:
    """Refuse data that left an order or its null distribution undefined."""
    if not regular:
        raise ValueError(
            "A series or the residuals follow an exact pattern, such as a cycle or the differences "
            "of a regressor, so there is no order to test. Remove that series."
        )
