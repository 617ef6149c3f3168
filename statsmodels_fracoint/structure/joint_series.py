"""Read several series whose orders of integration are estimated and compared."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.degenerate import check_system
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_integer,
    check_real,
    describe_trend,
)
from statsmodels_fracoint.core.inputs.sample import (
    Sample,
    check_count,
    check_distinct,
    check_enough,
    read_sample,
)
from statsmodels_fracoint.core.inputs.terms import Terms, read_terms
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import norm, residualize
from statsmodels_fracoint.core.numerics.spectra import band_coordinates
from statsmodels_fracoint.core.numerics.trends import Powers
from statsmodels_fracoint.memory.caveats import Caveats, describe_findings, listed
from statsmodels_fracoint.memory.engine.estimate import MEMORY_METHODS, MemorySpec, estimate_order
from statsmodels_fracoint.memory.engine.examine import Findings, examine, find_clusters
from statsmodels_fracoint.memory.options import check_memory_options, read_bandwidth
from statsmodels_fracoint.structure.engine.equality import (
    default_trimming,
    joint_equality,
    joint_equality_pvalue,
)
from statsmodels_fracoint.structure.engine.long_run import correlation, long_run_covariance

# Below this, the inverse of a long-run correlation matrix keeps fewer than four digits.
_SMALLEST_EIGENVALUE = 1e-12


@dataclass(frozen=True)
class JointSeries:
    """Checked series `x`, (p, n), with their deterministic terms and the estimator of d.

    The bandwidth in `spec` is where the `rule` of `examine` starts; `bandwidth` is the one in use.
    """

    sample: Sample
    x: Array
    names: list[str]
    terms: Terms
    spec: MemorySpec
    rule: str

    @cached_property
    def findings(self) -> Findings:
        """Each series' order at the bandwidth that suits it, and what undermines that."""
        self.check_band("d_bandwidth", self.spec.bandwidth)
        return examine(self.x, self.terms.values, self.spec, self.rule, drift=False)

    @cached_property
    def clusters(self) -> dict[int, float]:
        """By series, the factor by which bursts of large shocks raise an order's standard error."""
        return find_clusters(self.x, self.terms.values, self.spec, self.findings)

    @cached_property
    def bandwidth(self) -> int:
        """The frequencies in the estimated orders: the fewest that any series can afford."""
        return max(int(self.findings.bandwidth.min()), len(self.x) + 2)

    @cached_property
    def orders(self) -> Array:
        """The estimated order of each series, unless the series are too nearly collinear."""
        d, bandwidth = self.findings.d, self.bandwidth
        if (self.findings.bandwidth != bandwidth).any():
            shared = replace(self.spec, bandwidth=bandwidth)
            d = estimate_order(self.x, self.terms.values, shared)[0]
        self.require_finite(d)
        # In levels, sound relations leave tiny remainders too; after filtering they do not.
        common = self.correlations(d.mean(keepdims=True), bandwidth)
        eigenvalues, eigenvectors = np.linalg.eigh(common)
        if eigenvalues[0] < _SMALLEST_EIGENVALUE:
            involved = compress(self.names, np.abs(eigenvectors[:, 0]) > 1e-4)
            raise ValueError(
                f"{', '.join(map(repr, involved))} are collinear at low frequencies, to within "
                "rounding error. Remove one of them."
            )
        return d

    @cached_property
    def own_correlations(self) -> Array:
        """The long-run correlations of the series, each differenced by its own order."""
        return self.correlations(self.orders, self.bandwidth)

    def correlations(self, d: Array, bandwidth: int) -> Array:
        """The long-run correlations of the series differenced by `d`."""
        return correlation(long_run_covariance(self.x, self.terms.values, self.spec, d, bandwidth))

    def caveats(self) -> Caveats:
        """What undermines the estimated orders."""
        found = replace(self.findings, bandwidth=np.full(len(self.x), self.bandwidth))
        index, season = self.sample.index, self.sample.seasonal_period
        warnings, notes = describe_findings(found, self.names, index, prefix="d_", season=season)
        if self.clusters:
            notes.append(
                f"The large shocks to {listed([self.names[j] for j in sorted(self.clusters)])} "
                f"come in bursts, so the orders are up to {max(self.clusters.values()):.1f} times "
                "as uncertain as this method assumes. It then finds unequal orders and relations "
                'too often: check with estimate_memory(cov_type="robust") and coint_test.'
            )
        return Caveats(range_notes(self.orders, self.names, self.spec) + warnings, notes)

    def narrow_band(self, exponent: float) -> int:
        """A default of n^`exponent` frequencies, short of any seasonal peak."""
        clear = [peak.clear for peak in self.findings.peaks.values()]
        return max(min([int(self.sample.nobs**exponent), *clear]), len(self.x) + 2)

    def unequal_order_notes(self, remedy: str) -> list[str]:
        """A note if the common order that a method assumes is rejected at 1%."""
        m, trimming = self.bandwidth, default_trimming(self.sample.nobs)
        statistic = joint_equality(self.orders, self.own_correlations, m, trimming)
        if joint_equality_pvalue(statistic, len(self.x), m) >= 0.01:
            return []
        return [
            f"This method assumes equal orders, which order_equality_test rejects at 1%. {remedy}"
        ]

    def by_series(self, values: Array) -> Any:
        """A value for each series, labelled if the input was."""
        if self.sample.index is None:
            return values
        return pd.Series(values, index=self.sample["data"].labels)

    def facts(self, estimated: bool = True) -> list[tuple[str, str]]:
        """The lines of a summary on the sample and on the orders, if they are `estimated`."""
        facts = [("Orders", MEMORY_METHODS[self.spec.method])]
        if estimated:
            facts.append(("Order bandwidth", str(self.bandwidth)))
        if self.spec.diff:
            facts.append(("Differences", str(self.spec.diff)))
        facts.append(("Trend", describe_trend(self.terms.powers)))
        if self.terms.period:
            facts.append(("Seasons", str(self.terms.period)))
        if given := self.sample.arguments.get("deterministic"):
            facts.append(("Other terms", str(len(given.names))))
        return [*facts, *self.sample.facts()]

    def check_band(self, name: str, bandwidth: Any) -> int:
        """Enough frequencies for a nonsingular spectral matrix, with power in every series."""
        count, usable = len(self.x), self.sample.nobs - self.spec.diff
        why = f"with {count} series of {usable} observations"
        bandwidth = check_integer(name, bandwidth, count + 2, usable // 2, why)
        differenced = np.diff(self.x, self.spec.diff)
        power = norm(band_coordinates(differenced, bandwidth)[:, 2:])
        silent = power < 1e-9 * norm(residualize(differenced, np.ones((1, usable))))
        if silent.any():
            raise ValueError(
                f"{self.names[silent.argmax()]!r} has no power at the lowest {bandwidth} "
                "frequencies, as happens with an exactly periodic series. Remove it."
            )
        return bandwidth

    def check_trimming(self, trimming: Any) -> float:
        """Robinson and Yajima's h(n)."""
        if trimming is None:
            return default_trimming(self.sample.nobs)
        return check_real("trimming", trimming, 0, 1)

    def require_finite(self, *values: Array | float) -> None:
        """Refuse to report statistics that could not be computed."""
        if not all(np.isfinite(value).all() for value in values):
            raise ValueError(
                f"The statistics are undefined for {', '.join(map(repr, self.names))}. Remove any "
                "series that is deterministic at low frequencies."
            )


def read_joint_series(
    data: Any,
    powers: Powers,
    deterministic: Any,
    seasonal: Any,
    d_method: Any,
    d_bandwidth: Any,
    diff: Any,
    missing: Any,
) -> JointSeries:
    """Check the data and the options that the tests of a system's structure share."""
    sample = read_sample(missing, data=data, deterministic=deterministic)
    columns = sample["data"]
    check_count(columns, "data", lowest=2)
    check_distinct(columns.names)
    # The statistics rest on the local Whittle variance, which the other estimators do not have.
    check_choice("d_method", d_method, ("elw", "lw"))
    number, rule = read_bandwidth(d_bandwidth, d_method, sample.nobs, prefix="d_")
    spec = check_memory_options(sample.nobs, d_method, number, diff=diff, prefix="d_")
    check_enough(sample.nobs, 2 * (len(columns.names) + len(powers) + 2) + spec.diff)
    terms = read_terms(sample, powers, seasonal)
    check_enough(sample.nobs, 2 * (len(columns.names) + len(terms.names) + 2) + spec.diff)
    # A series must be more than a straight line, or the polynomial that differencing removes.
    removed = read_terms(sample, tuple(sorted({*powers, *range(max(spec.diff, 1) + 1)})), seasonal)
    check_system(columns.values, columns.names, removed.values, removed.names)
    return JointSeries(sample, columns.values, columns.names, terms, spec, rule)


def range_notes(d: Array, names: Sequence[str], spec: MemorySpec) -> list[str]:
    """Notes on the estimates that lie where their distribution is not the one assumed."""
    remaining = d - spec.diff
    faults = {
        "sits on a search bound, so the results are unreliable. Reconsider the trend, or "
        "difference or cumulate the data.": spec.on_bound(d),
        f"is outside the range {spec.diff - 0.5:g} to {spec.diff + 0.75:g}, in which local "
        'Whittle is normal. Change diff, or use d_method="elw".': (spec.method == "lw")
        & ((remaining <= -0.5) | (remaining >= 0.75)),
    }
    return [
        f"The order of {', '.join(compress(names, faulty))} {fault}"
        for fault, faulty in faults.items()
        if faulty.any()
    ]
