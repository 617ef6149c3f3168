"""Whether a test reads its null distribution from a table or simulates it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from statsmodels_fracoint.inputs.options import (
    check_flag,
    check_integer,
    check_n_jobs,
    check_real,
    check_rng,
    refuse_unused,
)
from statsmodels_fracoint.simulation.integer_nulls import NullModel
from statsmodels_fracoint.simulation.null import NullDistribution, Simulated
from statsmodels_fracoint.simulation.runner import run_draws
from statsmodels_fracoint.simulation.surface import SMALLEST_PVALUE, look_up

DEFAULT_DRAWS = 4999
_FEWEST_DRAWS = 99


def null_distributions(
    models: Sequence[NullModel], draws: Any, rng: Any, n_jobs: Any, progress: Any
) -> tuple[list[NullDistribution], tuple[str, str]]:
    """The distribution of each model's statistic, and a summary's line on where they came from.

    A table serves where there is one, unless the user asks for `draws`.
    """
    progress, workers, generator = (
        check_flag("progress", progress),
        check_n_jobs(n_jobs),
        check_rng(rng),
    )
    count = DEFAULT_DRAWS if draws is None else check_integer("draws", draws, _FEWEST_DRAWS)
    tables = [
        look_up(model.table, model.variant, model.setting, model.tail) if draws is None else None
        for model in models
    ]
    if all(tables):
        refuse_unused("without draws, as a table covers this case", rng=rng, n_jobs=n_jobs)

    def simulate(model: NullModel) -> NullDistribution:
        values = run_draws(
            model.draw,
            count,
            floats_per_draw=model.floats_per_draw,
            rng=generator,
            n_jobs=workers,
            progress=progress,
            label="Null distribution",
        )
        return Simulated(values[np.isfinite(values)], model.tail)

    sources = ["table"] * any(tables) + [f"{count} draws"] * (not all(tables))
    nulls: list[NullDistribution] = [
        table or simulate(model) for table, model in zip(tables, models, strict=True)
    ]
    return nulls, ("Null distribution", " and ".join(sources))


def check_decision_level(alpha: Any, draws: Any) -> float:
    """A significance level at which both a table and `draws` draws are able to reject."""
    level = check_real("alpha", alpha, SMALLEST_PVALUE, 0.5)
    if draws is not None:
        fewest = max(_FEWEST_DRAWS, int(np.ceil(1 / level - 1e-9)) - 1)
        check_integer("draws", draws, fewest, why=f"with alpha={level:g}")
    return level
