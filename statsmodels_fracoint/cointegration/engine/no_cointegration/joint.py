"""One statistic and one p-value from the t ratios, and the odds if there are any."""

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array

# The user put y on the left, so its adjustment gets three quarters of the level.
WEIGHTS = np.array([3, 3, 1, 1]) / 8
# For unit roots, a third goes to the deviation's own reversion, which Engle and Granger test.
UNIT_ROOT_WEIGHTS = np.r_[2 * WEIGHTS, 1] / 3
# A Bayes factor of 5 counts as a p-value of 0.05. More weight adds little power, and costs size.
_WORTH_OF_ODDS = 4.0
# Beyond the draws, a p-value falls in step with the harmonic mean from this many of the lowest.
_TAIL_DRAWS = 10


def joint_statistic(statistics: Array, null: Array, weights: Array = WEIGHTS) -> Array:
    """The weighted harmonic mean of the ratios' p-values, as a normal score: low values reject.

    Each p-value is normal, with the mean and variance of that ratio in `null`, (draws, ...).
    Odds against a relation count as they are, as one more p-value. Where they speak clearly for
    none, they so leave the whole level to the ratios.
    """
    ratios, log_odds = np.split(statistics, [len(weights)], axis=-1)
    null = null[..., : len(weights)]
    scores = (ratios - null.mean(axis=0)) / null.std(axis=0)
    terms = [np.log(weights) - special.log_ndtr(scores), np.log(_WORTH_OF_ODDS) - log_odds]
    return special.ndtri_exp(-special.logsumexp(np.concatenate(terms, axis=-1), axis=-1))


def joint_statistics(
    observed: Array, draws: Array, weights: Array = WEIGHTS
) -> tuple[Array, Array]:
    """The statistic of the data, (...), and of their own `draws`. The data count as a draw."""
    together = np.concatenate([observed[None], draws])
    statistics = joint_statistic(together, together, weights)
    return statistics[0], statistics[1:]


def pooled_pvalues(ratios: Array, draws: Array, weights: Array = WEIGHTS) -> Array:
    """P-values for many relations, (..., k), against `draws`, (count, k), that all of them share.

    The ratios' null distribution depends little on anything but the sample size, the terms and
    the number of regressors. Failed draws are left out.
    """
    draws = draws[np.isfinite(draws).all(axis=-1)]
    statistics = joint_statistic(ratios, draws, weights)
    null = np.sort(joint_statistic(draws, draws, weights))
    counted = (1 + np.searchsorted(null, statistics, side="right")) / (1 + len(null))
    edge = null[_TAIL_DRAWS - 1]
    beyond = np.exp(special.log_ndtr(statistics) - special.log_ndtr(edge))
    return np.where(statistics >= edge, counted, beyond * (1 + _TAIL_DRAWS) / (1 + len(null)))
