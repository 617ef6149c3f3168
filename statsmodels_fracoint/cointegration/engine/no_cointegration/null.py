"""What the tests against both nulls share: statistics, and a world from which to draw them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import WEIGHTS
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.cointegration.engine.no_cointegration.world import UnrelatedWorld
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.simulation.runner import run_draws

# By this length the ratios' null distribution has settled, so longer samples are drawn thinned.
LONGEST_DRAW = 1500


@dataclass(frozen=True)
class AgainstNull(ABC):
    """The `statistics` of some relations, and the `world` and `terms` of their draws."""

    weights: ClassVar[Array] = WEIGHTS
    statistics: Array
    lags: Array
    terms: Terms
    world: UnrelatedWorld

    @property
    def ratios(self) -> Array:
        """The t ratios among the `statistics`: one for each of the `weights`."""
        return self.statistics[..., : len(self.weights)]

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """The `statistics` of `size` draws of unrelated series."""

    def simulate(self, draws: int, **simulation: Any) -> Array:
        """`draw` for one relation through the runner, without the draws that failed."""
        floats = self.world.innovations.size * (2 + self.lags.item()) // 2
        drawn = run_draws(
            self.draw, draws, floats_per_draw=floats, label="Unrelated series", **simulation
        )
        return drawn[np.isfinite(drawn).all(axis=-1)]


def thinned(terms: Terms, world: UnrelatedWorld) -> tuple[Terms, UnrelatedWorld]:
    """The `terms` and the `world` of the draws, which are short even if the sample is not."""
    step = -(-world.innovations.shape[-1] // LONGEST_DRAW)
    return (terms.thinned(step, world.d), world.thinned(step)) if step > 1 else (terms, world)
