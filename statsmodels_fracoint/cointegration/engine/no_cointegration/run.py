"""The whole test: what the data show, and the same in draws of unrelated series."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.adjustment import (
    adjustment_moments,
    adjustment_ratios,
    choose_lags,
    loosened,
    observed_ratios,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.cointegration.engine.no_cointegration.world import UnrelatedWorld
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.simulation.runner import run_draws

# By this length the ratios' null distribution has settled, so longer samples are drawn thinned.
LONGEST_DRAW = 1500


def most_lags(nobs: int) -> int:
    """The most lags that a criterion tries: Schwert's shorter rule."""
    return max(1, min(int(4 * (nobs / 100) ** 0.25), nobs // 15))


@dataclass(frozen=True)
class Evidence:
    """The `ratios`, (..., 4), of some relations, and the `world` and `terms` of their draws."""

    ratios: Array
    lags: Array
    terms: Terms
    world: UnrelatedWorld

    @classmethod
    def of(
        cls, z: Array, deterministic: Array, time: Array | None = None, lags: int | str = "auto"
    ) -> Self:
        """For the series `z` around a constant and `deterministic`, with `lags` or a criterion."""
        with np.errstate(all="ignore"):
            terms = Terms.fit(z, deterministic, time)
            z = loosened(z, terms)
            if isinstance(lags, str):
                moments = adjustment_moments(z, terms, most_lags(z.shape[-1]))
                chosen = choose_lags(moments, lags)
            else:
                moments, chosen = adjustment_moments(z, terms, lags), np.full(z.shape[:-2], lags)
            world = UnrelatedWorld.fit(z, terms, chosen)
            if (step := -(-z.shape[-1] // LONGEST_DRAW)) > 1:
                terms, world = terms.thinned(step, world.d), world.thinned(step)
            ratios = observed_ratios(moments, chosen, may_drop_lags=isinstance(lags, str))
            return cls(ratios, chosen, terms, world)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """The ratios, (size, ..., 4), of unrelated series. Orders are estimated anew in each."""
        samples = self.world.samples(rng, size)
        moments = adjustment_moments(samples, self.terms, int(self.lags.max()))
        return adjustment_ratios(moments, self.lags)

    def simulate(self, draws: int, **simulation: Any) -> Array:
        """`draw` for one relation through the runner, without the draws that failed."""
        floats = self.world.innovations.size * (2 + self.lags.item()) // 2
        ratios = run_draws(
            self.draw, draws, floats_per_draw=floats, label="Unrelated series", **simulation
        )
        return ratios[np.isfinite(ratios).all(axis=-1)]
