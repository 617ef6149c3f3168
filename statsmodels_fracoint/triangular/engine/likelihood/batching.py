"""Descents under several lag models as one batch, in a model that holds them all.

On one short sample, a Newton step costs about as much for one point as for a dozen.
"""

from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.likelihood.descent import Descent, Region, descend
from statsmodels_fracoint.triangular.engine.likelihood.deviance import Deviance
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples

# Beyond these, the arithmetic of the larger model costs more than the calls that it saves.
_MOST_VALUES = 2000
_MOST_COEFFICIENTS = 12


class Task(NamedTuple):
    """The arguments of `descend` for the starts that have one lag `model`."""

    model: LagModel
    rows: Array
    points: Array
    region: Region
    ceiling: Array


def batches(samples: Samples, models: tuple[LagModel, ...], numbers: Array) -> list[list[int]]:
    """The `numbers` of some `models`, in groups that are best descended together."""
    groups: list[list[int]] = []
    is_small = len(samples) == 1 and samples.z.size <= _MOST_VALUES
    for number in numbers.tolist():
        joined = [*groups[-1], number] if groups and is_small else []
        if joined and len(reduce(or_, (models[each] for each in joined))) <= _MOST_COEFFICIENTS:
            groups[-1] = joined
        else:
            groups.append([number])
    return groups


def descend_together(samples: Samples, tasks: list[Task], tolerance: float) -> list[Descent]:
    """The descents of each task. The coefficients that its model lacks are held at zero."""
    if len(tasks) == 1:
        return [descend(Deviance(samples, tasks[0].model), *tasks[0][1:], tolerance)]
    models, rows, _, _, ceilings = zip(*tasks, strict=True)
    host, stops = reduce(or_, models), np.cumsum(list(map(len, rows)))
    shared = tasks[0].points.shape[-1] - len(models[0])
    points = np.zeros((stops[-1], shared + len(host)))
    region = Region(np.zeros((*points.shape, points.shape[-1])), points - np.inf, points + np.inf)
    places = [
        (slice(stop - len(own), stop), np.r_[:shared, shared + host.places_of(model)])
        for model, own, stop in zip(models, rows, stops, strict=True)
    ]
    for task, (at, columns) in zip(tasks, places, strict=True):
        points[at, columns] = task.points
        region.span[at, columns[:, None], columns] = task.region.span
        region.lower[at, columns], region.upper[at, columns] = task.region[1:]
    deviance, ceiling = Deviance(samples, host), np.concatenate(ceilings)
    found = descend(deviance, np.concatenate(rows), points, region, ceiling, tolerance)
    return [Descent(found.points[at, to], found.value[at], found.hope[at]) for at, to in places]
