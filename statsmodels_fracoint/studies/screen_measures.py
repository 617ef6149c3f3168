"""Test and fit the pairs of a universe, in batches of those that share their periods."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import pooled_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.unit_roots import (
    UnitRootEvidence,
    needs_unit_roots,
)
from statsmodels_fracoint.cointegration.engine.shared_break import find_shared_break
from statsmodels_fracoint.cointegration.engine.spike import without_spikes
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import (
    DEPENDENCE_TOLERANCE,
    norm,
    orthonormalize,
    residualize,
)
from statsmodels_fracoint.core.numerics.trends import Powers
from statsmodels_fracoint.core.simulation.runner import run_parts
from statsmodels_fracoint.studies.engine.pairs import ESTIMATES, pair_estimates, pair_ratios
from statsmodels_fracoint.studies.screen_columns import Universe, by_span
from statsmodels_fracoint.triangular.inputs.fit_options import check_fit_options
from statsmodels_fracoint.triangular.inputs.layout import Layout, terms_at
from statsmodels_fracoint.triangular.inputs.system_data import not_spanned

# Pairs whose spans differ by less than a factor of two share about this many draws.
_POOLED_DRAWS = 5000
# A second test, for a break or for rich dynamics, shares this part of them: it concerns few pairs.
_SHARE_OF_RETESTS = 1 / 5
_FLOATS_A_TASK = 2**17
# What rounding to six figures leaves of a copy, as a share of its variation.
_COPY_TOLERANCE = 1e-5
_RATIOS = 4
_Work = Callable[[Array, int], Array]


class _Batch(NamedTuple):
    """The series `z` of some `members` of a task, and the number of rows `bridged` in each."""

    members: Array
    z: Array
    terms: Array
    time: Array
    bridged: Array


@dataclass(frozen=True)
class Screen:
    """The settings of `screen_pairs`. Those of `run` are the runner's."""

    universe: Universe
    powers: Powers
    method: str
    bridge_spikes: bool
    alpha: float
    seed: int
    run: dict[str, Any]

    def measure(self, pairs: pd.DataFrame) -> pd.DataFrame:
        """The estimates and p-values of `pairs` that share one null distribution."""
        rows = self._map(self._test_and_fit, pairs, -(-_POOLED_DRAWS // len(pairs)))
        columns = [*ESTIMATES, "bridged"]
        found = pd.DataFrame(rows[:, : len(columns)], pairs.index, columns)
        found["pvalue"] = _pvalues(rows[:, len(columns) :])
        rejected = pairs[found["pvalue"] <= self.alpha]
        beside_break = self._retest(rejected, self._find_breaks, self._test_beside_break)
        for_unit_roots = self._retest(rejected, self._find_rich, self._test_unit_roots)
        found["shared_break"] = found.index.isin(beside_break.index)
        for pvalues in (beside_break, for_unit_roots):
            found["pvalue"] = np.fmax(found["pvalue"], pvalues.reindex(found.index))
        return found

    def _retest(self, pairs: pd.DataFrame, find: _Work, test: _Work) -> pd.Series:
        """The p-values of a second `test`, for those of the `pairs` that `find` picks."""
        if len(pairs):
            pairs = pairs[self._map(find, pairs, 0)]
        if not len(pairs):
            return pd.Series(dtype=float)
        draws = int(np.ceil(_SHARE_OF_RETESTS * _POOLED_DRAWS / len(pairs)))
        return pd.Series(_pvalues(self._map(test, pairs, draws)), pairs.index)

    def _map(self, work: _Work, pairs: pd.DataFrame, draws: int) -> Array:
        """A row for each of the `pairs`, from `work` on the positions of some and the `draws`."""
        return run_parts(
            partial(_work_on_part, work, pairs[["first", "second"]].to_numpy(), draws),
            len(pairs),
            size=max(1, _FLOATS_A_TASK // (int(pairs["nobs"].max()) * (1 + draws))),
            label="Screening",
            unit="pairs",
            **self.run,
        )

    def _test_and_fit(self, positions: Array, draws: int) -> Array:
        """The `ESTIMATES`, the rows bridged, and then the ratios in the data and in the draws."""
        rng = np.random.default_rng([self.seed, *positions[0]])
        found = np.full((len(positions), len(ESTIMATES) + 1 + _RATIOS * (1 + draws)), np.nan)
        for members, z, terms, time, bridged in self._batches(positions):
            ratios = pair_ratios(Evidence.of(z, terms, time), draws, rng)
            estimates = self._fit(z, ratios[:, 0], terms[len(self.powers) :], time)
            found[members] = np.c_[estimates, bridged, ratios.reshape(len(z), -1)]
        return found

    def _fit(self, z: Array, ratios: Array, dummies: Array, time: Array) -> Array:
        names = [f"dummy{j}" for j in range(len(dummies))]
        of_x = not_spanned(tuple(sorted({*self.powers, 1.0})), dummies, time)
        layout = Layout(["y", "x"], [(1,), ()], [self.powers, of_x], "", names, [])
        system, options = layout.system(dummies, time), {"method": self.method, "pool": False}
        spec, _ = check_fit_options(layout, system, len(time), options)
        return pair_estimates(z, ratios, system, spec)

    def _find_breaks(self, positions: Array, draws: int) -> Array:
        found = np.zeros(len(positions), bool)
        for members, z, terms, time, _ in self._batches(positions):
            found[members] = [bool(find_shared_break(pair, terms, time)) for pair in z]
        return found

    def _test_beside_break(self, positions: Array, draws: int) -> Array:
        rng = np.random.default_rng([self.seed, *positions[0]])
        found = np.full((len(positions), _RATIOS * (1 + draws)), np.nan)
        for members, z, terms, time, _ in self._batches(positions):
            for member, pair in zip(members, z, strict=True):
                if shared := find_shared_break(pair, terms, time):
                    evidence = Evidence.of(pair[None], np.vstack([terms, shared.dummy]), time)
                    found[member] = pair_ratios(evidence, draws, rng).ravel()
        return found

    def _find_rich(self, positions: Array, draws: int) -> Array:
        found = np.zeros(len(positions), bool)
        for members, z, terms, time, _ in self._batches(positions):
            found[members] = needs_unit_roots(z, terms, time)
        return found

    def _test_unit_roots(self, positions: Array, draws: int) -> Array:
        rng = np.random.default_rng([self.seed, *positions[0]])
        found = np.full((len(positions), _RATIOS * (1 + draws)), np.nan)
        for members, z, terms, time, _ in self._batches(positions):
            ratios = pair_ratios(UnitRootEvidence.of(z, terms, time), draws, rng)
            found[members] = ratios.reshape(len(z), -1)
        return found

    def _batches(self, positions: Array) -> Iterator[_Batch]:
        """The pairs at these `positions` by their span, without those that have no test."""
        universe, series = self.universe, self.universe.values[positions]
        for members, shared in by_span(series[:, 0] + series[:, 1]):
            z, time = series[members][..., shared], universe.time[shared]
            time = time - time[0] + 1
            terms = terms_at(self.powers, universe.dummies[:, shared], time)
            terms, bridged = terms[orthonormalize(terms).independent], np.zeros(len(z))
            if self.bridge_spikes:
                z, rows = without_spikes(z, terms, time)
                bridged = rows.sum(axis=-1)
            if (regular := _is_regular(z, terms)).any():
                yield _Batch(np.array(members)[regular], z[regular], terms, time, bridged[regular])


def _work_on_part(work: _Work, positions: Array, draws: int, part: slice) -> Array:
    return work(positions[part], draws)


def _is_regular(z: Array, terms: Array) -> Array:
    """Whether neither series of a pair is constant, or a copy of the other."""
    left = residualize(z, terms)
    floors = np.maximum(_COPY_TOLERANCE * norm(left) / DEPENDENCE_TOLERANCE, norm(z))
    return np.asarray(orthonormalize(left, floors).independent.all(axis=-1))


def _pvalues(rows: Array) -> Array:
    """From each pair's ratios in the data and then in its draws, which all pairs pool."""
    ratios, pvalues = rows.reshape(len(rows), -1, _RATIOS), np.full(len(rows), np.nan)
    if (tested := np.isfinite(ratios[:, 0]).all(axis=-1)).any():
        null, weights = np.concatenate(ratios[tested, 1:]), np.full(_RATIOS, 1 / _RATIOS)
        pvalues[tested] = pooled_pvalues(ratios[tested, 0], null, weights)
    return pvalues
