"""Likelihood ratios of nested models, and their distribution in samples built under the null."""

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.fcvar.engine.likelihood import Likelihood
from statsmodels_fracoint.fcvar.engine.process import Process
from statsmodels_fracoint.fcvar.engine.search import maximize
from statsmodels_fracoint.fcvar.engine.spec import Spec


def likelihood_ratio(x: Array, null: Spec, wide: Spec) -> tuple[Array, Process]:
    """The statistic of each sample in `x`, (batch, p, n), and its estimates under the null."""
    likelihood = Likelihood(x, null)
    lower = maximize(likelihood)[0]
    upper = maximize(Likelihood(x, wide), lower)[0]
    process, _ = likelihood.estimates(lower.orders, lower.mu)
    return np.maximum(2 * (upper.llf - lower.llf), 0), process


def resample(
    x: Array, process: Process, spec: Spec, wild: bool, rng: np.random.Generator, size: int
) -> Array:
    """`size` samples that keep the initial values of `x` and go on as the `process` says.

    The shocks are its centred residuals: in place with a random sign for each period if `wild`,
    and otherwise drawn with replacement. `x` and `process` are one sample's, or those of `size`.
    """
    residuals = process.residuals(x, spec.terms)[..., spec.burn :]
    residuals = residuals - residuals.mean(axis=-1, keepdims=True)
    residuals = np.broadcast_to(residuals, (size, *residuals.shape[-2:]))
    if wild:
        shocks = residuals * rng.choice([-1.0, 1.0], (size, 1, spec.nobs))
    else:
        shocks = np.take_along_axis(
            residuals, rng.integers(spec.nobs, size=(size, 1, spec.nobs)), -1
        )
    past = x[..., : spec.burn]
    path = process.extend(past, spec.terms, shocks)
    return np.concatenate([np.broadcast_to(past, (*path.shape[:-1], spec.burn)), path], axis=-1)


def bootstrap_ratios(
    x: Array,
    process: Process,
    null: Spec,
    wide: Spec,
    wild: bool,
    rng: np.random.Generator,
    size: int,
) -> Array:
    """`size` draws of the statistic. Each repeats the whole search, as the data's statistic did."""
    return likelihood_ratio(resample(x, process, null, wild, rng, size), null, wide)[0]
