"""The orders of many windows of some series, a batch of windows at a time."""

from dataclasses import dataclass, replace

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import DEPENDENCE_TOLERANCE, norm, residualize
from statsmodels_fracoint.core.numerics.trends import Powers, trends_at
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.memory.engine.examine import examine

# What is kept of each window. The last four are one where it shows that symptom.
FIELDS = ("d", "bse", "bandwidth", "peak", "row", "bound", "flat")


@dataclass(frozen=True)
class Roller:
    """Series `x`, (k, n), at periods `time`, with `specs` by the length of a window.

    The `powers` of t start afresh in each window; the `dummies`, (j, n), are cut from the sample's.
    """

    x: Array
    time: Array
    powers: Powers
    dummies: Array
    specs: dict[int, MemorySpec]
    rule: str

    def run(self, starts: Array, stops: Array, batch: Array, part: slice) -> Array:
        """The `FIELDS`, (windows, k, fields), of a `part` of windows that are sorted by `batch`."""
        numbers = np.arange(part.start, part.stop)
        groups = np.split(numbers, np.flatnonzero(np.diff(batch[part])) + 1)
        return np.concatenate([self._batch(starts[g], stops[g[0]] - starts[g[0]]) for g in groups])

    def _batch(self, starts: Array, length: int) -> Array:
        # A batch shares its dummies, and shifted seasonal waves span the same space.
        first = slice(starts[0], starts[0] + length)
        time = self.time[first] - self.time[starts[0]] + 1
        terms = np.concatenate([trends_at(self.powers, time), self.dummies[:, first]])
        spec = replace(self.specs[length], dummies=len(self.dummies))
        x = self.x[:, starts[:, None] + np.arange(length)].swapaxes(0, 1).reshape(-1, length)

        removed = np.concatenate([trends_at(range(spec.diff + 1), time), terms])
        (random,) = (norm(residualize(x, removed)) > DEPENDENCE_TOLERANCE * norm(x)).nonzero()
        out = np.tile([np.nan, np.nan, spec.bandwidth, 0, 0, 0, 0], (len(x), 1))
        if len(random):
            found = examine(x[random], terms, spec, self.rule, drift=False)
            bse = np.where(np.isnan(found.d), np.nan, found.bse)
            out[random, :3] = np.transpose([found.d, bse, found.bandwidth])
            out[random[found.distorted()], 3] = out[random[list(found.influences)], 4] = 1
            out[random, 5] = spec.on_bound(found.d)
            out[random, 6] = np.count_nonzero(np.diff(x[random]), axis=-1) < min(length / 10, 30)
        return out.reshape(len(starts), len(self.x), len(FIELDS))
