"""Find nested cointegrating spaces by the sequence of tests in Hualde and Robinson (2010).

A set of series is *reducible* if some combination of them has a lower order than the highest
among them. At each level the common trends are a largest set that is not reducible; the other
series, less their regression on those trends, make the next level.

Which tests are run depends on the data, so the search takes one sample, (p, n). Its batch axis
is the candidates of a step.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import least_squares, residualize
from statsmodels_fracoint.core.numerics.spectra import band_coordinates
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.engine.whittle import information_ratio
from statsmodels_fracoint.structure.engine.equality import joint_equality, joint_equality_pvalue
from statsmodels_fracoint.structure.engine.hausman import robinson_score, separate_orders
from statsmodels_fracoint.structure.engine.long_run import (
    correlation,
    long_run_covariance,
    prefilter,
)
from statsmodels_fracoint.structure.engine.relation import RelationTest

# The papers' two tests get half of the level each, and the joint test a further quarter.
_JOINT_TEST_FACTOR = 4


class SearchSettings(NamedTuple):
    """The terms to remove, how to estimate orders, the narrow band, h(n) and the level.

    Any `relation` test is tried on the nulls that the papers' tests leave standing.
    """

    deterministic: Array
    memory: MemorySpec
    bandwidth: int
    trimming: float
    alpha: float
    relation: RelationTest | None


class Step(NamedTuple):
    """For each candidate, tests of the null that it and the `trends` are not reducible.

    `coint_pvalue` is NaN where that test was not needed.
    """

    trends: list[int]
    candidates: list[int]
    equality_statistic: Array
    equality_pvalue: Array
    hausman_statistic: Array
    hausman_pvalue: Array
    coint_pvalue: Array
    pvalue: Array


class Level(NamedTuple):
    """The columns that reach a level and their orders there.

    `steps` and `reducible`, the series that go on to the next level, are positions in `columns`.
    """

    columns: Array
    d: Array
    steps: list[Step]
    reducible: list[int]


def search_structure(x: Array, d: Array, settings: SearchSettings) -> list[Level]:
    """The levels, from the observed series with orders `d` inwards, until none is reducible."""
    terms, columns, levels = settings.deterministic, np.arange(len(x)), []
    while True:
        steps, reducible = _find_trends(x, d, settings)
        levels.append(Level(columns, d, steps, reducible))
        if not reducible:
            return levels
        band = band_coordinates(residualize(x, terms), settings.bandwidth)
        slopes = least_squares(band[reducible], np.delete(band, reducible, axis=0))[0]
        x, columns = x[reducible] - slopes @ np.delete(x, reducible, axis=0), columns[reducible]
        d = estimate_order(residualize(x, terms), terms, settings.memory)[0]


def ranks_of(levels: list[Level]) -> tuple[int, ...]:
    """The dimensions of the nested cointegrating spaces."""
    return tuple(len(level.columns) for level in levels[1:])


def close_calls(
    x: Array, levels: list[Level], settings: SearchSettings
) -> dict[float, tuple[int, ...]]:
    """The ranks at half and at twice the significance level, where they differ from `levels`."""
    pvalues = np.concatenate([step.pvalue for level in levels for step in level.steps])
    found = {
        alpha: ranks_of(search_structure(x, levels[0].d, settings._replace(alpha=alpha)))
        for alpha in (settings.alpha / 2, 2 * settings.alpha)
        if alpha < 1 and ((pvalues < alpha) != (pvalues < settings.alpha)).any()
    }
    return {alpha: ranks for alpha, ranks in found.items() if ranks != ranks_of(levels)}


def _find_trends(x: Array, d: Array, settings: SearchSettings) -> tuple[list[Step], list[int]]:
    """Start from the most persistent series, and add one until no other can join."""
    deterministic, memory = settings.deterministic, settings.memory
    random = residualize(x, deterministic)
    correlations = correlation(
        long_run_covariance(random, deterministic, memory, d, memory.bandwidth)
    )
    u = prefilter(random, deterministic, memory, d.max(keepdims=True))[0]
    trends = [int(d.argmax())]
    steps = []
    while candidates := [i for i in range(len(x)) if i not in trends]:
        step = _test_candidates(u, d, correlations, trends, candidates, settings)
        steps.append(step)
        # Berger's intersection-union test: all must reject, so each may use the whole level.
        if (standing := _standing_null(x, step, settings)) is None:
            break
        trends = [*trends, standing]
    return steps, candidates


def relation_pvalue(hausman: Array, joint: Array) -> Array:
    """For the two tests of a relation, by Simes' rule: if both reject they pool their levels.

    The `joint` test's p-value may be NaN.
    """
    both = np.maximum(hausman, joint) / (1 / 2 + 1 / _JOINT_TEST_FACTOR)
    return np.fmin(2 * hausman, np.minimum(_JOINT_TEST_FACTOR * joint, both))


def _standing_null(x: Array, step: Step, settings: SearchSettings) -> int | None:
    """The first candidate, by falling p-value, that the joint test does not reject either.

    That test's p-values are entered in `step`.
    """
    for row in np.argsort(-step.pvalue, kind="stable"):
        if settings.relation and step.pvalue[row] >= settings.alpha:
            level = settings.alpha / (_JOINT_TEST_FACTOR * _choices(step.trends))
            own = settings.relation.pvalue(x[[step.candidates[row], *step.trends]], level)
            step.coint_pvalue[row] = np.minimum(_choices(step.trends) * own, 1)
            related = relation_pvalue(step.hausman_pvalue[row], step.coint_pvalue[row])
            step.pvalue[row] = np.minimum(step.pvalue[row], related)
        if not step.pvalue[row] < settings.alpha:
            return step.candidates[row]
    return None


def _choices(trends: list[int]) -> int:
    """Earlier steps chose which member of a set is fitted by the rest. Two series are symmetric."""
    return len(trends) + 1 if len(trends) > 1 else 1


def _test_candidates(
    u: Array,
    d: Array,
    correlations: Array,
    trends: list[int],
    candidates: list[int],
    settings: SearchSettings,
) -> Step:
    m, count = settings.memory.bandwidth, len(trends)

    # The most persistent series goes last, where the others are compared with it.
    sets = np.array([[candidate, *trends[::-1]] for candidate in candidates])
    within = correlations[sets[:, :, None], sets[:, None, :]]
    equality = joint_equality(d[sets], within, m, settings.trimming)
    equality_pvalue = joint_equality_pvalue(equality, count + 1, m)

    # Robinson's test loses power with every correlated series added. The trends are taken to be
    # not cointegrated, so the one combination of them that best fits the candidate can stand in.
    band = band_coordinates(u, m)[:, 2:]
    fitted = least_squares(band[candidates], band[trends])[0] @ u[trends]
    pairs = np.stack([u[candidates], fitted], axis=1)
    score = robinson_score(pairs, separate_orders(pairs, m), m, real=True, pooled=False)
    tail = special.ndtr(-score / information_ratio(m) ** 0.5)
    hausman_pvalue = np.minimum(_choices(trends) * tail, 1)

    pvalue = np.minimum(2 * np.minimum(equality_pvalue, hausman_pvalue), 1)
    untested = np.full(len(candidates), np.nan)
    return Step(
        trends, candidates, equality, equality_pvalue, score, hausman_pvalue, untested, pvalue
    )
