"""What stands against a gap that a fit has found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import is_stale
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.memory.engine.examine import examine
from statsmodels_fracoint.memory.engine.sandwich import burst_factors
from statsmodels_fracoint.triangular.engine.evidence import (
    LARGEST_FALSE_GAP,
    LOWEST_FALSE_ORDER,
    break_explains_gap,
    cycle_explains_gap,
    dynamics_explain_gap,
    exceeds_order,
    lags_explain_gap,
    may_feign_wide_gap,
    terms_of_series,
)
from statsmodels_fracoint.triangular.engine.gaps import Gap
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.data_checks import plain_spec

_ONE_SIDED_5_PERCENT = 1.645


@record
@dataclass(frozen=True)
class Doubt:
    """The `order` of a `relation`'s error, which is not significantly below that of a `series`.

    That is the error of another equation or, if the two numbers are equal, the left side itself.
    If the doubt arises only once something else is allowed for, that is its `cause`.
    """

    relation: int
    series: int
    order: float
    cause: str = ""


def find_doubts(
    system: System,
    data: SystemData,
    errors: Array,
    settings: Mapping[str, Any],
    d: Array,
    gaps: list[Gap],
) -> list[Doubt]:
    """Compare each relation's error with its left side and its regressors, by one yardstick.

    That is exact local Whittle, whatever the fit used: a fixed order is no evidence, and a
    parametric one can be low only because a root near one stands in for it.
    """
    z, burn, bandwidth = data.series, settings["burn"], settings.get("d_bandwidth")
    spec = MemorySpec("elw", bandwidth) if bandwidth else plain_spec(z.shape[-1], burn)
    rule = "given" if bandwidth else "default"
    is_plain = bool(bandwidth) and settings["d_method"] == "elw" and "d_kwds" not in settings
    measured = [is_plain and known is None for known in settings["d"]]
    is_suspect = cache(lambda j: may_feign_wide_gap((errors[j], system.terms[j]), float(d[j])))
    doubts = []
    for i in sorted({gap.relation for gap in gaps}):
        order, m = d[i], spec.bandwidth
        if not measured[i]:
            own = examine(errors[i, None], system.terms[i], spec, rule, burn, drift=False)
            order, m = own.d[0], int(own.bandwidth[0])
        # Each further regressor absorbs a low frequency, and so lowers any error's order.
        allowance = (len(system.equations[i].regressors) - 1) / m
        bar = order + allowance + _ONE_SIDED_5_PERCENT / (2 * m) ** 0.5
        if np.isnan(bar) or not exceeds_order(z[i], terms_of_series(system, i), bar, m, burn):
            doubts.append(Doubt(i, i, float(order)))
            continue
        yardstick = _Yardstick(system, data, errors, is_suspect, burn, m, i, float(order), bar)
        sources = [gap.source for gap in gaps if gap.relation == i]
        found = [
            yardstick.doubt(j, d[j], measured[j], measured[i] and measured[j]) for j in sources
        ]
        doubts += [doubt for doubt in found if doubt]
        if not all(found) and yardstick.has_misleading_lags():
            doubts.append(Doubt(i, i, float(order), "the lags that these series have"))
    return doubts


@dataclass(frozen=True)
class _Yardstick:
    """The `order` of a `relation`'s error at `m` frequencies, and the `bar` for a higher one."""

    system: System
    data: SystemData
    errors: Array
    is_suspect: Callable[[int], bool]
    burn: int
    m: int
    relation: int
    order: float
    bar: float

    def doubt(self, j: int, d: float, is_measured: bool, is_compared: bool) -> Doubt | None:
        """On the gap to the source `j`, whose order in the fit is `d`.

        That order `is_measured` if it comes from this yardstick. If the error's does too, the
        gap's own interval has made the comparison, and it `is_compared`.
        """
        i, z, time = self.relation, self.data.series, self.data.time
        error, source = ((self.errors[k], self.system.terms[k]) for k in (i, j))
        band, doubt = (self.m, self.burn), partial(Doubt, i, j, self.order)
        safe = max(self.order + LARGEST_FALSE_GAP, self.bar)
        is_wide = d > safe if is_measured else exceeds_order(*source, safe, *band)
        if is_wide and not self.is_suspect(j):
            return None
        # Dynamics cannot feign a wide gap.
        if not is_wide:
            if not (is_compared or exceeds_order(*source, self.bar, *band)):
                return doubt()
            # A stale series is noisy for certain, whatever a criterion finds.
            stale = is_stale(z[[i, j]]).any()
            if stale or dynamics_explain_gap(error, source, self.order, self.burn):
                return doubt("a lag, noise or stale values")
            if self._bursts_explain_gap(j):
                return doubt("bursts of large shocks or outliers")
        if break_explains_gap(z[i], source, time, self.bar, *band):
            return doubt("a break or curve that the series share")
        order = max(d, self.bar) if is_measured or is_wide else self.bar
        if cycle_explains_gap(source, order, time, self.bar, *band):
            return doubt(f"a long cycle in {self.data.layout.names[j]}")
        return None

    def has_misleading_lags(self) -> bool:
        """Whether the error may be a random walk among unrelated series with rich dynamics."""
        i, data = self.relation, self.data
        z = data.series[[i, *self.system.equations[i].regressors]]
        terms = self.system.terms[i]
        return self.order > LOWEST_FALSE_ORDER and lags_explain_gap(z, terms, data.time, self.burn)

    def _bursts_explain_gap(self, j: int) -> bool:
        """Whether the gap is within a margin that grows with the orders' standard errors."""
        errors, terms = self.errors, self.system.terms
        factors = [burst_factors(errors[k, None], terms[k])[0] for k in (self.relation, j)]
        factor = np.mean(np.square(factors)) ** 0.5
        bar = self.bar + (factor - 1) * _ONE_SIDED_5_PERCENT / (2 * self.m) ** 0.5
        return factor > 1 and not exceeds_order(errors[j], terms[j], bar, self.m, self.burn)
