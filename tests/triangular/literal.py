"""The joint likelihood, written slowly and as the manual prints it."""

import numpy as np

from tests.literal import difference


def literal_llf(model, params, d, ar=(), burn=0, ma=None, first_weight=1.0, fuller=0):
    """The Gaussian log density of one relation's innovations, with Fuller's term if asked."""
    errors = model._system.errors(model._data.series, params)
    u = np.array([difference(error, order) for error, order in zip(errors, d, strict=True)])
    shocks = u.copy()
    for j, matrix in enumerate(ar, 1):
        shocks[:, j:] -= matrix @ u[:, :-j]
    for t in range(1, u.shape[-1]) if ma is not None else ():
        shocks[:, t] -= ma @ shocks[:, t - 1]
    shocks[:, 0] *= first_weight
    shocks = shocks[:, burn:]
    size, nobs = shocks.shape
    log_det = np.linalg.slogdet(shocks @ shocks.T / nobs)[1]
    unexplained = np.linalg.lstsq(shocks[1:].T, shocks[0])[1][0] / (shocks[0] @ shocks[0])
    density = np.log(np.min(first_weight)) - nobs / 2 * (size * np.log(2 * np.pi * np.e) + log_det)
    return density + fuller / 2 * np.log(unexplained)
