"""Confidence sets: the values that a test does not reject.

A score is a test's statistic as a normal deviate, so that it grows about linearly away from the
estimate. Where a coefficient is weakly identified it levels off or falls again, and the set is
unbounded or split.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array

# score(which, values, most): each quantity's score at its value. Where `most` is finite, the value
# is only a probe, of which it matters whether the score exceeds that.
Score = Callable[[Array, Array, Array], Array]

# Distances from the estimate, in expected half-widths.
_FIRST, _PROBE = 1.15, 2.5
_NEAR_PROBES, _FAR_PROBES = [0.3, 0.6], [6.0, 30.0, 500.0]
# Farther out, the errors are nearly collinear, so a search often stalls and overstates the score.
_FARTHEST_REJECTION = 100.0
# A score this many times its target at the probe is growing as a regular one does.
_CLEARLY_REJECTED = 1.7
# Chords whose slopes differ by more than this factor may meet at a kink, so they bend no further.
_MOST_TURN = 2.0
_MAX_ROUNDS = 10
# A crossing still far off after so many rounds is a jump, whose bracket is then quartered.
_SMOOTH_ROUNDS = 2


@dataclass(frozen=True, eq=False)
class ScoreCurve:
    """The `scores` at increasing `values` of a quantity that lies within `limits`."""

    values: Array
    scores: Array
    limits: tuple[float, float] = (-np.inf, np.inf)

    def accepted(self, target: float) -> Array:
        """The pieces, (k, 2), on which the score is at most `target`."""
        inside = self.scores <= target
        ends = [self.limits[0]] * int(inside[0]), self.crossings(target)[1]
        return np.concatenate([*ends, [self.limits[1]] * int(inside[-1])]).reshape(-1, 2)

    def accepts(self, value: float, target: float) -> bool:
        """Whether the `value` lies in one of the `accepted` pieces."""
        return any(lower <= value <= upper for lower, upper in self.accepted(target))

    def hull(self, target: float) -> Array:
        """The ends of the shortest interval that holds all that is `accepted`."""
        return self.accepted(target).ravel()[[0, -1]]

    def is_open(self, target: float) -> bool:
        """Whether the first or the last value is accepted."""
        return bool(self.scores[[0, -1]].min() <= target)

    def crossings(self, target: float) -> tuple[Array, Array]:
        """The points after which the score crosses the `target`, and about where it does.

        That is on the chord between two points, bent by the parabolas through their neighbours.
        """
        values, scores = self.values, self.scores
        with np.errstate(all="ignore"):
            slopes, spans = np.diff(values) / np.diff(scores), scores[2:] - scores[:-2]
            turns = slopes[1:] / slopes[:-1]
            turns = np.where(turns > 0, turns.clip(1 / _MOST_TURN, _MOST_TURN), 1.0)
            before = np.r_[0, slopes[1:] * (1 - 1 / turns) / spans]
            after = np.r_[slopes[:-1] * (turns - 1) / spans, 0]
        at = np.flatnonzero(np.diff(scores <= target))
        left, right = target - scores[at], target - scores[at + 1]
        bend = np.nan_to_num((left * after[at] - right * before[at]) / (left - right))
        return at, values[at] + left * (slopes[at] + bend * right)

    def with_points(self, values: Array, scores: Array) -> "ScoreCurve":
        """The curve through further points, of which those that failed are left out."""
        kept = np.isfinite(scores)
        merged, first = np.unique(np.r_[self.values, values[kept]], return_index=True)
        return ScoreCurve(merged, np.r_[self.scores, scores[kept]][first], self.limits)


def trace(
    score: Score, centres: Array, scales: Array, is_slope: Array, target: float, precision: float
) -> list[ScoreCurve]:
    """The curve of each coefficient, from its estimate and its standard error.

    A term's set can have a distant piece only if a slope's has one, so it is sought only then.
    """
    curves = [ScoreCurve(np.array([centre]), np.zeros(1)) for centre in centres]
    sides = target * scales[:, None] * [-1, 1]
    first = np.hstack([_FIRST * sides, _PROBE * sides]) + centres[:, None]
    most = np.repeat([np.inf, _CLEARLY_REJECTED * target], 2)
    curves = extend(score, curves, list(first), np.tile(most, len(curves)))

    def probe(which: Array, values: Array, most: Array) -> Array:
        scores = score(which, values, most)
        is_distant = np.abs(values - centres[which]) > _FARTHEST_REJECTION * sides[which, 1]
        return np.where(is_distant & (scores > target), np.nan, scores)

    further = [
        centre + np.outer(_further_probes(curve, target), side).ravel()
        for curve, centre, side in zip(curves, centres, sides, strict=True)
    ]
    is_due, none = is_slope | [curve.is_open(target) for curve in curves], np.empty(0)
    now = [values if due else none for values, due in zip(further, is_due, strict=True)]
    curves = extend(probe, curves, now, target)
    if any(len(curve.accepted(target)) > 1 or curve.is_open(target) for curve in curves):
        curves = extend(probe, curves, list(map(np.setdiff1d, further, now)), target)
    return refine(score, curves, target, precision)


def _further_probes(curve: ScoreCurve, target: float) -> list[float]:
    """None for a regular curve. Beside an unbounded side, a rejected piece may lie close by."""
    if curve.is_open(target):
        return _FAR_PROBES + _NEAR_PROBES
    return _FAR_PROBES if curve.is_open(_CLEARLY_REJECTED * target) else []


def extend(
    score: Score, curves: list[ScoreCurve], values: Sequence[Array], most: Array | float = np.inf
) -> list[ScoreCurve]:
    """The `curves` through further `values` of each."""
    which = np.repeat(np.arange(len(curves)), [len(own) for own in values])
    if not len(which):
        return curves
    scores = score(which, np.concatenate(values), np.broadcast_to(most, which.shape))
    return [curve.with_points(values[j], scores[which == j]) for j, curve in enumerate(curves)]


def refine(
    score: Score, curves: list[ScoreCurve], target: float, precision: float
) -> list[ScoreCurve]:
    """Add points until each crossing of the `target` is known to a relative `precision`."""
    for done in range(_MAX_ROUNDS):
        values = [
            _next_points(curve, target, precision, done >= _SMOOTH_ROUNDS) for curve in curves
        ]
        if not any(map(len, values)):
            break
        curves = extend(score, curves, values)
    return curves


def _next_points(curve: ScoreCurve, target: float, precision: float, is_late: bool) -> Array:
    at, guesses = curve.crossings(target)
    left, right = curve.values[at], curve.values[at + 1]
    miss = np.abs(curve.scores[[at, at + 1]] - target).min(axis=0)
    # A score can jump where the choice of lags changes, and then only the bracket shrinks.
    distance = np.abs(guesses - curve.values[curve.scores.argmin()])
    is_open = (miss > precision * target) & (right - left > precision * distance)
    # Staying off the ends of a bracket shrinks it even where the score is far from linear.
    is_far = miss > 0.1 * target
    margin, is_jump = np.where(is_far, 0.2, 0.01) * (right - left), is_far & is_late
    quarters = np.linspace(left, right, 5)[1:-1, is_open & is_jump]
    return np.append(np.clip(guesses, left + margin, right - margin)[is_open & ~is_jump], quarters)
