"""The joint test of no cointegration, as the search for a structure calls on it again and again."""

from dataclasses import dataclass, field

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import pooled_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.null import AgainstNull
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.unit_roots import (
    UnitRootEvidence,
    needs_unit_roots,
)
from statsmodels_fracoint.cointegration.engine.spike import without_spikes
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import residualize

FIRST_DRAWS = 99
# Most nulls stand by a wide margin, which the first draws suffice to show.
_CLEAR_PVALUE = 0.1
# More are spent only while the p-value is within two simulation errors of the level.
_USUAL_DRAWS = 499


@dataclass(frozen=True)
class RelationTest:
    """`coint_test` around `deterministic` terms at periods `time`, with up to `draws` draws.

    It leaves out the odds, as its levels lie beyond the draws and their tail is not known.
    Every test starts from the same `seed`, so none depends on which were run before it.
    """

    deterministic: Array
    time: Array
    draws: int
    seed: int
    progress: bool
    _known: dict[int, float] = field(default_factory=dict, init=False)

    def pvalue(self, z: Array, level: float) -> float:
        """For the first row of `z` on the others, most exact near `level`; NaN if it fails."""
        key = hash(z.tobytes())
        if key not in self._known:
            z = without_spikes(z, self.deterministic, self.time).series
            random = residualize(z, self.deterministic)
            data = random, self.deterministic, self.time
            pvalue = self._simulate(Evidence.of(*data, quotes=z), level)
            if pvalue <= _CLEAR_PVALUE and needs_unit_roots(*data):
                pvalue = float(np.fmax(pvalue, self._simulate(UnitRootEvidence.of(*data), level)))
            self._known[key] = pvalue
        return self._known[key]

    def _simulate(self, evidence: AgainstNull, level: float) -> float:
        if not np.isfinite(evidence.ratios).all():
            return np.nan
        rng, null = np.random.default_rng(self.seed), np.empty((0, len(evidence.ratios)))
        for total in sorted({FIRST_DRAWS, min(_USUAL_DRAWS, self.draws), self.draws}):
            more = evidence.simulate(total - len(null), rng=rng, progress=self.progress)
            null = np.vstack([null, more])
            if 2 * len(null) < total:
                return np.nan
            # With many trends, the level that matters lies beyond the most extreme draw.
            pvalue = float(pooled_pvalues(evidence.ratios, null, evidence.weights))
            is_settled = total >= _USUAL_DRAWS and abs(pvalue - level) > 2 * (level / total) ** 0.5
            if pvalue > _CLEAR_PVALUE or is_settled:
                break
        return pvalue
