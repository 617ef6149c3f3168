"""The series' own orders, which the fractional tests need for their null distributions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from statsmodels_fracoint.cointegration.nulls.fractional import FractionalNull
from statsmodels_fracoint.cointegration.tested_series import design_facts, read_design
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_real, describe_trend, refuse_unused
from statsmodels_fracoint.core.inputs.sample import Sample
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_and_detrend
from statsmodels_fracoint.core.numerics.linalg import gram
from statsmodels_fracoint.core.numerics.spectra import band_coordinates
from statsmodels_fracoint.core.numerics.trends import Powers, with_constant
from statsmodels_fracoint.memory.caveats import bound_notes, describe_findings
from statsmodels_fracoint.memory.engine.estimate import DEFAULT_BOUNDS, estimate_order
from statsmodels_fracoint.memory.engine.examine import examine
from statsmodels_fracoint.memory.engine.whittle import information_ratio
from statsmodels_fracoint.memory.options import check_memory_options, read_bandwidth
from statsmodels_fracoint.memory.series import refuse_powerless

_WARNING_LEVEL = 0.001
_MOST_PERIODS_A_ROW = 10


@dataclass(frozen=True)
class SeriesOrders:
    """Each series' order, and the `covariance` of the differenced series at low frequencies.

    `bandwidth` is that of the estimates, and None if the order was given.
    """

    sample: Sample
    powers: Powers
    d: Array
    covariance: Array
    bandwidth: int | None
    notes: list[str]

    @property
    def common(self) -> float:
        """The mean order."""
        return float(self.d.mean())

    @property
    def high(self) -> Array:
        """The orders plus a standard error. At too low an order, a long swing passes for drift."""
        return self.d + (_standard_error(self.bandwidth) if self.bandwidth else 0.0)

    def null(self, statistic: Callable[[Array], Array], own_units: bool = False) -> FractionalNull:
        """Series like these that are not cointegrated, the highest order first."""
        order, design = np.argsort(-self.d, kind="stable"), read_design(self.sample)
        if self.sample.time[-1] > _MOST_PERIODS_A_ROW * self.sample.nobs:
            raise ValueError(
                "More than nine periods in ten are missing, which is too many to simulate. Use "
                "a coarser frequency, or a stretch with fewer gaps."
            )
        covariance = self.covariance[np.ix_(order, order)]
        # Neither a series' sign nor, as a rule, its scale may change the draws.
        scale = np.where(covariance[0] < 0, -1.0, 1.0) / np.sqrt(covariance.diagonal())
        values, vectors = np.linalg.eigh(covariance * np.outer(scale, scale))
        mixing = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
        mixing /= scale[:, None] if own_units else 1
        return FractionalNull(statistic, self.d[order], mixing, design, self.sample.nobs)

    def facts(self) -> list[tuple[str, str]]:
        """The data's and the orders' lines in a summary."""
        names = self.sample["data"].names
        orders = [("Order", f"{self.common:g} (given)")]
        if self.bandwidth:
            listed = ", ".join(f"{d:.2f}" for d in self.d)
            span = listed if len(names) <= 4 else f"{self.d.min():.2f} to {self.d.max():.2f}"
            orders = [("Orders", span), ("Order bandwidth", str(self.bandwidth))]
        return [
            ("Series", ", ".join(names) if len(names) <= 4 else str(len(names))),
            *self.sample.facts(),
            ("Trend", describe_trend(self.powers)),
            *design_facts(self.sample),
            *orders,
        ]

    def fields(self) -> dict[str, Any]:
        """The fields that every fractional test's result has."""
        columns = self.sample["data"]
        d = self.d if self.sample.index is None else pd.Series(self.d, columns.labels)
        return {"d": self.common, "d_series": d, "names": columns.names, "nobs": self.sample.nobs}


def read_orders(
    sample: Sample, powers: Powers, d: Any, d_bandwidth: Any, prefix: str = "d_"
) -> SeriesOrders:
    """The order `d` if it is given, and otherwise exact local Whittle estimates."""
    values, names = sample["data"].values, sample["data"].names
    if d is not None:
        refuse_unused("when d is given", d_bandwidth=d_bandwidth)
        orders = np.full(len(names), check_real("d", d, *DEFAULT_BOUNDS))
        return SeriesOrders(sample, powers, orders, np.eye(len(names)), None, [])
    # Without a constant, a level would be taken for memory.
    terms = read_design(sample).terms(with_constant(powers), sample.nobs)
    number, rule = read_bandwidth(d_bandwidth, "elw", sample.nobs, prefix)
    spec = check_memory_options(sample.nobs, "elw", number, prefix=prefix)
    found = examine(values, terms, spec, rule, drift=False)
    bands_differ = np.ptp(found.bandwidth) > 0
    spec = replace(spec, bandwidth=found.share_band())
    orders = estimate_order(values, terms, spec)[0] if bands_differ else found.d
    refuse_powerless(orders, names)
    band = band_coordinates(difference_and_detrend(values, terms, orders), spec.bandwidth)
    warnings, notes = describe_findings(
        found, names, sample.index, prefix=prefix, season=sample.seasonal_period
    )
    warnings += bound_notes([names[j] for j in np.flatnonzero(spec.on_bound(orders))])
    warnings += _unequal_notes(names, orders, _standard_error(spec.bandwidth))
    warn(*warnings)
    return SeriesOrders(sample, powers, orders, gram(band), spec.bandwidth, warnings + notes)


def _standard_error(bandwidth: int) -> float:
    """That of an order, in the finite form: the limit's is too small in a narrow band."""
    return 0.5 / (bandwidth * information_ratio(bandwidth)) ** 0.5


def _unequal_notes(names: list[str], d: Array, bse: float) -> list[str]:
    """Correlation only narrows the differences, so this test for independent series is safe."""
    if len(d) < 2 or special.chdtrc(len(d) - 1, len(d) * d.var() / bse**2) > _WARNING_LEVEL:
        return []
    low, high = d.argmin(), d.argmax()
    return [
        f"The orders differ, from {d[low]:.2f} for {names[low]} to {d[high]:.2f} for "
        f"{names[high]}, and the test is for series of one order. It may then miss a relation. "
        "Use select_structure, or lower the orders' bandwidth if some series are noisy."
    ]
