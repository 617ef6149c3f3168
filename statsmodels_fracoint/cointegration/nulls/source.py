"""Whether a test reads its null distribution from a table or simulates it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.nulls.integer import NullModel
from statsmodels_fracoint.cointegration.nulls.surface import SMALLEST_PVALUE, look_up
from statsmodels_fracoint.core.inputs import options
from statsmodels_fracoint.core.inputs.options import (
    check_real,
    check_simulation,
    draws_to_reject,
    refuse_unused,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.simulation.null import NullDistribution, Simulated, Tail
from statsmodels_fracoint.core.simulation.runner import Experiment, run_draws

DEFAULT_DRAWS = 4999
_FEWEST_DRAWS = 99


@dataclass(frozen=True)
class IfUntabulated:
    """Stands for `draws` in a report: a table serves if there is one, and otherwise this many."""

    count: int


class NullSource:
    """A call's checked options of simulation. A table serves unless the user asks for `draws`."""

    def __init__(self, draws: Any, rng: Any, n_jobs: Any, progress: Any) -> None:
        self._simulation = check_simulation(rng, n_jobs, progress)
        self._forced = not (draws is None or isinstance(draws, IfUntabulated))
        self._unused_by_tables = {"rng": rng, "n_jobs": n_jobs} if draws is None else {}
        if self._forced:
            self.count = options.check_draws("draws", draws, _FEWEST_DRAWS)
        else:
            self.count = DEFAULT_DRAWS if draws is None else draws.count

    @property
    def fact(self) -> tuple[str, str]:
        """A summary's line on a simulation."""
        return "Null distribution", f"{self.count} draws"

    def distributions(
        self, models: Sequence[NullModel]
    ) -> tuple[list[NullDistribution], tuple[str, str]]:
        """The distribution of each model's statistic, and a summary's line on their source."""
        tables = [
            look_up(model.table, model.variant, model.setting, model.tail)
            if not self._forced and model.spec.design.is_negligible(model.spec.powers)
            else None
            for model in models
        ]
        if all(tables):
            refuse_unused("without draws, as a table covers this case", **self._unused_by_tables)
        nulls: list[NullDistribution] = [
            table or finite_draws(self.simulate(model.draw, model.floats_per_draw), model.tail)
            for table, model in zip(tables, models, strict=True)
        ]
        label, simulated = self.fact
        if all(tables):
            return nulls, (label, "table")
        return nulls, (label, f"table and {simulated}" if any(tables) else simulated)

    def simulate(self, experiment: Experiment, floats_per_draw: int) -> Array:
        """The draws of an experiment."""
        return run_draws(
            experiment,
            self.count,
            floats_per_draw=floats_per_draw,
            label="Null distribution",
            **self._simulation,
        )


def finite_draws(values: Array, tail: Tail) -> Simulated:
    """The distribution of the draws that did not fail."""
    return Simulated(values[np.isfinite(values)], tail)


def check_decision_level(alpha: Any, draws: Any) -> float:
    """A significance level at which both a table and `draws` draws are able to reject."""
    level = check_real("alpha", alpha, SMALLEST_PVALUE, 0.5)
    if not (draws is None or isinstance(draws, IfUntabulated)):
        check_draws(draws, level, lowest=_FEWEST_DRAWS)
    return level


def check_draws(draws: Any, level: float, tails: int = 1, lowest: int = 1) -> int:
    """Enough draws for a test that shares its `level` among `tails` to be able to reject."""
    fewest = max(lowest, draws_to_reject(level / tails))
    return options.check_draws("draws", draws, fewest, why=f"with alpha={level:g}")
