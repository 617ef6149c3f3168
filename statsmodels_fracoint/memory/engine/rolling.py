"""The orders of many windows of some series, a batch of windows at a time."""

from dataclasses import dataclass, replace

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import DEPENDENCE_TOLERANCE, norm, residualize
from statsmodels_fracoint.core.numerics.trends import Powers, trends_at
from statsmodels_fracoint.memory.engine.estimate import MemorySpec
from statsmodels_fracoint.memory.engine.examine import examine
from statsmodels_fracoint.memory.engine.omitted import orders_without_season, shows_pattern

# What is kept of each window. From the fourth on, each is one where it shows that symptom.
FIELDS = ("d", "bse", "bandwidth", "peak", "season", "row", "shifts", "bound", "flat")


@dataclass(frozen=True)
class Roller:
    """Series `x`, (k, n), at periods `time`, with `specs` by the length of a window.

    The `powers` of t start afresh in each window; the `dummies`, (j, n), are cut from the sample's.
    `season` is that of the dates, if they have one.
    """

    x: Array
    time: Array
    powers: Powers
    dummies: Array
    specs: dict[int, MemorySpec]
    rule: str
    season: int | None

    def run(self, starts: Array, stops: Array, batch: Array, part: slice) -> Array:
        """The `FIELDS`, (windows, k, fields), of a `part` of windows that are sorted by `batch`."""
        numbers = np.arange(part.start, part.stop)
        groups = np.split(numbers, np.flatnonzero(np.diff(batch[part])) + 1)
        out = np.concatenate([self._batch(starts[g], stops[g[0]] - starts[g[0]]) for g in groups])
        if self.season and (seasonal := out[..., FIELDS.index("season")]).any():
            # Among many windows some show a pattern by chance; a fixed one shows in the whole too.
            seasonal *= shows_pattern(self.x, self.time, self.season)
        return out

    def _batch(self, starts: Array, length: int) -> Array:
        # A batch shares its dummies, and shifted seasonal waves span the same space.
        first = slice(starts[0], starts[0] + length)
        time = self.time[first] - self.time[starts[0]] + 1
        terms = np.concatenate([trends_at(self.powers, time), self.dummies[:, first]])
        spec = replace(self.specs[length], dummies=len(self.dummies))
        x = self.x[:, starts[:, None] + np.arange(length)].swapaxes(0, 1).reshape(-1, length)

        removed = np.concatenate([trends_at(range(spec.diff + 1), time), terms])
        (random,) = (norm(residualize(x, removed)) > DEPENDENCE_TOLERANCE * norm(x)).nonzero()
        out = np.zeros((len(x), len(FIELDS)))
        d, bse, bandwidth, peak, season, row, shifts, bound, flat = out.T
        d[:], bse[:], bandwidth[:] = np.nan, np.nan, spec.bandwidth
        if len(random):
            x = x[random]
            found = examine(x, terms, spec, self.rule, drift=False)
            d[random], bandwidth[random] = found.d, found.bandwidth
            bse[random] = np.where(np.isnan(found.d), np.nan, found.bse)
            peak[random[found.distorted()]] = 1
            seasonal = orders_without_season(x, terms, spec, found, time, self.season)
            season[random[list(seasonal)]] = 1
            row[random[list(found.influences)]] = 1
            shifts[random] = found.swamped(spec.diff, length)
            bound[random] = spec.on_bound(found.d)
            flat[random] = np.count_nonzero(np.diff(x), axis=-1) < min(length / 10, 30)
        return out.reshape(len(starts), len(self.x), len(FIELDS))
