"""White's covariance of d and the lag coefficients, which allows for changing variance.

Near the estimates the model is a regression of each shock on filtered earlier ones, so this is
that regression's covariance, with the squared residuals corrected for leverage (HC3).
"""

import numpy as np

from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.convolution import convolve
from statsmodels_fracoint.core.numerics.linalg import gram, orthonormalize


@np.errstate(all="ignore")
def sandwich(process: Arfima, shocks: Array, fixed: bool) -> tuple[Array, Array]:
    """That covariance, and the one for shocks of one variance. A `fixed` d is left out."""
    regressors = convolve(process.score_weights(len(shocks))[int(fixed) :], shocks)
    vectors, transform, independent = orthonormalize(regressors)
    weights = transform.T @ vectors * (1 if independent.all() else np.nan)
    leverage = np.sum(vectors**2, axis=0)
    return gram(weights * shocks / (1 - leverage)), gram(weights) * np.mean(shocks**2)
