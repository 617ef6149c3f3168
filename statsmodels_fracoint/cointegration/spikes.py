"""Spikes and jumps in words, and the warning of the tests and models that leave them in."""

import numpy as np
import pandas as pd
from scipy import ndimage

from statsmodels_fracoint.cointegration.engine.spike import Bridged, find_jump, without_spikes
from statsmodels_fracoint.core.inputs.dates import describe_row, label_text
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.memory.caveats import listed

# Out and back, such a spike outweighs all other changes. Heavy tails seldom do.
_SHARE_FOR_WARNING = 1 / 2


def spike_warnings(z: Array, terms: Array, time: Array, labels: pd.Index | None) -> list[str]:
    """A sentence if the series `z`, or the first one's deviation, have a dominant spike or jump."""
    bridged = without_spikes(z, terms, time, _SHARE_FOR_WARNING)
    if not bridged.rows.any():
        return jump_warnings(z, terms, time, labels)
    return [
        f"The data have {describe_spikes(z, bridged, labels)}. It outweighs all other changes, and "
        "can feign, hide or bias a relation. Check the values, or pass an impulse dummy for each "
        "of its rows as deterministic=."
    ]


def jump_warnings(z: Array, terms: Array, time: Array, labels: pd.Index | None) -> list[str]:
    """A sentence if one change dominates a series of `z`, or the first one's deviation."""
    if (row := find_jump(z, terms, time)) is None:
        return []
    remedy = (
        "If a series was rebased or split there, adjust it. Otherwise pass as deterministic= a "
        "column that is 0 before that row and 1 from there on."
    )
    if end := {1: "first", len(time) - 1: "last"}.get(row):
        remedy = f"Check the {end} row, or leave it out."
    return [
        f"The data have a jump {describe_row(labels, row)}. It outweighs all other changes, and "
        f"can feign, hide or bias a relation. {remedy}"
    ]


def describe_spikes(original: Array, bridged: Bridged, labels: pd.Index | None) -> str:
    """The peak of each spike, and the rows that its bridge spans."""
    series, rows = bridged
    labels = pd.RangeIndex(len(rows)) if labels is None else labels
    moved = (np.abs(original - series) / np.diff(series).std(axis=-1, keepdims=True)).max(axis=0)
    places = []
    for (run,) in ndimage.find_objects(ndimage.label(rows)[0]):
        first, last = (label_text(labels[row]) for row in (run.start, run.stop - 1))
        span = f" (from {first} to {last})" * (first != last)
        places.append(describe_row(labels, run.start + int(moved[run].argmax())) + span)
    return f"a spike {listed(places)}"
