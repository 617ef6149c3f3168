"""What the joint test finds in its data and allows for: a season, long cycles, spikes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.engine.cycle import find_cycles, waves
from statsmodels_fracoint.cointegration.engine.season import USUAL_PERIODS, find_season
from statsmodels_fracoint.cointegration.engine.spike import Bridged, without_spikes
from statsmodels_fracoint.cointegration.seasons import describe_cycles
from statsmodels_fracoint.cointegration.spikes import describe_spikes, jump_warnings
from statsmodels_fracoint.cointegration.tested_series import (
    RelationSample,
    check_random,
    read_design,
)
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.core.inputs.options import check_flag
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.inputs.terms import check_seasonal
from statsmodels_fracoint.core.numerics.arrays import Array

_MIN_NOBS = 24


@dataclass(frozen=True)
class Allowances:
    """The `series` of some `data` as they are tested, with y first, and their nonrandom `terms`.

    Those have the dummies of any seasonal `period`, and the waves of any `cycles`. The series
    differ from the data in the rows that are `bridged`.
    """

    data: RelationSample
    series: Array
    terms: Array
    period: int | None
    found_season: bool
    cycles: list[float]
    bridged: Array

    @classmethod
    def find(cls, read: Callable[[Any], RelationSample], seasonal: Any, bridge_spikes: Any) -> Self:
        """`read` gives the data with the dummies of a season."""
        data = read(seasonal)
        sample = data.sample
        read_design(sample)
        check_enough(sample.nobs, _MIN_NOBS + 4 * len(data.x) + len(data.terms))
        period = given = check_seasonal(seasonal, sample)
        periods = [sample.seasonal_period] if sample.seasonal_period else USUAL_PERIODS
        is_bridging = check_flag("bridge_spikes", bridge_spikes)
        # A spike can hide a season or a cycle, so they are sought beside a first, rough bridge.
        calm = _as_tested(data, data.terms, is_bridging).series
        if seasonal is None and (found := find_season(calm, sample.time, data.terms, periods)):
            # The first reading has issued the warnings, among them that a series is all season.
            with collected_warnings(), suppress(ValueError):
                data, period = read(found), found
            calm = _as_tested(data, data.terms, is_bridging).series
        cycles = find_cycles(calm, sample.time, data.terms) if seasonal is None or given else []
        terms = np.vstack([data.terms, waves(cycles, sample.time)])
        series, bridged = _as_tested(data, terms, is_bridging)
        return cls(data, series, terms, period, period != given, cycles, bridged)

    @property
    def spikes(self) -> pd.Index:
        """The labels of the rows that are `bridged`."""
        return self.data.sample.labels[self.bridged]

    @property
    def notes(self) -> list[str]:
        """A sentence on each thing that was found."""
        notes = []
        if self.found_season:
            notes.append(
                f"The data have a fixed seasonal pattern of period {self.period}, which is allowed "
                "for. seasonal=False leaves it in."
            )
        if self.cycles:
            notes.append(
                f"The data seem to have {describe_cycles(self.cycles)}. The joint test allows for "
                "it, unless seasonal=False. Other tests and fits need the sine and cosine of each "
                "wave in deterministic=."
            )
        if self.bridged.any():
            data, bridged = self.data, Bridged(self.series, self.bridged)
            spikes = describe_spikes(data.series, bridged, data.sample.labels)
            notes.append(
                f"The data have {spikes}, which could feign or hide a relation. It is bridged by a "
                "straight line, unless bridge_spikes=False. A fit needs an impulse dummy for each "
                "of its rows in deterministic=."
            )
        return notes + self.jumps

    @property
    def jumps(self) -> list[str]:
        """A sentence on any dominant jump, for which the test does not allow."""
        return jump_warnings(
            self.series, self.terms, self.data.sample.time, self.data.sample.labels
        )


def _as_tested(data: RelationSample, terms: Array, is_bridging: bool) -> Bridged:
    series, sample = data.series, data.sample
    if is_bridging and (bridged := without_spikes(series, terms, sample.time)).rows.any():
        # A copy that differs only in a spike would leave nothing to test.
        with collected_warnings(), suppress(ValueError):
            check_random(bridged.series, data.names, data.powers, sample)
            return bridged
    return Bridged(series, np.zeros(sample.nobs, bool))
