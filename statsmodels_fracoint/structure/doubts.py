"""What may have feigned the relations that `select_structure` found, or hidden others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from statsmodels_fracoint.cointegration.engine.cycle import find_cycles
from statsmodels_fracoint.cointegration.engine.shared_break import find_shared_break
from statsmodels_fracoint.cointegration.engine.spike import without_spikes
from statsmodels_fracoint.cointegration.irregular import irregularities
from statsmodels_fracoint.cointegration.seasons import cycle_warnings, large_season_warnings
from statsmodels_fracoint.cointegration.spikes import describe_spikes
from statsmodels_fracoint.cointegration.tested_series import CLEAR_GAP
from statsmodels_fracoint.cointegration.verdict import break_note, verdict_of
from statsmodels_fracoint.memory.caveats import Caveats
from statsmodels_fracoint.structure.engine.relation import RelationTest
from statsmodels_fracoint.structure.engine.search import Level, SearchSettings
from statsmodels_fracoint.structure.joint_series import JointSeries


def find_doubts(series: JointSeries, first: Level, settings: SearchSettings) -> Caveats:
    """On the relations among the observed series, which the `first` level of the search has."""
    notes, time, terms = [], series.sample.time, series.terms.values
    bridged = without_spikes(series.x, terms, time)
    warnings = large_season_warnings(bridged.series, terms, time, series.sample.labels)
    if first.reducible and not warnings:
        warnings = cycle_warnings(find_cycles(bridged.series, time, terms))
    if test := settings.relation:
        warnings += _break_warnings(replace(series, x=bridged.series), first, test, settings.alpha)
        warnings += _irregular_warnings(series, first, test, settings.alpha)
        if bridged.rows.any():
            notes.append(
                f"The data have {describe_spikes(series.x, bridged, series.sample.labels)}. Only "
                "coint_test bridges it; the other tests and the model need impulse dummies in "
                "deterministic=."
            )
    return Caveats(warnings, notes)


def _break_warnings(
    series: JointSeries, level: Level, test: RelationTest, alpha: float
) -> Iterator[str]:
    """For each relation of which no evidence is left beside the dummy of a shared break."""
    trends = np.delete(series.x, level.reducible, axis=0)
    for i in level.reducible:
        z = np.vstack([series.x[i], trends])
        if found := find_shared_break(z, test.deterministic, test.time):
            beside = replace(test, deterministic=np.vstack([test.deterministic, found.dummy]))
            if verdict_of(pvalue := beside.pvalue(z, alpha), alpha) == "no evidence":
                note = break_note(series.sample.labels, found, pvalue, is_decisive=True)
                yield f"For {series.names[i]} on the common trends: {note}"


def _irregular_warnings(
    series: JointSeries, level: Level, test: RelationTest, alpha: float
) -> Iterator[str]:
    """For each relation in irregular series that only the papers' tests find."""
    trends = [j for j in range(len(series.x)) if j not in level.reducible]
    # A series of clearly lower order is a relation by itself, which coint_test does not look for.
    gap_error = max(series.clusters.values(), default=1) / (2 * series.bandwidth) ** 0.5
    lowest = level.d.max() - CLEAR_GAP * gap_error
    for i in (i for i in level.reducible if level.d[i] > lowest):
        z, names = series.x[[i, *trends]], [series.names[j] for j in (i, *trends)]
        symptoms = irregularities(z, series.terms.values, names)
        if symptoms and verdict_of(pvalue := test.pvalue(z, alpha), alpha) == "no evidence":
            yield (
                f"The relation of {names[0]} to the common trends may be false. The data have "
                f"{symptoms}, which mislead the Hausman test and that of equal orders, and "
                f"coint_test finds no evidence of it (p = {pvalue:.2g})."
            )
