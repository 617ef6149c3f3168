"""Caveats on estimated orders, worded once for every result that has them."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.core.inputs.dates import describe_row
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.memory.engine.bandwidth import FEWEST_CHOSEN
from statsmodels_fracoint.memory.engine.estimate import PERTURBED_METHODS, MemorySpec
from statsmodels_fracoint.memory.engine.examine import Findings
from statsmodels_fracoint.memory.engine.omitted import orders_around_trend, orders_without_season

# Of each kind, so many series get a sentence of their own.
_MOST_SENTENCES = 3
# A longer cycle is measured too roughly for its nearest whole number to be its period.
_LONGEST_NAMED_SEASON = 30
# Two series reach this with a correlation of 0.9.
_LEAST_EIGENVALUE = 0.1


class Caveats(NamedTuple):
    """Sentences that call for a warning, and those that need only appear in a summary."""

    warnings: list[str]
    notes: list[str]


def bound_notes(names: Sequence[str]) -> list[str]:
    """A note on the series whose estimated order sits on a search bound, if there are any."""
    if not names:
        return []
    return [
        f"The order of {listed(names)} sits on a search bound, so its standard error does not "
        "apply. Widen the bounds or reconsider the trend."
    ]


def range_caveats(
    found: Findings, names: Sequence[str], spec: MemorySpec, nobs: list[int]
) -> Caveats:
    """Sentences on the orders that lie where their method cannot measure them."""
    notes, bound = [], _named(spec.on_bound(found.d), names)
    if high := _named(found.d > spec.highest_order, names):
        symptom, remedy = beyond_range(spec)
        notes.append(f"The order of {listed(high)} {symptom}. {remedy}")
    if spec.method not in PERTURBED_METHODS:
        return Caveats(bound_notes(bound), notes)
    warnings = _shift_warnings(found, names, spec.diff, np.array(nobs))
    if bound:  # These methods' bounds cannot be widened.
        warnings.append(
            f"The order of {listed(bound)} sits on a search bound, so its standard error does "
            'not apply. Compare method="elw".'
        )
    return Caveats(warnings, notes)


def beyond_range(spec: MemorySpec) -> tuple[str, str]:
    """What to say of an order above the method's highest, and the remedy."""
    return (
        f"is above {spec.highest_order:g}, beyond the range of this method",
        f'Use diff={spec.diff + 1} or method="elw".',
    )


def formula_notes(spec: MemorySpec) -> list[str]:
    """A note if the user chose a published standard error that is known to be too small."""
    if spec.cov_type != "asymptotic" or spec.method not in PERTURBED_METHODS:
        return []
    return [
        "The limit's standard error is often too small in finite samples, so these intervals may "
        "cover too seldom. Leave out cov_type for wider ones."
    ]


def cluster_notes(factors: dict[int, float], names: Sequence[str]) -> list[str]:
    """A note on the series whose standard errors are too small by these `factors`."""
    if not factors:
        return []
    least, most = (f"{extreme(factors.values()):.1f}" for extreme in (min, max))
    return [
        f"The large shocks to {listed([names[k] for k in sorted(factors)])} come in clusters, so "
        f"the standard error of d should be {least if least == most else f'{least} to {most}'} "
        'times as large. Use cov_type="robust".'
    ]


def coherence_warnings(spectrum: Array) -> list[str]:
    """A warning if the matrix G of multivariate local Whittle is nearly singular."""
    scale = np.sqrt(spectrum.diagonal())
    least = np.linalg.eigvalsh(spectrum / np.outer(scale, scale))[0]
    if least > _LEAST_EIGENVALUE:
        return []
    return [
        f"The series move almost as one at low frequencies (their correlations have an eigenvalue "
        f"of {least:.2g}). If they are cointegrated, joint orders are biased down: check with "
        "coint_test, and take the series one at a time."
    ]


def describe_findings(
    found: Findings,
    names: Sequence[str],
    index: Any,
    *,
    prefix: str = "",
    season: int | None = None,
) -> Caveats:
    """Put the symptoms that `examine` found into words.

    `index` labels the rows: None, one index, or a list with one for each series. The caller's
    bandwidth option has a `prefix`. The `season` of the dates, if they have one, is the period
    suggested for any of its harmonics.
    """
    if not (found.peaks or found.influences or found.drifts):
        return Caveats([], [])
    option, rows, drifts = f"{prefix}bandwidth", {}, {}
    inside: dict[int, str] = {}
    avoided: dict[int, str] = {}
    distorted = set(found.distorted())
    for k, (period, clear, _) in found.peaks.items():
        subject = re.sub("^the ", "The ", names[k])
        cycle = f"{subject} has a seasonal peak, a cycle of about {period:.3g} periods"
        option_value = f"seasonal={_season_of(period, season)}"
        if k in found.leaks:
            (inside if k in distorted else avoided)[k] = (
                f"{cycle}, so its {option} stops short of it, at {found.bandwidth[k]}. Some of it "
                f"leaks in all the same: without the cycle the order is about "
                f"{found.leaks[k]:.2f}. Remove it with {option_value}."
            )
        elif k not in distorted:
            avoided[k] = (
                f"{cycle}, so its {option} stops short of it, at {found.bandwidth[k]}. If the "
                f"pattern is fixed, {option_value} removes it and frees the band; one that "
                "changes over time adds memory of its own."
            )
        else:
            narrower = f"; otherwise use a {option} of {clear} or less" * (clear >= FEWEST_CHOSEN)
            inside[k] = (
                f"{cycle}, inside the band, which distorts its order. If the pattern is fixed, "
                f"remove it with {option_value}{narrower}."
            )
    for k, (row, d, without) in found.influences.items():
        where = describe_row(index[k] if isinstance(index, list) else index, row)
        rows[k] = (
            f"One observation drives the order of {names[k]}: {d:.2f} with the value "
            f"{where}, and {without:.2f} with that interpolated. Check the value, transform the "
            "series, or pass a dummy for that row as deterministic=."
        )
    for k, ((narrow, wide), (first, last)) in found.drifts.items():
        cause = "Short-run dynamics" if last > first else "Noise or level shifts"
        check = f'{option}="auto"' if last > first else "spurious_memory_test"
        drifts[k] = (
            f"The order of {names[k]} moves with the {option} by more than chance: {first:.2f} "
            f"at {narrow} and {last:.2f} at {wide}. {cause} may bias it; see plot_memory() and "
            f"try {check}."
        )
    return Caveats(
        _first_few(inside, names, "a peak that distorts the order")
        + _first_few(rows, names, "an observation that drives the order"),
        _first_few(avoided, names, "a band that stops short of a peak")
        + _first_few(drifts, names, f"an order that moves with the {option}"),
    )


def season_warnings(
    x: Array,
    terms: Array,
    spec: MemorySpec,
    found: Findings,
    names: Sequence[str],
    time: Array,
    period: int | None,
    burn: int = 0,
) -> list[str]:
    """Name the rows of `x` whose order, as `found`, the season of their dates distorts."""
    sentences = {
        k: f"Without its seasonal pattern, the order of {names[k]} is {d:.2f} rather than "
        f"{found.d[k]:.2f}. Remove the pattern with seasonal={period}."
        for k, d in orders_without_season(x, terms, spec, found, time, period, burn).items()
    }
    return _first_few(sentences, names, "a seasonal pattern that distorts the order")


def trend_warnings(
    x: Array, terms: Array, spec: MemorySpec, found: Findings, names: Sequence[str], time: Array
) -> list[str]:
    """Name the rows of `x` whose order, as `found`, a linear trend distorts."""
    sentences = {
        k: f"Around a linear trend, the order of {names[k]} is {d:.2f} rather than "
        f'{found.d[k]:.2f}. If the series may drift, use trend="ct".'
        for k, d in orders_around_trend(x, terms, spec, found, time).items()
    }
    return _first_few(sentences, names, "a trend that distorts the order")


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and a count of the rest."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def _named(flagged: Array, names: Sequence[str]) -> list[str]:
    return [names[k] for k in flagged.nonzero()[0].tolist()]


def _shift_warnings(found: Findings, names: Sequence[str], diff: int, nobs: Array) -> list[str]:
    if not (swamped := _named(found.swamped(diff, nobs), names)):
        return []
    return [
        f"Level shifts outweigh the rest of {listed(swamped)} over most of the band, as a unit "
        'root would, so its order means little. Compare method="elw".'
    ]


def _season_of(period: float, season: int | None) -> int | str:
    if season and abs(season / period - max(1, round(season / period))) < 0.1:
        return season
    return round(period) if period < _LONGEST_NAMED_SEASON else "<its exact period>"


def _first_few(sentences: dict[int, str], names: Sequence[str], symptom: str) -> list[str]:
    """The first few series' `sentences`, and one that lists the rest with this `symptom`."""
    if not (series := sorted(sentences)):
        return []
    rest = [names[k] for k in series[_MOST_SENTENCES:]]
    more = [f"Also with {symptom}: {listed(rest)}."] if rest else []
    return [sentences[k] for k in series[:_MOST_SENTENCES]] + more
