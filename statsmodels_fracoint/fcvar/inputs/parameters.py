"""The parameters' names, and the units in which the engine sees them."""

from collections.abc import Sequence

import numpy as np

from statsmodels_fracoint.cointegration.ranks import relation_names
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.fcvar.engine.process import Process
from statsmodels_fracoint.fcvar.engine.spec import Shape


def lag_names(series: Sequence[str], lags: int) -> list[str]:
    """The names of gamma's columns."""
    return [f"L{i + 1}.{name}" for i in range(lags) for name in series]


def parameter_names(
    shape: Shape, series: Sequence[str], terms: Sequence[str], xi: bool
) -> list[str]:
    """The names in the order of `Process.pack`. With `xi`, the first of `terms` is the constant."""
    relations = relation_names(shape.rank)
    names = ["d", "b", *(f"alpha.{name}.{ec}" for ec in relations for name in series)]
    for ec in relations:
        names += [f"beta.{name}.{ec}" for name in series] + [f"rho.{ec}"] * shape.restricted
    names += [f"gamma.{name}.{lag}" for name in series for lag in lag_names(series, shape.lags)]
    for name in series:
        names += [f"xi.{name}"] * xi + [f"delta.{name}.{term}" for term in terms[xi:]]
    return names + [f"mu.{name}" for name in series] * shape.level


def positions(shape: Shape) -> Process:
    """Where each parameter is in the packed vector."""
    return Process.unpack(np.arange(shape.size), shape)


def parameter_units(shape: Shape, scale: Array, relation_scale: Array) -> Array:
    """What turns the packed parameters of the series divided by `scale` into the user's."""
    column = scale[:, None]
    beta = relation_scale / np.r_[scale, [1.0] * shape.restricted][:, None]
    gamma, delta = column / np.tile(scale, shape.lags), column * np.ones(shape.terms)
    return Process(np.ones(2), column / relation_scale, beta, gamma, delta, scale).pack(shape)
